"""The plan that a search works on: linked routes, with tables that price an insertion at once.

A node is a stop's row, then one for the start of each vehicle's route, then those for reloads.
Node 0 ends a route. A gap is the place after a node, and has that node's number.

The second half of `nodes`, `tables`, `totals` and `areas` is what a rejected step goes back to.
"""

from typing import Annotated, NamedTuple, Protocol

import numpy as np

from vrpce._engine.bits import Words
from vrpce._engine.hybrid.neighbourhood import Nodes
from vrpce._engine.hybrid.search_data import Prepared, Singles, node_count
from vrpce._engine.jit import inlined, signed
from vrpce._engine.problem import FAR, SLACK
from vrpce._engine.records import Long, Short, new_record, new_records
from vrpce._engine.route_service.evaluation import SUMS, TOTALS, Totals
from vrpce._engine.route_service.rules import Kind, Rules, leg_of
from vrpce._engine.route_service.timing import LIMITS_ONLY, WITH_DEPARTURE, Call
from vrpce._model.arrays import Records
from vrpce._model.instance_checks import MAX_LOADS


class Node(Protocol):
    next: Short
    previous: Short
    route: Short
    place: Short  # a row
    leg_distance: float  # to the next
    leg_time: float
    ready: float  # from here on, for the fast path alone
    due: float
    deadline: float
    service: float
    demand: float
    leave: float
    load: float  # delivered so far


class Table(Protocol):
    """What a gap can take, off the fast path. Breaks are left out, so it promises too much."""

    leave: float  # when the vehicle can leave the gap's node
    late: float  # an arrival at the next node after this adds time warp
    since: float  # driving and service before the gap
    until: float  # and after it
    depart: float  # the latest departure that the stops before it allow
    end: float  # the earliest end that the stops after it allow
    setup: float  # that the next node has
    delivery_room: Annotated[Singles, "f4", MAX_LOADS]
    pickup_room: Annotated[Singles, "f4", MAX_LOADS]
    punctual: float  # as `late`, for delay
    trip_since: float  # driving and service since the trip began
    trip_by: float  # when the trip must begin
    next_place: int
    first_trip: bool
    within_call: bool  # between two orders of one customer
    open_jobs: int  # that have stops on both sides of the gap
    spare: float  # as `Call.spare`
    room: Annotated[Singles, "f4", MAX_LOADS]  # on this leg
    start: float  # these two are of the gap's node
    service: float
    driving: float  # these two are of the leg that the gap lies in
    cost: float
    spread: float  # of the arrival at the next node, and at the stop that sets `punctual`
    critical_spread: float


class Fleet(Protocol):
    capacity: float  # these four are for the fast path
    closing: float
    load_weight: float
    per_distance: float
    drive: Long  # the addresses of the kernels off the fast path
    insert: Long
    insert_pair: Long
    customer: int  # the first node of each sort, and their number
    first: int
    reload: int
    nodes: int
    open: int  # routes and reload nodes from these on are not in use
    reloads: int
    under_way: int  # how many vehicles have left
    unrecorded: int  # so many more steps go by before a plan is recorded
    classic: bool
    detail: int  # of the routes' timing
    just_in_time: bool
    mixed: bool  # whether there are several kinds of vehicle
    reloading: bool  # vehicles that reload
    optional: bool  # stops with prizes
    joint_jobs: bool  # jobs of several stops
    several_days: bool  # orders with a node for each
    rough: bool  # whether this step drives routes with breaks roughly, until it is complete


# Rows of `Routes.gaps`, for the fast path. All but the first two concern the arrival after the gap.
LEAVE = 0  # when the vehicle leaves the gap's node
ROOM = 1  # how much more the vehicle can carry
BASE = 2  # the part of an insertion's price that is the same for every customer
EARLY = 3  # an arrival before this adds waiting further on
LATE = 4  # an arrival after this adds time warp
SLOPE = 5  # how many stops further on are late, and feel any shift
PUNCTUAL = 6  # an arrival after this makes one more stop late

NEVER = 2.0**100
UNROUTED = 2**16 - 1

# Rows of `Routes.totals`, after those of the routes and their kept copies.
PLAN, KEPT_PLAN, TRIAL = -1, -2, -3


class Routes(NamedTuple):
    nodes: Records
    totals: Records
    gaps: Singles  # (7, nodes)
    ends: Nodes  # the place that follows each node
    tables: Records
    calls: Records  # the route that was last evaluated
    areas: Words  # (routes, words), where overlap is weighed
    fleet: Fleet


