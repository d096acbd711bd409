"""Removing strings of customers near each other (Christiaens and Vanden Berghe, 2020)."""

import math

from vrpce._engine.bits import Words, below, uniform
from vrpce._engine.hybrid.neighbourhood import BY_HOUR, BY_LOT, BY_PLACE, Nodes
from vrpce._engine.hybrid.plan.paths import drive
from vrpce._engine.hybrid.plan.routes import PLAN, UNROUTED, Routes, is_start, link, unroute
from vrpce._engine.hybrid.plan.scratch import RUINED, Scratch, note_reload, note_removed, touch
from vrpce._engine.hybrid.plan.subproblem import Subproblem
from vrpce._engine.hybrid.plan.weeks import is_left_out
from vrpce._engine.hybrid.search_data import SearchData
from vrpce._engine.hybrid.steps.editing import drop_idle_reloads, recall
from vrpce._engine.hybrid.steps.exchange import change_vehicle, swap_tails
from vrpce._engine.hybrid.tuning import HOURLY, LONGEST, NEAR, REMOVED
from vrpce._engine.jit import inlined, inner, kernel, signed
from vrpce._engine.route_service.rules import Rules


@kernel
def ruin(data: SearchData, rules: Rules, routes: Routes, scratch: Scratch, sub: Subproblem) -> None:
    """Move customers from `routes`, and some who are left out, to `scratch.removed`."""
    rng, nodes, fleet = scratch.rng, routes.nodes, routes.fleet
    seed = _seed(rules, routes, scratch)
    layer = BY_LOT if uniform(rng) < sub.scatter else BY_HOUR if uniform(rng) < HOURLY else BY_PLACE
    near, removed, whole = data.neighbours[layer, seed], sub.removed * _any(rng, REMOVED), False
    scratch.wide, scratch.opening = uniform(rng) < sub.wide, uniform(rng) < sub.openings
    scratch.near = round(sub.near * _any(rng, NEAR))
    scratch.fixed_share = scratch.prize_factor = 1.0
    fleet.rough = False
    if nodes[seed].route != UNROUTED:
        draw = uniform(rng)
        if draw < sub.swaps:
            removed *= 0.5 if swap_tails(rules, routes, scratch, sub, near) else 1.0
        elif draw < sub.swaps + sub.changes_of_vehicle:
            change_vehicle(rules, routes, scratch, sub, near)
        elif draw > 1 - sub.openings:
            whole, scratch.opening = True, uniform(rng) < 0.5
    if sub.openings:
        # A fixed cost is shared among the stops that a route would take.
        scratch.fixed_share = min(1.0, 4 * uniform(rng) ** 2)
        scratch.prize_factor = max(1.0, 2 * uniform(rng))
    if fleet.optional or scratch.pool_count:
        _recall_some(rules, routes, scratch, sub, near)
    fleet.rough = sub.rough > 0 and uniform(rng) < sub.rough
    served = routes.totals[PLAN].size if fleet.several_days else fleet.first - fleet.customer
    usual_route = max(1, served) / routes.totals[PLAN].vehicles
    longest = min(sub.longest * _any(rng, LONGEST), usual_route)
    strings = int(1 + uniform(rng) * max(1.5, 4 * removed / (1 + longest) - 1))
    for customer in near:
        route = nodes[customer].route
        if route == UNROUTED or routes.totals[route].mark & RUINED:
            continue
        if rules.kinds[routes.totals[route].kind].frozen:
            continue
        size = int(routes.totals[route].size)
        length = min(size, 1 + int(uniform(rng) * min(size, longest)))
        length, whole = size if whole and size <= 3 * sub.longest else length, False
        spared = below(rng, size - length + 1) if length > 1 and uniform(rng) < 0.5 else 0
        earlier = scratch.removed_count
        _remove_string(rules, routes, scratch, customer, (length, spared))
        if fleet.joint_jobs:
            _remove_rest_of_jobs(rules, routes, scratch, earlier)
        if fleet.reloading:
            drop_idle_reloads(rules, routes, scratch, signed(route))
        touch(routes, scratch, route, RUINED)
        drive(rules, routes, signed(route), sub)
        strings -= 1
        if strings == 0:
            break


@inlined
def _any(rng: Words, factors: tuple[float, ...]) -> float:
    return factors[below(rng, len(factors))]


