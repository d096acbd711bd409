"""Simulated annealing over ruin and recreate, with penalties that adapt."""

import math
from typing import NamedTuple

import numpy as np

from vrpce._engine.bits import uniform
from vrpce._engine.hybrid.aim import Aim, cost_of
from vrpce._engine.hybrid.finds import Finds, offer
from vrpce._engine.hybrid.recreate import recreate
from vrpce._engine.hybrid.routes import UNROUTED, Routes, add_up, drive, read_tour, write_tour
from vrpce._engine.hybrid.ruin import ruin
from vrpce._engine.hybrid.scratch import Scratch, keep_routes, settle
from vrpce._engine.hybrid.terrain import Terrain
from vrpce._engine.jit import inlined, kernel
from vrpce._model.arrays import Floats, Tour

ADAPT_EVERY = 100  # steps


class Best(NamedTuple):
    """The cheapest feasible plan of one descent."""

    values: Floats  # its five values, then its cost
    tour: Tour


class Walk(NamedTuple):
    routes: Routes
    scratch: Scratch
    best: Best
    finds: Finds


class Cooling(NamedTuple):
    steps: int
    hot: float
    cold: float


@kernel
def begin(terrain: Terrain, walk: Walk, aim: Aim, tour: Tour) -> None:
    """Start `walk` from `tour`, and insert the customers whom it lacks."""
    routes, count = walk.routes, 0
    read_tour(terrain, routes, tour, aim)
    for customer in range(1, routes.fleet.first):
        if routes.nodes[customer].route == UNROUTED:
            walk.scratch.removed[count] = customer
            count += 1
    recreate(terrain, routes, walk.scratch, aim, count)
    keep_routes(routes, aim)
    walk.best.values[5] = np.inf
    _judge(walk, aim)


@kernel
def anneal(terrain: Terrain, walk: Walk, aim: Aim, cooling: Cooling) -> None:
    """Take `cooling.steps` steps. Changes `walk` and the penalties in `aim`."""
    routes, scratch, plan = walk.routes, walk.scratch, walk.routes.totals[-1]
    temperature, factor = cooling.hot, (cooling.cold / cooling.hot) ** (1 / cooling.steps)
    for _ in range(cooling.steps // ADAPT_EVERY):
        # The gaps' prices hold the penalties.
        for route in range(aim.fleet):
            drive(routes, route, aim)
        add_up(routes, aim)
        cost, overload, warp = cost_of(plan, aim), plan.overload, plan.warp
        light = punctual = 0
        for _ in range(ADAPT_EVERY):
            recreate(terrain, routes, scratch, aim, ruin(terrain, routes, scratch, aim))
            candidate = _judge(walk, aim)
            accept = candidate < cost - temperature * math.log(1 - uniform(scratch.rng))
            settle(terrain, routes, aim, accept)
            if accept:
                cost, overload, warp = candidate, plan.overload, plan.warp
            plan.overload, plan.warp = overload, warp  # for the next ruin to see
            light, punctual = light + (overload == 0), punctual + (warp == 0)
            temperature *= factor
        aim.overload = _adapted(aim.overload, aim.least_overload, light, aim)
        aim.warp = _adapted(aim.warp, aim.least_warp, punctual, aim)
    add_up(routes, aim)


@inlined
def _adapted(penalty: float, least: float, kept: int, aim: Aim) -> float:
    """Raise a penalty whose limit was `kept` in too few steps of a round, or else lower it."""
    penalty *= aim.adapt ** (2 * (aim.feasible - kept / ADAPT_EVERY))
    return min(max(penalty, least), 1e7 * least)


@kernel
def _judge(walk: Walk, aim: Aim) -> float:
    """The plan's cost. Every feasible plan is offered, accepted or not: that fills the front."""
    add_up(walk.routes, aim)
    plan = walk.routes.totals[-1]
    cost, best = cost_of(plan, aim), walk.best.values
    if plan.excess == 0:
        offer(walk.finds, walk.routes)
        if plan.warp == 0 and cost < best[5]:
            best[0], best[1], best[2] = plan.vehicles, plan.distance, plan.makespan
            best[3], best[4], best[5] = plan.waiting, plan.delay, cost
            write_tour(walk.routes, walk.best.tour)
    return cost
