"""The main screen's layout: the figures, the front beside the map, and the details below."""

from collections.abc import Sequence

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from vrpce._engine.compiling import USUAL, is_cached
from vrpce._model.errors import InputError
from vrpce._model.instance import Instance
from vrpce._model.plan import Plan
from vrpce._model.result import Result, before_locks, history
from vrpce._model.units import counted
from vrpce._paths import APP_ROOT
from vrpce._planning.choice import Choice
from vrpce._roads.lines import is_estimated
from vrpce._runs.changed_days import week_of
from vrpce._runs.dispatch import dispatch
from vrpce._runs.live_runs import Run, live_runs
from vrpce._ui.changes.follow_up import saved_name
from vrpce._ui.changes.panel import show_panel
from vrpce._ui.changes.pointing import pointing
from vrpce._ui.chart_panel import show_chart
from vrpce._ui.frame import as_text
from vrpce._ui.map_panel import show_map, show_stops
from vrpce._ui.memory import remembered
from vrpce._ui.plan.details import show_details
from vrpce._ui.plan.headline import show_tiles, show_verdict
from vrpce._ui.plan.holding import unasked_replay
from vrpce._ui.plan.open_run import selection
from vrpce._ui.plan.pacer import draw_again
from vrpce._ui.plan.run_status import (
    COMPILING,
    extend_buttons,
    progress_text,
    show_problems,
    show_progress,
)
from vrpce._ui.plan.toolbar import toolbar
from vrpce._ui.plan.view import PlanView
from vrpce._ui.plan.week import show_changed_days, show_week
from vrpce._ui.plan.week_days import known_days, show_days, show_way_back
from vrpce._views.charts.figures import Figure
from vrpce._views.charts.front_chart import Backdrop, empty_front, front_figure
from vrpce._views.words.notation import Notation, data_note, doubts_and_notes, rules_note
from vrpce._views.words.tiles import instance_tiles, plan_tiles

_POLL = 0.6  # seconds between two drawings of a live run, so that a slow one comes within 1 s
_QUEUE_POLL = 3

_HINT = "Each point is a plan: lower and further left is better. Click one to see its routes."

_ESTIMATED = "Travel is estimated from straight lines, and can be far off."

_INVITATION = (
    "<b>Press Run to find plans</b>",
    "",
    "Each plan will be a point here.",
    "None is best at everything, so you choose:",
    "click one to see its routes.",
    "",
    "To plan your own deliveries, open <b>Data</b> above.",
)


def show_welcome(instance: Instance, status: DeltaGenerator) -> None:
    """The screen before a run."""
    # In the place that a run's screen will take, so that the chart and the map stay loaded.
    with st.container():
        st.container(key="problems")
        st.container(key="days")
        _show_instance(instance, _INVITATION)
    if not is_cached(*USUAL):
        with status:
            st.fragment(_compiling_note, run_every=2)()


def show_run(run: Run, status: DeltaGenerator) -> None:
    """The screen of a run, with its progress in `status`. It redraws itself while the run lives."""
    status.empty()  # a fragment may only write to a container that the page has written to
    st.fragment(_run_view)(run.id, run.live, status)


def _compiling_note() -> None:
    if is_cached(*USUAL):
        st.rerun()
    st.caption(f"{COMPILING} You can press Run already.")


def _run_view(run_id: str, was_live: bool, status: DeltaGenerator) -> None:
    try:
        run = live_runs().get(run_id)
    except InputError:
        st.rerun()  # it was deleted in another tab, and the page will say so
    if run.live != was_live:
        st.rerun()
    with status:
        show_progress(run)
    with st.container(key="problems"):
        show_problems(run)
    days = st.container(key="days", horizontal=True, gap="xxsmall", vertical_alignment="center")
    with days:
        show_way_back(run)
    if run.result.plans:
        _show_plans(run, status, days)
    else:
        waiting = progress_text(run).split(". ") if run.live else ["No plan was found"]
        _show_instance(run.result.instance, waiting)
    if run.live:
        seconds = _QUEUE_POLL if run.place and run.place > 1 else _POLL
        stops = run.result.instance.customers if run.result.plans else 0
        draw_again(seconds, crowded=live_runs().crowded, stops=stops)


