"""A plan, and its evaluation from scratch."""

import hashlib
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from vrpce._model.areas import overlapping_stops
from vrpce._model.arrays import Floats, Tour
from vrpce._model.errors import InputError
from vrpce._model.faults import plan_faults, shape_faults, week_hours
from vrpce._model.fleet import wages
from vrpce._model.instance import (
    Instance,
    column,
    customer_rows,
    done_rows,
    hour_length,
    roster,
    vehicle_number,
)
from vrpce._model.known_routes import known_expected_late, known_schedule
from vrpce._model.measures import DEAR, MEASURES, FleetMeasure, Measure, Objective
from vrpce._model.objectives import TOLERANCE, Values, rounded
from vrpce._model.schedule import Schedule
from vrpce._model.tour import from_tour, to_tour, trimmed
from vrpce._model.week import day_of

_COUNTS = [measure for measure in MEASURES if measure.unit == "count"]
_LARGEST = [measure for measure in MEASURES if measure.is_largest]


@dataclass(frozen=True, slots=True)
class Plan:
    """Routes and their values. `solve` and `evaluate` make plans."""

    values: Values
    # Packed, because a front may hold 2,000 plans of 2,000 stops.
    _tour: bytes = field(repr=False)
    _measures: tuple[float, ...] = field(repr=False, compare=False)
    _instance: Instance = field(repr=False, compare=False)

    @property
    def routes(self) -> list[list[str]]:
        """Stop ids in driving order, one list a vehicle. A depot's id among them is a reload."""
        return [[self._instance.ids[row] for row in route] for route in route_rows(self)]

    @property
    def vehicles(self) -> list[str]:
        """The id of each route's vehicle."""
        return [roster(self._instance)[number].id for number in vehicle_numbers(self)]

    @property
    def days(self) -> list[str]:
        """In a week, each route's day, such as "Mon". A single day has none."""
        numbers = vehicle_numbers(self) if self._instance.week else []
        return [day_of(self._instance, number) for number in numbers]

    @property
    def unserved(self) -> list[str]:
        """The ids of the stops that are left out, optional ones too."""
        return [self._instance.ids[row] for row in _left_out(self._instance, route_rows(self))]

    @property
    def measures(self) -> dict[str, float]:
        """Every measure by its name: "Z1" to "Z5", "cost", "late-stops" and so on."""
        known = measures_of(with_measures(self, DEAR))
        return {measure.label: known[measure] for measure in MEASURES}


def pack(instance: Instance, tour: Tour, measures: ArrayLike) -> Plan:
    """A plan from a tour whose measures are known, in the order of `MEASURES`."""
    every = rounded(measures).tolist()
    if math.isnan(every[FleetMeasure.UNFAMILIAR]):  # a file from before there were usual drivers
        every[FleetMeasure.UNFAMILIAR] = 0
    if math.isnan(every[FleetMeasure.LONGEST_WEEK]):  # or weeks
        every[FleetMeasure.LONGEST_WEEK] = every[FleetMeasure.LONGEST_DAY]
    for measure in _COUNTS:
        every[measure] = math.nan if math.isnan(every[measure]) else round(every[measure])
    return Plan(Values(*every[: len(Objective)]), trimmed(tour).tobytes(), tuple(every), instance)


def with_measures(plan: Plan, wanted: Iterable[Measure]) -> Plan:
    """The same plan, with those of the `wanted` that are `DEAR` worked out."""
    values, instance = list(plan._measures), plan._instance
    missing = {measure for measure in wanted if math.isnan(values[measure])}
    if FleetMeasure.EXPECTED_LATE in missing:
        routes = zip(*from_tour(tour_of(plan)), strict=True)
        values[FleetMeasure.EXPECTED_LATE] = sum(known_expected_late(instance, *r) for r in routes)
    if FleetMeasure.OVERLAP in missing:
        days: dict[str, list[list[int]]] = {}
        for rows, number in zip(*from_tour(tour_of(plan)), strict=True):
            days.setdefault(day_of(instance, number), []).append(rows)
        values[FleetMeasure.OVERLAP] = sum(
            len(overlapping_stops(instance, d)) for d in days.values()
        )
    return pack(instance, tour_of(plan), values) if missing else plan


