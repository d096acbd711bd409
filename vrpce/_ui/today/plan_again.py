"""Planning the rest of a day from its reports, and sending the new routes."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from vrpce._model.errors import InputError
from vrpce._model.plan import Plan
from vrpce._model.prices import Prices
from vrpce._model.result import Result
from vrpce._model.units import counted, moment
from vrpce._planning.choice import RECOMMENDED, Criteria, first_axes, weigh
from vrpce._planning.sent_day.day import SentDay
from vrpce._planning.sent_day.forecast import as_planned
from vrpce._planning.sent_day.state import DayState
from vrpce._readers.added_orders import with_order
from vrpce._runs.dispatch import dispatch
from vrpce._runs.live_runs import Run
from vrpce._runs.sent_days import unknown_reports
from vrpce._ui.changes.order_form import order_fields
from vrpce._ui.frame import as_text, go_to_plan, several, show_error
from vrpce._ui.memory import remembered
from vrpce._ui.plan.preferences import own_prices
from vrpce._ui.plan.run_status import progress_text
from vrpce._ui.today.actions import attempt
from vrpce._views.today.words import LATE_FROM, is_late, is_past
from vrpce._views.words.change_words import change_rows, new_routes_news
from vrpce._views.words.notation import Notation

_MOST_DRIVERS = 8  # whose changes are spelt out


def plan_again_buttons(day: SentDay) -> None:
    if st.button("Report a change", icon=":material/call:"):
        _report_dialog(day.facts.id)
    if is_past(day, day.now()):
        return
    st.button(
        "Plan again",
        icon=":material/alt_route:",
        type="primary",
        help="The rest of the day, from what the drivers have reported. You see it before they do.",
        on_click=attempt,
        args=[dispatch().plan_again, day.facts.id],
    )


@st.dialog("What has changed?", width="medium")
def _report_dialog(day_id: str) -> None:
    try:
        _report_fields(day_id)
    except InputError as error:
        show_error(error)


def _report_fields(day_id: str) -> None:
    """For what the office hears by telephone."""
    office = dispatch()
    state = office.state(day_id, patience=0)
    # Of all stops, so that a choice stays when a driver finishes one meanwhile.
    stops = {s.id: f"{s.id} {s.name}" for s in state.stops.values() if s.state != "cancelled"}
    fleet = {van.id: van.name for van in state.vans.values() if not van.is_broken}
    broken = several("told", "Broken vehicles", fleet)
    delays = {
        van: 60 * st.number_input(f"Delay of {as_text(fleet[van])} (min)", 1, 1440, 15, 5)
        for van in several("told", "Delayed vehicles", fleet)
    }
    cancelled = several("told", "Cancelled orders", stops)
    with st.expander("A driver cannot report, or has made a mistake"):
        done, failed = several("told", "Done", stops), several("told", "Failed", stops)
        not_done = several("told", "Not done after all", stops)
    read = order_fields(state.day.orders, 0) if st.toggle("Add an order") else None
    with st.container(horizontal=True):
        replans = st.button("Save and plan again", type="primary")
        if not (st.button("Only save") or replans):
            return
    order = read() if read else None
    if order:
        with_order(state.day.orders, order)  # refused before anything is stored
    office.cancel(day_id, cancelled)
    office.tell(day_id, "done", stops=done)
    office.tell(day_id, "failed", stops=failed)
    office.tell(day_id, "reopened", stops=[s for s in not_done if state.stops[s].state != "open"])
    for van in broken:
        office.tell(day_id, "broken", vehicle=van)
    for van, length in delays.items():
        office.tell(day_id, "delayed", vehicle=van, length=length)
    if order:
        office.change_orders(day_id, partial(with_order, order=order))
    if replans:
        attempt(office.plan_again, day_id)
    st.rerun()


def show_proposal(state: DayState) -> bool:
    """The plan that waits to be sent, if there is one. Returns whether its search is going on."""
    office, day_id = dispatch(), state.day.facts.id
    if not (run := office.proposal(day_id)):
        return False
    with st.container(key="new-plan", gap="xsmall"):
        if run.live:
            st.progress(min(max(run.result.progress, 0.0), 1.0), progress_text(run))
            return True
        plan = recommended_in(run)
        if plan:
            st.markdown(_comparison(state, plan))
            _show_changes(remembered("proposed", change_rows, Notation(plan._instance), plan))
        else:
            show_error(run.error or "No plan was found for the rest of the day.")
        with st.container(horizontal=True, vertical_alignment="center"):
            if plan:
                _plan_buttons(state, run, plan)
            st.button(
                "Discard", type="tertiary", on_click=attempt, args=[office.discard_proposal, day_id]
            )
            if plan and (unknown := unknown_reports(state.day, plan)):
                made = moment(plan._instance, plan._instance.now or 0)
                st.caption(f"Made at {made}, before the last {counted(unknown, 'report')}.")
    return False


def _recommended(result: Result, prices: Prices) -> Plan:
    criteria = Criteria(first_axes(result.objectives), prices=prices)
    return weigh(result.instance, result.plans, result.objectives, criteria).suggestions[
        RECOMMENDED
    ]


def recommended_in(run: Run) -> Plan | None:
    """At the prices that are set on the Plan page."""
    prices = own_prices(run.result.instance, run.result.objectives)
    return remembered("recommended", _recommended, run.result, prices) if run.result.plans else None


def _comparison(state: DayState, plan: Plan) -> str:
    ahead = {stop.id for stop in state.stops.values() if stop.state == "open"}
    visits = remembered("proposed times", as_planned, plan, 0).visits
    late = sum(visit.delay >= LATE_FROM for stop, visit in visits.items() if stop in ahead)
    said = f"**{as_text(new_routes_news(Notation(plan._instance), plan))}** "
    said += f"{counted(late, 'stop')} will be late, against {sum(map(is_late, state.late)):,} now."
    if routed := sum(stop.id in visits for stop in state.without_route):
        said += f" It takes in {counted(routed, 'stop')} that had no route."
    if left := [state.stops[stop].name for stop in plan.unserved if stop in ahead]:
        said += f" It has no room for {as_text(', '.join(left[:5]))}"
        said += f" and {len(left) - 5:,} more." if left[5:] else "."
    return said


def _show_changes(rows: Sequence[tuple[object, str, list[str]]]) -> None:
    lines = [f"**{as_text(name)}:** {as_text(' '.join(phrases))}" for _, name, phrases in rows]
    more = [f"And {len(rows) - _MOST_DRIVERS:,} more."] * (len(rows) > _MOST_DRIVERS)
    if lines:
        st.markdown("  \n".join(lines[:_MOST_DRIVERS] + more))


def _plan_buttons(state: DayState, run: Run, plan: Plan) -> None:
    st.button(
        "Send new routes",
        type="primary",
        icon=":material/send:",
        on_click=attempt,
        args=[dispatch().send_routes, state.day.facts.id, run.id, plan],
    )
    if st.button("Compare or edit on the Plan page", type="tertiary"):
        go_to_plan(run=run.id)
