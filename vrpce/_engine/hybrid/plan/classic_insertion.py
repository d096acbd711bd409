"""Putting one customer where it costs least, on the fast path.

Its gaps are screened in single precision, eight or more an instruction.
"""

from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from vrpce._engine.bits import below, uniform
from vrpce._engine.hybrid.plan.classic_gaps import distance_price, drive_classic
from vrpce._engine.hybrid.plan.routes import (
    BASE,
    EARLY,
    LATE,
    LEAVE,
    NEVER,
    PLAN,
    PUNCTUAL,
    ROOM,
    SLOPE,
    Node,
    Routes,
    empty_route,
    link,
)
from vrpce._engine.hybrid.plan.scratch import CHANGED, Scratch, look_up_legs, near_gaps, touch
from vrpce._engine.hybrid.plan.subproblem import Subproblem
from vrpce._engine.hybrid.search_data import LANES, SearchData, Singles
from vrpce._engine.hybrid.tuning import BLINK, MAX_PRICED
from vrpce._engine.jit import inlined, signed
from vrpce._engine.problem import SLACK
from vrpce._engine.route_service.rules import Rules, leg_of

WORST_KEY = 2**31 - 1


@inlined
def insert_classic(
    data: SearchData,
    rules: Rules,
    routes: Routes,
    scratch: Scratch,
    sub: Subproblem,
    wanted: tuple[int, float],
) -> bool:
    """As `paths.insert`. Changes `routes`."""
    fleet, customer = routes.fleet, wanted[0]
    if scratch.opening and routes.totals[PLAN].vehicles < sub.fleet:
        gap = fleet.first + empty_route(routes)
    else:
        gap = _cheapest_gap(data, rules, routes, scratch, sub, wanted)
    if gap:
        route = signed(routes.nodes[gap].route)
        if routes.totals[route].size == 0:
            route = empty_route(routes)
            gap = fleet.first + route
        link(rules, routes, customer, routes.nodes[gap].next)
        link(rules, routes, gap, customer)
        touch(routes, scratch, route, CHANGED)
        drive_classic(routes.nodes, routes.totals, routes.gaps, fleet, route, sub)
    return gap != 0


@inlined
def _cheapest_gap(
    data: SearchData,
    rules: Rules,
    routes: Routes,
    scratch: Scratch,
    sub: Subproblem,
    wanted: tuple[int, float],
) -> int:
    """Screen gaps; where that is not exact enough, price the best until none can win."""
    customer, worth = wanted
    fleet, has_tables = routes.fleet, len(data.outward) > 0
    listed = 0 if scratch.wide else near_gaps(data, routes, scratch, customer, signed(0))
    for gap in range(0 if listed or has_tables else fleet.first + fleet.open):
        scratch.options[listed] = gap
        listed += routes.gaps[BASE, gap] < NEVER
    if (listed or not has_tables) and routes.totals[PLAN].vehicles < sub.fleet:
        empty = fleet.open if fleet.open < sub.fleet else empty_route(routes)
        scratch.options[listed], listed = fleet.first + empty, listed + 1
    count = np.uint64(listed) if listed else gaps_in_use(routes)
    mask = key_mask(signed(count))
    salt = below(scratch.rng, mask + 1)  # which breaks ties at random
    if listed:
        key = screen_listed(data, rules, routes, scratch, sub, (customer, listed, salt))
    else:
        key = screen_all(data, routes, scratch, sub, customer, salt)
    optional = worth < NEVER
    best, best_key = 0, to_key(worth, mask, 0) if optional else WORST_KEY
    for _ in range(MAX_PRICED):
        if key >= best_key:
            break
        gap = signed(scratch.options[(key & mask) ^ salt]) if listed else (key & mask) ^ salt
        if routes.gaps[BASE, gap] >= NEVER:
            break
        best = best if best or optional else gap
        if uniform(scratch.rng) >= BLINK:
            if not (sub.delay or optional):
                return gap
            exact = to_key(price(rules, routes, sub, customer, gap), mask, 0)
            if exact < best_key:
                best, best_key = gap, exact
            if exact <= key:
                break
        key = _next_key(scratch, count, key)
    return best


