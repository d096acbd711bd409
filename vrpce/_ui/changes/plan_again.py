"""The one action for a day that has changed: say what is new, and get plans that disturb little."""

from typing import Any

import streamlit as st

from vrpce._model.errors import InputError
from vrpce._model.instance import Instance, vehicle_number
from vrpce._model.units import moment
from vrpce._planning.replanning.plan_again import Reportable, reportable, start_again
from vrpce._planning.replanning.replan import time_of
from vrpce._readers.added_orders import with_order
from vrpce._readers.catalogue import entries, load_named
from vrpce._runs.live_runs import live_runs
from vrpce._ui.changes.follow_up import follow_up
from vrpce._ui.changes.order_form import order_fields
from vrpce._ui.frame import as_text, several, show_error
from vrpce._ui.memory import remembered
from vrpce._ui.plan.view import PlanView
from vrpce._views.words.change_words import news_words, planned_again
from vrpce._views.words.notation import Notation


def open_plan_again(view: PlanView) -> None:
    st.session_state["new orders"] = 0
    _dialog(view)


@st.dialog("Plan again from this plan", width="medium")
def _dialog(view: PlanView) -> None:
    try:
        _fields(view)
    except InputError as error:
        show_error(error)


def _fields(view: PlanView) -> None:
    old = view.notation.instance
    with st.container(horizontal=True):
        typed = _time_field(old)
        instance = _deliveries_field(old)
    now, is_refused = None, False
    try:
        now = time_of(instance, typed, "The time") if typed else None
        known = remembered("reportable", reportable, instance, view.plan, now)
    except InputError as error:  # the other fields stay, with what was typed into them
        show_error(error)
        known, is_refused = reportable(instance, view.plan, None), True
    if now is not None and not is_refused:
        done, stops = len(known.served), len(known.served) + len(known.ahead)
        st.caption(
            f"By the schedule, {done:,} of {stops:,} stops are done at {moment(instance, now)}."
        )
    fleet = {v: Notation(instance).vehicle(vehicle_number(instance, v)) for v in known.vehicles}
    reports: dict[str, Any] = {
        "broken": several("again", "Broken vehicles", fleet),
        "cancelled": several("again", "Cancelled orders", _labels(instance, known.orders)),
    }
    orders = [order_fields(instance, number) for number in range(st.session_state["new orders"])]
    with st.container(horizontal=True):
        st.button("Add an order", icon=":material/add:", on_click=_count_orders, args=[1])
        if orders:
            st.button("Remove the last", type="tertiary", on_click=_count_orders, args=[-1])
    reports |= _corrections(old, known, fleet) if typed else {}
    if st.button("Find new plans", type="primary") and not is_refused:
        for order in orders:
            instance = with_order(instance, order())
        result = live_runs().get(view.run.id).result
        start = start_again(result, view.plan, instance, now=now, **reports)
        news = news_words(start.instance, old)
        follow_up(view.run, start, news, planned_again(start.instance).lower())


def _time_field(instance: Instance) -> str:
    since = "" if instance.now is None else moment(instance, instance.now).partition(" ")[0]
    example = "10:30" if instance.opens_at is not None else "2:30" if instance.metric else "120"
    typed = st.text_input(
        "The time now",
        since.replace(",", ""),
        placeholder=f"Such as {example}; empty if nobody has left",
        help="What has happened by then stays as it is. Each vehicle goes on from where it is.",
    )
    return typed.strip() or since.replace(",", "")


def _deliveries_field(old: Instance) -> Instance:
    """Saved deliveries may take the place of the plan's own, as today's do of yesterday's."""
    saved = [entry.name for entry in entries() if entry.kind == "saved" and not entry.is_week]
    if not saved:
        return old
    name = st.selectbox(
        "Orders and vehicles",
        saved,
        index=None,
        placeholder="Those of this plan",
        help="Or others that you saved on the Data page. Those of another day go by customer.",
    )
    if not name:
        return old
    return load_named(name).with_rules(max_late=old.max_late, departure=old.departure)


def _corrections(old: Instance, known: Reportable, fleet: dict[str, str]) -> dict[str, Any]:
    unit, label = (60, " (min)") if old.metric else (1, "")
    with st.expander("The day is not on schedule"):
        delays = {
            v: unit * st.number_input(f"Delay of {as_text(fleet[v])}{label}", 0, 10**6, 15, 5)
            for v in several("again", "Delayed vehicles", fleet)
        }
        past = _labels(old, [*known.failed, *known.served])
        return {
            "delays": delays,
            "not_done": several("again", "Not done yet", past),
            "done": several("again", "Done already", _labels(old, known.ahead)),
        }


def _labels(instance: Instance, stops: list[str]) -> dict[str, str]:
    return {stop: Notation(instance).stop(instance.row(stop)) for stop in stops}


def _count_orders(more: int) -> None:
    st.session_state["new orders"] = max(0, st.session_state["new orders"] + more)
