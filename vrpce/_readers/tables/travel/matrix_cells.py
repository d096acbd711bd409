"""A matrix file's values, each put in the place of its two stops."""

from collections import Counter
from collections.abc import Callable, Iterable
from itertools import islice

import numpy as np

from vrpce._model.arrays import Floats
from vrpce._model.errors import InputError
from vrpce._readers.draft import Findings, Stop, some
from vrpce._readers.tables.sheets.grid import Cell, Row
from vrpce._readers.tables.travel.matrix_layouts import Pairs, Square, label

LAYOUT = (
    "Give a square table with the stops' ids along the first row and down the first column, where "
    "a row is where from, or a list of pairs under the headers from, to and km or minutes."
)
BLANK = -1.0  # in a matrix that is being read; NaN stands for a cell that cannot be read
_MOST_ROWS = 2500  # of a matrix whose rows cannot be told by their ids

Parse = Callable[[list[Cell]], Floats]


def from_square(
    place: str,
    rows: Iterable[Row],
    layout: Square,
    stops: list[Stop],
    parse: Parse,
    findings: Findings,
) -> Floats:
    """Rows of other stops are passed over, so one matrix can serve every day's deliveries."""
    ids, first = {stop.id: row for row, stop in enumerate(stops)}, layout.first
    in_order = [stop.id for stop in sorted(stops, key=lambda stop: stop.order)]
    wanted = [k for k, text in enumerate(layout.header) if text in ids]
    origins: list[str] = []
    kept: list[tuple[str, Floats]] = []
    for at, (number, cells) in enumerate(rows):
        edge = layout.header or in_order
        origins.append(
            "".join(map(label, cells[first - 1 : first]))
            if layout.side
            else "".join(edge[at : at + 1])
        )
        if len(kept) > 2 * len(stops) or (not layout.header and at > _MOST_ROWS):
            break
        if origins[-1] not in ids:
            continue
        cells = cells[first:]
        if layout.header and any(map(label, cells[len(layout.header) :])):
            cause = "there are more cells than ids. Remove them, or write decimals with a point."
            findings.problem(f"{place}, row {number}", cause)
        elif layout.header:
            cells += [""] * (len(layout.header) - len(cells))
            kept.append((origins[-1], parse([cells[k] for k in wanted])))
        else:
            kept.append((origins[-1], parse(cells[: _MOST_ROWS + 1])))
    targets = [layout.header[k] for k in wanted] if layout.header else origins
    if not layout.header:
        _check_square(
            place, origins, [values for _, values in kept], layout.side, findings, len(ids)
        )
    if not layout.side and layout.header and len(origins) != len(list(filter(None, layout.header))):
        raise InputError(f"{place}: it has ids along the top only, and is not square. {LAYOUT}")
    columns = np.array([k for k, text in enumerate(targets) if text in ids], dtype=int)
    places = np.array([ids[targets[k]] for k in columns], dtype=int)
    matrix = np.zeros((len(stops), len(stops)))
    for origin, values in kept:
        padded = np.append(values, np.full(max(len(targets) - len(values), 0), BLANK))
        matrix[ids[origin], places] = padded[columns]
    _check_ids(place, "column", targets, stops, findings)
    _check_ids(place, "row", origins, stops, findings)
    return matrix


def _check_square(
    place: str, origins: list[str], rows: list[Floats], side: bool, findings: Findings, stops: int
) -> None:
    width = max((len(np.trim_zeros(row != BLANK, "b")) for row in rows), default=0)
    if width > len(origins) or (not side and len(origins) != stops):
        size = f"{len(origins):,} rows of {width:,} values, for {stops:,} stops"
        raise InputError(f"{place}: it lacks a row of ids, and has {size}. {LAYOUT}")
    if not side:
        findings.warn(place, "it has no ids, so it is read in the order of the table's rows.")


def from_pairs(
    place: str,
    rows: Iterable[Row],
    layout: Pairs,
    ids: dict[str, int],
    parse: Parse,
    findings: Findings,
) -> Floats:
    matrix, rows = np.full((len(ids), len(ids)), BLANK), iter(rows)
    last, repeated = max(layout.origin, layout.destination, layout.value), []
    known: dict[Cell, int] = {}  # by the cell as it stands, since there may be millions of rows

    def stop_of(cell: Cell) -> int:
        if (row := known.get(cell)) is None:
            row = known[cell] = ids.get(label(cell), -1)
        return row

    while block := [cells + [""] * (last + 1 - len(cells)) for _, cells in islice(rows, 5000)]:
        values = parse([cells[layout.value] for cells in block])
        for cells, value in zip(block, values.tolist(), strict=True):
            pair = (stop_of(cells[layout.origin]), stop_of(cells[layout.destination]))
            if min(pair) >= 0:
                if matrix[pair] not in (BLANK, value):
                    repeated.append(
                        f"{label(cells[layout.origin])} to {label(cells[layout.destination])}"
                    )
                matrix[pair] = value
    if repeated:
        findings.problem(place, f"there are two values for {some(repeated)}. Keep one row a pair.")
    return matrix


def _check_ids(
    place: str, kind: str, ids: list[str], stops: list[Stop], findings: Findings
) -> None:
    counts = Counter(ids)
    absent = [stop.id for stop in stops if stop.id not in counts]
    if len(absent) > max(3, len(stops) / 2):
        findings.problem(place, f"there is no {kind} for the ids {some(absent)}. {LAYOUT}")
        return
    for stop in stops:
        if counts[stop.id] != 1 and stop.id.isprintable():  # a repeated id is reported already
            many = "no" if not counts[stop.id] else "more than one"
            findings.problem(
                stop.place,
                f"{place} has {many} {kind} for the id {stop.id}. Give it one, spelt the same way.",
            )
