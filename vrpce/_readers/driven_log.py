"""A table of stops as they were driven, from a tracker or another program."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from itertools import pairwise
from typing import NamedTuple
from unicodedata import normalize

import numpy as np

from vrpce._files import Document
from vrpce._model.errors import InputError
from vrpce._model.formula import great_circle
from vrpce._model.instance import MAX_CUSTOMERS
from vrpce._planning.learning.observations import MOST_DAYS, Log, LoggedCall, Round, Who
from vrpce._readers.draft import Findings, Stop, some
from vrpce._readers.numbers import CellError
from vrpce._readers.tables.cells.clock import Time, parse_clock
from vrpce._readers.tables.cells.durations import DAY, HOUR
from vrpce._readers.tables.cells.values import each_cell
from vrpce._readers.tables.headers.columns import choose_columns
from vrpce._readers.tables.headers.fields import GLOBE, ORDERS, Field, Fields
from vrpce._readers.tables.orders.coordinates import Position, check_globe, read_positions
from vrpce._readers.tables.orders.days import readings_of_days
from vrpce._readers.tables.sheets.book import read_book
from vrpce._readers.tables.sheets.grid import Cell, as_written, cell_text, is_blank
from vrpce._readers.tables.sheets.table import Table
from vrpce._readers.tables.travel.travel_choice import TravelChoice, find_travel
from vrpce._readers.text import quoted
from vrpce._storage.customers import Customer

# fmt: off
LOG = Fields({
    "date": Field("date", "text", "date day deliverydate routedate fecha dia datum tag"),
    "vehicle": Field("vehicle", "text",
        "vehicle vehicleid vehiclename van truck route driver vehiculo conductor fahrzeug fahrer"),
    "stop": Field("id", "text",
        f"{ORDERS['customer'].spellings} id stopid stop orderid orderno ordernumber code ref"),
    **{field: ORDERS[field] for field in ("name", *GLOBE, "position")},
    "arrival": Field("arrival", "clock",
        "arrival arrived arrivaltime arrivedat actualarrival timein checkin llegada ankunft"),
    "departure": Field("departure", "clock",
        "departure departed departuretime departedat actualdeparture left leftat leave timeout "
        "checkout completed completedat done salida abfahrt"),
})
# fmt: on

HEADERS = "date, vehicle, id, latitude, longitude, arrival and departure"

_SAME_PLACE = 0.3  # km: a tracker's positions at one customer scatter
_MOST_PROBLEMS = 12


class _Row(NamedTuple):
    id: str
    name: str
    position: Position
    arrival: float | None
    departure: float | None

    @property
    def time(self) -> float:
        return (self.departure if self.arrival is None else self.arrival) or 0.0


def read_log(document: Document, choice: TravelChoice, customers: Mapping[str, Customer]) -> Log:
    """With each leg's time by `choice`, and each stop's planned time from the `customers`."""
    table = _table(document)
    rounds = _rounds(table)
    if problems := table.findings.problems:
        more = len(problems) - _MOST_PROBLEMS
        raise InputError(
            "\n".join([*problems[:_MOST_PROBLEMS], *[f"And {more:,} more."] * (more > 0)])
        )
    numbered = _customers_among([row for rows in rounds.values() for row in rows], customers)
    found, source = [], ""
    for day in sorted({day for day, _ in rounds})[-MOST_DAYS:]:
        own = [rows for (on, _), rows in rounds.items() if on == day]
        drives, source = _drives(f"{table.place}, {day}", own, choice)
        for rows, legs in zip(own, drives, strict=True):
            calls = (_call(*each, numbered, customers) for each in zip(rows, legs, strict=True))
            found.append(Round(day, list(calls)))
    return Log(found, source, table.findings.warnings)


def _table(document: Document) -> Table:
    sheet = read_book(document).orders
    table = choose_columns(sheet, {}, LOG)
    needed = ["vehicle", *(() if table.one("position") else GLOBE), "arrival", "departure"]
    if missing := [field for field in needed if not table.one(field)]:
        raise InputError(
            f"{table.place}: no column holds the {some(missing)} among {some(sheet.headers, 20)}. "
            f"Call the columns {HEADERS}."
        )
    if not table.rows:
        raise InputError(f"{table.place}: there is no stop under its header. Add a row for each.")
    for row in sorted(table.shifted):
        cause = "it has more cells than headers. Put quotes around a text with a separator in it."
        table.findings.problem(table.place_of(row), cause)
    return table


def _rounds(table: Table) -> dict[tuple[date, str], list[_Row]]:
    """By date and vehicle, each in the order of its times."""
    times = [each_cell(table, table.all(field)[0], _time) for field in ("arrival", "departure")]
    dates = _dates(table, [arrival or departure for arrival, departure in zip(*times, strict=True)])
    positions, rounds = read_positions(table, excused=table.rows), defaultdict(list)
    skipped = []
    for row, day, position, *ends in zip(table.rows, dates, positions, *times, strict=True):
        check_globe(Stop(table.place_of(row), "", position=position), table.findings)
        if not (day and position and any(ends) and not is_blank(table.text("vehicle", row))):
            skipped.append(row)
            continue
        arrival, departure = (end.seconds if end else None for end in ends)
        if arrival is not None and departure is not None and departure < arrival:
            departure += DAY
            if departure - arrival > 12 * HOUR:
                cause = "the departure is before the arrival. Correct one, or leave it blank."
                table.findings.problem(table.place_of(row), cause)
        stop = _Row(
            as_written(table.text("stop", row)),
            table.text("name", row),
            position,
            arrival,
            departure,
        )
        rounds[day, normalize("NFKC", table.text("vehicle", row)).casefold()].append(stop)
    if skipped:
        cause = "left out, for want of a date, a vehicle, a place or a time."
        if rounds:
            table.findings.warn(table.place_of_rows(skipped), cause)
        elif not table.findings.problems:
            table.findings.problem(table.place, f"every row is {cause} Fill them in.")
    if any(end and end.zone in ("z", "utc", "gmt") for ends in times for end in ends):
        cause = "its times are in UTC, and so are the rush hours. Give local times if those differ."
        table.findings.warn(table.place, cause)
    return {key: _in_order(rows) for key, rows in rounds.items()}


def _time(cell: Cell) -> Time:
    if isinstance(cell, float) and 0 <= cell < 2:  # a spreadsheet's share of a day
        return Time(round(cell * DAY))
    time = parse_clock(cell_text(cell))
    if not time or time.bare or time.whole_day:
        raise CellError(f"{quoted(cell)} is not a time of day. Write it as 8:30 or 08:30:15.")
    return time


def _dates(table: Table, times: Sequence[Time | None]) -> list[date | None]:
    """From their own column, or else from the times."""
    texts = [table.text("date", r) or (t.date if t else "") for r, t in enumerate(times)]
    texts = ["" if is_blank(text) else text for text in texts]
    if not any(texts):
        raise InputError(f"{table.place}: no column holds the date. Call the columns {HEADERS}.")
    days, *others = readings_of_days(texts)
    if any(other != days for other in others):
        cause = f"{quoted(next(filter(None, texts)))} is read with the day first."
        table.findings.warn(table.place, f"{cause} To be sure, write dates as 2027-01-12.")
    dates: list[date | None] = []
    for row, day in enumerate(days):
        try:
            dates.append(date.fromisoformat(day) if day else None)
        except ValueError:
            dates.append(None)
            cause = f"the date {quoted(texts[row])} cannot be read. Write it as 2027-01-12."
            table.findings.problem(table.place_of(row), cause)
    return dates


def _in_order(rows: list[_Row]) -> list[_Row]:
    """A round with half a day's gap in it has gone past midnight, and began after the gap."""
    rows = sorted(dict.fromkeys(rows), key=lambda row: row.time)
    for k, (last, following) in enumerate(pairwise(rows), 1):
        if following.time - last.time > 12 * HOUR:
            return [*rows[k:], *map(_a_day_later, rows[:k])]
    return rows


