"""Who gets an order, and where, in a table that also says who pays for it."""

from dataclasses import replace

from vrpce._readers.tables.headers.fields import PICKUP
from vrpce._readers.tables.headers.meanings import side_of
from vrpce._readers.tables.orders.address_columns import PLACE_FIELDS, address_in
from vrpce._readers.tables.sheets.grid import cell_text, is_blank
from vrpce._readers.tables.sheets.table import Column, Table, choose_hint
from vrpce._readers.text import quoted

_FIRST_NAMES = ("first", "given", "firstname", "forename", "vorname")


def complete_recipients(table: Table) -> Table:
    """Join names, and fill in from the billing columns where a row has nothing for delivery."""
    table = table.with_rows(table.rows)
    in_parts = any(side_of(column.header) for column in table.all("address", "street", "name"))
    in_parts = in_parts or bool(table.one("surname"))
    used = []
    for field in ("name", "phone"):
        if own := table.one(field):
            others = [c for c in table.spare if c.field == field and in_parts]
            rivals = [own, *sorted(others, key=lambda column: column.rank)]
            texts = [_texts(table, column) for column in rivals]
            own.cells[:] = [next(filter(None, row), "") for row in zip(*texts, strict=True)]
            used += [column.at for column in others]
    _use_second_address(table)
    return replace(table, spare=[column for column in table.spare if column.at not in used])


def _texts(table: Table, column: Column) -> list[str]:
    """A first name comes with the surname of the same person."""
    parts = [column]
    words = column.header.words
    if words in (("name",), ("nombre",)) or not set(_FIRST_NAMES).isdisjoint(words):
        surnames = (c for c in table.every_column if c.field == "surname")
        parts += [c for c in surnames if side_of(c.header) == side_of(column.header)][:1]
    rows = zip(*(part.cells for part in parts), strict=True)
    return [" ".join(cell_text(cell) for cell in row if cell != "") for row in rows]


def _use_second_address(table: Table) -> None:
    """Only as a whole, and only where the first is blank in all its parts."""
    second, own = table.second_address, table.all("address") or table.all("street")
    if not own:
        return
    name = quoted(own[0].header.text)
    if side_of(own[0].header) == "billing" and own[0].rank >= 0:
        table.doubt(own[0], f"no address for delivery was found, so {name} is used. Check it.")
    if not second:
        return
    other = quoted(next(c for c in second if c.field in ("address", "street")).header.text)
    if side_of(second[0].header) == "billing" or own[0].rank < 0:
        table.findings.note(table.place, f"orders go to {name}, and not to {other}.")
    else:
        cause = f"there are two addresses. Orders go to {name}, and not to {other}."
        cause += f" If the goods are collected there, {choose_hint(f'{PICKUP}address')}."
        table.doubt(own[0], f"{cause} If they go there, {choose_hint('address')}.")
    places = table.all(*PLACE_FIELDS)
    blank = [row for row in table.rows if all(is_blank(c.cells[row]) for c in places)]
    if rows := [row for row in blank if address_in(second, row)]:
        for row in rows:
            own[0].cells[row] = address_in(second, row)
        cause = f"{name} is blank, so this goes to {other}."
        table.doubt(own[0], f"{cause} If it is not to be delivered, delete it.", rows)
