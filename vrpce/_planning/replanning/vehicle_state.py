"""What a vehicle's progress leaves it with: its past, its goods and its breaks."""

import math
from collections.abc import Iterator, Set
from dataclasses import replace
from itertools import pairwise

import numpy as np

from vrpce._model.fleet import Break, Cargo, Vehicle
from vrpce._model.goods import shipped, trips
from vrpce._model.instance import Instance, deliveries, pickups
from vrpce._model.objectives import TOLERANCE
from vrpce._model.past import Past, PastRest, PastVisit
from vrpce._model.windows import first_start
from vrpce._planning.replanning.progress import Call, Progress


def past_of(so_far: Progress, broken: bool = False) -> Past:
    """A `broken` vehicle stays at its last call. `Past.breaks` is left to the caller."""
    old, earlier, depart = so_far.old, so_far.earlier, so_far.depart()
    ahead, is_planned = ([], False) if broken else so_far.present_leg(depart)
    calls = [c for c in so_far.calls if not broken or c.is_visit or c.arrival <= so_far.now]
    first = (
        next((visit.row for visit in so_far.route.visits), 0)
        if so_far.start is None
        else so_far.start
    )
    calls = [*calls, *ahead] or [Call(first, depart, depart, depart)]
    there, rows, driven = calls[-1], [call.row for call in calls], _driving(so_far, calls, depart)
    arrival = there.leave if there in so_far.visits else there.arrival
    at_visits = [0.0, *(d for call, d in zip(calls, driven, strict=True) if call in so_far.visits)]
    drives = [after - before for before, after in pairwise(at_visits)]
    until = arrival if broken else max(arrival, so_far.now)
    rests = _rests(so_far, drives, depart, until, is_planned)
    # What the vehicle drove to places that it did not serve is in its earlier total only.
    before = [old.row(stop) for stop in (*earlier.stops, earlier.place)] if earlier else []
    detours = (earlier.distance if earlier else 0.0) - _distance(so_far, before)
    visits = tuple(_past_visits(so_far, drives))
    is_there = bool(visits) and {*rows[calls.index(so_far.visits[-1]) :]} == {there.row}
    ends = (rest.start + rest.rule.length for rest in rests)
    return Past(
        depart=depart,
        loaded=so_far.route.loaded,
        visits=visits,
        rests=tuple(rests),
        distance=max(0.0, detours + _distance(so_far, rows)),
        driving=driven[-1],
        place=old.ids[there.row],
        approach=0.0 if is_there else max(0.0, round(driven[-1] - at_visits[-1], 9)),
        arrival=arrival,
        ready=max(there.leave, 0.0 if broken else _held_until(so_far), *ends),
        broken=broken,
    )


def cargo_of(so_far: Progress, new: Instance, served_by_any: Set[str]) -> Cargo:
    """Goods for an order that was cancelled, or has grown, only take up room until a depot."""
    old, rows = so_far.old, [visit.row for visit in so_far.route.visits]
    loading = max((c.position for c in so_far.visits if c.row < old.depots), default=-1)
    after = [-1, *(call.position for call in so_far.visits)].index(loading)
    served = {call.row for call in so_far.visits[after:]}
    trip, others = set(next(trips(old, rows[loading + 1 :]))), np.zeros(len(old.loads))
    then = rows[loading + 1 : so_far.frozen]
    if so_far.vehicle.cargo and loading < so_far.frozen and min(then, default=np.inf) >= old.depots:
        # It is on the trip that it was on, whose plan may have left out some of its goods.
        trip = {*map(old.row, so_far.vehicle.cargo.stops), *then}
        others += np.array(so_far.vehicle.cargo.pickups or 0.0) - pickups(old)[then].sum(axis=0)
    others += pickups(old)[sorted(served)].sum(axis=0)
    carried = []
    for row in sorted(trip - served):
        stop, loaded = old.ids[row], deliveries(old)[row]
        is_open = new._rows.get(stop, 0) >= new.depots and stop not in served_by_any
        ordered = deliveries(new)[new.row(stop)] if is_open else 0 * loaded
        if ordered.any() and (ordered <= loaded + TOLERANCE).all():
            carried.append(stop)
            loaded = np.maximum(loaded - ordered, 0)
        others += loaded
    return Cargo(stops=tuple(carried), pickups=tuple(np.maximum(others, 0).round(9).tolist()))


def _held_until(so_far: Progress) -> float:
    """A delay lasts until it is over, or until the vehicle is reported to have gone on."""
    moves = [e.at or 0.0 for e in so_far.log if e.kind in ("left", "arrived", "done", "failed")]
    delays = [e.at or 0.0 for e in so_far.log if e.kind == "delayed" and e not in so_far.fresh]
    is_held = bool(delays) and max(delays) >= max(moves, default=0.0)
    return so_far.earlier.ready if so_far.earlier and is_held else 0.0


