"""The rows under a header, without repeated headers, rules, totals or a row of units."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from itertools import chain, repeat
from typing import NamedTuple

from vrpce._model.errors import InputError
from vrpce._model.instance import MAX_CUSTOMERS
from vrpce._readers.draft import Findings, some
from vrpce._readers.tables.headers.fields import ORDERS
from vrpce._readers.tables.headers.grammar import is_unit, parse_header, words_of
from vrpce._readers.tables.headers.meanings import meanings
from vrpce._readers.tables.sheets.grid import MOST_COLUMNS, Cell, Grid, Row, cell_text, tidy_cell

_MOST_ROWS = 30_000  # a file may hold several days, and several lines an order
_RULE = re.compile(r"[-=_: ]*|```\w*")  # an empty row, or the lines around a pasted table
_TOTALS = (["total"], ["totals"], ["totales"], ["subtotal"], ["grand", "total"], ["suma"], ["sum"])


class Sheet(NamedTuple):
    place: str
    headers: list[str]  # each is different, and none is empty
    rows: list[Row]
    findings: Findings
    title: str = ""
    separator: str | None = None
    hidden: Sequence[int] = ()  # these three are as in `Grid`
    merged: Sequence[Sequence[int]] = ()
    exact_blanks: bool = True


def sheet_under(place: str, grid: Grid, top: list[Row], findings: Findings, titled: bool) -> Sheet:
    """`top` is the header and the rows after it that were taken from `grid` already."""
    header, rows = top[0], list[Row]()
    if titled:
        findings.note(place, f"the header is on row {header.number}. What is above it is not read.")
    titles = [cell_text(cell) for cell in header.cells]
    for row in chain(top[1:], (tidy_row(place, row) for row in grid.rows)):
        texts = [cell_text(cell) for cell in row.cells]
        if row.cells == header.cells or _RULE.fullmatch("".join(texts)):
            continue
        if 0 < header.number == row.number - 1 and all(map(is_unit, texts)):
            units = chain(texts, repeat(""))
            titles = [
                f"{t} ({u.strip('()[]')})" if u.strip("-") else t
                for t, u in zip(titles, units, strict=False)
            ]
        elif _is_total(row, titles, rows):
            findings.note(f"{place}, row {row.number}", "this row is a total, and is left out.")
        else:
            rows.append(row)
            if len(rows) > _MOST_ROWS:
                raise InputError(
                    f"{place}: there are more than {_MOST_ROWS:,} rows, and a day may have no more "
                    f"than {MAX_CUSTOMERS:,} customers. Split them by area or by day."
                )
    if grid.separator:
        _note_long_rows(place, len(titles), rows, findings)
    facts = (grid.title, grid.separator, grid.hidden, grid.merged, grid.exact_blanks)
    return Sheet(place, _labels(titles), rows, findings, *facts)


def _note_long_rows(place: str, width: int, rows: list[Row], findings: Findings) -> None:
    """An unquoted separator shifts a row. If its last cell was blank, only its length tells."""
    usual = max(width, min((len(row.cells) for row in rows), default=0))
    if long := [n for n, cells in rows if len(cells) > usual and not any(cells[width:])]:
        findings.warn(
            f"{place}, row {some(long)}",
            "there are more separators than in the header. Check that no value has shifted.",
        )


def tidy_row(place: str, row: Row) -> Row:
    if any(cell != "" for cell in row.cells[MOST_COLUMNS:]):
        raise InputError(
            f"{place}, row {row.number}: there are more than {MOST_COLUMNS} columns. "
            "Give a table with one row a stop, and remove the columns that are not needed."
        )
    return Row(row.number, [tidy_cell(cell) for cell in row.cells[:MOST_COLUMNS]])


def _is_total(row: Row, titles: list[str], above: list[Row]) -> bool:
    """A customer may be called Total too, but its coordinates are neither blank nor sums."""
    first = next((cell for cell in row.cells if cell != ""), "")
    if words_of(cell_text(first)) not in _TOTALS:
        return False
    axis = [
        k
        for k, title in enumerate(titles)
        for field, _ in meanings(parse_header(title), ORDERS)
        if field in ("latitude", "x", "position", "address", "street")
    ]
    if not axis:
        return "" in row.cells
    column = slice(axis[0], axis[0] + 1)
    own, *others = (_amount(each.cells[column]) for each in (row, *above))
    blank = row.cells[column] in ([], [""], [first])
    if len(above) == 1:  # the sums of one row are its own numbers
        pairs = (
            (_amount([a]), _amount([b])) for a, b in zip(row.cells, above[0].cells, strict=False)
        )
        return blank or (own == others[0] and all(a == b or math.isnan(a) for a, b in pairs))
    return blank or (len(others) > 1 and math.isclose(own, sum(others), rel_tol=1e-4))


def _amount(cells: list[Cell]) -> float:
    try:
        return float("".join(map(cell_text, cells)).replace(",", "."))
    except ValueError:
        return math.nan


def _labels(texts: list[str]) -> list[str]:
    counts = Counter(text.casefold() for text in texts)
    return [
        text if text and counts[text.casefold()] == 1 else f"{text} (column {column})".strip()
        for column, text in enumerate(texts, 1)
    ]
