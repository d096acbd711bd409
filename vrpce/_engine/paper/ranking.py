"""Ranking: a plan's rank is the number of plans that dominate it."""

import numpy as np

from vrpce._engine.jit import allocating_kernel
from vrpce._model.arrays import Floats, Ints

MAX_RANK = 2

# Unbounded, plans with equal values swamp the elite on Z1–Z5. More than MAX_RANK copies are
# kept, so dropping the others changes no rank that matters.
MAX_COPIES = 10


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
