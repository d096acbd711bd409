"""A front under a user's limits and prices: which plans remain, and which to suggest."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, compress
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from vrpce._model.arrays import Flags, Floats
from vrpce._model.front import filter_dominated, knee, points_of
from vrpce._model.instance import Instance
from vrpce._model.measures import DEAR, MEASURES, SHORTFALL, FleetMeasure, Measure, Objective
from vrpce._model.objectives import TOLERANCE
from vrpce._model.plan import Plan, measures_of, plan_key, with_measures
from vrpce._model.prices import (
    LATE_SHARE,
    Prices,
    default_prices,
    full_costs,
    recommend,
    running_costs,
)
from vrpce._model.rules import has_costs
from vrpce._planning.questions import shown_measures, weighs_lateness

DAY = 24 * 3600

RECOMMENDED = "Recommended"
BALANCED = "Balanced"
CHEAPEST = "Cheapest"
ON_PAPER = "On time on paper"

_FEWEST_IN_VIEW = 3  # plans; fewer would show no trade-off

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
    FleetMeasure.EXPECTED_LATE: "Most reliable",
    FleetMeasure.OVERLAP: "Tidiest",
    FleetMeasure.LONGEST_WEEK: "Most even",
}


class Criteria(NamedTuple):
    """What a user asks of a front."""

    axes: tuple[Measure, Measure]
    limits: tuple[float, ...] = (math.inf,) * len(MEASURES)  # by measure
    prices: Prices | None = None  # None: the instance's defaults
    whole_front: bool = False  # also the plans that nobody would drive

    @property
    def limited(self) -> list[Measure]:
        return [z for z in MEASURES if self.limits[z] < math.inf]

    def broken_by(self, plan: Plan) -> list[Measure]:
        values = measures_of(with_measures(plan, self.limited))
        return [z for z in self.limited if values[z] > self.limits[z] + TOLERANCE]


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
    drivable: Flags  # which plans somebody might drive
    on_paper: Plan | None  # the cheapest with no late stop, where reliability is weighed

    @property
    def measures(self) -> list[Measure]:
        """Those that tables of these plans show."""
        return shown_measures(self.instance, self.objectives)

    def titles(self, plan: Plan) -> list[str]:
        return [name for name, named in self.named.items() if named == plan]

    @property
    def named(self) -> dict[str, Plan]:
        return self.suggestions | ({ON_PAPER: self.on_paper} if self.on_paper else {})

    def in_view(self, chosen: Plan) -> Flags:
        """The plans to draw: the drivable ones, until another is asked for."""
        return self.drivable | (self.criteria.whole_front or self.is_undrivable(chosen))

    def is_undrivable(self, plan: Plan) -> bool:
        return plan_key(plan) in compress(self.plans, ~self.drivable)

    def running_cost(self, plan: Plan) -> float:
        return running_costs(self.instance, points_of([plan], MEASURES), self.prices).item()

    def full_cost(self, plan: Plan) -> float:
        return full_costs(self.instance, points_of([plan], MEASURES), self.prices).item()


def best_title(instance: Instance, measure: Measure) -> str:
    """What the plan with the least of `measure` is called."""
    return "Fewest routes" if instance.week and measure is Objective.VEHICLES else _BEST[measure]


def first_axes(objectives: Sequence[Measure]) -> tuple[Measure, Measure]:
    """The first two objectives. A lone one is drawn against lateness or distance."""
    x, y, *_ = dict.fromkeys((*objectives, Objective.DELAY, Objective.DISTANCE))
    return x, y


def since_opening(instance: Instance, clock: float) -> float:
    """A limit by the clock, as a value. A night shift's 02:00 is on the next day."""
    opens = instance.opens_at or 0
    return (clock - opens) % DAY if opens + instance.closing >= DAY else clock - opens


