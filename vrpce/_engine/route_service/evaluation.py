"""The evaluation of a route on a vehicle. A property test holds it equal to `schedule`."""

from typing import Annotated, Protocol

import numpy as np

from vrpce._engine.jit import inlined, inner
from vrpce._engine.problem import FAR, SLACK
from vrpce._engine.records import Long, record_type
from vrpce._engine.route_service.rules import AFTER_RELOAD, ANY_KIND, FORBIDDEN, Kind, Rules
from vrpce._engine.route_service.timing import beyond, time_route
from vrpce._model.arrays import Floats, Records
from vrpce._model.objectives import TOLERANCE

_BARRED = 10.0  # typical stops of overload, for a stop that a vehicle may not serve


class _Sums(Protocol):
    """What is added up over routes: the measures in their order, then what only a search needs."""

    vehicles: float
    distance: float
    makespan: float
    waiting: float
    delay: float
    cost: float
    hours: float
    longest_day: float
    late_stops: float
    unserved: float
    lost_priority: float
    changes: float
    unfamiliar: float
    duration: float  # the sum of the return times; off the fast path, of the hours
    idle: float  # from the return until the subproblem's `charged_until`
    overload: float  # in typical stops
    warp: float  # against the model's limits on time, and the subproblem's
    overloaded: float  # these three count routes, so that rounding cannot blur them
    warped: float
    broken: float  # breaks a rule of the model itself
    size: float  # stops and reloads still to come
    bulk_left_out: float  # of the required stops
    discount: float  # the part of a sparse route's price that is let off, to help empty it


SUMS = len(_Sums.__annotations__)


class Totals(_Sums, Protocol):
    """One route's values, or a plan's."""

    load: float  # the most on board of the first load
    work: float  # the hours without waiting
    driving: float
    barred: float  # stops and reloads that the vehicle may not make
    too_late: float  # the part of `warp` at stops, breaks and the shift's end
    retimed: float  # the part of `changes` that is by time alone
    hours_without_breaks: float  # from here on, what a search notes of a route
    kind: Long
    end: Long  # a row
    last: Long  # a node
    mark: Long
    next_alike: Long  # the next vehicle of its kind, or -1
    sums: Annotated[Floats, "f8", SUMS]  # the same memory as the fields of `_Sums`


def _with_sums_as_array() -> np.dtype[np.void]:
    fields = dict(record_type(Totals).fields or {})
    formats, offsets = zip(*(field[:2] for field in fields.values()), strict=True)
    layout = {"names": [*fields], "formats": formats, "offsets": [*offsets[:-1], 0]}
    return np.dtype(layout, align=True)  # type: ignore[call-overload]


TOTALS = _with_sums_as_array()


@inner
def evaluate_route(
    rules: Rules, kind: Kind, calls: Records, end: int, total: Totals, with_hours: bool
) -> None:
    """Write the values of a vehicle's whole day to `total`. Changes `calls`.

    Calls 1 to `end - 1` hold the `row` of each visit still to come. Without `with_hours`, waiting
    and hours may be left as from the shift's start.
    """
    for column in range(SUMS):
        total.sums[column] = 0
    total.load = total.work = total.driving = total.barred = total.too_late = total.retimed = 0
    if end == 1 and not kind.has_left:
        return
    stops, standing = _describe(rules, kind, calls, end, total)
    with_hours |= kind.per_hour > 0 or kind.max_hours < FAR
    timing = time_route(
        rules.windows, kind, calls, end, max(with_hours, 2 * rules.policy.exact_starts)
    )
    for number in range(calls[0].taken, calls[end].taken):
        standing += kind.rest_length[number]
    depart, back = calls[0].leave, timing.back
    if kind.has_left:
        depart, back = kind.past_depart, kind.past_ready if end == 1 and back == depart else back
    hours = total.hours = total.longest_day = total.duration = back - depart
    total.vehicles, total.size, total.makespan = 1, end - 1, back
    total.delay = kind.past_delay + timing.delay
    total.late_stops = kind.past_late_stops + timing.late_stops
    total.work = total.driving + standing
    total.waiting = max(0.0, hours - total.work)
    total.cost = kind.fixed + kind.per_distance * total.distance + kind.per_hour * hours
    total.cost += kind.per_driving * total.driving + kind.per_service * standing
    if rules.policy.wishes:
        _count_wishes(rules, kind, calls, end, total)
    if end == 1:
        return  # the drive home is no fault of a plan
    total.overload = _BARRED * total.barred + max(0.0, stops - kind.max_stops)
    total.overload += _overload(rules, kind, calls, end, total)
    warp = max(0.0, total.driving - kind.max_driving) + max(0.0, hours - kind.max_hours)
    warp += max(0.0, total.distance - kind.max_distance) * rules.policy.time_per_distance
    total.too_late, total.warp = timing.warp, timing.warp + warp
    total.broken = total.overload + total.warp > 0


