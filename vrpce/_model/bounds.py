"""Proven lower bounds, and what they rule out before a run starts."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from vrpce._model.arrays import Floats
from vrpce._model.errors import NoPlanError
from vrpce._model.instance import Instance, stop_label
from vrpce._model.objectives import TOLERANCE, Objective, rounded
from vrpce._model.units import duration, moment, plain


class Bound(NamedTuple):
    value: float
    reason: str  # completes "No plan can do better: ..."


class Obstacle(NamedTuple):
    """Why no plan can exist."""

    row: int | None  # None where it is the fleet
    cause: str  # with its remedy, but without the customer's name


class Reach(NamedTuple):
    """What no route can beat, even by a detour through other customers."""

    start: Floats  # the earliest start of each service
    home: Floats  # the least time from the end of each service to the depot

    def back(self, instance: Instance) -> Floats:
        return self.start + instance.service + self.home


@lru_cache(maxsize=4)
def reach(instance: Instance) -> Reach:
    """Dijkstra's algorithm out from the depot and back to it, in O(stops²)."""
    service = np.r_[0.0, instance.service[1:]]
    start = _earliest(instance.travel_time, instance.ready, service)
    return Reach(start, _earliest(instance.travel_time.T, np.zeros_like(service), service))


def _earliest(travel_time: Floats, ready: Floats, service: Floats) -> Floats:
    start = np.full(len(ready), np.inf)
    start[0] = 0
    unsettled = np.ones(len(ready), dtype=bool)
    for _ in range(len(ready)):
        here = np.where(unsettled, start, np.inf).argmin()
        unsettled[here] = False
        start = np.minimum(
            start, np.maximum(ready, start[here] + service[here] + travel_time[here])
        )
    return start


def _shortest_arcs(matrix: Floats) -> Floats:
    """For each row, its least entry off the diagonal."""
    return matrix.min(axis=1, initial=np.inf, where=~np.eye(len(matrix), dtype=bool))


def _least_vehicles(instance: Instance, start: Floats) -> Bound:
    demand = instance.demand[1:].sum()
    by_load = max(1, math.ceil(demand / (instance.capacity + TOLERANCE)))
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
        f"the demand is {plain(demand)} and a vehicle carries {plain(instance.capacity)}",
    )


@lru_cache(maxsize=4)
def lower_bounds(instance: Instance) -> tuple[Bound, ...]:
    """One bound for each objective, in the order of `Objective`."""
    near = reach(instance)
    vehicles = _least_vehicles(instance, near.start)
    leaving = _shortest_arcs(instance.distance)
    last = int(near.back(instance)[1:].argmax()) + 1
    when = "opens at" if near.start[last] == instance.ready[last] else "cannot be reached before"
    delay = np.maximum(near.start - instance.due, 0)[1:].sum()
    bounds = {
        Objective.VEHICLES: vehicles,
        Objective.DISTANCE: Bound(
            leaving[1:].sum() + vehicles.value * leaving[0],
            "every stop is left by its shortest road",
        ),
        Objective.MAKESPAN: Bound(
            near.back(instance)[last],
            f"{stop_label(instance, last)} {when} {moment(instance, near.start[last])}",
        ),
        Objective.WAITING: Bound(0, "no vehicle waits"),
        Objective.DELAY: Bound(
            delay, "every late stop is reached as early as possible" if delay else "no stop is late"
        ),
    }
    return tuple(Bound(float(rounded(bounds[z].value)), bounds[z].reason) for z in Objective)


def obstacles(instance: Instance) -> list[Obstacle]:
    """Every proven reason why the instance has no plan."""
    near = reach(instance)
    back, late = near.back(instance), near.start - instance.due
    found = []
    for row in range(1, len(instance.ids)):
        if instance.demand[row] > instance.capacity + TOLERANCE:
            cause = (
                f"the demand of {plain(instance.demand[row], 3)} is above a vehicle's capacity of "
                f"{plain(instance.capacity, 3)}. Split the order or raise the capacity."
            )
            found.append(Obstacle(row, cause))
        if back[row] > instance.closing + TOLERANCE:
            cause = (
                f"a vehicle that serves it is back at {moment(instance, back[row])} at the "
                f"earliest, after the depot closes at {moment(instance, instance.closing)}. "
                "Lengthen the working day or leave this stop out."
            )
            found.append(Obstacle(row, cause))
        if late[row] > instance.max_late + TOLERANCE:
            cause = (
                f"no vehicle can be there before {moment(instance, near.start[row])}, which is "
                f"{duration(instance, late[row])} late and above the lateness cap. "
                "Allow more lateness or widen its window."
            )
            found.append(Obstacle(row, cause))
    least = _least_vehicles(instance, near.start)
    # A stop that is out of reach would inflate the count.
    if least.value > instance.fleet and back[1:].max() <= instance.closing + TOLERANCE:
        cause = (
            f"a fleet of {instance.fleet} is too small: {least.reason}. "
            f"At least {least.value:.0f} vehicles are needed."
        )
        found.append(Obstacle(None, cause))
    return found


def refuse_impossible(instance: Instance) -> None:
    """Raise `NoPlanError`, with one obstacle a line, if there are any."""
    lines = []
    for row, cause in obstacles(instance):
        who = "" if row is None else f", {stop_label(instance, row)}"
        lines.append(f"{instance.name}{who}: {cause}")
    if lines:
        raise NoPlanError("\n".join(lines))
