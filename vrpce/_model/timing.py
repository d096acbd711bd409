"""When a route leaves, in which legs its breaks fall, and which pickups are put off."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from vrpce._model.fleet import Break
from vrpce._model.objectives import TOLERANCE
from vrpce._model.traffic import Speeds, Spreads
from vrpce._model.windows import Windows, first_start, last_start

NOISE = 1e-9  # of sums of times


class Call(NamedTuple):
    """A leg, and the stop, reload or route's end that it leads to."""

    drive: float  # outside rush hours
    windows: Windows
    deadline: float  # the latest start that the rules allow
    service: float = 0.0
    release: float = 0.0  # of the trip that starts here
    is_stop: bool = False
    barred: frozenset[int] = frozenset()  # breaks that may not fall in this leg, by their `key`
    hold: float = 0.0  # a pickup that is put off starts no sooner


class Ride(NamedTuple):
    pickup: int  # positions among the calls
    delivery: int
    longest: float


class Caution(NamedTuple):
    """What the safe departure weighs."""

    spreads: Spreads
    worth: float  # of a late stop, as a span of the vehicle's time


class Route(NamedTuple):
    calls: Sequence[Call]
    breaks: tuple[Break, ...]  # those that may fall due
    speeds: Speeds
    rides: Sequence[Ride]
    max_hours: float
    caution: Caution


class Timing(NamedTuple):
    """One way to place the breaks so far. Of two with as many breaks, the smaller is better."""

    excess: float  # beyond hard limits
    delay: float
    clock: float
    taken: tuple[int, ...]  # how many breaks lie behind at each call
    starts: tuple[float, ...]


class Timetable(NamedTuple):
    depart: float
    route: Route  # with the breaks that may fall due after the departure, and the pickups' holds
    taken: tuple[int, ...]


def key(rest: Break) -> int:
    """Quicker to look for than the break itself."""
    return id(rest)


def timetable(rule: str, route: Route, clock: float, left: float | None = None) -> Timetable:
    """For a vehicle that can go on at `clock`, under this departure rule.

    One that is under way has `left` at that time.
    """
    found = _timetable(rule, route, clock)
    if not route.breaks or math.isinf(after := route.breaks[0].after):
        return found
    # A break after so many hours has its window once the departure is known.
    rest, since = route.breaks[0], found.depart if left is None else left
    driven, due = drive(found), since + after + TOLERANCE
    if driven.back <= due or any(at <= due for _, starts in driven.legs for at in starts):
        return found
    if left is None:
        since = clock = max(clock, since - rest.length)
    window = (since + after / 2, max(clock, since + after))
    timed = replace(rest, windows=(window,), always=True)
    barred = [
        call._replace(barred=frozenset({key(timed)})) if key(rest) in call.barred else call
        for call in route.calls
    ]
    return _timetable(rule, route._replace(calls=barred, breaks=(timed,)), clock)


def _timetable(rule: str, route: Route, clock: float) -> Timetable:
    breaks = route.breaks
    while breaks and not breaks[0].always and breaks[0].closes < clock:
        breaks = breaks[1:]
    route = route._replace(breaks=breaks) if breaks != route.breaks else route
    if rule == "opening" and not (breaks or route.rides):
        return Timetable(clock, route, (0,) * len(route.calls))
    held, base = earliest(route, clock)
    if rule == "opening":
        return Timetable(clock, held, base.taken)
    route, clock, (held, base) = _without_needless_breaks(rule, route, clock, (held, base))
    if route.breaks and not route.breaks[0].always:
        route, (held, base) = _working_first(route, clock, (held, base))
    depart, taken = _latest(route, base)
    if rule == "just-in-time":
        depart = min(depart, _in_time(route, base))
    if rule == "safe" and depart > clock:
        safe = _safe(Timetable(clock, held, base.taken), depart)
        depart = min(depart, max(safe, base.clock - route.max_hours))
    if depart <= clock:
        return Timetable(clock, held, base.taken)
    return Timetable(depart, earliest(route, depart, taken)[0] if route.rides else route, taken)


def _in_time(route: Route, base: Timing) -> float:
    return route.speeds.leave_by(base.starts[0], route.calls[0].drive)


def _without_needless_breaks(
    rule: str, route: Route, clock: float, best: tuple[Route, Timing]
) -> tuple[Route, float, tuple[Route, Timing]]:
    """A route that can as well leave after a break's window has closed does without that break."""
    in_time = _in_time(route, best[1]) if rule == "just-in-time" else math.inf
    breaks, depart = route.breaks, clock
    for skipped, rest in enumerate(breaks, 1):
        if rest.always or math.isinf(rest.closes):
            break
        clock, shorter = max(clock, rest.closes), route._replace(breaks=breaks[skipped:])
        (held, tried), base = earliest(shorter, clock), best[1]
        as_good = tried.delay <= base.delay + NOISE and tried.clock <= base.clock + NOISE
        if not tried.excess and (base.excess or (as_good and in_time >= clock)):
            route, depart, best = shorter, clock, (held, tried)
    return route, depart, best


