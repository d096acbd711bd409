"""When each order is to be visited, by its date, its days and its number of visits."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from vrpce._model.rush_table import WORKING_DAYS
from vrpce._model.units import counted
from vrpce._model.week import DAYS, Days, in_order, sets_text
from vrpce._readers.draft import Findings
from vrpce._readers.tables.cells.values import each_cell
from vrpce._readers.tables.cells.visits import Visits, parse_days, parse_visits
from vrpce._readers.tables.orders.days import weekday_among
from vrpce._readers.tables.sheets.grid import cell_text
from vrpce._readers.tables.sheets.table import Column, Table
from vrpce._readers.text import quoted

_A_CHOICE = {"possible", "allowed", "available", "open", "opening", "posibles", "mogliche"}
_A_RANGE = re.compile(r"[-–—]| (to|a|bis|thru|through) |week|work|labor|woche", re.IGNORECASE)
_BARE_SLASHES = re.compile(r"[^\W\d]+\.?(/[^\W\d]+\.?)+")
_LONGER = {"month", "monthly", "mes", "monat", "year", "ano", "jahr", "fortnight", "days", "weeks"}


def read_visits(table: Table, rows: Sequence[int]) -> dict[int, Visits]:
    """Of those `rows` that say anything. The table's dates are as `in_one_week` leaves them."""
    own = table.with_rows(rows)
    days, counts = _days(own), _counts(own)
    found, repeated = {}, []
    for at, row in enumerate(rows):
        visits, count = days[at], counts[at]
        if (weekday := weekday_among([date]) if (date := own.text("date", at)) else None) is None:
            found[row] = (visits or Visits()).times(count) if count else visits
        else:
            found[row] = visits.once() if visits else Visits(((DAYS[weekday],),), True)
            several = visits and (visits.a_week > 1 or any(each[1:] for each in visits.sets))
            repeated += [row] * (count != 1 and bool(count or several))
    if repeated:
        table.doubt(
            table.all("days", "visits")[0],
            "an order with a date is delivered once: on that date, or on any one of its days if "
            "it has some. For several visits, clear the date.",
            repeated,
        )
    return {
        row: visits for row, visits in found.items() if visits and _has_room(table, row, visits)
    }


def usual_days(visits: Iterable[Visits], *others: str) -> Days:
    """Where no vehicle says which days are worked: Monday to Friday, and any that is needed."""
    named = (day for v in visits for day in (v.days if v.is_named else DAYS[: v.a_week]))
    return in_order([*(DAYS[day] for day in WORKING_DAYS), *named, *others])


def has_visits(table: Table) -> bool:
    """Whether it has days or numbers of visits that can be read."""
    quiet = replace(table, findings=Findings())
    return any(_days(quiet)) or any(_counts(quiet))


def _days(table: Table) -> list[Visits | None]:
    if (column := table.one("days")) is None:
        return [None] * len(table.rows)
    days = each_cell(table, column, lambda cell: parse_days(cell_text(cell)))
    if not _A_CHOICE.isdisjoint(column.header.words):
        return [visits and visits.once() for visits in days]
    _note_readings(table, column, days)
    return days


def _note_readings(table: Table, column: Column, days: list[Visits | None]) -> None:
    """Two spellings that people use for either meaning."""
    ranges, choices = [], []
    for row, visits in enumerate(days):
        if (
            visits
            and visits.is_named
            and not (table.text("visits", row) or table.text("date", row))
        ):
            text = cell_text(column.cells[row])
            ranges += [row] * bool(
                _A_RANGE.search(text) and visits.days[1:] and not visits.sets[1:]
            )
            choices += [row] * bool(_BARE_SLASHES.fullmatch(text))
    if ranges:
        cause = f"{quoted(column.cells[ranges[0]])} is read as a visit on each of these days."
        table.doubt(column, f'{cause} For fewer, give their number under "Visits a week".', ranges)
    if choices:
        cause = f"{quoted(column.cells[choices[0]])} is read as one visit, on any of these days."
        table.doubt(column, f"{cause} For a visit on each, join them with +.", choices)


def _counts(table: Table) -> list[int | None]:
    if (column := table.one("visits")) is None:
        return [None] * len(table.rows)
    said = {*column.header.per, *" ".join(column.header.remarks).split(), column.header.unit}
    if column.filled and said & _LONGER and "week" not in {*column.header.words, *said}:
        table.findings.problem(
            table.place,
            f"{quoted(column.header.text)} does not count the visits of one week. Give those under "
            f'"Visits a week", or {table.way_out(column)}.',
        )
        return [None] * len(table.rows)
    return each_cell(table, column, lambda cell: parse_visits(cell_text(cell)))


def _has_room(table: Table, row: int, visits: Visits) -> bool:
    if visits.a_week <= (most := max(map(len, visits.sets))):
        return True
    table.findings.problem(
        table.place_of(row),
        f"it has more visits than days: {visits.a_week} visits a week, on {counted(most, 'day')} "
        f"({sets_text(visits.sets)}). Give fewer visits, or more days.",
    )
    return False