def _rests(
    so_far: Progress, drives: list[float], depart: float, until: float, is_planned: bool
) -> list[PastRest]:
    """Each of the baseline's breaks, in the nearest gap between visits that had time for it."""
    ends = [depart, *(call.leave for call in so_far.visits)]
    starts = [*(call.start for call in so_far.visits), math.inf if is_planned else until]
    if so_far.is_reporting and not is_planned:
        starts[-1] = ends[-1]  # nothing shows that he has stopped since his last report
    spare = np.subtract(starts, ends) - [*drives, 0.0]
    rests, gap = [], 0
    for rule, planned, _ in so_far.route.rests:
        if planned >= until and not so_far.is_reporting:
            break
        options = [
            (_within(planned, ends[k], starts[k] - rule.length), k)
            for k in range(gap, len(ends))
            if min(spare[k], starts[k] - ends[k]) >= rule.length - TOLERANCE
        ]
        options = [(at, k) for at, k in options if at >= rule.windows[0][0] - TOLERANCE]
        start, gap = min(options, key=lambda o: abs(o[0] - planned), default=(until, 0))
        if start >= until:
            break
        rests.append(PastRest(rule, start, gap))
        ends[gap], spare[gap] = start + rule.length, spare[gap] - rule.length
    return rests


def _past_visits(so_far: Progress, drives: list[float]) -> Iterator[PastVisit]:
    old, on_board, is_same = so_far.old, np.array(so_far.route.loaded), True
    for number, (call, drive) in enumerate(zip(so_far.visits, drives, strict=True)):
        row, arrival, start, leave, position, _ = call
        is_same &= position == number
        if is_same or row < old.depots:
            on_board = np.array(so_far.route.visits[position].on_board)
        else:
            change = pickups(old)[row] + shipped(old)[row] - deliveries(old)[row]
            on_board = np.maximum(on_board + change, 0)
        wait, delay = start - arrival, max(0.0, start - old.due[row]) * (row >= old.depots)
        if position >= 0 and call == so_far.planned(position):
            planned = so_far.route.visits[position]
            wait, delay = planned.wait, planned.delay
            drive = planned.drive if abs(drive - planned.drive) < TOLERANCE else drive
        times = (arrival, wait, start, float(delay), leave, drive)
        yield PastVisit(old.ids[row], *times, tuple(on_board.tolist()))


def _driving(so_far: Progress, calls: list[Call], depart: float) -> list[float]:
    """How long it has driven on reaching each call. The baseline's legs take as long as planned."""
    planned, past = [visit.drive for visit in so_far.route.visits], so_far.earlier
    planned.append(so_far.route.driving - sum(planned))
    totals, here, clock = [0.0], so_far.start, depart
    following, since = 0, 0.0  # the position after the last one passed, and the total there
    for call in calls:
        is_place = past and call.position < 0 and so_far.old.ids[call.row] == past.place
        if call.position == following:
            totals.append(since + planned[following])
        elif past and is_place and not call.is_visit and following == so_far.frozen:
            totals.append(since + past.approach)
        else:
            totals.append(totals[-1] + so_far.travel.arrive(here, call.row, clock) - clock)
        if call.position >= 0 or call.is_visit:
            following, since = call.position + 1 or len(planned), totals[-1]
        here, clock = call.row, call.leave
    return totals[1:]


def _distance(so_far: Progress, rows: list[int]) -> float:
    """From the vehicle's start through `rows`."""
    return sum(so_far.travel.distance(a, b) for a, b in pairwise([so_far.start, *rows]) if a != b)


def _within(time: float, earliest: float, latest: float) -> float:
    is_within = earliest - TOLERANCE <= time <= latest + TOLERANCE
    return time if is_within else max(earliest, min(time, latest))


def breaks_to_come(so_far: Progress, vehicle: Vehicle, past: Past, now: float) -> tuple[Break, ...]:
    """Of the `vehicle` as it is given now. One that is overdue is taken at once."""
    earlier, before = so_far.earlier, so_far.vehicle
    listed = (*(r.rule for r in earlier.rests), *earlier.breaks) if earlier else before.breaks
    since = max(before.shift[0], so_far.old.now or 0)
    # One that the baseline had let lapse does not come back.
    rests = [r for r in vehicle.breaks if r.closes >= since or _key(r) in map(_key, listed)]
    for taken in past.rests:
        keys = list(map(_key, rests))
        rests = rests[1 + (keys.index(_key(taken.rule)) if _key(taken.rule) in keys else 0) :]
    clock, ahead = max(past.ready, now), []
    is_home = past.place == (vehicle.end or past.place) and past.ready < now
    for rest in () if past.broken else rests:
        due = min(rest.closes, past.depart + rest.after)
        off_duty = due <= past.depart or (is_home and past.ready <= due < now)
        if off_duty and not rest.always:
            continue
        start = first_start(rest.windows, clock)
        clock, (*others, (opens, closes)) = start + rest.length, rest.windows
        ahead.append(replace(rest, windows=(*others, (opens, max(closes, start)))))
    return tuple(ahead)


def _key(rest: Break) -> tuple[float, float]:
    """What stays the same when a break is put off."""
    return rest.windows[0][0], rest.length
