"""A user's own distances or times, in the order of the stops."""

from collections import Counter
from collections.abc import Callable, Iterable
from functools import partial
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from vrpce._files import MAX_MATRIX_BYTES, Document
from vrpce._model.arrays import Flags, Floats
from vrpce._model.errors import InputError
from vrpce._model.instance_checks import MAX_CUSTOMERS, MAX_DEPOTS
from vrpce._model.matrices import blocks, make_room, tiles
from vrpce._readers.draft import Findings, Stop, check_matrix, some
from vrpce._readers.numbers import LARGEST, CellError, decimal_mark, parse_amounts
from vrpce._readers.tables.cells.durations import parse_duration
from vrpce._readers.tables.headers.grammar import parse_header, words_of
from vrpce._readers.tables.sheets.book import read_grids
from vrpce._readers.tables.sheets.grid import Cell, Grid, Row, is_blank, tidy_cell
from vrpce._readers.tables.travel.matrix_bytes import array_in, is_array, stem_of, unpacked
from vrpce._readers.tables.travel.matrix_layout import (
    TIMES,
    Pairs,
    Quantity,
    Square,
    find_layout,
    is_turned,
    label,
    other_than,
    says,
    unit_named,
)
from vrpce._readers.text import quoted

LAYOUT = (
    "Give a square table with the stops' ids along the first row and down the first column, where "
    "a row is where from, or a list of pairs under the headers from, to and km or minutes."
)
BLANK = -1.0  # in a matrix that is being read; NaN stands for a cell that cannot be read
_MOST_ROWS = MAX_CUSTOMERS + MAX_DEPOTS  # of a matrix whose rows cannot be told by their ids
_NAMED_UNITS = {"distances": "distances-metres.npy", "times": "times-seconds.npy"}

Parse = Callable[[list[Cell]], Floats]


class MatrixFile(NamedTuple):
    document: Document
    sheet: str = ""  # of a workbook; without, the likeliest is read

    @property
    def name(self) -> str:
        return self.document.name + f", sheet {self.sheet}" * bool(self.sheet)

    @property
    def stem(self) -> str:
        return stem_of(self.document.name)


def holds(file: MatrixFile, quantity: Quantity, stops: list[Stop]) -> bool:
    """Whether it is laid out as a matrix of this quantity. One that does not say holds times."""
    file, labels = file._replace(document=unpacked(file.document)), [file.stem]
    if not is_array(file.document):
        grid, top = _sheet(file, quantity, Findings())
        ids = {stop.id: row for row, stop in enumerate(stops)}
        if not top or (layout := find_layout(top, ids, quantity)) is None:
            return False
        labels += [layout.corner, grid.title]
        labels += [label(cell) for row in top[: max(layout.body - 1, 0)] for cell in row.cells[:5]]
    own, other = (any(says(t, q) for t in labels) for q in (quantity, other_than(quantity)))
    return own or (quantity is TIMES and not other)


def read_matrix(
    given: Document | MatrixFile, stops: list[Stop], quantity: Quantity, findings: Findings
) -> Floats:
    """In km or seconds. Raises `InputError` if no matrix can be made out."""
    file = given if isinstance(given, MatrixFile) else MatrixFile(given)
    file = file._replace(document=unpacked(file.document))
    make_room(len(stops))
    read = _from_array if is_array(file.document) else _from_cells
    matrix = read(file, stops, quantity, findings)
    _mirror_half(file.name, matrix, findings)
    for block in (matrix[rows] for rows in blocks(len(matrix))):
        block[block == BLANK] = np.nan
    check_matrix(file.name, matrix, stops, findings)
    return matrix


def _from_array(
    file: MatrixFile, stops: list[Stop], quantity: Quantity, findings: Findings
) -> Floats:
    """It has no ids, and only its name can tell a unit."""
    _check_labels(file.name, [file.stem], quantity, findings)
    given, word = array_in(file.document, len(stops)), unit_named(file.stem, quantity)
    order = np.argsort(np.argsort([stop.order for stop in stops], kind="stable"))
    matrix = np.empty(given.shape)
    for rows in blocks(len(stops)):
        values = given[order[rows]].take(order, axis=1).astype(float)
        if given.dtype.kind == "f" and given.itemsize < 8:
            values = values.round(3)  # in so few bits, 12.3 is 12.30000019
        values[~((values >= 0) & (values <= LARGEST))] = np.nan
        matrix[rows] = values * quantity.units.get(word, quantity.usual) + 0.0
    unit = word or ("minutes" if quantity is TIMES else "km")
    hint = f' For another unit, put it in the name, as in "{_NAMED_UNITS[quantity.plural]}".'
    findings.note(
        file.name, f"it is read in the order of the table's rows, in {unit}.{hint * (not word)}"
    )
    return matrix


