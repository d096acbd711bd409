"""Columns of times. A whole column shows what its bare numbers and 12-hour times mean."""

import re
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from typing import NamedTuple

from vrpce._readers.numbers import CellError, parse_number
from vrpce._readers.tables.cells.clock import (
    Span,
    Time,
    Window,
    clock_text,
    parse_clock,
    parse_windows,
)
from vrpce._readers.tables.cells.durations import DAY, HOUR, from_number
from vrpce._readers.tables.cells.values import UNIT_NAMES, each_cell, note_unknown_unit, spread
from vrpce._readers.tables.headers.grammar import SECONDS
from vrpce._readers.tables.sheets.grid import Cell, cell_text
from vrpce._readers.tables.sheets.table import Column, Table
from vrpce._readers.text import quoted

SERIAL_DAYS = range(36526, 73051)  # the years 2000 to 2099, as spreadsheets count days
SERIAL_ZERO = date(1899, 12, 30)
_COUNTED_FROM = re.compile(r"\b(after|since|from|desde) (?!midnight|medianoche|00? 00)")
_AS_MINUTES = 'If they are minutes after midnight, add "(min)" to the header.'
_HALF = 12 * HOUR
_NIGHT_ENDS, _DAY_STARTS, _LATEST_EVENING = 5 * HOUR, 7 * HOUR, 9 * HOUR
_FOR_NIGHT = "For the night, write 1 AM."


class Style(NamedTuple):
    """How bare numbers are read."""

    unit: float = 60  # seconds
    form: str = ""  # as in a header
    doubt: str = ""


def read_times(table: Table, columns: list[Column]) -> dict[int, list[list[Window]]]:
    """Each row's windows, by the column's place. A single time is given as a window's `ready`."""
    parsed = {c.at: [w or [] for w in each_cell(table, c, _parser(table, c))] for c in columns}
    bare = {c.at: _bare_numbers(table, c, parsed[c.at]) for c in columns}
    unstated = [c for c in columns if not (c.header.size(SECONDS) or c.header.form)]
    mixed = any(not time.bare for rows in parsed.values() for time in _times(rows))
    for column in columns:
        # "Opens" and "Closes" are read alike, unless their headers differ.
        key = (column.header.size(SECONDS), column.header.form)
        kin = [c for c in columns if (c.header.size(SECONDS), c.header.form) == key]
        numbers = {text: value for c in kin for text, value in bare[c.at].items() if value}
        style = _style(column, numbers, table.geographic, mixed and column in unstated)
        rows = [row for row, windows in enumerate(parsed[column.at]) if _has_bare(windows)]
        settled = _settle_column(table, column, parsed[column.at], bare[column.at], style)
        how = _how(style) if rows and any(bare[column.at].values()) else ""
        if how:
            note_unknown_unit(table, column, SECONDS, how)
            _say_style(table, column, style, rows if mixed else [], column in unstated)
        parsed[column.at] = settled
        seconds = [time.seconds for time in _times(settled) if not time.whole_day]
        table.understood(column, how, spread(seconds, clock_text))
        _note_zones(table, column, settled)
    return parsed


def _parser(table: Table, column: Column) -> Callable[[Cell], list[Window]]:
    def parse(cell: Cell) -> list[Window]:
        if table.fields[column.field].kind == "window":
            return parse_windows(cell_text(cell))
        time = parse_clock(cell_text(cell))
        if time and time.bare:
            parse_number(time.bare, table_mark if isinstance(cell, str) else ".")
        return [Window(time)] if time else []

    table_mark = table.mark(column)
    return parse


def _times(rows: list[list[Window]]) -> Iterator[Time]:
    return (time for windows in rows for w in windows for time in (w.ready, w.due) if time)


def _has_bare(windows: list[Window]) -> bool:
    return any(time.bare.strip("0.,") for time in _times([windows]))


