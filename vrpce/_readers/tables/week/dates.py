"""The rows of one week, in a table whose orders or windows have dates."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import replace
from datetime import date, timedelta
from typing import NamedTuple

from vrpce._model.errors import InputError
from vrpce._model.rush_table import WEEKDAYS
from vrpce._model.week import DAYS
from vrpce._readers.draft import Findings, some
from vrpce._readers.tables.cells.clock import Time, Window, clock_text
from vrpce._readers.tables.cells.durations import DAY
from vrpce._readers.tables.cells.weekly_hours import ANY_TIME
from vrpce._readers.tables.headers.fields import PICKUP
from vrpce._readers.tables.orders.days import (
    date_column,
    date_texts,
    depot_rows,
    depots_on,
    is_day,
    readings_of_days,
)
from vrpce._readers.tables.orders.lines import first_lines
from vrpce._readers.tables.orders.windows import WINDOW_FIELDS, read_windows
from vrpce._readers.tables.sheets.grid import is_blank
from vrpce._readers.tables.sheets.table import Table
from vrpce._readers.text import quoted

_OF_PICKUPS = (PICKUP + "ready", PICKUP + "due", PICKUP + "window")
_MOST_WEEKS = 1000

Period = tuple[date, date]  # its first day and its last


class _Dates(NamedTuple):
    """A table's dates, with day and month in one order throughout."""

    meant: Mapping[str, str]  # by its text: an ISO date, a weekday's name, or that text again
    written: list[str]  # each row's own date, or that of its order's first line
    windows: dict[tuple[str, str, str], list[list[Window]]]  # the delivery's, then the pickup's
    said: Findings  # in reading those

    def of(self, text: str) -> date | None:
        day = self.meant.get(text, "")
        return date.fromisoformat(day) if is_day(day) and day not in WEEKDAYS else None

    def period(self, window: Window) -> Period | None:
        """A window of up to a day is its first date's, even past midnight."""
        ends = [(day, t) for t in (window.ready, window.due) if t and (day := self.of(t.date))]
        if not ends:
            return None
        (first, start), (last, end) = ends[0], ends[-1]
        length = (last - first).days * DAY + end.seconds + DAY * end.whole_day - start.seconds
        return first, last if length > DAY else first

    def periods(self, row: int) -> list[Period]:
        if self.written[row]:
            return [(day, day)] if (day := self.of(self.written[row])) else []
        sides = ([*filter(None, map(self.period, own[row]))] for own in self.windows.values())
        return next(filter(None, sides), [])


def weeks_in(table: Table) -> dict[str, int]:
    """The number of dated orders in each week, by its Monday, the earliest first."""
    weeks = _weeks(table, _read_dates(table, ""))
    return {monday.isoformat(): count for monday, count in weeks.items()}


def in_one_week(table: Table, day: str) -> Table:
    """With the depots and the undated orders. `day` is any date of the week, or empty.

    Its column of dates then has ISO dates or weekdays, and its windows have no dates.
    """
    dates = _read_dates(table, day, table.findings)
    monday, depots = _chosen_week(table, dates, day), set(depot_rows(table))
    own = [_within(dates.periods(row), monday) for row in table.rows]
    weeks = ["this" if own[row] else "other" * bool(dates.periods(row)) for row in table.rows]
    kept = {*depots_on(table, weeks, "this"), *table.shifted}
    rows = [row for row in table.rows if weeks[row] != "other" or row in kept]
    if others := len(table.rows) - len(rows):
        left = f"{others:,} of {len(table.rows):,} rows are for other weeks"
        table.findings.note(table.place, f"the week of {monday} is planned; {left}.")
    column = date_column(table)
    table = replace(table, columns=[c for c in table.columns if c.field != "date" or column])
    if not dates.meant:
        return table
    table, cells = table.with_column("date", "the windows' dates")
    for row in rows:
        text = "" if row in depots or row in table.shifted else dates.written[row]
        cells.cells[row] = str(own[row][0]) if own[row] else dates.meant.get(text, "")
        if text and not is_day(dates.meant[text]):
            cause = f"the date {quoted(text)} is not known. Write it as 2027-01-12 or Tue."
            table.findings.problem(table.place_of(row), cause)
            cells.cells[row] = ""
    table = _with_choices(table, {row: own[row] for row in rows if own[row][1:]})
    for fields in dates.windows:
        table = _without_dates(table, fields, dates, {row: own[row] for row in rows})
    return table.with_rows(rows)


