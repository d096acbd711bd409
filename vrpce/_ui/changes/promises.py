"""The windows that customers were told: those that a plan breaks, and the price of keeping them."""

import streamlit as st

from vrpce._model.result import Result, before_promises
from vrpce._planning.replanning.keeping_promises import promises_in, start_keeping
from vrpce._ui.changes.follow_up import follow_up
from vrpce._ui.frame import as_text
from vrpce._ui.memory import remembered
from vrpce._ui.plan.view import PlanView
from vrpce._views.tables.plan_tables import html_table
from vrpce._views.words.notation import Notation
from vrpce._views.words.promise_words import promise_news, promise_price, promise_rows


def price_of_promises(view: PlanView) -> str:
    """Empty unless this run was held to them."""
    result = view.run.result
    if before_promises(result) is None or view.run.live:
        return ""
    return remembered("price of promises", _price, view.notation, result)


def _price(notation: Notation, result: Result) -> str:
    return promise_price(notation, promises_in(result))


def show_promises(view: PlanView) -> None:
    if view.run.live or not (news := promise_news(view.plan)):
        return
    result, rows = view.run.result, remembered("promises", promise_rows, view.notation, view.plan)
    with st.container(horizontal=True, vertical_alignment="center", key="promises"):
        st.markdown(as_text(news), width="content")
        tip = "Searches again, held to these windows, and says what that costs."
        if rows and before_promises(result) is None and st.button("Keep the promises", help=tip):
            follow_up(view.run, start_keeping(result), "Promises kept", "promises kept")
    if rows:
        with st.expander("Customers to ring"):
            st.html(html_table(rows))
