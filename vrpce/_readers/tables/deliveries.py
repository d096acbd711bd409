"""A table of orders, and perhaps one of vehicles, as an instance."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import PurePath
from typing import Any

import numpy as np

from vrpce._files import Document
from vrpce._model.departure import safe_by_default
from vrpce._model.handling import work_text
from vrpce._model.instance import Instance
from vrpce._model.rules import fleet_rules
from vrpce._model.shipments import Shipment
from vrpce._readers.draft import Draft, Findings, Stop, assemble, check_count, check_stops
from vrpce._readers.rush_hours import draft_with_rush_hours
from vrpce._readers.tables.cells.clock import Span
from vrpce._readers.tables.cells.durations import DAY
from vrpce._readers.tables.headers.columns import select_columns
from vrpce._readers.tables.orders.address_columns import address_of
from vrpce._readers.tables.orders.assignments import other_names, read_assignments
from vrpce._readers.tables.orders.coordinates import (
    check_globe,
    check_strays,
    read_positions,
    rows_to_look_up,
)
from vrpce._readers.tables.orders.days import planned_weekday
from vrpce._readers.tables.orders.depot import (
    find_depots,
    find_pickups,
    given_depot,
    marked_depots,
    note_depot,
    repeats_of,
)
from vrpce._readers.tables.orders.loads import Load, read_loads
from vrpce._readers.tables.orders.pairs import (
    Pair,
    build_shipments,
    check_windows,
    find_pairs,
    rows_of,
    share_amounts,
    without_halves,
)
from vrpce._readers.tables.orders.particulars import (
    note_texts,
    read_rules,
    read_service,
    repeats_service,
    set_ids,
    untimed_rows,
)
from vrpce._readers.tables.orders.pickups import Pickups, read_pickups
from vrpce._readers.tables.orders.placing import place_stops
from vrpce._readers.tables.orders.selection import Selection, todays_orders
from vrpce._readers.tables.orders.windows import (
    WINDOW_FIELDS,
    note_open_windows,
    read_windows,
    set_windows,
)
from vrpce._readers.tables.sheets.book import read_book, read_fleet_sheet
from vrpce._readers.tables.sheets.sheet import Sheet
from vrpce._readers.tables.sheets.table import Table
from vrpce._readers.tables.sheets.unread import note_unread
from vrpce._readers.tables.travel.profiles import Day, find_profiles
from vrpce._readers.tables.travel.rush_sheet import read_rush_table
from vrpce._readers.tables.travel.travel_choice import (
    TravelChoice,
    find_travel,
    own_travel,
)
from vrpce._readers.tables.vehicles.fleet import (
    MAIN,
    Bases,
    build_vehicles,
    find_bases,
    hours_at,
    note_loaded_at_home,
)
from vrpce._readers.tables.vehicles.kinds import has_days, limited_loads, names_of, read_vehicles
from vrpce._readers.tables.week.dates import week_start
from vrpce._readers.tables.week.one_day import known_weekday, open_on, working_on
from vrpce._readers.tables.week.opening_hours import OpeningHours, opening_hours
from vrpce._readers.tables.week.visits import read_visits
from vrpce._readers.tables.week.week import Week, tell_days_apart
from vrpce._roads.travel import Travel

_AS_IT_IS = Selection()
_SERVICE_REPEATS = (
    "a customer's orders each have the same service time, and these add up. If it is the time of "
    "the whole call, count it once (on the command line: --service-once)."
)


def read_table(
    document: Document,
    choice: TravelChoice,
    *,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    fleet: Document | bool = True,
    selection: Selection = _AS_IT_IS,
    rush_sheet: bool = True,
) -> Draft:
    """`fleet` is a file of vehicles, or whether to read a sheet of them in the same workbook.

    `rush_sheet` is whether to read its sheet of rush hours.
    """
    book = read_book(document, columns, sheet)
    vehicles = book.vehicles if fleet is True else read_fleet_sheet(fleet) if fleet else None
    table = select_columns(book.orders, columns or {}, limited_loads(vehicles), selection.customers)
    if not (rush_sheet and (hours := book.rush_hours)):
        return read_deliveries(table, choice, vehicles=vehicles, selection=selection)
    selection, said = selection._replace(needs_weekday=True), Findings()
    draft = read_deliveries(table, choice, vehicles=vehicles, selection=selection)
    return draft_with_rush_hours(draft, read_rush_table(hours, hours.place, said), said)


def read_deliveries(
    table: Table,
    choice: TravelChoice,
    working_day: tuple[float, float] | None = None,
    vehicles: Sheet | None = None,
    selection: Selection = _AS_IT_IS,
) -> Draft:
    """Without `vehicles`, any number carry any load. `working_day` replaces the depot's window."""
    selection = selection._replace(needs_weekday=selection.needs_weekday or has_days(vehicles))
    table = todays_orders(table, selection)
    weekday = None if selection.week else known_weekday(table, selection.day)
    table = table if selection.week else open_on(table, weekday)
    findings = table.findings
    check_count(table.place, len(table.rows))
    if not table.rows:
        check_stops(table.place, [], findings)
    if choice.map_file and not table.geographic:
        cause = "x and y have no place on a map. Give latitude and longitude, or leave the map out."
        findings.problem(table.place, cause)
    note_texts(table)
    places = _places(table, marked_depots(table)[:1] if selection.depot else [])
    given = given_depot(table, places, selection.depot.strip()) if selection.depot else None
    fleet, kinds = read_vehicles(vehicles, findings) if vehicles else (None, [])
    names = names_of(kinds)
    if fleet and not selection.week:
        kinds = working_on(fleet, kinds, weekday)
    note_unread(table, other_names(fleet) if fleet else ())
    bases = [
        find_bases(fleet, kind, table, places, bool(choice.map_file)) for kind in kinds if fleet
    ]
    depots, customers, guessed = _roles(table, bases, given)
    bases = [own.with_main(depots[0]) for own in bases]
    stops = [places[at] for at in depots + customers]
    in_matrices = {}
    if given is not None and all(stop.id != "depot" for stop in stops):
        in_matrices["depot"], stops[0].id = stops[0].id or "depot", "depot"
    pairs = find_pairs(table, places, customers)
    visits = read_visits(table, customers) if selection.week else {}
    in_matrices |= (renamed := tell_days_apart(table, stops[len(depots) :], visits))
    set_ids(table, stops, len(depots))
    pickups = read_pickups(table, sorted(set(customers) - rows_of(pairs)))
    check_count(table.place, len(customers) + len(pickups.stops))
    pairs += pickups.pair_with(places)
    placed = place_stops(table.place, stops + pickups.stops, choice.map_file, findings)
    loads = _read_work(table, stops, len(depots), pairs, pickups, selection.default_service)
    shifts = [hours_at(at, kinds, bases) for at in depots]
    hours = _read_hours(table, stops, pickups, shifts, working_day)
    note_open_windows(table, customers)
    check_windows(table, pairs)
    # Times count from the first row's opening, so that row must be the earliest.
    stops.insert(0, stops.pop(min(range(len(depots)), key=lambda at: stops[at].ready)))
    repeats = repeats_service(table, stops[len(depots) :], visits)
    stops[len(depots) :] = sorted(pickups.stops + stops[len(depots) :], key=lambda s: s.order)
    for stop in stops if table.geographic else ():
        check_globe(stop, findings)
    check_stops(table.place, stops if customers else [], findings)
    located, placed = without_halves(stops, pairs, placed)
    rules = read_rules(table, located or stops, len(depots))
    rules["customer_numbers"] = renamed | rules["customer_numbers"]
    rules["details"] |= pickups.details()
    for stop in pickups.stops:
        rules["customer_numbers"].pop(stop.id, None)
    shipments = build_shipments(table, pairs, loads)
    assign = read_assignments(table, stops[len(depots) :], fleet)
    assign = replace(assign, has_routes=not selection.week, off_duty=names - names_of(kinds))
    if fleet:
        rules["vehicles"] = build_vehicles(fleet, kinds, bases, places, loads, stops[0])
        if _delivers_from_depot(customers, pairs, loads):
            note_loaded_at_home(fleet, kinds, bases, [depots[0], *marked_depots(table)])
    if selection.service_once:
        _service_as_setup(located, rules)
    elif repeats:
        findings.note(table.place, _SERVICE_REPEATS)
    _sort_readings(table, fleet)
    draft = Draft(table.place, stops, None, findings, placed, assign, guessed, repeats)
    draft.lacks_service = bool(untimed_rows(table, customers))
    if selection.week:
        rows, monday = {stop.id: stop.order for stop in stops}, week_start(table, selection.day)
        draft.as_week = Week(table, rows, visits, hours, monday, stops[0].ready)
    else:
        draft.weekday = planned_weekday(table, selection.day)
    if located[: len(depots)] != stops[: len(depots)] or len(located) == len(depots):
        return draft
    rules |= _amounts(loads, located, len(depots), rows_of(pairs), named=fleet is not None)
    rules |= _shipped(shipments, located, rules)
    check_strays(located, table.geographic, findings)
    numbers = rules["customer_numbers"]
    day = Day(located, table.geographic, [in_matrices, in_matrices | numbers][: 1 + bool(numbers)])
    # Published problems with pairs or weeks are judged on unrounded distances.
    travel = _travel(table, day, choice._replace(exact=bool(shipments or selection.week)))
    if fleet:
        rules["profiles"], more = find_profiles(fleet, [k.row for k in kinds], day, travel, choice)
        travel = travel._replace(source=travel.source + more)
    instance = _instance(table, located, travel, {"depots": len(depots), **rules})
    is_fleet = selection.week or fleet_rules(instance) or (fleet and assign.restricts)
    instance = safe_by_default(instance, "latest" if is_fleet else "just-in-time")
    return replace(draft, stops=located, instance=instance)


