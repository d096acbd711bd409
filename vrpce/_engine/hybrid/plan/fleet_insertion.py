"""Putting one job where it costs least, under any rules.

Its options are listed and screened, the promising ones get an estimate in constant time, and the
route service drives the best few. An estimate never rules out an option that keeps the rules.
"""

import numpy as np

from vrpce._engine.bits import below, uniform
from vrpce._engine.hybrid.plan.fleet_gaps import adopt_route, try_route
from vrpce._engine.hybrid.plan.routes import (
    NEVER,
    PLAN,
    TRIAL,
    UNROUTED,
    Routes,
    Table,
    free_vehicle,
    link,
    unroute,
)
from vrpce._engine.hybrid.plan.scratch import (
    CHANGED,
    DEPOT_SHIFT,
    GAP,
    RELOAD_AFTER,
    RELOAD_BEFORE,
    Scratch,
    look_up_legs,
    near_gaps,
    new_reload,
    touch,
)
from vrpce._engine.hybrid.plan.subproblem import Subproblem, cost_of
from vrpce._engine.hybrid.plan.weeks import week_hours, week_warp
from vrpce._engine.hybrid.search_data import Job, SearchData
from vrpce._engine.hybrid.tuning import BLINK, RISK_SHARE
from vrpce._engine.jit import double, inlined, inner, signed
from vrpce._engine.problem import FAR, SLACK
from vrpce._engine.route_service.clock import arrive
from vrpce._engine.route_service.evaluation import Totals, added_wages, times_of
from vrpce._engine.route_service.risk import chance_below
from vrpce._engine.route_service.rules import (
    AFTER_RELOAD,
    ANYBODY,
    OPENING,
    Kind,
    Rules,
    Stop,
    leg_cost,
    leg_of,
)
from vrpce._engine.route_service.timing import start_at
from vrpce._model.objectives import TOLERANCE

# Single precision must not make a gap that just fits seem too tight.
_LESS = 1 - 1e-6


@inner
def insert_in_fleet(
    data: SearchData,
    rules: Rules,
    routes: Routes,
    scratch: Scratch,
    sub: Subproblem,
    wanted: tuple[int, float],
) -> int:
    """As `paths.insert`. Changes `routes`."""
    customer, limit = wanted
    if scratch.opening:
        limit = NEVER if limit >= NEVER or not sub.may_leave_out else 1e-3 * sub.warp
    count, best = list_options(data, rules, routes, scratch, sub, customer), -1
    screen_options(data, rules, routes, scratch, sub, (customer, count))
    for checked in range(sub.driven + 1):
        place, estimate = -1, NEVER
        if checked < sub.driven:
            search = (customer, count, limit)
            place, estimate = cheapest_option(data, rules, routes, scratch, sub, search)
        if scratch.only_pricing or (place < 0 and best < 0):
            scratch.price = estimate
            return signed(0)
        option = best if place < 0 else signed(scratch.options[place])
        if place >= 0:
            scratch.estimates[place] = NEVER
            if limit >= NEVER and best < 0:
                best = option
            if uniform(scratch.rng) < BLINK:
                continue
        gap = option & GAP
        route, following = signed(routes.nodes[gap].route), routes.nodes[gap].next
        reload = new_reload(routes, scratch, option >> DEPOT_SHIFT) if option > GAP else 0
        attach(rules, routes, option, customer, reload)
        end = try_route(rules, routes, route, sub)
        price = driven_price(rules, routes, scratch, sub, route)
        if place < 0 or (price < limit and price <= estimate + sub.close):
            touch(routes, scratch, route, CHANGED)
            adopt_route(rules, routes, route, sub, end)
            return signed(1)
        if price < limit:
            best, limit = option, price
        link(rules, routes, gap, following)
        if reload:
            unroute(routes, reload)
            scratch.reloads_count -= 1
    return signed(0)


@inlined
def driven_price(
    rules: Rules, routes: Routes, scratch: Scratch, sub: Subproblem, route: int
) -> float:
    """Of the route that was last tried, in place of `route`."""
    total = routes.totals[route]
    unpaid = 0.0 if total.vehicles else rules.kinds[total.kind].fixed * (1 - scratch.fixed_share)
    price = cost_of(routes.totals[TRIAL], sub) - cost_of(total, sub) - sub.cost * unpaid
    return price + week_price(rules, routes, sub, route, routes.totals[TRIAL].hours - total.hours)


