"""The two ways to drive and to insert, behind one interface.

The fast path knows the classic rules alone. Under any others, the route service does the driving.
"""

import numpy as np

from vrpce._engine.hybrid.plan.classic_gaps import drive_classic, tabulate_classic
from vrpce._engine.hybrid.plan.classic_insertion import insert_classic
from vrpce._engine.hybrid.plan.fleet_gaps import drive_in_fleet
from vrpce._engine.hybrid.plan.fleet_insertion import insert_in_fleet
from vrpce._engine.hybrid.plan.pair_insertion import insert_pair
from vrpce._engine.hybrid.plan.routes import LATE, PLAN, Routes
from vrpce._engine.hybrid.plan.scratch import CHANGED, Scratch, touch
from vrpce._engine.hybrid.plan.subproblem import Subproblem
from vrpce._engine.hybrid.search_data import SearchData
from vrpce._engine.jit import address_of, call_at, inlined, signed
from vrpce._engine.records import new_record
from vrpce._engine.route_service.evaluation import link_evaluation
from vrpce._engine.route_service.rules import Rules


def link_path(data: SearchData, rules: Rules, routes: Routes, scratch: Scratch) -> None:
    """Load or compile the kernels that this search needs off the fast path. Changes `routes`."""
    if not routes.fleet.classic:
        link_evaluation(rules)
        sub, fleet = new_record(Subproblem), routes.fleet
        examples = (data, rules, routes, scratch, sub, (1, 1.0))
        fleet.drive = address_of(drive_in_fleet, rules, routes, 1, sub)
        fleet.insert = address_of(insert_in_fleet, *examples)
        fleet.insert_pair = address_of(insert_pair, *examples) if rules.stops["ships"].any() else 0


@inlined
def drive(rules: Rules, routes: Routes, route: int, sub: Subproblem) -> None:
    """Bring a route's totals and gaps, and the plan's totals, up to date with its links."""
    if routes.fleet.classic:
        drive_classic(routes.nodes, routes.totals, routes.gaps, routes.fleet, signed(route), sub)
    else:
        call_at(routes.fleet.drive, (rules, routes, signed(route), sub))


@inlined
def insert(
    data: SearchData,
    rules: Rules,
    routes: Routes,
    scratch: Scratch,
    sub: Subproblem,
    wanted: tuple[int, float],
) -> bool:
    """Insert a job, given by its first stop, if that costs less than it is worth; say whether."""
    if routes.fleet.classic:
        return insert_classic(data, rules, routes, scratch, sub, wanted)
    return insert_off_path(data, rules, routes, scratch, sub, wanted)


@inlined
def insert_off_path(
    data: SearchData,
    rules: Rules,
    routes: Routes,
    scratch: Scratch,
    sub: Subproblem,
    wanted: tuple[int, float],
) -> bool:
    stop = rules.stops[wanted[0]]
    address = routes.fleet.insert_pair if stop.ships and stop.next_of_job else routes.fleet.insert
    return call_at(address, (data, rules, routes, scratch, sub, wanted)) != 0


@inlined
def copy_route(routes: Routes, route: int, sub: Subproblem, keep: bool) -> None:
    """Copy a route's nodes and gaps to the plan that is kept, or else back from there."""
    nodes, fleet, total = routes.nodes, routes.fleet, routes.totals[route]
    source, target = (0, fleet.nodes) if keep else (fleet.nodes, 0)
    node = np.uint16(fleet.first + route)
    while node:
        nodes[np.uint64(node + target)] = nodes[np.uint64(node + source)]
        if not fleet.classic:
            routes.tables[np.uint64(node + target)] = routes.tables[np.uint64(node + source)]
        following = nodes[node].next
        if fleet.classic:
            routes.ends[node] = following
        else:
            routes.ends[node] = routes.tables[node].next_place
        node = following
    vehicles = fleet.reload - fleet.first
    for word in range(routes.areas.shape[1]):
        routes.areas[route + vehicles * keep, word] = routes.areas[
            route + vehicles * (not keep), word
        ]
    if fleet.classic and not keep:
        tabulate_classic(nodes, routes.gaps, fleet, np.uint16(total.last), sub)


@inlined
def reprice(rules: Rules, routes: Routes, scratch: Scratch, sub: Subproblem) -> None:
    """After the penalties have changed. The fast path's gaps hold that on a route's time warp."""
    for route in range(
        routes.fleet.open if routes.fleet.classic and routes.totals[PLAN].warped else 0
    ):
        if routes.totals[route].warped:
            touch(routes, scratch, route, CHANGED)
            drive(rules, routes, route, sub)


@inlined
def tails_may_swap(routes: Routes, gap: int, other: int) -> bool:
    """Whether it is worth trying to swap what follows these gaps of two routes."""
    if not routes.fleet.classic:
        one, two = routes.tables[gap], routes.tables[other]
        splits = one.open_jobs or two.open_jobs
        return not splits and one.leave <= two.late and two.leave <= one.late
    ours, theirs, totals = routes.nodes[gap], routes.nodes[other], routes.totals
    shifted = ours.load - theirs.load
    heavier = max(totals[theirs.route].load + shifted, totals[ours.route].load - shifted)
    if heavier > routes.fleet.capacity + 2 * ours.demand:
        return False
    return ours.leave <= routes.gaps[LATE, other] and theirs.leave <= routes.gaps[LATE, gap]


@inlined
def routes_in_play(routes: Routes, sub: Subproblem) -> int:
    """Where all vehicles are alike, those beyond the subproblem's bound are never looked at."""
    return sub.fleet if routes.fleet.classic else routes.fleet.reload - routes.fleet.first
