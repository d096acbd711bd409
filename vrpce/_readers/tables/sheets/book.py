"""A file's sheets: which holds the orders, which the vehicles, and where each has its header."""

import math
from collections.abc import Mapping
from itertools import islice
from typing import NamedTuple

from vrpce._files import MAX_FILE_BYTES, Document, check_size
from vrpce._model.errors import InputError
from vrpce._readers.draft import Findings, some
from vrpce._readers.tables.headers.fields import GLOBE, ORDERS, PLANE, RUSH_HOURS, VEHICLES, Fields
from vrpce._readers.tables.headers.grammar import parse_header, words_of
from vrpce._readers.tables.headers.meanings import meanings
from vrpce._readers.tables.sheets.grid import Grid, Row, text_grid
from vrpce._readers.tables.sheets.records import is_records, record_grids
from vrpce._readers.tables.sheets.sheet import Sheet, sheet_under, tidy_row
from vrpce._readers.tables.sheets.workbook import is_workbook, workbook_grids
from vrpce._readers.text import decode, quoted, tidy

_TITLE_ROWS = 50
_OF_ORDERS = (
    "orders order deliveries customers clients stops jobs pedidos clientes entregas paradas"
)
_OF_VEHICLES = "vehicles vehicle fleet vans trucks lorries vehiculos flota furgonetas camiones"
_OF_OTHERS = "drivers depot depots staff conductores old backup archive copy example"
_OF_RUSH_HOURS = "rush rushhour rushhours punta stosszeiten hauptverkehrszeiten"


class Book(NamedTuple):
    orders: Sheet
    vehicles: Sheet | None
    titles: list[str]  # of the sheets that could hold the orders
    rush_hours: Sheet | None = None


class _Start(NamedTuple):
    """A sheet's first rows, and the one that looks most like a header of `fields`."""

    grid: Grid
    top: list[Row]
    at: int
    named: int  # headers that the user gave
    located: int  # 2 with coordinates, 1 with addresses
    likeness: int

    def is_called(self, words: str) -> bool:
        return not set(words.split()).isdisjoint(words_of(self.grid.title))


def read_grids(
    document: Document, findings: Findings, text_limit: int = MAX_FILE_BYTES
) -> list[Grid]:
    """`text_limit` is in bytes. Only text with separators is read a row at a time."""
    is_text = not (is_workbook(document) or is_records(document))
    check_size(document.name, len(document.data), text_limit if is_text else MAX_FILE_BYTES)
    if is_workbook(document):
        return workbook_grids(document)
    if is_records(document):
        return record_grids(document.name, decode(document, findings), findings)
    return [text_grid(document.name, decode(document, findings))]


def read_book(
    document: Document, columns: Mapping[str, str] | None = None, sheet: str | None = None
) -> Book:
    """`sheet` names the sheet of orders, and `columns` are the user's own headers in it."""
    place, findings = document.name, Findings()
    named = {tidy(header).casefold() for header in (columns or {}).values()} - {""}
    starts = [_start(g, top, ORDERS, named) for g, top in _tops(document, findings)]
    rush = next((s for s in starts if s.is_called(_OF_RUSH_HOURS) and not s.located), None)
    rush = rush if starts[1:] and not (rush and rush.grid.title == sheet) else None
    starts = [start for start in starts if start is not rush]
    best = max(starts, key=_claim) if sheet is None else _called(place, sheet, starts)
    others = [start for start in starts if start is not best]
    fleet = next((start for start in others if start.is_called(_OF_VEHICLES)), None)
    unread = [start for start in others if start is not fleet]
    if unread and sheet is None:
        say = findings.warn if any(start.located for start in unread) else findings.note
        say(
            place,
            f"the sheet {tidy(best.grid.title)} was read, and not "
            f"{some([start.grid.title for start in unread])}. You can choose another "
            "(on the command line: --sheet NAME).",
        )
    vehicles = None
    if fleet:
        vehicles = _sheet(f"{place}, sheet {tidy(fleet.grid.title)}", fleet.grid, fleet.top)
    orders = sheet_under(place, best.grid, best.top[best.at :], findings, titled=best.at > 0)
    hours = rush and _rush_sheet(place, rush)
    return Book(orders, vehicles, [start.grid.title for start in starts], hours)


def read_fleet_sheet(document: Document) -> Sheet:
    """The sheet of a file that looks most like vehicles."""
    findings = Findings()
    starts = [_start(g, top, VEHICLES, set()) for g, top in _tops(document, findings)]
    best = max(starts, key=lambda start: (start.is_called(_OF_VEHICLES), start.likeness))
    if others := [start.grid.title for start in starts if start is not best]:
        findings.note(
            document.name, f"the sheet {tidy(best.grid.title)} was read, not {some(others)}."
        )
    return _sheet(document.name, best.grid, best.top, findings)


