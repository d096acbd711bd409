"""The vehicles beside the orders: which loads they limit, and their times on the day's clock."""

import math
from collections import Counter

from vrpce._model.errors import InputError
from vrpce._model.fleet import Break, Vehicle
from vrpce._readers.draft import Stop, some
from vrpce._readers.tables.cells.clock import Span, clock_text
from vrpce._readers.tables.cells.durations import DAY
from vrpce._readers.tables.headers.meanings import load_names
from vrpce._readers.tables.orders.loads import Load, find_load
from vrpce._readers.tables.orders.windows import on_day
from vrpce._readers.tables.sheets.table import Table
from vrpce._readers.tables.vehicles.bases import Bases
from vrpce._readers.tables.vehicles.kinds import Kind
from vrpce._readers.text import quoted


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
        try:
            breaks = tuple(
                Break(length=length, windows=tuple(_from(day[0], _within(s, shift)) for s in spans))
                for length, spans in kind.breaks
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
                **rules,
            )
            vehicles.append(vehicle)
        except InputError as error:
            cause = str(error).removeprefix(f"{rules['name'] or 'Vehicle'}: ")
            if cause.startswith("A break"):
                cause = "its break does not fit in its shift. Move the break or the shift."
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
        column = fleet.all("shift", "shift start" if start < opens else "shift end")[0]
        fleet.doubt(column, f"the shift is cut to its depot's hours, {hours}. {remedy}", [kind.row])
    return max(start, opens), min(end, closes)


def _within(span: Span, shift: tuple[float, float]) -> tuple[float, float]:
    start, end = on_day(span, *shift)
    return max(start, shift[0]), min(end, shift[1] + DAY)


def _from(opening: float, span: tuple[float, float]) -> tuple[float, float]:
    return span[0] - opening, span[1] - opening
