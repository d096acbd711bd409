"""Which part of a front to search, and from which plan."""

import math
from typing import NamedTuple

import numpy as np

from vrpce._engine.elite import Plans
from vrpce._engine.hybrid.neighbourhood import separation
from vrpce._engine.hybrid.plan.subproblem import BOUNDS, PRICED, Subproblem
from vrpce._engine.hybrid.search import Search
from vrpce._engine.problem import FAR
from vrpce._model.arrays import Flags, Floats
from vrpce._model.measures import FleetMeasure, Measure, Objective
from vrpce._model.objectives import TOLERANCE

VEHICLES, DISTANCE, MAKESPAN, WAITING, DELAY = Objective
COST, HOURS, LONGEST_DAY, LATE_STOPS, UNSERVED, LOST_PRIORITY, CHANGES = list(FleetMeasure)[:7]
UNFAMILIAR, EXPECTED_LATE, OVERLAP, LONGEST_WEEK = list(FleetMeasure)[7:]

# These fall with every good move. The others are often flat, and need one of these beside them.
SMOOTH = (COST, DISTANCE, HOURS)


class Target(NamedTuple):
    sub: Subproblem
    anchor: Plans  # one plan of the front


def front_of(search: Search) -> Plans:
    """The front on the search's objectives, sorted by the first."""
    return search.elite.front.take(search.elite.rows_on(search.focus))


def in_legs(search: Search, values: Floats) -> Floats:
    return values / search.scales.of_measures


def timed(search: Search) -> list[Measure]:
    """The search's objectives that get a bound on time."""
    return [z for z in search.focus if z.is_largest]


def pick_target(search: Search) -> Target:
    """Somewhere on the front of a pair of objectives, the ends more often."""
    front = front_of(search)
    values, given = front.values, pick_prices(search, front.values)
    for z in timed(search):
        given |= _pick_bound(search, z, values[:, z])
    if VEHICLES in search.focus and search.chance(0.55):
        given["fleet"] = max(1, search.rng.choice(values[:, VEHICLES]))
    sub = search.subproblem(**given)
    row = ranked(values, sub)[0]
    over = _overtime(values, sub)
    later = np.flatnonzero(over)
    if len(later) and not sub.waiting and search.chance(0.3):
        # Coming from the cheaper side finds other plans than coming from the earlier one.
        row = later[over[later].argmin()]
    if search.chance(0.2) and (underdog := _underdog(search, sub, values[row])):
        hold_fleet(search, sub, underdog)
        return Target(sub, underdog)
    if sub.waiting and row not in later and search.chance(0.7):
        hold_fleet(search, sub, front.take([row]))
    return Target(sub, front.take([row]))


def pick_region(search: Search, odds: Floats | None = None) -> Flags:
    """The customers near one of them, who is drawn by the `odds` of all stops, as a mask."""
    first, shares = search.first, None
    if odds is not None:
        shares = odds[first:] / odds[first:].sum()
    at = search.prepared.rules.matrix_rows[:-1]
    centre = first + search.rng.choice(search.customers, p=shares)
    apart = separation(search.problem)[at[centre], at]
    size = round(min(search.customers, 120) * search.between(0.25, 1))
    inside = np.zeros(first + search.customers, dtype=bool)
    inside[first + np.argsort(apart[first:], kind="stable")[: max(1, size)]] = True
    return inside


def _underdog(search: Search, sub: Subproblem, anchor: Floats) -> Plans | None:
    """The best runner-up with fewer vehicles than `anchor`. Annealing seldom drops a route."""
    pool = search.elite.runners_up
    fewer = pool.values[:, VEHICLES] < anchor[VEHICLES]
    fewer &= pool.values[:, UNSERVED] <= anchor[UNSERVED]
    pool = pool.take(fewer & (_overtime(pool.values, sub) == 0))
    return pool.take(ranked(pool.values, sub)[:1]) if len(pool.values) else None


def _overtime(values: Floats, sub: Subproblem) -> Floats:
    bounds = [sub.closing, sub.longest_day, sub.longest_week]
    over = values[:, [MAKESPAN, LONGEST_DAY, LONGEST_WEEK]] - bounds - TOLERANCE
    return np.maximum(over, 0).sum(axis=1)


def ranked(values: Floats, sub: Subproblem) -> np.ndarray:
    """Rows by how well they suit `sub`: first within its bounds, then cheap."""
    cost = values[:, list(PRICED)] @ [sub[name] for name in PRICED.values()]
    return np.lexsort((cost, _overtime(values, sub), np.maximum(values[:, VEHICLES], sub.fleet)))


