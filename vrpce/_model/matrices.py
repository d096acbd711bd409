"""Square matrices that nobody can change, so that instances share them and what is known of them.

One of 10,000 stops takes 763 MiB. Whatever reads all of it therefore works in `blocks` of rows.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import combinations_with_replacement
from typing import Any, TypeVar
from weakref import WeakSet

import numpy as np

from vrpce._model.arrays import Floats
from vrpce._model.memory import empty_caches

T = TypeVar("T")

# Stops. Up to here a matrix is cheap to copy, hash and store whole.
SMALL = 2500

_BLOCK_CELLS = 2**16  # a block and its temporaries stay in the processor's cache
_TILE = 200
_MOST_FACTS = 32


class _Cells:
    """Owns an array, and lends it for reading only."""

    def __init__(self, array: Floats) -> None:
        self._array = array
        interface = array.__array_interface__
        self.__array_interface__ = interface | {"data": (interface["data"][0], True)}
        self.facts: dict[Hashable, Any] = {}
        self.formula: Any = None


_large: WeakSet[_Cells] = WeakSet()


def make_room(stops: int) -> None:
    """Before a matrix of this size is made: let go of the large ones that only caches hold."""
    if stops > SMALL and len(_large) >= 2:
        empty_caches()


def sealed(matrix: Floats, formula: object = None) -> Floats:
    """The same cells, read-only for good. The caller gives up every other way to them."""
    if is_sealed(matrix):
        return matrix
    cells = _Cells(np.require(matrix, np.float64, ("C", "A")))
    cells.formula = formula
    if len(matrix) > SMALL:
        _large.add(cells)
    return np.asarray(cells)


def is_sealed(matrix: object) -> bool:
    """A part or a transpose of a sealed matrix is not: its base is that matrix."""
    return isinstance(matrix, np.ndarray) and isinstance(matrix.base, _Cells)


def sealed_with(matrix: Floats) -> Any:
    """The formula that `sealed` was given, if any."""
    return matrix.base.formula if isinstance(matrix.base, _Cells) else None


def remembered(matrix: Floats, key: Hashable, work_out: Callable[[], T]) -> T:
    """What `work_out` gives, once for a sealed matrix. It must not refer to the matrix."""
    if not isinstance(matrix.base, _Cells):
        return work_out()
    facts = matrix.base.facts
    fact = facts.pop(key, facts)
    facts[key] = fact = work_out() if fact is facts else fact
    for oldest in list(facts)[:-_MOST_FACTS]:
        facts.pop(oldest, None)
    return fact


def blocks(rows: int, width: int | None = None) -> Iterator[slice]:
    """The rows of a matrix, a few at a time. It is square unless `width` says otherwise."""
    step = max(1, _BLOCK_CELLS // max(rows if width is None else width, 1))
    return (slice(first, min(first + step, rows)) for first in range(0, rows, step))


def tiles(stops: int) -> Iterator[tuple[slice, slice]]:
    """Squares on and above the diagonal, for work that pairs each way with the way back."""
    edges = [slice(first, first + _TILE) for first in range(0, stops, _TILE)]
    return combinations_with_replacement(edges, 2)


def diagonal(rows: slice) -> tuple[np.ndarray, np.ndarray]:
    """The cells of a block that lead from a stop to itself."""
    stops = np.arange(rows.start, rows.stop)
    return stops - rows.start, stops


def among(matrix: Floats, rows: Sequence[int] | np.ndarray) -> Floats:
    """A new matrix of these stops."""
    make_room(len(rows))
    index, cells = np.asarray(rows, dtype=np.intp), np.empty((len(rows), len(rows)))
    for block in blocks(len(index), max(len(matrix), len(index))):
        matrix[index[block]].take(index, axis=1, out=cells[block], mode="wrap")
    return cells


def bordered(matrix: Floats, out: Floats, back: Floats) -> Floats:
    """With more stops. `out` leads from them to all, and `back` from the others to them."""
    make_room(out.shape[1])
    whole, known = np.empty((out.shape[1],) * 2), len(matrix)
    whole[:known, :known], whole[:known, known:], whole[known:] = matrix, back, out
    return sealed(whole)


def extremes(matrix: Floats) -> tuple[float, float]:
    """The least and the largest cell; NaN if there is one."""
    return remembered(matrix, "extremes", lambda: (float(matrix.min()), float(matrix.max())))


def total(matrix: Floats) -> float:
    return remembered(matrix, "total", lambda: float(matrix.sum()))


def are_equal(one: Floats, other: Floats) -> bool:
    return one is other or (
        one.shape == other.shape
        and all(np.array_equal(one[rows], other[rows]) for rows in blocks(len(one)))
    )
