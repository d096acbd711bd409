"""One vehicle's schedule, cut at a moment into what has happened and what it has on board."""

from collections.abc import Set
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from vrpce._model.fleet import Break, Cargo, Vehicle
from vrpce._model.instance import Instance, deliveries, done_rows, pickups, roster
from vrpce._model.objectives import TOLERANCE
from vrpce._model.past import Past, PastRest, PastVisit
from vrpce._model.schedule import Rest, Schedule, Visit, trips
from vrpce._model.windows import first_start


class Report(NamedTuple):
    """What is known of the day, in the terms of the baseline's instance."""

    now: float
    done: Set[int] = frozenset()  # rows that are served, whatever the schedule says
    not_done: Set[int] = frozenset()


def made_visits(old: Instance, route: Schedule, report: Report) -> list[int]:
    """The positions of the visits that have been made, or are being made."""
    before, made = len(done_rows(old, route.vehicle)), list[int]()
    for position, visit in enumerate(route.visits):
        due = visit.start < report.now or position < before
        is_next = position == (made[-1] + 1 if made else 0)
        if visit.row < old.depots:
            made += [position] * (due and is_next)
        elif visit.row in report.done or (due and visit.row not in report.not_done):
            passed = range(made[-1] + 1 if made else 0, position)
            made += [*(k for k in passed if route.visits[k].row < old.depots), position]
    return made


def freeze(old: Instance, route: Schedule, report: Report, kept: Set[str], broken: bool) -> Past:
    """`kept` has the ids of the stops that still exist. `Past.breaks` is left to the caller."""
    made, now, vehicle = made_visits(old, route, report), report.now, roster(old)[route.vehicle]
    last = made[-1] if made else -1
    path = [visit.row for visit in route.visits]
    path += [] if vehicle.end is None else [old.row(vehicle.end)]
    visits = [_as_made(old, route, position, report) for position in made]
    at, depart = last, min(route.depart, now)
    if last < 0 or (visits[-1].leave < now and not broken):
        # A driver on the way to a cancelled stop goes on to the next.
        ahead = (k for k in range(last + 1, len(path)) if _exists(old, path[k], kept))
        at = next(ahead, min(max(last, 0), len(path) - 1))
    turn = min(at, last + 1)
    legs, shortcut = list(pairwise(path[turn:])), [(path[turn], path[at])] if turn < at else []
    onward = sum(old.travel_time[leg] for leg in shortcut) / vehicle.speed
    driving = route.driving + onward - sum(old.travel_time[leg] for leg in legs) / vehicle.speed
    distance = route.distance + sum(old.distance[leg] for leg in shortcut)
    if at == last:
        arrival = ready = visits[-1].leave
        rests = [rest for rest in route.rests if rest.before <= at or rest.start < now]
        rests = [rest for rest in rests if rest.start < (ready if broken else max(ready, now))]
    else:
        arrival, rests = _reach(route, last, now)
        arrival = ready = arrival + float(onward)
    ready = max([ready, *(rest.start + rest.rule.length for rest in rests)])
    driven = sum(visit.drive for visit in route.visits[: last + 1])
    return Past(
        depart=depart,
        loaded=route.loaded,
        visits=tuple(PastVisit(old.ids[visit.row], *visit[1:]) for visit in visits),
        rests=tuple(PastRest(r.rule, r.start, sum(k < r.before for k in made)) for r in rests),
        distance=max(0.0, float(distance - sum(old.distance[leg] for leg in legs))),
        driving=max(0.0, float(driving)),
        place=old.ids[path[at]] if path else old.past[vehicle.id].place,
        approach=0.0 if at == last else max(0.0, round(float(driving) - driven, 9)),
        arrival=arrival,
        ready=ready,
        broken=broken,
    )


def _exists(old: Instance, row: int, kept: Set[str]) -> bool:
    return row < old.depots or old.ids[row] in kept


