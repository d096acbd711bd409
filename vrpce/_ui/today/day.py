"""One day: its figures, its vans beside the map, and what needs the dispatcher. It refreshes."""

import json
import time
from datetime import date
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from vrpce._model.errors import InputError
from vrpce._model.units import counted
from vrpce._planning.sent_day.day import DayFacts
from vrpce._planning.sent_day.state import DayState, StopState
from vrpce._runs.demonstration import SPEED, drive, end_demonstration
from vrpce._runs.dispatch import dispatch
from vrpce._storage.days import NoSuchDayError
from vrpce._ui.browser_files import ASSETS
from vrpce._ui.frame import as_text, show_error
from vrpce._ui.map_panel import draw_map
from vrpce._ui.memory import remembered
from vrpce._ui.plan.headline import show_tiles
from vrpce._ui.plan.pacer import draw_again
from vrpce._ui.plan.run_status import progress_text
from vrpce._ui.today.actions import attempt, show_refusal, show_view
from vrpce._ui.today.details import show_details, show_links, show_table
from vrpce._ui.today.plan_again import plan_again_buttons, recommended_in, show_proposal
from vrpce._ui.today.start import show_plan_to_send
from vrpce._views.assets import read_asset
from vrpce._views.maps.map_content import map_content
from vrpce._views.today.drawings import marked_map
from vrpce._views.today.tables import van_table
from vrpce._views.today.words import (
    day_status,
    day_tiles,
    is_late,
    is_past,
    is_under_way,
    stop_text,
)
from vrpce._views.words.notation import Notation

_POLL, _IDLE_POLL = 2, 5  # seconds
_PATIENCE = 0.5  # seconds for a new forecast. The last one stands in
_MOST_LISTED = 12

_DEMONSTRATION = (
    f"**Demonstration.** The drivers are made up, and the clock runs {SPEED} times as fast. "
    "When stops will be late or have failed, try **Plan again**. Nothing is learnt from it."
)


def show_day(facts: DayFacts) -> None:
    st.html(f"<style>{read_asset(ASSETS / 'today.css')}</style>")
    top = st.container(key="day-top", horizontal=True, vertical_alignment="center", gap="xsmall")
    if not facts.edition:
        top.subheader(as_text(facts.title), anchor=False)
        st.fragment(_waiting)(facts.id)
        return
    with top:
        title = st.container(width="stretch")
        title.empty()  # a fragment may only write to a container that the page has written to
        if "links" in st.query_params:
            st.button(
                "Follow the day", type="primary", on_click=show_view, kwargs={"day": facts.id}
            )
        else:  # outside the fragment, whose refresh would close a dialog
            plan_again_buttons(dispatch().day(facts.id))
    if facts.is_demonstration:
        with st.container(key="demonstration-note", horizontal=True, vertical_alignment="center"):
            st.markdown(_DEMONSTRATION, width="stretch")
            st.button("End it", on_click=attempt, args=[_end, facts.id])
    st.fragment(_live)(facts.id, title)


def _end(day_id: str) -> None:
    end_demonstration(dispatch(), day_id)
    show_view()


def _waiting(day_id: str) -> None:
    """A program's orders, whose plan has not been sent out."""
    office = dispatch()
    try:
        facts, run = office.store.facts(day_id), office.proposal(day_id)
    except NoSuchDayError:
        st.rerun()
    if facts.edition:
        st.rerun()
    show_refusal()
    st.caption(
        f"These orders came in with the key {as_text(facts.from_key)}, and are not sent out."
    )
    if run and run.live:
        st.progress(min(max(run.result.progress, 0.0), 1.0), progress_text(run), width=480)
    elif run and (plan := recommended_in(run)):
        on = date.fromisoformat(facts.date) if facts.date else None
        show_plan_to_send(run, plan, on)
    else:
        show_error((run and run.error) or "They have no plan.")
        st.button("Find plans", on_click=attempt, args=[office.plan_again, day_id])
    draw_again(1 if run and run.live else _IDLE_POLL, crowded=office.runs.crowded)


