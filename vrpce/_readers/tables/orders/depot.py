"""What each row is: a depot, a delivery or a pickup."""

import math
import re

from vrpce._model.errors import InputError
from vrpce._readers.draft import Stop, some
from vrpce._readers.tables.headers.fields import GLOBE, PLANE
from vrpce._readers.tables.headers.grammar import words_of
from vrpce._readers.tables.headers.meanings import same_name
from vrpce._readers.tables.orders.address_columns import ADDRESS_FIELDS, address_of
from vrpce._readers.tables.orders.coordinates import typed_position
from vrpce._readers.tables.sheets.grid import cell_text, is_blank
from vrpce._readers.tables.sheets.table import Column, Table
from vrpce._readers.text import quoted

_SAME_PLACE = 2e-5  # degrees, about two metres
_DEPOT = re.compile(r"(depot|depo|deposito)( ?\d+| [a-z])?")
_MENTION = re.compile(r"(.* )?(depot|deposito)( .*)?")
# A customer can be of these types too, so they count only where no row says "depot".
_STORE = re.compile(
    r"(.* )?(almacen|warehouse|base|hub|dc|cedi|yard|distribution cent(re|er))( .*)?|start|origin"
)
_YES = re.compile(r"1|x|y|yes|true|s[ií]|verdadero")
_NO = re.compile(r"0|n|no|false|falso")
_ZERO = re.compile(r"\D*0[0.,]*(?:[^\d]*|\s*m[23])")  # with or without a unit
_FLAGS = ("depot", "isdepot", "deposito", "esdeposito")
_PICKUP = re.compile(r"\b(pick ?-?ups?|collect|recog|recolec|retir|return|devol|backhaul|pu$|p$)")
_DELIVERY = re.compile(r"\b(deliver|entreg|drop|repart|linehaul|both|ambos|exchange|swap)")
_CUSTOMER = re.compile(
    r"(customer|client|cliente|stop|parada|job|order|pedido|shop|store|task)s?|[cdt]?"
)
_NO_CUSTOMER = re.compile(
    r"refill|reload|charg|fuel|break|lunch|home|satel|station|dump|garage|^end|^hub"
)


def find_depots(table: Table) -> list[int]:
    """The row that the user chose, or else those that say that they are a depot."""
    if chosen := [row for row in table.rows if table.number(row) == table.depot]:
        return chosen
    return marked_depots(table) or _likely(table)[:1]


def given_depot(table: Table, places: list[Stop], text: str) -> int:
    """Where in `places`, one a row, the depot is that the user gave. Changes `places`.

    A row that stands for the depot keeps its hours. Without one, a place is added.
    """
    if rows := [row for row in named_stops(text, places) if row in table.rows]:
        if has_load(table, rows[0]):
            cause = "this order is not delivered, since its row was chosen as the depot."
            table.findings.warn(places[rows[0]].place, f"{cause} To keep it, give the coordinates.")
        return rows[0]
    position = typed_position(text, table.geographic)
    if position is None and not (table.geographic and re.search(r"[^\W\d]{2}.*[ ,]|\d \w", text)):
        raise InputError(
            f"{table.place}: the depot {quoted(text)} is no id or name in it. Give one of "
            f"{some([stop.id or stop.name for stop in places], 3)}, coordinates such as "
            f"{'47.17, 9.50, or an address' if table.geographic else '40, 50'}."
        )
    same_place = [
        row
        for row, stop in enumerate(places)
        if (position and stop.position and math.dist(position, stop.position) < _SAME_PLACE)
        or same_name(text) == same_name(address_of(table, row))
    ]
    there = _standing_for_depot(table, same_place)
    if not (rows := there or marked_depots(table)):
        places.append(Stop(f"{table.place}, the depot", "depot", "Depot", order=len(places)))
    elif not there:
        table.findings.note(places[rows[0]].place, "the depot that you gave replaces this place.")
    depot = places[rows[0] if rows else -1]
    if not there:
        depot.position, depot.address = position, "" if position else text
    return depot.order