def _read_work(
    table: Table, stops: list[Stop], depots: int, pairs: list[Pair], pickups: Pickups, usual: float
) -> list[Load]:
    """The loads. Gives `stops` and `pickups` their service times, by default the `usual`."""
    customers, paired = [stop.order for stop in stops[depots:]], rows_of(pairs)
    single = [row for row in customers if row not in paired]
    loads = read_loads(table, single, find_pickups(table, single))
    share_amounts(table, pairs, loads)
    service = read_service(table, customers, loads, usual)
    for stop in (stops[0], *stops[depots:]):
        if stop.order in table.rows:
            stop.demand, stop.service = loads[0].delivered[stop.order], service[stop.order]
    for pair in pairs:
        pair.pickup.demand = 0.0  # so that the amount is counted once
    pickups.set_service(service, loads)
    return loads


def _read_hours(
    table: Table,
    stops: list[Stop],
    pickups: Pickups,
    shifts: list[Span],
    working_day: tuple[float, float] | None,
) -> OpeningHours:
    """Gives `stops` and `pickups` their windows. The depots come first, with one shift each."""
    day_row = stops[0].order if stops[0].order in table.rows else None
    hours: Span = working_day or shifts[0]
    by_day = opening_hours(table, stops, len(shifts))
    written = read_windows(by_day.table, WINDOW_FIELDS, day_row, hours=hours)
    windows = [written[stop.order] if stop.order in table.rows else [] for stop in stops]
    if windows[0] and (opens := windows[0][0].ready):
        closes = windows[0][-1].due
        hours = (opens.seconds, closes.seconds if closes else None)
    windows += pickups.windows(written, hours) + written[len(table.rows) :]
    copies = [stop for stop, _ in by_day.copies]
    set_windows(table, stops + pickups.stops + copies, windows, shifts, working_day)
    return by_day