def _from_cells(
    file: MatrixFile, stops: list[Stop], quantity: Quantity, findings: Findings
) -> Floats:
    place, ids = file.name, {stop.id: row for row, stop in enumerate(stops)}
    grid, top = _sheet(file, quantity, findings)
    if not top or (layout := find_layout(top, ids, quantity)) is None:
        raise InputError(f"{place}: no row lists the ids {some(list(ids))}. {LAYOUT}")
    titles = [label(cell) for row in top[: max(layout.body - 1, 0)] for cell in row.cells[:5]]
    if isinstance(layout, Square) and not layout.header and layout.body:
        titles += map(label, top[layout.body - 1].cells[:5])
    labels = [layout.corner, *titles, grid.title]
    _check_labels(place, labels, quantity, findings)
    parse = _parser(grid, top[layout.body :], labels, quantity)
    rows = chain(top[layout.body :], grid.rows)
    if isinstance(layout, Pairs):
        matrix = from_pairs(place, rows, layout, ids, parse, findings)
    else:
        matrix = from_square(place, rows, layout, stops, parse, findings)
        if is_turned(layout.corner, titles):
            findings.warn(place, "as its label says, a column is read as where from.")
            for a, b in tiles(len(matrix)):
                matrix[a, b], matrix[b, a] = matrix[b, a].T.copy(), matrix[a, b].T.copy()
    return matrix


def _sheet(file: MatrixFile, quantity: Quantity, findings: Findings) -> tuple[Grid, list[Row]]:
    """One workbook may hold both the distances and the times."""

    def claim(sheet: tuple[Grid, list[Row]]) -> tuple[int, bool]:
        labels = [sheet[0].title, *(label(c) for row in sheet[1][:2] for c in row.cells[:1])]
        own, other = (any(says(t, q) for t in labels) for q in (quantity, other_than(quantity)))
        # Beside "Times", "Bicycle times" are a profile's.
        return own - other, own and not words_of(sheet[0].title)[1:]

    grids = [
        g
        for g in read_grids(file.document, findings, MAX_MATRIX_BYTES)
        if file.sheet in ("", g.title)
    ]
    sheets = [(grid, list(islice(grid.rows, 12))) for grid in grids]
    best = max(sheets, key=claim)
    if others := [sheet for sheet in sheets if sheet is not best]:
        sure = all(claim(other) < claim(best) for other in others)
        (findings.note if sure else findings.warn)(
            file.name,
            f"the {quantity.plural} were read from the sheet {quoted(best[0].title)}, and not "
            f"{some([grid.title for grid, _ in others])}."
            + f' To choose another, call it "{quantity.plural}".'
            * (not sure),
        )
    return best


def _check_labels(place: str, labels: list[str], quantity: Quantity, findings: Findings) -> None:
    other = other_than(quantity)
    for text in labels:
        if says(text, quantity):
            return
        if word := says(text, other):
            cause = (
                f"it is given as {quantity.plural}, but its label says {quoted(word)}, as for "
                f"{other.plural}. Give it as the {other.plural}, or correct the label."
            )
            if word in other.units:
                raise InputError(f"{place}: {cause}")
            findings.warn(place, cause)
            return


def _parser(grid: Grid, sample: list[Row], labels: list[str], quantity: Quantity) -> Parse:
    word = next(filter(None, (unit_named(text, quantity) for text in labels)), "")
    form = next(filter(None, (parse_header(text).form for text in labels)), "")
    cells = (tidy_cell(cell) for row in sample for cell in row.cells[1:300])
    mark = decimal_mark(cells) or ("." if grid.separator == "," else None)
    unit = quantity.units.get(word, quantity.usual)
    return partial(_values, unit=unit, form=form, mark=mark, timed=quantity is TIMES)


def _values(cells: list[Cell], unit: float, form: str, mark: str | None, timed: bool) -> Floats:
    values = parse_amounts(cells, mark) * unit
    for k in range(len(cells)) if timed and form else np.flatnonzero(np.isnan(values)):
        if is_blank(text := label(cells[k])):
            values[k] = BLANK
        elif timed:
            try:
                own_mark = mark if isinstance(cells[k], str) else "."
                values[k] = parse_duration(text, unit, form, own_mark)
            except CellError:
                values[k] = np.nan
    return values


def _mirror_half(place: str, matrix: Floats, findings: Findings) -> None:
    """A triangle gives each pair once, and has blanks or zeros for the way back."""

    def is_given(cells: Floats, a: slice, b: slice) -> Flags:
        given = (cells != BLANK) & (cells != 0)
        if a == b:
            np.fill_diagonal(given, False)
        return given

    is_empty = True
    for a, b in tiles(len(matrix)):
        there, back = is_given(matrix[a, b], a, b), is_given(matrix[b, a].T, a, b)
        if (there & back).any():
            return
        is_empty &= not (there.any() or back.any())
    if is_empty:
        return
    for a, b in tiles(len(matrix)):
        # A value, or NaN, comes before a zero, and a zero before a blank.
        whole = np.maximum(matrix[a, b], matrix[b, a].T)
        matrix[a, b], matrix[b, a] = whole, whole.T
    findings.warn(place, "it gives each pair once, as a triangle, so the way back is the same.")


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
    takes_all = len(wanted) == len(layout.header)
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
            kept.append(
                (
                    origins[-1],
                    parse(cells[: len(wanted)] if takes_all else [cells[k] for k in wanted]),
                )
            )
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
    while kept:  # each row is let go as the matrix fills
        origin, values = kept.pop()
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
