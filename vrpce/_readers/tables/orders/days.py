"""The days that a table's orders are for, and the rows of one of them."""

import contextlib
import re
from collections import Counter
from dataclasses import replace
from datetime import date, timedelta

from vrpce._model.errors import InputError
from vrpce._model.rush_table import WEEKDAYS
from vrpce._readers.draft import Findings, some
from vrpce._readers.tables.cells.clock import MONTH_STEMS, Window
from vrpce._readers.tables.cells.times import SERIAL_DAYS, SERIAL_ZERO
from vrpce._readers.tables.headers.grammar import words_of
from vrpce._readers.tables.orders.depot import find_depots, has_load
from vrpce._readers.tables.orders.lines import first_lines
from vrpce._readers.tables.orders.windows import (
    CHOOSE_DAY,
    WINDOW_FIELDS,
    read_windows,
    spans_several_days,
)
from vrpce._readers.tables.sheets.grid import cell_text, is_blank
from vrpce._readers.tables.sheets.table import Column, Table, choose_hint
from vrpce._readers.text import quoted

# The first three letters of each name, in English, Spanish and German.
_WEEKDAY_STEMS = "mon lun|tue mar die|wed mie mit|thu jue don|fri vie fre|sat sab sam|sun dom son"
_TIME = re.compile(r"[ T]\d\d?:\d\d.*")
_DATE_IN_A_TIME = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{2,4}(,?[ T]|$)")
_WITHOUT_DATE = re.compile(r"(\d\d?:\d\d(:\d\d)?( ?- ?\d\d?:\d\d(:\d\d)?)?)?")
_ORDERS_OF_PARTS = ("dmy", "mdy")


def days_in(table: Table) -> dict[str, int]:
    """The number of orders on each day of delivery, the earliest first."""
    column = date_column(table)
    if column is None and not spans_several_days(_windows(table)):
        return {}
    firsts, days = first_lines(table), readings_of_days(date_texts(table, column))[0]
    counts = Counter(days[row] for row in set(firsts) - set(find_depots(table)) if days[row])
    weekday = {name: at for at, name in enumerate(WEEKDAYS)}
    return dict(sorted(counts.items(), key=lambda item: (weekday.get(item[0], -1), item[0])))


def note_days(table: Table) -> None:
    if (column := date_column(table)) and len(days := days_in(table)) > 1:
        cause = f"{quoted(column.header.text)} has several dates or days ({some(list(days))}),"
        table.doubt(column, f"{cause} planned as one. {CHOOSE_DAY}")


def has_dates(table: Table) -> bool:
    return any(date_texts(table, date_column(table))) or any(date_texts(table, table.one("date")))


def planned_weekday(table: Table, day: str) -> int | None:
    """With Monday as 0: of the earliest date that the orders are for, or else of `day`."""
    texts, depots = date_texts(table, date_column(table)), set(find_depots(table))
    own = weekday_among([text for row, text in enumerate(texts) if row not in depots])
    return weekday_among([day]) if own is None else own


def weekday_among(texts: list[str]) -> int | None:
    """That of the earliest day. None if there is none, or if day and month may be swapped."""
    found = set()
    for days in readings_of_days([_TIME.sub("", text) for text in texts]):
        first = min(filter(is_day, set(days)), default="")
        found.add(_weekday(first) or first)
    return WEEKDAYS.index(name) if (name := found.pop()) and not found else None


def on_one_day(table: Table, day: str) -> Table:
    """With the depots, and with the orders that name no day."""
    column = date_column(table)
    if not any(texts := date_texts(table, column)):
        texts = date_texts(table, column := table.one("date"))
    if not any(texts):
        raise InputError(
            f"{table.place}: no dates were found, so no day can be chosen. Leave the day out or, "
            f"if a column holds the date, {choose_hint('date')}."
        )
    days, wanted = _days_around(table, texts, day)
    firsts, depots = first_lines(table), depots_on(table, days, wanted)
    own = [days[row] or days[first] for row, first in enumerate(firsts)]
    if unread := [r for r in table.rows if own[r] and not is_day(own[r]) and own[r] != wanted]:
        cause = f"{quoted(own[unread[0]])} is not read as a date, so this is left out."
        table.findings.warn(table.place_of_rows(unread), f"{cause} Write it as 2027-01-12.")
    others = (row for row in table.rows if not own[row] and row not in depots)
    if undated := [row for row in others if not _has_own_days(table, row)]:
        cause = f"there is no date, so this is planned on {wanted} too. Give it one, or delete it."
        table.findings.warn(table.place_of_rows(undated), cause)
    rows = [r for r in table.rows if own[r] in ("", wanted) or r in depots or r in table.shifted]
    source = f" by {quoted(column.header.text)}" if column else ""
    left = f"{len(table.rows) - len(rows):,} of {len(table.rows):,} rows are for other days"
    table.findings.note(table.place, f"{wanted} is planned{source}; {left}.")
    chosen = table.with_rows(rows)
    for at in (rows.index(row) for row in depots if days[row] not in ("", wanted)):
        for times in chosen.all(*WINDOW_FIELDS):
            times.cells[at] = _DATE_IN_A_TIME.sub("", cell_text(times.cells[at]))
    return chosen


def date_column(table: Table) -> Column | None:
    """The day on which an order was placed says nothing of its delivery."""
    column = table.one("date")
    if column is None or not column.filled:
        return None
    return (
        column if column.rank < 0 or {"order", "pedido"}.isdisjoint(column.header.words) else None
    )


