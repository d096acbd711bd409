"""Ranking: a plan's rank is the number of plans that dominate it."""

from typing import NamedTuple

import numpy as np

from vrpce._engine.elite import Plans
from vrpce._engine.jit import allocating_kernel, inlined, kernel
from vrpce._model.arrays import Floats, Ints, Tour
from vrpce._model.objectives import DECIMALS

MAX_RANK = 2

# Unbounded, plans with equal values swamp the elite on Z1–Z5. More than MAX_RANK copies are
# kept, so dropping the others changes no rank that matters.
MAX_COPIES = 10

_STRIPS = 64


class Elite(NamedTuple):
    plans: Plans
    ranks: Ints

    def up_to(self, max_rank: int) -> "Elite":
        kept = self.ranks <= max_rank
        return Elite(self.plans.take(kept), self.ranks[kept])


@allocating_kernel
def keep_best(sample: Plans, elite: Plans, pair: Ints, fleet: int) -> Elite:
    """The plans of both that fit the `fleet`, up to `MAX_RANK` on a `pair` of objectives.

    It is one kernel because all other threads wait for it.
    """
    points = np.empty((len(sample.values) + len(elite.values), 2))
    sources = np.empty(len(points), np.int32)  # rows of `sample`; below 0, of `elite` from its end
    fitting = 0
    for values, first in ((sample.values, 0), (elite.values, -len(elite.values))):
        for row in range(len(values)):
            for column in range(2):
                points[fitting, column] = np.rint(values[row, pair[column]] * 10.0**DECIMALS)
            sources[fitting] = first + row
            fitting += values[row, 0] <= fleet
    rows, ranks = rank(points[:fitting])
    best = Plans(np.empty((len(rows), 5)), np.empty((len(rows), sample.tours.shape[1]), np.int16))
    for place in range(len(rows)):
        source = sources[rows[place]]
        _copy_plan(elite if source < 0 else sample, source, best, place)
    return Elite(best, ranks)


@allocating_kernel
def front_tours(elite: Elite) -> Tour:
    """The tours of rank 0. A kernel, as after a sample numpy's code has left the cache."""
    plans, count = elite.plans, 0
    front = Plans(np.empty_like(plans.values), np.empty_like(plans.tours))
    for row in range(len(elite.ranks)):
        _copy_plan(plans, row, front, count)
        count += elite.ranks[row] == 0
    return front.tours[:count]


@kernel
def has_settled(values: Floats, pair: Ints, means: Floats, epsilon: float) -> bool:
    """Whether both means of `values` are within the share `epsilon` of `means`. Updates them."""
    settled = True
    for column in range(2):
        total = 0.0
        for row in range(len(values)):
            total += values[row, pair[column]]
        previous, means[column] = means[column], total / len(values)
        settled &= abs(means[column] - previous) <= epsilon * means[column]
    return settled


@inlined
def _copy_plan(plans: Plans, row: int, into: Plans, place: int) -> None:
    for column in range(plans.values.shape[1]):
        into.values[place, column] = plans.values[row, column]
    for position in range(plans.tours.shape[1]):
        into.tours[place, position] = plans.tours[row, position]


@allocating_kernel
def rank(points: Floats) -> tuple[Ints, Ints]:
    """The rows of two-column `points` up to `MAX_RANK`, and their ranks, in O(N log N).

    Rows come sorted by their values. Of equal points, the first `MAX_COPIES` count.
    """
    order = np.arange(len(points)).astype(np.int32)
    for across in range(2):
        order = _contenders(points[:, across], points[:, 1 - across], order)
    order = order[np.argsort(points[:, 1][order], kind="mergesort")]
    order = order[np.argsort(points[:, 0][order], kind="mergesort")]
    rows, ranks = np.empty(len(order), np.int32), np.empty(len(order), np.int32)
    lowest = np.full(MAX_RANK + 1, np.inf)  # the least second values so far, ascending
    kept = copies = beaten_by = 0
    last_x = last_y = np.nan
    for row in order:
        x, y = points[row, 0], points[row, 1]
        if x != last_x or y != last_y:
            last_x, last_y, copies, beaten_by = x, y, 0, 0
            for other in lowest:
                beaten_by += other <= y
        if beaten_by <= MAX_RANK and copies < MAX_COPIES:
            rows[kept], ranks[kept] = row, beaten_by
            kept, copies = kept + 1, copies + 1
            _keep_least(lowest, y)
    return rows[:kept], ranks[:kept]


@allocating_kernel
def _contenders(x: Floats, y: Floats, rows: Ints) -> Ints:
    """The `rows` less those that earlier strips of `x` outrank: it spares sorting. Changes them."""
    low, high = np.inf, -np.inf
    for row in rows:
        low, high = min(low, x[row]), max(high, x[row])
    scale = _STRIPS / (high - low) if high > low else 0.0
    lowest = np.full((_STRIPS + 2, MAX_RANK + 1), np.inf)  # of `y`, before each strip
    for row in rows:
        following = _strip((x[row] - low) * scale) + 1
        if y[row] < lowest[following, MAX_RANK]:
            _keep_least(lowest[following], y[row])
    for strip in range(_STRIPS):
        for value in lowest[strip]:
            _keep_least(lowest[strip + 1], value)
    kept = 0
    for row in rows:
        rows[kept] = row
        kept += y[row] < lowest[_strip((x[row] - low) * scale), MAX_RANK]
    return rows[:kept]


@inlined
def _strip(place: float) -> int:
    """A value that has overflowed has no place, and goes last."""
    return int(place) if place < _STRIPS else _STRIPS


@inlined
def _keep_least(ascending: Floats, value: float) -> None:
    """Put `value` in its place, and drop the greatest. Changes `ascending`."""
    for place in range(len(ascending)):
        ascending[place], value = min(ascending[place], value), max(ascending[place], value)
