"""A front under a user's limits and prices: which plans remain, and which to suggest."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np

from vrpce._model.arrays import Flags, Floats
from vrpce._model.front import filter_dominated, knee, points_of
from vrpce._model.instance import Instance
from vrpce._model.measures import MEASURES, SHORTFALL, FleetMeasure, Measure, Objective
from vrpce._model.objectives import TOLERANCE
from vrpce._model.plan import Plan, measures_of, plan_key
from vrpce._model.prices import (
    Prices,
    candidates,
    default_prices,
    full_costs,
    recommend,
    running_costs,
)
from vrpce._model.rules import has_costs
from vrpce._planning.questions import shown_measures

DAY = 24 * 3600

RECOMMENDED = "Recommended"
BALANCED = "Balanced"
CHEAPEST = "Cheapest"

_BEST: dict[Measure, str] = {
    Objective.VEHICLES: "Fewest vehicles",
    Objective.DISTANCE: "Shortest",
    Objective.MAKESPAN: "Earliest finish",
    Objective.WAITING: "Least waiting",
    Objective.DELAY: "Most punctual",
    FleetMeasure.COST: CHEAPEST,
    FleetMeasure.HOURS: "Fewest hours",
    FleetMeasure.LONGEST_DAY: "Shortest day",
    FleetMeasure.LATE_STOPS: "Fewest late",
    FleetMeasure.UNSERVED: "Most served",
    FleetMeasure.LOST_PRIORITY: "Least priority lost",
    FleetMeasure.CHANGES: "Fewest moved",
    FleetMeasure.UNFAMILIAR: "Most familiar",
}


class Criteria(NamedTuple):
    """What a user asks of a front."""

    axes: tuple[Measure, Measure]
    limits: tuple[float, ...] = (math.inf,) * len(MEASURES)  # by measure
    prices: Prices | None = None  # None: the instance's defaults

    def broken_by(self, plan: Plan) -> list[Measure]:
        return [z for z in MEASURES if measures_of(plan)[z] > self.limits[z] + TOLERANCE]


@dataclass(frozen=True, eq=False)
class Choice:
    instance: Instance
    objectives: tuple[Measure, ...]
    criteria: Criteria
    prices: Prices
    plans: dict[str, Plan]  # by key
    values: Floats  # (plans, `MEASURES`)
    allowed: Flags  # which plans keep the limits
    suggestions: dict[str, Plan]  # by title; among the allowed plans, if there are any
    by_prices: Plan | None  # the one that would be recommended but for the service level

    @property
    def measures(self) -> list[Measure]:
        """Those that tables of these plans show."""
        return shown_measures(self.instance, self.objectives)

    def titles(self, plan: Plan) -> list[str]:
        return [name for name, suggested in self.suggestions.items() if suggested == plan]

    def running_cost(self, plan: Plan) -> float:
        return running_costs(self.instance, points_of([plan], MEASURES), self.prices).item()

    def full_cost(self, plan: Plan) -> float:
        return full_costs(self.instance, points_of([plan], MEASURES), self.prices).item()


def best_title(measure: Measure) -> str:
    """What the plan with the least of `measure` is called."""
    return _BEST[measure]


def first_axes(objectives: Sequence[Measure]) -> tuple[Measure, Measure]:
    """The first two objectives. A lone one is drawn against lateness or distance."""
    x, y, *_ = dict.fromkeys((*objectives, Objective.DELAY, Objective.DISTANCE))
    return x, y


def since_opening(instance: Instance, clock: float) -> float:
    """A limit by the clock, as a value. A night shift's 02:00 is on the next day."""
    opens = instance.opens_at or 0
    return (clock - opens) % DAY if opens + instance.closing >= DAY else clock - opens


