"""The vehicles beside the orders: their bases, the loads they limit, and their times in the day."""

import math
import re
from collections import Counter
from typing import NamedTuple

from vrpce._model.errors import InputError
from vrpce._model.fleet import Break, Vehicle
from vrpce._readers.draft import Stop, some
from vrpce._readers.tables.cells.clock import Span, clock_text
from vrpce._readers.tables.cells.durations import DAY
from vrpce._readers.tables.headers.meanings import load_names, same_name
from vrpce._readers.tables.orders.address_columns import address_of
from vrpce._readers.tables.orders.coordinates import typed_position
from vrpce._readers.tables.orders.depot import has_load, named_stops
from vrpce._readers.tables.orders.loads import Load, find_load
from vrpce._readers.tables.orders.windows import on_day
from vrpce._readers.tables.sheets.table import Table
from vrpce._readers.tables.vehicles.kinds import Kind
from vrpce._readers.text import quoted
from vrpce._roads.addresses.words import plain

MAIN = -1  # in place of a row of the orders: the depot, whichever that turns out to be

_NOWHERE = re.compile(r"none|no|anywhere|open|(first|last)(stop|customer)|ningun[oa]")
_AS_START = re.compile(r"start|same|home|yes|y|si|x|true")
_YES = ("yes", "y", "si", "sí", "x", "true")
_NO_RELOADS = re.compile(r"no|n|false|none|0|-|")


class Bases(NamedTuple):
    """Where one kind of vehicle starts, ends, loads and unloads, as places in the list of stops."""

    start: int | None
    end: int | None
    reloads: list[int]
    load_at: int | None = None
    unload_at: int | None = None

    @property
    def all(self) -> list[int]:
        places = (self.start, self.end, *self.reloads, self.load_at, self.unload_at)
        return [at for at in places if at is not None]

    def with_main(self, main: int) -> "Bases":
        start, end, load_at, unload_at = (
            main if at == MAIN else at
            for at in (self.start, self.end, self.load_at, self.unload_at)
        )
        reloads = [main if at == MAIN else at for at in self.reloads]
        return Bases(start, end, reloads, load_at, unload_at)


def find_bases(fleet: Table, kind: Kind, orders: Table, stops: list[Stop], mapped: bool) -> Bases:
    """Coordinates, or with a map an address, are added to `stops`, which has one a row."""

    def find(text: str, usual: int | None) -> int | None:
        if named := named_stops(text, stops):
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
        if (position := typed_position(text, orders.geographic)) is not None:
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
    start = find(fleet.text("start", kind.row) or _own_place(fleet, kind, orders, mapped), depot)
    end = find(
        fleet.text("end", kind.row) or kind.places.get("end", ""), depot if start is None else start
    )

    def call_at(field: str, own: int | None) -> int | None:
        text = fleet.text(field, kind.row)
        if _NO_RELOADS.fullmatch(text.lower()):
            return None
        return depot if text.lower() in _YES else find(text, own)

    calls = (call_at("load at", start), call_at("unload at", end))
    text = fleet.text("reload at", kind.row)
    # Goods wait at a depot, and not at a driver's home.
    usual = (
        start if start in orders.rows and fleet.words("start", kind.row)[:4] != "home" else depot
    )
    usual = next((at for at in (*calls, usual) if at is not None), MAIN)
    # Beside "Load at" or "Unload at", the reload time is that of those calls.
    timed = "reload_time" in kind.rules and calls == (None, None)
    if text.lower() in _YES or (not text and timed):
        return Bases(start, end, [usual], *calls)
    whole = named_stops(text, stops) or typed_position(text, orders.geographic)
    texts = (
        [] if _NO_RELOADS.fullmatch(text.lower()) else [text] if whole else re.split("[,;]", text)
    )
    reloads = [at for t in texts if (at := find(t.strip(), None)) is not None]
    return Bases(start, end, reloads, *calls)


def note_loaded_at_home(
    fleet: Table, kinds: list[Kind], bases: list[Bases], depots: list[int]
) -> None:
    """`depots` are the places where goods wait."""
    rows = [
        kind.row
        for kind, own in zip(kinds, bases, strict=True)
        if own.start not in (*depots, *own.reloads) and not fleet.text("load at", kind.row)
    ]
    if rows:
        fleet.findings.note(
            fleet.place_of_rows(rows),
            "it does not start at the depot, and is assumed to have its goods on board already. "
            'If it must fetch them first, write depot under "Load at".',
        )


def _own_place(fleet: Table, kind: Kind, orders: Table, mapped: bool) -> str:
    """Where a vehicle starts by the headers that give an order's place."""
    if text := kind.places.get("start" if orders.geographic else "plane"):
        return text
    if (text := fleet.text("position", kind.row)) or not fleet.all("address", "street"):
        return text
    if (text := address_of(fleet, kind.row)) and not mapped:
        cause = "there is no map to look its address up in, so it starts at the depot."
        fleet.doubt(fleet.all("address", "street")[0], f"{cause} Give coordinates.", [kind.row])
    return text if mapped else ""


