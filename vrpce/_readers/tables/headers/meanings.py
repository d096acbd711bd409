"""Which field a header names, and what a column of loads counts."""

import re
from collections.abc import Collection, Iterator
from typing import get_args

from vrpce._readers.tables.headers.fields import (
    GLOBE,
    OF_PICKUPS,
    ORDERS,
    PICKUP,
    PLANE,
    Fields,
    Kind,
)
from vrpce._readers.tables.headers.grammar import (
    DEGREES,
    LEADING_UNITS,
    UNITS,
    Header,
    name_words,
    word_set,
)
from vrpce._readers.tables.sheets.grid import as_written

_LOADS = (
    "pallets pallet pales palets|crates crate|boxes box cajas|cases|cages jaulas|cartons|totes|"
    "parcels parcel paquetes|packages bultos|pieces pcs piezas|items|units unidades uds|bags|"
    "weight peso|kg kgs kilos kilo kilograms kilogramos|t tonnes tons toneladas|lb lbs pounds|"
    "volume volumen vol|m3 cbm|l litres liters litros|seats passengers plazas"
)
LOADS = {word: group.split()[0] for group in _LOADS.split("|") for word in group.split()}
_AMOUNTS = (
    "demand demanda qty quantity cantidad amount load carga capacity capacidad payload vehicle"
)
_PICKUPS = "pickup pickups pick up collect collection recogida recogidas returns devoluciones"
# Words that narrow a name without changing what it is: "store_id", "package weight".
_QUALIFIERS = word_set(
    "customer client cliente stop store shop site node location order pedido job task point "
    "punto delivery deliveries deliver entrega drop dropoff shipment package parcel total gross "
    "net bruto geo gps destination dest est estimated estimado avg average requested required "
    "preferred visit account"
)
_COUNTS = ("ordered", "count", "amount", "qty", "quantity", "cantidad", "in", "en")
_GENERAL = {*_AMOUNTS.split(), *_PICKUPS.split(), *_QUALIFIERS, *_COUNTS, "cap", "to"}
_GENERAL |= {"max", "maximum", "maxima", "no", "number", "num", "line", "lineitem", "needed"}
_MEASURED_IN = {"weight": {"kg", "t", "lb"}, "volume": {"m3", "l"}}
_AFTER_A_NAME = word_set("in en local")
_COMPASS = word_set("n e w north south east west")
_ANY = set(get_args(Kind))
_SIDES = {
    "shipping": "shipping|shipto|ship|deliver[y]?to|delivery|deliver|recipient|destination|dest"
    "|dropoff|drop|consignee|receiver|liefer|entrega|envio|livraison",
    "billing": "billing|billto|bill|soldto|invoiceto|invoice|payer|rechnungs?|facturacion"
    "|facturation|factura",
}
_PICKUP_SIDE = (
    "pickup|pick|pu|collection|collect|collectfrom|pickupfrom|sender|shipper|consignor|shipfrom|"
    "origin|source|from|start|recogida|origen|remitente|abhol|abholung|absender|enlevement|expediteur"
)
# What a word means after "Pickup" or "Drop-off", though not on its own.
_SIDED_WORDS = {
    **dict.fromkeys(("after", "earliest", "timestart", "readyat", "readyby"), "ready"),
    **dict.fromkeys(("by", "before", "timeend"), "due"),
    **dict.fromkeys(("location", "place", "point"), "address"),
    **dict.fromkeys(("contact", "business"), "name"),
}
_SIDED = word_set(
    "name surname phone notes address street number suffix postcode town latitude "
    "longitude position"
)
_ORDER_NUMBER = re.compile(
    "((sales|customer|web|shop)?order|so|invoice|deliverynote|shipment|consignment)"
    "(no|nr|num|number|id|ref|reference|code)|(sales)?order|(no|n|num|numero|id|codigo)?pedido"
    "|(auftrags?|bestell|lieferschein|order)(nr|nummer)"
)

UNSURE = 100  # added to the rank of a name that had to be shortened
OTHER_NUMBER = 300  # the rank of an order's or a customer's number that is not called an id
BILLING = 1000  # added to the rank of whatever says who pays


def meanings(header: Header, fields: Fields) -> list[tuple[str, int]]:
    """The fields that a header may name, each with a rank: the lower, the more surely."""
    found = _by_name(header, fields)
    if fields is not ORDERS:
        return found
    # "Pickup location" is no amount, though it can be shortened to one.
    if all(field == "pickup" and rank >= UNSURE for field, rank in found) and of_pickup(header):
        return of_pickup(header)
    if not found and (is_order_number(header) or is_customer_number(header)):
        return [("id", OTHER_NUMBER)]
    if not found and (side := side_of(header)):
        name = re.sub(f"^({_SIDES[side]})|({_SIDES[side]})$", "", "".join(header.words), count=1)
        known = fields.by_spelling.get(name) or fields.by_spelling.get(name.removeprefix("address"))
        sided = _SIDED if name != "via" else ()  # "Ship via" names a carrier, not a street
        found = [(field, rank + UNSURE) for field, rank in known or () if field in sided]
    elif not found and header.words[:1] == ("address",):
        known = fields.by_spelling.get("".join(header.words[1:]))
        found = [
            (field, rank + UNSURE) for field, rank in known or () if field in _SIDED - {"name"}
        ]
    return [(field, rank + BILLING * (side_of(header) == "billing")) for field, rank in found]


def of_pickup(header: Header) -> list[tuple[str, int]]:
    """ "Pickup address", "Sender phone" and "from_lat" name the pickup's side of a row."""
    if (rest := _beside(header, _PICKUP_SIDE)) is None:
        return []
    return [(PICKUP + field, rank) for field, rank in _of_a_stop(rest)]


