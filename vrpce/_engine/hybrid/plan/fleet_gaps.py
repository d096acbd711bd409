"""Having the route service drive a linked route, and tabulating what its gaps can take at best."""

import numpy as np

from vrpce._engine.hybrid.plan.routes import PLAN, TRIAL, Routes, count_in
from vrpce._engine.hybrid.plan.subproblem import Subproblem, discount_of
from vrpce._engine.hybrid.plan.weeks import count_week
from vrpce._engine.jit import inlined, inner, signed
from vrpce._engine.problem import FAR, SLACK
from vrpce._engine.route_service.clock import arrive, last_start, leave_by
from vrpce._engine.route_service.evaluation import (
    SUMS,
    UNKNOWN,
    add_depot_calls,
    evaluate,
    times_of,
)
from vrpce._engine.route_service.rules import OPENING, Kind, Rules, leg_cost
from vrpce._engine.route_service.timing import ROUGH, start_at
from vrpce._model.arrays import Records


@inner
def drive_in_fleet(rules: Rules, routes: Routes, route: int, sub: Subproblem) -> int:
    """As `paths.drive`."""
    adopt_route(rules, routes, route, sub, try_route(rules, routes, route, sub))
    return route


@inner
def try_route(rules: Rules, routes: Routes, route: int, sub: Subproblem) -> int:
    """Evaluate a route as it is linked into the `TRIAL` totals. Returns its last call."""
    nodes, calls, trial = routes.nodes, routes.calls, routes.totals[TRIAL]
    node, end = np.uint16(routes.fleet.first + route), signed(0)
    total = routes.totals[route]
    kind, was_driven = rules.kinds[total.kind], total.vehicles and not rules.policy.depot_calls
    while node:
        here, leg = nodes[node], calls[end + 1]
        calls[end].node, calls[end].row = node, here.place
        # Most legs are as they were, and the nodes are nearer at hand than the matrices.
        following = nodes[here.next].place if here.next else np.uint16(kind.end)
        is_known = was_driven and here.route == route and routes.ends[node] == following
        leg.distance, leg.drive = here.leg_distance if is_known else UNKNOWN, here.leg_time
        node, end = here.next, end + 1
    size = end - 1
    if rules.policy.depot_calls:
        end = add_depot_calls(rules, kind, calls, end)
        calls[end].distance = calls[end - 1].distance = UNKNOWN
    trial.is_rough = routes.fleet.rough and kind.breaks and not kind.has_left
    evaluate(rules, kind, calls, end, trial, ROUGH if trial.is_rough else routes.fleet.detail)
    trial.size = size
    trial.warp += max(0.0, trial.makespan - sub.closing - SLACK)
    trial.warp += max(0.0, trial.hours - sub.longest_day - SLACK)
    trial.overloaded, trial.warped = trial.overload > 0, trial.warp > 0
    price = 0.0 if kind.has_left else sub.distance * trial.distance + sub.cost * trial.cost
    trial.discount = discount_of(price + sub.vehicles * (price > 0), size, sub)
    return end


@inner
def adopt_route(rules: Rules, routes: Routes, route: int, sub: Subproblem, end: int) -> None:
    """Make the route that was last tried part of the plan."""
    total, trial, calls = routes.totals[route], routes.totals[TRIAL], routes.calls
    kind = rules.kinds[total.kind]
    count_in(routes.totals[PLAN], total, -1.0)
    count_in(routes.totals[PLAN], trial, 1.0)
    if rules.policy.weighs_weeks:
        count_week(rules, routes.totals, route, sub, -1.0)
    for column in range(SUMS):
        total.sums[column] = trial.sums[column]
    if rules.policy.weighs_weeks:
        count_week(rules, routes.totals, route, sub, 1.0)
    total.is_rough = trial.is_rough
    total.load, total.work, total.driving = trial.load, trial.work, trial.driving
    total.retimed, total.centre_x, total.centre_y = trial.retimed, trial.centre_x, trial.centre_y
    if not total.vehicles:
        home = calls[1]
        calls[0].row, calls[0].release, home.row, home.is_stop = kind.start, 0, kind.end, False
        home.distance = home.drive = home.driving = home.spread = 0
        home.spare = FAR
    for position in range(end):
        call, leg = calls[position], calls[position + 1]
        if call.node:
            here, total.last = routes.nodes[call.node], call.node
            here.route, here.place, routes.ends[call.node] = route, call.row, leg.row
            here.leg_distance, here.leg_time = leg.distance, leg.drive
    closes = min(kind.closes, sub.closing) + SLACK
    total.hours_without_breaks = _tabulate_times(rules, routes.tables, calls, end, kind, closes)
    _tabulate_loads(rules, routes.tables, calls, end, kind)
    if routes.fleet.joint_jobs or rules.policy.setups or len(rules.leg_costs):
        _tabulate_jobs(rules, routes.tables, calls, end, kind)
    if rules.policy.weighs_risk:
        _tabulate_risk(routes.tables, calls, end)


