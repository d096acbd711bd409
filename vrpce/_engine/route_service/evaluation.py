"""The evaluation of a route on a vehicle. A property test holds it equal to `schedule`."""

from typing import Annotated, Protocol

import numpy as np

from vrpce._engine.jit import address_of, call_at, inlined, inner, signed
from vrpce._engine.problem import FAR, SLACK
from vrpce._engine.records import Long, new_records, record_type
from vrpce._engine.route_service.clock import beyond
from vrpce._engine.route_service.risk import expected_late
from vrpce._engine.route_service.rules import (
    AFTER_RELOAD,
    ANYBODY,
    FORBIDDEN,
    NO_DEPOT,
    ON_BOARD,
    Kind,
    Rules,
    leg_cost,
    leg_of,
)
from vrpce._engine.route_service.timing import (
    ROUGH,
    WITH_DEPARTURE,
    WITH_STARTS,
    Call,
    rough_timetable,
    timetable,
)
from vrpce._model.arrays import Floats, Records, Row
from vrpce._model.objectives import TOLERANCE

UNKNOWN = -1.0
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
    expected_late: float  # a guide to it, where the policy weighs the risk
    overlap: float  # of a plan alone
    longest_week: float
    scatter: float  # a guide to that: the stops' squared distances from their route's centre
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
    centre_x: float
    centre_y: float
    hours_without_breaks: float  # from here on, what a search notes of a route
    kind: Long
    last: Long  # a node
    mark: Long
    next_alike: Long  # the next vehicle of its kind, or -1
    next_day: Long  # its driver's next route; after the last, the first
    is_rough: Long  # whether its detail is `ROUGH`
    sums: Annotated[Floats, "f8", SUMS]  # the same memory as the fields of `_Sums`


def _with_sums_as_array() -> np.dtype[np.void]:
    fields = dict(record_type(Totals).fields or {})
    formats, offsets = zip(*(field[:2] for field in fields.values()), strict=True)
    layout = {"names": [*fields], "formats": formats, "offsets": [*offsets[:-1], 0]}
    return np.dtype(layout, align=True)  # type: ignore[call-overload]


TOTALS = _with_sums_as_array()


@inlined
def evaluate(
    rules: Rules, kind: Kind, calls: Records, end: int, total: Totals, detail: int
) -> None:
    """Write the values of a vehicle's whole day to `total`. Changes `calls`.

    Calls 1 to `end - 1` hold the `row` of each visit still to come. Calls 1 to `end` hold their
    leg's `distance` and `drive`, or else a distance of `UNKNOWN`. With a `detail` of `LIMITS_ONLY`,
    waiting and hours may be left as from the shift's start. `ROUGH` places no breaks.
    """
    call_at(rules.policy.evaluate, (rules, kind, calls, signed(end), total, signed(detail)))


def link_evaluation(rules: Rules) -> None:
    """Let `evaluate` work with these, from `for_one_thread`. Changes their policy."""
    total = np.zeros(1, TOTALS)[0]
    examples = (rules, rules.kinds[0], new_records(Call, 1), 1, total, 1)
    rules.policy.evaluate = address_of(_evaluate, *examples)


@inner
def _evaluate(
    rules: Rules, kind: Kind, calls: Records, end: int, total: Totals, detail: int
) -> int:
    for column in range(SUMS):
        total.sums[column] = 0
    total.load = total.work = total.driving = total.barred = total.too_late = total.retimed = 0
    if end == 1 and not kind.has_left:
        return end
    policy, is_rough = rules.policy, detail == ROUGH
    stops, standing = _describe(rules, kind, calls, end, total)
    overload = _overload(rules, kind, calls, end, total)
    if policy.pairs:
        _match_pairs(rules, kind, calls, end, total)
    if policy.exact_starts or policy.weighs_risk:
        detail = WITH_STARTS
    elif kind.per_hour + kind.per_overtime > 0 or kind.max_hours < FAR or kind.speed_changes:
        detail = max(detail, WITH_DEPARTURE)
    if is_rough:
        timing = rough_timetable(rules.windows, kind, calls, end)
    else:
        timing = timetable(rules, kind, calls, end, detail)
    for number in range(calls[0].taken, calls[end].taken):
        standing += kind.rest_length[number]
    for position in range(1, end + 1 if kind.speed_changes else 0):
        total.driving += calls[position].driving - calls[position].drive
    depart, back = calls[0].leave, timing.back
    if kind.has_left:
        is_over = end == 1 and back == depart and calls[0].taken == calls[1].taken
        depart, back = kind.past_depart, kind.past_ready if is_over else back
    hours = total.hours = total.longest_day = total.longest_week = total.duration = back - depart
    total.vehicles, total.size, total.makespan = 1, end - 1, back
    total.delay = kind.past_delay + timing.delay
    total.late_stops = kind.past_late_stops + timing.late_stops
    total.work = total.driving + standing
    total.waiting = max(0.0, hours - total.work)
    total.cost += kind.fixed + kind.per_distance * total.distance + added_wages(kind, hours)
    total.cost += kind.per_driving * total.driving + kind.per_service * standing
    if policy.wishes:
        _count_wishes(rules, kind, calls, end, total)
    if policy.weighs_risk:
        total.expected_late = kind.past_late_stops + expected_late(rules.windows, kind, calls, end)
    if policy.weighs_areas:
        _measure_scatter(rules, calls, end, total)
    if kind.has_left and not stops:
        total.barred = 0
        return end  # the drive home is no fault of a plan
    total.overload = (
        overload + _BARRED * total.barred + max(0.0, kind.past_stops + stops - kind.max_stops)
    )
    warp = max(0.0, total.driving - kind.max_driving) + max(0.0, hours - kind.max_hours)
    warp += max(0.0, total.distance - kind.max_distance) * policy.time_per_distance
    total.too_late, total.warp = timing.warp, timing.warp + warp
    total.broken = total.overload + total.warp > 0
    return end


