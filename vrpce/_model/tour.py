"""A plan's routes as one array of numbers: see `Tour`."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from vrpce._model.arrays import Tour

# `FIRST_VEHICLE - n` heads the route of vehicle n, and `FIRST_RELOAD - n` is a reload at row n.
FIRST_VEHICLE = -1000
FIRST_RELOAD = -1


def to_tour(routes: Sequence[Sequence[int]], vehicles: Sequence[int] | None, depots: int) -> Tour:
    """Without `vehicles`, the routes go to them in order."""
    numbers: list[int] = []
    for position, route in enumerate(routes):
        numbers += [] if vehicles is None else [FIRST_VEHICLE - vehicles[position]]
        numbers += [*(row if row >= depots else FIRST_RELOAD - row for row in route), 0]
    return np.array(numbers, dtype=np.int16)


def from_tour(tour: Tour) -> tuple[list[list[int]], list[int]]:
    """The routes as rows, and their vehicles' numbers."""
    routes, vehicles, tour = [], list[int](), trimmed(tour)
    rows, ends = np.where(tour < 0, FIRST_RELOAD - tour, tour).tolist(), np.flatnonzero(tour == 0)
    for before, end in pairwise([-1, *ends.tolist()]):
        if end - before > 1:
            named = (first := tour.item(before + 1)) <= FIRST_VEHICLE
            routes.append(rows[before + 1 + named : end])
            vehicles.append(FIRST_VEHICLE - first if named else len(vehicles))
    return routes, vehicles


def split_tour(tour: Tour) -> list[Tour]:
    """The routes, each with its closing 0."""
    ends = (np.flatnonzero(trimmed(tour) == 0) + 1).tolist()
    return [tour[first:end] for first, end in pairwise([0, *ends]) if end - first > 1]


def renumbered(tours: Tour, numbers: np.ndarray) -> Tour:
    """With each stop n as `numbers[n]`. Depots keep their numbers."""
    return np.where(tours > 0, numbers.astype(np.int16)[np.maximum(tours, 0)], tours)


def trimmed(tour: Tour) -> Tour:
    """Without its padding."""
    used = tour.nonzero()[0]
    return tour[: used[-1] + 2 if len(used) else 0]
