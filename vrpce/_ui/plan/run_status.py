"""How a run is getting on, in the sidebar; and what went wrong with it, on the page."""

import streamlit as st

from vrpce._engine.compiling import is_cached
from vrpce._exports.unplaced import unplaced_note
from vrpce._model.errors import InputError
from vrpce._model.instance import Instance
from vrpce._model.plan import Plan
from vrpce._model.result import history
from vrpce._model.settings import effort_seconds
from vrpce._model.units import counted
from vrpce._planning.solve import kernels_for
from vrpce._runs.day_runs import week_day_of
from vrpce._runs.live_runs import Run, live_runs
from vrpce._ui.frame import as_text, show_error
from vrpce._ui.memory import remembered
from vrpce._ui.plan.open_run import selection
from vrpce._views.charts.progress_chart import progress_chart
from vrpce._views.words.notation import time_span

COMPILING = "Compiling the solver. This happens once, and may take a minute."

_ENDINGS = {"stopped": "Stopped after", "optimal": "Proven best after"}


def progress_text(run: Run) -> str:
    result = run.result
    if run.state == "queued":
        return f"Waiting for another run to end. This one is number {run.place or 1} in the queue."
    if run.state == "compiling":
        parts = kernels_for(result.instance, result.objectives, result.settings.method)
        return "Starting the solver." if is_cached(*parts) else COMPILING
    found = counted(len(result.plans), "plan")
    if run.live:
        left = f", {time_span(max(run.seconds_left, 1))} left" if run.seconds_left else ""
        return f"Searching: {found}{left}"
    if week_day_of(run.id) and not (result.evaluations or run.error):
        return "Taken from the week"
    ending = "Failed after" if run.error else _ENDINGS.get(result.status, "Finished in")
    return f"{ending} {time_span(result.seconds)}: {found}"


def show_progress(run: Run) -> None:
    if run.live:
        st.progress(min(max(run.result.progress, 0.0), 1.0), progress_text(run))
    else:
        icon = "error" if run.error else "check_circle"
        st.markdown(f":small[:material/{icon}: {progress_text(run)}]")
    if run.result.plans and (run.live or history(run.result)):
        st.caption(
            "Quality of the plans over time",
            help="The hyperarea of the front, as a share of the latest. "
            "While it still climbs, more time will find better plans.",
        )
        st.html(remembered("progress", progress_chart, run.result))


def show_problems(run: Run) -> None:
    if run.error:
        show_error(run.error)
    if selection().refusal:
        st.toast(selection().refusal, duration="long")
        selection().refusal = None
    if run.save_error:
        st.warning(f"This run is not saved, so download what you need. {as_text(run.save_error)}")
    if note := unplaced_note(run.result.instance, most=3):
        st.warning(f"{as_text(note)} To plan all, upload the file again and set the pins.")


def chosen_seconds(instance: Instance) -> int:
    """The effort that the sidebar shows."""
    return effort_seconds(st.session_state.get("effort") or "Standard", instance.customers)


def extend_buttons(run: Run, plan: Plan, *, ours: bool) -> None:
    """More time for a finished run. The search may start from `plan` only if it is `ours`."""
    seconds = chosen_seconds(run.result.instance)
    more = f"Search {time_span(seconds)} more"
    with st.container(horizontal=True, gap="xsmall"):
        everywhere = st.button("Continue", help=f"{more}. No plan gets worse.", disabled=run.live)
        nearby = st.button(
            "Search near this plan",
            help=f"{more}, around the chosen plan. It needs the hybrid method.",
            disabled=run.live or not ours or run.result.settings.method == "paper",
            width="stretch",
        )
    if everywhere or nearby:
        try:
            live_runs().extend(run.id, seconds, plan if nearby else None)
        except InputError as error:
            show_error(error)
        else:
            st.rerun()
