"""Which customers are near each other, and a numbering that keeps those together."""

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


def clustered_rows(problem: Problem, first: list[int]) -> Ints:
    """All rows, these `first`, in an order where near customers mostly follow each other.

    Numbered so, what one step looks up stays in the processor's cache at any size.
    """
    apart = separation(problem)

    def halved(rows: np.ndarray) -> list[int]:
        if len(rows) <= 8:
            return rows.tolist()
        one = rows[apart[rows[0], rows].argmax()]
        other = rows[apart[one, rows].argmax()]
        rows = rows[np.argsort(apart[other, rows] - apart[one, rows], kind="stable")]
        return halved(rows[: len(rows) // 2]) + halved(rows[len(rows) // 2 :])

    return np.array([*first, *halved(np.setdiff1d(np.arange(len(apart)), first))], dtype=np.int32)


def neighbours(problem: Problem, first: int, by_place: NDArray[np.float32]) -> Nodes:
    """(4, stops, NEIGHBOURS): each one's nearest, from row `first` on. Changes `by_place`."""
    np.fill_diagonal(by_place, -1)
    stops = len(by_place)
    layers = np.zeros((4, stops, min(NEIGHBOURS, stops - first)), dtype=np.uint16)
    for rows in np.array_split(np.arange(stops), 1 + stops // 200):  # in parts, to spare memory
        count = min(_CONSIDERED, stops - first)
        near = first + np.sort(np.argpartition(by_place[rows, first:], count - 1)[:, :count])
        here = rows[:, None]
        there, back = problem.travel_time[here, near], problem.travel_time[near, here]
        misfits = _misfit(problem, here, near, there), _misfit(problem, near, here, back)
        for layer, apart in (
            (BY_PLACE, by_place[here, near]),
            (BY_HOUR, there + back + abs(problem.ready[here] - problem.ready[near])),
            (BY_FIT, np.minimum(*misfits)),
        ):
            order = np.where(near == here, -1, apart).astype(np.float32).argsort()
            layers[layer, rows] = np.take_along_axis(near, order[:, :NEIGHBOURS], axis=1)
    layers[BY_LOT] = np.random.default_rng(0).integers(first, stops, layers[0].shape)
    layers[BY_LOT, :, 0] = layers[BY_PLACE, :, 0]
    return layers


def _misfit(problem: Problem, first: np.ndarray, second: np.ndarray, time: Floats) -> Floats:
    """How badly two stops follow each other (Vidal and others, 2013)."""
    ready, last, service = problem.ready, problem.deadline, problem.service
    warp = np.maximum((ready + service)[first] + time - last[second], 0)
    return time + warp + 0.2 * np.maximum(ready[second] - time - (last + service)[first], 0)
