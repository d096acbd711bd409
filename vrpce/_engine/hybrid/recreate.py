"""Putting removed customers back, each where it costs least."""

import numpy as np

from vrpce._engine.bits import below, uniform
from vrpce._engine.hybrid.aim import Aim
from vrpce._engine.hybrid.routes import BASE, NEVER, Routes, drive, link
from vrpce._engine.hybrid.scratch import CHANGED, Scratch
from vrpce._engine.hybrid.screen import GAP_BITS, WORST_KEY, gaps_in_use, screen, to_key
from vrpce._engine.hybrid.terrain import Terrain
from vrpce._engine.jit import inlined, kernel
from vrpce._engine.problem import SLACK

BLINK = 0.02  # the chance of overlooking the best gap, which keeps the greedy choice from repeating
MAX_PRICED = 6


@kernel
def recreate(terrain: Terrain, routes: Routes, scratch: Scratch, aim: Aim, count: int) -> None:
    """Insert the first `count` of `scratch.removed`, in one of several orders. Changes `routes`."""
    removed, order = scratch.removed, terrain.orders[below(scratch.rng, len(terrain.orders))]
    for last in range(1, count):
        other = below(scratch.rng, last + 1)
        removed[last], removed[other] = removed[other], removed[last]
    for last in range(1, count):
        customer, place = removed[last], last
        while place and order[removed[place - 1]] > order[customer]:
            removed[place] = removed[place - 1]
            place -= 1
        removed[place] = customer
    for place in range(count):
        gap = cheapest_gap(terrain, routes, scratch, aim, removed[place])
        insert(terrain, routes, aim, removed[place], gap)


@inlined
def insert(terrain: Terrain, routes: Routes, aim: Aim, customer: int, gap: int) -> None:
    """Changes `routes`."""
    route, fleet = routes.nodes[gap].route, routes.fleet
    if routes.totals[route].size == 0:
        # Of the empty routes take the first, so that few are ever open.
        route = 0
        while routes.totals[route].size:
            route += 1
        gap, fleet.open = fleet.first + route, max(fleet.open, route + 1)
    link(terrain, routes, customer, routes.nodes[gap].next)
    link(terrain, routes, gap, customer)
    drive(routes, route, aim)
    routes.totals[route].mark |= CHANGED


@inlined
def cheapest_gap(
    terrain: Terrain, routes: Routes, scratch: Scratch, aim: Aim, customer: int
) -> int:
    """Screen all gaps; where delay has a price, price the best exactly until none can win."""
    salt = below(scratch.rng, GAP_BITS + 1)  # breaks ties at random
    key = screen(terrain, routes, scratch, aim, customer, salt)
    best, best_key = (key & GAP_BITS) ^ salt, WORST_KEY
    for _ in range(MAX_PRICED):
        gap = (key & GAP_BITS) ^ salt
        if key >= best_key or routes.gaps[BASE, gap] >= NEVER:
            break
        if uniform(scratch.rng) >= BLINK:
            if not aim.delay:
                return gap
            exact = to_key(price(terrain, routes, aim, customer, gap), 0, 0)
            if exact < best_key:
                best, best_key = gap, exact
            if exact <= key:
                break
        scratch.keys[gap] = least = np.int32(WORST_KEY)
        for other in range(gaps_in_use(routes)):
            least = min(least, scratch.keys[other])
        key = int(least)
    return best


@inlined
def price(terrain: Terrain, routes: Routes, aim: Aim, customer: int, gap: int) -> float:
    """The exact change in cost if `customer` goes into `gap`.

    It is known as soon as a later stop's waiting absorbs the shift.
    """
    nodes, fleet = routes.nodes, routes.fleet
    before, here = nodes[gap], nodes[customer]
    total, stop = routes.totals[before.route], gap if gap < fleet.first else 0
    detour = terrain.distance[stop, customer] + terrain.distance[customer, before.next]
    overload = max(0.0, total.load + here.demand - fleet.capacity) - total.overload
    cost = aim.distance * (detour - before.leg_distance) + aim.overload * overload
    old, new = before.leave + before.leg_time, before.leave + terrain.travel_time[stop, customer]
    if fleet.just_in_time and stop == 0:
        cost += aim.waiting * (
            max(0.0, nodes[before.next].ready - old) - max(0.0, here.ready - new)
        )
    cost += _time_cost(here, aim, new)
    new = min(max(new, here.ready), here.deadline) + here.service
    new += terrain.travel_time[customer, before.next]
    node = before.next
    while node and new != old:
        here = nodes[node]
        cost += _time_cost(here, aim, new) - _time_cost(here, aim, old)
        new = min(max(new, here.ready), here.deadline) + here.service + here.leg_time
        old, node = here.leave + here.leg_time, here.next
    closing = aim.closing + SLACK
    later = max(new, aim.evening) - max(old, aim.evening)
    cost += aim.duration * later + aim.waiting * (later - new + old)
    return cost + aim.warp * (max(0.0, new - closing) - max(0.0, old - closing))


@inlined
def _time_cost(node: np.record, aim: Aim, arrival: float) -> float:
    return (
        aim.waiting * max(0.0, node.ready - arrival)
        + aim.delay * max(0.0, min(arrival, node.deadline) - node.due)
        + aim.warp * max(0.0, arrival - node.deadline)
    )