def weigh(
    instance: Instance,
    plans: Sequence[Plan],
    objectives: Sequence[Measure],
    criteria: Criteria,
    on_paper: Plan | None = None,
) -> Choice:
    """Apply `criteria` to a front, which may be empty."""
    if dear := [z for z in DEAR if z in objectives or z in criteria.limited]:
        plans = [with_measures(plan, dear) for plan in plans]
    values = points_of(plans, MEASURES)
    prices = criteria.prices or default_prices(instance, objectives)
    allowed = np.asarray(_within(values, criteria.limits).all(axis=1))
    remaining = [plan for plan, kept in zip(plans, allowed, strict=True) if kept] or plans
    by_key = {plan_key(plan): plan for plan in plans}
    suggestions = {RECOMMENDED: recommend(instance, remaining, prices)} if plans else {}
    drivable = _drivable(instance, values, objectives, [*suggestions.values(), on_paper])
    if len(remaining) > 1:
        serving = [plan for plan in remaining if plan.values.vehicles] or remaining
        if FleetMeasure.EXPECTED_LATE in objectives and not criteria.whole_front:
            # A stop counts once however late it is, so the cheap end has given up on the windows.
            undrivable = set(compress(plans, ~drivable))
            serving = [plan for plan in serving if plan not in undrivable] or serving
        # Serving fewer customers is no way to be the cheapest, or the shortest.
        most = measures_of(suggestions[RECOMMENDED])[FleetMeasure.UNSERVED]
        rivals = [p for p in serving if measures_of(p)[FleetMeasure.UNSERVED] <= most] or serving
        suggestions |= _cheapest(instance, rivals, prices)
        for z, end in zip(criteria.axes, (0, -1), strict=True):
            edge = filter_dominated(serving if z in SHORTFALL else rivals, criteria.axes)
            suggestions.setdefault(best_title(instance, z), edge[end])
        if FleetMeasure.CHANGES in objectives:
            # Many plans may move as few, and the cheapest of them may be late all day.
            moved = points_of(remaining, [FleetMeasure.CHANGES])[:, 0]
            calm = [remaining[row] for row in np.flatnonzero(moved == moved.min()).tolist()]
            suggestions[_BEST[FleetMeasure.CHANGES]] = recommend(instance, calm, prices)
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
        drivable,
        on_paper,
    )


def _within(values: Floats, limits: ArrayLike) -> Flags:
    """A measure that has not been worked out has no limit either."""
    return ~(values > np.add(limits, TOLERANCE))


def _drivable(
    instance: Instance, values: Floats, objectives: Sequence[Measure], sound: Sequence[Plan | None]
) -> Flags:
    """The plans with at most a tenth of the stops late, or no more than a `sound` one has.

    The paper's objectives keep their whole front.
    """
    every = np.ones(len(values), dtype=bool)
    if not weighs_lateness(objectives) or all(isinstance(z, Objective) for z in objectives):
        return every
    expects = FleetMeasure.EXPECTED_LATE in objectives
    late = FleetMeasure.EXPECTED_LATE if expects else FleetMeasure.LATE_STOPS
    most = max(1, LATE_SHARE * instance.customers, *(measures_of(p)[late] for p in sound if p))
    few = values[:, late] <= most + TOLERANCE
    return few if few.sum() >= _FEWEST_IN_VIEW else every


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
    kept = _within(choice.values, choice.criteria.limits)
    broken = [z for z in MEASURES if not kept[:, z].all()]
    for size in range(1, len(broken) + 1):
        sets = combinations(broken, size)
        if binding := [limits for limits in sets if not kept[:, limits].all(axis=1).any()]:
            return binding
    return []


def better_plan(plan: Plan, rivals: Sequence[Plan], choice: Choice) -> Plan | None:
    """Of the `rivals` that beat `plan` and break no further limit, the one that gains most."""
    plan = with_measures(plan, choice.objectives)
    values, own = points_of(rivals, MEASURES), np.array(measures_of(plan))
    gains = (own - values)[:, choice.objectives]
    within = _within(values, np.fmax(choice.criteria.limits, own)).all(axis=1)
    within &= (values <= own)[:, SHORTFALL].all(axis=1)
    rows = np.flatnonzero((gains >= 0).all(axis=1) & (gains > 0).any(axis=1) & within)
    if len(rows) == 0:
        return None
    shares = gains[rows] / np.maximum(gains[rows].max(axis=0), TOLERANCE)
    return rivals[rows[shares.sum(axis=1).argmax()]]
