"""Many plans as two arrays, the form in which the engine keeps them."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from vrpce._engine.jit import allocating_kernel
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


@allocating_kernel
def in_display_order(tours: Tour, remoteness: Floats) -> Tour:
    """Each plan's routes by their remotest stop, so like routes of two plans get one number."""
    ordered = np.zeros_like(tours)
    for plan, tour in enumerate(tours):
        firsts, keys = np.zeros(len(tour), np.int64), np.zeros(len(tour))
        count = length = 0
        for position in range(len(tour)):
            if tour[position]:
                keys[count] = min(keys[count], -remoteness[tour[position]])
            elif position > firsts[count]:
                count += 1
                firsts[count] = position + 1
            else:
                break
        for route in np.argsort(keys[:count], kind="mergesort"):
            for position in range(firsts[route], firsts[route + 1]):
                ordered[plan, length] = tour[position]
                length += 1
    return ordered


def unpack(plans: Sequence[Plan], customers: int) -> Plans:
    arrays = blank_plans(len(plans), customers)
    for row, plan in enumerate(plans):
        tour = tour_of(plan)
        arrays.values[row], arrays.tours[row, : len(tour)] = plan.values, tour
    return arrays
