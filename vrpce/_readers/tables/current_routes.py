"""The routes as they are driven today: a vehicle, a position and an order on each row."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from vrpce._files import Document
from vrpce._model.errors import InputError
from vrpce._model.instance import Instance, roster
from vrpce._readers.draft import Findings, some
from vrpce._readers.numbers import CellError, parse_number
from vrpce._readers.tables.headers.meanings import same_code, same_name
from vrpce._readers.tables.sheets.book import read_grids
from vrpce._readers.tables.sheets.grid import cell_text, is_blank
from vrpce._readers.tables.sheets.sheet import Sheet, sheet_under, tidy_row
from vrpce._readers.tables.sheets.table import Column, Table
from vrpce._readers.text import quoted

_TITLE_ROWS = 50
_MOST_PROBLEMS = 20

# Of two columns, the earlier spelling wins.
_POSITIONS = (
    "position stopno stopnumber stopnr sequence seq sequenceno stopsequence stoporder "
    "routeposition dropno dropnumber pos posicion secuencia reihenfolge"
)
_SPELLINGS = {
    "vehicle": "vehicle vehicleid vehiclename van truck driver drivername assignedto usualdriver "
    "route routeno routename round tour vehiculo conductor ruta fahrzeug fahrer",
    "position": f"{_POSITIONS} stop drop order",
    "order": "orderno ordernumber ordernr orderid id stopid orderref reference ref pedido auftrag "
    "order customerno customernumber customerid stop customer name",
}
_EXAMPLE = "Give it the columns Driver, Stop no and Order no."
_NO_STOPS = ("break", "start", "end", "depart", "departure", "return")


class _Entry(NamedTuple):
    """One row, with its vehicle and its stop as ids."""

    place: str
    vehicle: str
    position: str
    stop: str


def with_current_routes(instance: Instance, document: Document) -> Instance:
    """Raises `InputError` with every row that names an unknown order or vehicle."""
    if instance.week:
        raise InputError(
            f"{document.name}: today's routes are compared with one day, and {instance.name} is a "
            "week. Choose their day in place of the week (on the command line: --day DATE)."
        )
    findings = Findings()
    sheet, columns = _find_sheet(document, findings)
    vehicles = _by_any_name((v.id, v.name, f"V{n}") for n, v in enumerate(roster(instance), 1))
    if not instance.vehicles:
        cells_of = (row.cells[columns["vehicle"] :][:1] for row in sheet.rows)
        drivers = [cell_text(cell) for own in cells_of for cell in own if not is_blank(cell)]
        if not all(same_code(who) in vehicles for who in drivers):
            vehicles = {who: [vehicle] for who, vehicle in _one_each(instance, drivers).items()}
    numbers = (instance.customer_numbers.get(stop, "") for stop in instance.ids)
    stops = _by_any_name(zip(instance.ids, numbers, instance.names, strict=True))
    entries, above = [], ""
    for row in sheet.rows:
        texts = ["" if is_blank(cell) else cell_text(cell) for cell in row.cells]
        cells = {name: "".join(texts[at : at + 1]) for name, at in columns.items()}
        place, order = f"{sheet.place}, row {row.number}", cells["order"]
        found = stops.get(order) or stops.get(same_code(order), [])
        is_depot = bool(found) and instance.row(found[0]) < instance.depots
        if (is_depot and not cells["vehicle"]) or order in instance.unplaced:
            continue
        # A list by hand names a driver once, above or beside his first stop.
        who = above = cells["vehicle"] or above
        if not found and (order.casefold() in _NO_STOPS or not (order or cells.get("position"))):
            continue
        driver = vehicles.get(who) or vehicles.get(same_code(who), [])
        if len(driver) != 1:
            names = some([vehicle.name for vehicle in roster(instance)], 10)
            cause = f"the fleet has no vehicle {quoted(who)}" if who else "it names no vehicle"
            findings.problem(place, f"{cause}. Write one of {names}, or add it to the fleet.")
        if not found:
            cause = f"{instance.name} has no order {quoted(order)}" if order else "it has no order"
            findings.problem(place, f"{cause}. Write an order's id, or delete the row.")
        elif not all(_is_same_place(instance, found[0], stop) for stop in found[1:]):
            findings.problem(place, f"{quoted(order)} may be {some(found)}. Write the order's id.")
        elif len(driver) == 1:
            position = cells.get("position", str(row.number))
            entries += [_Entry(place, driver[0], position, stop) for stop in found]
    routes = _routes(instance, entries, findings)
    if not routes and not findings.problems:
        findings.problem(sheet.place, "it lists no order. Give a row for each stop.")
    if (more := len(findings.problems) - _MOST_PROBLEMS) > 0:
        findings.problems[_MOST_PROBLEMS:] = [f"{sheet.place}: and {more:,} more problems."]
    findings.refuse_problems()
    warnings = (*instance.warnings, *findings.warnings)
    return replace(instance, current_routes=routes, warnings=warnings)


def routes_in_orders(
    instance: Instance, table: Table, rows: Mapping[str, int], drivers: Mapping[str, str]
) -> dict[str, tuple[str, ...]]:
    """From the orders' own column of positions. `rows` and `drivers` are by the orders' ids.

    A fault there must not stop the planning: the column is then left unused, with a warning.
    """
    column, findings = position_column(table), Findings()
    if column is None:
        return {}
    if not (instance.vehicles or drivers):
        cells, placed = table.all("driver", "assigned")[0].cells, set(instance.ids)
        who = {i: cell_text(cells[r]) for i, r in rows.items() if not is_blank(cells[r])}
        ids = _one_each(instance, who.values())
        drivers = {i: ids[code] for i in who if i in placed and (code := same_code(who[i])) in ids}
    entries = [
        _Entry(table.place_of(rows[stop]), vehicle, cell_text(column.cells[rows[stop]]), stop)
        for stop, vehicle in drivers.items()
        if not is_blank(column.cells[rows[stop]])
    ]
    routes = _routes(instance, entries, findings)
    if findings.problems:
        table.findings.warnings.append(f"{findings.problems[0]} Today's routes were not read.")
    return {} if findings.problems else routes


def position_column(table: Table) -> Column | None:
    """Of a table of orders that names their drivers."""
    columns = [*table.spare, *table.all("id")] if table.all("driver", "assigned") else []
    at = _column([column.header.text for column in columns], _POSITIONS.split(), ())
    return None if at is None else columns[at]


def _one_each(instance: Instance, drivers: Iterable[str]) -> dict[str, str]:
    """Where no vehicles are listed, all are alike, and each driver gets the next one's id."""
    ids = (vehicle.id for vehicle in roster(instance))
    return dict(zip(dict.fromkeys(map(same_code, drivers)), ids, strict=False))


