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
    order = _contenders(points)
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
            for place in range(len(lowest)):
                lowest[place], y = min(lowest[place], y), max(lowest[place], y)
    return rows[:kept], ranks[:kept]


@allocating_kernel
def _contenders(points: Floats) -> Ints:
    """The rows that three central points do not all dominate: a linear pass that spares sorting."""
    rows = np.empty(len(points), np.int32)
    weight = points[:, 1].std() / (points[:, 0].std() + 1e-12) if len(points) else 0.0
    central, best = np.full((MAX_RANK + 1, 3), np.inf), 0
    for x, y in zip(points[:, 0], points[:, 1]):  # noqa: B905
        if weight * x + y < central[best, 0]:
            central[best, 0], central[best, 1], central[best, 2] = weight * x + y, x, y
            best = int(central[:, 0].argmax())
    corner_x, corner_y, kept = central[:, 1].max(), central[:, 2].max(), 0
    for row in range(len(points)):
        x, y = points[row, 0], points[row, 1]
        rows[kept] = row
        kept += (x < corner_x) | (y < corner_y) | ((x == corner_x) & (y == corner_y))
    return rows[:kept]
