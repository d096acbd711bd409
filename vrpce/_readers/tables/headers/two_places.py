"""Whether a table has two places a row, and which columns are then the pickup's."""

import re
from collections.abc import Collection

from vrpce._readers.tables.headers.fields import GLOBE, PICKUP, PLANE
from vrpce._readers.tables.headers.grammar import word_set
from vrpce._readers.tables.headers.meanings import UNSURE, of_delivery, of_pickup, side_of
from vrpce._readers.tables.orders.address_columns import ADDRESS_FIELDS
from vrpce._readers.tables.orders.coordinates import looks_like_positions
from vrpce._readers.tables.sheets.table import Column, Table, choose_hint
from vrpce._readers.text import quoted

_PLACES = ("address", "street", "position", *GLOBE, *PLANE)
# Alone, these head a time or an amount, unless their cells hold places.
_PICKUP_WORDS = word_set(
    "from shipfrom pickup pickupfrom pickupat collect collectfrom collection origin "
    "origen recogida von"
)
_DELIVERY_WORDS = word_set(
    "to delivery deliverto deliveryto dropoff drop dropoffat destination destino entrega nach"
)
JOB = re.compile(
    "(job|shipment|booking|consignment|trip|ride|waybill|docket|tracking|request|envio|auftrag)"
    "(no|nr|number|id|ref|reference|code)?"
)
_TIMED = re.compile(r"\d[:.h]\d\d|\d ?[ap]\.?m\b|^\W*(\d+|any\w*|asap)\W*$", re.IGNORECASE)


def with_two_places(chosen: list[Column], free: list[Column], own: Collection[str]) -> list[Column]:
    """The `free` columns. Without a place for each side, none of them is a pickup's.

    `own` are the fields that the user has chosen, or left out.
    """
    settled = [_by_cells(column) for column in free]
    fields = {column.field for column in settled if column.field not in own}
    fields |= {column.field for column in chosen}
    if not fields.isdisjoint(PICKUP + field for field in _PLACES):
        settled = [_as_delivery(column) for column in settled]
        if not {column.field for column in chosen + settled}.isdisjoint(_PLACES):
            return _with_unsided_parts(settled)
        return [_as_only_stop(column) for column in settled]
    return [c._replace(field="") if c.field.startswith(PICKUP) else c for c in free]


def _by_cells(column: Column) -> Column:
    """ "From" and "To" may be addresses, and "Pickup time" a window or a moment."""
    name = "".join(column.header.words)
    # An "Origin" without any number is more likely where the produce was grown.
    is_region = name in ("origin", "origen") and not re.search(r"\d", "".join(column.filled))
    if name in _PICKUP_WORDS and _holds_places(column) and not is_region:
        return column._replace(field=f"{PICKUP}address", rank=UNSURE)
    if name in ("pickuptime", "collectiontime", "putime") and not column.field:
        if column.header.unit and not any(":" in text for text in column.filled):
            return column._replace(field=f"{PICKUP}service", rank=UNSURE)
        spans = any(re.search(r"\d ?([ap]m)? ?(-|–|to) ?\d\d?(:|$|\D)", t) for t in column.filled)
        dated = any(re.search(r"\d{4}-\d\d-\d\d", text) for text in column.filled)
        return column._replace(
            field=PICKUP + ("window" if spans and not dated else "ready"), rank=UNSURE
        )
    return column


def _as_delivery(column: Column) -> Column:
    """Headers that say "delivery" only where there is a pickup to tell it from."""
    if "".join(column.header.words) in _DELIVERY_WORDS and _holds_places(column):
        return column._replace(field="address", rank=UNSURE)
    if not column.field and JOB.fullmatch("".join(column.header.words)):
        return column._replace(field="id", rank=UNSURE)
    if not column.field and (found := of_delivery(column.header)):
        return column._replace(field=found[0][0], rank=found[0][1])
    if column.header.words[-1:] == ("location",) and side_of(column.header) == "shipping":
        return column._replace(field="address") if _holds_places(column) else column
    return column


def _holds_places(column: Column) -> bool:
    if looks_like_positions(column):
        return True
    texts = column.filled[:50]
    whole = [t for t in texts if re.search(r"[\d,]", t) and re.search(r"[^\W\d]{4}", t)]
    return 2 * sum(not _TIMED.search(text) and not _is_amount(text) for text in whole) > len(texts)


def _is_amount(text: str) -> bool:
    return re.fullmatch(r"[\d.,]+ ?[^\W\d]+", text) is not None


def _with_unsided_parts(columns: list[Column]) -> list[Column]:
    """A "City" that does not say whose it is belongs to the street before it."""
    found, side = [], ""
    for column in columns:
        if column.field.removeprefix(PICKUP) in ("address", "street"):
            side = PICKUP * column.field.startswith(PICKUP)
        twice = sum(other.field == column.field for other in columns) > 1
        is_part = column.field in (*ADDRESS_FIELDS[2:], *GLOBE) and not side_of(column.header)
        found.append(column._replace(field=side + column.field) if is_part and twice else column)
    return found


def _as_only_stop(column: Column) -> Column:
    """In a round of collections, the pickup's place and hours are the stop's."""
    field = "pickup" if column.field == "demand" else column.field.removeprefix(PICKUP)
    return column._replace(field=field)


def check_pickup_columns(table: Table) -> None:
    """The pickups need a whole place, and of the same kind as the deliveries'."""
    own = {c.field.removeprefix(PICKUP): c for c in table.columns if c.field.startswith(PICKUP)}
    for column in [c for c in table.all(*_PLACES) if c.rank >= 0 and of_pickup(c.header)][:1]:
        cause = f"{quoted(column.header.text)} is the only place, so the goods go to the depot."
        table.doubt(column, f"{cause} If they have a place of delivery, {choose_hint('address')}.")
    for first, second in (GLOBE, GLOBE[::-1], PLANE, PLANE[::-1]):
        if first in own and second not in own:
            cause = f"{quoted(own[first].header.text)} has no {second} beside it."
            table.findings.problem(
                table.place, f"{cause} Add it, or {choose_hint(PICKUP + second)}."
            )
    if own.keys() & set(_PLACES) and table.geographic == (PLANE[0] in own):
        cause = "the pickups and the deliveries have different kinds of place."
        table.findings.problem(table.place, f"{cause} Give x and y for both, or for neither.")