def _standing_for_depot(table: Table, rows: list[int]) -> list[int]:
    """Which of these rows at the given depot's place are no orders. The place alone cannot tell."""
    rows = [r for r in rows if not has_load(table, r) and not table.text("customer", r).strip("0")]
    marked, fields = marked_depots(table), ("id", "name", "type")
    named = [r for r in rows if r in marked or _says(table, r, fields, _DEPOT, _MENTION, _STORE)]
    if named or not rows:
        return named
    place = table.place_of(rows[0])
    if marked or not any(has_load(table, row) for row in table.rows):
        cause = 'this order lies at the depot. If it is the depot itself, give it the id "depot".'
        table.findings.note(place, cause)
        return []
    cause = "this row has no amount and lies at the depot, so it is taken as the depot."
    table.findings.warn(place, f"{cause} If it is an order, give it an amount.")
    return rows


def named_stops(text: str, stops: list[Stop]) -> list[int]:
    """By its id, and failing that by its name."""
    for key in ("id", "name") if text else ():
        for same in (str, same_name):
            wanted = same(text)
            if found := [at for at, stop in enumerate(stops) if same(getattr(stop, key)) == wanted]:
                return found
    return []


def note_depot(table: Table, row: int) -> None:
    """Say how a depot was found that is not marked as one."""
    place = table.place_of(row)
    if table.number(row) == table.depot or row in marked_depots(table):
        return
    if row in _likely(table):
        cause = (
            'its id, name or type makes this row the depot. To choose, give a row the id "depot".'
        )
        if row:
            table.findings.warn(place, cause)
        return
    cause = 'no id or type says "depot", so this first row is taken as the depot.'
    hints = [
        other
        for other in table.rows
        if table.text("id", other) == "0" or _says(table, other, ("id", "name"), _MENTION, _STORE)
    ]
    if hints and hints[0] != row:
        cause += f' If it is row {table.number(hints[0])}, give that row the id "depot".'
    elif has_load(table, row):
        cause += (
            ' If it is a customer, add a row with the id "depot", or say where the depot is '
            "(on the command line: --depot PLACE)."
        )
    doubtful = has_load(table, row) or (hints[:1] != [row] and (hints or not table.one("demand")))
    (table.findings.warn if doubtful else table.findings.note)(place, cause)


def repeats_of(table: Table, depot: int) -> list[int]:
    """Lists of stops often end where they began."""
    places = table.all("position", *GLOBE, *PLANE)
    if all(is_blank(column.cells[depot]) for column in places):
        places += table.all(*ADDRESS_FIELDS)
    marked = marked_depots(table)
    return [
        row
        for row in table.rows
        if row != depot
        and all(column.cells[row] == column.cells[depot] for column in places)
        and not has_load(table, row)
        and (
            row in marked or all(table.text(f, row) == table.text(f, depot) for f in ("id", "name"))
        )
        and (row in marked or table.all("id", "name"))
    ]


def find_pickups(table: Table, customers: list[int]) -> list[int]:
    """The rows whose type makes their demand a pickup. Types that are not understood are said."""
    column = table.one("type")
    if column is None or _is_flag(table):
        return []
    flagged = _flagged_as_pickups(table, customers)
    if _is_pickup_flag(column):
        return flagged
    pickups, others = [], []
    for row in customers:
        words = table.words("type", row)
        if not _PICKUP.search(words):
            others += [row] * (not _DELIVERY.match(words) and not _CUSTOMER.fullmatch(words))
            if not re.match("both|ambos|exchange|swap", words):
                continue
        if not _DELIVERY.search(words):
            pickups.append(row)
        elif not table.one("pickup"):
            table.findings.problem(
                table.place_of(row),
                f"the type {quoted(column.cells[row])} has a pickup and a delivery, but there is "
                'one amount. Add a column "Pickup" for what is collected.',
            )
    if pickups:
        cause = f"the type {quoted(column.cells[pickups[0]])} makes the demand a pickup."
        table.findings.note(table.place_of_rows(pickups), cause)
    odd = [
        row
        for row in others
        if _NO_CUSTOMER.search(table.words("type", row))
        or (table.one("demand") and not has_load(table, row))
    ]
    types = some(list(dict.fromkeys(table.text("type", row) for row in odd or others)), 12)
    cause = f"rows of the types {types} are customers, and each is visited."
    if odd:
        table.doubt(column, f"{cause} Delete any that is none.", odd)
    elif others:
        table.findings.note(table.place, cause)
    return pickups + flagged


