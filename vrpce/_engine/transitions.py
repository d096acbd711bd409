"""The cross-entropy update: on the paper's full matrix, and on the arcs in use alone."""

import numpy as np
from numpy.typing import NDArray

from vrpce._engine.jit import kernel
from vrpce._model.arrays import Floats, Tour

# Below this lie the subnormal numbers of single precision, which are slow.
NEGLIGIBLE = 1e-36
_FORGOTTEN = 1e-3


@kernel
def learn(transitions: NDArray[np.floating], tours: Tour, alpha: float) -> None:
    """Move `transitions` towards the share of `tours` that drive each arc. Changes it.

    This is equation 26, then the smoothing of Algorithm 1, line 12.
    """
    for here in range(len(transitions)):
        for stop in range(len(transitions)):
            left = transitions[here, stop] * (1 - alpha)
            transitions[here, stop] = left if left > NEGLIGIBLE else 0
    share = alpha / len(tours)
    for tour in tours:
        here = 0
        for stop in tour:
            if here == 0 and stop == 0:
                break
            transitions[here, stop] += share
            here = stop


class SparseTransitions:
    """How often the elite drives each arc from a customer. Stop 0 stands for all depots."""

    def __init__(self, stops: int) -> None:
        self._stops = stops
        self._arcs: NDArray[np.int64] = np.zeros(0, dtype=np.int64)
        self._shares: np.ndarray = np.zeros(0)

    def learn(self, tours: Tour, alpha: float) -> None:
        """As `learn`."""
        driven = np.concatenate([self._arcs_of(tour) for tour in tours])
        arcs, places = np.unique(np.r_[self._arcs, driven], return_inverse=True)
        moved = np.r_[(1 - alpha) * self._shares, np.full(len(driven), alpha / len(tours))]
        shares = np.bincount(places, moved)
        self._arcs, self._shares = arcs[shares > _FORGOTTEN], shares[shares > _FORGOTTEN]

    def of_tour(self, tour: Tour) -> Floats:
        """For each stop, the share of the arc by which `tour` leaves it."""
        arcs, shares = self._arcs_of(tour), np.zeros(self._stops)
        _, known, _ = np.intersect1d(self._arcs, arcs, assume_unique=True, return_indices=True)
        shares[self._arcs[known] // self._stops] = self._shares[known]
        return shares

    def _arcs_of(self, tour: Tour) -> NDArray[np.int64]:
        stops = tour[tour >= 0].astype(np.int64)
        return (stops[:-1] * self._stops + stops[1:])[stops[:-1] > 0]