def _bare_numbers(table: Table, column: Column, rows: list[list[Window]]) -> dict[str, float]:
    typed, mark = {cell_text(c) for c in column.cells if not isinstance(c, str)}, table.mark(column)
    return {
        time.bare: parse_number(time.bare, "." if time.bare in typed else mark or ".")
        for time in _times(rows)
        if time.bare
    }


def _style(column: Column, numbers: dict[str, float], geographic: bool, mixed: bool) -> Style:
    unit, form, values = column.header.size(SECONDS), column.header.form, list(numbers.values())
    if form in ("hhmm", "hhmmss", "h.mm") or not values:
        return Style(HOUR if form else unit or 60, form)
    if unit not in (None, HOUR):
        return Style(unit or 60)
    by_clock = bool(unit or form)  # then minutes after midnight are ruled out
    least, most = min(values), max(values)
    if not by_clock and (most < 1 or (most <= 1.5 and least < 1)):
        return Style(DAY, doubt='If they are hours, add "(h)" to the header.')
    if all(int(v) in SERIAL_DAYS for v in values) and most - least < 30 and most % 1 + least % 1:
        return Style(DAY, "serial")
    if most <= 24 or (by_clock and most < 100):
        return _hours(list(numbers), values)
    if all(v % 1 == 0 and v % 100 < 60 and v < 3000 for v in values):
        padded = any(re.fullmatch(r"0\d{3}", text) for text in numbers)
        quarters = least >= 100 and all(v % 100 % 15 == 0 for v in values)
        # 830 and 1700 are round times, but odd counts of minutes. 900 and 1200 are both.
        likelier = least >= 100 and (most > 1440 or (quarters and any(v % 15 for v in values)))
        if by_clock or padded or (geographic and likelier):
            return Style(HOUR, "hhmm")
        if least >= 100 and (quarters or geographic):
            return Style(doubt='If 830 means 8:30, add "(hhmm)" to the header.')
    if geographic and not by_clock and least >= HOUR and most <= 2 * DAY:
        if all(v % 100 == 0 and v % 10000 < 6000 for v in values) and most > DAY:
            return Style(HOUR, "hhmmss")
        return Style(1, doubt=_AS_MINUTES)
    return Style(HOUR) if unit else Style(doubt="For a time of day, write 8:30." * mixed)


def _hours(texts: list[str], values: list[float]) -> Style:
    """8.25 is a quarter past eight, but 8.30 was hardly meant as 08:18."""
    hundredths = [round(value % 1 * 100, 4) for value in values]
    if all(h < 60 and h % 5 == 0 for h in hundredths) and any(h % 25 for h in hundredths):
        two_digits = all(re.fullmatch(r"\d+([.,]\d\d)?", text) for text in texts)
        return Style(HOUR, "h.mm", "" if two_digits else "For decimal hours, write 8:18.")
    if any(h % 25 for h in hundredths) and any(re.search(r"[.,]([14]5|30?)$", t) for t in texts):
        return Style(HOUR, doubt="For hours and minutes, write 8:30.")
    return Style(HOUR)


def _settle_column(
    table: Table, column: Column, rows: list[list[Window]], bare: dict[str, float], style: Style
) -> list[list[Window]]:
    def settle(time: Time | None) -> Time | None:
        if time and time.bare:
            time = _settle(time, bare[time.bare], style)
        if not time or time.half != "?" or form not in ("24h", "hhmm", "am", "pm"):
            return time
        later = 12 * HOUR * (form == "pm" and time.seconds < 12 * HOUR)
        return time._replace(
            seconds=time.seconds + later, half={"am": "a", "pm": "p"}.get(form, "")
        )

    form = column.header.form
    settled: list[list[Window]] = []
    for row, windows in enumerate(rows):
        try:
            settled.append([Window(settle(w.ready), settle(w.due), w.one_cell) for w in windows])
        except CellError as error:
            settled.append([])
            noun = table.fields[column.field].noun
            table.findings.problem(table.place_of(row), f"the {noun} {error}")
    return settled