@inlined
def week_price(rules: Rules, routes: Routes, sub: Subproblem, route: int, more: float) -> float:
    """The penalty for so many `more` hours in the week of this route's driver."""
    if not rules.policy.weighs_weeks:
        return 0.0
    kind, hours = rules.kinds[routes.totals[route].kind], week_hours(routes.totals, route)
    return sub.warp * (week_warp(kind, sub, hours + more) - week_warp(kind, sub, hours))


@inlined
def list_options(
    data: SearchData, rules: Rules, routes: Routes, scratch: Scratch, sub: Subproblem, customer: int
) -> int:
    count = _new_routes(rules, routes, scratch, sub, customer)
    if count and scratch.opening:
        return count
    idle = count
    count = idle if scratch.wide else near_gaps(data, routes, scratch, customer, idle)
    able = 0
    for place in range(idle, count if routes.fleet.mixed else 0):
        route = routes.nodes[scratch.options[place]].route
        able += rules.allowed[customer, routes.totals[route].kind] != 0
        if able == 6:
            break
    if count == idle or (routes.fleet.mixed and able < 6):
        count = _all_gaps(rules, routes, scratch, customer, idle)
    if routes.fleet.reloading:
        count = _new_trips(rules, routes, scratch, customer, count)
    return count


@inlined
def attach(rules: Rules, routes: Routes, option: int, customer: int, reload: int) -> None:
    node, following = option & GAP, routes.nodes[option & GAP].next
    if reload and option & RELOAD_BEFORE:
        link(rules, routes, node, reload)
        node = reload
    while customer:
        link(rules, routes, node, customer)
        node, customer = customer, rules.stops[customer].next_of_job
    if reload and option & RELOAD_AFTER:
        link(rules, routes, node, reload)
        node = reload
    link(rules, routes, node, following)


@inlined
def _all_gaps(rules: Rules, routes: Routes, scratch: Scratch, customer: int, count: int) -> int:
    """List the gaps of every route in use that may serve `customer`. Returns the new count."""
    for route in range(routes.fleet.open):
        total = routes.totals[route]
        if total.size and rules.allowed[customer, total.kind]:
            node = np.uint16(routes.fleet.first + route)
            while node:
                scratch.options[count] = node
                node, count = routes.nodes[node].next, count + 1
    return count


@inlined
def _new_routes(
    rules: Rules, routes: Routes, scratch: Scratch, sub: Subproblem, customer: int
) -> int:
    """Start the list with an idle vehicle of each kind, or of a dozen. Returns their number."""
    count, is_full = signed(0), routes.totals[PLAN].vehicles >= sub.fleet
    if is_full and not routes.fleet.under_way:
        return count
    kinds, most = len(rules.kinds), 1 if scratch.opening else 12
    first = below(scratch.rng, kinds)
    for step in range(kinds):
        kind = rules.kinds[first + step - kinds * (first + step >= kinds)]
        route = free_vehicle(routes.totals, kind) if rules.allowed[customer, kind.number] else -1
        if route >= 0 and (kind.has_left or not is_full):
            scratch.options[count] = routes.fleet.first + route
            count += 1
            if kind.loaded:
                count = _trip(rules, routes, scratch, customer, routes.fleet.first + route, count)
            if count >= most:
                break
    return count


@inlined
def _new_trips(rules: Rules, routes: Routes, scratch: Scratch, customer: int, count: int) -> int:
    """List a trip of its own before, between and after the others. Returns the new count."""
    fleet = routes.fleet
    for route in range(fleet.open):
        if routes.totals[route].size:
            count = _trip(rules, routes, scratch, customer, fleet.first + route, count)
            count = _trip(rules, routes, scratch, customer, routes.totals[route].last, count)
    for node in range(fleet.reload, fleet.reloads):
        if routes.nodes[node].route != UNROUTED:
            gap = signed(routes.nodes[node].previous)
            count = _trip(rules, routes, scratch, customer, gap, count)
    return count