def week_start(table: Table, day: str) -> str:
    """The Monday of a table from `in_one_week`. Empty where no date says."""
    dates = [text for column in table.all("date") for text in column.filled if text not in WEEKDAYS]
    known = date.fromisoformat(dates[0]) if dates else next(iter(_asked(day)), None)
    return _monday(known).isoformat() if known else ""


def _read_dates(table: Table, day: str, findings: Findings | None = None) -> _Dates:
    column, said = date_column(table), Findings()
    texts = date_texts(table, column) if column else [""] * len(table.rows)
    written = [texts[row] or texts[first] for row, first in enumerate(first_lines(table))]
    quiet = replace(table, findings=said)
    windows = {fields: read_windows(quiet, fields) for fields in (WINDOW_FIELDS, _OF_PICKUPS)}
    times = (t for side in windows.values() for own in side for w in own for t in (w.ready, w.due))
    every = sorted({*written, *(time.date for time in times if time)} - {""})
    readings = [dict(zip(every, days, strict=True)) for days in readings_of_days(every)]
    options = [_Dates(meant, written, windows, said) for meant in readings]
    asked = set(map(_monday, _asked(day))) if day not in every else set()
    fitting = [each for each in options if not asked.isdisjoint(_weeks(table, each))] or options
    if findings and (swapped := [t for t in every if fitting[0].meant[t] != fitting[-1].meant[t]]):
        findings.warn(
            table.place,
            f"{quoted(swapped[0])} is read as {fitting[0].meant[swapped[0]]}. If the month comes "
            f"first, write it as {fitting[-1].meant[swapped[0]]}.",
        )
    return fitting[0]


def _asked(day: str) -> list[date]:
    """The dates that it may mean."""
    days = (own for (own,) in readings_of_days([day]))
    return [date.fromisoformat(own) for own in days if is_day(own) and own not in WEEKDAYS]


def _monday(day: date) -> date:
    return day - timedelta(day.weekday())


def _within(periods: list[Period], monday: date | None) -> list[date]:
    left = (date.max - monday).days + 1 if monday else 0
    days = [monday + timedelta(k) for k in range(min(len(DAYS), left)) if monday]
    return [day for day in days if any(first <= day <= last for first, last in periods)]


def _weeks(table: Table, dates: _Dates) -> dict[date, int]:
    """By their Mondays. An order whose window reaches over several counts in each of them."""
    orders = set(first_lines(table)) - set(depot_rows(table))
    periods = [own for row in orders if (own := dates.periods(row))]
    alike = Counter(tuple((_monday(a), _monday(b)) for a, b in own) for own in periods)
    mondays = sorted({monday for own in alike for period in own for monday in period})
    weeks = {
        monday: sum(n for own, n in alike.items() if any(a <= monday <= b for a, b in own))
        for monday in mondays[:_MOST_WEEKS]
    }
    shared = [monday for monday, count in weeks.items() if count == len(periods)]
    return {shared[0]: len(periods)} if shared else weeks


def _chosen_week(table: Table, dates: _Dates, day: str) -> date | None:
    weeks, written = _weeks(table, dates), dates.of(day)
    asked = [written] if written else _asked(day)
    listed = some([f"{monday} ({count:,})" for monday, count in weeks.items()], 8)
    if day and not is_day(day):
        raise InputError(f"{table.place}: {quoted(day)} is no date. Write it as 2027-01-12.")
    if not weeks:
        return None
    if not asked and len(weeks) > 1:
        raise InputError(
            f"{table.place}: its orders are for {len(weeks)} weeks, which begin on {listed}. "
            f"Choose one by any of its dates (on the command line: --day {next(iter(weeks))})."
        )
    if chosen := [monday for monday in weeks if not asked or monday in map(_monday, asked)]:
        return chosen[0]
    raise InputError(
        f"{table.place}: there is no order for the week of {quoted(day)}. Its weeks begin on "
        f"{listed}. Choose a date in one of them."
    )