def _settle(time: Time, value: float, style: Style) -> Time:
    if style.form == "serial":
        return Time(round(value % 1 * DAY), str(SERIAL_ZERO + timedelta(int(value))))
    if time.in_hours and style.unit != HOUR:
        style = Style(HOUR, "hhmm") if value >= 100 else _hours([time.bare], [value])
    seconds = from_number(value, style.unit, style.form)
    if seconds is None or not 0 <= seconds <= 366 * DAY:
        raise CellError(f"{quoted(time.bare)} is not a time {_how(style)}. Write it as 8:30.")
    if style.unit == DAY:
        seconds = round(seconds / 60) * 60
    elif style.unit != HOUR:
        return time._replace(seconds=round(seconds, 3))
    either_half = (
        HOUR <= seconds < 13 * HOUR and not time.bare.startswith("0") and style.form != "hhmm"
    )
    return Time(round(seconds, 3), half="?" * either_half)


def _how(style: Style) -> str:
    if style.unit == DAY:
        return "as a spreadsheet's days"
    if style.form in ("hhmm", "hhmmss", "h.mm"):
        return f"as {style.form}"
    return f"in {UNIT_NAMES[style.unit]}" + " after midnight" * (style.unit != HOUR)


def _say_style(table: Table, column: Column, style: Style, rows: list[int], guessed: bool) -> None:
    cause = f"the bare numbers of {quoted(column.header.text)} are read {_how(style)}."
    if start := next(filter(_COUNTED_FROM.search, column.header.remarks), ""):
        cause = f"{quoted(column.header.text)} is counted from midnight, not {quoted(start)}."
        table.doubt(column, f"{cause} Write times of day, such as 8:30.")
    elif style.doubt:
        table.doubt(column, f"{cause} {style.doubt}", rows)
    elif guessed or style.form != column.header.form:
        table.findings.note(table.place_of_rows(rows) if rows else table.place, cause)


def _note_zones(table: Table, column: Column, rows: list[list[Window]]) -> None:
    named = [remark for remark in column.header.remarks if remark in ("utc", "gmt")]
    zones = sorted(
        {time.zone.upper() for time in _times(rows) if time.zone} or map(str.upper, named)
    )
    name = quoted(column.header.text)
    if len(zones) > 1:
        cause = f"{name} mixes the time zones {' and '.join(zones[:2])}. Write local times."
        table.findings.problem(table.place, cause)
    elif zones:
        table.doubt(
            column,
            f"the times of {name} are in the zone {'UTC' if zones == ['Z'] else zones[0]}, and the "
            "plan's will be too. If the drivers' clocks differ, write local times.",
        )


def settle_afternoons(
    table: Table, column: Column, rows: list[list[Window]], day_row: int | None, hours: Span
) -> list[list[Window]]:
    """The windows with those moved that can only mean the afternoon. `day_row` is the depot's."""
    times = [time for windows in rows for w in windows for time in w[:2] if isinstance(time, Time)]
    # One 14:00 or 08:30 shows a writer who uses the 24-hour clock.
    twelve = all(time.half or time.whole_day for time in times)
    by_day = any(_DAY_STARTS <= time.seconds < 19 * HOUR for time in times)
    day = None if hours[0] is None else (hours[0], hours[1] or DAY)
    if day_row is not None and rows[day_row]:
        ready, due, _ = _whole_day(_by_itself(rows[day_row][0], _DAY_STARTS, twelve), times)
        if ready:
            closes = due.seconds if due else DAY
            day = (ready.seconds, closes + DAY * (closes <= ready.seconds))
    opens = day[0] if day else _DAY_STARTS
    settled, moved, unsure, unclear = [], [], [], []
    for row, windows in enumerate(rows):
        own: list[Window] = []
        for written in windows:
            window = _by_itself(written, opens, twelve)
            window = _whole_day(window, times) if row == day_row else window
            ends = [time for time in (window.ready, window.due) if time]
            early = (
                row != day_row
                and _may_be_afternoon(ends[0])
                and ends[0].seconds < min(opens, 6 * HOUR)
            )
            if all(map(_may_be_afternoon, ends)) and row != day_row and _is_later(ends, own, day):
                window = Window(_later(window.ready), _later(window.due), window.one_cell)
            elif early and not day and twelve and by_day and ends[-1].seconds <= _NIGHT_ENDS:
                unclear.append(row)
            elif early and (twelve or day) and by_day and not (day and day[1] > DAY + HOUR):
                unsure.append((row, ends[0]))
            if window != written and not (
                written.one_cell and written.due and written.due.half == "p"
            ):
                moved.append((row, window))
            own.append(window)
        settled.append(own)
    if moved:
        first = "-".join(clock_text(t.seconds) for t in moved[0][1][:2] if isinstance(t, Time))
        cause = f"times without AM or PM were read as the afternoon, as in {first}. {_FOR_NIGHT}"
        table.doubt(column, cause, [row for row, _ in moved])
    if unsure:
        cause = f"{clock_text(unsure[0][1].seconds)} is read as the morning."
        table.doubt(column, f"{cause} For the afternoon, add PM.", [row for row, _ in unsure])
    if unclear:
        table.findings.problem(
            table.place_of_rows(unclear),
            "on a 12-hour clock, this could be the night or the afternoon. Add AM or PM, or give "
            "the depot's hours.",
        )
    return settled