def weigh(
    instance: Instance, plans: Sequence[Plan], objectives: Sequence[Measure], criteria: Criteria
) -> Choice:
    """Apply `criteria` to a front, which may be empty."""
    values, prices = (
        points_of(plans, MEASURES),
        criteria.prices or default_prices(instance, objectives),
    )
    allowed = np.asarray((values <= np.add(criteria.limits, TOLERANCE)).all(axis=1))
    remaining = [plan for plan, kept in zip(plans, allowed, strict=True) if kept] or plans
    by_key = {plan_key(plan): plan for plan in plans}
    off_front = candidates(instance, plans, objectives)[len(plans) :]
    remaining = [*remaining, *(plan for plan in off_front if not criteria.broken_by(plan))]
    suggestions = {RECOMMENDED: recommend(instance, remaining, prices)} if plans else {}
    if len(remaining) > 1:
        serving = [plan for plan in remaining if plan.values.vehicles] or remaining
        # Serving fewer customers is no way to be the cheapest, or the shortest.
        most = measures_of(suggestions[RECOMMENDED])[FleetMeasure.UNSERVED]
        rivals = [p for p in serving if measures_of(p)[FleetMeasure.UNSERVED] <= most] or serving
        suggestions |= _cheapest(instance, rivals, prices)
        for z, end in zip(criteria.axes, (0, -1), strict=True):
            edge = filter_dominated(serving if z in SHORTFALL else rivals, criteria.axes)
            suggestions.setdefault(best_title(z), edge[end])
        if FleetMeasure.CHANGES in objectives:
            # Many plans may move as few, and the cheapest of them may be late all day.
            moved = points_of(remaining, [FleetMeasure.CHANGES])[:, 0]
            calm = [remaining[row] for row in np.flatnonzero(moved == moved.min()).tolist()]
            suggestions[best_title(FleetMeasure.CHANGES)] = recommend(instance, calm, prices)
        else:
            suggestions[BALANCED] = serving[knee(points_of(serving, objectives))]
    waived = prices._replace(service_level=False)
    by_prices = recommend(instance, remaining, waived) if plans else None
    return Choice(
        instance,
        tuple(objectives),
        criteria,
        prices,
        by_key,
        values,
        allowed,
        suggestions,
        by_prices,
    )


def _cheapest(instance: Instance, plans: Sequence[Plan], prices: Prices) -> dict[str, Plan]:
    """Only by the fleet's or the user's own costs: made-up ones would name no real saving."""
    usual = default_prices(instance)
    own = {name: getattr(prices, name) for name in ("vehicle", "distance", "waiting")}
    if not has_costs(instance) and usual._replace(**own) == usual:
        return {}
    costs = running_costs(instance, points_of(plans, MEASURES), prices)
    return {CHEAPEST: plans[int(costs.argmin())]}


def binding_limits(choice: Choice) -> list[tuple[Measure, ...]]:
    """Why no plan is allowed: the smallest sets of limits that no plan keeps together."""
    kept = choice.values <= np.add(choice.criteria.limits, TOLERANCE)
    broken = [z for z in MEASURES if not kept[:, z].all()]
    for size in range(1, len(broken) + 1):
        sets = combinations(broken, size)
        if binding := [limits for limits in sets if not kept[:, limits].all(axis=1).any()]:
            return binding
    return []


def better_plan(plan: Plan, rivals: Sequence[Plan], choice: Choice) -> Plan | None:
    """Of the `rivals` that beat `plan` and break no further limit, the one that gains most."""
    values, own = points_of(rivals, MEASURES), np.array(measures_of(plan))
    gains = (own - values)[:, choice.objectives]
    within = (values <= np.maximum(choice.criteria.limits, own) + TOLERANCE).all(axis=1)
    within &= (values <= own)[:, SHORTFALL].all(axis=1)
    rows = np.flatnonzero((gains >= 0).all(axis=1) & (gains > 0).any(axis=1) & within)
    if len(rows) == 0:
        return None
    shares = gains[rows] / np.maximum(gains[rows].max(axis=0), TOLERANCE)
    return rivals[rows[shares.sum(axis=1).argmax()]]
