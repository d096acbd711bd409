"""Putting a shipment where it costs least.

From each listed gap for its pickup, the route is followed with the new times, and every gap on the
way gets an estimate for the delivery. The route service drives the best few pairs of gaps.
"""

import numpy as np

from vrpce._engine.bits import uniform
from vrpce._engine.hybrid.plan.fleet_gaps import adopt_route, try_route
from vrpce._engine.hybrid.plan.fleet_insertion import driven_price, list_options, wish_price
from vrpce._engine.hybrid.plan.routes import NEVER, Routes, Table, link
from vrpce._engine.hybrid.plan.scratch import CHANGED, Scratch, touch
from vrpce._engine.hybrid.plan.subproblem import Subproblem
from vrpce._engine.hybrid.search_data import Job, SearchData
from vrpce._engine.hybrid.tuning import BLINK
from vrpce._engine.jit import inlined, inner, signed
from vrpce._engine.problem import SLACK
from vrpce._engine.route_service.clock import arrive
from vrpce._engine.route_service.evaluation import times_of
from vrpce._engine.route_service.rules import Kind, Rules, leg_cost, leg_of
from vrpce._engine.route_service.timing import start_at
from vrpce._model.objectives import TOLERANCE


@inner
def insert_pair(
    data: SearchData,
    rules: Rules,
    routes: Routes,
    scratch: Scratch,
    sub: Subproblem,
    wanted: tuple[int, float],
) -> int:
    """As `paths.insert`. Changes `routes`."""
    pickup, limit = wanted
    if scratch.opening:
        limit = NEVER if limit >= NEVER or not sub.may_leave_out else 1e-3 * sub.warp
    for place in range(sub.driven):
        scratch.pair_prices[place], scratch.pair_gaps[2 * place] = limit, 0
    for place in range(list_options(data, rules, routes, scratch, sub, pickup)):
        estimate_pairs(data, rules, routes, scratch, sub, (pickup, signed(scratch.options[place])))
    if scratch.only_pricing:
        scratch.price = scratch.pair_prices[0]
        return signed(0)
    best, blinks = -1, uniform(scratch.rng) < 2 * BLINK and scratch.pair_gaps[2] != 0
    for place in range(blinks, sub.driven + 1):
        is_last = place == sub.driven or not scratch.pair_gaps[2 * place]
        is_last = is_last or scratch.pair_prices[place] >= limit
        if is_last and best < 0:
            break
        chosen = best if is_last else place
        gaps = (signed(scratch.pair_gaps[2 * chosen]), signed(scratch.pair_gaps[2 * chosen + 1]))
        route, delivery = signed(routes.nodes[gaps[0]].route), rules.stops[pickup].next_of_job
        attach_pair(rules, routes, pickup, gaps)
        end = try_route(rules, routes, route, sub)
        price = driven_price(rules, routes, scratch, sub, route)
        if is_last or (price < limit and price <= scratch.pair_prices[place] + sub.close):
            touch(routes, scratch, route, CHANGED)
            adopt_route(rules, routes, route, sub, end)
            return signed(1)
        if price < limit:
            best, limit = place, price
        for node in (signed(delivery), pickup):
            link(rules, routes, routes.nodes[node].previous, routes.nodes[node].next)
    return signed(0)


@inlined
def attach_pair(rules: Rules, routes: Routes, pickup: int, gaps: tuple[int, int]) -> None:
    """The delivery's gap is the pickup itself where it follows at once."""
    for node, gap in ((pickup, gaps[0]), (signed(rules.stops[pickup].next_of_job), gaps[1])):
        link(rules, routes, node, routes.nodes[gap].next)
        link(rules, routes, gap, node)


@inlined
def _leg(rules: Rules, kind: Kind, here: int, there: int) -> tuple[float, float]:
    """Its distance and its drive."""
    distance, usual = leg_of(rules, kind.profile, here, there)
    return distance, usual * kind.pace


@inlined
def _overload(rules: Rules, stop: Job, table: Table) -> float:
    excess = 0.0
    for load in range(np.uint64(rules.policy.loads)):
        over = stop.pickup[load] * (1 - 1e-7) - table.room[load]
        excess += max(0.0, over) * rules.policy.load_weight[load]
    return excess


@inlined
def _visit(rules: Rules, sub: Subproblem, stop: Job, arrival: float) -> tuple[float, float]:
    """The start at one of the two stops, and the price of its lateness."""
    start = start_at(rules.windows, stop, arrival)
    price, start = sub.warp * max(0.0, start - stop.deadline - SLACK), min(start, stop.deadline)
    late = start - stop.due
    return start, price + (sub.delay * late + sub.late_stops if late > TOLERANCE else 0.0)


