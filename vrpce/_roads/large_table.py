"""The table of a very large day from our own server, which is asked once.

It answers in FlatBuffers, which is four times as quick as JSON, and the answers stay in the cache.
"""

import contextlib
import hashlib
import struct
from functools import partial
from pathlib import Path
from weakref import WeakValueDictionary

import numpy as np

from vrpce._model.arrays import Floats
from vrpce._model.formula import great_circle
from vrpce._model.matrices import blocks, make_room, sealed
from vrpce._roads import cache, local_server, queries
from vrpce._roads.network import Network
from vrpce._roads.progress import report

_ORIGINS = 500  # in one request
_KEPT = 3  # tables, of up to 800 MB each: one for every profile
_SAME_PLACE = 0.005  # km

# The places of fields in OSRM's fbresult.fbs and table.fbs.
_TABLE, _DURATIONS, _DISTANCES = 5, 0, 3

_in_use: WeakValueDictionary[tuple[str, str], Floats] = WeakValueDictionary()


def large_table(network: Network, positions: Floats, on_road: Floats) -> tuple[Floats, Floats]:
    """Km and seconds, with NaN where there is no way. `on_road` is where the stops were put.

    Raises `ValueError` for an answer that cannot be right.
    """
    digest = hashlib.sha256(network.folder.name.encode() + positions.tobytes()).hexdigest()[:20]
    distance, time = (_in_use.get((digest, name)) for name in ("distance", "time"))
    if distance is not None and time is not None:
        return distance, time
    make_room(len(positions))
    folder = cache.built(f"table-{digest}", partial(_ask_all, network, positions))
    distance, time = (np.empty((len(positions),) * 2) for _ in range(2))
    is_whole = True
    for first in range(0, len(positions), _ORIGINS):
        answer = np.load(folder / f"{first}.npy")
        for block in blocks(*answer.shape[1:]):
            rows = slice(first + block.start, first + block.stop)
            metres, seconds = answer[:, block].astype(float).round(1).clip(0)
            distance[rows], time[rows] = (metres / 1000).round(3), seconds
            # This format says 0 where there is no way.
            here, there = np.nonzero((answer[0, block] == 0) & (answer[1, block] == 0))
            for row in np.unique(here + rows.start):
                zeros = there[here + rows.start == row]
                apart = zeros[great_circle(on_road[[row]], on_road[zeros])[0] > _SAME_PLACE]
                distance[row, apart] = time[row, apart] = np.nan
                is_whole &= not len(apart)
    if is_whole:
        distance = _in_use[digest, "distance"] = sealed(distance)
        time = _in_use[digest, "time"] = sealed(time)
    return distance, time


def _ask_all(network: Network, positions: Floats, folder: Path) -> None:
    with contextlib.suppress(OSError):
        kept = sorted(cache.root().glob("table-*/contents.json"), key=lambda p: -p.stat().st_mtime)
        for path in kept[_KEPT - 1 :]:
            cache.discard(path.parent)
    stops = range(len(positions))
    for first in stops[::_ORIGINS]:
        report(queries.TABLE_STEP, first / len(stops))
        query = queries.table_query(positions, stops[first : first + _ORIGINS], stops)
        body = local_server.ask(network, query.replace("?", ".flatbuffers?"), bytes)
        try:
            table = _field(body, _pointed_at(body, 0), _TABLE)
            both = [_floats(body, _field(body, table, k)) for k in (_DISTANCES, _DURATIONS)]
        except struct.error as error:
            raise ValueError("the answer is cut short") from error
        np.save(folder / f"{first}.npy", np.reshape(both, (2, -1, len(stops))))


def _pointed_at(body: bytes, at: int) -> int:
    return at + int(struct.unpack_from("<I", body, at)[0])


def _field(body: bytes, table: int, number: int) -> int:
    """Where the table or the vector begins that is this field of `table`."""
    offsets = table - struct.unpack_from("<i", body, table)[0]
    (size,), entry = struct.unpack_from("<H", body, offsets), 4 + 2 * number
    if entry >= size or not (offset := struct.unpack_from("<H", body, offsets + entry)[0]):
        raise ValueError("the answer holds no table")
    return _pointed_at(body, table + offset)


def _floats(body: bytes, at: int) -> np.ndarray:
    return np.frombuffer(body, "<f4", struct.unpack_from("<I", body, at)[0], at + 4)