@inlined
def added_wages(kind: Kind, hours: float) -> float:
    """As `wages`, less those that are paid anyway."""
    overtime = max(0.0, hours - kind.overtime_after)
    return (
        kind.per_hour * max(0.0, hours - overtime - kind.paid_hours) + kind.per_overtime * overtime
    )


@inlined
def add_depot_calls(rules: Rules, kind: Kind, calls: Records, end: int) -> int:
    """As `with_depot_calls`. Returns the new `end`. A call with no node of its own has node 0."""
    depots, position = rules.policy.depots, 1
    while kind.load_at != NO_DEPOT and position < end and calls[position].row >= depots:
        if rules.stops[np.uint32(calls[position].row)].from_depot:
            for later in range(end, 0, -1):
                calls[later].row, calls[later].node = calls[later - 1].row, calls[later - 1].node
            calls[1].row, calls[0].node, end = kind.load_at, 0, end + 1
            break
        position += 1
    if (
        kind.unload_at != NO_DEPOT
        and (end > 1 or kind.has_left)
        and _ends_loaded(rules, kind, calls, end)
    ):
        calls[end].row, calls[end].node, end = kind.unload_at, 0, end + 1
    return end


@inlined
def _ends_loaded(rules: Rules, kind: Kind, calls: Records, end: int) -> bool:
    for position in range(end - 1, 0, -1):
        if calls[position].row < rules.policy.depots:
            return False
        if rules.stops[np.uint32(calls[position].row)].to_depot:
            return True
    return kind.holds_pickups != 0


@inlined
def _describe(
    rules: Rules, kind: Kind, calls: Records, end: int, total: Totals
) -> tuple[int, float]:
    """Fill the calls in. Returns the number of stops, and the time spent serving and reloading."""
    trip, nowhere = calls[0], len(rules.stops)
    trip.release = trip.pickup = trip.longest = 0
    trip.row, calls[end].row, total.cost = kind.start, kind.end, kind.past_cost
    stops = barred = 0
    standing, distance, driving = kind.past_standing, kind.past_distance, kind.past_driving
    for position in range(1, end + 1):
        call, here = calls[position], np.uint32(calls[position - 1].row)
        row, call.limit, call.spare = np.uint32(call.row), FAR, FAR
        call.release = call.hold = 0
        call.taken = call.barred = call.pickup = 0
        if call.distance == UNKNOWN:
            call.distance, usual = leg_of(rules, kind.profile, here, row)
            call.drive = usual * kind.pace
        if len(rules.leg_costs):
            total.cost += leg_cost(rules, kind, here, row)
        distance, driving = distance + call.distance, driving + call.drive
        if position == end:
            call.ready = call.service = call.windows = call.is_stop = 0
            call.due = call.deadline = kind.closes
            break
        stop, allowed = rules.stops[row], rules.allowed[row, np.uint32(kind.number)]
        call.ready, call.due, call.deadline = stop.ready, stop.due, stop.deadline
        call.window, call.windows = stop.window, stop.windows
        call.is_stop, is_first_trip = row >= rules.policy.depots, stops == position - 1
        if call.is_stop:
            barred += allowed == FORBIDDEN or (allowed == AFTER_RELOAD and is_first_trip)
            service, setup = times_of(rules, kind, row)
            call.service, trip.release, stops = service, max(trip.release, stop.release), stops + 1
            if setup:
                moved = call.drive + call.distance > 0 or (position == 1 and kind.past_arriving)
                if moved or here == nowhere or rules.stops[here].site != stop.site:
                    call.service += setup
        else:
            is_asked = (row == kind.load_at and is_first_trip) or (
                row == kind.unload_at and position == end - 1
            )
            barred += allowed == FORBIDDEN and not is_asked
            trip, call.service = call, kind.reload_time
        standing += call.service
    barred += kind.unload_at != NO_DEPOT and _ends_loaded(rules, kind, calls, end)
    total.distance, total.driving, total.barred = distance, driving, barred
    return stops, standing


