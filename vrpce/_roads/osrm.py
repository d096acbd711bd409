"""Road distances, times and shapes from an OSRM server."""

import time
from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from vrpce._model.arrays import Floats
from vrpce._model.instance import Instance
from vrpce._roads.osrm_server import (
    Patience,
    RoadServerError,
    ask,
    forget_old_answers,
    is_configured,
)
from vrpce._roads.travel import Travel

Progress = Callable[[int, int], None]  # blocks done, and in all
Line = list[tuple[float, float]]  # latitudes and longitudes

# Saved instances and results are recognised by these words, so they must not change.
_SOURCE = "Road distances and times from an OSRM server"
_CREDIT = "map data © OpenStreetMap contributors"
_BLOCK = 100  # stops: a server's default limit is 100 origins by 100 targets
_WAYPOINTS = 500  # its default limit for one route
_FOR_TABLES = Patience(timeout=30, pauses=(1, 2, 4))
_FOR_LINES = Patience(timeout=3, pauses=())  # someone is waiting for the map
_REST = 60  # seconds for which the map does without a server that failed

_resting_until = 0.0


def road_table(positions: Floats, on_progress: Progress | None = None) -> tuple[Travel, Floats]:
    """The matrices, with NaN where there is no way, and each stop's metres from a road."""
    forget_old_answers()
    size = len(positions)
    distance, duration, off_road = np.empty((size, size)), np.empty((size, size)), np.empty(size)
    blocks = list(product([slice(k, k + _BLOCK) for k in range(0, size, _BLOCK)], repeat=2))
    for done, (rows, columns) in enumerate(blocks):
        if on_progress:
            on_progress(done, len(blocks))
        distance[rows, columns], duration[rows, columns], off_road[rows] = _block(
            positions[rows], positions[columns]
        )
    return Travel(distance, duration, f"{_SOURCE} ({_CREDIT})"), off_road


def road_lines(instance: Instance, routes: list[list[int]]) -> list[Line] | None:
    """Each route along the roads, depot to depot. None where straight lines must do."""
    global _resting_until
    if instance.coordinates is None or not instance.travel_source.startswith(_SOURCE):
        return None
    if not is_configured() or time.monotonic() < _resting_until:
        return None
    try:
        return [_line(instance.coordinates[[0, *route, 0]]) for route in routes]
    except RoadServerError:
        _resting_until = time.monotonic() + _REST
        return None


def _waypoints(positions: Floats) -> str:
    return ";".join(f"{longitude:.6f},{latitude:.6f}" for latitude, longitude in positions)


def _block(origins: Floats, targets: Floats) -> tuple[Floats, Floats, Floats]:
    indices = [str(k) for k in range(len(origins) + len(targets))]
    query = (
        f"table/v1/driving/{_waypoints(origins)};{_waypoints(targets)}"
        f"?sources={';'.join(indices[: len(origins)])}"
        f"&destinations={';'.join(indices[len(origins) :])}"
        "&annotations=duration,distance&generate_hints=false"
    )
    return ask(query, partial(_read_block, (len(origins), len(targets))), _FOR_TABLES)


def _read_block(shape: tuple[int, int], answer: Any) -> tuple[Floats, Floats, Floats]:
    metres, seconds = (np.array(answer[key], dtype=float) for key in ("distances", "durations"))
    off_road = np.array([float(source["distance"]) for source in answer["sources"]])
    if not metres.shape == seconds.shape == shape or len(off_road) != shape[0]:
        raise ValueError("the block has another size than was asked for")
    # Two points on one stretch of road can come out a little below zero.
    return (np.maximum(metres, 0) / 1000).round(3), np.maximum(seconds, 0), off_road


def _line(positions: Floats) -> Line:
    line: Line = []
    for start in range(0, len(positions) - 1, _WAYPOINTS - 1):
        # As in the table, a vehicle may turn round at a stop.
        query = (
            f"route/v1/driving/{_waypoints(positions[start : start + _WAYPOINTS])}"
            "?overview=full&geometries=geojson&continue_straight=false&generate_hints=false"
        )
        line += ask(query, _read_line, _FOR_LINES)
    return line


def _read_line(answer: Any) -> Line:
    points = answer["routes"][0]["geometry"]["coordinates"]
    return [(float(latitude), float(longitude)) for longitude, latitude in points]
