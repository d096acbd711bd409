"""The plans that a search has found since it last met the others."""

from typing import Annotated, NamedTuple, Protocol

import numpy as np

from vrpce._engine.hybrid.plan.routes import PLAN, Routes
from vrpce._engine.hybrid.steps.editing import find_largest, write_tour
from vrpce._engine.jit import inlined, signed
from vrpce._engine.problem import SLACK
from vrpce._model.arrays import Floats, Ints, Row, Tour
from vrpce._model.instance_checks import MAX_CUSTOMERS
from vrpce._model.measures import MEASURES
from vrpce._model.objectives import MAX_OBJECTIVES

CAPACITY = 256
COLUMNS = len(MEASURES)

# Above any number of stops, so that one number sorts by lost priority and then by stops left out.
PER_PRIORITY = 2 * MAX_CUSTOMERS


class Criteria(Protocol):
    """By what candidates are compared."""

    shortfall: float  # the least of any plan so far; -1 where leaving stops out is an objective
    used: int  # rows
    rival: int  # the row that last beat a plan
    largest: bool  # whether an objective is the largest of the routes' values
    chosen: Annotated[Ints, "i4", MAX_OBJECTIVES]  # the objectives, the last repeated to fill it
    tie_break: Annotated[Floats, "f8", COLUMNS]


class Candidates(NamedTuple):
    """A point is a plan's five chosen values, and a sixth that breaks ties."""

    points: Floats  # (CAPACITY + elite, 6): the candidates, then the elite; infinite where free
    values: Floats  # (CAPACITY, measures)
    tours: Tour
    criteria: Criteria


@inlined
def offer(candidates: Candidates, routes: Routes) -> None:
    """Add the feasible plan in `routes` unless a known one is as good. Changes `candidates`."""
    points, criteria, plan = candidates.points, candidates.criteria, routes.totals[PLAN]
    short = PER_PRIORITY * plan.lost_priority + plan.unserved
    if 0 <= criteria.shortfall < short:
        return
    if short < criteria.shortfall:
        criteria.shortfall = short
        for row in range(len(points)):
            points[row, 0] = np.inf
    if criteria.largest:
        find_largest(routes.totals, routes.fleet.open)
    values, z, tie = plan.sums, criteria.chosen, 0.0
    for column in range(COLUMNS):
        tie += criteria.tie_break[column] * values[column]
    point = (values[z[0]], values[z[1]], values[z[2]], values[z[3]], values[z[4]], tie)
    # Successive plans are alike, so the same rival mostly beats them.
    if _beats(points, criteria.rival, point):
        return
    for first, end in ((0, signed(criteria.used)), (CAPACITY, len(points))):
        for row in range(first, end):
            if _beats(points, np.uint64(row), point):
                criteria.rival = row
                return
    free = signed(criteria.used)
    for row in range(criteria.used):
        beaten = True
        for column in range(5):
            beaten &= point[column] <= points[row, column] + SLACK
        if beaten or points[row, 0] == np.inf:
            points[row, 0], free = np.inf, row
    if free < CAPACITY:
        criteria.used, criteria.rival = max(criteria.used, free + 1), free
        for column in range(6):
            points[free, column] = point[column]
        write_plan(routes, candidates.values[free], candidates.tours[free])


@inlined
def write_plan(routes: Routes, values: Floats, tour: Tour) -> None:
    """Changes `values` and `tour`."""
    find_largest(routes.totals, routes.fleet.open)
    for column in range(COLUMNS):
        values[column] = max(0.0, routes.totals[PLAN].sums[column])
    write_tour(routes, tour)
    # Writing a large plan takes as long as several steps, and the next is often better still.
    routes.fleet.unrecorded = routes.fleet.first // 100


@inlined
def _beats(points: Floats, row: Row, point: tuple[float, ...]) -> bool:
    most = least = points[row, 0] - point[0]
    for z in (1, 2, 3, 4):
        most, least = max(most, points[row, z] - point[z]), min(least, points[row, z] - point[z])
    return most <= SLACK and (least < -SLACK or points[row, 5] <= point[5] + SLACK)
