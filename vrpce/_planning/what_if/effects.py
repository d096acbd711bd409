"""From the plans that were found for each version of the days, what each change does.

Three things keep the search's noise out of an answer. Versions are compared within one repeat,
which gave them the same seeds. Each version may use the best plans of the others that keep its
rules. And all are read at one level of service, that of the plan recommended for the day as it is.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from vrpce._model.front import filter_dominated, points_of
from vrpce._model.instance import Instance
from vrpce._model.measures import MEASURES, SHORTFALL, FleetMeasure, Measure, Objective
from vrpce._model.objectives import TOLERANCE
from vrpce._model.plan import Plan, measures_of, paid_anyway, with_measures
from vrpce._model.prices import EXPECTED_SHARE, default_prices, full_costs, grace, recommend
from vrpce._planning.carry_over import carried_over, named_routes
from vrpce._planning.what_if.changes import Change, allows_all_of

OBJECTIVES = (FleetMeasure.COST, FleetMeasure.EXPECTED_LATE)

_COST, _EXPECTED = OBJECTIVES
_LEAST_DIFFERENCE = 0.0025  # of the cost

Level = dict[Measure, float]  # the most that a plan may have


@dataclass(frozen=True, kw_only=True)
class Effect:
    """One version of the days. Figures are means a day, over the days and the repeats."""

    title: str
    cost: float  # of the cheapest plans that serve as well as the days do now, if there are any
    vehicles: float  # that those use
    expected_late: float
    left_out: float
    keeps_service: bool  # whether there were such plans on every day, in every repeat
    costs: tuple[float, float]  # the least and the most that a repeat gave
    difference: float  # in cost, against the days as they are; below 0 is a saving
    differences: tuple[float, float]  # the least and the most that a repeat gave
    is_clear: bool  # whether the difference is larger than the search's noise
    best_expected_late: float  # these three are of the plans that serve best, whatever they cost
    best_left_out: float
    best_cost: float
    fronts: Mapping[str, tuple[Plan, ...]] = field(repr=False)  # by the day's name


@dataclass(frozen=True, kw_only=True)
class WhatIf:
    """What `what_if` has found."""

    days: tuple[Instance, ...]
    repeats: int
    as_it_is: Effect
    effects: tuple[Effect, ...]  # one for each change, in their order
    fleet_sizes: Mapping[int, Effect]


class Version(NamedTuple):
    """A day after a change."""

    change: Change
    instance: Instance


class Reading(NamedTuple):
    """Of one version of one day, in one repeat."""

    plan: Plan
    keeps_service: bool
    best_service: Plan
    plans: list[Plan]


def read_together(versions: Sequence[Version], found: Sequence[Sequence[Plan]]) -> list[Reading]:
    """`found` has each version's plans. The first version is the day as it is."""
    base, pools = versions[0].instance, [list(plans) for plans in found]
    level = _level(base, pools[0])

    def reading(k: int) -> Reading:
        return _reading(versions[k].instance, pools[k], level, base)

    def carry(source: Reading, k: int) -> None:
        for plan in dict.fromkeys((source.plan, source.best_service)):
            if moved := carried_over(versions[k].instance, named_routes(plan)):
                pools[k].append(with_measures(moved, OBJECTIVES))

    others = range(1, len(versions))
    for k in others:
        carry(reading(k), 0)
    best = reading(0)
    for k in others:
        carry(best, k)
    # Wider rules may time the same routes otherwise. The old timetable can still be driven.
    own = [list(pool) for pool in pools]
    for pool, (change, instance) in zip(pools, versions, strict=True):
        for plans, other in zip(own, versions, strict=True):
            is_free = paid_anyway(instance) <= paid_anyway(other.instance)
            if other.instance is not instance and is_free and allows_all_of(change, other.change):
                pool += plans
    return [reading(k) for k in range(len(versions))]


def effect_of(
    title: str,
    readings: Mapping[str, Sequence[Reading]],
    as_it_is: Mapping[str, Sequence[Reading]],
) -> Effect:
    """Both are by the day's name, with a reading for each repeat."""

    def by_repeat(days: Mapping[str, Sequence[Reading]], which: str = "plan") -> np.ndarray:
        values = [[measures_of(getattr(r, which)) for r in day] for day in days.values()]
        return np.mean(values, axis=0)

    values, before = by_repeat(readings), by_repeat(as_it_is)[:, _COST]
    mean, best = values.mean(axis=0), by_repeat(readings, "best_service").mean(axis=0)
    differences = (values[:, _COST] - before).round(6)
    noise = max(_LEAST_DIFFERENCE * before.mean(), np.ptp(differences) / 2, TOLERANCE)
    return Effect(
        title=title,
        cost=float(mean[_COST]),
        vehicles=float(mean[Objective.VEHICLES]),
        expected_late=float(mean[_EXPECTED]),
        left_out=float(mean[FleetMeasure.UNSERVED]),
        keeps_service=all(r.keeps_service for day in readings.values() for r in day),
        costs=(float(values[:, _COST].min()), float(values[:, _COST].max())),
        difference=float(differences.mean()),
        differences=(float(differences.min()), float(differences.max())),
        is_clear=bool(differences.min() > noise or differences.max() < -noise),
        best_expected_late=float(best[_EXPECTED]),
        best_left_out=float(best[FleetMeasure.UNSERVED]),
        best_cost=float(best[_COST]),
        fronts={
            name: tuple(filter_dominated([p for r in day for p in r.plans], OBJECTIVES))
            for name, day in readings.items()
        },
    )


def recommended(instance: Instance, plans: Sequence[Plan]) -> Plan:
    return recommend(instance, _serving_most(plans), default_prices(instance, OBJECTIVES))


def _level(base: Instance, plans: Sequence[Plan]) -> Level:
    values = measures_of(recommended(base, plans))
    level: Level = {z: values[z] for z in (*SHORTFALL, FleetMeasure.LATE_STOPS)}
    level[_EXPECTED] = max(values[_EXPECTED], EXPECTED_SHARE * base.customers)
    level[Objective.DELAY] = max(
        values[Objective.DELAY], level[FleetMeasure.LATE_STOPS] * grace(base)
    )
    return level


def _reading(instance: Instance, plans: list[Plan], level: Level, base: Instance) -> Reading:
    """With more orders, as many more may be late."""
    scale = max(1.0, instance.customers / base.customers)
    most = [limit * (1 if z in SHORTFALL else scale) + TOLERANCE for z, limit in level.items()]
    fit = (points_of(plans, list(level)) <= most).all(axis=1)
    serving = _serving_most(plans)
    if fit.any():
        plan = plans[int(np.where(fit, points_of(plans, [_COST])[:, 0], np.inf).argmin())]
    else:
        prices = default_prices(base, OBJECTIVES)
        plan = serving[int(full_costs(base, points_of(serving, MEASURES), prices).argmin())]
    best = min(serving, key=lambda p: (measures_of(p)[_EXPECTED], measures_of(p)[_COST]))
    return Reading(plan, bool(fit.any()), best, list(plans))


def _serving_most(plans: Sequence[Plan]) -> list[Plan]:
    def shortfall(plan: Plan) -> list[float]:
        return [measures_of(plan)[z] for z in SHORTFALL]

    least = min(map(shortfall, plans))
    return [plan for plan in plans if shortfall(plan) == least]
