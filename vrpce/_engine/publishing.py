"""The engine's tours as plans. The reference drives every route again, and has the last word."""

import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from vrpce._model.arrays import Floats, Tour
from vrpce._model.faults import fleet_faults, route_faults, week_faults
from vrpce._model.goods import with_depot_calls
from vrpce._model.instance import Instance, customer_rows, done_rows, roster, vehicle_number
from vrpce._model.measures import FleetMeasure, Measure
from vrpce._model.plan import (
    Plan,
    names_vehicles,
    pack,
    plan_measures,
    route_measures,
    with_measures,
)
from vrpce._model.rules import vehicle_kinds
from vrpce._model.schedule import schedule
from vrpce._model.tour import FIRST_RELOAD, FIRST_VEHICLE, to_tour, trimmed

_KEPT = 200_000  # stops, over the routes that are remembered


class _Route(NamedTuple):
    kind: int
    remoteness: float  # of its remotest stop
    rows: list[int]
    tokens: list[int]  # as in a tour, without its vehicle
    measures: Floats


class Publisher:
    """Remembers routes and plans, since most of one front's are in the next too."""

    def __init__(self, instance: Instance, objectives: Sequence[Measure], *, gather: bool) -> None:
        """With `gather`, stops at one place follow each other wherever that costs nothing."""
        self._instance, self._objectives, self._gather = instance, objectives, gather
        self._remoteness = instance.distance[0].argsort(kind="stable").argsort().tolist()
        self._alike: dict[int, list[int]] = defaultdict(list)
        for number, kind in enumerate(vehicle_kinds(instance)):
            self._alike[kind].append(number)
        self._under_way = {
            vehicle_kinds(instance)[vehicle_number(instance, v)] for v in instance.past
        }
        self._routes: dict[tuple[int, ...], _Route | None] = {}
        self._plans: dict[bytes, Plan | None] = {}
        self._stops_kept = 0

    def plans(self, tours: Tour, seconds: float = np.inf) -> list[Plan]:
        """Those that keep the rules. After `seconds`, new ones are left for the next call."""
        keys, deadline = [trimmed(tour).tobytes() for tour in tours], time.monotonic() + seconds
        for row in _spread_out(len(keys)):
            if keys[row] not in self._plans:
                self._plans[keys[row]] = self.plan(tours[row])
                if time.monotonic() > deadline:
                    break
        self._plans = {key: self._plans[key] for key in keys if key in self._plans}
        return [plan for plan in self._plans.values() if plan]

    def plan(self, tour: Tour) -> Plan | None:
        """None if it breaks a rule."""
        instance, kinds, tokens = self._instance, vehicle_kinds(self._instance), trimmed(tour)
        ends, listed, keys = np.flatnonzero(tokens == 0).tolist(), tokens.tolist(), []
        for first, end in zip([-1, *ends], ends, strict=False):
            named = listed[first + 1] <= FIRST_VEHICLE
            kind = kinds[FIRST_VEHICLE - listed[first + 1]] if named else 0
            keys.append((kind, *listed[first + 1 + named : end]))
        keys += [(kind,) for kind in self._under_way.difference(key[0] for key in keys)]
        found = [self._routes[key] if key in self._routes else self._route(key) for key in keys]
        routes = [route for route in found if route]
        if len(routes) < len(found):
            return None
        ordered, named = list[int](), names_vehicles(instance)
        if instance.week and FleetMeasure.LONGEST_WEEK in self._objectives:
            heads = (FIRST_VEHICLE - token for token in listed if token <= FIRST_VEHICLE)
            numbered = sorted(zip(heads, routes, strict=True))
        else:
            numbered = sorted(self._dealt_evenly(routes) if instance.week else self._dealt(routes))
        hours = {number: route.measures[FleetMeasure.HOURS] for number, route in numbered}
        if any(fleet_faults(instance, {number: route.rows for number, route in numbered})) or any(
            week_faults(instance, hours)
        ):
            return None
        for number, route in numbered:
            ordered += [FIRST_VEHICLE - number, *route.tokens] if named else route.tokens
        left_out = sorted(set(customer_rows(instance)).difference(ordered))
        measures = plan_measures(instance, {n: route.measures for n, route in numbered}, left_out)
        plan = pack(instance, np.array(ordered, dtype=np.int16), measures)
        return with_measures(plan, self._objectives)

    def _dealt(self, routes: list[_Route]) -> Iterator[tuple[int, _Route]]:
        """By their remotest stop, so that like routes of two plans have one vehicle."""
        free = {kind: iter(self._alike[kind]) for kind in {route.kind for route in routes}}
        for route in sorted(routes, key=lambda route: -route.remoteness):
            yield next(free[route.kind]), route

    def _dealt_evenly(self, routes: list[_Route]) -> Iterator[tuple[int, _Route]]:
        """The longest first, each to the vehicle of its kind that has least to do so far."""
        vehicles, hours = roster(self._instance), defaultdict[str, float](float)
        free = {kind: list(numbers) for kind, numbers in self._alike.items()}
        for route in sorted(routes, key=lambda route: -route.measures[FleetMeasure.HOURS]):
            number = min(free[route.kind], key=lambda number: hours[vehicles[number].id])
            free[route.kind].remove(number)
            hours[vehicles[number].id] += route.measures[FleetMeasure.HOURS]
            yield number, route

    def _route(self, key: tuple[int, ...]) -> _Route | None:
        instance, (kind, *tokens) = self._instance, key
        number = self._alike[kind][0]
        done = done_rows(instance, number)
        rows = done + [token if token > 0 else FIRST_RELOAD - token for token in tokens]
        rows = with_depot_calls(instance, number, rows)
        measures = _checked(instance, number, rows)
        if measures is not None and self._gather:
            rows, measures = _gathered(instance, number, rows, measures)
        if self._stops_kept > _KEPT:
            self._routes, self._stops_kept = {}, 0
        remoteness = max((self._remoteness[row] for row in rows), default=0)
        tokens = to_tour([rows], None, instance.depots).tolist()
        route = None if measures is None else _Route(kind, remoteness, rows, tokens, measures)
        self._routes[key], self._stops_kept = route, self._stops_kept + len(key)
        return route


