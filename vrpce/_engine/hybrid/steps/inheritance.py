"""Taking over another plan's routes wherever they serve exactly the stops of some of ours.

Such a group of routes can be swapped with no effect on the rest, so a gain in one plan passes to
all that share the group. It is for the classic rules, where any vehicle can drive any route.
"""

from typing import Protocol

from vrpce._engine.hybrid.plan.paths import drive
from vrpce._engine.hybrid.plan.routes import PLAN, UNROUTED, Routes, empty_route, link
from vrpce._engine.hybrid.plan.scratch import CHANGED, touch
from vrpce._engine.hybrid.plan.subproblem import Subproblem, guided_cost
from vrpce._engine.hybrid.steps.anneal import State, judge
from vrpce._engine.hybrid.steps.editing import settle
from vrpce._engine.jit import inlined, kernel, signed
from vrpce._engine.records import Long
from vrpce._engine.route_service.rules import Rules
from vrpce._model.arrays import Records, Tour


class Group(Protocol):
    """Row r is about our route r and the group that it leads, but for the last two fields."""

    leader: Long
    differs: Long
    more_stops: Long  # that the teacher's routes have
    more_routes: Long
    start: Long  # of their route r in the tour
    owner: Long  # its group's leader


@kernel
def inherit(
    rules: Rules, routes: Routes, state: State, sub: Subproblem, teachers: Tour, groups: Records
) -> None:
    """Try each group of each teacher, and keep those that cost less. Changes all but `rules`."""
    scratch, plan = state.scratch, routes.totals[PLAN]
    for teacher in teachers:
        ours, theirs = signed(routes.fleet.open), _match(routes, teacher, groups)
        for leader in range(ours):
            group = groups[leader]
            too_many = plan.vehicles + group.more_routes > sub.fleet
            if not group.differs or group.more_stops or too_many:
                continue
            before = guided_cost(plan, sub)
            for route in range(ours):
                if groups[route].leader == leader:
                    link(rules, routes, routes.fleet.first + route, 0)
                    touch(routes, scratch, route, CHANGED)
                    drive(rules, routes, route, sub)
            for other in range(theirs):
                if groups[other].owner == leader:
                    route = _copy_route(rules, routes, teacher, groups[other].start)
                    touch(routes, scratch, route, CHANGED)
                    drive(rules, routes, route, sub)
            routes.fleet.unrecorded = 0
            after = judge(routes, state.best, state.candidates, sub)
            settle(routes, scratch, sub, after < before - 1e-9)


@inlined
def _match(routes: Routes, teacher: Tour, groups: Records) -> int:
    """Group the routes of both that share stops. Returns how many routes the teacher has."""
    nodes, count, position = routes.nodes, 0, 0
    for route in range(routes.fleet.open):
        group, size = groups[route], int(routes.totals[route].size)
        group.leader, group.differs = route, False
        group.more_stops, group.more_routes = -size, -min(size, 1)
    while position < len(teacher) and teacher[position]:
        start, leader, differs, strangers = position, -1, False, 0
        while teacher[position]:
            here, position = nodes[teacher[position]], position + 1
            if here.route == UNROUTED:
                strangers += 1
            else:
                differs |= here.next != teacher[position]
                leader = _join(groups, leader, signed(here.route))
        if leader >= 0:
            groups[count].start, groups[count].owner = start, leader
            group, count = groups[leader], count + 1
            group.differs, group.more_routes = group.differs | differs, group.more_routes + 1
            # A stop that we leave out spoils the group, whatever else they leave out.
            group.more_stops += position - start + strangers * len(nodes)
        position += 1
    for route in range(routes.fleet.open):
        groups[route].leader = _leader(groups, route)
    for other in range(count):
        groups[other].owner = groups[groups[other].owner].leader
    return count


@inlined
def _leader(groups: Records, route: int) -> int:
    while groups[route].leader != route:
        route = groups[route].leader
    return route


@inlined
def _join(groups: Records, leader: int, route: int) -> int:
    """Merge the group of `route` into that of `leader`, if any. Returns the leader of both."""
    other = _leader(groups, route)
    if leader in (-1, other):
        return other
    kept, merged = groups[leader], groups[other]
    kept.differs |= merged.differs
    kept.more_stops += merged.more_stops
    kept.more_routes += merged.more_routes
    merged.leader, merged.differs = leader, False
    return leader


@inlined
def _copy_route(rules: Rules, routes: Routes, teacher: Tour, position: int) -> int:
    """Give the teacher's route at `position` to an idle vehicle, and return that."""
    route = empty_route(routes)
    node = signed(routes.fleet.first + route)
    while node:
        link(rules, routes, node, signed(teacher[position]))
        node, position = signed(teacher[position]), position + 1
    return route