def measures_of(plan: Plan) -> tuple[float, ...]:
    """Every value, to be indexed by a `Measure`. Those that are `DEAR` may be NaN."""
    return plan._measures


def tour_of(plan: Plan) -> Tour:
    return np.frombuffer(plan._tour, dtype=np.int16)


def plan_key(plan: Plan) -> str:
    """A short name for these routes that stays the same across updates and restarts."""
    return hashlib.blake2b(plan._tour, digest_size=6).hexdigest()


def route_rows(plan: Plan) -> list[list[int]]:
    """The routes as row numbers of the instance, reloads included."""
    return from_tour(tour_of(plan))[0]


def vehicle_numbers(plan: Plan) -> list[int]:
    """Each route's vehicle, by its place in the roster."""
    return from_tour(tour_of(plan))[1]


def schedules(instance: Instance, plan: Plan) -> list[Schedule]:
    return [known_schedule(instance, *pair) for pair in zip(*from_tour(tour_of(plan)), strict=True)]


def evaluate(
    instance: Instance,
    routes: Iterable[Iterable[str]],
    vehicles: Iterable[str] | None = None,
    days: Iterable[str] | None = None,
) -> Plan:
    """The plan that drives `routes`: lists of stop ids, without their starts and ends.

    `vehicles` has the id or name of each route's vehicle; without it they are taken in order.
    In a week, `days` has each route's day.
    Raises `InputError`, naming every broken hard limit, if the plan is not feasible.
    """
    rows = [[instance.row(str(stop)) for stop in route] for route in routes]
    if instance.week:
        return evaluate_rows(instance, rows, _numbers_in_week(instance, len(rows), vehicles, days))
    numbers = None if vehicles is None else [vehicle_number(instance, str(v)) for v in vehicles]
    return evaluate_rows(instance, rows, numbers)


def _numbers_in_week(
    instance: Instance, routes: int, vehicles: Iterable[str] | None, days: Iterable[str] | None
) -> list[int]:
    names, each = list(vehicles or ()), list(days or ())
    if not routes == len(names) == len(each) or not all(each):
        raise InputError(f"{instance.name} is a week. Give each route its vehicle and its day.")
    return [vehicle_number(instance, str(v), day) for v, day in zip(names, each, strict=True)]


def evaluate_rows(
    instance: Instance, routes: Sequence[Sequence[int]], vehicles: Sequence[int] | None = None
) -> Plan:
    """`evaluate` for routes of row numbers, and vehicles by their numbers."""
    plan, faults = assess(instance, routes, vehicles)
    _refuse(faults)
    return plan


def assess(
    instance: Instance, routes: Sequence[Sequence[int]], vehicles: Sequence[int] | None = None
) -> tuple[Plan, list[str]]:
    """The plan, feasible or not, and the rules that it breaks."""
    numbers = list(range(len(routes)) if vehicles is None else vehicles)
    _refuse(list(shape_faults(instance, routes, numbers)))
    driven = [known_schedule(instance, *pair) for pair in zip(routes, numbers, strict=True)]
    named = names_vehicles(instance) or numbers != list(range(len(routes)))
    tour = to_tour(routes, numbers if named else None, instance.depots)
    each = {route.vehicle: route_measures(instance, route) for route in driven}
    plan = pack(instance, tour, plan_measures(instance, each, _left_out(instance, routes)))
    return plan, list(plan_faults(instance, driven))


def names_vehicles(instance: Instance) -> bool:
    """Whether it matters which vehicle drives a route."""
    wishes = instance.baseline or instance.usual_drivers
    return bool(instance.vehicles or wishes or instance.locks or instance.locked_routes)


def _refuse(faults: list[str]) -> None:
    if faults:
        raise InputError("\n".join(faults))


