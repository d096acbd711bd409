"""The sidebar: what to trade off, how hard to search, Run, and the folded rules and settings."""

import math
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from vrpce._engine.compiling import warm_up
from vrpce._model.errors import InputError
from vrpce._model.instance import Departure, Instance, roster
from vrpce._model.measures import FleetMeasure, Measure, Objective
from vrpce._model.objectives import MAX_OBJECTIVES, PAPER_PAIRS
from vrpce._model.result import Result
from vrpce._model.rules import fleet_rules
from vrpce._model.settings import EFFORTS, Method, Settings, effort_seconds
from vrpce._model.units import counted, listed
from vrpce._planning.questions import (
    changes_since,
    day_to_run,
    first_question,
    lateness_cap,
    possible_measures,
    possible_questions,
    usual_departure,
)
from vrpce._readers.catalogue import revision
from vrpce._runs.live_runs import Run, live_runs
from vrpce._ui.frame import show_error
from vrpce._ui.plan.open_run import objectives_key, open_run, selection
from vrpce._views.words.notation import Notation, time_span, trade_off

_FIRST_PLANS = 0.4  # seconds

_METHODS: dict[Method, str] = {"hybrid": "Hybrid", "paper": "The paper's"}

_MY_OWN = ()

_WINDOWS = ("May be late", "Late up to a cap", "Never late")
_DEPARTURES = {
    "opening": "When the depot opens",
    "just-in-time": "Just in time for the first stop",
    "latest": "As late as they can",
    "safe": "With time to spare",
}

_DEFAULT = Settings()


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
        objectives = _objective_fields(instance)
        effort_place = st.container()
        # The paper's method knows no fleet's rules or measures, so there is nothing to choose.
        has_choice = all(isinstance(z, Objective) for z in objectives) and not fleet_rules(instance)
        method: Method = _method() if has_choice else "hybrid"
        with st.container(horizontal=True):
            pressed = st.button("Run", type="primary", width="stretch", disabled=live)
            st.button("Stop", width="stretch", disabled=not live, on_click=_stop, args=[run])
        status = st.container(key="status")
        with st.expander("Rules"):
            rules = _rule_fields(instance, objectives, method, run.result if run else None)
        with st.expander("Method settings"):
            fields = _method_fields(method)
        with effort_place:
            fields["seconds"] = _seconds(instance, fields["seconds"], fields["loops"])
    if run:
        changed = changes_since(run.result, rules, objectives, fields)
        changed += ["the data"] if _is_saved_anew(instance) else []
        if changed:  # on the page: in the sidebar it would move the fields from under the pointer
            st.warning(
                f"Press **Run** to apply the change to {listed(changed)}. "
                "Continue and Search near this plan go on without it."
            )
    if pressed:
        try:
            day = day_to_run(instance, rules, objectives, method)
            follows = run.id if run and run.result.instance is instance else ""
            run_id = live_runs().start(day, objectives, Settings(**fields), follows=follows)
        except InputError as error:
            show_error(error)
        else:
            st.session_state.pop("chosen departures", None)  # the run has it now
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


def _objective_fields(instance: Instance) -> tuple[Measure, ...]:
    key = objectives_key(instance)
    current = st.session_state.setdefault(key, first_question(instance))
    papers = () if instance.week else (*PAPER_PAIRS, tuple(Objective))
    objectives = st.selectbox(
        "Trade off",
        list(dict.fromkeys((*possible_questions(instance), *papers, _MY_OWN, current))),
        format_func=lambda option: trade_off(option) if option else "My own mix…",
        key=key,
        persist_state="session",
        help="What to keep low. You get a range of plans, from the best on one count to the best "
        "on the other." + " The six pairs with “vs” are the paper's." * bool(papers),
    )
    if objectives:
        return objectives
    mix = st.multiselect(
        "One to five of",
        possible_measures(instance),
        default=[Objective.VEHICLES, Objective.DISTANCE, Objective.DELAY],
        format_func=Notation(instance).title,
        max_selections=MAX_OBJECTIVES,
        key="mix",
        persist_state="session",
    )
    return tuple(mix)


