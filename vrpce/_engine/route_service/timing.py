"""The kernels of `_model/timing.py`: when a route leaves, and in which legs its breaks fall.

A search keeps limits on time by time warp (Nagata, Bräysy and Dullaert, 2010): a vehicle that is
too late is set back to the limit and pays for the difference. For planning it drives on late.
"""

from typing import Annotated, NamedTuple, Protocol

from vrpce._engine.jit import inlined, inner, signed
from vrpce._engine.problem import FAR, SLACK
from vrpce._engine.route_service.rules import JUST_IN_TIME, OPENING, Kind, Stop
from vrpce._model.arrays import Floats, Ints, Records
from vrpce._model.fleet import MAX_BREAKS
from vrpce._model.objectives import TOLERANCE
from vrpce._model.timing import NOISE

ByBreaks = Annotated[Floats, "f8", MAX_BREAKS + 1]


class Call(Protocol):
    """A leg and what it leads to. Call 0 is the route's start, and has no leg."""

    distance: float
    drive: float
    ready: float
    due: float
    deadline: float
    service: float  # with the setup
    release: float  # of the trip that starts here
    start: float
    leave: float
    row: int
    node: int  # for the caller's own use
    is_stop: bool
    window: int
    windows: int
    taken: int  # how many breaks lie behind on reaching it
    barred: int  # a bit for each break that may not fall in this leg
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
def time_route(windows: Floats, kind: Kind, calls: Records, end: int, exactly: int) -> Timing:
    """As `timing.timetable`. Call 0's `leave` becomes the departure. Changes `calls`.

    `exactly` is 0 if the departure does not matter, 1 if it does, and 2 if the stops' times do too.
    """
    origin = calls[0]
    origin.leave, origin.taken = max(kind.opens, origin.release), 0
    while _is_optional(kind, origin.taken) and kind.rest_closes[origin.taken] < origin.leave:
        origin.taken += 1
    timing = earliest(windows, kind, calls, end)
    if kind.departure == OPENING:
        return timing
    if _is_optional(kind, origin.taken):
        timing = _without_needless_breaks(windows, kind, calls, end, timing)
    if _is_optional(kind, origin.taken):
        timing = _working_first(windows, kind, calls, end, timing)
    if not exactly:
        return timing
    in_time = calls[1].start - calls[1].drive if kind.departure == JUST_IN_TIME else FAR
    movable = timing.delay + timing.warp == 0
    depart = min(in_time, _latest(windows, kind, calls, end, movable))
    if depart <= origin.leave:
        return timing
    origin.leave = depart
    if exactly == 1:
        return timing
    if movable and origin.taken < calls[end].taken:
        for position in range(1, end + 1):
            calls[position].taken = calls[position - 1].parent[calls[position - 1].taken]
    return _follow(windows, kind, calls, end)


@inlined
def _is_optional(kind: Kind, number: int) -> bool:
    return number < kind.breaks and not kind.rest_always[number]


@inner
def _without_needless_breaks(
    windows: Floats, kind: Kind, calls: Records, end: int, best: Timing
) -> Timing:
    origin = calls[0]
    first, depart, is_current = signed(origin.taken), origin.leave, True
    in_time = calls[1].start - calls[1].drive if kind.departure == JUST_IN_TIME else FAR
    skipped, clock, work, leave_by = first, depart, 0.0, FAR
    for position in range(1, end + 1):
        work += calls[position].drive
        leave_by = min(leave_by, calls[position].deadline - work)
        work += calls[position].service
    while _is_optional(kind, skipped) and kind.rest_closes[skipped] < FAR:
        clock, skipped = max(clock, kind.rest_closes[skipped]), skipped + 1
        if clock > leave_by + TOLERANCE or (not best.warp and clock + work > best.back + TOLERANCE):
            break
        origin.leave, origin.taken = clock, skipped
        tried = earliest(windows, kind, calls, end)
        as_good = tried.delay <= best.delay + NOISE and tried.back <= best.back + NOISE
        is_current = not tried.warp and (best.warp > 0 or (as_good and in_time >= clock))
        if is_current:
            best, first, depart = tried, skipped, clock
    if is_current:
        return best
    origin.leave, origin.taken = depart, first
    return earliest(windows, kind, calls, end)


@inner
def _working_first(windows: Floats, kind: Kind, calls: Records, end: int, base: Timing) -> Timing:
    first, barred = signed(calls[0].taken), calls[1].barred
    calls[1].barred |= 1 << first
    if calls[1].taken == first:
        return base
    tried = earliest(windows, kind, calls, end)
    as_good = tried.delay <= base.delay + NOISE and not tried.warp
    if as_good and tried.back <= base.back + kind.rest_length[first] + NOISE:
        return tried
    calls[1].barred = barred
    return earliest(windows, kind, calls, end)


@inner
def earliest(windows: Floats, kind: Kind, calls: Records, end: int) -> Timing:
    """As `timing.earliest`, from call 0's `taken` and `leave`. Changes `calls`."""
    if kind.breaks:
        _place_breaks(windows, kind, calls, end)
    return _follow(windows, kind, calls, end)


@inlined
def first_start(windows: Floats, first: int, count: int, clock: float) -> float:
    for row in range(first, first + count):
        if clock <= windows[row, 1] + TOLERANCE:
            return max(clock, windows[row, 0])
    return clock


