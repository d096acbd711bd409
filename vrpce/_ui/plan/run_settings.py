"""The folded parts of the sidebar: the rules that a plan must keep, and the method's parameters."""

import math
from collections.abc import Sequence
from typing import Any

import streamlit as st

from vrpce._model.instance import Instance, roster
from vrpce._model.measures import FleetMeasure, Measure, Objective
from vrpce._model.result import Result
from vrpce._model.settings import Method, Settings
from vrpce._readers.catalogue import revision
from vrpce._ui.plan.open_run import selection
from vrpce._views.words.measure_words import QUESTIONS

_WINDOWS = ("May be late", "Late up to a cap", "Never late")
_DEPARTURES = {
    "opening": "When the depot opens",
    "just-in-time": "Just in time for the first stop",
    "latest": "As late as they can",
}

_DEFAULT = Settings()


def rule_fields(
    instance: Instance, objectives: Sequence[Measure], run: Result | None
) -> dict[str, Any]:
    """Arguments for `with_rules`. They start as the open run had them, else as the data has."""
    start = _starting_rules(instance, run)
    max_late = _starting_lateness(instance, start, objectives, run)
    # Other starting values make other widgets, so no rule leaks from one instance to the next.
    rules = f"{start.name} {start.fleet} {start.capacity} {start.max_late} {start.departure}"
    rules += f" {start.allow_unserved}"
    scale, unit = (60, " (minutes)") if instance.metric else (1, "")

    def kept(name: str) -> dict[str, Any]:
        return {"key": f"rule {name} {rules}", "persist_state": "session"}

    most = len(roster(start)) if start.vehicles else None
    fleet = min(int(start.fleet), most or int(start.fleet))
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
    departure = st.radio(
        "Vehicles leave",
        list(_DEPARTURES),
        index=list(_DEPARTURES).index(start.departure),
        format_func=_DEPARTURES.__getitem__,
        **kept("departure"),
    )
    leave_out = st.toggle("Leave out what does not fit", start.allow_unserved, **kept("unserved"))
    return {
        "vehicles": vehicles,
        "capacity": capacity,
        "max_late": max_late,
        "departure": departure,
        "allow_unserved": leave_out or FleetMeasure.UNSERVED in objectives,
    }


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


def _starting_rules(instance: Instance, run: Result | None) -> Instance:
    """The run's rules, unless the data was saved anew since the run was opened."""
    return run.instance if run and selection().revision == revision(instance.name) else instance


def _starting_lateness(
    instance: Instance, start: Instance, objectives: Sequence[Measure], run: Result | None
) -> float:
    """A question that says nothing of lateness would buy everything with it, so it allows none."""

    def is_silent(question: Sequence[Measure]) -> bool:
        return tuple(question) in QUESTIONS and Objective.DELAY not in question

    if run and start is run.instance and is_silent(run.objectives) == is_silent(objectives):
        return start.max_late
    return 0.0 if is_silent(objectives) and math.isinf(instance.max_late) else instance.max_late


def method_fields(method: Method) -> dict[str, Any]:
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