def _as_made(old: Instance, route: Schedule, position: int, report: Report) -> Visit:
    """A visit that was made ahead of its time is over by now, which is all that is known of it."""
    visit, now = route.visits[position], report.now
    if position < len(done_rows(old, route.vehicle)):
        return visit
    overtaken = any(later.row in report.done for later in route.visits[position + 1 :])
    if visit.start < now:
        return visit._replace(leave=min(visit.leave, now)) if overtaken else visit
    late = max(0.0, now - float(old.due[visit.row])) if visit.delay else 0.0
    return visit._replace(arrival=min(visit.arrival, now), wait=0, start=now, delay=late, leave=now)


def _reach(route: Schedule, last: int, now: float) -> tuple[float, list[Rest]]:
    """When a vehicle ends the leg after position `last`, and its breaks until then."""
    following = route.visits[last + 1 : last + 2]
    arrival = following[0].arrival if following else _home(route)
    rests = [r for r in route.rests if r.before <= last + 1 and r.start < max(arrival, now)]
    if following and following[0].start < now:
        arrival = now  # it is behind its schedule
    return arrival, rests


def _home(route: Schedule) -> float:
    """The arrival at the route's end, where a break may follow."""
    ends = route.back
    for rest in reversed(route.rests):
        if rest.before == len(route.visits) and rest.start + rest.rule.length > ends - TOLERANCE:
            ends = rest.start
    return ends


def breaks_to_come(before: Vehicle, vehicle: Vehicle, past: Past, now: float) -> tuple[Break, ...]:
    """Of `vehicle`, which was `before` in the baseline. One that is overdue is taken at once."""
    known, behind = [(rest.windows[0][0], rest.length) for rest in before.breaks], 0
    for taken in past.rests:
        if (key := (taken.rule.windows[0][0], taken.rule.length)) in known[behind:]:
            behind = known.index(key, behind) + 1
    clock, ahead = max(past.ready, now), []
    is_home = past.place == (vehicle.end or past.place) and past.ready < now
    for rest in () if past.broken else vehicle.breaks[behind:]:
        off_duty = rest.closes <= past.depart or (is_home and past.ready <= rest.closes < now)
        if off_duty and not rest.always:
            continue
        start = first_start(rest.windows, clock)
        clock, (*others, (opens, closes)) = start + rest.length, rest.windows
        ahead.append(replace(rest, windows=(*others, (opens, max(closes, start)))))
    return tuple(ahead)


def cargo_of(old: Instance, new: Instance, route: Schedule, past: Past, made: list[int]) -> Cargo:
    """Goods for an order that was cancelled, or has grown, only take up room until a depot."""
    rows = [visit.row for visit in route.visits]
    loading = max((k for k in made if rows[k] < old.depots), default=-1)
    before, earlier = len(done_rows(old, route.vehicle)), roster(old)[route.vehicle].cargo
    if earlier and loading < before:
        # Its plan may have left out some of what it has had on board since then.
        trip, served = set(map(old.row, earlier.stops)), {rows[k] for k in made if k >= before}
        trip |= {row for k, row in enumerate(rows[:before]) if k > loading and k not in made}
        others = np.array(earlier.pickups or 0.0) + pickups(old)[sorted(served)].sum(axis=0)
    else:
        trip = set(next(trips(old, rows[loading + 1 :])))
        served = {rows[k] for k in made if k > loading}
        others = pickups(old)[sorted(served)].sum(axis=0)
    carried, known = [], set(new.ids[new.depots :])
    for row in sorted(trip - served):
        stop, loaded = old.ids[row], deliveries(old)[row]
        wanted = deliveries(new)[new.row(stop)] if stop in known else 0 * loaded
        if wanted.any() and (wanted <= loaded + TOLERANCE).all() and not past.broken:
            carried.append(stop)
            loaded = np.maximum(loaded - wanted, 0)
        others = others + loaded
    return Cargo(stops=tuple(carried), pickups=tuple(others.tolist()))
