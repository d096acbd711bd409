"""Choosing an order's days in a week. `plan/weeks.py` says how its visits are kept."""

from vrpce._engine.bits import uniform
from vrpce._engine.hybrid.plan.paths import drive, insert_off_path
from vrpce._engine.hybrid.plan.routes import NEVER, UNROUTED, Routes, link, unroute
from vrpce._engine.hybrid.plan.scratch import CHANGED, Scratch, note_removed, touch
from vrpce._engine.hybrid.plan.subproblem import Subproblem
from vrpce._engine.hybrid.plan.weeks import routed_days
from vrpce._engine.hybrid.search_data import SearchData
from vrpce._engine.hybrid.steps.editing import drop_idle_reloads
from vrpce._engine.hybrid.tuning import BLINK
from vrpce._engine.jit import inner, signed
from vrpce._engine.route_service.rules import Rules


@inner
def reopen_days(
    data: SearchData, rules: Rules, routes: Routes, scratch: Scratch, sub: Subproblem
) -> None:
    """Let some of the orders that have lost a visit lose all, so that their days are chosen anew.

    All their nodes are then in `scratch.removed`, and `undecided`. Changes `routes` too.
    """
    count, nodes = scratch.removed_count, routes.nodes
    scratch.stamp = (scratch.stamp + 1) % 2**31
    for place in range(count):
        scratch.seen[scratch.removed[place]] = scratch.stamp
    share = sub.new_days * 2 * uniform(scratch.rng)
    for place in range(count):
        customer = signed(scratch.removed[place])
        stop = rules.stops[customer]
        if stop.days == 1 or stop.first_of_job != customer or scratch.undecided[customer]:
            continue
        has_choice = stop.sets > 1 or stop.prize > 0 or sub.may_leave_out != 0
        if routed_days(rules, routes, customer) and not (
            has_choice and uniform(scratch.rng) < share
        ):
            continue
        for node in range(stop.first_day, stop.first_day + stop.days):
            if nodes[node].route != UNROUTED:
                _take_out(rules, routes, scratch, sub, signed(node))
            member = signed(node)
            while member:
                if scratch.seen[member] != scratch.stamp:
                    note_removed(scratch, member)
                scratch.undecided[member], member = True, rules.stops[member].next_of_job


@inner
def drop_wrong_days(
    data: SearchData, rules: Rules, routes: Routes, scratch: Scratch, sub: Subproblem
) -> None:
    """Take out the orders whose visits are none of their sets, as where two plans were mixed."""
    for customer in range(routes.fleet.customer, routes.fleet.first):
        stop = rules.stops[customer]
        if stop.first_day != customer or stop.first_of_job != customer:
            continue
        days, is_a_set = routed_days(rules, routes, customer), False
        for row in range(stop.first_set, stop.first_set + stop.sets):
            is_a_set |= data.sets_of_days[row] == days
        for day in range(0 if is_a_set else stop.days):
            if days >> day & 1:
                _take_out(rules, routes, scratch, sub, customer + day)
    for node in range(routes.fleet.nodes):
        routes.nodes[node + routes.fleet.nodes].route = routes.nodes[node].route


@inner
def insert_on_best_days(
    data: SearchData,
    rules: Rules,
    routes: Routes,
    scratch: Scratch,
    sub: Subproblem,
    wanted: tuple[int, float],
) -> bool:
    """As `paths.insert`, for all visits of the set of days with the least estimate."""
    first, worth = wanted
    stop, chosen, least, prices = rules.stops[first], 0, NEVER, scratch.day_prices
    scratch.only_pricing = True
    for day in range(stop.days):
        scratch.price = 0.0 if stop.sets == 1 else NEVER
        if stop.sets > 1:
            insert_off_path(data, rules, routes, scratch, sub, (first + day, NEVER))
        prices[day] = scratch.price
    scratch.only_pricing = False
    for row in range(stop.first_set, stop.first_set + stop.sets):
        days, price = signed(data.sets_of_days[row]), 1e-6 * uniform(scratch.rng)
        for day in range(stop.days):
            price += prices[day] * (days >> day & 1)
        if price < least and not (chosen and uniform(scratch.rng) < BLINK):
            chosen, least = days, price
    if not chosen or (least >= worth and not scratch.opening):
        return False
    for day in range(stop.days):
        if chosen >> day & 1:
            if not insert_off_path(data, rules, routes, scratch, sub, (first + day, worth)):
                for earlier in range(day):
                    if chosen >> earlier & 1:
                        _take_out(rules, routes, scratch, sub, first + earlier)
                return False
            scratch.opening = False
    return True


@inner
def _take_out(rules: Rules, routes: Routes, scratch: Scratch, sub: Subproblem, node: int) -> None:
    """One visit, with the rest of its job."""
    route = signed(routes.nodes[node].route)
    while node:
        link(rules, routes, routes.nodes[node].previous, routes.nodes[node].next)
        unroute(routes, node)
        node = signed(rules.stops[node].next_of_job)
    if routes.fleet.reloading:
        drop_idle_reloads(rules, routes, scratch, route)
    touch(routes, scratch, route, CHANGED)
    drive(rules, routes, route, sub)
