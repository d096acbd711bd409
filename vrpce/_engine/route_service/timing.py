"""The kernels of `_model/timing.py`, under the same names.

A search keeps limits on time by time warp (Nagata, Bräysy and Dullaert, 2010): a vehicle that is
too late is set back to the limit and pays for the difference. For planning it drives on late.
"""

import math
from typing import Annotated, NamedTuple, Protocol

from vrpce._engine.jit import inlined, inner, signed
from vrpce._engine.problem import FAR
from vrpce._engine.route_service.clock import (
    arrive,
    beyond,
    covered,
    first_start,
    last_closing,
    last_start,
    leave_by,
)
from vrpce._engine.route_service.rules import JUST_IN_TIME, OPENING, SAFE, Kind, Rules, Stop
from vrpce._model.arrays import Floats, Ints, Records
from vrpce._model.fleet import MAX_BREAKS
from vrpce._model.objectives import TOLERANCE
from vrpce._model.timing import NOISE

ByBreaks = Annotated[Floats, "f8", MAX_BREAKS + 1]

# How much of a route's timing matters: its feasibility, its departure too, or every stop's time.
LIMITS_ONLY, WITH_DEPARTURE, WITH_STARTS = range(3)
ROUGH = -1  # only a hint at it


class Call(Protocol):
    """A leg and what it leads to. Call 0 is the route's start, and has no leg."""

    distance: float
    drive: float  # outside rush hours
    driving: float  # as it is driven
    ready: float
    due: float
    deadline: float
    service: float  # with the setup
    release: float  # of the trip that starts here
    hold: float
    start: float  # of call 0: that of the first break
    leave: float
    row: int
    node: int  # for the caller's own use
    is_stop: bool
    window: int
    windows: int
    taken: int  # how many breaks lie behind on reaching it
    barred: int  # a bit for each break that may not fall in this leg
    pickup: int  # the call where its ride began, or 0. Of call 0: how many rides have a limit
    longest: float  # that ride. Of call 0: by how much rides must be too long, whatever their times
    spare: float  # how much longer this leg could be before some ride must be too long
    limit: float  # these two bound the start on the way back
    latest: float
    spread: float  # the standard deviation of the arrival, where the risk is weighed
    net: float  # for the caller's own use, as `node` is
    rise: float
    # The best way here for each number of breaks taken, and that number at the neighbouring call.
    warp: ByBreaks
    delay: ByBreaks
    clock: ByBreaks
    parent: Annotated[Ints, "i4", MAX_BREAKS + 1]


class Timing(NamedTuple):
    warp: float  # beyond hard limits
    delay: float
    late_stops: float
    back: float


@inlined
def timetable(rules: Rules, kind: Kind, calls: Records, end: int, detail: int) -> Timing:
    """Call 0's `leave` becomes the departure. Changes `calls` and `rules.spare_kind`."""
    barred, origin, is_timed = calls[1].barred, calls[0], kind.rest_after >= FAR
    while True:  # twice at most. A second call would be compiled a second time
        timing = _timetable(rules.windows, kind, calls, end, detail if is_timed else WITH_STARTS)
        since = kind.past_depart if kind.has_left else origin.leave
        if is_timed or min(timing.back, origin.start) <= since + kind.rest_after + TOLERANCE:
            return timing
        clock = max(kind.opens, origin.release)
        if not kind.has_left:
            since = clock = max(clock, since - kind.rest_length[0])
        rules.spare_kind[0], calls[1].barred = kind, barred
        kind, is_timed = rules.spare_kind[0], True
        kind.opens, kind.rest_windows[0], kind.rest_always[0] = clock, 0, True
        kind.rest_opens[0] = since + kind.rest_after / 2
        kind.rest_closes[0] = max(clock, since + kind.rest_after)


@inlined
def rough_timetable(table: Floats, kind: Kind, calls: Records, end: int) -> Timing:
    """In one pass, and as if each break that is due fell where it does least harm."""
    origin = calls[0]
    clock = opens = max(kind.opens, origin.release)
    warp = delay = late_stops = work = 0.0
    depart = opens if kind.departure == OPENING else FAR
    for position in range(1, end + 1):
        call = calls[position]
        arrival = arrive(table, kind, clock, call.drive)
        call.driving = call.drive * kind.fastest
        call.start, warped, lateness, clock = _serve(table, kind, call, arrival)
        depart = min(depart, max(call.due, call.start) - work - call.driving)
        warp, work = warp + warped, work + call.driving + call.service
        delay, late_stops = delay + lateness, late_stops + (lateness > TOLERANCE)
    depart, first = max(opens, min(depart, clock - work)), 0
    while _is_optional(kind, first) and kind.rest_closes[first] <= depart:
        first += 1
    last = first
    while last < kind.breaks and (
        kind.rest_always[last] or clock > min(kind.rest_closes[last], depart + kind.rest_after)
    ):
        work, last = work + kind.rest_length[last], last + 1
    origin.leave, origin.taken, calls[end].taken = (
        max(opens, min(depart, clock - work)),
        first,
        last,
    )
    back = max(clock, opens + work)
    return Timing(warp + beyond(back, kind.closes), delay, late_stops, back)