def _routes(
    instance: Instance, entries: Sequence[_Entry], findings: Findings
) -> dict[str, tuple[str, ...]]:
    """By vehicle. Rows with the same position keep their order, as one customer's orders do."""
    routes, seen = defaultdict(list), dict[str, str]()
    for place, vehicle, text, stop in entries:
        is_order = instance.row(stop) >= instance.depots
        if is_order and stop in seen:
            first = seen[stop].rpartition(", ")[2]
            findings.problem(place, f"order {stop} is on {first} too. Keep one of the two.")
        seen[stop] = place
        if math.isfinite(position := _position(text)):
            routes[vehicle].append((position, stop))
        elif text or is_order:
            cause = f"the position {quoted(text)} is no number" if text else "it has no position"
            findings.problem(place, f"{cause}. Number each driver's stops 1, 2, 3 and so on.")
        elif routes[vehicle]:
            routes[vehicle].append((routes[vehicle][-1][0], stop))
    return {
        vehicle: tuple(stop for _, stop in sorted(route, key=lambda entry: entry[0]))
        for vehicle, route in routes.items()
        if any(instance.row(stop) >= instance.depots for _, stop in route)
    }


def _is_same_place(instance: Instance, stop: str, other: str) -> bool:
    return not instance.distance[instance.row(stop), instance.row(other)]


def _position(text: str) -> float:
    try:
        return parse_number(text.strip("#").removesuffix("."))
    except CellError:
        return math.nan


def _by_any_name(things: Iterable[Sequence[str]]) -> Mapping[str, list[str]]:
    """Each thing is its id and its other names, the surest first. An exact id always wins."""
    known: dict[str, list[str]] = {}
    listed = list(things)
    for level in reversed(range(len(listed[0]))):
        own = defaultdict(list)
        for names in listed:
            if names[level]:
                own[same_code(names[level])].append(names[0])
        known |= own
    return known | {names[0]: [names[0]] for names in listed}


def _column(headers: Sequence[str], spellings: Iterable[str], taken: Iterable[int]) -> int | None:
    words = [same_name(header.replace("#", " no")) for header in headers]
    free = {word: at for at, word in reversed(list(enumerate(words))) if at not in taken}
    return next((free[spelling] for spelling in spellings if spelling in free), None)


def _columns(headers: Sequence[str]) -> dict[str, int]:
    found: dict[str, int] = {}
    for name in ("vehicle", "order", "position"):
        if (at := _column(headers, _SPELLINGS[name].split(), found.values())) is not None:
            found[name] = at
    return found


def _find_sheet(document: Document, findings: Findings) -> tuple[Sheet, dict[str, int]]:
    """The sheet and the row that name most of the three columns."""
    starts = []
    for grid in read_grids(document, findings):
        top = [tidy_row(document.name, row) for row in islice(grid.rows, _TITLE_ROWS)]
        for at, row in enumerate(top):
            starts.append((_columns([cell_text(cell) for cell in row.cells]), grid, top, at))
    if not starts:
        raise InputError(f"{document.name}: there are only empty cells. {_EXAMPLE}")
    columns, grid, top, at = max(starts, key=lambda start: len(start[0]))
    if missing := [name for name in ("vehicle", "order") if name not in columns]:
        raise InputError(f"{document.name}: no column names the {missing[0]}. {_EXAMPLE}")
    if "position" not in columns:
        cause = "no column gives the position, so the stops are taken in the order of the rows."
        findings.warn(document.name, f"{cause} If that is wrong, add a column Stop no.")
    return sheet_under(document.name, grid, top[at:], findings, titled=at > 0), columns
