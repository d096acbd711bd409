"""The owner's questions: what planning saves, what a change would do, what a customer costs."""

import streamlit as st

from vrpce._model.errors import InputError
from vrpce._ui.frame import open_page, show_error
from vrpce._ui.plan.run_form import start_compiling
from vrpce._ui.what_if.changes import show_changes, show_fleet_sizes
from vrpce._ui.what_if.customers import show_customers
from vrpce._ui.what_if.saving import show_saving

QUESTIONS = {
    "What would I save?": show_saving,
    "What if?": show_changes,
    "How many vehicles?": show_fleet_sizes,
    "What does this customer cost?": show_customers,
}

open_page("What if")
start_compiling()
question = st.sidebar.radio("Question", list(QUESTIONS), key="question", bind="query-params")
st.title(question)
try:
    QUESTIONS[question]()
except InputError as error:
    show_error(error)
