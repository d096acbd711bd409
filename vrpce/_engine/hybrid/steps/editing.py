"""Setting a search's plan from a tour, keeping a step or taking it back, and writing a tour."""

import numpy as np

from vrpce._engine.hybrid.plan.paths import copy_route, drive, routes_in_play
from vrpce._engine.hybrid.plan.routes import (
    KEPT_PLAN,
    PLAN,
    UNROUTED,
    Routes,
    count_in,
    free_vehicle,
    link,
    unroute,
)
from vrpce._engine.hybrid.plan.scratch import Scratch, new_reload, note_reload, note_removed
from vrpce._engine.hybrid.plan.subproblem import Subproblem
from vrpce._engine.hybrid.plan.weeks import count_week, is_left_out, week_hours
from vrpce._engine.jit import inlined, inner, kernel, signed
from vrpce._engine.route_service.evaluation import SUMS, Totals
from vrpce._engine.route_service.rules import Rules
from vrpce._model.arrays import Records, Tour
from vrpce._model.tour import FIRST_RELOAD, FIRST_VEHICLE


@kernel
def read_tour(rules: Rules, routes: Routes, scratch: Scratch, tour: Tour, sub: Subproblem) -> None:
    """Make `routes` those of `tour`, as far as the vehicles go. A job's first mention counts."""
    nodes, totals, fleet = routes.nodes, routes.totals, routes.fleet
    vehicles = routes_in_play(routes, sub)
    for node in range(fleet.nodes):
        unroute(routes, node)
    for route in range(fleet.reload - fleet.first):
        totals[route].size = totals[route].mark = totals[route].vehicles = 0
        link(rules, routes, fleet.first + route, 0)
    fleet.open, fleet.reloads, fleet.rough = 0, 0, False
    position, used = 0, fleet.under_way
    while position < len(tour) and tour[position]:
        named = tour[position] <= FIRST_VEHICLE
        kind = rules.kinds[rules.kind_of[FIRST_VEHICLE - tour[position]] if named else 0]
        route = free_vehicle(totals, kind) if used < sub.fleet or kind.has_left else -1
        node, position = fleet.first + route, position + named
        while tour[position]:
            row = tour[position] if tour[position] > 0 else FIRST_RELOAD - tour[position]
            position += 1
            if route >= 0 and rules.allowed[row, kind.number] and nodes[row].route == UNROUTED:
                # A shipment's two stops keep their places; a customer's orders join the first.
                is_apart = rules.stops[row].ships
                following = signed(row if is_apart else rules.stops[row].first_of_job)
                if row < fleet.customer:
                    following = new_reload(routes, scratch, row)
                while following:
                    link(rules, routes, node, following)
                    node, nodes[following].route = following, route
                    following = 0 if is_apart else rules.stops[nodes[node].place].next_of_job
        position += 1
        if route >= 0:
            link(rules, routes, node, 0)
            if not kind.frozen:
                drop_idle_reloads(rules, routes, scratch, route)
            if nodes[fleet.first + route].next:
                totals[route].size, used = 1, used + (not kind.has_left)
    for route in range(vehicles):
        drive(rules, routes, route, sub)
        fleet.open = route + 1 if totals[route].vehicles else fleet.open
    add_up(rules, routes, scratch, sub)
    for node in range(fleet.nodes):
        nodes[node + fleet.nodes] = nodes[node]
    for node in range(len(routes.tables) // 2):
        routes.tables[node + fleet.nodes] = routes.tables[node]
    for route in range(vehicles):
        totals[route + fleet.reload - fleet.first] = totals[route]
    scratch.touched_count = scratch.removed_count = scratch.reloads_count = 0


@inner
def add_up(rules: Rules, routes: Routes, scratch: Scratch, sub: Subproblem) -> None:
    """Work the plan's totals out afresh, free of rounding error, and list the pool."""
    plan, fleet = routes.totals[PLAN], routes.fleet
    overlap = plan.overlap
    for column in range(SUMS):
        plan.sums[column] = 0
    plan.overlap = overlap
    for route in range(fleet.open):
        count_in(plan, routes.totals[route], 1.0)
    for route in range(len(rules.kind_of) if rules.policy.weighs_weeks else 0):
        if rules.kinds[routes.totals[route].kind].driver == route:
            count_week(rules, routes.totals, route, sub, 1.0)
    plan.cost += rules.policy.paid_anyway
    plan.idle += sub.charged_until * (sub.fleet - fleet.open)
    scratch.pool_count = 0
    for customer in range(fleet.customer, fleet.first):
        if is_left_out(rules, routes, customer):
            leave_out(rules, plan, customer, 1.0)
            stop = rules.stops[customer]
            wanted = stop.compulsory or (sub.may_leave_out and not stop.prize)
            if wanted and scratch.absence[customer] >= 0:
                scratch.absence[customer] += 1
                scratch.pool[scratch.pool_count] = customer
                scratch.pool_count += 1
    routes.totals[KEPT_PLAN] = plan


@inlined
def find_largest(totals: Records, open_routes: int) -> None:
    """Work out the plan's values that are the largest of its routes'."""
    makespan = longest = week = 0.0
    for route in range(open_routes):
        makespan, longest = max(makespan, totals[route].makespan), max(longest, totals[route].hours)
        week = max(week, week_hours(totals, route))
    totals[PLAN].makespan, totals[PLAN].longest_day = makespan, longest
    totals[PLAN].longest_week = week


@kernel
def write_tour(routes: Routes, tour: Tour) -> None:
    """Changes `tour`. On the fast path, routes do not name their vehicles."""
    fleet, length = routes.fleet, 0
    for route in range(fleet.open):
        node = routes.nodes[fleet.first + route].next
        if node and not fleet.classic:
            tour[length], length = FIRST_VEHICLE - route, length + 1
        while node:
            here = routes.nodes[node]
            tour[length] = node if node < fleet.first else FIRST_RELOAD - signed(here.place)
            node, length = here.next, length + 1
            if not node:
                tour[length], length = 0, length + 1
    for position in range(length, len(tour)):
        tour[position] = 0


@inlined
def leave_out(rules: Rules, plan: Totals, customer: int, sign: float) -> None:
    """Count a customer as left out, or with a `sign` of -1 no longer."""
    stop = rules.stops[customer]
    plan.cost += sign * stop.prize
    plan.broken += sign * stop.compulsory
    if not stop.prize:
        plan.unserved += sign
        plan.bulk_left_out += sign * stop.bulk
        plan.lost_priority += sign * stop.priority


@inlined
def recall(rules: Rules, routes: Routes, scratch: Scratch, customer: int) -> None:
    """Put the job of a customer who is left out among those to insert."""
    member = signed(rules.stops[customer].first_of_job)
    while member:
        leave_out(rules, routes.totals[PLAN], member, -1.0)
        note_removed(scratch, member)
        scratch.seen[member], member = scratch.stamp, rules.stops[member].next_of_job


@inner
def drop_idle_reloads(rules: Rules, routes: Routes, scratch: Scratch, route: int) -> None:
    """Unlink the reloads that begin or end a trip with no customer."""
    nodes, fleet = routes.nodes, routes.fleet
    # A vehicle that is under way may need one before its first stop.
    needed = rules.kinds[routes.totals[route].kind].loaded != 0
    before = signed(fleet.first + route)
    while nodes[before].next:
        node = signed(nodes[before].next)
        following = signed(nodes[node].next)
        if node >= fleet.reload and not (needed and 0 < following < fleet.first):
            link(rules, routes, before, following)
            unroute(routes, node)
            note_reload(scratch, node)
        else:
            before, needed = node, True


@inlined
def is_as_kept(routes: Routes, scratch: Scratch) -> bool:
    """Whether this step has put everything back where it was."""
    nodes, fleet = routes.nodes, routes.fleet
    for place in range(scratch.touched_count):
        node = np.uint16(fleet.first + scratch.touched[place])
        while node:
            if nodes[node].next != nodes[node + fleet.nodes].next:
                return False
            node = nodes[node].next
    return scratch.reloads_count == 0


@kernel
def settle(routes: Routes, scratch: Scratch, sub: Subproblem, accept: bool) -> None:
    """Keep what this step changed, or put it back as it was."""
    nodes, totals, fleet = routes.nodes, routes.totals, routes.fleet
    vehicles = fleet.reload - fleet.first
    for place in range(scratch.removed_count + scratch.reloads_count):
        later = place - scratch.removed_count
        node = scratch.removed[place] if later < 0 else scratch.reloads[later]
        if nodes[node if accept else node + fleet.nodes].route == UNROUTED:
            unroute(routes, node)
            nodes[node + fleet.nodes].route = UNROUTED
    for place in range(scratch.touched_count):
        route = scratch.touched[place]
        totals[route].mark = 0
        totals[route + vehicles * accept] = totals[route + vehicles * (not accept)]
        copy_route(routes, route, sub, accept)
    totals[KEPT_PLAN if accept else PLAN] = totals[PLAN if accept else KEPT_PLAN]
    scratch.touched_count = scratch.removed_count = scratch.reloads_count = 0