@inlined
def _trip(
    rules: Rules, routes: Routes, scratch: Scratch, customer: int, gap: int, count: int
) -> int:
    here = routes.nodes[gap]
    kind = rules.kinds[routes.totals[here.route].kind]
    stop = rules.stops[customer]
    if not (kind.reloads and rules.allowed[customer, kind.number]) or (
        stop.ships and stop.next_of_job
    ):
        return count
    depot = kind.reload_at[below(scratch.rng, kind.reloads) if kind.reloads > 1 else 0]
    after = gap >= routes.fleet.first and 0 < here.next < routes.fleet.first
    scratch.options[count] = gap | (RELOAD_AFTER if after else RELOAD_BEFORE) | depot << DEPOT_SHIFT
    return count + 1


@inlined
def screen_options(
    data: SearchData,
    rules: Rules,
    routes: Routes,
    scratch: Scratch,
    sub: Subproblem,
    wanted: tuple[int, int],
) -> None:
    """Give a customer's first so many options the least that they may cost, the best one first.

    It knows only the way, the first load, the windows and the hours, and so it hardly branches.
    """
    customer, count = wanted
    stop, least, best = data.jobs[customer], NEVER, np.uint64(0)
    look_up_legs(data, rules, routes, scratch, customer, count)
    may_gain, onward = sub.waiting > 0 or len(rules.leg_costs) > 0, scratch.onward.view(np.float32)
    is_special, given = rules.policy.wishes or sub.compactness > 0, stop.delivery[0] * _LESS
    per_excess = sub.overload * rules.policy.load_weight[0] * (not stop.ships)
    ready, due, deadline, brief = stop.ready, stop.due, stop.deadline, stop.least_service
    per_warp, per_delay, per_hour = sub.warp, sub.delay, sub.hours + sub.duration
    per_cost, per_distance, fixed_share = sub.cost, sub.distance, scratch.fixed_share
    allowed = rules.allowed[np.uint32(customer)]
    for place in range(np.uint64(count)):
        option, pair = scratch.options[place], place + place
        gap = np.uint32(option & GAP)
        here, table = routes.nodes[gap], routes.tables[gap]
        total = routes.totals[here.route]
        kind = rules.kinds[np.uint64(total.kind)]
        distance = double(scratch.inward[place, 0] + onward[pair]) - here.leg_distance
        time_in, time_out = double(scratch.inward[place, 1]), double(onward[pair + np.uint64(1)])
        driving = (time_in + time_out) * kind.pace - here.leg_time
        service, pace = brief - table.setup * (time_out == 0), kind.pace * kind.fastest * _LESS
        arrival, rest = table.leave + time_in * pace, service + time_out * pace
        start = min(max(arrival, ready), deadline)
        warp = max(arrival - SLACK, start) - start + max(start + rest, table.late) - table.late
        unbroken = table.since + time_in * pace + rest + table.until
        hours = max(unbroken, max(table.end, start + rest + table.until) - table.depart)
        work = driving * kind.fastest + service
        hours = max(min(hours - total.hours_without_breaks, work), hours - total.hours)
        cost = kind.per_distance * distance + kind.per_driving * driving
        cost += kind.per_service * service + kind.per_hour * (kind.paid_hours == 0) * hours
        cost += kind.fixed * fixed_share * (1 - total.vehicles)
        price = per_cost * cost + per_distance * distance + per_hour * hours + per_warp * warp
        price += per_excess * max(0.0, given - table.delivery_room[0])
        price += per_delay * max(0.0, start - due)
        if is_special:
            price += wish_price(rules, sub, stop, kind, total)
        price = price if allowed[np.uint64(total.kind)] else NEVER
        is_direct = option <= GAP
        scratch.estimates[place] = price if is_direct and not may_gain else -NEVER
        scratch.is_estimated[place], is_best = False, is_direct & (price < least)
        least, best = price if is_best else least, np.uint64(place) if is_best else best
    scratch.options[0], scratch.options[best] = scratch.options[best], scratch.options[0]
    scratch.estimates[0], scratch.estimates[best] = scratch.estimates[best], scratch.estimates[0]


