"""Travel matrices, and their estimate from coordinates."""

from typing import NamedTuple

from vrpce._model.arrays import Floats
from vrpce._model.errors import InputError
from vrpce._model.formula import Formula, Step, after_steps, matrix_of
from vrpce._model.matrices import sealed

ESTIMATE = "An estimate from coordinates"  # stored instances are recognised by these words
DETOUR = 1.3  # how much longer roads are than the straight line
ROAD_SPEED = 40.0  # km/h, between town and country driving
PLANE_SPEED = 60.0  # km/h: a unit a minute, as planar test problems assume
SLOW_SPEEDS = {"bicycle": 15.0, "foot": 4.5}  # km/h, with a load and in town


class Travel(NamedTuple):
    distance: Floats
    time: Floats
    source: str  # in words, for the screen and the result file
    roads: str = ""  # the network, where they come from a map file: see `Instance.roads`

    def sealed(self) -> "Travel":
        """An instance takes these matrices as they are. Nothing may change them any more."""
        return self._replace(distance=sealed(self.distance), time=sealed(self.time))


def estimate(
    positions: Floats, geographic: bool, speed: float | None = None, *, exact: bool = False
) -> Travel:
    """Whole metres and seconds, so that every machine gets the same instance.

    A plane needs only square roots, which are the same everywhere, so it may be `exact`.
    """
    if speed is None:
        speed = default_speed(geographic)
    how = f"the straight line × {DETOUR:g}" if geographic else "the straight line"
    source, pace = f"{ESTIMATE}: {how}, at {speed:g} km/h", _pace(speed)
    if exact and not geographic:
        distance = matrix_of(Formula(positions, False))
        return Travel(distance, after_steps(distance, ("times", pace)), source)
    distance = estimated_distances(positions, geographic)
    return Travel(distance, driving_time(distance, speed), source)


def estimated_distances(positions: Floats, geographic: bool) -> Floats:
    detour: tuple[Step, ...] = (("times", DETOUR),) if geographic else ()
    return matrix_of(Formula(positions, geographic, (*detour, ("round", 3))))


def default_speed(geographic: bool) -> float:
    return ROAD_SPEED if geographic else PLANE_SPEED


def driving_time(distance: Floats, speed: float) -> Floats:
    return after_steps(distance, ("times", _pace(speed)), ("round", 0))


def _pace(speed: float) -> float:
    """In seconds a km."""
    if not 0.1 <= speed <= 1000:
        raise InputError(f"The speed is {speed:g} km/h. Give one from 0.1 to 1,000.")
    return 3600 / speed