def says_pickup(table: Table, row: int) -> bool:
    """By its type, by a flag, or by an amount that is only to be collected."""
    words, types = table.words("type", row), (c for c in table.every_column if c.field == "type")
    if _PICKUP.search(words) or _DELIVERY.search(words):
        return not _DELIVERY.search(words)
    if any(_YES.fullmatch(cell_text(c.cells[row]).lower()) and _is_pickup_flag(c) for c in types):
        return True
    return has_load(table, row, "pickup") and not has_load(table, row, "demand")


def _flagged_as_pickups(table: Table, customers: list[int]) -> list[int]:
    flags = [c for c in table.every_column if c.field == "type" and _is_pickup_flag(c)]
    rows = [r for c in flags for r in customers if _YES.fullmatch(cell_text(c.cells[r]).lower())]
    if rows:
        cause = f"{quoted(flags[0].header.text)} makes the demand a pickup."
        table.findings.note(table.place_of_rows(rows), cause)
    return rows


def _is_pickup_flag(column: Column) -> bool:
    """A header such as "Pickup", with yes or no under it."""
    cells = (text.lower() for text in column.filled)
    asks = _PICKUP.search(" ".join(column.header.words))
    return bool(asks) and all(_YES.fullmatch(text) or _NO.fullmatch(text) for text in cells)


def has_load(table: Table, row: int, *fields: str) -> bool:
    cells = (column.cells[row] for column in table.all(*fields or ("demand", "pickup")))
    return any(not is_blank(cell) and not _ZERO.fullmatch(cell_text(cell)) for cell in cells)


def _is_flag(table: Table) -> bool:
    return any("".join(column.header.words) in _FLAGS for column in table.all("type"))


def _says(table: Table, row: int, fields: tuple[str, ...], *patterns: re.Pattern[str]) -> bool:
    return any(p.fullmatch(table.words(field, row)) for field in fields for p in patterns)


def marked_depots(table: Table) -> list[int]:
    flags = ("type",) * _is_flag(table)
    # On a long table, nearly every id is a mere number and nearly every type is repeated.
    ids, types = (column.cells if (column := table.one(f)) else () for f in ("id", "type"))
    suspects = {row for row, cell in enumerate(ids) if not cell_text(cell).isdecimal()}
    for cell, row in {cell: row for row, cell in enumerate(types)}.items():
        if _says(table, row, ("type",), _DEPOT, _YES, _MENTION):
            suspects.update(other for other, own in enumerate(types) if own == cell)
    found = [
        row
        for row in sorted(suspects)
        if _says(table, row, ("id", *("type",) * (not flags)), _DEPOT)
        or _says(table, row, flags, _YES)
        or (_says(table, row, ("id", "type"), _MENTION) and not flags and not has_load(table, row))
    ]
    for column in () if found else table.spare + table.all("type"):
        # Whatever its header, a column that says "depot" on one row marks it.
        said = {cell for cell in set(column.cells) if words_of(cell_text(cell)) == ["depot"]}
        if len(rows := [row for row, cell in enumerate(column.cells) if cell in said]) == 1:
            return rows
    return found


def _likely(table: Table) -> list[int]:
    """Rows without a load that a weaker sign points to."""
    empty = [row for row in table.rows if not has_load(table, row)]
    found = [row for row in empty if _says(table, row, ("id", "type"), _STORE)]
    found = found or [row for row in empty if _says(table, row, ("name",), _DEPOT)]
    if found or 0 in empty:
        return found
    return [
        r
        for r in empty
        if table.text("id", r) == "0" or _says(table, r, ("name",), _MENTION, _STORE)
    ]