@inlined
def cheapest_option(
    data: SearchData,
    rules: Rules,
    routes: Routes,
    scratch: Scratch,
    sub: Subproblem,
    wanted: tuple[int, int, float],
) -> tuple[int, float]:
    """Of a customer's first so many options, the place and price of the best below a limit.

    An estimate is worked out only as far as it takes to rule its option out, and is remembered.
    """
    customer, count, limit = wanted
    stop, best = data.jobs[customer], -1
    is_special = rules.policy.wishes or sub.compactness > 0 or len(rules.leg_costs) > 0
    for place in range(np.uint64(count)):
        if scratch.estimates[place] >= limit:
            continue
        if scratch.is_estimated[place]:
            best, limit = signed(place), scratch.estimates[place]
            continue
        option, scratch.estimates[place] = scratch.options[place], NEVER
        gap = np.uint32(option & GAP)
        here = routes.nodes[gap]
        total = routes.totals[here.route]
        kind = rules.kinds[np.uint64(total.kind)]
        if option > GAP:
            distance, time_in, time_out, to_depot = _by_depot(rules, routes, kind, customer, option)
        else:
            distance, time_in = leg_of(rules, kind.profile, here.place, customer)
            onward, time_out = leg_of(rules, kind.profile, customer, routes.ends[gap])
            distance, to_depot = distance + onward, 0.0
        distance, driving = (
            distance - here.leg_distance,
            (time_in + time_out) * kind.pace - here.leg_time,
        )
        cost = kind.per_distance * distance + kind.per_driving * driving
        cost += 0.0 if total.vehicles else kind.fixed * scratch.fixed_share
        price = sub.distance * distance + sub.cost * cost
        if is_special:
            price += wish_price(rules, sub, stop, kind, total)
            if len(rules.leg_costs) and option <= GAP:
                by_legs = leg_cost(rules, kind, here.place, customer) - routes.tables[gap].cost
                price += sub.cost * (by_legs + leg_cost(rules, kind, customer, routes.ends[gap]))
        if price >= limit and not sub.waiting:
            scratch.estimates[place] = price
            continue
        time_in, time_out, table = time_in * kind.pace, time_out * kind.pace, routes.tables[gap]
        service, setup = times_of(rules, kind, np.uint32(customer))
        service += stop.service * kind.service_factor
        if rules.policy.setups and option <= GAP:
            # The next stop may lose its setup to this one.
            service += setup * (time_in > 0) - table.setup * (time_out == 0)
        standing = service + kind.reload_time * (option > GAP)
        price += sub.cost * kind.per_service * standing
        allowed = rules.allowed[np.uint32(customer), np.uint64(total.kind)]
        lacks_goods = allowed == AFTER_RELOAD and kind.loaded and table.first_trip
        if not allowed or (lacks_goods and not option & RELOAD_BEFORE) or table.within_call:
            continue
        if price < limit or sub.waiting:
            price += sub.overload * _overload(rules, stop, kind, table, total, option > GAP)
        if price >= limit and not sub.waiting:
            scratch.estimates[place] = price
            continue
        warp = _more_above(total.distance, distance, kind.max_distance)
        warp *= rules.policy.time_per_distance
        warp += 0.0 if kind.speed_changes else _more_above(total.driving, driving, kind.max_driving)
        legs = (time_in, service, time_out, to_depot * kind.pace, driving * kind.fastest + standing)
        price += sub.warp * warp + _time_price(rules, sub, (stop, kind, table, total), legs, option)
        price += week_price(rules, routes, sub, signed(here.route), legs[4] - total.waiting)
        scratch.estimates[place], scratch.is_estimated[place] = price, True
        if price < limit:
            best, limit = signed(place), price
    return best, limit if best >= 0 else NEVER


@inlined
def wish_price(rules: Rules, sub: Subproblem, job: Job, kind: Kind, total: Totals) -> float:
    """Of giving a job to this vehicle, wherever in its route."""
    price = 0.0
    if rules.policy.wishes:
        moved = job.baseline != ANYBODY and job.baseline != kind.driver
        price += sub.changes * (moved - total.retimed)
        price += sub.unfamiliar * (job.usual != ANYBODY and job.usual != kind.driver)
    if sub.compactness and total.size:
        away = (job.x - total.centre_x) ** 2 + (job.y - total.centre_y) ** 2
        price += sub.compactness * away * total.size / (total.size + 1)
    return price


@inlined
def _by_depot(
    rules: Rules, routes: Routes, kind: Kind, customer: int, option: int
) -> tuple[float, float, float, float]:
    """For a new trip: its distance, the drives to and from the customer, and that to the depot."""
    depot, gap = option >> DEPOT_SHIFT, option & GAP
    second, third = (depot, customer) if option & RELOAD_BEFORE else (customer, depot)
    way_in, first = leg_of(rules, kind.profile, routes.nodes[gap].place, second)
    way, between = leg_of(rules, kind.profile, second, third)
    way_out, last = leg_of(rules, kind.profile, third, routes.ends[gap])
    distance = way_in + way + way_out
    if option & RELOAD_BEFORE:
        return distance, first + between, last, first
    return distance, first, between + last, 0.0


