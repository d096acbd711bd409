"""A search's working memory, and the lists of gaps in it."""

from typing import Annotated, Any, Protocol

import numpy as np

from vrpce._engine.bits import Words
from vrpce._engine.hybrid.neighbourhood import BY_FIT, Nodes
from vrpce._engine.hybrid.plan.routes import UNROUTED, Routes
from vrpce._engine.hybrid.search_data import LANES, SearchData, Singles
from vrpce._engine.hybrid.tuning import MAX_DRIVEN
from vrpce._engine.jit import inlined, signed
from vrpce._engine.records import Long
from vrpce._engine.route_service.rules import Rules, leg_of
from vrpce._model.arrays import Flags, Floats, Ints
from vrpce._model.fleet import MAX_VEHICLES
from vrpce._model.instance_checks import MAX_CUSTOMERS, MAX_DEPOTS
from vrpce._model.week import DAYS

_STOPS = MAX_CUSTOMERS + MAX_DEPOTS
MAX_NODES = 2 * _STOPS + MAX_VEHICLES + LANES

# An option is a gap in its low bits; for a new trip, also one of these flags and a depot's row.
_GAP_WIDTH = MAX_NODES.bit_length()
GAP = 2**_GAP_WIDTH - 1
RELOAD_BEFORE, RELOAD_AFTER = 2**_GAP_WIDTH, 2 ** (_GAP_WIDTH + 1)
DEPOT_SHIFT = _GAP_WIDTH + 2

# Bits of a route's `mark` within one step.
CHANGED, RUINED = 1, 2


class Scratch(Protocol):
    """One record, since a kernel passes that as a pointer and an array as seven words."""

    rng: Annotated[Words, "u8", 1]
    fixed_share: float  # of a fixed cost, that this step charges a route's first stop
    prize_factor: float  # by which this step multiplies what a stop is worth
    wide: bool  # whether this step screens all gaps
    near: Long  # or else, those of how many neighbours
    opening: bool  # whether the next customer opens a route
    stamp: Long
    turn: Long  # how many seeds have been drawn
    pair_prices: Annotated[Floats, "f8", MAX_DRIVEN]  # the best estimates for a shipment
    pair_gaps: Annotated[Ints, "i4", 2 * MAX_DRIVEN]
    only_pricing: bool  # if so, an insertion is not made, and its estimate is put in `price`
    price: float
    day_prices: Annotated[Floats, "f8", len(DAYS)]
    onward: Annotated[Words, "u8", 4 * MAX_NODES]  # a row of `outward`, in the order of the gaps
    inward: Annotated[Singles, "f4", (4 * MAX_NODES, 2)]  # and of `inward`
    undecided: Annotated[Flags, "u1", _STOPS]  # of a removed node: its order's days are open
    ranks: Annotated[Floats, "f8", _STOPS]  # by which the removed customers are sorted
    seen: Annotated[Ints, "i4", MAX_NODES]  # the stamp of the last list that held each gap
    keys: Annotated[Ints, "i4", MAX_NODES]  # each gap's price and number, which sort by price
    options: Annotated[Ints, "i4", 4 * MAX_NODES]  # the ways to insert one job, to be screened
    estimates: Annotated[Floats, "f8", 4 * MAX_NODES]  # of each option, as far as it is known
    is_estimated: Annotated[Flags, "u1", 4 * MAX_NODES]  # in full
    absence: Annotated[Ints, "i4", _STOPS]  # rounds that each was left out; -1 if none can serve it
    seeds: Annotated[Nodes, "u2", _STOPS]  # the customers around whom a ruin may start
    seeds_count: Long
    removed: Annotated[Nodes, "u2", _STOPS]  # the customers to insert
    removed_count: Long
    reloads: Annotated[Nodes, "u2", 4 * _STOPS]  # the reload nodes that this step took or freed
    reloads_count: Long
    touched: Annotated[Nodes, "u2", MAX_VEHICLES]  # the routes that this step changed
    touched_count: Long
    pool: Annotated[Nodes, "u2", _STOPS]  # the required customers who are left out
    pool_count: Long


