"""What maps and exports need of the roads. Nothing here fails: a map can always be drawn."""

import contextlib
import math
import time
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from vrpce._model.arrays import Floats
from vrpce._model.errors import InputError
from vrpce._model.instance import Instance, roster
from vrpce._model.schedule import Schedule, path_of
from vrpce._roads import cache, local_server, osrm_server, queries
from vrpce._roads.network import Network
from vrpce._roads.road_table import FROM_SERVER
from vrpce._roads.streets import DamagedStreetsError, Line, streets_near
from vrpce._roads.travel import ESTIMATE
from vrpce._roads.ways import roads_of

CREDIT = "© OpenStreetMap contributors"

_WAYPOINTS = 250  # keeps a request under 8 KB
_PATIENCE = osrm_server.Patience(timeout=3, pauses=())  # someone is waiting for the map
_REST = 60  # seconds for which a failure is remembered
_DOWN = 3  # routes in a row that a server must fail to answer, to be left alone

_failed_at: dict[str, float] = {}  # by query
_silences: list[float] = []  # since the server's last answer
_too_many: dict[str, int] = {}  # by server: the fewest waypoints that it has refused


def on_roads(instance: Instance) -> bool:
    """Whether the travel comes from OpenStreetMap, which must then be credited."""
    return bool(instance.roads) or instance.travel_source.startswith(FROM_SERVER)


def credit_for(instance: Instance) -> str:
    """For the roads, or for addresses that were looked up; "" where none is owed."""
    # A day that was saved without `places_from` has the credit among its notes.
    owed = on_roads(instance) or any(CREDIT in note for note in instance.warnings)
    return instance.places_from or (CREDIT if owed else "")


def is_estimated(instance: Instance) -> bool:
    """Whether real places have only straight lines between them."""
    return instance.geographic and instance.travel_source.startswith(ESTIMATE)


def route_lines(
    instance: Instance, paths: Sequence[Sequence[int]], roads: Sequence[str] | None = None
) -> list[Line]:
    """A line through each path's rows: along the roads where it can be, and otherwise straight.

    `roads` has a network's label for each path, where they differ from the instance's own.
    """
    assert instance.coordinates is not None
    lines = []
    for k, path in enumerate(paths):
        network = Network.labelled(roads[k] if roads else instance.roads)
        positions = instance.coordinates[list(path)]
        line = _along_roads(instance, network, positions) if len(path) > 1 else None
        lines.append(line or list(map(tuple, positions.tolist())))
    return lines


def driven_lines(instance: Instance, routes: Sequence[Schedule]) -> list[Line]:
    """Each route on its own vehicle's roads."""
    roads = [roads_of(instance, roster(instance)[route.vehicle]) for route in routes]
    return route_lines(instance, [path_of(instance, route) for route in routes], roads)


def streets_around(instance: Instance) -> dict[str, list[Line]]:
    """The "minor" and "major" streets near the stops, if the map is still at hand."""
    network = Network.labelled(instance.roads)
    if not network or instance.coordinates is None or not cache.is_whole(network.crop):
        return {}
    try:
        streets = streets_near(network.crop, instance.coordinates)
    except DamagedStreetsError:
        return {}
    return {
        kind: [street.line for street in streets if street.major == (kind == "major")]
        for kind in ("minor", "major")
    }


def _along_roads(instance: Instance, network: Network | None, positions: Floats) -> Line | None:
    starts = range(0, len(positions) - 1, _WAYPOINTS - 1)
    pieces = [positions[start : start + _WAYPOINTS] for start in starts]
    with contextlib.suppress(InputError, LookupError, ValueError, OSError):
        if network and _is_at_hand(network):
            parts = (_from_map(network, queries.line_query(piece)) for piece in pieces)
            return [(a, b) for part in parts for a, b in part.tolist()]
        if instance.travel_source.startswith(FROM_SERVER) and osrm_server.is_configured():
            return [point for piece in pieces for point in _in_halves(piece)]
    return None


def _is_at_hand(network: Network) -> bool:
    """A damaged one is built again from its crop."""
    if network.folder.exists() and not cache.is_whole(network.folder):
        if not cache.is_whole(network.crop):
            return False
        network.build()
    return network.folder.exists()


def _in_halves(positions: Floats) -> Line:
    """In as few requests as the server allows."""
    if len(positions) < _too_many.get(osrm_server.address(), math.inf):
        try:
            return _from_server(queries.line_query(positions))
        except osrm_server.TooBigError:
            if len(positions) <= 2:
                raise
            _too_many[osrm_server.address()] = len(positions)
    middle = len(positions) // 2
    return _in_halves(positions[: middle + 1]) + _in_halves(positions[middle:])


@lru_cache(maxsize=512)
def _from_map(network: Network, query: str) -> Floats:
    return np.array(queries.read_line(local_server.ask(network, query)))


def _from_server(query: str) -> Line:
    if line := osrm_server.recall(query, queries.read_line):
        return line
    now = time.monotonic()
    for old in [key for key, moment in list(_failed_at.items()) if now - moment > _REST]:
        _failed_at.pop(old, None)
    if query in _failed_at or (len(_silences) >= _DOWN and now - _silences[-1] < _REST):
        raise LookupError("it failed a moment ago")
    try:
        line = osrm_server.ask(query, queries.read_line, _PATIENCE)
    except osrm_server.RoadServerError as error:
        _failed_at[query] = time.monotonic()
        _silences[:] = [*_silences[-_DOWN:], time.monotonic()] if error.passing else []
        raise
    _silences.clear()
    return line