def of_delivery(header: Header) -> list[tuple[str, int]]:
    """ "Drop-off window", where the pickup has one too."""
    rest = _beside(header, f"{_SIDES['shipping']}|to|do|end|destino|empfanger")
    return [(field, rank + UNSURE) for field, rank in _of_a_stop(rest)] if rest else []


def _beside(header: Header, side: str) -> Header | None:
    """The header without the words that name this side, if it has them at an end."""
    words = header.words
    for size in (2, 1):
        if len(words) > size and re.fullmatch(side, "".join(words[:size])):
            return header._replace(words=words[size:])
        if len(words) > size and re.fullmatch(side, "".join(words[-size:])):
            return header._replace(words=words[:-size])
    if len(words) == 1 and (joined := re.fullmatch(f"(?:{side})(.{{3,}})", words[0])):
        return header._replace(words=(joined[1],))
    return None


def _of_a_stop(header: Header) -> list[tuple[str, int]]:
    if field := _SIDED_WORDS.get("".join(header.words)):
        return [(field, UNSURE)]
    found = _by_name(header, ORDERS)
    if not found and header.words[:1] in (("address",), ("contact",), ("location",), ("time",)):
        found = _by_name(header._replace(words=header.words[1:]), ORDERS)
    return [(field, rank) for field, rank in found if field in OF_PICKUPS]


def side_of(header: Header) -> str:
    """ "shipping" or "billing" where a header says whose address it is part of, or else ""."""
    for side, words in _SIDES.items():
        name = "".join(header.words)
        if re.search(f"^({words})|({words})$", name) or any(
            re.match(f"({words})", remark.replace(" ", "")) for remark in header.remarks
        ):
            return side
    return ""


def is_order_number(header: Header) -> bool:
    return _ORDER_NUMBER.fullmatch("".join(header.words)) is not None


def is_customer_number(header: Header) -> bool:
    return "customer" in dict(ORDERS.by_spelling.get("".join(header.words), ()))


def _by_name(header: Header, fields: Fields) -> list[tuple[str, int]]:
    index = fields.by_spelling
    words = ["max" if word in ("maximum", "maximo", "maxima") else word for word in header.words]
    if words[1:] and words[-1] in _COMPASS and words[0].startswith(("lat", "lon")):
        words.pop()
    if header.number and words[1:] and words[-1] == "no":
        words.pop()  # "Load #1"
    if header.per and (exact := index.get("".join([*words, "per", *header.per]))):
        return exact
    for name, kinds, penalty in _shortened(words):
        found = [
            (f, r + penalty)
            for f, r in index.get("".join(name), ())
            if fields[f].kind in kinds and f != "customer"
        ]
        if found and found[0][0] in PLANE and _says_degrees(header):
            return [(GLOBE[found[0][0] == "x"], UNSURE)]
        if found:
            return found
    return []


def load_names(header: Header) -> list[str]:
    """What a column of loads counts, the most exact name first: "Weight (kg)" is kg, weight."""
    names = [*header.remarks, *(word for word in reversed(header.words) if word not in _GENERAL)]
    names += [str(header.number)] * bool(header.number)
    return list(dict.fromkeys(LOADS.get(name, name) for name in names))


def same_load(these: list[str], those: list[str]) -> bool:
    """ "Weight" is the same as "Capacity (kg)", but "Weight (t)" is not."""
    return any(
        one and (one[0] in other or not _MEASURED_IN.get(one[0], set()).isdisjoint(other))
        for one, other in ((these, those), (those, these))
    )


def same_name(text: str) -> str:
    """Names match in any letter case, with or without accents and punctuation."""
    return "".join(name_words(text.casefold())) or text


def same_code(text: str) -> str:
    """As `same_name`, and whether or not a spreadsheet has turned 002 into 2 or 2.0."""
    return same_name(as_written(text)).lstrip("0") or text


def _shortened(words: list[str]) -> Iterator[tuple[list[str], Collection[str], int]]:
    """What the name may come down to, for which kinds of field, and how much less surely."""
    yield words, _ANY, 0
    name = list(words)
    while name[1:] and (name[-1] in UNITS or name[-1] in _AFTER_A_NAME):
        name.pop()
        yield name, _ANY - {"text"}, 0
    if name[1:] and name[0] in LEADING_UNITS:
        yield name[1:], {"span"}, 0
    counted = [word for word in words if word not in ("no", "number", "num", "numero", "n")]
    load = list(words)
    while load[1:] and (load[-1] in LOADS or load[-1] in _COUNTS):
        load.pop()
        yield load, {"load"}, 0
    for whole, kinds in ((words, _ANY), (name, _ANY - {"text"}), (load, {"load"})):
        for start in range(1, len(whole)):
            if _QUALIFIERS.issuperset(whole[:start]):
                yield whole[start:], kinds, UNSURE
        yield [word for word in whole if word not in _QUALIFIERS], kinds, UNSURE
    # "No. of pallets" and "Pallets #" count them, but "Load #" tells one load from another.
    if counted == words or all(word.endswith("s") for word in counted):
        if len(counted) == 2 and counted[0] in ("demand", "demanda", "capacity", "capacidad"):
            yield counted[:1], {"load"}, UNSURE
        elif amounts := [word for word in counted if word not in {*_QUALIFIERS, *_COUNTS}]:
            yield amounts[: 1 if LOADS.keys() >= set(amounts) else None], {"load"}, UNSURE


def _says_degrees(header: Header) -> bool:
    named = (word[:3] for remark in header.remarks for word in remark.split())
    return header.unit in DEGREES or any(word in ("lat", "lon", "lng") for word in named)