def _live(day_id: str, title: DeltaGenerator) -> None:
    office, again, stops = dispatch(), _IDLE_POLL, 0
    show_refusal()
    try:
        drive(office, day_id)
        state = office.state(day_id, patience=_PATIENCE)
        facts, stops = state.day.facts, len(state.stops)
        with title, st.container(horizontal=True, vertical_alignment="center"):
            st.subheader(as_text(facts.title), anchor=False, width="content")
            st.markdown(day_status(state), width="content")
        is_searching = _show_state(state)
        if is_searching or is_under_way(state):
            again = 1 if is_searching else _POLL
        elif facts.has_lapsed(time.time()) or (
            facts.is_demonstration and is_past(state.day, state.now)
        ):
            return
    except NoSuchDayError:
        st.rerun()  # it was deleted in another tab, and the page will say so
    except InputError as error:
        show_error(error)
    draw_again(again, crowded=office.runs.crowded, stops=stops)


def _show_state(state: DayState) -> bool:
    """Returns whether a search for the day is going on."""
    day = state.day
    if "links" in st.query_params:
        st.markdown("**It is sent out.** Have each driver scan his code, or send him its link.")
        show_links(state)
        return False
    with st.container(key="values", horizontal=True, gap="xsmall"):
        show_tiles(day_tiles(state))
    with st.container(key="proposal"):
        is_searching = show_proposal(state)
    vans, routes = st.container(key="pair").columns(2)
    with vans:
        show_table(van_table(state), "vans")
        with st.container(key="attention", gap=None):
            _show_attention(state)
    with routes:
        planned = remembered("today's routes", map_content, Notation(day.instance), day.plan)
        draw_map(day.instance, json.dumps(marked_map(planned, state)), "map")
    show_details(state)
    return is_searching


def _show_attention(state: DayState) -> None:
    """Failed stops come first and in the order of their times, so that no button moves."""
    office, day_id = dispatch(), state.day.facts.id
    waiting = [stop for stop in state.without_route if stop.retries]
    # A delivery that fails with its pickup has no report, and is tried again with it.
    failed = [stop for stop in (*state.kept_for_tomorrow, *waiting) if stop.id in state.day.by_stop]
    failed.sort(key=partial(_first_report, state))
    for stop in failed:
        with st.container(horizontal=True, wrap=False, gap="xsmall"):
            if stop.state == "failed":
                _line(state, stop, ":red[:material/error:]", " Kept for tomorrow.")
                label, action = "Try again today", office.try_again
            else:
                _line(state, stop, ":material/replay:", " Press **Plan again**.")
                label, action = "Keep for tomorrow", office.keep_for_tomorrow
            key, arguments = f"{label} {stop.id}", [action, day_id, [stop.id]]
            if not is_past(state.day, state.now):
                st.button(label, key, type="tertiary", on_click=attempt, args=arguments)
    stops = state.stops.values()
    others = {stop.id: (stop, ":red[:material/schedule:]") for stop in filter(is_late, state.late)}
    for stop in (*(s for s in stops if s.is_overdue), *state.without_route):
        icon = ":orange[:material/warning:]" if stop.vehicle else ":material/block:"
        if stop not in waiting:
            others.setdefault(stop.id, (stop, icon))
    for stop, icon in list(others.values())[:_MOST_LISTED]:
        _line(state, stop, icon)
    if len(others) > _MOST_LISTED:
        st.markdown(f"And {counted(len(others) - _MOST_LISTED, 'stop')} more, in the table below.")
    if not (failed or others):
        st.markdown(":green[:material/check_circle:] No stop needs you.")


def _first_report(state: DayState, stop: StopState) -> float:
    return min(report.at for report in state.day.by_stop[stop.id])


def _line(state: DayState, stop: StopState, icon: str, more: str = "") -> None:
    van = f" ({as_text(state.vans[stop.vehicle].name)})" if stop.vehicle in state.vans else ""
    said = as_text(stop_text(state, stop).rstrip("."))
    st.markdown(f"{icon} **{as_text(stop.name)}**{van}. {said}.{more}", width="stretch")