@inner
def _timetable(table: Floats, kind: Kind, calls: Records, end: int, detail: int) -> Timing:
    origin = calls[0]
    origin.leave, origin.taken = max(kind.opens, origin.release), 0
    while _is_optional(kind, origin.taken) and kind.rest_closes[origin.taken] < origin.leave:
        origin.taken += 1
    timing = _earliest(table, kind, calls, end, kind.breaks > 0)
    if kind.departure == OPENING:
        return timing
    if _is_optional(kind, origin.taken):
        timing = _without_needless_breaks(table, kind, calls, end, timing)
    if _is_optional(kind, origin.taken):
        timing = _working_first(table, kind, calls, end, timing)
    if detail == LIMITS_ONLY:
        return timing
    movable = timing.delay + timing.warp == 0 and not origin.pickup
    depart = min(_in_time(table, kind, calls), _latest(table, kind, calls, end, timing, movable))
    if kind.departure == SAFE and depart > origin.leave:
        longest = kind.max_hours - TOLERANCE / 2
        depart = min(depart, max(_safe(table, kind, calls, end, depart), timing.back - longest))
    if depart <= origin.leave:
        return timing
    origin.leave = depart
    if detail == WITH_DEPARTURE and not kind.speed_changes:
        return timing
    if movable and origin.taken < calls[end].taken:
        for position in range(1, end + 1):
            calls[position].taken = calls[position - 1].parent[calls[position - 1].taken]
    return _earliest(table, kind, calls, end, end < 0)


@inlined
def _is_optional(kind: Kind, number: int) -> bool:
    return number < kind.breaks and not kind.rest_always[number]


@inlined
def _in_time(table: Floats, kind: Kind, calls: Records) -> float:
    if kind.departure != JUST_IN_TIME:
        return FAR
    return leave_by(table, kind, calls[1].start, calls[1].drive)


@inlined
def _without_needless_breaks(
    table: Floats, kind: Kind, calls: Records, end: int, best: Timing
) -> Timing:
    origin, in_time = calls[0], _in_time(table, kind, calls)
    first, depart, is_current = signed(origin.taken), origin.leave, True
    skipped, clock, work, last_chance = first, depart, 0.0, FAR
    for position in range(1, end + 1):
        work += calls[position].drive * kind.fastest
        last_chance = min(last_chance, calls[position].deadline - work)
        work += calls[position].service
    while _is_optional(kind, skipped) and kind.rest_closes[skipped] < FAR:
        clock, skipped = max(clock, kind.rest_closes[skipped]), skipped + 1
        if clock > last_chance + TOLERANCE or (
            not best.warp and clock + work > best.back + TOLERANCE
        ):
            break
        origin.leave, origin.taken = clock, skipped
        tried = _earliest(table, kind, calls, end, end > 0)
        as_good = tried.delay <= best.delay + NOISE and tried.back <= best.back + NOISE
        is_current = not tried.warp and (best.warp > 0 or (as_good and in_time >= clock))
        if is_current:
            best, first, depart = tried, skipped, clock
    if is_current:
        return best
    origin.leave, origin.taken = depart, first
    return _earliest(table, kind, calls, end, end > 0)


@inlined
def _working_first(table: Floats, kind: Kind, calls: Records, end: int, base: Timing) -> Timing:
    first, barred = signed(calls[0].taken), calls[1].barred
    calls[1].barred |= 1 << first
    if calls[1].taken == first:
        return base
    tried = _earliest(table, kind, calls, end, end > 0)
    as_good = tried.delay <= base.delay + NOISE and not tried.warp
    if as_good and tried.back <= base.back + kind.rest_length[first] + NOISE:
        return tried
    calls[1].barred = barred
    return _earliest(table, kind, calls, end, end > 0)


