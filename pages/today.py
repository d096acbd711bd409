"""A day as it is driven: send a plan out, follow the drivers, plan again, and learn from it."""

import streamlit as st

from vrpce._model.errors import InputError
from vrpce._ui.frame import open_page, show_error
from vrpce._ui.today.day import show_day
from vrpce._ui.today.learning import show_learning
from vrpce._ui.today.sidebar import show_sidebar
from vrpce._ui.today.start import show_demonstration_search, show_sending, show_start

open_page("Today")

try:
    day = show_sidebar()
    if run := st.query_params.get("send"):
        show_sending(run, st.query_params.get("plan", ""))
    elif run := st.query_params.get("demonstration"):
        show_demonstration_search(run)
    elif st.query_params.get("learn"):
        show_learning()
    elif day:
        show_day(day)
    else:
        show_start()
except InputError as error:
    show_error(error)
