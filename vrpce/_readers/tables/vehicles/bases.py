"""Where vehicles start, end and reload: rows of the orders, or coordinates."""

import re
from typing import NamedTuple

from vrpce._readers.draft import Stop
from vrpce._readers.numbers import CellError, parse_number
from vrpce._readers.tables.cells.clock import Span
from vrpce._readers.tables.headers.meanings import same_name
from vrpce._readers.tables.orders.coordinates import Position, parse_position
from vrpce._readers.tables.orders.depot import has_load
from vrpce._readers.tables.sheets.table import Table
from vrpce._readers.tables.vehicles.kinds import Kind
from vrpce._readers.text import quoted
from vrpce._roads.addresses.words import plain

MAIN = -1  # in place of a row of the orders: the depot, whichever that turns out to be

_NOWHERE = re.compile(r"none|no|anywhere|open|(first|last)(stop|customer)|ningun[oa]")
_AS_START = re.compile(r"start|same|home|yes|y|si|x|true")
_NO_RELOADS = re.compile(r"no|n|false|none|0|-|")


class Bases(NamedTuple):
    """Where one kind of vehicle starts, ends and reloads, as places in the list of stops."""

    start: int | None
    end: int | None
    reloads: list[int]

    @property
    def all(self) -> list[int]:
        return [at for at in (self.start, self.end, *self.reloads) if at is not None]


def find_bases(fleet: Table, kind: Kind, orders: Table, stops: list[Stop], mapped: bool) -> Bases:
    """Coordinates, or with a map an address, are added to `stops`, which has one a row."""

    def find(text: str, usual: int | None) -> int | None:
        if named := _named(text, stops):
            if named[0] in orders.rows and has_load(orders, named[0]):
                cause = f"{quoted(text)} has a demand, so it is a customer. Give the place a row"
                fleet.findings.problem(place, f"{cause} of its own, without a demand.")
            return named[0]
        if text in ("", "-") or (_AS_START.fullmatch(same_name(text)) and usual != MAIN):
            return usual
        if same_name(text) in ("depot", "deposito", "almacen", "warehouse", "base"):
            return MAIN
        if _NOWHERE.fullmatch(same_name(text)):
            return None
        if (position := _position(text, orders.geographic)) is not None:
            return _added(stops, Stop(place, "", position=position), kind.rules["name"])
        if mapped and re.search(r"[\d,]", text):
            return _added(stops, Stop(place, "", address=text), kind.rules["name"])
        fleet.findings.problem(
            place,
            f"{quoted(text)} is no id or name in {orders.place}. Add a row for it there, or write "
            'its coordinates, as in 28.4636, -16.2518, or "none". With a map, an address will do.',
        )
        return MAIN

    place = fleet.place_of(kind.row)
    depot = find(fleet.text("depot", kind.row), MAIN)
    start = find(fleet.text("start", kind.row), depot)
    end = find(fleet.text("end", kind.row), depot if start is None else start)
    text = fleet.text("reload at", kind.row)
    # Goods wait at a depot, and not at a driver's home.
    usual = (
        start if start in orders.rows and fleet.words("start", kind.row)[:4] != "home" else depot
    )
    if text.lower() in ("yes", "y", "si", "sí", "x", "true") or (
        not text and "reload_time" in kind.rules
    ):
        return Bases(start, end, [MAIN if usual is None else usual])
    whole = _named(text, stops) or _position(text, orders.geographic)
    texts = (
        [] if _NO_RELOADS.fullmatch(text.lower()) else [text] if whole else re.split("[,;]", text)
    )
    return Bases(start, end, [at for t in texts if (at := find(t.strip(), None)) is not None])


def hours_at(place: int, kinds: list[Kind], bases: list[Bases]) -> Span:
    """From the first start to the last end of the shifts that use a place, if all are given."""
    shifts = [kind.shift for kind, own in zip(kinds, bases, strict=True) if place in own.all]
    starts, ends = ([shift[k] for shift in shifts] for k in (0, 1))
    return (
        None if None in starts else min((t for t in starts if t is not None), default=None),
        None if None in ends else max((t for t in ends if t is not None), default=None),
    )


def _named(text: str, stops: list[Stop]) -> list[int]:
    """By its id, and failing that by its name."""
    for key in ("id", "name") if text else ():
        for same in (str, same_name):
            wanted = same(text)
            if found := [at for at, stop in enumerate(stops) if same(getattr(stop, key)) == wanted]:
                return found
    return []


def _position(text: str, geographic: bool) -> Position | None:
    try:
        if geographic:
            return parse_position(text) if re.search(r"\d[.,°]\d", text) else None
        x, y = (parse_number(half, ".") for half in re.split(r"[,;] ?| ", text.strip("()")))
    except (CellError, ValueError):
        return None
    return x, y


def _added(stops: list[Stop], base: Stop, vehicle: str) -> int:
    for at, stop in enumerate(stops):
        same = stop.position == base.position and plain(stop.address) == plain(base.address)
        if same and stop.id.startswith("base "):
            return at
    taken = {stop.id for stop in stops}
    base.id = next(f"base {k}" for k in range(1, len(stops) + 2) if f"base {k}" not in taken)
    base.name, base.order = f"Base of {vehicle}" * bool(vehicle), len(stops)
    stops.append(base)
    return len(stops) - 1