@inner
def _earliest(table: Floats, kind: Kind, calls: Records, end: int, placing: bool) -> Timing:
    """From call 0's `taken` and `leave`. Without `placing`, the breaks stay in their legs."""
    rides, hopeless = calls[0].pickup, calls[0].longest
    for position in range(1, end if rides else 0):
        calls[position].hold = 0
    passes_left = 2 * rides
    while True:
        if placing:
            _place_breaks(table, kind, calls, end)
        timing, over = _follow(table, kind, calls, end), 0.0
        for position in range(1, end if rides and not hopeless + timing.warp else 0):
            call = calls[position]
            if call.pickup:
                pickup = calls[call.pickup]
                more = beyond(call.start - pickup.start - pickup.service, call.longest)
                over += more
                pickup.hold = pickup.start + more if more and passes_left else pickup.hold
        if not (over and passes_left):
            return Timing(timing.warp + hopeless + over, timing[1], timing[2], timing[3])
        passes_left -= 1


@inlined
def start_at(table: Floats, stop: Call | Stop, arrival: float) -> float:
    return first_start(table, stop.window, stop.windows, max(arrival, stop.ready))


@inlined
def _rest(table: Floats, kind: Kind, call: Call, number: int, clock: float) -> tuple[float, ...]:
    """For a break that is taken as soon as possible: its start, its end and its time warp."""
    first, count = kind.rest_window[number], kind.rest_windows[number]
    start = first_start(table, first, count, max(clock, kind.rest_opens[number]))
    warp = beyond(start, kind.rest_closes[number])
    ends = start + kind.rest_length[number] - kind.set_back * warp
    return start, ends, warp + (1 + kind.rest_length[number]) * (call.barred >> number & 1)


@inlined
def _serve(table: Floats, kind: Kind, call: Call, arrival: float) -> tuple[float, ...]:
    """The start, the time warp, the delay, and when the vehicle leaves."""
    start = start_at(table, call, max(arrival, call.hold))
    warp = beyond(start, call.deadline)
    start = call.deadline if warp and kind.set_back else start
    delay = start - call.due
    return start, warp, delay if delay > NOISE else 0.0, max(start, call.release) + call.service


@inlined
def _follow(table: Floats, kind: Kind, calls: Records, end: int) -> Timing:
    """Drive from call 0's `leave` to call `end`, with the breaks where `taken` puts them."""
    origin = calls[0]
    clock, behind, origin.start = origin.leave, origin.taken, FAR
    warp = delay = warped = late_stops = 0.0
    for position in range(1, end + 1):
        call = calls[position]
        left, driving = call.drive, 0.0
        while behind < call.taken:
            start, ends, missed = _rest(table, kind, call, behind, clock)
            driving += min(arrive(table, kind, clock, left), start) - clock
            left, origin.start = (
                max(0.0, left - covered(table, kind, clock, start)),
                min(origin.start, start),
            )
            clock, warp, behind = ends, warp + missed, behind + 1
        arrival = arrive(table, kind, clock, left)
        call.driving = driving + arrival - clock if kind.speed_changes else call.drive
        call.start, warped, lateness, clock = _serve(table, kind, call, arrival)
        call.leave, warp = clock, warp + warped
        if call.is_stop:
            delay, late_stops = delay + lateness, late_stops + (lateness > TOLERANCE)
    return Timing(warp, delay, late_stops, clock + warped * kind.set_back)


@inlined
def _is_better(call: Call, taken: int, warp: float, delay: float, clock: float) -> bool:
    if abs(warp - call.warp[taken]) > NOISE:
        return warp < call.warp[taken]
    if abs(delay - call.delay[taken]) > NOISE:
        return delay < call.delay[taken]
    return clock < call.clock[taken] - NOISE


@inlined
def _place_breaks(table: Floats, kind: Kind, calls: Records, end: int) -> None:
    """Set each call's `taken`."""
    before = calls[0]
    least = most = signed(before.taken)
    before.warp[least], before.delay[least], before.clock[least] = 0, 0, before.leave
    for position in range(1, end + 1):
        call, reached = calls[position], least - 1
        may_wait = position < end and not calls[position + 1].barred
        for behind in range(least, most + 1):
            rested, left, missed = before.clock[behind], call.drive, before.warp[behind]
            for taken in range(behind, kind.breaks + 1):
                _, warp, delay, clock = _serve(table, kind, call, arrive(table, kind, rested, left))
                warp, delay = warp + missed, delay + before.delay[behind]
                if taken > reached or _is_better(call, taken, warp, delay, clock):
                    call.warp[taken], call.delay[taken], call.clock[taken] = warp, delay, clock
                    call.parent[taken], reached = behind, max(reached, taken)
                if taken == kind.breaks or (may_wait and kind.rest_opens[taken] >= clock):
                    break
                start, ends, warp = _rest(table, kind, call, taken, rested)
                left = max(0.0, left - covered(table, kind, rested, start))
                rested, missed = ends, missed + warp
        before, most = call, reached
        while least < most and beyond(call.clock[least], kind.rest_closes[least]):
            least += 1
    taken, closes = most, FAR
    for fewer in range(most - 1, least - 1, -1):
        closes = -FAR if kind.rest_always[fewer] else min(closes, kind.rest_closes[fewer])
        if before.clock[fewer] <= closes + NOISE:
            taken = fewer
    for position in range(end, 0, -1):
        calls[position].taken = taken
        taken = calls[position].parent[taken]


