"""The measure `overlap` within a search. Each route has a bit for every stranger in its area."""

import numpy as np

from vrpce._engine.bits import ONE, count_bits
from vrpce._engine.hybrid.plan.routes import PLAN, UNROUTED, Routes
from vrpce._engine.hybrid.plan.scratch import Scratch
from vrpce._engine.jit import inlined, inner, signed
from vrpce._model.arrays import Floats


@inner
def count_overlap(points: Floats, routes: Routes, scratch: Scratch, afresh: bool) -> None:
    """Set the plan's `overlap`, once the areas of the routes that this step changed are known."""
    fleet, areas = routes.fleet, routes.areas
    for place in range(fleet.reload - fleet.first if afresh else scratch.touched_count):
        route = signed(place if afresh else scratch.touched[place])
        _mark_area(points, routes, scratch, route)
        for word in range(areas.shape[1] if afresh else 0):
            areas[route + fleet.reload - fleet.first, word] = areas[route, word]
    count = 0
    for word in range(areas.shape[1]):
        covered = np.uint64(0)
        for route in range(fleet.open):
            covered |= areas[route, word]
        while covered:
            lowest = covered & (~covered + ONE)
            count += routes.nodes[64 * word + count_bits(lowest - ONE)].route != UNROUTED
            covered ^= lowest
    routes.totals[PLAN].overlap = count


@inlined
def _turn(points: Floats, a: int, b: int, c: int) -> float:
    """Above 0 if `c` lies to the left of the way from `a` to `b`."""
    x, y = points[a, 0], points[a, 1]
    return (points[b, 0] - x) * (points[c, 1] - y) - (points[b, 1] - y) * (points[c, 0] - x)


@inlined
def _mark_area(points: Floats, routes: Routes, scratch: Scratch, route: int) -> None:
    nodes, fleet, stops, hull = routes.nodes, routes.fleet, scratch.options, scratch.keys
    for word in range(routes.areas.shape[1]):
        routes.areas[route, word] = 0
    count, node = 0, nodes[fleet.first + route].next
    while node:  # sorted from west to east
        if node < fleet.first:
            place, here = count, (points[node, 0], points[node, 1])
            while place and (points[stops[place - 1], 0], points[stops[place - 1], 1]) > here:
                stops[place], place = stops[place - 1], place - 1
            stops[place], count = node, count + 1
        node = nodes[node].next
    if count < 3:
        return
    corners, floor, south, north = 0, 1, np.inf, -np.inf
    for step in range(2 * count - 1):  # there along the south side, and back (Andrew, 1979)
        stop = stops[step if step < count else 2 * count - 2 - step]
        floor = corners if step == count else floor
        while corners > floor and _turn(points, hull[corners - 2], hull[corners - 1], stop) <= 0:
            corners -= 1
        hull[corners], corners = stop, corners + 1
        south, north = min(south, points[stop, 1]), max(north, points[stop, 1])
    west, east = points[stops[0], 0], points[stops[count - 1], 0]
    for stop in range(fleet.customer, fleet.first if corners > 3 else 0):
        if (
            west < points[stop, 0] < east
            and south < points[stop, 1] < north
            and nodes[stop].route != route
        ):
            side = 1
            while side < corners and _turn(points, hull[side - 1], hull[side], stop) > 0:
                side += 1
            routes.areas[route, stop // 64] |= np.uint64(side == corners) << np.uint64(stop % 64)