@inlined
def times_of(rules: Rules, kind: Kind, row: Row) -> tuple[float, float]:
    """As `times_at`."""
    layer, factor = np.uint32(kind.times), kind.service_factor
    return rules.times[layer, row, 0] * factor, rules.times[layer, row, 1] * factor


@inlined
def _match_pairs(rules: Rules, kind: Kind, calls: Records, end: int, total: Totals) -> None:
    """Find each delivery's pickup, and bar the breaks for which its ride has no time."""
    origin = calls[0]
    for position in range(1, end):
        call = calls[position]
        stop = rules.stops[call.row]
        total.barred += stop.ships and stop.next_of_job != 0  # until its delivery is found
        if not stop.ships or stop.first_of_job == call.row:
            continue
        pickup, driving, standing = position - 1, call.drive, 0.0
        while pickup and calls[pickup].row != stop.first_of_job:
            driving, standing = driving + calls[pickup].drive, standing + calls[pickup].service
            pickup -= 1
        total.barred += -1 if pickup else 1
        if pickup and stop.max_ride < FAR:
            shortest = driving * kind.fastest + standing
            call.pickup, call.longest, origin.pickup = pickup, stop.max_ride, origin.pickup + 1
            origin.longest += beyond(shortest, stop.max_ride)
            for leg in range(pickup + 1, position + 1):
                calls[leg].spare = min(calls[leg].spare, stop.max_ride - shortest)
    for position in range(1, end if origin.pickup else 0):
        for number in range(kind.breaks):
            is_too_long = kind.rest_length[number] > calls[position].spare + TOLERANCE
            calls[position].barred |= is_too_long << number


@inlined
def _measure_scatter(rules: Rules, calls: Records, end: int, total: Totals) -> None:
    count = x = y = squares = 0.0
    for position in range(1, end):
        if calls[position].is_stop:
            stop = rules.stops[np.uint32(calls[position].row)]
            count, x, y = count + 1, x + stop.x, y + stop.y
            squares += stop.x**2 + stop.y**2
    total.centre_x, total.centre_y = x / max(count, 1.0), y / max(count, 1.0)
    total.scatter = squares - x * total.centre_x - y * total.centre_y


@inlined
def _count_wishes(rules: Rules, kind: Kind, calls: Records, end: int, total: Totals) -> None:
    total.changes, total.unfamiliar, last = kind.past_changes, kind.past_unfamiliar, -1
    for position in range(1, end):
        stop = rules.stops[np.uint32(calls[position].row)]
        total.unfamiliar += stop.usual != ANYBODY and stop.usual != kind.driver
        if stop.baseline != ANYBODY and stop.baseline != kind.driver:
            total.changes += 1
        elif stop.baseline_rank >= 0:
            shift = abs(calls[position].start - stop.baseline_start)
            retimed = stop.baseline_rank >= last and shift > rules.policy.noticed_shift + TOLERANCE
            total.changes += retimed or stop.baseline_rank < last
            total.retimed, last = total.retimed + retimed, stop.baseline_rank


@inlined
def _overload(rules: Rules, kind: Kind, calls: Records, end: int, total: Totals) -> float:
    """Over all loads and trips. Writes `total.load`, and bars breaks where too much is on board."""
    excess = 0.0
    for load in range(rules.policy.loads):
        given = net = rise = shipped = 0.0
        first, riding, room = 0, kind.riding[load], kind.capacity[load] - SLACK
        for position in range(1, end + 1):
            if calls[position].is_stop:
                stop = rules.stops[np.uint32(calls[position].row)]
                change = stop.pickup[load] - stop.delivery[load]
                net, shipped = net + change, shipped + change * stop.ships
                given, rise = given + stop.delivery[load] * (not stop.ships), max(rise, net)
                continue
            is_loaded = kind.loaded and not first
            held = riding + (kind.on_board[load] if is_loaded else given)
            # What is on board already is no fault of a plan.
            over = beyond(held + rise, max(room, held) if is_loaded else room)
            excess += over * rules.policy.load_weight[load]
            total.load = max(total.load, held + rise) if load == 0 else total.load
            for leg in range(1, position if is_loaded and kind.limits_load else 0):
                if rules.allowed[calls[leg].row, kind.number] != ON_BOARD:  # goods that it lacks
                    stop = rules.stops[calls[leg].row]
                    held += stop.delivery[load] * (not stop.ships)
            for leg in range(first + 1, position + 1 if kind.limits_load else 0):
                for number in range(kind.breaks):
                    calls[leg].barred |= (held > kind.rest_load[number, load] + TOLERANCE) << number
                if leg < position:
                    stop = rules.stops[calls[leg].row]
                    held += stop.pickup[load] - stop.delivery[load]
            first, riding = position, riding + shipped
            given = net = rise = shipped = 0.0
    return excess
