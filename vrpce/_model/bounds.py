"""Proven lower bounds."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache, reduce
from typing import NamedTuple

import numpy as np

from vrpce._model.arrays import Floats
from vrpce._model.formula import formula_of
from vrpce._model.instance import (
    Instance,
    column,
    roster,
    state_of,
    stop_label,
)
from vrpce._model.matrices import blocks, diagonal, remembered
from vrpce._model.measures import MEASURES, SHORTFALL, FleetMeasure, Measure
from vrpce._model.objectives import TOLERANCE, Objective, rounded
from vrpce._model.rules import fleet_rules
from vrpce._model.travel import travel_of
from vrpce._model.units import duration, moment, number_text

_AT_ZERO: dict[Measure, str] = {
    Objective.WAITING: "no vehicle waits",
    Objective.DELAY: "no stop is late",
    FleetMeasure.LATE_STOPS: "no stop is late",
    FleetMeasure.UNSERVED: "no stop is left out",
    FleetMeasure.LOST_PRIORITY: "no stop with a priority is left out",
    FleetMeasure.CHANGES: "no stop is changed",
    FleetMeasure.EXPECTED_LATE: "no stop is late on any day tried",
    FleetMeasure.OVERLAP: "no stop lies in another vehicle's area",
    FleetMeasure.UNFAMILIAR: "every stop has its usual driver",
}


class Bound(NamedTuple):
    value: float
    reason: str  # completes "No plan can do better: ..."


class Reach(NamedTuple):
    """What no route can beat, even by a detour through other customers."""

    start: Floats  # the earliest start of each service
    home: Floats  # the least time from the end of each service to the depot

    def back(self, instance: Instance) -> Floats:
        return self.start + quickest_service(instance) + self.home


class QuickestTimes(NamedTuple):
    """For each leg, the least that any vehicle takes at any time of the day."""

    layers: list[tuple[float, Floats]]  # a matrix of times, and the least factor on it

    def leaving(self, row: int) -> Floats:
        """To each stop."""
        return self._least(matrix[row] for _, matrix in self.layers)

    def reaching(self, row: int) -> Floats:
        """From each stop. Straight lines are the same both ways, and a row is quicker to read."""
        return self._least(m[row] if formula_of(m) else m[:, row] for _, m in self.layers)

    def _least(self, legs: Iterable[Floats]) -> Floats:
        both = zip(self.layers, legs, strict=True)
        return reduce(np.minimum, (own if pace == 1 else pace * own for (pace, _), own in both))


@lru_cache(maxsize=4)
def reach(instance: Instance) -> Reach:
    """Dijkstra's algorithm out from the vehicles' starts and back to their ends, in O(stops²)."""
    vehicles, stops = roster(instance), len(instance.ids)
    service = quickest_service(instance)
    leave, arrive = np.full(stops, np.inf), np.full(stops, np.inf)
    times = quickest_times(instance)
    states = (state_of(instance, number) for number in range(len(vehicles)))
    for place, clock in {(s.place, s.clock) for s in states if not (s.past and s.past.broken)}:
        first_legs = 0 if place is None else times.leaving(place)
        leave = np.minimum(leave, np.maximum(clock + first_legs, instance.ready))
    for end in {vehicle.end for vehicle in vehicles}:
        arrive[slice(None) if end is None else instance.row(end)] = 0

    def earliest(legs: Callable[[int], Floats], *given: Floats) -> Floats:
        """Copies of an instance under other rules mostly ask the same again."""
        (pace, matrix), *others = times.layers
        if others:
            return _earliest(legs, *given)
        key = (legs.__name__, pace, *(array.tobytes() for array in given))
        return remembered(matrix, key, lambda: _earliest(legs, *given))

    starts = earliest(times.leaving, instance.ready, service, leave)
    return Reach(starts, earliest(times.reaching, np.zeros(stops), service, arrive))


def quickest_times(instance: Instance) -> QuickestTimes:
    paces: dict[int, tuple[float, Floats]] = {}
    for travel in (travel_of(instance, vehicle) for vehicle in roster(instance)):
        pace = min(travel.pace * travel.speeds.fastest, paces.get(id(travel.times), (np.inf,))[0])
        paces[id(travel.times)] = pace, travel.times
    return QuickestTimes(list(paces.values()))


def quickest_service(instance: Instance) -> Floats:
    service = np.where(np.arange(len(instance.ids)) < instance.depots, 0.0, instance.service)
    for stop, (own, _) in (
        each for times in instance.times_by_type.values() for each in times.items()
    ):
        service[instance.row(stop)] = min(own, service[instance.row(stop)])
    return service * min(vehicle.service_factor for vehicle in roster(instance))


def _earliest(
    legs: Callable[[int], Floats], ready: Floats, service: Floats, start: Floats
) -> Floats:
    """`start` is by the direct way, and not before `ready`."""
    start, unsettled, through = start.copy(), start.copy(), np.empty(len(start))
    for _ in range(len(start)):
        here = int(unsettled.argmin())
        if unsettled[here] == np.inf:
            break
        unsettled[here] = np.inf
        np.add(legs(here), start[here] + service[here], out=through)
        sooner = np.flatnonzero(np.maximum(through, ready, out=through) < start)
        start[sooner] = unsettled[sooner] = through[sooner]
    return start


def _shortest_arcs(matrix: Floats) -> Floats:
    """For each row, its least entry off the diagonal."""

    def least(rows: slice) -> Floats:
        block = matrix[rows].copy()
        block[diagonal(rows)] = np.inf
        return block.min(axis=1)

    return remembered(matrix, "shortest", lambda: np.hstack([*map(least, blocks(len(matrix)))]))


def least_vehicles(instance: Instance, start: Floats) -> Bound:
    """For a classic instance."""
    demand, capacity = instance.demand[1:].sum(), roster(instance)[0].capacity[0]
    by_load = max(1, math.ceil(demand / (capacity + TOLERANCE)))
    # Whatever cannot start before a given time must fit between that time and the closing.
    latest_first = np.argsort(-start[1:]) + 1
    work = np.cumsum((instance.service + _shortest_arcs(instance.travel_time))[latest_first])
    span = np.maximum(instance.closing - start[latest_first], 0) + TOLERANCE
    needed = np.minimum(np.ceil(work / span), np.arange(1, len(work) + 1))
    worst = int(needed.argmax())
    if needed[worst] > by_load:
        return Bound(
            needed[worst],
            f"{duration(instance, work[worst])} of work falls between "
            f"{moment(instance, start[latest_first[worst]])} and the depot's closing",
        )
    if by_load == 1:
        return Bound(1, "a plan needs at least one vehicle")
    return Bound(
        by_load,
        f"the demand is {number_text(demand)} and a vehicle carries {number_text(capacity)}",
    )


@lru_cache(maxsize=4)
def lower_bounds(instance: Instance) -> tuple[Bound, ...]:
    """One for each measure. They hold for plans that leave out no required stop."""
    bounds = {measure: Bound(0, _AT_ZERO.get(measure, "it cannot be less")) for measure in MEASURES}
    if not fleet_rules(instance):
        bounds |= _classic_bounds(instance)
    elif instance.past:
        bounds[Objective.VEHICLES] = Bound(len(instance.past), "so many vehicles have left already")
    elif not column(instance, "prize")[instance.depots :].all():
        bounds[Objective.VEHICLES] = Bound(1, "a plan needs at least one vehicle")
    return tuple(Bound(float(rounded(value)), reason) for value, reason in bounds.values())


def is_proven_best(
    instance: Instance, values: Sequence[float], objectives: Sequence[Measure]
) -> bool:
    """Whether no plan can beat one with these values of all measures on any of `objectives`."""
    bounds = lower_bounds(instance)
    traded = instance.allow_unserved and set(SHORTFALL) & set(objectives)
    return not values[FleetMeasure.UNSERVED] and all(
        rounded(values[z]) <= (0 if traded else bounds[z].value) for z in objectives
    )


def _classic_bounds(instance: Instance) -> dict[Measure, Bound]:
    near = reach(instance)
    vehicles = least_vehicles(instance, near.start)
    leaving = _shortest_arcs(instance.distance)
    last = int(near.back(instance)[1:].argmax()) + 1
    when = "opens at" if near.start[last] == instance.ready[last] else "cannot be reached before"
    delay = np.maximum(near.start - instance.due, 0)[1:].sum()
    bounds: dict[Measure, Bound] = {
        Objective.VEHICLES: vehicles,
        Objective.DISTANCE: Bound(
            leaving[1:].sum() + vehicles.value * leaving[0],
            "every stop is left by its shortest road",
        ),
        Objective.MAKESPAN: Bound(
            near.back(instance)[last],
            f"{stop_label(instance, last)} {when} {moment(instance, near.start[last])}",
        ),
        Objective.DELAY: Bound(
            delay, "every late stop is reached as early as possible" if delay else "no stop is late"
        ),
    }
    return bounds | {FleetMeasure.COST: bounds[Objective.DISTANCE]}
