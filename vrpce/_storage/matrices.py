"""A square matrix as a little JSON, bit for bit, and as a digest."""

import base64
import hashlib
import json
import zlib
from typing import Any
from weakref import WeakValueDictionary

import numpy as np

from vrpce._model import matrices
from vrpce._model.arrays import Floats
from vrpce._model.formula import STEPS, Formula, formula_of, matrix_of
from vrpce._model.instance_checks import MAX_CUSTOMERS, MAX_DEPOTS
from vrpce._model.matrices import blocks, extremes, is_sealed, make_room, remembered, sealed
from vrpce._storage.large_matrices import Deflated, deflate, from_planes, inflate

_MOST_STEPS = 50

# The large ones, by a digest of their packed form. Reading one again costs no time or memory.
_in_use: WeakValueDictionary[str, Floats] = WeakValueDictionary()


def pack_matrix(matrix: Floats) -> dict[str, Any]:
    """Whole numbers of 10^-decimals where that is exact, else doubles; deflated, in base 64.

    A large one that follows from coordinates is stored as its formula.
    """
    if formula := formula_of(matrix):
        return {"stops": len(matrix), **formula._asdict(), "points": formula.points.tolist()}
    if len(matrix) > matrices.SMALL:
        return remembered(matrix, "packed", lambda: _pack_large(matrix))
    decimals = _decimals(matrix, 4e9)
    if decimals is None:
        cells = np.ascontiguousarray(matrix, "<f8")
    else:
        cells = np.ascontiguousarray(np.rint(matrix * 10**decimals), "<u4")
    # All first bytes, then all second bytes and so on: the high ones then deflate to nothing.
    planes = cells.view(np.uint8).reshape(cells.size, -1).T.tobytes()
    packed = base64.b64encode(zlib.compress(planes, 1)).decode()
    return {"stops": len(matrix), "decimals": decimals, "packed": packed}


def unpack_matrix(data: dict[str, Any]) -> Floats:
    stops = data["stops"]
    if type(stops) is not int or not 0 < stops <= MAX_CUSTOMERS + MAX_DEPOTS:
        raise ValueError(f"a matrix is not for 1 to {MAX_CUSTOMERS:,} customers")
    if "points" in data:
        return matrix_of(_formula(data))
    if (decimals := data["decimals"]) not in (None, 0, 1, 2, 3):
        raise ValueError("a matrix has an unknown scale")
    if "pieces" in data:
        return _unpack_large(data)
    kind = np.dtype("<f8" if decimals is None else "<u4")
    cells = from_planes(base64.b64decode(data["packed"]), stops * stops, kind)
    return sealed(cells.reshape(stops, stops) / 10 ** (decimals or 0))


def matrix_digest(matrix: Floats) -> str:
    if formula := formula_of(matrix):
        return formula.digest
    cells = np.ascontiguousarray(matrix, dtype="<f8").data
    return remembered(matrix, "digest", lambda: hashlib.sha256(cells).hexdigest())


def _formula(data: dict[str, Any]) -> Formula:
    points = np.array(data["points"], dtype=float)
    steps = tuple((name, float(number)) for name, number in data["steps"])
    known = all(name in STEPS and 0 <= number < 1e6 for name, number in steps)
    if points.shape != (data["stops"], 2) or not np.isfinite(points).all():
        raise ValueError("a matrix does not have one place for each stop")
    if not known or ("over", 0) in steps or len(steps) > _MOST_STEPS:
        raise ValueError("a matrix has an unknown formula")
    return Formula(points, bool(data["geographic"]), steps)


def _pack_large(matrix: Floats) -> dict[str, Any]:
    deflated = deflate(matrix, _decimals(matrix, 2e9))
    pieces = []
    while deflated.pieces:
        pieces.append(base64.b64encode(deflated.pieces.pop(0)).decode())
    data = {"stops": len(matrix), **deflated._asdict(), "pieces": pieces}
    if is_sealed(matrix):
        _in_use[_packed_digest(data)] = matrix
    return data


def _unpack_large(data: dict[str, Any]) -> Floats:
    if len(data["path"]) != data["stops"]:
        raise ValueError("a matrix does not have one row for each stop")
    if (matrix := _in_use.get(digest := _packed_digest(data))) is None:
        make_room(data["stops"])
        pieces = list(map(base64.b64decode, data["pieces"]))
        cells = inflate(Deflated(data["decimals"], data["symmetric"], data["path"], pieces))
        matrix = _in_use[digest] = sealed(cells)
        remembered(matrix, "packed", lambda: data)
    return matrix


def _packed_digest(data: dict[str, Any]) -> str:
    digest = hashlib.sha256(json.dumps([data[k] for k in Deflated._fields[:-1]]).encode())
    for piece in data["pieces"]:
        digest.update(str.encode(piece))
    return digest.hexdigest()


def _decimals(matrix: Floats, largest: float) -> int | None:
    """The fewest with which every cell is a whole number below `largest`."""
    least, most = extremes(matrix)

    def is_exact(scale: int) -> bool:
        parts = (matrix[rows] for rows in blocks(len(matrix)))
        fits = least >= 0 and most < largest / scale
        return fits and all(np.array_equal(np.rint(p * scale) / scale, p) for p in parts)

    return next((decimals for decimals in range(4) if is_exact(10**decimals)), None)