@inlined
def key_mask(count: int) -> int:
    """The low bits of a key, which hold its place among so many. The price has the others."""
    mask = 255
    while mask < count:
        mask += mask + 1
    return mask


@inlined
def _next_key(scratch: Scratch, count: np.uint64, last: int) -> int:
    least = np.int32(WORST_KEY)
    for place in range(count):
        key = scratch.keys[place]
        least = min(least, key if key > np.int32(last) else np.int32(WORST_KEY))
    return int(least)


@inlined
def price(rules: Rules, routes: Routes, sub: Subproblem, customer: int, gap: int) -> float:
    """The exact change in cost if `customer` goes into `gap`.

    It is known as soon as a later stop's waiting absorbs the shift.
    """
    nodes, fleet = routes.nodes, routes.fleet
    before, here = nodes[gap], nodes[customer]
    total, stop = routes.totals[before.route], before.place
    way_in, time_in = leg_of(rules, 0, stop, customer)
    way_out, time_out = leg_of(rules, 0, customer, before.next)
    overload = max(0.0, total.load + here.demand - fleet.capacity) * fleet.load_weight
    cost = distance_price(fleet, sub) * (way_in + way_out - before.leg_distance)
    cost += sub.overload * (overload - total.overload)
    old, new = before.leave + before.leg_time, before.leave + time_in
    if fleet.just_in_time and stop == 0:
        cost += sub.waiting * (
            max(0.0, nodes[before.next].ready - old) - max(0.0, here.ready - new)
        )
    cost += _time_cost(here, sub, new)
    new = min(max(new, here.ready), here.deadline) + here.service + time_out
    node = before.next
    while node and new != old:
        here = nodes[node]
        cost += _time_cost(here, sub, new) - _time_cost(here, sub, old)
        new = min(max(new, here.ready), here.deadline) + here.service + here.leg_time
        old, node = here.leave + here.leg_time, here.next
    closing = sub.closing + SLACK
    later = max(new, sub.charged_until) - max(old, sub.charged_until)
    cost += sub.duration * later + sub.waiting * (later - new + old)
    return cost + sub.warp * (max(0.0, new - closing) - max(0.0, old - closing))


@inlined
def _time_cost(node: Node, sub: Subproblem, arrival: float) -> float:
    return (
        sub.waiting * max(0.0, node.ready - arrival)
        + sub.delay * max(0.0, min(arrival, node.deadline) - node.due)
        + sub.warp * max(0.0, arrival - node.deadline)
    )


def _to_key(_: Any, price: Any, mask: Any, place: Any) -> Any:
    """A whole number that sorts as `price` does, with `place` in the bits of `mask`.

    numba would widen this arithmetic to 64 bits, and so halve the vectors.
    """

    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        bits = builder.bitcast(args[0], context.get_value_type(types.int32))
        flip = builder.lshr(builder.ashr(bits, bits.type(31)), bits.type(1))
        ordered = builder.and_(builder.xor(bits, flip), builder.not_(args[1]))
        return builder.or_(ordered, args[2])

    return types.int32(types.float32, types.int32, types.int32), generate


to_key: Any = intrinsic(_to_key)


