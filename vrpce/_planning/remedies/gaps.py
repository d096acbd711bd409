"""Every place in a plan where a stop could go, and an estimate of what it would break there.

The estimate ignores how breaks move. It only picks the few gaps that are worth driving exactly.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from vrpce._model.arrays import Flags, Floats
from vrpce._model.fleet import LIMITS
from vrpce._model.instance import Instance, column, deliveries, pickups, roster, windows_of
from vrpce._model.objectives import TOLERANCE
from vrpce._model.plan import Plan, route_rows, schedules, vehicle_numbers
from vrpce._model.prices import grace
from vrpce._model.rules import may_serve
from vrpce._model.schedule import schedule
from vrpce._planning.remedies.changes import LIMIT_UNIT, LOAD_UNIT, SKILL_BURDEN
from vrpce._planning.remedies.relaxed import alike

_NOWHERE = -1  # before the first stop of a route without a start, and after the last likewise


class Gap(NamedTuple):
    vehicle: int
    head: list[int]  # the route up to here
    tail: list[int]
    before: int
    after: int
    leave: float  # from `before`, at the earliest
    slack: float  # how much later `after` can be reached before a stop is too late
    spare: float  # likewise, before the shift is over
    idle: float  # the waiting from here on
    to_give: Floats  # the room for more goods from the trip's start to here
    to_take: Floats  # and from here to its end
    used: tuple[float, ...]  # of each of `LIMITS`


class Estimate(NamedTuple):
    """For one stop, each (gaps,). The burdens are on the scale of `changes.burden`."""

    skill: Floats
    load: Floats
    limits: Floats
    time: Floats
    detour: Floats
    arrival: Floats
    latest: Floats  # the latest start that does the rest of the route no harm
    hurried: Floats  # `time` if its window is widened so that it need not wait past `latest`
    allowed: Flags  # by locks and cargo


class Gaps:
    def __init__(self, instance: Instance, plan: Plan) -> None:
        self.instance = instance
        self.routes = dict(zip(vehicle_numbers(plan), route_rows(plan), strict=True))
        self.driven = {route.vehicle: route for route in schedules(instance, plan)}
        early, idle = replace(instance, departure="opening"), {}
        if len(self.routes) < instance.fleet:
            free = (
                [n for n in group if n not in self.routes and not _is_locked(instance, n)]
                for group in alike(instance)
            )
            idle = {group[0]: list[int]() for group in free if group}
        self.all = [gap for pair in (self.routes | idle).items() for gap in _gaps(early, *pair)]
        self.vehicle = np.array([gap.vehicle for gap in self.all], dtype=int)
        self._field = {n: np.array([getattr(gap, n) for gap in self.all]) for n in Gap._fields[3:]}
        self._may_serve = may_serve(replace(instance, needs={}))
        vehicles = roster(instance)
        self._speed = np.array([v.speed for v in vehicles])[self.vehicle]
        self._capacity = np.array([v.capacity for v in vehicles])[self.vehicle]
        self._limits = np.array([[getattr(v, n) for n in LIMITS] for v in vehicles])[self.vehicle]

    def estimate(self, row: int) -> Estimate:
        """Needs at least one gap."""
        instance, gap, half_hour = self.instance, self._field, grace(self.instance)
        to, on, skipped = self._legs(instance.travel_time, row) / self._speed
        detour = np.array([1, 1, -1]) @ self._legs(instance.distance, row)
        service = instance.service[row] + column(instance, "setup")[row]
        arrival = np.maximum(gap["leave"], column(instance, "release")[row]) + to
        opens, closes = np.array(windows_of(instance, row)).T
        window = np.minimum(np.searchsorted(closes + TOLERANCE, arrival), len(closes) - 1)
        start = np.maximum(arrival, opens[window])
        unpushed = gap["leave"] + skipped - on - service
        latest = unpushed + np.minimum(gap["slack"], gap["spare"])
        sooner = np.clip(latest, arrival, start)
        last_closed = np.r_[-np.inf, closes][window]

        def knock_on(time: Floats) -> Floats:
            late, overtime = (time - unpushed - gap[room] for room in ("slack", "spare"))
            return _burden(late, half_hour) + _burden(overtime, half_hour)

        widened = _burden(np.minimum(start - sooner, arrival - last_closed), half_hour)
        longer = np.maximum(0, to + on - skipped + service - gap["idle"])
        more = np.c_[np.ones(len(to)), detour, to + on - skipped, longer]
        over = np.maximum(
            deliveries(instance)[row] - gap["to_give"], pickups(instance)[row] - gap["to_take"]
        )
        needs = instance.needs.get(instance.ids[row], frozenset())
        lacking = np.array([len(needs - vehicle.skills) for vehicle in roster(instance)])
        return Estimate(
            skill=lacking[self.vehicle] * (1 + SKILL_BURDEN),
            load=_burden(over, LOAD_UNIT * self._capacity).sum(axis=1),
            limits=_burden(gap["used"] + more - self._limits, LIMIT_UNIT * self._limits).sum(
                axis=1
            ),
            time=_burden(start - closes[-1] - instance.max_late, half_hour) + knock_on(start),
            detour=detour,
            arrival=arrival,
            latest=sooner,
            hurried=np.where(widened > 0, widened + knock_on(sooner), np.inf),
            allowed=self._may_serve[self.vehicle, row],
        )

    def _legs(self, matrix: Floats, row: int) -> Floats:
        """(3, gaps): to the stop, on from it, and the leg that these two replace."""
        before, after = self._field["before"], self._field["after"]
        starts, ends = before != _NOWHERE, after != _NOWHERE
        skipped = matrix[before, after] * starts * ends
        return np.array([matrix[before, row] * starts, matrix[row, after] * ends, skipped])


def _burden(excess: Floats, unit: Floats | float) -> Floats:
    over = np.where(excess > TOLERANCE, excess, 0)
    return (over > 0) + over / np.where(unit, unit, LIMIT_UNIT * over + TOLERANCE)


def _is_locked(instance: Instance, number: int) -> bool:
    return roster(instance)[number].id in instance.locked_routes


def _gaps(instance: Instance, number: int, rows: list[int]) -> Iterator[Gap]:
    """Those of the route, and one on a further trip from each depot where it may reload."""
    vehicle = roster(instance)[number]
    yield from _gaps_in(instance, number, rows)
    for depot in vehicle.reloads if rows or vehicle.cargo else ():
        yield next(_gaps_in(instance, number, [*rows, instance.row(depot)]))


def _gaps_in(instance: Instance, number: int, rows: list[int]) -> Iterator[Gap]:
    """From the last to the first."""
    vehicle, route = roster(instance)[number], schedule(instance, rows, number)
    start, end = (_NOWHERE if p is None else instance.row(p) for p in (vehicle.start, vehicle.end))
    path, leave = [start, *rows, end], [route.depart, *(visit.leave for visit in route.visits)]
    room = vehicle.capacity - np.array([route.loaded, *(v.on_board for v in route.visits)])
    trip = np.cumsum([0, *(row < instance.depots for row in rows)])
    stops = sum(row >= instance.depots for row in rows)
    used = (stops, route.distance, route.driving, route.hours - route.waiting)
    slack, idle = np.inf, 0.0
    for k in reversed(range(len(rows) + 1)):
        if k < len(rows):
            visit = route.visits[k]
            closes = (c for _, c in windows_of(instance, visit.row) if c >= visit.start - TOLERANCE)
            until = next(closes, instance.due[visit.row])
            until += instance.max_late if until == instance.due[visit.row] else 0
            slack, idle = visit.wait + min(slack, until - visit.start), idle + visit.wait
        spare = idle + vehicle.shift[1] - route.back
        to_give = room[: k + 1][trip[: k + 1] == trip[k]].min(axis=0)
        to_take = room[k:][trip[k:] == trip[k]].min(axis=0)
        place = (number, rows[:k], rows[k:], path[k], path[k + 1])
        yield Gap(*place, leave[k], slack, spare, idle, to_give, to_take, used)
