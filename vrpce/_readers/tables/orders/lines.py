"""An order that takes several rows, one for each thing in it, as one row."""

import re
from collections import defaultdict
from collections.abc import Mapping

from vrpce._readers.tables.cells.values import numbers_in
from vrpce._readers.tables.headers.exports import export_of, spelling
from vrpce._readers.tables.headers.fields import PICKUP
from vrpce._readers.tables.headers.meanings import is_customer_number, is_order_number
from vrpce._readers.tables.orders.address_columns import PLACE_FIELDS
from vrpce._readers.tables.orders.depot import find_depots
from vrpce._readers.tables.orders.windows import WINDOW_FIELDS
from vrpce._readers.tables.sheets.grid import Cell, agree, cell_text, is_blank
from vrpce._readers.tables.sheets.table import Column, Table
from vrpce._readers.text import quoted

# Rows with one id that differ in any of these are different stops.
_OF_THE_STOP = (
    *(side + field for side in ("", PICKUP) for field in (*PLACE_FIELDS, *WINDOW_FIELDS)),
    *("date", "days", "type", "customer", "pair"),
)
_PRODUCT = re.compile("sku|product|item|arti[ck]|description|goods")
_MOST_NAMESAKES = 30  # earlier stops of the same id that a line is compared with


def first_lines(table: Table) -> list[int]:
    """For each row, the row on which its order begins."""
    ids = table.one("id")
    if ids is None or len(set(ids.filled)) == len(table.rows):
        return list(table.rows)
    by_order, by_customer = is_order_number(ids.header), is_customer_number(ids.header)
    alike = table.all(*_OF_THE_STOP, *("name",) * (not by_order))
    products = [c for c in table.spare if _PRODUCT.search(c.header.text.lower())]
    alone = {*table.shifted, *find_depots(table)}

    def continues(row: int, first: int) -> bool:
        if first in alone or not all(agree(c.cells[row], c.cells[first]) for c in alike):
            return False
        if by_customer:
            return _has_place(table, first) and not _has_place(table, row)
        # Under any other id, a row that is only repeated was more likely pasted twice.
        return by_order or table.sheet.rows[row].cells != table.sheet.rows[first].cells

    firsts: list[int] = []
    by_id: dict[Cell, list[int]] = defaultdict(list)
    for row, cell in enumerate(ids.cells):
        if row in alone:
            earlier = []
        elif is_blank(cell):
            bare = not _has_place(table, row) and not table.text("customer", row)
            earlier = firsts[-1:] * (bare and any(not is_blank(c.cells[row]) for c in products))
        else:
            earlier = by_id[cell][-_MOST_NAMESAKES:]
        firsts.append(next((first for first in reversed(earlier) if continues(row, first)), row))
        if firsts[-1] == row:
            by_id[cell].append(row)
    return firsts


def join_lines(table: Table) -> Table:
    """Amounts add up. Orders that their program marks as cancelled are left out."""
    orders: dict[int, list[int]] = defaultdict(list)
    for row, first in enumerate(first_lines(table)):
        orders[first].append(row)
    orders = _to_be_delivered(table, orders)
    joined = table.with_rows(list(orders))
    if all(rows == [first] for first, rows in orders.items()):
        return joined
    for column, own in zip(table.every_column, joined.every_column, strict=True):
        if column in table.all("demand", "pickup"):
            own.cells[:] = _amounts(table, column, list(orders.values()))
        else:
            own.cells[:] = _shared(table, column, orders)
    if several := [rows for rows in orders.values() if rows[1:]]:
        _note_joined(table, several)
    return joined


def _has_place(table: Table, row: int) -> bool:
    return not all(is_blank(column.cells[row]) for column in table.all(*PLACE_FIELDS))


def _to_be_delivered(table: Table, orders: dict[int, list[int]]) -> dict[int, list[int]]:
    """The lines with goods, by their order's first row."""
    if (export := export_of(table.sheet.headers)) is None:
        return orders
    cancelled, unshipped = (_saying(table, r) for r in (export.cancelled, export.not_shipped))
    kept, left_out = {}, defaultdict(list)
    for first, rows in orders.items():
        if first in cancelled:
            left_out[cancelled[first]].append(first)
        elif lines := [row for row in rows if row not in unshipped]:
            kept[first] = lines
        else:
            left_out[unshipped[first]].append(first)
    for header, rows in left_out.items():
        cause = f"{quoted(header)} shows that there is nothing to deliver, so this is left out."
        table.findings.warn(table.place_of_rows(rows), f"{cause} To plan it, clear that cell.")
    return kept


def _saying(table: Table, patterns: Mapping[str, str]) -> dict[int, str]:
    """The rows with a cell that fits its header's pattern, each with that header."""
    return {
        row: column.header.text
        for header, pattern in patterns.items()
        for column in table.spare
        if spelling(column.header.text) == spelling(header)
        for row, cell in enumerate(column.cells)
        if re.fullmatch(pattern, cell_text(cell).lower())
    }


def _amounts(table: Table, column: Column, orders: list[list[int]]) -> list[Cell]:
    values = numbers_in(table, column)
    lines = [[value for row in rows if (value := values[row]) is not None] for rows in orders]
    several = [at for at, own in enumerate(lines) if own[1:]]
    name = quoted(column.header.text)
    if several and all(len(set(lines[at])) == 1 for at in several):
        words = {*column.header.words, *column.header.remarks}
        rows = [orders[at][0] for at in several]
        if words & {"total", "order", "pedido"} and not words & {"line", "item", "qty", "quantity"}:
            cause = f"{name} is the same on each line of an order, so it is counted once."
            table.doubt(column, f"{cause} If the lines add up, rename the column.", rows)
            lines = [own[:1] for own in lines]
        elif any(lines[at][0] > 1 for at in several):
            cause = f"{name} is the same on each line of an order, and is added up."
            remedy = 'If it is the whole order\'s, put "Total" before its header.'
            table.doubt(column, f"{cause} {remedy}", rows)
    return [sum(own) if own else "" for own in lines]


def _shared(table: Table, column: Column, orders: dict[int, list[int]]) -> list[Cell]:
    """What any of an order's lines says. Needs and notes are all kept."""
    cells: list[Cell] = []
    disputed = []
    for first, rows in orders.items():
        said = [*dict.fromkeys(c for r in (first, *rows) if not is_blank(c := column.cells[r]))]
        if said[1:] and column.field in ("needs", "notes"):
            said = ["; ".join(map(cell_text, said))]
        disputed += [first] * (len(said) > 1)
        cells.append(said[0] if said else column.cells[first])
    if disputed and column.field not in _OF_THE_STOP and column in table.columns:
        cause = f"the lines of an order differ in {quoted(column.header.text)}."
        table.doubt(column, f"{cause} The first is taken. Make them agree.", disputed)
    return cells


def _note_joined(table: Table, orders: list[list[int]]) -> None:
    ids, rows = table.all("id")[0], [row for lines in orders for row in lines]
    cause = f"rows with the same {quoted(ids.header.text)} are one order, and their amounts add up."
    cells = [[tuple(table.sheet.rows[row].cells) for row in lines] for lines in orders]
    if twice := [o[0] for o, own in zip(orders, cells, strict=True) if len(set(own)) < len(own)]:
        table.doubt(ids, "a line of this order is there twice, and counts twice.", twice)
    if is_order_number(ids.header):
        table.findings.note(table.place_of_rows(rows), cause)
    else:
        table.doubt(ids, f"{cause} If they are not, give each its own id.", rows)
