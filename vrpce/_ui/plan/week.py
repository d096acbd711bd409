"""What the main screen shows of a week, in the place of a day's map and tabs."""

import json

import streamlit as st

from vrpce._model.errors import InputError
from vrpce._planning.week import PlannedWeek, hours_note
from vrpce._runs.changed_days import plans_worked_on
from vrpce._runs.dispatch import dispatch
from vrpce._ui.frame import as_text
from vrpce._ui.map_panel import draw_map
from vrpce._ui.memory import remembered
from vrpce._ui.plan.open_run import selection
from vrpce._ui.plan.view import PlanView
from vrpce._views.maps.week_map import week_map
from vrpce._views.tables.plan_tables import html_table
from vrpce._views.tables.week_tables import left_out_rows, visit_rows, week_table
from vrpce._views.words.notation import Notation
from vrpce._views.words.week_words import changed_days

_MOST_ROWS = 600  # a browser is slow to lay out more


def show_week(view: PlanView) -> None:
    st.html(remembered("week table", week_table, view.week))


def show_changed_days(view: PlanView) -> None:
    """Of the chosen plan; or else the way to a plan that has some."""
    if view.week.changed:
        said = as_text(changed_days(view.notation, view.week))
        st.info(f"{said} The tables, map and files have this; the figures and the chart do not.")
        return
    try:
        worked_on = plans_worked_on(dispatch(), view.run)
    except InputError:  # the row of days says so
        return
    if worked_on and view.plan not in worked_on:
        with st.container(horizontal=True, vertical_alignment="center", key="other-days"):
            st.caption("You have changed or sent out days of another plan.", width="content")
            choose, other = selection().choose, [worked_on[0]]
            st.button("Show that week", type="tertiary", on_click=choose, args=other)


def show_visits(view: PlanView) -> None:
    routes, customers = st.container(key="visits").columns(2)
    with routes:
        content = remembered("week map", _map, view.notation, view.week, view.is_settled)
        draw_map(view.notation.instance, content, "week-map")
    with customers:
        label = "Find a customer"
        wanted = st.text_input(label, placeholder=label, label_visibility="collapsed").strip()
        rows = remembered("visits", visit_rows, view.week, wanted)
        st.html(html_table(rows[:_MOST_ROWS]) if rows else "No customer or order has that name.")
        if more := len(rows[_MOST_ROWS:]):
            st.caption(f"And {more:,} more. Search for them, or download the visit days.")


def show_left_out(view: PlanView) -> None:
    st.caption(
        "An order gets all its visits or none. One with a fixed day gets remedies on that day. "
        "For the others, allow more days or vehicles on the Data page. "
        + hours_note(view.notation.instance)
    )
    st.html(html_table(remembered("left out of the week", left_out_rows, view.week)))


def _map(notation: Notation, week: PlannedWeek, roads: bool) -> str:
    return json.dumps(week_map(notation, week, roads=roads))