@inlined
def _more_above(amount: float, more: float, limit: float) -> float:
    return max(0.0, amount + more - limit) - max(0.0, amount - limit)


@inlined
def _overload(
    rules: Rules, stop: Stop, kind: Kind, table: Table, total: Totals, alone: bool
) -> float:
    excess = 0.0 if kind.reloads else _more_above(total.size, 1.0, kind.max_stops)
    for load in range(np.uint64(0 if stop.ships else rules.policy.loads)):
        given, taken = stop.delivery[load], stop.pickup[load]
        over = max(given - table.delivery_room[load], taken - table.pickup_room[load])
        over = max(given, taken) - kind.capacity[load] if alone else over - 1e-7 * (given + taken)
        excess += max(0.0, over) * rules.policy.load_weight[load]
    return excess


@inlined
def _time_price(
    rules: Rules,
    sub: Subproblem,
    records: tuple[Stop, Kind, Table, Totals],
    legs: tuple[float, ...],
    option: int,
) -> float:
    (stop, kind, table, total), (time_in, service, time_out, to_depot, work) = records, legs
    leave, warp, windows, fastest = table.leave, 0.0, rules.windows, kind.fastest
    if option & RELOAD_BEFORE:
        leave = max(leave, stop.release - to_depot * fastest) + kind.reload_time
    elif option & RELOAD_AFTER:
        leave, service = max(kind.opens, stop.release), service + kind.reload_time
    elif stop.release:
        warp = max(0.0, stop.release - table.trip_by + min(0.0, work))  # it may be a short cut
        leave = max(leave, stop.release - warp + table.trip_since)
    is_direct = option <= GAP
    arrival = arrive(windows, kind, leave, time_in) if is_direct else leave + time_in * fastest
    start = start_at(windows, stop, arrival)
    warp += max(0.0, start - stop.deadline - SLACK)
    start = min(start, stop.deadline)
    following = start + service + time_out * fastest
    if kind.speed_changes and is_direct and service >= 0:
        following = arrive(windows, kind, start + service, time_out)
    warp += max(0.0, following - table.late) + max(0.0, work - 1e-6 * abs(work) - table.spare)
    own, further = start - stop.due, min(following, table.late) - table.punctual
    price = sub.delay * (max(0.0, own) + max(0.0, further)) + sub.late_stops * (own > TOLERANCE)
    if sub.expected_late:
        spread, critical = table.spread + 0.2 * time_in + 1e-6, table.critical_spread + 1e-6
        before = chance_below((table.leave + table.driving - table.punctual) / critical)
        risk = chance_below((arrival - stop.due) / spread) + max(
            0.0, chance_below(further / critical) - before
        )
        price += sub.expected_late * RISK_SHARE * risk
    per_hour, longest = sub.hours + sub.duration + sub.waiting, min(kind.max_hours, sub.longest_day)
    if per_hour or kind.per_hour or kind.per_overtime or longest < FAR:
        time_in, time_out = time_in * fastest, service + time_out * fastest
        latest = max(start, min(stop.due, table.punctual - time_out))
        depart = min(table.depart, latest - time_in - table.since)
        depart = kind.opens if kind.departure == OPENING else max(depart, kind.opens)
        back = max(table.end, following + table.until)
        unbroken = table.since + time_in + time_out + table.until
        least = max(unbroken, back - depart)
        # A break may fill a wait that this adds, or leave one for this to fill.
        hours = min(least - total.hours_without_breaks, work - sub.filled * total.waiting)
        hours = max(hours, least - total.hours)
        wages = added_wages(kind, total.hours + hours) - added_wages(kind, total.hours)
        price += per_hour * hours + sub.cost * wages - sub.waiting * work
        # The departure may be later than it seems: where goods are released late, or where a break
        # or a ride holds up a stop that is late anyway.
        is_held = stop.deadline > stop.due and (kind.breaks > 0 or rules.policy.pairs != 0)
        if is_held or rules.policy.releases:
            least = unbroken
        warp += max(0.0, least * (1 - 1e-6) - max(longest, total.hours))
    return price + sub.warp * warp