@inlined
def gaps_in_use(routes: Routes) -> np.uint64:
    """The gaps of all open routes and of an empty one, rounded up to whole vectors."""
    return np.uint64((routes.fleet.first + routes.fleet.open) // LANES * LANES + LANES)


@inlined
def screen_all(
    data: SearchData, routes: Routes, scratch: Scratch, sub: Subproblem, customer: int, salt: int
) -> int:
    """Fill `scratch.keys`, one for each gap, and return the least.

    Delay further on is counted up to the first stop that turns late; all else is exact
    to single precision.
    """
    outward = data.outward[customer]
    for gap in range(gaps_in_use(routes)):
        scratch.onward[gap] = outward[routes.ends[gap]]
    # Each call is compiled apart, without the terms that it does not need.
    if sub.waiting or sub.duration:
        return _screen(data, routes, scratch, sub, customer, (salt, True, True))
    if sub.delay:
        return _screen(data, routes, scratch, sub, customer, (salt, False, True))
    return _screen(data, routes, scratch, sub, customer, (salt, False, False))


@inlined
def _screen(
    data: SearchData,
    routes: Routes,
    scratch: Scratch,
    sub: Subproblem,
    customer: int,
    options: tuple[int, bool, bool],
) -> Any:
    salt, with_waiting, with_delay = options
    inward, onward, terms = (
        data.inward[customer],
        scratch.onward.view(np.float32),
        _terms(routes, sub, customer),
    )
    unwaited = np.int32(routes.fleet.first if routes.fleet.just_in_time else WORST_KEY)
    least, mask = np.int32(WORST_KEY), np.int32(key_mask(signed(gaps_in_use(routes))))
    for gap in range(gaps_in_use(routes)):
        legs = inward[0, gap] + onward[gap + gap], inward[1, gap], onward[gap + gap + np.uint64(1)]
        price = _price(
            routes.gaps, gap, legs, terms, (with_waiting, with_delay, np.int32(gap) < unwaited)
        )
        scratch.keys[gap] = key = to_key(price, mask, np.int32(gap) ^ np.int32(salt))
        least = min(least, key)
    return least


@inlined
def screen_listed(
    data: SearchData,
    rules: Rules,
    routes: Routes,
    scratch: Scratch,
    sub: Subproblem,
    wanted: tuple[int, int, int],
) -> int:
    """As `screen_all`, for a customer's first so many of `scratch.options`, and a salt."""
    (customer, count, salt), onward = wanted, scratch.onward.view(np.float32)
    look_up_legs(data, rules, routes, scratch, customer, count)
    terms, least = _terms(routes, sub, customer), np.int32(WORST_KEY)
    with_waiting, with_delay = sub.waiting + sub.duration > 0, sub.delay > 0
    unwaited, mask = routes.fleet.first if routes.fleet.just_in_time else WORST_KEY, key_mask(count)
    for place in range(np.uint64(count)):
        gap, pair = np.uint32(scratch.options[place]), place + place
        way = scratch.inward[place, 0] + onward[pair]
        legs = way, scratch.inward[place, 1], onward[pair + np.uint64(1)]
        price = _price(routes.gaps, gap, legs, terms, (with_waiting, with_delay, gap < unwaited))
        scratch.keys[place] = key = to_key(price, mask, signed(place) ^ salt)
        least = min(least, key)
    return int(least)


@inlined
def _terms(routes: Routes, sub: Subproblem, customer: int) -> Any:
    single, new = np.float32, routes.nodes[customer]
    window = single(new.ready), single(new.due), single(new.deadline)
    prices = single(distance_price(routes.fleet, sub)), single(sub.waiting), single(sub.delay)
    penalties = single(sub.overload * routes.fleet.load_weight), single(sub.warp)
    return window, single(new.service), single(new.demand), prices, single(sub.duration), penalties


@inlined
def _above(number: np.float32, limit: np.float32) -> np.float32:
    return (number if number > limit else limit) - limit


@inlined
def _price(gaps: Singles, gap: Any, legs: Any, terms: Any, options: Any) -> Any:
    (ready, due, deadline), service, demand, prices, duration, (overload, warp) = terms
    (distance, waiting, delay), (with_waiting, with_delay, waits) = prices, options
    arrival = gaps[LEAVE, gap] + legs[1]
    warped = arrival if arrival > ready else ready
    start = warped if warped < deadline else deadline
    following = start + service + legs[2]
    price = (
        gaps[BASE, gap]
        + distance * legs[0]
        + overload * _above(demand, gaps[ROOM, gap])
        + warp * (warped - start + _above(following, gaps[LATE, gap]))
    )
    if with_waiting:
        wait = warped - arrival if waits else np.float32(0)
        later_wait = _above(gaps[EARLY, gap], following)
        price += waiting * (wait + later_wait) + duration * (following + later_wait)
    if with_delay:
        further = _above(following, gaps[PUNCTUAL, gap]) + gaps[SLOPE, gap] * following
        price += delay * (_above(start, due) + further)
    return price