def _working_first(
    route: Route, clock: float, best: tuple[Route, Timing]
) -> tuple[Route, tuple[Route, Timing]]:
    """A break before the first stop is no rest, so it comes later wherever nobody suffers."""
    (first, *others), rest, base = route.calls, route.breaks[0], best[1]
    barred = route._replace(calls=[first._replace(barred=first.barred | {key(rest)}), *others])
    if not base.taken[0]:
        return barred, best
    held, tried = earliest(barred, clock)
    as_good = tried.delay <= base.delay + NOISE and not tried.excess
    if as_good and tried.clock <= base.clock + rest.length + NOISE:
        return barred, (held, tried)
    return route, best


class Leg(NamedTuple):
    """A leg as it is driven."""

    free: float  # when it and its breaks are over
    arrival: float
    driving: float


def pass_leg(
    speeds: Speeds, clock: float, drive: float, breaks: Sequence[Break]
) -> tuple[Leg, Sequence[float]]:
    """With the start of each of its `breaks`, which is as soon as it can be."""
    starts, driving, arrival = [], 0.0, math.inf
    for rest in breaks:
        there, start = speeds.arrive(clock, drive), first_start(rest.windows, clock)
        arrival = min(arrival, there) if there <= start else arrival
        driving += min(there, start) - clock
        clock, drive = start + rest.length, max(0.0, drive - speeds.covered(clock, start))
        starts.append(start)
    free = speeds.arrive(clock, drive)
    return Leg(free, min(arrival, free), driving + free - clock), starts


class Driven(NamedTuple):
    legs: list[tuple[Leg, Sequence[float]]]  # one a call, with its breaks' starts
    starts: list[float]
    back: float


def drive(table: Timetable) -> Driven:
    route, clock, behind = table.route, table.depart, 0
    legs, starts = list[tuple[Leg, Sequence[float]]](), []
    for call, taken in zip(route.calls, table.taken, strict=True):
        if taken > behind or route.speeds.changes:
            legs.append(pass_leg(route.speeds, clock, call.drive, route.breaks[behind:taken]))
        else:
            legs.append((Leg(clock + call.drive, clock + call.drive, call.drive), ()))
        starts.append(
            max(first_start(call.windows, max(legs[-1][0].free, call.hold)), call.release)
        )
        clock, behind = starts[-1] + call.service, taken
    return Driven(legs, starts, clock)


def _advance(timing: Timing, route: Route, call: Call, taken: int) -> Timing:
    """Go on to `call`, with `taken` breaks behind on reaching it."""
    on_leg, excess = route.breaks[timing.taken[-1] if timing.taken else 0 : taken], timing.excess
    if on_leg:
        leg, rests = pass_leg(route.speeds, timing.clock, call.drive, on_leg)
        for at, rest in zip(rests, on_leg, strict=True):
            is_barred = bool(call.barred) and key(rest) in call.barred
            excess += _beyond(at, rest.closes) + (1 + rest.length) * is_barred
    free = leg.free if on_leg else route.speeds.arrive(timing.clock, call.drive)
    start = first_start(call.windows, max(free, call.hold))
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


def shortest_ride(route: Route, ride: Ride) -> float:
    """With no waiting, no break and the lightest traffic."""
    on_the_way = route.calls[ride.pickup + 1 : ride.delivery + 1]
    driving = route.speeds.fastest * sum(call.drive for call in on_the_way)
    return driving + sum(call.service for call in on_the_way[:-1])


def earliest(
    route: Route, depart: float, placing: Sequence[int] | None = None
) -> tuple[Route, Timing]:
    """The earliest times that keep every ride short enough, and the route with their holds.

    A pickup is put off by as much as its ride is too long, until none is: Bellman and Ford's
    algorithm. That is exact, unless breaks or rush hours fall into a ride.
    """
    hopeless = sum(_beyond(shortest_ride(route, ride), ride.longest) for ride in route.rides)
    for passes_left in reversed(range(2 * len(route.rides) + 1)):
        timing, calls, over = _place_breaks(route, depart, placing), list(route.calls), 0.0
        if hopeless or timing.excess:
            return route, timing._replace(excess=timing.excess + hopeless)
        for pickup, delivery, longest in route.rides:
            start = timing.starts[pickup]
            if more := _beyond(timing.starts[delivery] - start - calls[pickup].service, longest):
                calls[pickup], over = calls[pickup]._replace(hold=start + more), over + more
        if not (over and passes_left):
            break
        route = route._replace(calls=calls)
    return route, timing._replace(excess=over)