def _rule_fields(
    instance: Instance, objectives: Sequence[Measure], method: Method, run: Result | None
) -> dict[str, Any]:
    """Arguments for `with_rules`. They start as the open run had them, else as the data has."""
    if run and _is_saved_anew(instance):
        run = None
    start, max_late = run.instance if run else instance, lateness_cap(instance, objectives, run)
    # Other starting values make other widgets, so no rule leaks from one instance to the next.
    rules = f"{start.name} {start.fleet} {start.capacity} {start.max_late} {start.departure}"
    rules += f" {start.allow_unserved}"
    scale, unit = (60, " (minutes)") if instance.metric else (1, "")

    def kept(name: str) -> dict[str, Any]:
        return {"key": f"rule {name} {rules}", "persist_state": "session"}

    most = len(roster(start)) if start.vehicles else None
    fleet = min(int(start.fleet), most or int(start.fleet))
    vehicles = instance.fleet  # a week has all its vehicles
    if not instance.week:
        vehicles = st.number_input("Vehicles available", 1, most, fleet, **kept("fleet"))
    capacity = start.capacity if start.vehicles else _capacity(start, kept("capacity"))
    windows = st.radio(
        "Stops",
        _WINDOWS,
        index={math.inf: 0, 0: 2}.get(max_late, 1),
        help="Soft windows, a lateness cap for each stop, or hard windows.",
        **kept(f"windows {max_late}"),
    )
    cap = max_late / scale if 0 < max_late < math.inf else 30.0
    max_late = math.inf if windows == _WINDOWS[0] else 0.0
    if windows == _WINDOWS[1]:
        label = f"Most lateness at one stop{unit}"
        max_late = scale * st.number_input(label, 0.0, None, cap, 5.0, "%g", **kept("cap"))
    departure = _departure(usual_departure(start, objectives, method), rules)
    if not departure and not (start.fallback_departure and instance.fallback_departure):
        departure = start.departure
    leave_out = st.toggle("Leave out what does not fit", start.allow_unserved, **kept("unserved"))
    return {
        "vehicles": vehicles,
        "capacity": capacity,
        "max_late": max_late,
        "departure": departure,
        "allow_unserved": leave_out or FleetMeasure.UNSERVED in objectives,
    }


def _departure(usual: Departure, rules: str) -> Departure | None:
    """None until the user chooses. Till then the field follows the trade-off and the method."""
    chosen, field = st.session_state.setdefault("chosen departures", {}), "rule departure"
    st.session_state[field] = chosen.get(rules, usual)
    st.radio(
        "Vehicles leave",
        list(_DEPARTURES),
        format_func=_DEPARTURES.__getitem__,
        key=field,
        on_change=lambda: chosen.update({rules: st.session_state[field]}),
        help="With time to spare: early enough for a slow day, but not so early that drivers wait.",
    )
    return chosen.get(rules)


def _is_saved_anew(instance: Instance) -> bool:
    """Since the open run was opened."""
    return selection().revision != revision(instance.name)


def _capacity(start: Instance, kept: dict[str, Any]) -> float:
    capacity = st.number_input(
        "Capacity of a vehicle",
        0.0,
        value=None if math.isinf(start.capacity) else float(start.capacity),
        step=1.0,
        format="%g",
        placeholder="No limit",
        **kept,
    )
    return math.inf if capacity is None else capacity


def _method_fields(method: Method) -> dict[str, Any]:
    """Arguments for `Settings`. Where `seconds` and `loops` are both None, the effort decides."""

    def number(name: str, label: str, least: float, most: float | None, **options: Any) -> Any:
        options.setdefault("value", getattr(_DEFAULT, name))
        key = f"setting {name} {method}"
        return st.number_input(label, least, most, key=key, persist_state="session", **options)

    paper = method == "paper"
    by_effort = {"placeholder": "By effort", "value": None}
    fields = {
        "method": method,
        "seconds": number("seconds", "Time limit (seconds)", 0.1, None, step=5.0, **by_effort),
        "loops": number(
            "loops",
            "Loops (Nₘ)" if paper else "Loops",
            1,
            10**9,
            help="The paper runs 10. With loops and no time limit, a seed always gives one front.",
            **by_effort,
        ),
        "seed": number("seed", "Random seed", 0, None),
        "threads": number("threads", "Threads", 1, 1024, placeholder="All that are free"),
        "alpha": number(
            "alpha",
            "Smoothing (α)",
            0.0,
            1.0,
            step=0.05,
            help="The share of the transition matrix that is learnt anew from the best plans.",
        ),
    }
    if paper:
        fields |= {
            "sample_size": number("sample_size", "Plans in a sample (N)", 1, 100_000, step=100),
            "iterations": number("iterations", "Iterations in a loop (τ)", 1, 100_000),
            "epsilon": number(
                "epsilon",
                "Convergence threshold (ε)",
                0.0,
                1.0,
                step=0.0001,
                format="%g",
                help="A loop ends once the best plans' mean values move by less than this share.",
            ),
        }
    return fields
