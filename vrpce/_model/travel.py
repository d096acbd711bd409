"""How a vehicle gets from one stop to another."""

from functools import lru_cache
from typing import NamedTuple

from vrpce._model.arrays import Floats
from vrpce._model.fleet import Vehicle
from vrpce._model.instance import Instance
from vrpce._model.traffic import UNSLOWED, Profile, Speeds, speeds_of

_OWN = Profile()
_speeds_of = lru_cache(maxsize=16)(speeds_of)


class Travel(NamedTuple):
    """For one vehicle. Stops are rows; None is the open end of a route, which is no way off."""

    distances: Floats
    times: Floats
    costs: Floats | None
    pace: float
    speeds: Speeds

    def distance(self, here: int | None, there: int | None) -> float:
        return 0.0 if here is None or there is None else self.distances.item(here, there)

    def cost(self, here: int | None, there: int | None) -> float:
        """What the profile charges for the leg, beside the vehicle's rates."""
        if self.costs is None or here is None or there is None:
            return 0.0
        return self.costs.item(here, there)

    def drive(self, here: int | None, there: int | None) -> float:
        """How long the leg takes outside rush hours."""
        return 0.0 if here is None or there is None else self.times.item(here, there) * self.pace

    def arrive(self, here: int | None, there: int | None, leaving: float) -> float:
        return self.speeds.arrive(leaving, self.drive(here, there))

    def leave_by(self, here: int | None, there: int | None, arrival: float) -> float:
        return self.speeds.leave_by(arrival, self.drive(here, there))


def travel_of(instance: Instance, vehicle: Vehicle) -> Travel:
    profile = instance.profiles.get(vehicle.profile, _OWN)
    day = vehicle.days[0] if instance.week and vehicle.days else ""
    return Travel(
        instance.distance if profile.distance is None else profile.distance,
        instance.travel_time if profile.travel_time is None else profile.travel_time,
        profile.cost,
        1 / vehicle.speed,
        _speeds_of(() if vehicle.profile in UNSLOWED else instance.rush_hours, day),
    )
