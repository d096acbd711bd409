"""Which part of a front to aim at, and from which plan."""

import math
from typing import NamedTuple

import numpy as np

from vrpce._engine.elite import Plans
from vrpce._engine.hybrid.aim import Aim
from vrpce._engine.hybrid.walker import Walker
from vrpce._model.arrays import Flags, Floats
from vrpce._model.objectives import TOLERANCE, Objective

VEHICLES, DISTANCE, MAKESPAN, WAITING, DELAY = Objective

# The objectives that have a price, with its name. The other two are plateaus, and get a bound.
PRICED = {DISTANCE: "distance", WAITING: "waiting", DELAY: "delay"}

FAINT = 0.001  # a price of distance that only breaks ties


class Target(NamedTuple):
    aim: Aim
    anchor: Plans  # one plan of the front


def front_of(walker: Walker) -> Plans:
    """The front on the walker's objectives, sorted by the first."""
    return walker.elite.front.take(walker.elite.rows_on(walker.focus))


def in_legs(walker: Walker, values: Floats) -> Floats:
    distance, time = walker.scales.distance, walker.scales.time
    return values / [1, distance, time, time, time]


def pick_target(walker: Walker) -> Target:
    """Somewhere on the front of a pair of objectives, the ends more often."""
    front = front_of(walker)
    values, given = front.values, pick_prices(walker, front.values)
    if MAKESPAN in walker.focus:
        given["closing"] = _pick_closing(walker, values[:, MAKESPAN])
    if VEHICLES in walker.focus and walker.chance(0.55):
        given["fleet"] = walker.rng.choice(values[:, VEHICLES])
    aim = walker.aim(**given)
    row = ranked(values, aim)[0]
    later = np.flatnonzero(values[:, MAKESPAN] > aim.closing + TOLERANCE)
    if len(later) and not aim.waiting and walker.chance(0.3):
        # Coming from the cheaper side finds other plans than coming from the earlier one.
        row = later[values[later, MAKESPAN].argmin()]
    if walker.chance(0.2) and (underdog := _underdog(walker, aim, values[row])):
        hold_fleet(walker, aim, underdog)
        return Target(aim, underdog)
    if aim.waiting and row not in later and walker.chance(0.7):
        hold_fleet(walker, aim, front.take([row]))
    return Target(aim, front.take([row]))


def pick_region(walker: Walker) -> Flags:
    """The customers near one of them, as a mask of all stops."""
    apart = walker.problem.distance[1 + walker.rng.integers(walker.customers), 1:]
    size = round(min(walker.customers, 120) * walker.between(0.25, 1))
    inside = np.zeros(walker.customers + 1, dtype=bool)
    inside[1 + np.argsort(apart, kind="stable")[: max(1, size)]] = True
    return inside


def _underdog(walker: Walker, aim: Aim, anchor: Floats) -> Plans | None:
    """The best runner-up with fewer vehicles than `anchor`. Annealing seldom drops a route."""
    pool = walker.elite.runners_up
    fewer = pool.values[:, VEHICLES] < anchor[VEHICLES]
    pool = pool.take(fewer & (pool.values[:, MAKESPAN] <= aim.closing + TOLERANCE))
    return pool.take(ranked(pool.values, aim)[:1]) if len(pool.values) else None


def ranked(values: Floats, aim: Aim) -> np.ndarray:
    """Rows by how well they suit `aim`: first within its bounds, then cheap."""
    cost = values @ [0, aim.distance, 0, aim.waiting, aim.delay]
    overtime = np.maximum(values[:, MAKESPAN] - aim.closing - TOLERANCE, 0)
    return np.lexsort((cost, overtime, np.maximum(values[:, VEHICLES], aim.fleet)))


def hold_fleet(walker: Walker, aim: Aim, plan: Plans) -> None:
    """Keep to the vehicles of `plan`, and reward none for ending its day early. Changes `aim`."""
    aim.fleet = plan.values[0, VEHICLES]
    if aim.waiting and not walker.problem.just_in_time:
        walker.begin(aim, plan.tours[0])
        evening = plan.values[0, MAKESPAN] - walker.between(6, 14) * walker.scales.time
        # Where some vehicles do end early, how early is part of the problem.
        aim.evening = evening if 0 < evening <= walker.first_return() else 0


def earlier(walker: Walker, makespan: float) -> float:
    """A closing time a little before `makespan`, in whole ticks, unless that cannot be met."""
    tick = walker.scales.tick
    step = tick * math.ceil(walker.between(0.01, 0.2) * walker.scales.time / tick)
    return max(makespan - step, walker.elite.bounds[MAKESPAN])


def pick_prices(walker: Walker, values: Floats) -> dict[str, float]:
    """Prices for the walker's pair of objectives, whose front has these `values`."""
    priced = [z for z in walker.focus if z in PRICED]
    if priced == [WAITING]:
        return {"distance": FAINT, "waiting": 1.0}
    if priced == [DELAY]:
        # Once no stop is late, delay is flat; distance leads on to plans with time to spare.
        return {"distance": walker.between(0.01, 1), "delay": 1.0}
    if len(priced) < 2:
        return {"distance": 1.0}
    first, second = priced
    ratio = _pick_slope(walker, in_legs(walker, values)[:, priced])
    top = max(1, ratio / (3 if second == DELAY else 1))
    return {"distance": FAINT, PRICED[first]: 1 / top, PRICED[second]: ratio / top}


def _pick_slope(walker: Walker, points: Floats) -> float:
    """What a unit of the second objective is worth in the first, somewhere along `points`."""
    last, draw = len(points) - 1, walker.rng.random()

    def slope(left: int, right: int) -> float:
        return float((points[right, 0] - points[left, 0]) / (points[left, 1] - points[right, 1]))

    if last == 0 or draw < 0.1:
        return walker.between(0.001, 10)
    if draw < 0.23:
        return slope(0, last) * walker.between(0.01, 0.3)
    if draw < 0.45:
        return max(slope(last * 9 // 10, last), 0.03) * walker.between(1, 10)
    left, right = sorted(walker.rng.choice(last + 1, 2, replace=False))
    return slope(left, right) * walker.between(0.5, 2)


def _pick_closing(walker: Walker, makespans: Floats) -> float:
    low, high, draw = makespans.min(), makespans.max(), walker.rng.random()
    bound, tick = walker.elite.bounds[MAKESPAN], walker.scales.tick
    if draw < 0.15:
        return walker.problem.closing
    if draw < 0.3 and low > bound:
        # Walking to the early end step by step takes too long.
        return bound if walker.chance(0.5) else earlier(walker, low)
    if draw < 0.4:
        return low
    ticks = round(walker.rng.uniform(0, 1.1 * (high - low)) / tick)
    return min(low + ticks * tick, walker.problem.closing)