@inlined
def last_start(windows: Floats, first: int, count: int, limit: float) -> float:
    for row in range(first + count - 1, first - 1, -1):
        if windows[row, 0] <= limit + TOLERANCE:
            return min(limit, windows[row, 1])
    return -FAR


@inlined
def start_at(windows: Floats, stop: Call | Stop, arrival: float) -> float:
    return first_start(windows, stop.window, stop.windows, max(arrival, stop.ready))


@inlined
def beyond(time: float, limit: float) -> float:
    return time - limit if time > limit + SLACK else 0.0


@inlined
def _rest(windows: Floats, kind: Kind, call: Call, number: int, clock: float) -> tuple[float, ...]:
    """For a break taken as soon as possible: its end, what it adds to the leg, and its warp."""
    start = first_start(windows, kind.rest_window[number], kind.rest_windows[number], clock)
    warp = beyond(start, kind.rest_closes[number])
    length = kind.rest_length[number] - kind.set_back * warp
    warp += (1 + kind.rest_length[number]) * (call.barred >> number & 1)
    return start + length, length, warp


@inlined
def _serve(windows: Floats, kind: Kind, call: Call, arrival: float) -> tuple[float, ...]:
    """The start, the time warp, the delay, and when the vehicle leaves."""
    start = start_at(windows, call, arrival)
    warp = beyond(start, call.deadline)
    start = call.deadline if warp and kind.set_back else start
    delay = start - call.due
    return start, warp, delay if delay > NOISE else 0.0, max(start, call.release) + call.service


@inner
def _follow(windows: Floats, kind: Kind, calls: Records, end: int) -> Timing:
    """Drive from call 0's `leave` to call `end`, with the breaks where `taken` puts them."""
    clock, behind = calls[0].leave, calls[0].taken
    warp = delay = warped = late_stops = 0.0
    for position in range(1, end + 1):
        call = calls[position]
        rested, arrival = clock, clock + call.drive
        while behind < call.taken:
            rested, length, missed = _rest(windows, kind, call, behind, rested)
            warp, arrival, behind = warp + missed, arrival + length, behind + 1
        call.start, warped, lateness, clock = _serve(windows, kind, call, max(rested, arrival))
        call.leave, warp = clock, warp + warped
        if call.is_stop:
            delay, late_stops = delay + lateness, late_stops + (lateness > TOLERANCE)
    return Timing(warp, delay, late_stops, clock + warped * kind.set_back)


@inlined
def _place_breaks(windows: Floats, kind: Kind, calls: Records, end: int) -> None:
    """Set each call's `taken`."""
    before = calls[0]
    least = most = signed(before.taken)
    before.warp[least], before.delay[least], before.clock[least] = 0, 0, before.leave
    for position in range(1, end + 1):
        call, reached = calls[position], least - 1
        may_wait = position < end and not calls[position + 1].barred
        for behind in range(least, most + 1):
            rested = before.clock[behind]
            arrival, missed = rested + call.drive, before.warp[behind]
            for taken in range(behind, kind.breaks + 1):
                _, warp, delay, clock = _serve(windows, kind, call, max(rested, arrival))
                way = (warp + missed, delay + before.delay[behind], clock)
                known = (call.warp[taken], call.delay[taken], call.clock[taken])
                if taken > reached or way < known:
                    call.warp[taken], call.delay[taken], call.clock[taken] = way
                    call.parent[taken], reached = behind, max(reached, taken)
                if taken == kind.breaks or (may_wait and kind.rest_opens[taken] >= clock):
                    break
                rested, length, warp = _rest(windows, kind, call, taken, rested)
                arrival, missed = arrival + length, missed + warp
        before, most = call, reached
        while least < most and beyond(call.clock[least], kind.rest_closes[least]):
            least += 1
    taken, closes = most, FAR
    for fewer in range(most - 1, least - 1, -1):
        closes = -FAR if kind.rest_always[fewer] else min(closes, kind.rest_closes[fewer])
        if before.clock[fewer] <= closes:
            taken = fewer
    for position in range(end, 0, -1):
        calls[position].taken = taken
        taken = calls[position].parent[taken]


@inlined
def _arrive_by(windows: Floats, call: Call, leave: float) -> float:
    """The latest arrival that leaves by `leave`, and is neither late nor later than it was."""
    limit = leave - call.service
    if call.release > limit + NOISE or call.ready > limit + TOLERANCE:
        return -FAR
    if call.windows and limit < call.due:
        return last_start(windows, call.window, call.windows, limit)
    return min(limit, max(call.due, call.start))


@inner
def _latest(windows: Floats, kind: Kind, calls: Records, end: int, movable: bool) -> float:
    """As `timing.latest`. Each call's `parent` then has the breaks behind at the next."""
    first, last, leave = signed(calls[0].taken), signed(calls[end].taken), calls[end].leave
    if first == last:
        for position in range(end, 0, -1):
            leave = _arrive_by(windows, calls[position], leave) - calls[position].drive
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
            rested = _arrive_by(windows, call, call.clock[taken])
            driven = rested - call.drive
            for behind in range(taken, first - 1, -1):
                if min(rested, driven) > before.clock[behind]:
                    before.clock[behind], before.parent[behind] = min(rested, driven), taken
                k = behind - 1
                if k < first or (movable and call.barred >> k & 1):
                    break
                driven, limit = driven - kind.rest_length[k], rested - kind.rest_length[k]
                rested = last_start(windows, kind.rest_window[k], kind.rest_windows[k], limit)
    return calls[0].clock[first]