@inner
def estimate_pairs(
    data: SearchData,
    rules: Rules,
    routes: Routes,
    scratch: Scratch,
    sub: Subproblem,
    wanted: tuple[int, int],
) -> None:
    """For a pickup and its gap, enter the delivery's gaps among the best pairs in `scratch`."""
    (pickup, gap), nodes, windows = wanted, routes.nodes, rules.windows
    here, table, limit = nodes[gap], routes.tables[gap], scratch.pair_prices[sub.driven - 1]
    total = routes.totals[here.route]
    kind, first = rules.kinds[total.kind], data.jobs[pickup]
    if table.within_call or not rules.allowed[pickup, total.kind]:
        return
    delivery = signed(first.next_of_job)
    second, per_drive = data.jobs[delivery], sub.cost * kind.per_driving
    per_distance = sub.distance + sub.cost * kind.per_distance
    per_hour = sub.hours + sub.duration + sub.cost * kind.per_hour * (not kind.paid_hours)
    distance, drive = _leg(rules, kind, signed(here.place), pickup)
    start, price = _visit(rules, sub, first, arrive(windows, kind, table.leave, drive))
    if price >= limit:
        return
    collecting, setup = times_of(rules, kind, pickup)
    collecting += setup * (drive > 0)
    delivering, setup = times_of(rules, kind, delivery)
    price += per_distance * (distance - here.leg_distance) + per_drive * (drive - here.leg_time)
    price += sub.cost * (leg_cost(rules, kind, signed(here.place), pickup) - table.cost)
    price += sub.cost * (
        kind.per_service * (collecting + delivering)
        + (0.0 if total.vehicles else kind.fixed * scratch.fixed_share)
    )
    price += wish_price(rules, sub, first, kind, total) + (
        sub.overload if total.size + 2 > kind.max_stops and not kind.reloads else 0.0
    )
    work = (drive - here.leg_time) * kind.fastest + collecting + delivering - total.waiting
    detour, spare = (drive - here.leg_time) * kind.fastest + collecting, table.spare
    clock, ride, overload = start + collecting, 0.0, _overload(rules, first, table)
    node, place, following = pickup, pickup, signed(routes.ends[gap])
    old_distance = old_drive = old_cost = 0.0  # of the leg that the delivery would replace
    while True:
        known = (
            price + sub.overload * overload + sub.warp * max(0.0, ride - second.max_ride - SLACK)
        )
        distance, drive = _leg(rules, kind, place, delivery)
        start, late = _visit(rules, sub, second, arrive(windows, kind, clock, drive))
        further, onward = _leg(rules, kind, delivery, following)
        added = drive + onward - old_drive
        estimate = (
            known + late + per_distance * (distance + further - old_distance) + per_drive * added
        )
        estimate += sub.warp * (
            max(0.0, ride + drive * kind.fastest - second.max_ride - SLACK)
            - max(0.0, ride - second.max_ride - SLACK)
        )
        estimate += per_hour * max(0.0, work + added * kind.fastest)
        if len(rules.leg_costs):
            by_legs = leg_cost(rules, kind, place, delivery) + leg_cost(
                rules, kind, delivery, following
            )
            estimate += sub.cost * (by_legs - old_cost)
        if estimate < limit and not (node != pickup and table.within_call):
            leave = start + delivering + setup * (drive > 0) - table.setup * (onward == 0)
            arrival = arrive(windows, kind, leave, onward)
            estimate += sub.warp * max(0.0, arrival - table.late)
            # Other rides grow by each stop's detour, unless the other stop's is a short cut.
            longer = added * kind.fastest + delivering - table.setup * (onward == 0)
            over = max(detour + min(0.0, longer) - spare, longer + min(0.0, detour) - table.spare)
            estimate += sub.warp * max(0.0, detour + longer - spare if node == pickup else over)
            estimate += sub.delay * max(0.0, min(arrival, table.late) - table.punctual)
            if estimate < limit:
                limit = _enter(scratch, sub, estimate, gap, node)
        # Go on to the next node, with the shipment on board.
        if node == pickup:
            old_distance, old_drive = _leg(rules, kind, pickup, following)
            price += per_distance * old_distance + per_drive * old_drive
            price += sub.cost * leg_cost(rules, kind, pickup, following)
            work += old_drive * kind.fastest
            detour += old_drive * kind.fastest - table.setup * (old_drive == 0)
        saved, node = table.setup * (node == pickup and old_drive == 0), signed(here.next)
        too_late = sub.warp * max(0.0, clock - second.deadline - SLACK)
        if not node or min(price, known) + too_late >= limit + per_distance * total.distance * 0.02:
            return
        here, table, place, stop = (
            nodes[node],
            routes.tables[node],
            following,
            rules.stops[following],
        )
        start = start_at(windows, stop, arrive(windows, kind, clock, old_drive))
        deadline = max(stop.deadline + SLACK, table.start)
        price += sub.warp * max(0.0, start - deadline)
        start = min(start, deadline)
        price += sub.delay * max(0.0, start - max(stop.due, table.start))
        clock, ride = (
            start + table.service - saved,
            ride + old_drive * kind.fastest + table.service - saved,
        )
        overload, following = (
            max(overload, _overload(rules, first, table)),
            signed(routes.ends[node]),
        )
        old_distance, old_drive, old_cost = here.leg_distance, here.leg_time, table.cost


@inlined
def _enter(scratch: Scratch, sub: Subproblem, price: float, first: int, second: int) -> float:
    """Keep the best pairs in order. Returns the price that a further one must beat."""
    prices, gaps, place = scratch.pair_prices, scratch.pair_gaps, sub.driven - 1
    while place and prices[place - 1] > price:
        prices[place] = prices[place - 1]
        gaps[2 * place], gaps[2 * place + 1] = gaps[2 * place - 2], gaps[2 * place - 1]
        place -= 1
    prices[place], gaps[2 * place], gaps[2 * place + 1] = price, first, second
    return prices[sub.driven - 1]
