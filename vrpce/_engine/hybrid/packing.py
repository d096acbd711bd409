"""Doing without one more vehicle, or finishing earlier with as many: a search of its own.

Only feasibility counts here. The sum of the return times leads the way, since it measures the work
that falls after the last window opens, and that work decides how many vehicles a day needs.
"""

from collections.abc import Generator

import numpy as np

from vrpce._engine.elite import Plans
from vrpce._engine.hybrid.descents import polish
from vrpce._engine.hybrid.targets import (
    DELAY,
    FAINT,
    MAKESPAN,
    VEHICLES,
    WAITING,
    earlier,
    front_of,
)
from vrpce._engine.hybrid.walker import Strides, Walker
from vrpce._model.arrays import Tour
from vrpce._model.plan import split_tour

PATIENCE = 100  # steps a customer, for one attempt

_STYLE = {"distance": FAINT, "overload": 2, "warp": 5, "adapt": 1, "longest": 7, "swaps": 0.3}


def first_plan(walker: Walker) -> Strides:
    """Insert every customer greedily and anneal briefly; under a tight fleet, pack."""
    elite, problem = walker.elite, walker.problem
    delay = walker.between(0.01, 3) * (DELAY in elite.objectives)
    aim = walker.aim(distance=1, delay=delay, overload=100, warp=100)
    walker.begin(aim, np.zeros(0, dtype=np.int16))
    yield from walker.cool(aim, 5 * min(walker.customers, 250), 0.5, 0.05)
    while not len(elite.front.values):
        for _ in _fit(walker, walker.tour(), problem.fleet, problem.closing, 5):
            yield
            if len(elite.front.values):
                return


def drop_vehicle(walker: Walker) -> Strides:
    """Take routes from the plan with the fewest, for as long as that succeeds."""
    front = front_of(walker)
    fleets = front.values[:, VEHICLES]
    plan, packed = front.take([walker.rng.choice(np.flatnonzero(fleets == fleets.min()))]), None
    while (fleet := plan.values[0, VEHICLES] - 1) >= walker.elite.bounds[VEHICLES]:
        tour, effort = _less_one_route(walker, plan.tours[0]), walker.between(0.5, 8)
        if not (found := (yield from _fit(walker, tour, fleet, walker.problem.closing, effort))):
            break
        plan = packed = found
        if VEHICLES not in walker.focus and WAITING not in walker.focus:
            break
    if packed:
        yield from polish(walker, packed)


def squeeze(walker: Walker) -> Strides:
    """Take a plan of the front to an earlier finish or to fewer vehicles, as far as it goes."""
    front, bounds, tick = front_of(walker), walker.elite.bounds, walker.scales.tick
    makespans = front.values[:, MAKESPAN]
    if makespans.min() > bounds[MAKESPAN] and walker.chance(0.3):
        yield from _reach_early_end(walker, front.take([makespans.argmin()]))
        return
    closing = makespans.min() + tick * round(walker.rng.random() * np.ptp(makespans) / tick)
    plan, packed = front.take([np.where(makespans <= closing, makespans, -1).argmax()]), None
    fewest = plan.values[0, VEHICLES] == front.values[:, VEHICLES].min()
    sooner = plan.values[0, MAKESPAN] > bounds[MAKESPAN] and (fewest or walker.chance(0.5))
    closing = plan.values[0, MAKESPAN] if walker.chance(0.5) else min(closing, makespans.max())
    moved = MAKESPAN if sooner else VEHICLES
    while plan.values[0, moved] > bounds[moved] + tick * sooner / 2:
        tour, fleet = plan.tours[0], plan.values[0, VEHICLES]
        if sooner:
            closing = earlier(walker, plan.values[0, MAKESPAN])
        else:
            tour, fleet = _less_one_route(walker, tour), fleet - 1
        if not (found := (yield from _fit(walker, tour, fleet, closing, walker.between(0.2, 2)))):
            break
        plan = packed = found
    if packed:
        yield from polish(walker, packed)


def _reach_early_end(walker: Walker, plan: Plans) -> Strides:
    closing = walker.elite.bounds[MAKESPAN]
    if walker.chance(0.5):
        closing = earlier(walker, plan.values[0, MAKESPAN])
    aim = walker.aim(distance=1, closing=closing, warp=100)
    walker.begin(aim, plan.tours[0])
    yield from walker.cool(aim, walker.afford(10 * walker.customers), 0.3, 0.05)


def _fit(
    walker: Walker, tour: Tour, fleet: float, closing: float, effort: float
) -> Generator[None, None, Plans | None]:
    """The first plan found within these bounds, if any."""
    evening = max(0, closing - 16 * walker.scales.time)
    duration = walker.between(0.1, 0.3)
    aim = walker.aim(**_STYLE, fleet=fleet, closing=closing, evening=evening, duration=duration)
    walker.begin(aim, tour)
    for _ in walker.cool(aim, walker.afford(effort * PATIENCE * walker.customers), 0.5, 0.15):
        yield
        if walker.best():
            break
    return walker.best()


def _less_one_route(walker: Walker, tour: Tour) -> Tour:
    """Without one of its shorter routes."""
    routes = split_tour(tour)
    del routes[np.argmin([len(route) * walker.between(1, 2) for route in routes])]
    return np.concatenate(routes)
