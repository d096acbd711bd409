"""Distances and times between all stops, from a map file or from the operator's server."""

from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrpce._model import matrices
from vrpce._model.arrays import Floats
from vrpce._model.errors import InputError
from vrpce._roads import local_server, osrm_server, queries
from vrpce._roads.crop import crop_for
from vrpce._roads.large_table import large_table
from vrpce._roads.map_file import MapFile
from vrpce._roads.network import Network
from vrpce._roads.progress import report
from vrpce._roads.streets import within
from vrpce._roads.travel import Travel

# Saved instances and results are recognised by these words, so they must not change.
FROM_SERVER = "Road distances and times from an OSRM server"
SUSPECT_GAP = 150  # metres from a stop to its road, from which the cause is looked for

_CREDIT = "map data © OpenStreetMap contributors"
_BLOCK = 100  # stops: a server's default limit is 100 origins by 100 targets, some 5 KB
_OWN_BLOCK = 200  # origins, each to all targets
_PATIENCE = osrm_server.Patience(timeout=30, pauses=(1, 2, 4))


class Part(NamedTuple):
    """Of the matrices."""

    origins: slice
    targets: slice


WHOLE = Part(slice(None), slice(None))


class RoadTable(NamedTuple):
    travel: Travel  # with NaN where there is no way
    off_road: Floats  # metres from each origin to the road that it was put on; infinite for none
    off_any_road: Floats  # and to the nearest, even if that leads nowhere


def table_from_server(positions: Floats, part: Part = WHOLE) -> RoadTable:
    """In blocks as large as the server takes. At a stop with no road, the rest is left empty."""
    osrm_server.forget_old_answers()
    block_size = min(_BLOCK, len(positions))
    while True:
        try:
            return _in_blocks(positions, part, block_size)
        except osrm_server.TooBigError:
            if block_size == 1:
                raise
            block_size = (block_size + 1) // 2


def _in_blocks(positions: Floats, part: Part, block_size: int) -> RoadTable:
    origins, targets = edges = [np.arange(len(positions))[edge] for edge in part]
    distance, time = (np.full((len(origins), len(targets)), np.nan) for _ in range(2))
    off_road = np.zeros(len(positions))
    blocks = list(product(*(np.split(e, range(block_size, len(e), block_size)) for e in edges)))
    for done, (rows, columns) in enumerate(blocks):
        report(queries.TABLE_STEP, done / len(blocks))
        try:
            block = _ask_server(positions[rows], positions[columns])
        except osrm_server.NoRoadError as error:
            asked = np.concatenate([rows, columns])
            if error.point is not None and error.point < len(asked):
                off_road[asked[error.point]] = np.inf
            elif roadless := _without_road(positions, np.unique(asked)):
                off_road[roadless] = np.inf
            else:
                raise
            break
        cells = np.ix_(rows - origins[0], columns - targets[0])
        distance[cells], time[cells] = block.distance, block.time
        # A block that lies wholly on an island is put on the island's roads; the others are not.
        off_road[rows] = np.maximum(off_road[rows], block.off_road)
    travel = Travel(distance, time, f"{FROM_SERVER} ({_CREDIT})")
    return RoadTable(travel, off_road[origins], off_road[origins])


def _ask_server(origins: Floats, targets: Floats) -> queries.Block:
    both = np.concatenate([origins, targets])
    query = queries.table_query(both, range(len(origins)), range(len(origins), len(both)))
    return osrm_server.ask(query, partial(queries.read_block, origins, targets), _PATIENCE)


def _without_road(positions: Floats, rows: NDArray[np.intp]) -> list[int]:
    """The first of `rows` that the server refuses, found by halving; none if it takes them."""
    try:
        _ask_server(positions[rows[:1]], positions[rows])
    except osrm_server.NoRoadError:
        if len(rows) == 1:
            return [int(rows[0])]
        first, second = np.array_split(rows, 2)
        return _without_road(positions, first) or _without_road(positions, second)
    return []


def table_from_map(
    positions: Floats, map_file: MapFile, profile: str = "car", part: Part = WHOLE
) -> RoadTable:
    network = network_for(positions, map_file, profile)
    origins, targets = (range(len(positions))[edge] for edge in part)
    try:
        if part == WHOLE and len(positions) > matrices.SMALL:
            distance, time, off_road = _large(network, positions)
        else:
            distance, time, off_road = _from_network(network, positions, origins, targets)
    except InputError:
        raise
    except (ValueError, LookupError) as error:
        raise InputError(
            f"{map_file.name}: OSRM finds no usable travel times on this map. "
            "Check that it covers the stops, or use another map."
        ) from error
    off_any_road = off_road.copy()
    for row in np.flatnonzero(off_road > SUSPECT_GAP):
        answer = local_server.ask(network, queries.nearest_query(positions[origins[row]]))
        for waypoint in answer.get("waypoints", ()):
            off_any_road[row] = waypoint["distance"]
    how = "on foot" if profile == "foot" else f"by {profile}"
    source = f"Road distances and times {how}, from {map_file.name} (OSRM; {_CREDIT})"
    return RoadTable(Travel(distance, time, source, network.label), off_road, off_any_road)


def _from_network(
    network: Network, positions: Floats, origins: range, targets: range
) -> queries.Block:
    distance, time = (np.empty((len(origins), len(targets))) for _ in range(2))
    off_road, step = np.empty(len(origins)), max(_OWN_BLOCK, _OWN_BLOCK**2 // len(targets))
    for first in range(0, len(origins), step):
        report(queries.TABLE_STEP, first / len(origins))
        rows = slice(first, first + step)
        answer = local_server.ask(network, queries.table_query(positions, origins[rows], targets))
        distance[rows], time[rows], off_road[rows] = queries.read_block(
            positions[origins[rows]], positions[targets], answer
        )
    return queries.Block(distance, time, off_road)


def _large(network: Network, positions: Floats) -> queries.Block:
    query = queries.table_query(positions, range(len(positions)), range(1))
    answer = local_server.ask(network, query)
    off_road = queries.read_block(positions, positions[:1], answer).off_road
    on_road = queries.snapped(positions, answer["sources"])
    return queries.Block(*large_table(network, positions, on_road), off_road)


def network_for(positions: Floats, map_file: MapFile, profile: str = "car") -> Network:
    """A built network around `positions`."""
    crop = crop_for(map_file, positions)
    if not within(crop, positions).any():
        latitude, longitude = np.median(positions, axis=0)
        where = f"the stops lie around latitude {latitude:.2f}, longitude {longitude:.2f}"
        if within(crop, positions[:, ::-1]).any():
            cause = f"{where}, so latitude and longitude are swapped. Swap the two columns."
        else:
            cause = (
                f"this is a map of another place: {where}, and it has no roads there. Use a map "
                "that covers them, or check whether latitude and longitude are swapped."
            )
        raise InputError(f"{map_file.name}: {cause}")
    network = Network(profile, crop.name)
    network.build()
    return network
