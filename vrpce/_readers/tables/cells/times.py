"""Columns of clock times and windows. All their bare numbers together show what those mean."""

import re
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from typing import NamedTuple

from vrpce._readers.numbers import CellError, parse_number
from vrpce._readers.tables.cells.clock import Time, Window, clock_text, parse_clock, parse_windows
from vrpce._readers.tables.cells.durations import DAY, HOUR, from_number
from vrpce._readers.tables.cells.values import UNIT_NAMES, each_cell, note_unknown_unit, spread
from vrpce._readers.tables.headers.grammar import SECONDS
from vrpce._readers.tables.sheets.grid import Cell, cell_text
from vrpce._readers.tables.sheets.table import Column, Table
from vrpce._readers.text import quoted

_SERIAL_DAYS = range(36526, 73051)  # the years 2000 to 2099, as spreadsheets count days
_COUNTED_FROM = re.compile(r"\b(after|since|from|desde) (?!midnight|medianoche|00? 00)")
_AS_MINUTES = 'If they are minutes after midnight, add "(min)" to the header.'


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
    if all(int(v) in _SERIAL_DAYS for v in values) and most - least < 30 and most % 1 + least % 1:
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
        plain = all(re.fullmatch(r"\d+([.,]\d\d)?", text) for text in texts)
        return Style(HOUR, "h.mm", "" if plain else "For decimal hours, write the times as 8:18.")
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
        return Time(round(value % 1 * DAY), str(date(1899, 12, 30) + timedelta(int(value))))
    if time.in_hours and style.unit != HOUR:
        style = Style(HOUR, "hhmm") if value >= 100 else _hours([time.bare], [value])
    seconds = from_number(value, style.unit, style.form)
    if seconds is None or not 0 <= seconds <= 366 * DAY:
        raise CellError(f"{quoted(time.bare)} is not a time {_how(style)}. Write it as 8:30.")
    if style.unit == DAY:
        seconds = round(seconds / 60) * 60
    elif style.unit != HOUR:
        return time._replace(seconds=round(seconds, 3))
    loose = HOUR <= seconds < 13 * HOUR and not time.bare.startswith("0") and style.form != "hhmm"
    return Time(round(seconds, 3), half="?" * loose)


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