def _show_plans(run: Run, status: DeltaGenerator, days: DeltaGenerator) -> None:
    values, tools, verdict, front, routes = _layout()
    chart, under_chart = (
        front.container(),
        front.container(key="hint", horizontal=True, gap="xsmall"),
    )
    with tools:
        view = toolbar(run, under_chart)
    if run.result.instance.week:
        with days:
            view = view._replace(days=known_days(run, view.plan))
            show_days(run, view.plan, view.days)
    with values:
        show_tiles(plan_tiles(view.notation, view.plan, run.result.objectives))
    with verdict:
        show_verdict(view)
        if run.result.instance.week:
            show_changed_days(view)
    with chart:
        drawn = (view.notation, view.choice, view.plan, view.backdrop)
        figure = remembered("front", _front_figure, run.id, run.result, *drawn)
        show_chart(figure, "front", selection().pick)
    with under_chart:
        _show_hint(view)
    with routes:
        (show_week if run.result.instance.week else _show_routes)(view)
        _show_notes(run.result.instance, _saved_orders(run))
    with st.container(key="editor"):
        show_panel(view)
    show_details(view)
    with status:
        extend_buttons(run, view.plan, ours=not (view.is_shipped or view.faults))


def _show_routes(view: PlanView) -> None:
    held, mouse = unasked_replay(view), pointing(view, "map")
    shown = (view.notation, view.plan, "map", held)
    show_map(*shown, roads=view.is_settled, areas=view.areas, pointing=mouse)


def _saved_orders(run: Run) -> str:
    """The name of those that the run comes from."""
    week, *_ = week_of(dispatch(), run.id) or (run,)
    return saved_name(week.result.instance)


def _show_hint(view: PlanView) -> None:
    """How to read the chart, and the way to the plans that it leaves off."""
    choice = view.choice
    if hidden := int((~choice.in_view(view.plan)).sum()):
        label = f"Show {hidden:,} with many late stops"
    elif choice.criteria.whole_front and not choice.drivable.all():
        label = "Hide those with many late stops"
    else:
        st.caption(_HINT)
        return
    st.caption("Each point is a plan. Click one to see its routes.", width="content")
    st.button(label, key="whole-front", type="tertiary", on_click=_switch_front, args=[view])


def _switch_front(view: PlanView) -> None:
    chosen = selection()
    chosen.whole_front = not view.choice.criteria.whole_front
    if not chosen.whole_front and view.choice.is_undrivable(view.plan):
        chosen.follow(None)


def _layout() -> tuple[DeltaGenerator, ...]:
    values = st.container(key="values", horizontal=True, gap="xsmall")
    tools = st.container(key="tools", horizontal=True, gap="xsmall", vertical_alignment="center")
    verdict = st.container(key="verdict", gap=None)
    return values, tools, verdict, *st.container(key="pair").columns(2)


def _front_figure(
    run_id: str, result: Result, notation: Notation, choice: Choice, plan: Plan, backdrop: Backdrop
) -> Figure:
    earlier = [stage.values for stage in history(result)]
    backdrop = backdrop._replace(unlocked=before_locks(result))
    return front_figure(notation, choice, plan, earlier, backdrop, run_id)


def _show_instance(instance: Instance, message: Sequence[str]) -> None:
    values, tools, verdict, front, routes = _layout()
    with values:
        show_tiles(instance_tiles(instance))
    tools.subheader(as_text(instance.name), anchor=False)
    verdict.markdown(as_text(rules_note(instance)))
    with front.container():
        show_chart(empty_front(message), "front")
    with routes:
        show_stops(instance, "map")
        _show_notes(instance, saved_name(instance))


def _show_notes(instance: Instance, saved_as: str) -> None:
    with st.container(key="notes", horizontal=True, gap="xsmall"):
        if is_estimated(instance):
            note = _ESTIMATED + " Rush hours are in force." * bool(instance.rush_hours)
            st.caption(note, width="content", help=as_text(data_note(instance)))
            page = APP_ROOT / "pages" / "data.py"
            st.page_link(page, label="Plan on the roads", query_params={"roads": saved_as})
        else:
            st.caption(as_text(data_note(instance)), width="stretch")
        doubts, notes = doubts_and_notes(instance)
        if doubts or notes:
            label = counted(len(doubts), "warning") if doubts else counted(len(notes), "note")
            icon = ":material/warning:" if doubts else ":material/info:"
            with st.popover(f"{label} about the data", icon=icon, type="tertiary"):
                lines = (*doubts, *(f"Note: {note}" if doubts else note for note in notes))
                st.markdown("\n".join(f"- {as_text(line)}" for line in lines))
