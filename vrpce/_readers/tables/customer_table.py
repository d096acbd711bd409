"""The list of customers as a table: read from any table with customers' numbers, and written."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from vrpce._exports.tables import FORMULA, to_csv
from vrpce._files import Document
from vrpce._model.errors import InputError
from vrpce._readers.draft import Findings, Stop, some
from vrpce._readers.tables.cells.clock import Span, clock_text
from vrpce._readers.tables.cells.values import read_durations, read_lists
from vrpce._readers.tables.edits import Edits
from vrpce._readers.tables.headers.columns import choose_columns, refuse_twins
from vrpce._readers.tables.headers.fields import GLOBE
from vrpce._readers.tables.orders.address_columns import ADDRESS_FIELDS, address_of
from vrpce._readers.tables.orders.coordinates import Position, check_globe, read_positions
from vrpce._readers.tables.orders.windows import WINDOW_FIELDS, read_windows, span_of
from vrpce._readers.tables.sheets.book import read_book
from vrpce._readers.tables.sheets.grid import Cell, Row, is_blank, tidy_cell
from vrpce._readers.tables.sheets.sheet import Sheet
from vrpce._readers.tables.sheets.table import Table
from vrpce._readers.tables.week.day_columns import with_day_columns
from vrpce._readers.tables.week.opening_hours import opening_hours
from vrpce._storage.customers import Customer, Customers

HEADERS = (
    *("Customer no", "Name", "Address", "Latitude", "Longitude", "Opening hours"),
    *("Service (min)", "Needs", "Notes", "Phone", "Usual driver"),
)

# By a customer's key: those fields of a `Customer` that a table has columns for.
Entries = dict[str, dict[str, Any]]


def cells_of(customer: Customer) -> list[Cell]:
    """Under `HEADERS`."""
    c, minutes = customer, "" if customer.service is None else round(customer.service / 60, 4)
    place = (c.address, *(c.position or ("", "")))
    return [
        c.number,
        c.name,
        *place,
        c.hours,
        minutes,
        ", ".join(c.needs),
        c.notes,
        c.phone,
        c.driver,
    ]


def customers_csv(customers: Iterable[Customer]) -> bytes:
    return to_csv([HEADERS, *map(cells_of, customers)])


def entries_in_file(document: Document) -> tuple[Entries, list[str]]:
    """With the warnings. The file may be a list of customers, or any table of orders."""
    sheet = read_book(document).orders
    rows = [Row(number, [_unescaped(cell) for cell in cells]) for number, cells in sheet.rows]
    return _checked(sheet._replace(rows=rows))


def customer_in_row(cells: Sequence[Cell], number: int) -> Customer:
    """From an editor's cells under `HEADERS`. `number` is the row's, for messages."""
    if is_blank(cells[0]):
        raise InputError(f"Row {number}: the customer's number is missing. Type it in.")
    sheet = Sheet("The list", list(HEADERS), [Row(number, list(cells))], Findings(), separator=",")
    (entry,) = _checked(sheet)[0].values()
    return Customer(**entry)


def entries_in(table: Table) -> Entries:
    """Of a customer's rows, most decide each field. What is wrong goes to the table's findings."""
    rows = defaultdict(list)
    for row in table.rows:
        if not is_blank(number := table.text("customer", row)) and row not in table.shifted:
            rows[number.casefold()].append(row)
    columns = _columns(table)
    entries = {}
    for key, own in rows.items():
        entry = {name: _usual([values[r] for r in own], name) for name, values in columns.items()}
        entries[key] = entry | dict(entry.pop("place", ()))
    return entries


def _usual(values: list[Any], name: str) -> Any:
    """A note on one order of several is that order's. Any other blank only leaves a value out."""
    given = values if name == "notes" else [v for v in values if v not in ("", None, ())]
    return Counter(given or values).most_common(1)[0][0]


def _checked(sheet: Sheet) -> tuple[Entries, list[str]]:
    if not sheet.rows:
        raise InputError(
            f"{sheet.place}: there is no customer under its header. Add a row for each."
        )
    table = with_day_columns(choose_columns(sheet, {}))
    if not table.one("customer"):
        raise InputError(
            f"{sheet.place}: no column holds the customers' numbers among "
            f'{some(sheet.headers, 20)}. Call one "Customer no".'
        )
    refuse_twins(table)
    entries = entries_in(table)
    if blank := [row for row in table.rows if is_blank(table.text("customer", row))]:
        table.findings.warn(table.place_of_rows(blank), "left out, having no customer's number.")
    for row in sorted(table.shifted):
        cause = "it has more cells than headers. Put quotes around a text with a separator in it."
        table.findings.problem(table.place_of(row), cause)
    if table.findings.problems:
        raise InputError("\n".join(table.findings.problems))
    return entries, table.findings.warnings