def _delivers_from_depot(customers: list[int], pairs: list[Pair], loads: list[Load]) -> bool:
    """Where there are no amounts, any stop outside a pair gets something."""
    return any(
        any(load.delivered[row] for load in loads) or not any(load.collected[row] for load in loads)
        for row in set(customers) - rows_of(pairs)
    )


def _places(table: Table, excused: list[int]) -> list[Stop]:
    """One a row. Those that are `excused` may lack a position."""
    places = [
        Stop(table.place_of(row), table.text("id", row), table.text("name", row), at, order=row)
        for row, at in enumerate(read_positions(table, excused))
    ]
    for row in rows_to_look_up(table):
        places[row].address = address_of(table, row)
    return places


def _roles(
    table: Table, bases: list[Bases], given: int | None
) -> tuple[list[int], list[int], bool]:
    """The depots and homes, the main depot first; the customers; and whether that is a guess."""
    used = list(dict.fromkeys(at for own in bases for at in own.all))
    marked = find_depots(table) if given is None else [given, *marked_depots(table)]
    main = marked[0] if marked else used[0] if used and MAIN not in used else 0
    if main not in used and given is None:
        note_depot(table, main)
    repeats = (
        [row for row in repeats_of(table, main) if row not in used] if main in table.rows else []
    )
    if repeats:
        cause = "this repeats the depot, and is left out. Vehicles return there anyway."
        table.findings.note(table.place_of_rows(repeats), cause)
    for row in (row for row in marked if row not in (main, *repeats, *used)):
        if given is not None:
            table.findings.note(table.place_of(row), "another depot was chosen, so this is unused.")
            continue
        say = table.findings.warn if bases else table.findings.problem
        say(
            table.place_of(row),
            "there are several depots, and no vehicle uses this one. Name it under "
            '"Start" in a table of vehicles (on the command line: --fleet FILE), or delete it.',
        )
    depots = list(dict.fromkeys([main, *(at for at in used if at != MAIN)]))
    others = {*depots, *marked, *repeats}
    return depots, [row for row in table.rows if row not in others], not marked and main not in used