def hours_at(place: int, kinds: list[Kind], bases: list[Bases]) -> Span:
    """From the first start to the last end of the shifts that use a place, if all are given."""
    shifts = [kind.shift for kind, own in zip(kinds, bases, strict=True) if place in own.all]
    starts, ends = ([shift[k] for shift in shifts] for k in (0, 1))
    return (
        None if None in starts else min((t for t in starts if t is not None), default=None),
        None if None in ends else max((t for t in ends if t is not None), default=None),
    )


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


def capacity_columns(fleet: Table, loads: list[Load]) -> dict[int, int]:
    """For each load that is limited, the place of its column. A load without a name gets one."""
    columns, found, unmatched = fleet.all("capacity"), {}, []
    for column in columns:
        names = load_names(column.header)
        if (at := find_load(loads, names, alone=len(columns) == 1)) is None or at in found:
            unmatched.append(column)
        else:
            found[at], loads[at].names = column.at, loads[at].names or names
    free = [
        load
        for at, load in enumerate(loads)
        if at not in found and (load.delivered.any() or load.collected.any())
    ]
    for column in unmatched:
        name = quoted(column.header.text)
        if not free:
            fleet.doubt(column, f"{name} limits nothing, since the orders have no such load.")
            continue
        load = free[0].name or "".join(load_names(column.header)[:1])
        known = some([each.name or "one without a name" for each in loads])
        fleet.findings.problem(
            fleet.place,
            f"{name} matches none of the orders' loads ({known}). Use one name and unit in both "
            f'tables, as in "Demand ({load})" and "Capacity ({load})".',
        )
    return found


def build_vehicles(
    fleet: Table,
    kinds: list[Kind],
    bases: list[Bases],
    stops: list[Stop],
    loads: list[Load],
    main: Stop,
) -> list[Vehicle]:
    """`stops` are those that `bases` point into, with their ids and hours. `main` opens first."""
    columns = capacity_columns(fleet, loads)
    used = [stops[at] for own in bases for at in own.all] + [main]
    day = (min(stop.ready for stop in used), max(stop.due for stop in used))
    names = Counter(kind.rules["name"] for kind in kinds)
    vehicles = []
    for kind, own in zip(kinds, bases, strict=True):
        place, rules = fleet.place_of(kind.row), dict(kind.rules)
        if rules["name"] and names[rules["name"]] > 1:
            cause = f"two rows are called {quoted(rules['name'])}. Give each its own name."
            fleet.findings.problem(place, cause)
            names[rules["name"]] = 0
            continue
        start, end = (None if at is None else stops[at] for at in (own.start, own.end))
        shift = _shift(fleet, kind, start.ready if start else day[0], end.due if end else day[1])
        rests = [(length, [_within(s, shift) for s in spans]) for length, spans in kind.breaks]
        if any(closes < opens for _, spans in rests for opens, closes in spans):
            cause = "its break does not fit in its shift. Move the break or the shift."
            fleet.findings.problem(place, cause)
            continue
        try:
            breaks = tuple(
                Break(
                    length=length,
                    windows=tuple(_from(day[0], span) for span in spans) or ((0, math.inf),),
                    after=kind.break_after,
                )
                for length, spans in rests
            )
            vehicle = Vehicle(
                capacity=tuple(
                    kind.capacities.get(columns.get(at, -1), math.inf) for at in range(len(loads))
                ),
                start=start.id if start else None,
                end=end.id if end else None,
                shift=_from(day[0], shift),
                breaks=breaks,
                reloads=tuple(dict.fromkeys(stops[at].id for at in own.reloads)),
                load_at=None if own.load_at is None else stops[own.load_at].id,
                unload_at=None if own.unload_at is None else stops[own.unload_at].id,
                **rules,
            )
            vehicles.append(vehicle)
        except InputError as error:
            cause = str(error).removeprefix(f"{rules['name'] or 'Vehicle'}: ")
            fleet.findings.problem(place, cause)
    return vehicles


def _shift(fleet: Table, kind: Kind, opens: float, closes: float) -> tuple[float, float]:
    """Within the hours of its depots."""
    start, end = on_day(kind.shift, opens, closes)
    hours = f"{clock_text(opens)} to {clock_text(closes)}"
    remedy = "Change the shift, or the window on the depot's row of the orders."
    if end <= opens or start >= closes:
        cause = f"its shift lies outside its depot's hours, {hours}. {remedy}"
        fleet.findings.problem(fleet.place_of(kind.row), cause)
        return opens, closes
    if start < opens or closes < end < math.inf:
        cause = f"the shift is cut to its depot's hours, {hours}. {remedy}"
        for column in fleet.all("shift", "shift start" if start < opens else "shift end")[:1]:
            fleet.doubt(column, cause, [kind.row])
    return max(start, opens), min(end, closes)


def _within(span: Span, shift: tuple[float, float]) -> tuple[float, float]:
    start, end = on_day(span, *shift)
    return max(start, shift[0]), min(end, shift[1] + DAY)


def _from(opening: float, span: tuple[float, float]) -> tuple[float, float]:
    return span[0] - opening, span[1] - opening
