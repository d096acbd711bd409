"""Driving a route under the classic rules, and tabulating its gaps for the vectorised screen."""

import numpy as np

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
    Fleet,
)
from vrpce._engine.hybrid.plan.subproblem import Subproblem, discount_of
from vrpce._engine.hybrid.search_data import Singles
from vrpce._engine.jit import inlined, inner
from vrpce._engine.problem import SLACK
from vrpce._model.arrays import Records, Row


@inner
def drive_classic(
    nodes: Records, totals: Records, gaps: Singles, fleet: Fleet, route: int, sub: Subproblem
) -> None:
    """Work out one route's totals on the way out, and its gaps on the way back."""
    node = np.uint16(fleet.first + route)
    here = nodes[node]
    here.route = route
    size, distance, clock = 0, here.leg_distance, here.leg_time
    waiting = delay = warp = load = 0.0
    unwaited = max(0.0, nodes[here.next].ready - clock) if fleet.just_in_time else 0.0
    while here.next:
        node = here.next
        here = nodes[node]
        start = max(clock, here.ready)
        waiting += start - clock
        warp += max(0.0, start - here.deadline)
        start = min(start, here.deadline)
        delay += max(0.0, start - here.due)
        size, load, distance = size + 1, load + here.demand, distance + here.leg_distance
        here.route, here.leave, here.load = route, start + here.service, load
        clock = here.leave + here.leg_time
    total, plan = totals[route], totals[PLAN]
    overload = max(0.0, load - fleet.capacity) * fleet.load_weight
    broken = 1.0 * (overload + warp > 0 or clock > fleet.closing)
    warp += max(0.0, clock - sub.closing - SLACK)
    total.makespan, total.load, total.last = clock, load, node
    total.size, total.vehicles, plan.vehicles = size, size > 0, plan.vehicles - total.vehicles
    plan.vehicles += total.vehicles
    plan.distance, total.distance = plan.distance - total.distance + distance, distance
    cost = fleet.per_distance * distance
    plan.cost, total.cost = plan.cost - total.cost + cost, cost
    discount = discount_of(distance_price(fleet, sub) * distance, load, sub)
    plan.discount, total.discount = plan.discount - total.discount + discount, discount
    waiting, idle = waiting - unwaited, max(0.0, sub.charged_until - clock)
    plan.waiting, total.waiting = plan.waiting - total.waiting + waiting, waiting
    plan.delay, total.delay = plan.delay - total.delay + delay, delay
    plan.duration, total.duration = plan.duration - total.duration + clock, clock
    plan.idle, total.idle = plan.idle - total.idle + idle, idle
    plan.overload, total.overload = plan.overload - total.overload + overload, overload
    plan.warp, total.warp = plan.warp - total.warp + warp, warp
    plan.overloaded += (overload > 0) - total.overloaded
    plan.warped += (warp > 0) - total.warped
    plan.broken += broken - total.broken
    total.overloaded, total.warped, total.broken = overload > 0, warp > 0, broken
    tabulate_classic(nodes, gaps, fleet, node, sub)


@inlined
def tabulate_classic(
    nodes: Records, gaps: Singles, fleet: Fleet, node: Row, sub: Subproblem
) -> None:
    """Go back from a route's last `node` to its start."""
    here, per_distance = nodes[node], distance_price(fleet, sub)
    room, early, late = max(0.0, fleet.capacity - here.load), sub.charged_until, sub.closing + SLACK
    slope, slack, arrival = 0.0, NEVER, here.leave + here.leg_time
    timed = sub.waiting + sub.duration + sub.delay > 0
    while True:
        base = per_distance * here.leg_distance + sub.warp * max(0.0, arrival - late)
        if timed:
            base += sub.waiting * max(0.0, early - arrival) + sub.duration * max(early, arrival)
            base += sub.delay * slope * arrival
            gaps[EARLY, node], gaps[SLOPE, node] = early, slope
            gaps[PUNCTUAL, node] = arrival + slack
        gaps[LEAVE, node], gaps[ROOM, node] = here.leave, room
        gaps[BASE, node], gaps[LATE, node] = -base, late
        if node >= fleet.first:
            break
        node = here.previous
        before, onward = nodes[node], here.service + here.leg_time
        arrival = before.leave + before.leg_time
        late = min(max(late - onward, here.ready), here.deadline)
        if timed:
            early = min(max(early - onward, here.ready), here.deadline)
            spare = here.due - max(arrival, here.ready)
            slope += spare <= 0
            slack = min(slack, spare) if spare > 0 else slack
            if arrival < here.ready:
                slope, slack = 0.0, here.ready - arrival + (0.0 if slope else slack)
        here = before
    if fleet.just_in_time:
        gaps[BASE, node] += sub.waiting * max(0.0, nodes[here.next].ready - here.leg_time)


@inlined
def distance_price(fleet: Fleet, sub: Subproblem) -> float:
    return sub.distance + sub.cost * fleet.per_distance