def _left_out(instance: Instance, routes: Sequence[Sequence[int]]) -> list[int]:
    return sorted(set(customer_rows(instance)).difference(*routes))


def plan_measures(
    instance: Instance, routes: Mapping[int, Floats], left_out: Sequence[int]
) -> Floats:
    """From the `route_measures` of a plan's routes, by their vehicles' numbers."""
    each = np.array([*routes.values()]).reshape(-1, len(MEASURES))
    total = each.sum(axis=0)
    total[_LARGEST] = each[:, _LARGEST].max(axis=0, initial=0)
    total[list(DEAR)] = math.nan
    if instance.week:
        hours = week_hours(
            instance, {n: values[FleetMeasure.HOURS] for n, values in routes.items()}
        )
        total[FleetMeasure.LONGEST_WEEK] = max(hours.values(), default=0)
    total[FleetMeasure.COST] += paid_anyway(instance)
    if len(left_out):
        prizes, priorities = (column(instance, name)[left_out] for name in ("prize", "priority"))
        total[FleetMeasure.COST] += prizes.sum()
        total[FleetMeasure.UNSERVED] = (prizes == 0).sum()
        total[FleetMeasure.LOST_PRIORITY] = priorities[prizes == 0].sum()
    return total


@lru_cache(maxsize=4)
def paid_anyway(instance: Instance) -> float:
    """The wages that the fleet has even if no vehicle leaves."""
    return sum(wages(vehicle, 0) for vehicle in roster(instance))


def route_measures(instance: Instance, route: Schedule) -> Floats:
    """One value for each of `MEASURES`, but 0 for `DEAR`. Its cost is what the route adds."""
    values = np.zeros(len(MEASURES))
    values[: len(Objective)] = 1, route.distance, route.back, route.waiting, route.delay
    values[FleetMeasure.COST] = route.cost - wages(roster(instance)[route.vehicle], 0)
    values[FleetMeasure.HOURS] = values[FleetMeasure.LONGEST_DAY] = route.hours
    values[FleetMeasure.LONGEST_WEEK] = route.hours
    values[FleetMeasure.LATE_STOPS] = route.late_stops
    if instance.baseline:
        values[FleetMeasure.CHANGES] = len(changed_stops(instance, route))
    if usual := instance.usual_drivers:
        ours, stops = roster(instance)[route.vehicle].id, (v.row for v in route.visits)
        others = (usual.get(instance.ids[row], ours) != ours for row in stops)
        values[FleetMeasure.UNFAMILIAR] = sum(others)
    return values


def changed_stops(instance: Instance, route: Schedule) -> list[int]:
    """The rows that had another vehicle in the baseline.

    Where its times are known, also those that now follow a stop which they came before, or whose
    time has moved by more than `noticed_shift`.
    """
    ours, changed, last = roster(instance)[route.vehicle].id, [], -1
    ranks, done = baseline_ranks(instance, ours), len(done_rows(instance, route.vehicle))
    for position, visit in enumerate(route.visits):
        stop = instance.ids[visit.row]
        if visit.row >= instance.depots and instance.baseline.get(stop, ours) != ours:
            changed.append(visit.row)
        elif stop in ranks and position >= done:
            shift = abs(visit.start - instance.baseline_starts[stop])
            if ranks[stop] < last or shift > noticed_shift(instance) + TOLERANCE:
                changed.append(visit.row)
            last = ranks[stop]
    return changed


def baseline_ranks(instance: Instance, vehicle: str) -> dict[str, int]:
    """The place in a vehicle's earlier route of each stop whose earlier time is known."""
    route, timed = instance.baseline_routes.get(vehicle, ()), instance.baseline_starts
    ours = (stop for stop in route if stop in timed and instance.baseline.get(stop) == vehicle)
    return {stop: rank for rank, stop in enumerate(ours)}


def noticed_shift(instance: Instance) -> float:
    """A quarter of an hour."""
    return hour_length(instance) / 4
