"""The sidebar: what to trade off, how hard to search, and Run."""

import threading
import time
from contextlib import suppress
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from vrpce._engine.compiling import warm_up
from vrpce._model.errors import InputError
from vrpce._model.instance import Instance
from vrpce._model.rules import fleet_rules
from vrpce._model.settings import EFFORTS, Method, Settings, effort_seconds
from vrpce._runs.live_runs import Run, live_runs
from vrpce._ui.frame import show_error
from vrpce._ui.plan.open_run import open_run
from vrpce._ui.plan.run_settings import method_fields, rule_fields
from vrpce._ui.plan.trade_off import objective_fields
from vrpce._views.words.instance_words import counted, time_span

_FIRST_PLANS = 0.4  # seconds

_METHODS: dict[Method, str] = {"hybrid": "Hybrid", "paper": "The paper's"}


@st.cache_resource(show_spinner=False)
def start_compiling() -> None:
    """Once a server, so that the solver is ready by the time of the first Run."""

    def quietly() -> None:
        # A run tries again, and its failure reaches the page.
        with suppress(Exception):
            warm_up()

    threading.Thread(target=quietly, daemon=True).start()


def run_form(instance: Instance, run: Run | None) -> DeltaGenerator:
    """Draw the form, and start a run if asked. Returns the place for a run's progress."""
    live = bool(run and run.live)
    with st.sidebar:
        objectives = objective_fields(instance)
        effort_place = st.container()
        # The paper's method knows no fleet rules, so there is nothing to choose.
        method: Method = "hybrid" if fleet_rules(instance) else _method()
        with st.container(horizontal=True):
            pressed = st.button("Run", type="primary", width="stretch", disabled=live)
            st.button("Stop", width="stretch", disabled=not live, on_click=_stop, args=[run])
        status = st.container(key="status")
        with st.expander("Rules"):
            rules = rule_fields(instance, objectives, run.result if run else None)
        with st.expander("Method settings"):
            fields = method_fields(method)
        with effort_place:
            fields["seconds"] = _seconds(instance, fields["seconds"], fields["loops"])
    if pressed:
        try:
            run_id = live_runs().start(instance.with_rules(**rules), objectives, Settings(**fields))
        except InputError as error:
            show_error(error)
        else:
            open_run(run_id, instance.name)
            _await_first_plans(run_id)
            st.rerun()
    return status


def _await_first_plans(run_id: str) -> None:
    """They are a moment away, and a drawing without them would only hold them up."""
    deadline = time.monotonic() + _FIRST_PLANS
    while time.monotonic() < deadline:
        run = live_runs().get(run_id)
        if run.state != "running" or run.result.plans:
            return
        time.sleep(0.01)


def _stop(run: Run) -> None:
    live_runs().stop(run.id)


def _method() -> Method:
    method = st.segmented_control(
        "Method",
        list(_METHODS),
        default=None if "method" in st.session_state else "hybrid",
        format_func=_METHODS.__getitem__,
        help="Hybrid finds far better plans. The paper's is Hauman and Bekker's "
        "cross-entropy method as published.",
        **_switch("method"),
    )
    return method or "hybrid"


def _seconds(instance: Instance, seconds: float | None, loops: int | None) -> float | None:
    """The time for the chosen effort, unless the method's settings give a budget."""
    budget = [time_span(seconds)] if seconds else []
    budget += [counted(loops, "loop")] if loops else []
    times = {effort: effort_seconds(effort, instance.customers) for effort in EFFORTS}
    label = st.empty()
    effort = st.segmented_control(
        "Effort",
        list(EFFORTS),
        default="Standard",
        disabled=bool(budget),
        label_visibility="collapsed",
        **_switch("effort"),
    )
    chosen = times[effort or "Standard"]
    said = f"{' or '.join(budget)}, by the method settings" if budget else time_span(chosen)
    label.markdown(f":small[Effort: {said}]")
    return seconds if budget else chosen


def _switch(key: str) -> dict[str, Any]:
    look = {"width": "stretch", "wrap": False}
    return {"key": key, "required": True, "persist_state": "session", **look}
