"""Finding the table in a file: its sheet, and its header among titles and empty rows."""

from collections import Counter
from collections.abc import Mapping
from itertools import chain, islice
from typing import NamedTuple

from vrpce._formats.draft import Findings, check_count, some
from vrpce._formats.files import Document, check_size
from vrpce._formats.tables.grid import Cell, Grid, Row, cell_text, text_grid
from vrpce._formats.tables.headers import recognise, words_of
from vrpce._formats.tables.workbook import is_workbook, workbook_grids
from vrpce._formats.text import decode, tidy
from vrpce._model.errors import InputError

_TITLE_ROWS = 50
_MOST_COLUMNS = 500
_TOTALS = (["total"], ["totals"], ["totales"], ["subtotal"], ["grand", "total"], ["suma"], ["sum"])


class Sheet(NamedTuple):
    place: str
    headers: list[str]  # each is different, and none is empty
    rows: list[Row]
    separator: str | None
    warnings: list[str]


def read_grids(document: Document, findings: Findings) -> list[Grid]:
    check_size(document.name, len(document.data))
    if is_workbook(document):
        return workbook_grids(document)
    return [text_grid(document.name, decode(document, findings))]


def read_sheet(document: Document, columns: Mapping[str, str] | None = None) -> Sheet:
    """The sheet and the header that look most like deliveries, given the user's own `columns`."""
    place, findings = document.name, Findings()
    grids = read_grids(document, findings)
    tops = [[_tidied(place, row) for row in islice(grid.rows, _TITLE_ROWS)] for grid in grids]
    named = {tidy(header).casefold() for header in (columns or {}).values()} - {""}
    choices = [(g, r) for g, top in enumerate(tops) for r in range(len(top))]
    if not choices:
        raise InputError(f"{place}: there are only empty cells. Save it again with its content.")
    best, at = max(choices, key=lambda choice: _likeness(tops[choice[0]][choice[1]], named))
    grid, header = grids[best], tops[best][at]
    if others := [other.title for other in grids if other is not grid]:
        findings.warn(place, f"the sheet {tidy(grid.title)} was read, and not {some(others)}.")
    if at:
        findings.warn(place, f"the header is on row {header.number}. What is above it is not read.")
    rows = []
    for row in chain(tops[best][at + 1 :], (_tidied(place, row) for row in grid.rows)):
        if _is_total(row, header):
            findings.warn(
                f"{place}, row {row.number}", "this total is not a stop, and is left out."
            )
        elif row.cells != header.cells and any(cell != "" for cell in row.cells):
            rows.append(row)
            check_count(place, len(rows))
    return Sheet(place, _labels(header.cells), rows, grid.separator, findings.warnings)


def _tidied(place: str, row: Row) -> Row:
    if any(cell != "" for cell in row.cells[_MOST_COLUMNS:]):
        raise InputError(
            f"{place}, row {row.number}: there are more than {_MOST_COLUMNS} columns. "
            "Give a table with one row a stop, and remove the columns that are not needed."
        )
    return Row(row.number, [tidy_cell(cell) for cell in row.cells[:_MOST_COLUMNS]])


def tidy_cell(cell: Cell) -> Cell:
    if not isinstance(cell, str):
        return cell
    text = tidy(cell)
    # ="007" is how exports keep Excel from dropping the zeros.
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text


def _likeness(row: Row, named: set[str]) -> tuple[int, bool, int]:
    """How much a row looks like the header."""
    texts = [cell for cell in row.cells if isinstance(cell, str) and any(map(str.isalpha, cell))]
    fields = recognise(texts).keys()
    located = fields >= {"latitude", "longitude"} or fields >= {"x", "y"}
    return sum(text.casefold() in named for text in texts), located, len(fields) + len(texts)


def _is_total(row: Row, header: Row) -> bool:
    """A customer may be called Total too, but then it has coordinates."""
    first = next((cell for cell in row.cells if cell != ""), "")
    if words_of(cell_text(first)) not in _TOTALS:
        return False
    found = recognise([cell_text(cell) for cell in header.cells])
    located = [found[field][0] for field in ("latitude", "x") if field in found]
    return bool(located) and all(row.cells[k : k + 1] in ([], [""], [first]) for k in located)


def _labels(cells: list[Cell]) -> list[str]:
    texts = [cell_text(cell) for cell in cells]
    counts = Counter(text.casefold() for text in texts)
    return [
        text if text and counts[text.casefold()] == 1 else f"{text} (column {column})".strip()
        for column, text in enumerate(texts, 1)
    ]
