"""Many plans as two arrays, the form in which the engine keeps them."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from vrpce._model.arrays import Floats, Tour
from vrpce._model.instance import Instance, done_rows
from vrpce._model.measures import Objective
from vrpce._model.plan import Plan, measures_of, route_rows, tour_of, vehicle_numbers
from vrpce._model.tour import FIRST_VEHICLE, to_tour


class Plans(NamedTuple):
    values: Floats  # (plans, measures); the paper's and the exact method keep to the first five
    tours: Tour  # padded with zeros

    def take(self, rows: Any) -> "Plans":
        return Plans(self.values[rows], self.tours[rows])


def blank_plans(count: int, customers: int) -> Plans:
    """For a classic instance."""
    return Plans(np.zeros((count, len(Objective))), np.zeros((count, 2 * customers), np.int16))


def join(*parts: Plans) -> Plans:
    return Plans(
        np.concatenate([part.values for part in parts]),
        np.concatenate([part.tours for part in parts]),
    )


def unpack(plans: Sequence[Plan], like: Plans, *, named: bool = False) -> Plans:
    """As wide as `like`. Only if `named` do the routes keep their vehicles."""
    values = np.zeros((len(plans), like.values.shape[1]))
    tours = np.zeros((len(plans), like.tours.shape[1]), dtype=np.int16)
    for row, plan in enumerate(plans):
        tour, instance = tour_of(plan), plan._instance
        if instance.past:
            tour = tour_ahead(instance, zip(vehicle_numbers(plan), route_rows(plan), strict=True))
        tour = tour if named else tour[tour > FIRST_VEHICLE]
        values[row], tours[row, : len(tour)] = measures_of(plan)[: values.shape[1]], tour
    return Plans(values, tours)


def tour_ahead(instance: Instance, routes: Iterable[tuple[int, Sequence[int]]]) -> Tour:
    """Vehicles' routes as the engine has them: without the visits that have been made."""
    ahead = {number: rows[len(done_rows(instance, number)) :] for number, rows in routes}
    numbers = [number for number, rows in ahead.items() if rows]
    return to_tour([ahead[number] for number in numbers], numbers, instance.depots)