def read_rush_sheet(document: Document) -> Sheet:
    """The sheet of a file that looks most like rush hours."""
    starts = [_start(g, top, RUSH_HOURS, set()) for g, top in _tops(document, Findings())]
    best = max(starts, key=lambda start: (start.is_called(_OF_RUSH_HOURS), start.likeness))
    return _rush_sheet(document.name, best, named=len(starts) > 1)


def _rush_sheet(place: str, start: _Start, named: bool = True) -> Sheet:
    place += f", sheet {tidy(start.grid.title)}" * named
    return _sheet(place, start.grid, start.top, fields=RUSH_HOURS)


def orders_and_fleet(documents: list[Document]) -> tuple[list[Document], Document | None]:
    """Of two files, set apart the one that lists vehicles. The other may have any headers."""
    if len(documents) != 2:
        return documents, None
    first, second = map(_likeness_to_vehicles, documents)
    if first == second or max(first, second) < 0:
        return documents, None
    return ([documents[1]], documents[0]) if first > second else ([documents[0]], documents[1])


def _likeness_to_vehicles(document: Document) -> float:
    """Above 0 where its headers and its name speak more of vehicles than of orders."""
    try:
        tops = _tops(document, Findings())
    except InputError:
        return -math.inf
    orders, vehicles = (
        max(_start(grid, top, fields, set()).likeness for grid, top in tops)
        for fields in (ORDERS, VEHICLES)
    )
    if max(orders, vehicles) == 0:
        return -math.inf
    called = set(words_of(document.name))
    of_vehicles, of_orders = (bool(called & set(w.split())) for w in (_OF_VEHICLES, _OF_ORDERS))
    # Of two that look alike, the one with fewer rows holds the vehicles.
    brevity = 1 / max(len(top) for _, top in tops)
    return vehicles - orders + 3 * (of_vehicles - of_orders) + brevity


def _sheet(
    place: str,
    grid: Grid,
    top: list[Row],
    findings: Findings | None = None,
    fields: Fields = VEHICLES,
) -> Sheet:
    at = _start(grid, top, fields, set()).at
    return sheet_under(place, grid, top[at:], findings or Findings(), titled=at > 0)


def _tops(document: Document, findings: Findings) -> list[tuple[Grid, list[Row]]]:
    tops = [
        (grid, top)
        for grid in read_grids(document, findings)
        if (top := [tidy_row(document.name, row) for row in islice(grid.rows, _TITLE_ROWS)])
    ]
    if not tops:
        raise InputError(
            f"{document.name}: there are only empty cells. Save it again with its content."
        )
    return tops


def _start(grid: Grid, top: list[Row], fields: Fields, named: set[str]) -> _Start:
    starts = []
    for at, row in enumerate(top if top[0].number else top[:1]):  # row 0 holds a list's keys
        texts = [
            cell for cell in row.cells if isinstance(cell, str) and any(map(str.isalpha, cell))
        ]
        found = {field for text in texts for field, _ in meanings(parse_header(text), fields)[:1]}
        located = 2 * any(found >= set(axes) for axes in (GLOBE, PLANE, ["position"]))
        located = located or not found.isdisjoint(("address", "street"))
        given = sum(text.casefold() in named for text in texts)
        starts.append(_Start(grid, top, at, given, located, 2 * len(found) + len(texts)))
    return max(starts, key=lambda start: (start.named, start.located, start.likeness))


def _claim(start: _Start) -> tuple[int, ...]:
    """How surely a sheet holds the orders."""
    title = start.is_called(_OF_ORDERS) - 2 * start.is_called(f"{_OF_VEHICLES} {_OF_OTHERS}")
    has_customers = len(start.top) - start.at > 2
    shown = start.grid.active and start.located
    of_orders = not start.is_called(_OF_VEHICLES) or start.is_called(_OF_ORDERS)
    likely = bool(start.located) or start.is_called(_OF_ORDERS)
    return (
        start.named,
        likely,
        of_orders,
        start.located,
        has_customers,
        title,
        shown,
        start.likeness,
    )


def _called(place: str, title: str, starts: list[_Start]) -> _Start:
    titles = [tidy(start.grid.title) for start in starts]
    for start, own in zip(starts, titles, strict=True):
        if own.casefold() == tidy(title).casefold():
            return start
    if titles == [""]:
        raise InputError(f"{place}: only a workbook has sheets. Leave the option sheet out.")
    raise InputError(f"{place}: there is no sheet {quoted(title)}. Choose from {some(titles, 20)}.")
