"""A user's own distances or times, in the order of the stops."""

from functools import partial
from itertools import chain, islice

import numpy as np

from vrpce._files import Document
from vrpce._model.arrays import Floats
from vrpce._model.errors import InputError
from vrpce._readers.draft import Findings, Stop, check_matrix, some
from vrpce._readers.numbers import CellError, decimal_mark, parse_amounts
from vrpce._readers.tables.cells.durations import parse_duration
from vrpce._readers.tables.headers.grammar import parse_header
from vrpce._readers.tables.sheets.book import read_grids
from vrpce._readers.tables.sheets.grid import Cell, Grid, Row, is_blank, tidy_cell
from vrpce._readers.tables.travel.matrix_cells import BLANK, LAYOUT, Parse, from_pairs, from_square
from vrpce._readers.tables.travel.matrix_labels import (
    TIMES,
    Quantity,
    is_turned,
    other_than,
    says,
    unit_named,
)
from vrpce._readers.tables.travel.matrix_layouts import Pairs, Square, find_layout, label
from vrpce._readers.text import quoted


def read_matrix(
    document: Document, stops: list[Stop], quantity: Quantity, findings: Findings
) -> Floats:
    """In km or seconds. Raises `InputError` if no matrix can be made out."""
    place, ids = document.name, {stop.id: row for row, stop in enumerate(stops)}
    grid, top = _sheet(document, quantity, findings)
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
            matrix = np.ascontiguousarray(matrix.T)
    _mirror_half(place, matrix, findings)
    matrix[matrix == BLANK] = np.nan
    check_matrix(place, matrix, stops, findings)
    return matrix


def _sheet(document: Document, quantity: Quantity, findings: Findings) -> tuple[Grid, list[Row]]:
    """One workbook may hold both the distances and the times."""

    def claim(sheet: tuple[Grid, list[Row]]) -> int:
        labels = [sheet[0].title, *(label(c) for row in sheet[1][:2] for c in row.cells[:1])]
        own, other = (any(says(t, q) for t in labels) for q in (quantity, other_than(quantity)))
        return own - other

    sheets = [(grid, list(islice(grid.rows, 12))) for grid in read_grids(document, findings)]
    best = max(sheets, key=claim)
    if others := [sheet for sheet in sheets if sheet is not best]:
        sure = all(claim(other) < claim(best) for other in others)
        (findings.note if sure else findings.warn)(
            document.name,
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
    missing = (matrix == BLANK) | (matrix == 0)
    np.fill_diagonal(missing, True)
    given = ~missing
    if given.any() and not (given & given.T).any():
        matrix[missing & given.T] = matrix.T[missing & given.T]
        matrix[(matrix == BLANK) & (matrix.T == 0)] = 0
        findings.warn(place, "it gives each pair once, as a triangle, so the way back is the same.")
