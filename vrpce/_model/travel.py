"""How a vehicle gets from one stop to another."""

from typing import NamedTuple

from vrpce._model.arrays import Floats
from vrpce._model.fleet import Vehicle
from vrpce._model.instance import Instance


class Travel(NamedTuple):
    """For one vehicle. Stops are rows; None is the open end of a route, which is no way off."""

    distances: Floats
    times: Floats
    pace: float

    def distance(self, here: int | None, there: int | None) -> float:
        return 0.0 if here is None or there is None else self.distances.item(here, there)

    def drive(self, here: int | None, there: int | None) -> float:
        return 0.0 if here is None or there is None else self.times.item(here, there) * self.pace


def travel_of(instance: Instance, vehicle: Vehicle) -> Travel:
    return Travel(instance.distance, instance.travel_time, 1 / vehicle.speed)