def _columns(table: Table) -> dict[str, Sequence[Any]]:
    texts = {"number": "customer"} | {name: name for name in ("name", "notes", "phone", "driver")}
    columns: dict[str, Sequence[Any]] = {
        name: ["" if is_blank(text := table.text(field, row)) else text for row in table.rows]
        for name, field in texts.items()
        if table.one(field)
    }
    if table.geographic and table.all("position", *GLOBE, *ADDRESS_FIELDS):
        # A place is taken as a whole, so that a new address never keeps the old coordinates.
        places = zip((address_of(table, row) for row in table.rows), _positions(table), strict=True)
        columns["place"] = [(("address", text), ("position", at)) for text, at in places]
    if table.all(*WINDOW_FIELDS):
        columns["hours"] = _opening_hours(table)
    # A time for each pallet belongs to the order.
    time = table.one("setup") or table.one("service")
    if time and not (time.field == "service" and time.header.per):
        columns["service"] = read_durations(table, time)
    if needs := table.one("needs"):
        columns["needs"] = list(map(tuple, read_lists(table, needs)))
    return columns


def _opening_hours(table: Table) -> list[str]:
    """Those that go by the weekday stay as they are written, once they have been checked."""
    stops = [Stop(table.place_of(row), "", order=row) for row in table.rows]
    plain, _, open_days = opening_hours(table, stops, depots=0)
    hours = [
        _hours([span_of(plain.place_of(row), window, table.findings) for window in own])
        for row, own in enumerate(read_windows(plain, WINDOW_FIELDS))
    ]
    return [table.text("window", row) if row in open_days else hours[row] for row in table.rows]


def _positions(table: Table) -> list[Position | None]:
    """A customer need not have one, but half of one is a problem."""
    columns = table.all("position", *GLOBE)
    given = [row for row in table.rows if any(not is_blank(c.cells[row]) for c in columns)]
    if given and {column.field for column in columns} in ({"latitude"}, {"longitude"}):
        table.findings.problem(table.place, "latitude and longitude need a column each. Add it.")
        given = []
    if not given:
        return [None] * len(table.rows)
    # Without the numbers, a missing coordinate is not blamed on the list itself.
    part = replace(table, columns=[c for c in table.columns if c.field != "customer"])
    found = {}
    for row, position in zip(given, read_positions(part.with_rows(given)), strict=True):
        check_globe(stop := Stop(table.place_of(row), "", position=position), table.findings)
        found[row] = stop.position
    return [found.get(row) for row in table.rows]


def _hours(spans: list[Span]) -> str:
    def text(opens: float | None, closes: float | None) -> str:
        if opens is None or closes is None:
            return (
                f"from {clock_text(opens)}"
                if opens
                else f"until {clock_text(closes)}"
                if closes
                else ""
            )
        return f"{clock_text(opens)}-{clock_text(closes)}"

    return ", ".join(filter(None, (text(*span) for span in spans)))


def _unescaped(cell: Cell) -> Cell:
    """Without the apostrophe that keeps a spreadsheet from running a cell as a formula."""
    escaped = isinstance(cell, str) and cell.startswith("'") and FORMULA.match(cell[1:])
    return str(cell)[1:] if escaped else cell


def edit_customers(shown: Sequence[Customer], edits: Edits) -> Customers:
    """`shown` after an editor's changes, whose keys are `HEADERS`. Raises `InputError`."""
    changes = {**edits.changed, **dict(enumerate(edits.added, len(shown)))}
    rows: list[Customer | None] = [*shown, *[None] * len(edits.added)]
    edited: Customers = {}
    for at, customer in enumerate(rows):
        if at in changes and at not in edits.deleted:
            old = cells_of(customer) if customer else [""] * len(HEADERS)
            typed = {**dict(zip(HEADERS, old, strict=True)), **changes[at]}
            cells = ["" if cell is None else tidy_cell(cell) for cell in map(typed.get, HEADERS)]
            customer = customer_in_row(cells, at + 1) if any(c != "" for c in cells) else None
        if customer and at not in edits.deleted:
            if customer.key in edited:
                raise InputError(
                    f"Two rows have the number {customer.number}. Change or delete one."
                )
            edited[customer.key] = customer
    return edited