@inlined
def _seed(rules: Rules, routes: Routes, scratch: Scratch) -> int:
    """One of the seeds; often one who has long been left out, or whose route breaks a limit."""
    plan, rng, fleet = routes.totals[PLAN], scratch.rng, routes.fleet
    if scratch.pool_count and uniform(rng) < 0.4:
        return _absentee(rules, scratch)
    if plan.overloaded + plan.warped > 0 and uniform(rng) < 0.5:
        first = below(rng, fleet.open)
        for step in range(fleet.open):
            route = first + step - fleet.open * (first + step >= fleet.open)
            total = routes.totals[route]
            if total.size and total.overloaded + total.warped > 0:
                node = routes.nodes[fleet.first + route].next
                for _ in range(below(rng, int(total.size))):
                    node = routes.nodes[node].next
                if node < fleet.first:
                    return int(node)
    # Going slowly through seeds that lie together keeps their distances in the processor's cache.
    scratch.turn += 1
    return int(scratch.seeds[(scratch.turn // 2 + below(rng, 32)) % scratch.seeds_count])


@inlined
def _absentee(rules: Rules, scratch: Scratch) -> int:
    """One of the pool, likely one who has waited long and needs little room."""
    chosen, most = 0, -1.0
    for _ in range(2 + below(scratch.rng, 5)):
        customer = signed(scratch.pool[below(scratch.rng, scratch.pool_count)])
        claim = math.sqrt(scratch.absence[customer]) / (1 + rules.stops[customer].bulk) ** 4
        if claim > most:
            chosen, most = customer, claim
    return chosen


@inlined
def _recall_some(
    rules: Rules, routes: Routes, scratch: Scratch, sub: Subproblem, near: Nodes
) -> None:
    """Give some of those who are left out a chance: the nearest, and one from anywhere."""
    rng = scratch.rng
    most = len(near) if scratch.opening else 1 + below(rng, 8)
    scratch.stamp = (scratch.stamp + 1) % 2**31
    reach = len(near) if scratch.opening else min(len(near), 40)
    anywhere = min(scratch.pool_count, 8 if sub.ejects else 1)
    most += 2 * anywhere * sub.ejects
    for place in range(-anywhere, reach):
        customer = near[place] if place >= 0 else _absentee(rules, scratch)
        if place < -1:
            customer = scratch.pool[below(rng, scratch.pool_count)]
        if routes.fleet.several_days:
            customer = rules.stops[customer].first_day
        if not is_left_out(rules, routes, customer) or scratch.seen[customer] == scratch.stamp:
            continue
        stop = rules.stops[customer]
        if scratch.absence[customer] >= 0 and (stop.prize or stop.compulsory or sub.may_leave_out):
            recall(rules, routes, scratch, customer)
            if scratch.removed_count > most:
                break


@inlined
def _remove_string(
    rules: Rules, routes: Routes, scratch: Scratch, customer: int, shape: tuple[int, int]
) -> None:
    """Remove `length` nodes around `customer`, with `spared` left standing in their midst."""
    nodes, rng, (length, spared) = routes.nodes, scratch.rng, shape
    span, after, node = length + spared, 0, nodes[customer].next
    while node and after < span - 1:
        after, node = after + 1, nodes[node].next
    node, least = customer, span - 1 - after
    for _ in range(least + below(rng, span - least)):
        if not is_start(routes, nodes[node].previous):
            node = nodes[node].previous
    split, before = 1 + below(rng, length - 1), nodes[node].previous
    for place in range(span):
        following, is_reload = nodes[node].next, node >= routes.fleet.first
        if split <= place < split + spared or (is_reload and uniform(rng) < 0.7):
            if nodes[before].next != node:
                link(rules, routes, before, node)
            before = node
        elif is_reload:
            unroute(routes, node)
            note_reload(scratch, node)
        else:
            unroute(routes, node)
            note_removed(scratch, node)
        node = following
    link(rules, routes, before, node)


@inner
def _remove_rest_of_jobs(rules: Rules, routes: Routes, scratch: Scratch, first: int) -> None:
    """Remove whatever belongs to the customers in `scratch.removed`, from the `first` on."""
    for place in range(first, scratch.removed_count):
        member = signed(rules.stops[scratch.removed[place]].first_of_job)
        while member:
            here = routes.nodes[member]
            if here.route != UNROUTED:
                link(rules, routes, here.previous, here.next)
                unroute(routes, member)
                note_removed(scratch, member)
            member = rules.stops[member].next_of_job
