"""Moves that strings cannot make: swapping long ends of routes, and changing a route's vehicle."""

from vrpce._engine.bits import below, uniform
from vrpce._engine.hybrid.neighbourhood import Nodes
from vrpce._engine.hybrid.plan.paths import drive, tails_may_swap
from vrpce._engine.hybrid.plan.routes import PLAN, UNROUTED, Routes, free_vehicle, link
from vrpce._engine.hybrid.plan.scratch import CHANGED, Scratch, touch
from vrpce._engine.hybrid.plan.subproblem import Subproblem, cost_of
from vrpce._engine.hybrid.steps.editing import drop_idle_reloads
from vrpce._engine.jit import inlined, inner, signed
from vrpce._engine.route_service.evaluation import Totals
from vrpce._engine.route_service.rules import Kind, Rules


@inner
def swap_tails(
    rules: Rules, routes: Routes, scratch: Scratch, sub: Subproblem, near: Nodes
) -> bool:
    """Let `near[0]` go on to a neighbour's route and that route to the rest of this one.

    Returns whether a neighbour fitted.
    """
    nodes, seed = routes.nodes, signed(near[0])
    ours = nodes[seed]
    for _ in range(8):
        neighbour = nodes[near[below(scratch.rng, min(len(near), 20))]]
        if neighbour.route == UNROUTED or neighbour.route == ours.route:
            continue
        gap = signed(neighbour.previous)
        if tails_may_swap(routes, seed, gap) and _exchange(
            rules, routes, scratch, sub, (seed, gap)
        ):
            return True
    return False


@inner
def change_vehicle(
    rules: Rules, routes: Routes, scratch: Scratch, sub: Subproblem, near: Nodes
) -> None:
    """Give the route of `near[0]` to a vehicle of another kind, in exchange for any it has."""
    fleet, rng, ours = routes.fleet, scratch.rng, routes.nodes[near[0]].route
    for _ in range(4):
        draw = uniform(rng)
        if draw < 0.5:
            theirs = free_vehicle(routes.totals, rules.kinds[below(rng, len(rules.kinds))])
        else:
            anyone = fleet.customer + below(rng, fleet.first - fleet.customer)
            theirs = routes.nodes[near[below(rng, len(near))] if draw < 0.75 else anyone].route
        if 0 <= theirs < UNROUTED and routes.totals[theirs].kind != routes.totals[ours].kind:
            starts = (signed(fleet.first + ours), signed(fleet.first + theirs))
            if _exchange(rules, routes, scratch, sub, starts):
                return


@inner
def refit_vehicles(rules: Rules, routes: Routes, scratch: Scratch, sub: Subproblem) -> None:
    """Give each route that this step changed to an idle vehicle, if that makes it cheaper."""
    totals, first = routes.totals, routes.fleet.first
    for place in range(scratch.touched_count):
        route = scratch.touched[place]
        total, best = totals[route], -1
        if not total.size or rules.kinds[total.kind].has_left:
            continue
        least = _rough_cost(rules, sub, total, rules.kinds[total.kind]) - 1e-6
        start = below(scratch.rng, len(rules.kinds))
        for step in range(min(len(rules.kinds), 12)):
            kind = rules.kinds[(start + step) % len(rules.kinds)]
            cost = _rough_cost(rules, sub, total, kind)
            idle = free_vehicle(totals, kind) if cost < least else -1
            if idle >= 0:
                best, least = idle, cost
        if best >= 0:
            before, starts = cost_of(totals[PLAN], sub), (signed(first + route), first + best)
            moved = _exchange(rules, routes, scratch, sub, starts)
            if moved and cost_of(totals[PLAN], sub) > before:
                _exchange(rules, routes, scratch, sub, starts)


@inlined
def _rough_cost(rules: Rules, sub: Subproblem, total: Totals, kind: Kind) -> float:
    cost = kind.fixed + kind.per_distance * total.distance + kind.per_hour * total.hours
    cost += kind.per_driving * total.driving + kind.per_service * (total.work - total.driving)
    overload = max(0.0, total.load - kind.capacity[0]) * rules.policy.load_weight[0]
    return sub.cost * cost + sub.overload * overload


@inner
def _exchange(
    rules: Rules, routes: Routes, scratch: Scratch, sub: Subproblem, gaps: tuple[int, int]
) -> bool:
    """Swap what follows two gaps of different routes, if each vehicle may serve the other's."""
    nodes = routes.nodes
    both = (signed(nodes[gaps[0]].route), signed(nodes[gaps[1]].route))
    tails = (nodes[gaps[1]].next, nodes[gaps[0]].next)
    for side in range(2 if routes.fleet.mixed else 0):
        node, kind = tails[side], rules.kinds[routes.totals[both[side]].kind]
        while node and rules.allowed[nodes[node].place, kind.number]:
            node = nodes[node].next
        if node or kind.frozen:
            return False
    for side in range(2):
        link(rules, routes, gaps[side], tails[side])
        if routes.fleet.reloading:
            drop_idle_reloads(rules, routes, scratch, both[side])
        touch(routes, scratch, both[side], CHANGED)
        drive(rules, routes, both[side], sub)
    return True