def _place_breaks(route: Route, depart: float, placing: Sequence[int] | None) -> Timing:
    """Of all placings of the breaks, a punctual one if there is any, and then the soonest back.

    It keeps one placing for each number of breaks taken, so it needs O(calls × breaks²).
    """
    calls, breaks, timing = route.calls, route.breaks, Timing(0.0, 0.0, depart, (), ())
    if placing or not breaks:
        for call, taken in zip(calls, placing or [0] * len(calls), strict=True):
            timing = _advance(timing, route, call, taken)
        return timing
    best = {0: timing}
    for position, call in enumerate(calls, 1):
        before, best = best, {}
        may_wait = position < len(calls) and not calls[position].barred
        for behind, timing in before.items():
            for taken in range(behind, len(breaks) + 1):
                new = _advance(timing, route, call, taken)
                if taken not in best or _is_better(new, best[taken]):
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
        if all(not rest.always and timing.clock <= rest.closes + NOISE for rest in breaks[taken:])
    )


def _is_better(one: Timing, other: Timing) -> bool:
    for ours, theirs in zip(one[:3], other[:3], strict=True):
        if abs(ours - theirs) > NOISE:
            return ours < theirs
    return False


def _latest(route: Route, base: Timing) -> tuple[float, tuple[int, ...]]:
    """The latest departure that is back no later than `base` and makes no stop late or later.

    It comes with its `Timing.taken`. A delivery is brought forward by as much as its ride would be
    too long, until none is.
    """
    limits = [math.inf] * len(route.calls)
    for _ in range(2 * len(route.rides) + 1):
        depart, taken, starts = _backwards(route, base, limits)
        before = list(limits)
        for pickup, delivery, longest in () if base.excess else route.rides:
            limit = starts[pickup] + route.calls[pickup].service + longest
            limits[delivery] = limit if _beyond(starts[delivery], limit) else limits[delivery]
        if limits == before:
            return depart, taken
    return -math.inf, base.taken


def _backwards(
    route: Route, base: Timing, limits: Sequence[float]
) -> tuple[float, tuple[int, ...], tuple[float, ...]]:
    """With each call's latest start. Only a punctual route without rides may move its breaks."""
    is_fixed = bool(base.delay or base.excess or route.rides)
    best: dict[int, tuple[float, tuple[int, ...], tuple[float, ...]]]
    best = {base.taken[-1]: (base.clock, (), ())}
    for position in reversed(range(len(route.calls))):
        call, after, best = route.calls[position], best, {}
        call = call._replace(barred=frozenset()) if is_fixed and call.barred else call
        *others, (opens, closes) = call.windows
        windows = (*others, (opens, max(closes, base.starts[position])))
        for taken, (leave, placing, starts) in sorted(after.items()):
            if is_fixed and taken != base.taken[position]:
                continue
            limit = min(leave - call.service, limits[position])
            start = last_start(windows, limit) if call.release <= limit + NOISE else -math.inf
            for behind, clock in _leave_by(route, start, call, taken):
                if behind not in best or clock > best[behind][0] + NOISE:
                    best[behind] = (clock, (taken, *placing), (start, *starts))
    return best[0]


def _leave_by(route: Route, clock: float, call: Call, taken: int) -> Iterator[tuple[int, float]]:
    """The latest start of a leg with none, one or more of the last breaks on it."""
    left, speeds = call.drive, route.speeds
    yield taken, speeds.leave_by(clock, left)
    for behind in reversed(range(taken)):
        rest = route.breaks[behind]
        if call.barred and key(rest) in call.barred:
            return
        start = last_start(rest.windows, clock - rest.length)
        if start > -math.inf:
            left = max(0.0, left - speeds.covered(start + rest.length, clock))
        clock = start
        yield behind, speeds.leave_by(clock, left)


def _safe(table: Timetable, latest: float) -> float:
    """The departure that gives each stop the spare time which is worth its price.

    The sum of the legs and services before a stop is about normal. Spare time is added until the
    chance that a minute more saves the stop, times its `worth`, is no more than that minute.
    """
    route, (spreads, worth) = table.route, table.route.caution
    driven, behind, depart = drive(table), 0, latest
    elapsed = driving = variance = 0.0
    for call, (leg, _), start, taken in zip(route.calls, *driven[:2], table.taken, strict=True):
        elapsed += leg.driving + sum(rest.length for rest in route.breaks[behind:taken])
        driving, variance = driving + leg.driving, variance + (spreads.leg * leg.driving) ** 2
        if call.is_stop:
            reached = max(start, latest + elapsed) + TOLERANCE
            closes = max(closes for opens, closes in call.windows if opens <= reached)
            spread = math.sqrt(variance + (spreads.day * driving) ** 2)
            depart = min(depart, max(closes, start) - spare_time(spread, worth) - elapsed)
            variance += (spreads.service * call.service) ** 2
        elapsed, behind = elapsed + call.service, taken
    return depart


def spare_time(spread: float, worth: float) -> float:
    peak = worth / (spread * math.sqrt(2 * math.pi)) if spread else 0.0
    return spread * math.sqrt(2 * math.log(peak)) if peak > 1 else 0.0
