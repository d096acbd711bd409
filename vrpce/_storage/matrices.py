"""A square matrix as a little JSON, bit for bit."""

import base64
import zlib
from typing import Any

import numpy as np

from vrpce._model.arrays import Floats
from vrpce._model.instance_checks import MAX_CUSTOMERS, MAX_DEPOTS


def pack_matrix(matrix: Floats) -> dict[str, Any]:
    """Whole numbers of 10^-decimals where that is exact, else doubles; deflated, in base 64."""
    decimals = next((d for d in range(4) if _exact(matrix[:2], d) and _exact(matrix, d)), None)
    if decimals is None:
        cells = np.ascontiguousarray(matrix, "<f8")
    else:
        cells = np.ascontiguousarray(np.rint(matrix * 10**decimals), "<u4")
    # All first bytes, then all second bytes and so on: the high ones then deflate to nothing.
    planes = cells.view(np.uint8).reshape(cells.size, -1).T.tobytes()
    packed = base64.b64encode(zlib.compress(planes, 1)).decode()
    return {"stops": len(matrix), "decimals": decimals, "packed": packed}


def unpack_matrix(data: dict[str, Any]) -> Floats:
    stops, decimals = data["stops"], data["decimals"]
    if type(stops) is not int or not 0 < stops <= MAX_CUSTOMERS + MAX_DEPOTS:
        raise ValueError(f"a matrix is not for 1 to {MAX_CUSTOMERS:,} customers")
    if decimals not in (None, 0, 1, 2, 3):
        raise ValueError("a matrix has an unknown scale")
    kind = np.dtype("<f8" if decimals is None else "<u4")
    size = stops * stops * kind.itemsize
    inflater = zlib.decompressobj()
    planes = inflater.decompress(base64.b64decode(data["packed"]), size + 1)
    if len(planes) != size or not inflater.eof:
        raise ValueError("a matrix does not have one cell for each pair of stops")
    cells = np.frombuffer(planes, np.uint8).reshape(kind.itemsize, -1).T.copy().view(kind)
    return cells.reshape(stops, stops) / 10 ** (decimals or 0)


def _exact(matrix: Floats, decimals: int) -> bool:
    scale = 10**decimals
    fits = matrix.min() >= 0 and matrix.max() < 4e9 / scale
    return bool(fits) and np.array_equal(np.rint(matrix * scale) / scale, matrix)
