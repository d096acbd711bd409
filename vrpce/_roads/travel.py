"""Travel matrices, and their estimate from coordinates."""

from typing import NamedTuple

import numpy as np

from vrpce._model.arrays import Floats
from vrpce._model.errors import InputError

ESTIMATE = "An estimate from coordinates"  # stored instances are recognised by these words
DETOUR = 1.3  # how much longer roads are than the straight line
ROAD_SPEED = 40.0  # km/h, between town and country driving
PLANE_SPEED = 60.0  # km/h: a unit a minute, as planar test problems assume
SLOW_SPEEDS = {"bicycle": 15.0, "foot": 4.5}  # km/h, with a load and in town

_EARTH_RADIUS = 6371.0088  # km


class Travel(NamedTuple):
    distance: Floats
    time: Floats
    source: str  # in words, for the screen and the result file
    roads: str = ""  # the network, where they come from a map file: see `Instance.roads`


def great_circle(origins: Floats, targets: Floats) -> Floats:
    """The km from each origin to each target, given as latitude and longitude."""
    chord = straight_lines(_on_unit_sphere(origins), _on_unit_sphere(targets))
    chord /= 2
    np.arcsin(np.minimum(chord, 1, out=chord), out=chord)
    chord *= 2 * _EARTH_RADIUS
    return chord


def straight_lines(origins: Floats, targets: Floats) -> Floats:
    """Euclidean distances, a row at a time so that nothing larger than the result is held."""
    result = np.empty((len(origins), len(targets)))
    axes = np.ascontiguousarray(targets.T)
    for row, origin in enumerate(origins):
        np.sqrt(np.square(axes - origin[:, None]).sum(axis=0), out=result[row])
    return result


def estimate(
    positions: Floats, geographic: bool, speed: float | None = None, *, exact: bool = False
) -> Travel:
    """Whole metres and seconds, so that every machine gets the same instance.

    A plane needs only square roots, which are the same everywhere, so it may be `exact`.
    """
    if speed is None:
        speed = default_speed(geographic)
    if geographic:
        distance = great_circle(positions, positions)
        distance *= DETOUR
        how = f"the straight line × {DETOUR:g}"
    else:
        distance = straight_lines(positions, positions)
        how = "the straight line"
    source = f"{ESTIMATE}: {how}, at {speed:g} km/h"
    if exact and not geographic:
        return Travel(distance, distance * _pace(speed), source)
    distance.round(3, out=distance)
    return Travel(distance, driving_time(distance, speed), source)


def default_speed(geographic: bool) -> float:
    return ROAD_SPEED if geographic else PLANE_SPEED


def driving_time(distance: Floats, speed: float) -> Floats:
    time = distance * _pace(speed)
    return time.round(out=time)


def _pace(speed: float) -> float:
    """In seconds a km."""
    if not 0.1 <= speed <= 1000:
        raise InputError(f"The speed is {speed:g} km/h. Give one from 0.1 to 1,000.")
    return 3600 / speed


def _on_unit_sphere(positions: Floats) -> Floats:
    latitude, longitude = np.radians(positions).T
    ring = np.cos(latitude)
    return np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)])