@inlined
def _latest(
    table: Floats, kind: Kind, calls: Records, end: int, base: Timing, movable: bool
) -> float:
    """Each call's `parent` then has the breaks behind at the next."""
    rides = calls[0].pickup
    for _ in range(2 * rides + 1):
        depart, changed = _backwards(table, kind, calls, end, movable), False
        for position in range(1, end if rides and not base.warp else 0):
            call = calls[position]
            limit = calls[call.pickup].latest + calls[call.pickup].service + call.longest
            if call.pickup and beyond(call.latest, limit):
                call.limit, changed = limit, True
        if not changed:
            return depart
    return -FAR


@inlined
def _latest_start(table: Floats, call: Call, leave: float) -> float:
    """That leaves by `leave`, and is neither late nor later than it was. Changes `call`."""
    limit = min(leave - call.service, call.limit)
    if call.release > limit + NOISE or call.ready > limit + TOLERANCE:
        call.latest = -FAR
    elif call.windows and limit < call.due:
        call.latest = last_start(table, call.window, call.windows, limit)
    else:
        call.latest = min(limit, max(call.due, call.start))
    return call.latest


@inlined
def _backwards(table: Floats, kind: Kind, calls: Records, end: int, movable: bool) -> float:
    first, last, leave = signed(calls[0].taken), signed(calls[end].taken), calls[end].leave
    if first == last:
        for position in range(end, 0, -1):
            call = calls[position]
            leave = leave_by(table, kind, _latest_start(table, call, leave), call.drive)
        return leave
    for taken in range(first, last + 1):
        calls[end].clock[taken] = leave if taken == last else -FAR
    for position in range(end, 0, -1):
        call, before = calls[position], calls[position - 1]
        for behind in range(first, last + 1):
            before.clock[behind] = -FAR
        for taken in range(first, last + 1):
            if call.clock[taken] < -TOLERANCE or not (movable or taken == call.taken):
                continue
            clock, left = _latest_start(table, call, call.clock[taken]), call.drive
            for behind in range(taken, first - 1, -1):
                leave, k = leave_by(table, kind, clock, left), behind - 1
                if leave > before.clock[behind] + NOISE:
                    before.clock[behind], before.parent[behind] = leave, taken
                if k < first or (movable and call.barred >> k & 1):
                    break
                start = min(clock - kind.rest_length[k], kind.rest_closes[k])
                if start + TOLERANCE < kind.rest_opens[k]:
                    break
                if kind.rest_windows[k]:
                    start = last_start(table, kind.rest_window[k], kind.rest_windows[k], start)
                left = max(0.0, left - covered(table, kind, start + kind.rest_length[k], clock))
                clock = start
    return calls[0].clock[first]


@inlined
def _safe(table: Floats, kind: Kind, calls: Records, end: int, latest: float) -> float:
    behind, depart = calls[0].taken, latest
    elapsed = driving = variance = 0.0
    for position in range(1, end):
        call = calls[position]
        elapsed, driving = elapsed + call.driving, driving + call.driving
        while behind < call.taken:
            elapsed, behind = elapsed + kind.rest_length[behind], behind + 1
        variance += (kind.leg_spread * call.driving) ** 2
        if call.is_stop:
            reached = max(call.start, latest + elapsed)
            closes = last_closing(table, call.window, call.windows, call.due, reached)
            leave = max(closes, call.start) - elapsed
            total = variance + (kind.day_spread * driving) ** 2
            # No spare time is as long as a quarter of the worth, which mostly spares the logarithm.
            if total and leave - depart < 0.25 * kind.late_worth:
                peak = kind.late_worth / math.sqrt(2 * math.pi * total)
                leave -= math.sqrt(2 * total * math.log(peak)) if peak > 1 else 0.0
            depart, variance = (
                min(depart, leave),
                variance + (kind.service_spread * call.service) ** 2,
            )
        elapsed += call.service
    return depart