def _a_day_later(row: _Row) -> _Row:
    arrival, departure = (None if t is None else t + DAY for t in (row.arrival, row.departure))
    return row._replace(arrival=arrival, departure=departure)


def _customers_among(rows: Sequence[_Row], listed: Mapping[str, Customer]) -> set[str]:
    """The ids that stay at one place. Another only counts a day's stops."""
    places = defaultdict(list)
    for row in rows:
        places[row.id.casefold()].append(row.position)

    def is_settled(key: str) -> bool:
        known = listed[key].position if key in listed else None
        middle = np.array([known or np.median(places[key], axis=0)])
        return bool((great_circle(middle, np.array(places[key])) <= _SAME_PLACE).mean() >= 0.8)

    return {key for key in places if key and is_settled(key)}


def _drives(
    place: str, rounds: Sequence[Sequence[_Row]], choice: TravelChoice
) -> tuple[list[list[float | None]], str]:
    """The time of the leg to each row, and where those come from."""
    named = {row.position: row.id for rows in rounds for row in rows}
    if len(named) > MAX_CUSTOMERS:
        raise InputError(
            f"{place}: there are more than {MAX_CUSTOMERS:,} places on this day. "
            "Give one row a stop, not the points of a track."
        )
    stops = [Stop(f"{place}, id {name}", name, position=at) for at, name in named.items()]
    findings, index = Findings(), {at: k for k, at in enumerate(named)}
    travel = find_travel(stops, True, choice, findings)
    findings.refuse_problems()
    return [
        [None, *(travel.time.item(index[a.position], index[b.position]) for a, b in pairwise(rows))]
        for rows in rounds
    ], travel.source


def _call(
    row: _Row, drive: float | None, numbered: set[str], listed: Mapping[str, Customer]
) -> LoggedCall:
    key = row.id.casefold()
    is_customer = key in numbered
    return LoggedCall(
        who=Who(row.id, row.name) if is_customer else Who("", row.name, row.position),
        arrival=row.arrival,
        departure=row.departure,
        drive=drive,
        is_depot=key.startswith("depot") or row.name.casefold().startswith("depot"),
        planned=listed[key].service if is_customer and key in listed else None,
    )