def settle_afternoon(window: Window, day: tuple[float, float]) -> Window:
    """The same for one window that is typed in, on a working `day` that is known."""
    ready, due = (
        _settle(time, parse_number(time.bare, "."), Style(HOUR, "h.mm"))
        if time and time.bare
        else time
        for time in (window.ready, window.due)
    )
    ends = [time for time in (ready, due) if time]
    window = _by_itself(Window(ready, due, True), day[0], all(time.half for time in ends))
    ends = [time for time in (window.ready, window.due) if time]
    if ends and all(map(_may_be_afternoon, ends)) and _is_later(ends, [], day):
        return Window(_later(window.ready), _later(window.due))
    return window


def _may_be_afternoon(time: Time | None) -> bool:
    return time is not None and time.half == "?" and time.seconds < _HALF


def _later(time: Time | None) -> Time | None:
    return time and time._replace(seconds=time.seconds + _HALF, half="p")


def _by_itself(window: Window, opens: float, twelve: bool) -> Window:
    """What a window's other end shows."""
    ready, due, one_cell = window
    if not (ready and due) or (ready.date != due.date):
        return window
    if _may_be_afternoon(ready) and due.half == "p" and ready.seconds + _HALF < due.seconds:
        if one_cell or ready.seconds < min(opens, 6 * HOUR):
            return window._replace(ready=_later(ready))
    elif _may_be_afternoon(due) and due.seconds < ready.seconds < due.seconds + _HALF:
        evening = due.seconds < (_LATEST_EVENING if twelve else min(opens, _DAY_STARTS))
        if ready.half == "p" or (ready.half and evening):
            return window._replace(due=_later(due))
    return window


def _whole_day(window: Window, times: list[Time]) -> Window:
    """A depot's "7-8" lasts until the evening, if its customers' times would not fit otherwise."""
    ready, due, _ = window
    if not (
        ready and due and _may_be_afternoon(due) and 0 <= due.seconds - ready.seconds <= 3 * HOUR
    ):
        return window
    fits = all(ready.seconds <= time.seconds <= due.seconds for time in times)
    return window if fits and due != ready else window._replace(due=_later(due))


def _is_later(ends: list[Time], before: list[Window], day: tuple[float, float] | None) -> bool:
    """Whether only the afternoon puts it after the last window, or within the depot's day."""
    start, end = ends[0].seconds, ends[-1].seconds
    if (
        before
        and (last := before[-1].due)
        and last.seconds >= _HALF
        and start + _HALF > last.seconds
    ):
        return start < _DAY_STARTS
    if day is None or start > end or (len(ends) == 1 and start >= 6 * HOUR):
        return False
    return end < day[0] and start + DAY > day[1] and day[0] < end + _HALF and start + _HALF < day[1]
