"""Which customers a vehicle may serve next, as bit sets that are looked up and not computed."""

from typing import NamedTuple

import numpy as np

from vrpce._engine.bits import ONE, Words
from vrpce._engine.jit import kernel
from vrpce._engine.problem import SLACK, Problem
from vrpce._model.arrays import Floats

LEVELS = 64


class Feasible(NamedTuple):
    """Clock and load are rounded down to `LEVELS` steps, so a set may hold a few stops too many."""

    last_start: Floats  # of each service; below 0 where there is none
    by_clock: Words  # (stops, LEVELS + 1, words)
    by_load: Words  # (LEVELS + 1, words)
    clock_scale: float  # levels per unit of time
    load_scale: float


def feasible_sets(problem: Problem) -> Feasible:
    """The three tests of Algorithm 2, lines 5 to 7, for every state of a vehicle."""
    last_start = np.minimum(
        problem.deadline, problem.closing - problem.travel_time[:, 0] - problem.service
    )
    last_start = np.where(problem.ready <= last_start + SLACK, last_start + SLACK, -1.0)
    stops = len(last_start)
    words = (stops + 63) // 64
    sets = Feasible(
        last_start=last_start,
        by_clock=np.zeros((stops, LEVELS + 1, words), dtype=np.uint64),
        by_load=np.zeros((LEVELS + 1, words), dtype=np.uint64),
        clock_scale=LEVELS / (problem.closing + 2 * SLACK),
        load_scale=LEVELS / (problem.capacity + 2 * SLACK),
    )
    for here in range(stops):
        _fill_levels(sets.by_clock[here], last_start - problem.travel_time[here], sets.clock_scale)
    _fill_levels(sets.by_load, problem.capacity + SLACK - problem.demand, sets.load_scale)
    return sets


@kernel
def _fill_levels(levels: Words, limits: Floats, scale: float) -> None:
    """Put each customer into every level up to that of its limit. Changes `levels`."""
    for stop in range(1, len(limits)):
        if limits[stop] >= 0:
            levels[int(limits[stop] * scale), stop // 64] |= ONE << np.uint64(stop % 64)
    for level in range(LEVELS - 1, -1, -1):
        for word in range(levels.shape[1]):
            levels[level, word] |= levels[level + 1, word]
