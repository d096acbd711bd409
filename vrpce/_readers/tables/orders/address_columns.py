"""A row's address, from one column or from several."""

import re
from collections.abc import Sequence
from itertools import pairwise

from vrpce._readers.tables.headers.fields import GLOBE, PLANE
from vrpce._readers.tables.headers.grammar import word_set
from vrpce._readers.tables.headers.meanings import side_of
from vrpce._readers.tables.sheets.grid import as_written, cell_text, is_blank
from vrpce._readers.tables.sheets.table import Column, Table

ADDRESS_FIELDS = ("address", "street", "number", "suffix", "postcode", "town")
PLACE_FIELDS = (*ADDRESS_FIELDS, "position", *GLOBE, *PLANE)

_SIDES = ("shipping", "", "billing")  # the likeliest to be where the goods go comes first
_ANY_NUMBER = word_set("no n nr nro num number numero nummer cislo house")
_PLACES = {"address", "street", "position", *GLOBE, *PLANE}


def has_addresses(table: Table) -> bool:
    return table.geographic and bool(table.all("address", "street"))


def address_of(table: Table, row: int) -> str:
    return address_in(table.columns, row)


def address_in(columns: Sequence[Column], row: int) -> str:
    """On one line. Any of its columns may be missing."""
    filled = [c for c in columns if c.field in ADDRESS_FIELDS and not is_blank(c.cells[row])]
    address, street, number, suffix, postcode, town = (
        ", ".join(cell_text(c.cells[row]) for c in filled if c.field == field)
        for field in ADDRESS_FIELDS
    )
    number, postcode = map(as_written, (number, postcode))
    if street and street in address:
        street = number = ""
    if number in (street or address).replace(",", " ").split():
        number = ""
    if number and suffix:
        number += "-" * suffix[0].isdigit() + suffix
    first = [address, f"{street} {number}"] if street else [f"{address} {number}"]
    return ", ".join(filter(None, map(str.strip, (*first, f"{postcode} {town}"))))


def with_address_parts(columns: list[Column]) -> list[Column]:
    """Give a field to those whose header leaves it open: "No.", "Ship to" and "Location"."""
    fields = {column.field for column in columns}
    found: dict[int, str] = {}
    if "number" not in fields:
        after = [b for a, b in pairwise(columns) if _is_house_number(b, a)]
        before = [a for a, b in pairwise(columns) if _is_house_number(a, b) and not counts_rows(a)]
        # Beside coordinates, a leading number with no other id is more likely the customer's.
        if fields & {"position", *GLOBE} and sum(c.field == "id" for c in columns) < 2:
            before = []
        found |= {column.at: "number" for column in (after + before)[:1]}
    # "Ship to" holds an address in some programs, and a name in others.
    parties = [c for c in columns if c.field == "address" and c.header.words[-1:] == ("to",)]
    found |= {column.at: "name" for column in parties if not _has_numbers(column)}
    if not fields & _PLACES:
        places = (c for c in columns if c.header.words[-1:] == ("location",) and _has_numbers(c))
        found |= {column.at: "address" for column in places}
    return [column._replace(field=found.get(column.at, column.field)) for column in columns]


def addresses_among(columns: list[Column]) -> list[list[Column]]:
    """The parts of each address that a table has, with the one for delivery first.

    A part that does not say whose it is, such as "City", belongs to the street before it.
    """
    parts = [c for c in columns if c.field in PLACE_FIELDS]
    streets = [c for c in parts if c.field in ("address", "street") and c.header.number < 2]
    sides: dict[str, list[Column]] = {side_of(column.header): [] for column in streets}
    for column in parts if len(sides) > 1 else ():
        side = side_of(column.header)
        if not side and column.field not in ADDRESS_FIELDS:
            continue
        if side not in sides or not (side or column in streets):
            before = [street for street in streets if street.at < column.at] or streets[:1]
            side = side_of(before[-1].header) if side != "billing" else side
        sides.setdefault(side, []).append(column)

    def claim(side: str) -> tuple[bool, bool, int]:
        own = [column for column in sides[side] if column in streets]
        return all(c.rank >= 0 for c in own), not any(c.filled for c in own), _SIDES.index(side)

    return [sides[side] for side in sorted(sides, key=claim) if sides[side]]


def _is_house_number(column: Column, beside: Column) -> bool:
    wanted = beside.field in ("street", "address") and not _has_numbers(beside)
    return wanted and "".join(column.header.words) in _ANY_NUMBER


def _has_numbers(column: Column) -> bool:
    """Whether most cells hold a number and a word, as a whole address does."""
    whole = [t for t in column.filled if re.search(r"\d", t) and re.search(r"[^\W\d]{3}", t)]
    return 2 * len(whole) > len(column.filled)


def counts_rows(column: Column) -> bool:
    """Whether it numbers the rows."""
    numbers = [int(text[:9]) for text in column.filled if text.isdecimal()]
    return len(numbers) > 1 and all(b == a + 1 for a, b in pairwise(numbers))