def _service_as_setup(stops: list[Stop], rules: dict[str, Any]) -> None:
    """Changes both."""
    setups = rules.get("setup", [0.0] * len(stops))
    rules["setup"] = [setup + stop.service for setup, stop in zip(setups, stops, strict=False)]
    for stop in stops:
        stop.service = 0.0


def _shipped(shipments: list[Shipment], stops: list[Stop], rules: dict[str, Any]) -> dict[str, Any]:
    """Those with both their stops. A prize that stands on either or both is the shipment's."""
    rows = {stop.id: row for row, stop in enumerate(stops)}
    whole = [each for each in shipments if each.pickup in rows and each.delivery in rows]
    if "prize" not in rules:
        return {"shipments": whole}
    prizes = np.array(rules["prize"])
    for each in whole:
        both = [rows[each.pickup], rows[each.delivery]]
        prizes[both] = prizes[both].max() / 2
    return {"shipments": whole, "prize": prizes}


def _amounts(
    loads: list[Load], stops: list[Stop], depots: int, paired: set[int], named: bool
) -> dict[str, Any]:
    rows = [stop.order for stop in stops[depots:]]

    def by_stop(part: str) -> np.ndarray:
        amounts = np.array([getattr(load, part)[rows] for load in loads]).T
        amounts[[row in paired for row in rows]] = 0
        return np.vstack([np.zeros((depots, len(loads))), amounts])

    names = tuple(load.name for load in loads) if named or len(loads) > 1 else ("",)
    return {"demand": by_stop("delivered"), "pickup": by_stop("collected"), "loads": names}


def _travel(table: Table, day: Day, choice: TravelChoice) -> Travel:
    if not (choice.distances or choice.times):
        return find_travel(day.stops, day.geographic, choice, table.findings)
    if not table.one("id"):
        table.findings.warn(
            table.place,
            "there is no column of ids, so the customers are numbered from 1 to match the matrix. "
            "If a column holds its ids, choose that (on the command line: --column id=HEADER).",
        )
    return own_travel(day.stops, day.labels, day.geographic, choice, table.findings)


def _instance(table: Table, stops: list[Stop], travel: Travel, rules: dict[str, Any]) -> Instance:
    instance = assemble(
        stops,
        travel,
        name=PurePath(table.place).stem,
        geographic=table.geographic,
        opens_at=float(stops[0].ready % DAY),
        **rules,
    )
    return replace(instance, description=f"{work_text(instance)} from {table.place}")


def _sort_readings(orders: Table, fleet: Table | None) -> None:
    """In the order of the columns, and not of the reading."""
    order = [(t.place, c.header.text) for t in (orders, fleet) if t for c in t.columns]
    orders.findings.readings.sort(key=lambda reading: order.index(reading[:2]))