def _with_choices(table: Table, choices: Mapping[int, list[date]]) -> Table:
    """Windows that reach over several dates leave a choice of days."""
    if not choices:
        return table
    table, days = table.with_column("days", "the windows' dates")
    for row in (row for row in choices if is_blank(days.cells[row])):
        days.cells[row] = " / ".join(DAYS[day.weekday()] for day in choices[row])
    return table


def _without_dates(
    table: Table, fields: tuple[str, str, str], dates: _Dates, days: Mapping[int, list[date]]
) -> Table:
    """`days` are the dates that each row may have."""
    windows = dates.windows[fields]
    rows = [r for r in days if any(t and t.date for w in windows[r] for t in (w.ready, w.due))]
    if not rows:
        return table
    places = tuple(f"{table.place_of(row)}:" for row in rows)
    own = (text for text in dates.said.problems if text.startswith((*places, f"{table.place}:")))
    table.findings.problems += [text for text in own if text not in table.findings.problems]
    table.findings.warnings += [t for t in dates.said.warnings if t not in table.findings.warnings]
    headers = ", ".join(column.header.text for column in table.all(*fields))
    table, window = table.with_column(fields[2], headers)
    for row in rows:
        for column in table.all(*fields):
            column.cells[row] = ""
        if fault := _fault(dates, windows[row], days[row], of_pickup=fields == _OF_PICKUPS):
            table.findings.problem(table.place_of(row), fault)
        else:
            window.cells[row] = _hours(dates, windows[row], days[row])
    emptied = [column for column in table.all(*fields[:2]) if not column.filled]
    return replace(table, columns=[column for column in table.columns if column not in emptied])


def _fault(dates: _Dates, windows: list[Window], days: list[date], *, of_pickup: bool) -> str:
    for ends in ([time for time in (w.ready, w.due) if time and time.date] for w in windows):
        known = [day for time in ends if (day := dates.of(time.date))]
        if len(known) < len(ends):
            return "a window's date does not exist. Write 2025-03-14 8:30, or 8:30."
        if known != sorted(known):
            return f"the window closes on {known[1]}, before it opens. Correct one of the two."
    periods = set(filter(None, map(dates.period, windows)))
    if of_pickup and days and (days[1:] or periods != {(days[0], days[0])}):
        return "a shipment is collected and delivered on one day. Give both windows the same date."
    return ""


def _hours(dates: _Dates, windows: list[Window], days: list[date]) -> str:
    """The text of a window cell. It names weekdays only if there are several."""
    by_day: dict[str, list[str]] = defaultdict(list)
    for window in windows:
        period = dates.period(window)
        if not days[1:] and (not period or period[0] == period[1]):
            by_day[""].append(_span(window.ready, window.due, _nights(dates, window)))
            continue
        first, last = period or (days[0], days[-1])
        for day in (day for day in days if first <= day <= last):
            ends = (window.ready, window.due)
            if period:
                ends = (ends[0] if day == first else None, ends[1] if day == last else None)
            nights = _nights(dates, window) if first == last else 0
            by_day[f"{DAYS[day.weekday()]} " * bool(days[1:])].append(_span(*ends, nights))
    return "; ".join(
        day + (ANY_TIME if ANY_TIME in spans else ", ".join(spans)) for day, spans in by_day.items()
    )


def _nights(dates: _Dates, window: Window) -> int:
    first, last = (dates.of(time.date) if time else None for time in (window.ready, window.due))
    return (last - first).days if first and last else 0


def _span(ready: Time | None, due: Time | None, nights: int) -> str:
    start = clock_text(ready.seconds) if ready and not ready.whole_day else ""
    end = clock_text(due.seconds + nights * DAY) if due and not due.whole_day else ""
    if start and end:
        return f"{start}-{end}"
    return f"from {start}" if start else f"until {end}" if end else ANY_TIME