def hold_fleet(search: Search, sub: Subproblem, plan: Plans) -> None:
    """Keep to the vehicles of `plan`, and reward none for ending its day early. Changes `sub`."""
    sub.fleet = max(1, plan.values[0, VEHICLES])
    if sub.waiting and search.prepared.classic and not search.problem.just_in_time:
        search.begin(sub, plan.tours[0])
        until = plan.values[0, MAKESPAN] - search.between(6, 14) * search.scales.time
        # Where some vehicles do end early, how early is part of the problem.
        sub.charged_until = until if 0 < until <= search.first_return() else 0


def hold_times(search: Search, sub: Subproblem, plan: Plans) -> None:
    """Let no objective that bounds a time get worse than in `plan`. Changes `sub`."""
    for z in timed(search):
        sub[BOUNDS[z]] = plan.values[0, z]


def earlier(search: Search, z: Measure, time: float) -> float:
    """A bound on `z` a little below `time`, in whole ticks, unless that cannot be met."""
    tick = search.scales.tick
    step = search.between(*search.tuning.earlier) * search.scales.time
    return max(time - tick * math.ceil(step / tick), search.elite.bounds[z])


def pick_prices(search: Search, values: Floats, tilt: float = 0) -> dict[str, float]:
    """Prices for the search's one or two objectives, whose front has these `values`.

    They are those of any part of it, or `tilt` times the slope from one end to the other.
    """
    priced = sorted((z for z in search.focus if z in PRICED), key=lambda z: z not in SMOOTH)
    if not priced:
        return {"distance": 1.0}
    if len(priced) == 1:
        (z,) = priced
        if z in (*SMOOTH, WAITING):
            return ({} if z in (COST, DISTANCE) else {"distance": search.tuning.faint}) | {
                PRICED[z]: 1.0
            }
        # Once no stop is late, delay is flat; distance leads on to plans with time to spare.
        return {"distance": search.between(0.01, 1), PRICED[z]: _weight(search, z)}
    first, second = priced
    points = in_legs(search, values)[:, priced]
    ratio = _pick_slope(search, points[points[:, 0].argsort(kind="stable")], second, tilt)
    if second == EXPECTED_LATE and first in SMOOTH:
        return reliable_prices(search, first, float(np.clip(ratio, *search.tuning.reliability)))
    top = max(1, ratio / (30 if second.unit == "count" else 3 if second == DELAY else 1))
    return {"distance": search.tuning.faint, PRICED[first]: 1 / top, PRICED[second]: ratio / top}


def reliable_prices(search: Search, smooth: Measure, ratio: float) -> dict[str, float]:
    """Lateness has a price too, or a stop that is late anyway could be late by hours."""
    top = max(1, ratio / 30)
    delay = ratio / top * search.scales.time / search.elite.half_hour
    prices = {"distance": search.tuning.faint, PRICED[smooth]: 1 / top}
    return prices | {"expected_late": ratio / top, "delay": delay}


def _weight(search: Search, z: Measure) -> float:
    return search.between(1, 100) if z.unit.endswith("count") else 1.0


def _pick_slope(search: Search, points: Floats, second: Measure, tilt: float) -> float:
    """What a unit of the second objective is worth in the first, somewhere along `points`."""
    last, draw = len(points) - 1, search.rng.random()

    def slope(left: int, right: int) -> float:
        rise, run = points[right, 0] - points[left, 0], points[left, 1] - points[right, 1]
        return float(rise / run) if rise > 0 and run > 0 else 1.0

    if tilt:
        return tilt * (slope(0, last) if last else 0.1 * _weight(search, second))
    if last == 0 or draw < 0.1:
        return search.between(0.001, 10) * _weight(search, second)
    if draw < 0.23:
        return slope(0, last) * search.between(0.01, 0.3)
    if draw < 0.45:
        steepest = max(slope(last * 9 // 10, last), 0.03)
        return steepest * search.between(1, 100 if second.unit.endswith("count") else 10)
    left, right = sorted(search.rng.choice(last + 1, 2, replace=False))
    return slope(left, right) * search.between(0.5, 2)


def _pick_bound(search: Search, z: Measure, times: Floats) -> dict[str, float]:
    low, high, draw = times.min(), times.max(), search.rng.random()
    bound, tick = search.elite.bounds[z], search.scales.tick
    if draw < 0.15:
        return {}
    if draw < 0.3 and low > bound:
        # Walking to the early end step by step takes too long.
        return {BOUNDS[z]: bound if search.chance(0.5) and bound else earlier(search, z, low)}
    if draw < 0.4:
        return {BOUNDS[z]: low}
    ticks = round(search.rng.uniform(0, 1.1 * (high - low)) / tick)
    return {
        BOUNDS[z]: min(low + ticks * tick, FAR if z == LONGEST_WEEK else search.problem.closing)
    }
