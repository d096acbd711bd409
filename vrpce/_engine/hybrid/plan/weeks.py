"""What ties a week's routes together: an order's visits, and a driver's hours.

An order has a node for each day that it may have, side by side, which only that day's vehicles may
serve. Those of one set of days are routed, or none. Its first node stands for it when left out.
"""

from vrpce._engine.hybrid.plan.routes import PLAN, UNROUTED, Routes
from vrpce._engine.hybrid.plan.subproblem import Subproblem
from vrpce._engine.jit import inlined, signed
from vrpce._engine.route_service.clock import beyond
from vrpce._engine.route_service.rules import Kind, Rules
from vrpce._model.arrays import Records, Row


@inlined
def routed_days(rules: Rules, routes: Routes, customer: Row) -> int:
    """A bit for each of the order's nodes that is routed."""
    stop, days = rules.stops[customer], 0
    for day in range(stop.days):
        days |= (routes.nodes[stop.first_day + day].route != UNROUTED) << day
    return days


@inlined
def is_left_out(rules: Rules, routes: Routes, customer: Row) -> bool:
    if routes.nodes[customer].route != UNROUTED:
        return False
    return not routes.fleet.several_days or (
        rules.stops[customer].first_day == customer and not routed_days(rules, routes, customer)
    )


@inlined
def week_hours(totals: Records, route: int) -> float:
    """Of the driver of this route."""
    hours, other = totals[route].hours, signed(totals[route].next_day)
    while other != route:
        hours, other = hours + totals[other].hours, totals[other].next_day
    return hours


@inlined
def week_warp(kind: Kind, sub: Subproblem, hours: float) -> float:
    return beyond(hours, min(kind.max_week_hours, sub.longest_week))


@inlined
def count_week(rules: Rules, totals: Records, route: int, sub: Subproblem, sign: float) -> None:
    """Add what this route's driver works too much to the plan's totals, or take it off."""
    plan, kind, hours = totals[PLAN], rules.kinds[totals[route].kind], week_hours(totals, route)
    warp = week_warp(kind, sub, hours)
    plan.warp += sign * warp
    plan.warped += sign * (warp > 0)
    plan.broken += sign * (beyond(hours, kind.max_week_hours) > 0)
