"""Which customers are near each other."""

import numpy as np
from numpy.typing import NDArray

from vrpce._engine.problem import Problem
from vrpce._model.arrays import Floats, Ints

Nodes = NDArray[np.uint16]

NEIGHBOURS = 100
_CONSIDERED = 400  # of the nearest by place, as neighbours in time

# Layers of `neighbours`.
BY_PLACE, BY_HOUR, BY_LOT, BY_FIT = range(4)


def separation(problem: Problem) -> Floats:
    """The distances, or the times where a file has no others."""
    return problem.distance if problem.distance[-1].any() else problem.travel_time


def neighbours(problem: Problem, at: Nodes, first: int, days: Ints) -> Nodes:
    """(4, stops, NEIGHBOURS): each one's nearest, from stop `first` on.

    `at` has the stops' rows in the matrices. Those on another of `days` are near by place alone.
    """
    stops, apart, rng = len(days), separation(problem), np.random.default_rng(0)
    count = min(_CONSIDERED, stops - first)
    layers = np.zeros((4, stops, min(NEIGHBOURS, count)), dtype=np.uint16)
    for rows in np.array_split(np.arange(stops), 1 + stops // 100):  # in parts, to spare memory
        here, ways = rows[:, None], apart[at[rows]].astype(np.float32).take(at[first:stops], axis=1)
        ways[rows >= first, rows[rows >= first] - first] = -1
        near = first + np.sort(np.argpartition(ways, count - 1)[:, :count])
        out, back = (at[here], at[near]), (at[near], at[here])
        time_out, time_back = problem.travel_time[out], problem.travel_time[back]
        by_place = apart[out] + apart[back]
        by_hour = time_out + time_back + abs(problem.ready[here] - problem.ready[near])
        by_fit = np.minimum(
            _misfit(problem, here, near, time_out), _misfit(problem, near, here, time_back)
        )
        if (other_day := days[here] != days[near]).any():
            # Each stop favours some days, or a ruin would take one string from each.
            reach = np.median(by_place, axis=1, keepdims=True)
            by_place += (
                other_day * reach * rng.random((len(rows), 7))[:, days][here - rows[0], near]
            )
            by_hour[other_day] = by_fit[other_day] = np.inf
        for layer, by in ((BY_PLACE, by_place), (BY_HOUR, by_hour), (BY_FIT, by_fit)):
            order = np.where(near == here, -1, by).astype(np.float32).argsort()
            layers[layer, rows] = np.take_along_axis(near, order[:, :NEIGHBOURS], axis=1)
    layers[BY_LOT] = rng.integers(first, stops, layers[0].shape)
    layers[BY_LOT, :, 0] = layers[BY_PLACE, :, 0]
    return layers


def _misfit(problem: Problem, first: np.ndarray, second: np.ndarray, time: Floats) -> Floats:
    """How badly two stops follow each other (Vidal and others, 2013)."""
    ready, last, service = problem.ready, problem.deadline, problem.service
    warp = np.maximum((ready + service)[first] + time - last[second], 0)
    return time + warp + 0.2 * np.maximum(ready[second] - time - (last + service)[first], 0)
