"""Having the route service drive a linked route, and tabulating what its gaps can take at best."""

import numpy as np

from vrpce._engine.hybrid.plan.routes import PLAN, TRIAL, Routes, count_in
from vrpce._engine.hybrid.plan.subproblem import Subproblem, discount_of
from vrpce._engine.jit import inlined, inner, signed
from vrpce._engine.problem import FAR, SLACK
from vrpce._engine.route_service.evaluation import SUMS, evaluate_route
from vrpce._engine.route_service.rules import OPENING, Kind, Rules
from vrpce._engine.route_service.timing import last_start, start_at
from vrpce._model.arrays import Records


@inner
def try_route(rules: Rules, routes: Routes, route: int, sub: Subproblem) -> int:
    """Evaluate a route as it is linked into the `TRIAL` totals. Returns its last call."""
    nodes, calls, trial = routes.nodes, routes.calls, routes.totals[TRIAL]
    node, end = np.uint16(routes.fleet.first + route), signed(0)
    while node:
        calls[end].node, calls[end].row = node, nodes[node].place
        node, end = nodes[node].next, end + 1
    kind = rules.kinds[routes.totals[route].kind]
    evaluate_route(rules, kind, calls, end, trial, routes.fleet.with_hours != 0)
    trial.warp += max(0.0, trial.makespan - sub.closing - SLACK)
    trial.warp += max(0.0, trial.hours - sub.longest_day - SLACK)
    trial.overloaded, trial.warped = trial.overload > 0, trial.warp > 0
    price = 0.0 if kind.has_left else sub.distance * trial.distance + sub.cost * trial.cost
    trial.discount = discount_of(price, end - 1, sub)
    return end


@inner
def adopt_route(rules: Rules, routes: Routes, route: int, sub: Subproblem, end: int) -> None:
    """Make the route that was last tried part of the plan."""
    total, trial, calls = routes.totals[route], routes.totals[TRIAL], routes.calls
    kind = rules.kinds[total.kind]
    count_in(routes.totals[PLAN], total, -1.0)
    count_in(routes.totals[PLAN], trial, 1.0)
    for column in range(SUMS):
        total.sums[column] = trial.sums[column]
    total.load, total.work, total.driving = trial.load, trial.work, trial.driving
    total.retimed, total.last, calls[end].row = trial.retimed, calls[end - 1].node, kind.end
    if not total.vehicles:
        calls[0].release = calls[1].distance = calls[1].drive = calls[1].is_stop = 0
    for position in range(end):
        here, leg = routes.nodes[calls[position].node], calls[position + 1]
        here.route, here.leg_distance, here.leg_time = route, leg.distance, leg.drive
        routes.ends[calls[position].node] = leg.row
    _tabulate_times(rules, routes.tables, calls, end, kind, min(kind.closes, sub.closing) + SLACK)
    _tabulate_loads(rules, routes.tables, calls, end, kind)
    first, last = routes.tables[calls[0].node], routes.tables[total.last]
    work = first.until + calls[1].drive
    depart = min(last.depart, last.punctual - work)
    depart = first.leave if kind.departure == OPENING else max(first.leave, depart)
    total.hours_without_breaks = max(work, last.leave + calls[end].drive - depart)


@inlined
def _tabulate_times(
    rules: Rules, tables: Records, calls: Records, end: int, kind: Kind, closes: float
) -> None:
    windows, clock, depart, first_trip = rules.windows, max(kind.opens, calls[0].release), FAR, 1
    since = trip_since = 0.0
    for position in range(end):
        call, following = calls[position], calls[position + 1]
        table = tables[call.node]
        table.within_job = table.setup = 0
        if following.is_stop:
            stop = rules.stops[following.row]
            table.within_job = stop.first_of_job != following.row
            table.setup = following.service - stop.service
        if position:
            call.start = min(start_at(windows, call, clock + call.drive), call.deadline + SLACK)
            depart = min(depart, max(call.due, call.start) - since - call.drive)
            clock = max(call.start, call.release) + call.service
            since += call.drive + call.service
            trip_since += call.drive + call.service
            if not call.is_stop:
                trip_since, first_trip = call.service, 0
        table.leave, table.since, table.depart = clock, since, depart
        table.trip_since, table.first_trip = trip_since, first_trip
    late = punctual = closes
    until, earliest_end = 0.0, 0.0
    for position in range(end - 1, -1, -1):
        call, onward = calls[position], calls[position + 1].drive
        table = tables[call.node]
        table.late, table.punctual, table.until, table.end = late, punctual, until, earliest_end
        if position:
            onward += call.service
            until += onward
            earliest_end = max(earliest_end, max(call.ready, call.release) + until)
            late = min(late - onward, call.deadline + SLACK)
            if call.windows and late < call.due:
                late = last_start(windows, call.window, call.windows, late) + SLACK
            # Where the route is too late already, only a further shift counts.
            late = max(late, call.start)
            punctual = max(min(punctual - onward, call.due, late), call.start)
    trip_by = 0.0
    for position in range(end if rules.policy.releases else 0):
        table = tables[calls[position].node]
        if position == 0 or not calls[position].is_stop:
            trip_by = max(table.late - calls[position + 1].drive, table.leave) - table.trip_since
        table.trip_by = trip_by


@inlined
def _tabulate_loads(rules: Rules, tables: Records, calls: Records, end: int, kind: Kind) -> None:
    """Room is counted up to the capacity, or to a trip's peak where that is above it."""
    first = 0
    for after in range(1, end + 1):
        if calls[after].is_stop:
            continue
        for load in range(rules.policy.loads):
            given = net = rise = 0.0  # `net` is what the trip has gained, and `rise` its most
            for position in range(first + 1, after):
                stop = rules.stops[calls[position].row]
                given, net = given + stop.delivery[load], net + stop.pickup[load]
                rise = max(rise, net - given)
            top = FAR if kind.loaded and first == 0 else max(kind.capacity[load] - given, rise)
            net, rise = net - given, -FAR
            for position in range(after - 1, first - 1, -1):
                rise = max(rise, net)
                tables[calls[position].node].pickup_room[load] = top - rise
                if position > first:
                    stop = rules.stops[calls[position].row]
                    net -= stop.pickup[load] - stop.delivery[load]
            net = rise = 0.0
            for position in range(first, after):
                if position > first:
                    stop = rules.stops[calls[position].row]
                    net += stop.pickup[load] - stop.delivery[load]
                    rise = max(rise, net)
                tables[calls[position].node].delivery_room[load] = top - rise
        first = after