def _checked(instance: Instance, number: int, rows: Sequence[int]) -> Floats | None:
    route = schedule(instance, rows, number)
    return None if any(route_faults(instance, route)) else route_measures(instance, route)


def _gathered(
    instance: Instance, number: int, rows: list[int], measures: Floats
) -> tuple[list[int], Floats]:
    """With two calls at one place made one, as long as no measure gets worse."""
    if instance.locked_routes:
        return rows, measures
    # On roads a stop can be at the place of two that lie apart, so joinings may run in circles.
    done, seen = len(done_rows(instance, number)), set[tuple[int, ...]]()
    while len(seen) < len(rows):
        seen.add(tuple(rows[done:]))
        for tried in (r for r in _joinings(instance, rows[done:]) if tuple(r) not in seen):
            values = _checked(instance, number, rows[:done] + tried)
            if values is not None and (values.round(6) <= measures.round(6)).all():
                rows, measures = rows[:done] + tried, values
                break
        else:
            break
    return rows, measures


def _joinings(instance: Instance, rows: list[int]) -> Iterator[list[int]]:
    """The route with one call moved to an earlier or a later call at its place."""
    index = np.ix_(rows, rows)
    together = (instance.distance[index] + instance.travel_time[index]) == 0
    if np.count_nonzero(together) <= len(rows):
        return
    together &= together.T & (np.array(rows) >= instance.depots)
    starts = [k for k in range(len(rows)) if not (k and together[k - 1, k] and together[k, k - 1])]
    ends = [*starts[1:], len(rows)]
    for one, other in np.argwhere(np.triu((together & together.T)[np.ix_(starts, starts)], 1)):
        a, b, c, d = starts[one], ends[one], starts[other], ends[other]
        yield rows[:b] + rows[c:d] + rows[b:c] + rows[d:]
        yield rows[:a] + rows[b:c] + rows[a:b] + rows[c:]


def _spread_out(count: int) -> list[int]:
    """The rows of a front: its ends first, and then ever more finely between them."""
    return sorted(range(count), key=lambda row: -(row & -row if 0 < row < count - 1 else count))
