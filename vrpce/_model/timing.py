"""When a route leaves, and in which legs its breaks fall."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from vrpce._model.fleet import Break
from vrpce._model.objectives import TOLERANCE
from vrpce._model.windows import Windows, first_start, last_start

NOISE = 1e-9  # of sums of times


class Call(NamedTuple):
    """A leg, and the stop, reload or route's end that it leads to."""

    drive: float
    windows: Windows
    deadline: float  # the latest start that the rules allow
    service: float = 0.0
    release: float = 0.0  # of the trip that starts here
    barred: frozenset[Break] = frozenset()  # from this leg


class Timing(NamedTuple):
    """One way to place the breaks so far. Of two with as many breaks, the smaller is better."""

    excess: float  # beyond hard limits
    delay: float
    clock: float
    taken: tuple[int, ...]  # how many breaks lie behind at each call
    starts: tuple[float, ...]


class Timetable(NamedTuple):
    depart: float
    breaks: tuple[Break, ...]  # those that may fall due after the departure
    taken: tuple[int, ...]


def timetable(rule: str, calls: list[Call], breaks: tuple[Break, ...], clock: float) -> Timetable:
    """For a vehicle that can leave at `clock`, under this departure rule."""
    while breaks and not breaks[0].always and breaks[0].closes < clock:
        breaks = breaks[1:]
    if rule == "opening":
        taken = earliest(calls, breaks, clock).taken if breaks else (0,) * len(calls)
        return Timetable(clock, breaks, taken)
    breaks, clock, base = _without_needless_breaks(rule, calls, breaks, clock)
    if breaks and not breaks[0].always:
        calls, base = _working_first(calls, breaks, clock, base)
    depart, taken = latest(calls, breaks, base)
    if rule == "just-in-time":
        depart = min(depart, base.starts[0] - calls[0].drive)
    if depart <= clock:
        return Timetable(clock, breaks, base.taken)
    return Timetable(depart, breaks, taken)


def _without_needless_breaks(
    rule: str, calls: list[Call], breaks: tuple[Break, ...], clock: float
) -> tuple[tuple[Break, ...], float, Timing]:
    """A route that can as well leave after a break's window has closed does without that break."""
    best = breaks, clock, earliest(calls, breaks, clock)
    in_time = best[2].starts[0] - calls[0].drive if rule == "just-in-time" else math.inf
    for skipped, rest in enumerate(breaks, 1):
        if rest.always or math.isinf(rest.closes):
            break
        clock, base = max(clock, rest.closes), best[2]
        tried = earliest(calls, breaks[skipped:], clock)
        as_good = tried.delay <= base.delay + NOISE and tried.clock <= base.clock + NOISE
        if not tried.excess and (base.excess or (as_good and in_time >= clock)):
            best = breaks[skipped:], clock, tried
    return best


def _working_first(
    calls: list[Call], breaks: tuple[Break, ...], clock: float, base: Timing
) -> tuple[list[Call], Timing]:
    """A break before the first stop is no rest, so it comes later wherever nobody suffers."""
    barred = [calls[0]._replace(barred=calls[0].barred | {breaks[0]}), *calls[1:]]
    if not base.taken[0]:
        return barred, base
    tried = earliest(barred, breaks, clock)
    as_good = tried.delay <= base.delay + NOISE and not tried.excess
    if as_good and tried.clock <= base.clock + breaks[0].length + NOISE:
        return barred, tried
    return calls, base


def pass_leg(clock: float, drive: float, breaks: Sequence[Break]) -> tuple[float, list[float]]:
    """When a leg and its `breaks` are over, and when each of those starts: as soon as it can."""
    rested, starts = clock, []
    for rest in breaks:
        starts.append(first_start(rest.windows, rested))
        rested, drive = starts[-1] + rest.length, drive + rest.length
    return max(rested, clock + drive), starts


def advance(timing: Timing, call: Call, breaks: Sequence[Break], taken: int) -> Timing:
    """Go on to `call`, with `taken` breaks behind on reaching it."""
    on_leg = breaks[timing.taken[-1] if timing.taken else 0 : taken]
    arrival, rests = pass_leg(timing.clock, call.drive, on_leg)
    start, excess = first_start(call.windows, arrival), timing.excess
    for at, rest in zip(rests, on_leg, strict=True):
        excess += _beyond(at, rest.closes) + (1 + rest.length) * (rest in call.barred)
    late = start - call.windows[-1][1]
    return Timing(
        excess + _beyond(start, call.deadline),
        timing.delay + (late if late > NOISE else 0.0),
        max(start, call.release) + call.service,
        (*timing.taken, taken),
        (*timing.starts, start),
    )


def _beyond(time: float, limit: float) -> float:
    return time - limit if time > limit + TOLERANCE else 0.0


def earliest(calls: Sequence[Call], breaks: Sequence[Break], depart: float) -> Timing:
    """Of all placings of the breaks, a punctual one if there is any, and then the soonest back.

    It keeps one placing for each number of breaks taken, so it needs O(calls × breaks²).
    """
    best = {0: Timing(0.0, 0.0, depart, (), ())}
    for position, call in enumerate(calls, 1):
        before, best = best, {}
        may_wait = position < len(calls) and not calls[position].barred
        for behind, timing in before.items():
            for taken in range(behind, len(breaks) + 1):
                new = advance(timing, call, breaks, taken)
                if taken not in best or new[:3] < best[taken][:3]:
                    best[taken] = new
                # A break that opens after this stop is done can as well wait for the next leg.
                if may_wait and taken < len(breaks) and breaks[taken].windows[0][0] >= new.clock:
                    break
        # A way that has missed its next break leads to no feasible route.
        while len(best) > 1 and _beyond(best[min(best)].clock, breaks[min(best)].closes):
            del best[min(best)]
    return next(
        timing
        for taken, timing in best.items()
        if all(not rest.always and timing.clock <= rest.closes for rest in breaks[taken:])
    )


def latest(
    calls: Sequence[Call], breaks: Sequence[Break], base: Timing
) -> tuple[float, tuple[int, ...]]:
    """The latest departure that is back no later than `base` and makes no stop late or later.

    It comes with its `Timing.taken`. Only a route with no late stop may move its breaks.
    """
    is_fixed = base.delay > 0 or base.excess > 0
    best: dict[int, tuple[float, tuple[int, ...]]] = {base.taken[-1]: (base.clock, ())}
    for position in reversed(range(len(calls))):
        call, after, best = calls[position], best, {}
        call = call._replace(barred=frozenset()) if is_fixed and call.barred else call
        *others, (opens, closes) = call.windows
        windows = (*others, (opens, max(closes, base.starts[position])))
        for taken, (leave, placing) in sorted(after.items()):
            if is_fixed and taken != base.taken[position]:
                continue
            limit = leave - call.service
            arrival = last_start(windows, limit) if call.release <= limit + NOISE else -math.inf
            for behind, clock in _leave_by(arrival, call, breaks[:taken]):
                if behind not in best or clock > best[behind][0]:
                    best[behind] = (clock, (taken, *placing))
    return best[0]


def _leave_by(arrival: float, call: Call, breaks: Sequence[Break]) -> Iterator[tuple[int, float]]:
    """The latest start of a leg with none, one or more of the last `breaks` on it."""
    rested, driven = arrival, arrival - call.drive
    yield len(breaks), driven
    for behind, rest in reversed(list(enumerate(breaks))):
        if rest in call.barred:
            return
        rested, driven = last_start(rest.windows, rested - rest.length), driven - rest.length
        yield behind, min(rested, driven)