def blank_routes(prepared: Prepared) -> Routes:
    problem, rules, classic = prepared.problem, prepared.rules, prepared.classic
    stops, vehicles, count = len(rules.stops), len(rules.kind_of), node_count(rules)
    nodes = new_records(Node, 2 * count)
    for name in ("ready", "due", "service", "demand"):
        nodes[name][1:stops] = getattr(problem, name)[1:]
    nodes["deadline"][:stops] = problem.deadline + SLACK
    nodes["place"][: stops + vehicles] = np.r_[:stops, rules.kinds["start"][rules.kind_of]]
    totals = np.zeros(2 * vehicles + 3, dtype=TOTALS)
    totals["kind"][:vehicles], totals["next_alike"] = rules.kind_of, -1
    by_kind = np.argsort(rules.kind_of, kind="stable")
    alike = np.diff(rules.kind_of[by_kind]) == 0
    totals["next_alike"][by_kind[:-1][alike]] = by_kind[1:][alike]
    totals["next_day"][:vehicles] = np.arange(vehicles)
    drivers = rules.kinds["driver"][rules.kind_of]
    for driver in np.unique(drivers) if rules.policy.weighs_weeks else ():
        days = np.flatnonzero(drivers == driver)
        totals["next_day"][days] = np.roll(days, -1)
    fleet = new_record(
        Fleet,
        capacity=problem.capacity + SLACK,
        closing=problem.closing + SLACK,
        load_weight=rules.policy.load_weight[0],
        per_distance=rules.kinds["per_distance"][0],
        customer=prepared.first_customer,
        first=stops,
        reload=stops + vehicles,
        nodes=count,
        under_way=rules.kinds["has_left"].sum(),
        classic=classic,
        detail=WITH_DEPARTURE if prepared.with_hours else LIMITS_ONLY,
        just_in_time=problem.just_in_time,
        mixed=len(rules.kinds) > 1,
        reloading=rules.kinds["reloads"].any(),
        optional=rules.stops["prize"].any(),
        joint_jobs=rules.stops["next_of_job"].any(),
        several_days=rules.stops["days"].max() > 1,
    )
    tables = new_records(Table, 0 if classic else 2 * count)
    tables["spare"] = FAR
    return Routes(
        nodes=nodes,
        totals=totals,
        gaps=np.zeros((7, count), dtype=np.float32),
        ends=np.zeros(count, dtype=np.uint16),
        tables=tables,
        calls=new_records(Call, 0 if classic else count - vehicles + 4),
        areas=np.zeros((2 * vehicles, (stops // 64 + 1) * rules.policy.weighs_areas), np.uint64),
        fleet=fleet,
    )


@inlined
def link(rules: Rules, routes: Routes, node: int, following: int) -> None:
    """Make `following` come after `node`. Changes `routes`; `drive` must follow."""
    here, there = routes.nodes[node], routes.nodes[following]
    here.next, there.previous = following, node
    if routes.fleet.classic:  # otherwise a leg depends on the vehicle, and `drive` sets it
        routes.ends[node] = there.place
        if following or not is_start(routes, node):
            here.leg_distance, here.leg_time = leg_of(rules, 0, here.place, there.place)
        else:
            here.leg_distance = here.leg_time = 0


@inlined
def is_start(routes: Routes, node: int) -> bool:
    return routes.fleet.first <= node < routes.fleet.reload


@inlined
def unroute(routes: Routes, node: int) -> None:
    """Mark a node that no route links to any longer. Changes `routes`."""
    routes.nodes[node].route = UNROUTED
    routes.gaps[BASE, node] = NEVER


@inlined
def count_in(plan: Totals, total: Totals, sign: float) -> None:
    """Add a route's values to the plan's, or take them off. Largest values become void."""
    for column in range(SUMS):
        plan.sums[column] += sign * total.sums[column]


@inlined
def empty_route(routes: Routes) -> int:
    """The first, where all vehicles are alike, so that few are ever open."""
    route = 0
    while routes.totals[route].size:
        route += 1
    return route


@inlined
def free_vehicle(totals: Records, kind: Kind) -> int:
    """The first route of this kind that is empty, or -1."""
    route = signed(kind.first)
    while route >= 0 and totals[route].size:
        route = totals[route].next_alike
    return route
