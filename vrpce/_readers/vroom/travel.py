"""The places of a VROOM file, and the travel between them."""

import contextlib
from typing import Any, NamedTuple

import numpy as np

from vrpce._model.arrays import Floats
from vrpce._model.errors import InputError
from vrpce._model.formula import no_travel
from vrpce._readers.draft import Findings, Stop, some
from vrpce._readers.numbers import LARGEST
from vrpce._readers.tables.orders.coordinates import check_globe
from vrpce._readers.tables.travel.travel_choice import TravelChoice, find_travel
from vrpce._readers.vroom.entries import Entry
from vrpce._readers.vroom.large_file import RowsInText
from vrpce._roads.travel import SLOW_SPEEDS, Travel, estimated_distances


class Spot(NamedTuple):
    row: int | None  # in the file's matrices
    position: tuple[float, float] | None


def spot_of(entry: Entry, key: str, has_matrices: bool, findings: Findings) -> Spot | None:
    """Where `key` is: "location", "start" or "end". None if it is not given as it must be."""
    spot = Spot(entry.keys.get(f"{key}_index") if has_matrices else None, entry.keys.get(key))
    needed, other = (f"{key}_index", key) if has_matrices else (key, f"{key}_index")
    if needed in entry.keys:
        return spot
    if entry.is_sound and (key == "location" or other in entry.keys):
        has = "has" if has_matrices else "has no"
        findings.problem(entry.place, f'the file {has} matrices, so give "{needed}".')
    return None


def travel_by_roads(
    stops: list[Stop], mode: str, is_only_one: bool, choice: TravelChoice, findings: Findings
) -> Travel:
    """A road server has one profile, which is taken for the car's unless the file has no other."""
    for stop in stops:
        check_globe(stop, findings)
    findings.refuse_problems()
    if mode == "car" or (choice.roads and (choice.map_file or is_only_one)):
        return find_travel(stops, True, choice._replace(profile=mode), findings)
    speed = choice.speed if is_only_one and choice.speed else SLOW_SPEEDS[mode]
    findings.note(stops[0].place, f"travel by {mode} is estimated, at {speed:g} km/h.")
    return find_travel(stops, True, TravelChoice(speed), findings)


def travel_by_matrices(
    place: str,
    matrices: dict[str, list[Any]],
    stops: list[Stop],
    rows: list[int],
    needs_distances: bool,
    findings: Findings,
) -> Travel:
    time = cells(place, "durations", matrices["durations"], stops, rows, findings)
    if "distances" in matrices:
        metres = cells(place, "distances", matrices["distances"], stops, rows, findings)
        return Travel(np.divide(metres, 1000, out=metres), time, "The file's own matrices")
    if not needs_distances:
        findings.warn(place, 'it has no matrix of "distances", so every distance shows as 0.')
        return Travel(no_travel(len(time)), time, "The file's own travel times, without distances")
    if not on_globe(stops):
        raise InputError(
            f'{place}: "per_km" and "max_distance" need distances. Add a matrix of "distances".'
        )
    findings.warn(place, 'it has no matrix of "distances", so they are estimated.')
    distance = estimated_distances(np.array([stop.position for stop in stops]), True)
    return Travel(distance, time, "The file's own times, and distances estimated from coordinates")


def on_globe(stops: list[Stop]) -> bool:
    return all(s.position and abs(s.position[0]) <= 90 and abs(s.position[1]) <= 180 for s in stops)


def cells(
    place: str, name: str, matrix: list[Any], stops: list[Stop], rows: list[int], findings: Findings
) -> Floats:
    """The matrix between `stops`, which lie at these `rows` of the file's."""
    size = len(matrix)

    def row_at(number: int) -> list[Any]:
        row = matrix.row(number) if isinstance(matrix, RowsInText) else matrix[number]
        if not isinstance(row, list) or len(row) != size:
            raise InputError(
                f'{place}: row {number} of "{name}" is not a list of {size} numbers. '
                "Give as many columns as rows."
            )
        return row

    for number in range(0 if isinstance(matrix, RowsInText) else size):
        row_at(number)
    for stop, index in zip(stops, rows, strict=True):
        if index >= size:
            cause = f'its index is {index}, but "{name}" has {size} rows. Count them from 0.'
            findings.problem(stop.place, cause)
    findings.refuse_problems()
    found, taken = np.empty((len(rows), len(rows))), np.array(rows)
    for here, origin in enumerate(rows):
        found[here] = _numbers(row_at(origin))[taken]
        found[here, here] = 0  # never driven, so files hold anything there
        if not (found[here] >= 0).all():
            columns = some(sorted({rows[k] for k in np.flatnonzero(~(found[here] >= 0))}))
            findings.problem(
                stops[here].place,
                f'in "{name}", row {origin} has no number from 0 up in column {columns}. Give one.',
            )
    findings.refuse_problems()
    return found


def _numbers(row: list[Any]) -> Floats:
    """Negative for whatever is not a number from 0 up."""
    if set(map(type, row)) <= {int, float}:
        with contextlib.suppress(OverflowError):
            values = np.fromiter(row, float, len(row))
            return np.where(values <= LARGEST, values, -1)
    return np.array([v if type(v) in (int, float) and 0 <= v <= LARGEST else -1.0 for v in row])
