"""Matrices that follow from coordinates.

A large one keeps its formula. That is stored and hashed in its place, and as long as the matrix is
in use anywhere, the same formula gives that very array.
"""

import hashlib
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple
from weakref import WeakValueDictionary

import numpy as np

from vrpce._model import matrices
from vrpce._model.arrays import Floats
from vrpce._model.matrices import among, blocks, is_sealed, make_room, sealed, sealed_with

_EARTH_RADIUS = 6371.0088  # km

# What is done to every cell, and with which number.
Step = tuple[str, float]
STEPS: dict[str, Callable[[Floats, float], object]] = {
    "plus": lambda cells, number: np.add(cells, number, out=cells),
    "times": lambda cells, number: np.multiply(cells, number, out=cells),
    "over": lambda cells, number: np.divide(cells, number, out=cells),
    "round": lambda cells, decimals: cells.round(int(decimals), out=cells),
    "floor": lambda cells, _: np.floor(cells, out=cells),
}


class Formula(NamedTuple):
    """The straight lines between `points`, after `steps`."""

    points: Floats  # (stops, 2)
    geographic: bool
    steps: tuple[Step, ...] = ()

    @property
    def digest(self) -> str:
        how = repr((self.geographic, [(name, float(number)) for name, number in self.steps]))
        return hashlib.sha256(how.encode() + self.points.astype("<f8").tobytes()).hexdigest()

    def between(self, origins: Floats, targets: Floats) -> Floats:
        """The cells that these places would have."""
        lines = great_circle if self.geographic else straight_lines
        return take_steps(lines(origins, targets), self.steps)

    def in_blocks(self) -> Iterator[tuple[slice, Floats]]:
        """The matrix, without ever holding it."""
        places = _on_unit_sphere(self.points) if self.geographic else self.points
        axes = np.ascontiguousarray(places.T)
        for rows in blocks(len(places)):
            cells = _fill_lines(np.empty((rows.stop - rows.start, len(places))), places[rows], axes)
            yield rows, take_steps(_chords_to_km(cells) if self.geographic else cells, self.steps)


_in_use: WeakValueDictionary[str, Floats] = WeakValueDictionary()
_building = threading.Lock()


def formula_of(matrix: Floats) -> Formula | None:
    formula: Formula | None = sealed_with(matrix)
    return formula


def matrix_of(formula: Formula) -> Floats:
    points = np.array(formula.points, dtype=float)
    if len(points) <= matrices.SMALL:
        return sealed(formula.between(points, points))
    formula = formula._replace(points=points)
    if formula.digest not in _in_use:
        make_room(len(points))
    with _building:
        if (matrix := _in_use.get(formula.digest)) is None:
            matrix = _in_use[formula.digest] = sealed(_built(formula), formula)
        return matrix


def after_steps(matrix: Floats, *steps: Step) -> Floats:
    """A new matrix."""
    if formula := formula_of(matrix):
        return matrix_of(formula._replace(steps=(*formula.steps, *steps)))
    return sealed(take_steps(matrix.copy(), steps))


def of_rows(matrix: Floats, rows: Sequence[int]) -> Floats:
    """The matrix among these stops, which may repeat."""
    if is_sealed(matrix) and np.array_equal(rows, range(len(matrix))):
        return matrix
    if (formula := formula_of(matrix)) and len(rows) > matrices.SMALL:
        return matrix_of(formula._replace(points=formula.points[list(rows)]))
    return sealed(among(matrix, rows))


def no_travel(stops: int) -> Floats:
    """Zeros, which take no memory as long as nothing writes to them."""
    formula = Formula(np.zeros((stops, 2)), False) if stops > matrices.SMALL else None
    return sealed(np.zeros((stops, stops)), formula)


def take_steps(cells: Floats, steps: Sequence[Step]) -> Floats:
    """Changes `cells`."""
    for name, number in steps:
        STEPS[name](cells, number)
    return cells


def _built(formula: Formula) -> Floats:
    """Times start from their distances, where those are at hand."""
    points, geographic, steps = formula
    start, done = None, len(steps)
    while start is None and done:
        done -= 1
        start = _in_use.get(formula._replace(steps=steps[:done]).digest)
    places = _on_unit_sphere(points) if geographic else points
    axes, matrix = np.ascontiguousarray(places.T), np.empty((len(points), len(points)))

    def fill(part: list[slice]) -> None:
        for rows in part:
            if start is not None:
                matrix[rows] = start[rows]
            elif geographic:
                _chords_to_km(_fill_lines(matrix[rows], places[rows], axes))
            else:
                _fill_lines(matrix[rows], places[rows], axes)
            take_steps(matrix[rows], steps[done:])

    every = list(blocks(len(points)))
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(fill, (every[: len(every) // 2], every[len(every) // 2 :])))
    return matrix


def great_circle(origins: Floats, targets: Floats) -> Floats:
    """The km from each origin to each target, given as latitude and longitude."""
    return _chords_to_km(straight_lines(_on_unit_sphere(origins), _on_unit_sphere(targets)))


def straight_lines(origins: Floats, targets: Floats) -> Floats:
    result, axes = np.empty((len(origins), len(targets))), np.ascontiguousarray(targets.T)
    for rows in blocks(*result.shape):
        _fill_lines(result[rows], origins[rows], axes)
    return result


def _fill_lines(cells: Floats, origins: Floats, axes: Floats) -> Floats:
    np.square(np.subtract(axes[0], origins[:, :1], out=cells), out=cells)
    apart = np.empty_like(cells)
    for axis in range(1, len(axes)):
        cells += np.square(np.subtract(axes[axis], origins[:, axis, None], out=apart), out=apart)
    return np.sqrt(cells, out=cells)


def _chords_to_km(chords: Floats) -> Floats:
    chords *= 0.5
    np.arcsin(np.minimum(chords, 1, out=chords), out=chords)
    chords *= 2 * _EARTH_RADIUS
    return chords


def _on_unit_sphere(positions: Floats) -> Floats:
    latitude, longitude = np.radians(positions).T
    ring = np.cos(latitude)
    return np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)])
