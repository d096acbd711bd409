"""Keeping the arrival windows that customers were told, and what that costs."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from vrpce._model.errors import InputError, NoPlanError
from vrpce._model.front import filter_dominated, points_of
from vrpce._model.instance import Instance, done_rows, roster
from vrpce._model.measures import MEASURES, FleetMeasure, Objective
from vrpce._model.objectives import MAX_OBJECTIVES
from vrpce._model.plan import Plan, measures_of
from vrpce._model.promises import broken_promises, holding_promises, is_within, open_promises
from vrpce._model.result import Result, before_promises
from vrpce._model.rules import may_serve, vehicle_kinds
from vrpce._model.schedule import schedule
from vrpce._model.settings import Settings
from vrpce._planning.routes import assessed, fitting, jobs_in, routes_of, service
from vrpce._planning.solve import solve
from vrpce._planning.week import refuse_week

_TRIALS, _TRIAL_SECONDS = 3, 0.5


@dataclass(frozen=True, eq=False, kw_only=True)
class Promises:
    """What it takes to keep the windows that customers were told. Stops are given by id."""

    result: Result = field(repr=False)  # the front of plans that are held to them
    plan: Plan = field(repr=False)  # the cheapest of those that keep the most
    price: float  # by the measure "cost", against the cheapest as punctual plan that ignores them
    impossible: tuple[str, ...]  # no vehicle can keep these, even with nothing else to do
    broken: tuple[str, ...]  # the others that `plan` does not keep


def keep_promises(result: Result, settings: Settings | None = None) -> Promises:
    """Search a day that was planned again once more, held to the windows of its baseline.

    Those are `Instance.promises`. No stop is left out to keep another's promise.
    """
    start = start_keeping(result)
    return promises_in(
        solve(start.instance, start.objectives, settings or start.settings, start=start)
    )


def start_keeping(result: Result) -> Result:
    """The start of that search. It remembers the front of `result`, which sets the price."""
    free = result.instance
    refuse_without_promises(free)
    aims = list(result.objectives)
    if free.max_late and not {Objective.DELAY, FleetMeasure.LATE_STOPS} & set(aims):
        aims = [*aims[: MAX_OBJECTIVES - 1], FleetMeasure.LATE_STOPS]
    held, plans = _held(result)
    return Result(
        instance=held,
        objectives=tuple(aims),
        settings=result.settings,
        plans=tuple(filter_dominated(plans, aims)),
        _before_promises=points_of(result.plans, MEASURES),
    )


def refuse_without_promises(instance: Instance) -> None:
    refuse_week(instance, "keeping promises")
    if not open_promises(instance):
        raise InputError(
            f"{instance.name}: no customer is waiting with a window that was told. "
            "Promises come from the plan that went out for the same day, as its baseline."
        )


def _held(result: Result) -> tuple[Instance, list[Plan]]:
    """The instance with as many promises as leave nobody out, and plans to start from."""
    free, usual = replace(result.instance, no_news=""), result.recommended
    stops, left_out = open_promises(free).keys() - impossible_promises(free), set(usual.unserved)

    def carried_over(held: Instance, *more: Plan) -> Iterator[Plan]:
        checked = (assessed(held, routes_of(plan)) for plan in (*result.plans, *more))
        return (plan for plan, faults in checked if not faults)

    for _ in range(_TRIALS):
        held, tried = holding_promises(free, stops), usual
        if not any(len(plan.unserved) <= len(left_out) for plan in carried_over(held)):
            # Under a cap on lateness a promise is a hard limit, so some may have to go.
            try:
                lenient = replace(held, allow_unserved=True)
                tried = solve(lenient, "cost", Settings(seconds=_TRIAL_SECONDS, threads=1)).plans[0]
            except NoPlanError:
                break
        if len(tried.unserved) <= len(left_out):
            return held, list(carried_over(held, tried))
        stops -= set(tried.unserved)
    held = holding_promises(free, open_promises(free).keys() - broken_promises(usual))
    return held, list(carried_over(held))


@lru_cache(maxsize=2)
def impossible_promises(instance: Instance) -> tuple[str, ...]:
    """Those that no vehicle can keep even if it has nothing else to do."""
    told = open_promises(instance)
    held, found = holding_promises(instance, told), list[str]()
    past = {number: done_rows(held, number) for number in range(len(roster(held)))}
    for job in jobs_in(held, {}, map(held.row, told)):
        able = np.flatnonzero(may_serve(held)[:, list(job)].all(axis=1)).tolist()
        one_of_each = {vehicle_kinds(held)[number]: number for number in able}.values()
        ways = service(held).insertions({number: past[number] for number in one_of_each}, job)
        missed = {held.ids[row] for row in job} & told.keys()
        for way in fitting(held, ways):
            visits = schedule(held, ways.rows(way), int(ways.vehicle[way])).visits
            starts = {held.ids[visit.row]: visit.start for visit in visits}
            if not (missed := {i for i in missed if not is_within(told[i], starts[i])}):
                break
        found += missed
    return tuple(stop for stop in told if stop in found)


def promises_in(result: Result) -> Promises:
    """Of a search that began with `start_keeping`."""
    left_out, cost, late = FleetMeasure.UNSERVED, FleetMeasure.COST, FleetMeasure.LATE_STOPS
    plan = min(
        result.plans,
        key=lambda p: (measures_of(p)[left_out], len(broken_promises(p)), measures_of(p)[cost]),
    )
    own = assessed(holding_promises(result.instance, ()), routes_of(plan))[0]
    # These routes would do without the promises too, so keeping them never gains anything.
    before = before_promises(result)
    values = np.array([measures_of(own), *(() if before is None else before)])
    rivals = values[(values <= values[0])[:, [left_out, late]].all(axis=1)]
    impossible = impossible_promises(result.instance)
    return Promises(
        result=result,
        plan=plan,
        price=max(0.0, float(measures_of(plan)[cost] - rivals[:, cost].min())),
        impossible=tuple(stop for stop in broken_promises(plan) if stop in impossible),
        broken=tuple(stop for stop in broken_promises(plan) if stop not in impossible),
    )