def _windows(table: Table) -> list[list[Window]]:
    """For their dates. Where every cell is a time of the day, they need not be read."""
    cells = {cell for column in table.all(*WINDOW_FIELDS) for cell in column.cells}
    if all(_WITHOUT_DATE.fullmatch(cell_text(cell)) for cell in cells):
        return [[] for _ in table.rows]
    return read_windows(replace(table, findings=Findings()), WINDOW_FIELDS)


def date_texts(table: Table, column: Column | None) -> list[str]:
    """Each row's date as it is written: in `column`, or else in its first window."""
    if column:
        return ["" if is_blank(cell) else _TIME.sub("", cell_text(cell)) for cell in column.cells]
    ends = (own[0].ready or own[0].due if own else None for own in _windows(table))
    return [time.date if time else "" for time in ends]


def readings_of_days(texts: list[str]) -> list[list[str]]:
    """Each row's day, with the day first and with the month first. The likelier comes first.

    That is the one that leaves fewer dates unread, and then the one that keeps them closer.
    """

    def unlikeliness(days: dict[str, date | str]) -> tuple[int, int]:
        dates = [day.toordinal() for day in days.values() if isinstance(day, date)]
        return -len(dates), max(dates, default=0) - min(dates, default=0)

    readings = [{text: _day(text, order) for text in set(texts)} for order in _ORDERS_OF_PARTS]
    readings.sort(key=unlikeliness)
    tied = [days for days in readings if unlikeliness(days) == unlikeliness(readings[0])]
    return [[str(days[text]) for text in texts] for days in tied]


def _days_around(table: Table, texts: list[str], day: str) -> tuple[list[str], str]:
    """Each row's day, and the one among them that `day` means."""
    readings = readings_of_days(texts)
    for days in readings:
        known = sorted(set(days) - {""})
        found = [days[texts.index(day)]] if day in texts else _meant(day, known)
        if len(found) == 1:
            return days, found[0]
        if found:
            raise InputError(f"{table.place}: {quoted(day)} may be {some(found)}. Choose one.")
    if is_day(day) and any(not t and _has_own_days(table, row) for row, t in enumerate(texts)):
        return readings[0], readings_of_days([day])[0][0]
    raise InputError(
        f"{table.place}: there is no order for {quoted(day)}. "
        f"Choose one of {some(sorted(set(readings[0]) - {''}), 14)}."
    )


def _has_own_days(table: Table, row: int) -> bool:
    return not all(is_blank(column.cells[row]) for column in table.all("days", "visits"))


def _meant(day: str, known: list[str]) -> list[str]:
    asked = {str(_day(_TIME.sub("", day), order)) for order in _ORDERS_OF_PARTS}
    if exact := [each for each in known if each in asked]:
        return exact
    # A weekday stands for its date, and a date for its weekday.
    weekdays = set(map(_weekday, asked))
    return [k for k in known if _weekday(k) in asked or (k in WEEKDAYS and k in weekdays)]


def _weekday(day: str) -> str:
    parsed = _day(day, "dmy")
    return WEEKDAYS[parsed.weekday()] if isinstance(parsed, date) else ""


def is_day(text: str) -> bool:
    """Whether it is a date or a weekday."""
    days = (_day(_TIME.sub("", text), order) for order in _ORDERS_OF_PARTS)
    return any(isinstance(day, date) or day in WEEKDAYS for day in days)


def _day(text: str, order: str) -> date | str:
    """A date, a weekday's name, or else the text itself."""
    words = words_of(re.sub(r"(?<=\d)(st|nd|rd|th)\b|(?<=\d)(?=[^\W\d])", " ", text[:60]))
    numbers = [word for word in words if word.isdecimal()]
    stems = [word[:3] for word in words if len(word) > 2 and not word.isdecimal()]
    if len(words) == len(stems) == 1 and (at := _stem_among(stems, _WEEKDAY_STEMS)):
        return WEEKDAYS[at - 1]
    if len(words) == len(numbers) == 1 and len(number := numbers[0]) == 8:
        numbers = [number[:4], number[4:6], number[6:]]
    elif re.fullmatch(r"\d{5}(\.\d+)?", text) and int(text[:5]) in SERIAL_DAYS:
        return SERIAL_ZERO + timedelta(int(text[:5]))
    elif len(numbers) == 2 and (month := _stem_among(stems, MONTH_STEMS)):
        numbers, order = [numbers[0], str(month), numbers[1]], "dmy"
    with contextlib.suppress(ValueError, IndexError, OverflowError):
        part = dict(zip("ymd" if len(numbers[0]) == 4 else order, map(int, numbers), strict=True))
        return date(part["y"] + 2000 * (part["y"] < 100), part["m"], part["d"])
    return text


def _stem_among(stems: list[str], names: str) -> int:
    """The number, from 1, of the name that the last of `stems` begins. 0 for none."""
    numbered = enumerate(map(str.split, names.split("|")), 1)
    return next((at for at, own in numbered if set(stems[-1:]) & set(own)), 0)


def depot_rows(table: Table) -> list[int]:
    """Those that say so, or else a first row without a load."""
    is_first = bool(table.rows and table.one("demand") and not has_load(table, 0))
    return find_depots(table) or [0] * is_first


def depots_on(table: Table, days: list[str], wanted: str) -> list[int]:
    """A depot's row serves every day, unless the day has a row of its own for it."""
    found = depot_rows(table)
    today = {table.text("id", row) for row in found if days[row] == wanted}
    others = {table.text("id", row): row for row in reversed(found) if days[row] != wanted}
    kept = [row for stop, row in others.items() if stop not in today]
    return kept + [row for row in found if days[row] == wanted]