@inlined
def _describe(
    rules: Rules, kind: Kind, calls: Records, end: int, total: Totals
) -> tuple[float, float]:
    """Fill the calls in. Returns the number of stops, and the time spent serving and reloading."""
    trip, nowhere = calls[0], len(rules.stops)
    trip.release, trip.row, calls[end].row = 0, kind.start, kind.end
    stops = barred = 0
    standing, distance, driving = kind.past_standing, kind.past_distance, kind.past_driving
    for position in range(1, end + 1):
        call, here = calls[position], np.uint32(calls[position - 1].row)
        row = np.uint32(call.row)
        call.distance = call.drive = call.release = call.taken = call.barred = 0
        if max(here, row) < nowhere:
            call.distance = rules.distance[here, row]
            call.drive = rules.travel_time[here, row] * kind.pace
        distance, driving = distance + call.distance, driving + call.drive
        if position == end:
            call.ready = call.service = call.windows = call.is_stop = 0
            call.due = call.deadline = kind.closes
            break
        stop, allowed = rules.stops[row], rules.allowed[row, kind.number]
        call.ready, call.due, call.deadline = stop.ready, stop.due, stop.deadline
        call.window, call.windows = stop.window, stop.windows
        call.is_stop = row >= rules.policy.depots
        barred += allowed == FORBIDDEN or (allowed == AFTER_RELOAD and stops == position - 1)
        if call.is_stop:
            call.service, trip.release, stops = (
                stop.service,
                max(trip.release, stop.release),
                stops + 1,
            )
            if stop.setup:
                moved = call.drive + call.distance > 0 or (position == 1 and kind.past_arriving)
                if moved or here == nowhere or rules.stops[here].site != stop.site:
                    call.service += stop.setup
        else:
            trip, call.service = call, kind.reload_time
        standing += call.service
    total.distance, total.driving, total.barred = distance, driving, barred
    return kind.past_stops + stops, standing


@inlined
def _count_wishes(rules: Rules, kind: Kind, calls: Records, end: int, total: Totals) -> None:
    total.changes, total.unfamiliar, last = kind.past_changes, kind.past_unfamiliar, -1
    for position in range(1, end):
        stop = rules.stops[calls[position].row]
        total.unfamiliar += stop.usual != ANY_KIND and stop.usual != kind.number
        if stop.baseline != ANY_KIND and stop.baseline != kind.number:
            total.changes += 1
        elif stop.baseline_rank >= 0:
            shift = abs(calls[position].start - stop.baseline_start)
            retimed = stop.baseline_rank >= last and shift > rules.policy.noticed_shift + TOLERANCE
            total.changes += retimed or stop.baseline_rank < last
            total.retimed, last = total.retimed + retimed, stop.baseline_rank


@inlined
def _overload(rules: Rules, kind: Kind, calls: Records, end: int, total: Totals) -> float:
    """Over all loads and trips. Writes the most on board of the first load to `total`."""
    excess = 0.0
    for load in range(rules.policy.loads):
        given = net = rise = 0.0
        loaded, room = kind.loaded, kind.capacity[load]
        for position in range(1, end + 1):
            if calls[position].is_stop:
                stop = rules.stops[calls[position].row]
                given, net = given + stop.delivery[load], net + stop.pickup[load]
                rise = max(rise, net - given)
                continue
            peak = (kind.on_board[load] if loaded else given) + rise
            # What is on board already is no fault of a plan.
            over = beyond(peak, max(room - SLACK, kind.on_board[load] * loaded))
            excess += over * rules.policy.load_weight[load]
            total.load = max(total.load, peak) if load == 0 else total.load
            given = net = rise = 0.0
            loaded = False
    return excess
