"""Searching a day that has a baseline, or has begun."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import replace

from vrpce._engine.methods import run_method
from vrpce._model.front import filter_dominated
from vrpce._model.plan import Plan
from vrpce._model.result import Result, history
from vrpce._planning.replanning.repair import repaired
from vrpce._planning.replanning.rest_of_day import RestOfDay

_FOR_REPAIR = 0.2  # of the time


def search_again(
    origin: Result,
    near: Plan | None,
    on_progress: Callable[[Result], None] | None,
    stop: threading.Event,
) -> Result:
    """As `run_method`, but from the repaired baseline, and leaving the past alone."""
    if origin.instance.now is None:
        return run_method(_with_repaired(origin), near, on_progress, stop)
    day = RestOfDay(origin.instance)
    # The engine's plans are checked against the whole day, where a rare one fails.
    best = [*origin.plans, *filter(None, [day.as_it_stands()])]
    if day.instance is None:
        return replace(origin, plans=tuple(best[:1]), status="optimal", progress=1.0)
    plans = tuple(day.shortened(origin.plans))
    rest = _with_repaired(replace(origin, instance=day.instance, plans=plans, _history=()))
    best += day.whole(rest.plans)

    def whole(found: Result) -> Result:
        best[:] = filter_dominated([*day.whole(found.plans), *best], origin.objectives)
        # The earlier fronts of the rest would not be comparable with these values.
        return replace(found, instance=day.day, plans=tuple(best), _history=history(origin))

    def report(found: Result) -> None:
        if on_progress:
            on_progress(whole(found))

    aim = next(iter(day.shortened([near] if near else [])), None)
    return whole(run_method(rest, aim, on_progress and report, stop))


def _with_repaired(origin: Result) -> Result:
    if origin.evaluations:  # a run that goes on has had this start
        return origin
    deadline = time.monotonic() + _FOR_REPAIR * (origin.settings.seconds or math.inf)
    return replace(origin, plans=(*origin.plans, *repaired(origin.instance, deadline)))
