"""Many plans as two arrays, the form in which the engine keeps them."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from vrpce._model.arrays import Floats, Tour
from vrpce._model.plan import Plan, tour_of


class Plans(NamedTuple):
    values: Floats  # (plans, 5)
    tours: Tour  # (plans, 2 × customers), padded with zeros

    def take(self, rows: Any) -> "Plans":
        return Plans(self.values[rows], self.tours[rows])


def blank_plans(count: int, customers: int) -> Plans:
    return Plans(np.zeros((count, 5)), np.zeros((count, 2 * customers), dtype=np.int16))


def join(*parts: Plans) -> Plans:
    return Plans(
        np.concatenate([part.values for part in parts]),
        np.concatenate([part.tours for part in parts]),
    )


def unpack(plans: Sequence[Plan], customers: int) -> Plans:
    arrays = blank_plans(len(plans), customers)
    for row, plan in enumerate(plans):
        tour = tour_of(plan)
        arrays.values[row], arrays.tours[row, : len(tour)] = plan.values, tour
    return arrays
