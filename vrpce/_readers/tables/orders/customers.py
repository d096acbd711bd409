"""Filling in a table's blanks from what is known of its customers."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from vrpce._readers.draft import some
from vrpce._readers.tables.headers.fields import GLOBE, ORDERS
from vrpce._readers.tables.headers.grammar import parse_header
from vrpce._readers.tables.headers.meanings import same_name
from vrpce._readers.tables.orders.address_columns import PLACE_FIELDS, address_of
from vrpce._readers.tables.orders.windows import WINDOW_FIELDS
from vrpce._readers.tables.sheets.grid import Cell, as_written, cell_text, is_blank
from vrpce._readers.tables.sheets.table import Column, Table

Customers = Mapping[str, Mapping[str, Cell]]  # by number, then by field

# A row that has any field of a group gets none of the others.
_GROUPS = {"place": PLACE_FIELDS, "window": WINDOW_FIELDS, "time at the stop": ("service", "setup")}


def number_column(table: Table, customers: Customers) -> Column | None:
    """In a table without places, the customers' numbers may stand under any id or name."""
    if (column := table.one("customer")) or table.all(*PLACE_FIELDS):
        return column
    known = set(map(_folded, customers))
    listed = (c for c in table.all("id", "name") if known & set(map(_folded, c.filled)))
    return next(listed, None)


def fill_from_customers(table: Table, customers: Customers) -> Table:
    if not customers or (numbers := number_column(table, customers)) is None:
        return table
    if numbers.field != "customer":
        others = [c for c in table.columns if c is not numbers or c.field == "id"]
        table = replace(table, columns=[*others, numbers._replace(field="customer")])
    table, known = table.with_rows(table.rows), {_folded(n): c for n, c in customers.items()}
    placed, filled = bool(table.all(*PLACE_FIELDS)), defaultdict(list)
    for row in table.rows:
        cells = known.get(_folded(table.text("customer", row)), {})
        for what, own in _lacking(table, row, cells).items():
            filled[what].append(row)
            for field, cell in own.items():
                _column(table, field).cells[row] = cell
    if not placed and "place" not in filled:
        _column(table, "address")  # so that each row is told that it has none
    if filled:
        counts = [f"the {what} ({len(rows):,})" for what, rows in filled.items()]
        rows = sorted({row for rows in filled.values() for row in rows})
        cause = f"the list of customers filled in {some(counts, len(counts))}."
        table.findings.note(table.place_of_rows(rows), cause)
    return table


def _folded(number: str) -> str:
    return as_written(number).casefold()


def _lacking(table: Table, row: int, cells: Mapping[str, Cell]) -> dict[str, dict[str, Cell]]:
    """The cells that the row can take, under the name of their group or field."""
    found: dict[str, dict[str, Cell]] = defaultdict(dict)
    for field, cell in cells.items():
        what = next((name for name, own in _GROUPS.items() if field in own), ORDERS[field].noun)
        if not is_blank(cell) and _may_fill(table, row, field, _GROUPS.get(what, (field,)), cells):
            found[what][field] = cell
    place = found.get("place", {})
    if table.one("position") and place.keys() >= set(GLOBE):
        latitude, longitude = (cell_text(place.pop(axis)) for axis in GLOBE)
        place["position"] = f"POINT({longitude} {latitude})"
    return found


def _may_fill(
    table: Table, row: int, field: str, group: tuple[str, ...], cells: Mapping[str, Cell]
) -> bool:
    if field in PLACE_FIELDS and not table.geographic:
        return False
    if any(column.header.per for column in table.all(field)):
        return False  # a whole time would be multiplied by the load
    if field in GLOBE and (address := address_of(table, row)):
        # The known position saves a look-up, but only for the known address.
        if same_name(address) != same_name(cell_text(cells.get("address", ""))):
            return False
        group = ("position", *GLOBE)
    return all(is_blank(column.cells[row]) for column in table.all(*group))


def _column(table: Table, field: str) -> Column:
    """Adds one to `table` if it has none."""
    if not table.one(field):
        header = parse_header(field)._replace(text=f"{field} (list of customers)")
        at = min(0, *(column.at for column in table.columns)) - 1
        table.columns.append(Column(header, at, [""] * len(table.rows), field))
    return table.all(field)[0]
