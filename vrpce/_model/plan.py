"""A plan, and its evaluation from scratch."""

import hashlib
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from vrpce._model.arrays import Tour
from vrpce._model.errors import InputError
from vrpce._model.instance import Instance, stop_label
from vrpce._model.objectives import TOLERANCE, Values, to_values
from vrpce._model.schedule import Schedule, schedule
from vrpce._model.units import duration, moment, plain


@dataclass(frozen=True, slots=True)
class Plan:
    """Routes that serve every customer, and their values. `solve` and `evaluate` make plans."""

    values: Values
    # Packed, because a front may hold 2,000 plans of 2,000 stops.
    _tour: bytes = field(repr=False)
    _ids: tuple[str, ...] = field(repr=False, compare=False)

    @property
    def routes(self) -> list[list[str]]:
        """Customer ids in driving order, one list a vehicle, without the depot."""
        return [[self._ids[row] for row in route] for route in route_rows(self)]


def pack(instance: Instance, tour: Tour, values: Values) -> Plan:
    """A plan from a tour whose values are known."""
    return Plan(values, tour[: instance.customers + values.vehicles].tobytes(), instance.ids)


def tour_of(plan: Plan) -> Tour:
    return np.frombuffer(plan._tour, dtype=np.int16)


def plan_key(plan: Plan) -> str:
    """A short name for these routes that stays the same across updates and restarts."""
    return hashlib.blake2b(plan._tour, digest_size=6).hexdigest()


def split_tour(tour: Tour) -> list[Tour]:
    """The routes, each with its closing 0."""
    ends = (np.flatnonzero(tour == 0) + 1).tolist()
    return [tour[first:end] for first, end in pairwise([0, *ends]) if end - first > 1]


def route_rows(plan: Plan) -> list[list[int]]:
    """The routes as row numbers of the instance."""
    return [route[:-1].tolist() for route in split_tour(tour_of(plan))]


def schedules(instance: Instance, plan: Plan) -> list[Schedule]:
    return [schedule(instance, route) for route in route_rows(plan)]


def evaluate(instance: Instance, routes: Iterable[Iterable[str]]) -> Plan:
    """The plan that drives `routes`: lists of customer ids, without the depot.

    Raises `InputError`, naming every broken hard limit, if the plan is not feasible.
    """
    return evaluate_rows(instance, [[instance.row(str(i)) for i in route] for route in routes])


def evaluate_rows(instance: Instance, routes: Sequence[Sequence[int]]) -> Plan:
    """`evaluate` for routes of row numbers."""
    _refuse(list(_coverage_faults(instance, routes)))
    driven = [schedule(instance, route) for route in routes]
    _refuse(list(_limit_faults(instance, driven)))
    values = (
        len(driven),
        sum(route.distance for route in driven),
        max(route.back for route in driven),
        sum(route.waiting for route in driven),
        sum(route.delay for route in driven),
    )
    tour = np.array([row for route in routes for row in (*route, 0)], dtype=np.int16)
    return pack(instance, tour, to_values(values))


def _refuse(faults: list[str]) -> None:
    if faults:
        raise InputError("\n".join(faults))


def _coverage_faults(instance: Instance, routes: Sequence[Sequence[int]]) -> Iterator[str]:
    for number, route in enumerate(routes, 1):
        if len(route) == 0 or 0 in route:
            yield f"Route {number} is empty or lists the depot. List customers only."
    visits = Counter(row for route in routes for row in route)
    for row in range(1, len(instance.ids)):
        if visits[row] != 1:
            yield f"The routes visit {stop_label(instance, row)} {visits[row]} times, not once."


def _limit_faults(instance: Instance, driven: list[Schedule]) -> Iterator[str]:
    if len(driven) > instance.fleet:
        yield f"The plan has {len(driven)} routes, but the fleet has {instance.fleet} vehicles."
    for number, route in enumerate(driven, 1):
        if route.load > instance.capacity + TOLERANCE:
            yield (
                f"Route {number} carries {plain(route.load, 3)}, "
                f"above the capacity of {plain(instance.capacity, 3)}."
            )
        if route.back > instance.closing + TOLERANCE:
            yield (
                f"Route {number} is back at {moment(instance, route.back)}, "
                f"after the depot closes at {moment(instance, instance.closing)}."
            )
        for visit in route.visits:
            if visit.delay > instance.max_late + TOLERANCE:
                yield (
                    f"Route {number} is {duration(instance, visit.delay)} late at "
                    f"{stop_label(instance, visit.row)}, above the lateness cap."
                )