@inlined
def _tabulate_times(
    rules: Rules, tables: Records, calls: Records, end: int, kind: Kind, closes: float
) -> float:
    """Returns the route's hours as the tables have them. Spans of time are the least possible."""
    windows, leave, depart, first_trip = rules.windows, max(kind.opens, calls[0].release), FAR, 1
    clock, since, trip_since = leave, 0.0, 0.0
    for position in range(end):
        call, following = calls[position], calls[position + 1]
        table = tables[np.uint32(call.node)]
        if position:
            arrival, drive = arrive(windows, kind, clock, call.drive), call.drive * kind.fastest
            call.start = min(start_at(windows, call, arrival), call.deadline + SLACK)
            depart = min(depart, max(call.due, call.start) - since - drive)
            clock = max(call.start, call.release) + call.service
            since, trip_since = since + drive + call.service, trip_since + drive + call.service
            if not call.is_stop:
                trip_since, first_trip = call.service, 0
        table.leave, table.since, table.depart = clock, since, depart
        table.trip_since, table.first_trip, table.next_place = trip_since, first_trip, following.row
    late = punctual = closes
    until = earliest_end = 0.0
    for position in range(end - 1, -1, -1):
        call, onward = calls[position], calls[position + 1].drive
        table = tables[np.uint32(call.node)]
        table.late, table.punctual, table.until, table.end = late, punctual, until, earliest_end
        if position:
            until += onward * kind.fastest + call.service
            earliest_end = max(earliest_end, max(call.ready, call.release) + until)
            late = min(leave_by(windows, kind, late, onward) - call.service, call.deadline + SLACK)
            if call.windows and late < call.due:
                late = last_start(windows, call.window, call.windows, late) + SLACK
            # Where the route is too late already, only a further shift counts.
            late, punctual = (
                max(late, call.start),
                leave_by(windows, kind, punctual, onward) - call.service,
            )
            punctual = max(min(punctual, call.due, late), call.start)
    trip_by = 0.0
    for position in range(end if rules.policy.releases else 0):
        table = tables[calls[position].node]
        if position == 0 or not calls[position].is_stop:
            by = leave_by(windows, kind, table.late, calls[position + 1].drive)
            trip_by = max(by, table.leave) - table.trip_since
        table.trip_by = trip_by
    work = until + calls[1].drive * kind.fastest
    depart = leave if kind.departure == OPENING else max(leave, min(depart, closes - work))
    return max(work, arrive(windows, kind, clock, calls[end].drive) - depart)


@inlined
def _tabulate_jobs(rules: Rules, tables: Records, calls: Records, end: int, kind: Kind) -> None:
    """What only jobs of several stops, setups and a profile's costs need."""
    open_jobs = 0
    for position in range(end):
        call, following = calls[position], calls[position + 1]
        table = tables[np.uint32(call.node)]
        table.within_call = table.setup = 0
        if following.is_stop:
            stop = rules.stops[following.row]
            table.within_call = stop.first_of_job != following.row and not stop.ships
            table.setup = following.service - times_of(rules, kind, following.row)[0]
        if position and call.is_stop:
            stop = rules.stops[call.row]
            open_jobs += (stop.next_of_job != 0) - (stop.first_of_job != call.row)
        table.open_jobs, table.start, table.service = open_jobs, call.start, call.service
        table.spare = max(0.0, following.spare) + SLACK
        table.cost = leg_cost(rules, kind, call.row, following.row) * (end > 1 or kind.has_left)


@inlined
def _tabulate_risk(tables: Records, calls: Records, end: int) -> None:
    critical = calls[end].spread
    for position in range(end - 1, -1, -1):
        table, following = tables[np.uint32(calls[position].node)], calls[position + 1]
        critical = following.spread if following.due <= table.punctual else critical
        table.driving, table.spread, table.critical_spread = (
            following.driving,
            following.spread,
            critical,
        )


@inlined
def _tabulate_loads(rules: Rules, tables: Records, calls: Records, end: int, kind: Kind) -> None:
    """Room is counted up to the capacity, or to a trip's peak where that is above it."""
    for load in range(rules.policy.loads):
        first, riding = 0, kind.riding[load]
        for after in range(1, end + 1):
            if calls[after].is_stop:
                continue
            # `net` is what the trip has gained by each gap, and `rise` the most of that so far.
            held, net, rise = riding, 0.0, 0.0
            for position in range(first, after):
                if position > first:
                    stop = rules.stops[np.uint32(calls[position].row)]
                    change = stop.pickup[load] - stop.delivery[load]
                    held += stop.delivery[load] * (not stop.ships)
                    net, riding = net + change, riding + change * stop.ships
                    rise = max(rise, net)
                calls[position].net, calls[position].rise = net, rise
            top = FAR if kind.loaded and first == 0 else max(kind.capacity[load] - held, rise)
            rise = -FAR
            for position in range(after - 1, first - 1, -1):
                call = calls[position]
                table, rise = tables[np.uint32(call.node)], max(rise, call.net)
                table.delivery_room[load], table.pickup_room[load] = top - call.rise, top - rise
                table.room[load] = top - call.net
            first = after
