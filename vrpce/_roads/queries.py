"""OSRM's language: queries for tables and lines, and the reading of their answers."""

from typing import Any, NamedTuple

import numpy as np

from vrpce._model.arrays import Floats
from vrpce._model.formula import great_circle
from vrpce._roads.streets import Line

TABLE_STEP = "Finding the travel times"

# Two points on one stretch of road can come out a little below zero.
_NEAR = 100  # metres
_SLIGHT = 10  # metres or seconds


class Block(NamedTuple):
    """Part of the matrices, with NaN where there is no way."""

    distance: Floats  # km
    time: Floats  # seconds
    off_road: Floats  # metres from each origin to the road that it was put on


def table_query(positions: Floats, origins: range, targets: range) -> str:
    return (
        f"table/v1/driving/{_waypoints(positions)}"
        f"?sources={';'.join(map(str, origins))}&destinations={';'.join(map(str, targets))}"
        "&annotations=duration,distance&generate_hints=false"
    )


def read_block(origins: Floats, targets: Floats, answer: Any) -> Block:
    """Raises ValueError, LookupError or TypeError for an answer that cannot be right."""
    metres, seconds = (np.array(answer[key], dtype=float) for key in ("distances", "durations"))
    off_road = np.array([float(source["distance"]) for source in answer["sources"]])
    shape = (len(origins), len(targets))
    if not metres.shape == seconds.shape == shape or len(off_road) != shape[0]:
        raise ValueError("the block has another size than was asked for")
    if np.isinf(metres).any() or np.isinf(seconds).any() or not np.isfinite(off_road).all():
        raise ValueError("a value is not finite")
    least = np.fmin(metres, seconds)
    if (least < 0).any():
        apart = 1000 * great_circle(
            snapped(origins, answer["sources"]), snapped(targets, answer.get("destinations"))
        )
        if ((least < -_SLIGHT) | ((least < 0) & (apart > _NEAR))).any():
            raise NegativeTravelError
    return Block((np.maximum(metres, 0) / 1000).round(3), np.maximum(seconds, 0), off_road)


class NegativeTravelError(ValueError):
    """More than rounding can explain."""


def line_query(positions: Floats) -> str:
    # As in the table, a vehicle may turn round at a stop.
    return (
        f"route/v1/driving/{_waypoints(positions)}"
        "?overview=full&geometries=geojson&continue_straight=false&generate_hints=false"
    )


def read_line(answer: Any) -> Line:
    points = answer["routes"][0]["geometry"]["coordinates"]
    line = [(float(latitude), float(longitude)) for longitude, latitude in points]
    if len(line) < 2 or not np.isfinite(line).all():
        raise ValueError("this is no line")
    return line


def nearest_query(position: Floats) -> str:
    return f"nearest/v1/driving/{_waypoints(position[None])}?generate_hints=false"


def _waypoints(positions: Floats) -> str:
    return ";".join(f"{longitude:.6f},{latitude:.6f}" for latitude, longitude in positions)


def snapped(positions: Floats, waypoints: Any) -> Floats:
    """Where on the roads the server put `positions`, if it says."""
    if waypoints and all("location" in waypoint for waypoint in waypoints):
        return np.array([waypoint["location"][::-1] for waypoint in waypoints], dtype=float)
    return positions
