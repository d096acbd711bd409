"""The cells of a large matrix as few bytes, bit for bit, with no second copy of it in memory.

Stops that lie close together have nearly the same row and the same column. So the stops are put in
the order of a short path, and each cell is stored as its difference from the row and the column
before it. On roads and straight lines, little but the rounding is left.
"""

import zlib
from typing import NamedTuple

import numpy as np

from vrpce._model.arrays import Floats
from vrpce._model.matrices import tiles

_ROWS = 16  # in one piece; part of the format


class Deflated(NamedTuple):
    decimals: int | None  # the cells are whole numbers of 10^-decimals, or else doubles
    symmetric: bool  # then only the ways to earlier stops of the path are kept
    path: list[int]
    pieces: list[bytes]


def deflate(matrix: Floats, decimals: int | None) -> Deflated:
    path, kind = _short_path(matrix), _kind(decimals)
    symmetric = all(np.array_equal(matrix[a, b], matrix[b, a].T) for a, b in tiles(len(matrix)))
    pieces, above = [], np.zeros((1, len(path)), kind)
    for first in range(0, len(path), _ROWS):
        block = matrix[path[first : first + _ROWS]].take(path, axis=1)
        if symmetric:
            block = np.tril(block, first)
        cells = block.view(kind) if decimals is None else np.rint(block * 10**decimals).astype(kind)
        steps, above = np.diff(cells, axis=0, prepend=above), cells[-1:]
        steps[:, 1:] -= steps[:, :-1].copy()
        # 0, -1, 1, -2 become 0, 1, 2, 3, so that a small step has no high bytes.
        steps = (steps << 1) ^ (steps >> (8 * kind.itemsize - 1))
        planes = steps.view(np.uint8).reshape(steps.size, -1).T.tobytes()
        deflater = zlib.compressobj(1, strategy=zlib.Z_RLE)
        pieces.append(deflater.compress(planes) + deflater.flush())
    return Deflated(decimals, symmetric, path.tolist(), pieces)


def inflate(deflated: Deflated) -> Floats:
    """Raises `ValueError` or `zlib.error` for what `deflate` cannot have given."""
    decimals, symmetric, path, pieces = deflated
    stops, kind = len(path), _kind(decimals)
    if sorted(path) != list(range(stops)) or len(pieces) != len(range(0, stops, _ROWS)):
        raise ValueError("a matrix does not have one row for each stop")
    matrix, back, above = np.empty((stops, stops)), np.argsort(path), np.zeros(stops, kind)
    for first, piece in zip(range(0, stops, _ROWS), pieces, strict=True):
        rows = path[first : first + _ROWS]
        steps = from_planes(piece, len(rows) * stops, np.dtype(f"<u{kind.itemsize}"))
        cells = ((steps >> 1) ^ -(steps & 1)).view(kind).reshape(-1, stops).cumsum(1, dtype=kind)
        for row in cells:
            row += above
            above = row
        block = cells.view("<f8") if decimals is None else cells / 10**decimals
        matrix[rows] = block.take(back, axis=1)
    for a, b in tiles(stops) if symmetric else ():
        matrix[a, b] = whole = np.maximum(matrix[a, b], matrix[b, a].T)
        matrix[b, a] = whole.T
    return matrix


def from_planes(packed: bytes, count: int, kind: np.dtype) -> np.ndarray:
    """Numbers that were deflated as all their first bytes, then all second bytes, and so on."""
    inflater, size = zlib.decompressobj(), count * kind.itemsize
    planes = inflater.decompress(packed, size + 1)
    if len(planes) != size or not inflater.eof:
        raise ValueError("a matrix does not have one cell for each pair of stops")
    cells = np.empty((count, kind.itemsize), np.uint8)
    for byte, plane in enumerate(np.frombuffer(planes, np.uint8).reshape(kind.itemsize, -1)):
        cells[:, byte] = plane
    return cells.view(kind)[:, 0]


def _kind(decimals: int | None) -> np.dtype:
    return np.dtype("<i8" if decimals is None else "<i4")


def _short_path(matrix: Floats) -> np.ndarray:
    """From the first stop, always on to the nearest that is left."""
    path, taken = np.zeros(len(matrix), dtype=np.intp), np.zeros(len(matrix))
    for position in range(1, len(path)):
        taken[path[position - 1]] = np.inf
        path[position] = (matrix[path[position - 1]] + taken).argmin()
    return path