@inlined
def touch(routes: Routes, scratch: Scratch, route: int, mark: int) -> None:
    """Note that this step changes a route."""
    total = routes.totals[route]
    if not total.mark:
        scratch.touched[scratch.touched_count] = route
        scratch.touched_count += 1
    total.mark |= mark
    routes.fleet.open = max(routes.fleet.open, route + 1)


@inlined
def note_removed(scratch: Scratch, customer: int) -> None:
    scratch.removed[scratch.removed_count], scratch.undecided[customer] = customer, False
    scratch.removed_count += 1


@inlined
def note_reload(scratch: Scratch, node: int) -> None:
    scratch.reloads[scratch.reloads_count] = node
    scratch.reloads_count += 1


@inlined
def new_reload(routes: Routes, scratch: Scratch, depot: int) -> int:
    """A free node, made a reload at `depot`; 0 if there is none."""
    fleet, node = routes.fleet, signed(routes.fleet.reload)
    while node < fleet.nodes and routes.nodes[node].route != UNROUTED:
        node += 1
    if node == fleet.nodes or scratch.reloads_count >= len(scratch.reloads) // 2:
        return 0
    routes.nodes[node].place, routes.nodes[node].route = depot, 0
    routes.ends[node] = UNROUTED
    fleet.reloads = max(fleet.reloads, node + 1)
    note_reload(scratch, node)
    return node


@inlined
def near_gaps(
    data: SearchData, routes: Routes, scratch: Scratch, customer: int, listed: int
) -> int:
    """List the gaps beside near customers, and the end gaps of the routes that this step changed.

    Keeping to these stops a step's cost growing with the instance. So many options are `listed`
    already. Returns the new count; it lists none if few neighbours are routed.
    """
    nodes, count, found = routes.nodes, listed, 0
    scratch.stamp = (scratch.stamp + 1) % 2**31
    for place in range(1, data.neighbours.shape[2]):
        other = data.neighbours[BY_FIT, customer, place]
        # Free of branches: an unrouted neighbour is written, but not counted.
        routed = nodes[other].route != UNROUTED
        count = _add(scratch, count, other, routed)
        count = _add(scratch, count, nodes[other].previous, routed)
        found += routed
        if found == scratch.near:
            break
    if found < 3:
        return listed
    for place in range(scratch.touched_count):
        route = scratch.touched[place]
        used = routes.totals[route].size > 0
        count = _add(scratch, count, np.uint16(routes.fleet.first + route), used)
        count = _add(scratch, count, np.uint16(routes.totals[route].last), used)
    return count


@inlined
def _add(scratch: Scratch, count: int, gap: Any, wanted: bool) -> int:
    seen = scratch.seen[gap]
    scratch.options[np.uint64(count)] = gap
    scratch.seen[gap] = scratch.stamp if wanted else seen
    return count + (wanted & (seen != scratch.stamp))


@inlined
def look_up_legs(
    data: SearchData, rules: Rules, routes: Routes, scratch: Scratch, customer: int, count: int
) -> None:
    """For the first so many options. In a loop of their own, the misses of the cache overlap."""
    if len(data.outward):
        inward, outward = data.inward[customer], data.outward[customer]
        for place in range(np.uint64(count)):
            gap = np.uint32(scratch.options[place] & GAP)
            here = gap if routes.fleet.classic else np.uint32(routes.nodes[gap].place)
            scratch.inward[place, 0], scratch.inward[place, 1] = inward[0, here], inward[1, here]
            scratch.onward[place] = outward[routes.ends[gap]]
        return
    onward, has_profiles = scratch.onward.view(np.float32), len(rules.distance) > 1
    for place in range(np.uint64(count)):
        gap, pair = np.uint32(scratch.options[place] & GAP), place + place
        node = routes.nodes[gap]
        profile = rules.kinds[routes.totals[node.route].kind].profile if has_profiles else 0
        way_in = leg_of(rules, profile, node.place, customer)
        scratch.inward[place, 0], scratch.inward[place, 1] = way_in
        way_out = leg_of(rules, profile, customer, routes.ends[gap])
        onward[pair], onward[pair + np.uint64(1)] = way_out
