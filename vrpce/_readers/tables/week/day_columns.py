"""A column for each weekday, with ticks or with hours, as the one column that says the same."""

import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import replace

from vrpce._model.week import DAYS
from vrpce._readers.numbers import CellError
from vrpce._readers.tables.cells.clock import parse_windows
from vrpce._readers.tables.cells.visits import parse_days
from vrpce._readers.tables.cells.weekdays import weekday_named
from vrpce._readers.tables.cells.weekly_hours import ANY_TIME, CLOSED
from vrpce._readers.tables.headers.grammar import word_set
from vrpce._readers.tables.orders.days import date_column, is_day
from vrpce._readers.tables.sheets.grid import cell_text, is_blank
from vrpce._readers.tables.sheets.table import Column, Table

_TICKS = word_set("x y yes true 1 1.0 1,0 ✓ ✔ si sí ja wahr verdadero")
_CROSSES = word_set("n no false 0 0.0 0,0 nein falsch falso")
_PARTS = {
    "whole": "(opening|delivery|time)?(hours|window|times)|horario|ventana|zeiten|",
    "from": "open|opens|opening|from|start|ready|desde|abre|von",
    "to": "close|closes|closing|to|until|end|due|hasta|cierra|bis",
}
_WHOLE_WEEK = 5  # with so many columns, a day that has none is closed

_ByDay = dict[str, dict[str, Column]]  # by day, then by a key of `_PARTS`


def with_ticked_days(table: Table) -> Table:
    """Of orders or of vehicles."""
    ticked = {day: own["whole"] for day, own in _by_day(table).items() if "whole" in own}
    said = {text.lower() for column in ticked.values() for text in column.filled}
    if not (said & _TICKS and 2 * len(said - _TICKS - _CROSSES) <= len(said & _TICKS)):
        return table
    table, days = _in_place_of(table, list(ticked.values()), "days")
    for row in (row for row in table.rows if is_blank(days.cells[row])):
        texts = {day: _text(column, row).lower() for day, column in ticked.items()}
        # Any other mark stays in the cell, which is then refused with its row.
        marks = (
            d if t in _TICKS else f"{d} {t}?" for d, t in texts.items() if t and t not in _CROSSES
        )
        days.cells[row] = "+".join(marks)
    return table


def with_day_columns(table: Table) -> Table:
    """Of orders. Several days that stand where a date belongs move to the column of days too."""
    return _with_days_of_dates(_with_hours(with_ticked_days(table)))


def _with_hours(table: Table) -> Table:
    by_day = _by_day(table)
    texts = [{day: _hours(own, row) for day, own in by_day.items()} for row in table.rows]
    said = {text for own in texts for text in own.values() if text}
    if not said or 2 * sum(map(_are_hours, said)) < len(said):
        return table
    used = [column for own in by_day.values() for column in own.values()]
    table, window = _in_place_of(table, used, "window")
    for row, own in enumerate(texts):
        if given := [f"{day} {text}" for day, text in own.items() if text]:
            has_ends = any(_text(column, row) for column in table.all("ready", "due"))
            is_open = has_ends or len(by_day) < _WHOLE_WEEK
            usual = _text(window, row) or ANY_TIME * is_open
            window.cells[row] = "; ".join(filter(None, (usual, *given)))
    return table


def _with_days_of_dates(table: Table) -> Table:
    if (column := date_column(table)) is None:
        return table
    several = {text for text in set(column.filled) if not is_day(text) and _are_days(text)}
    if not several:
        return table
    table, days = table.with_column("days", column.header.text)
    dates = table.all("date")[0]
    for row in (row for row in table.rows if _text(dates, row) in several):
        days.cells[row], dates.cells[row] = _text(days, row) or dates.cells[row], ""
    return table


def _by_day(table: Table) -> _ByDay:
    found: _ByDay = defaultdict(dict)
    for column in (column for column in table.spare if not column.field):
        words = [*column.header.words, *column.header.remarks]
        named = [word for word in words if weekday_named(word) >= 0]
        rest = "".join(word for word in words if word not in named)
        parts = [part for part, names in _PARTS.items() if re.fullmatch(names, rest)]
        if len(named) == 1 and parts:
            found[DAYS[weekday_named(named[0])]].setdefault(parts[0], column)
    # On its own, "Mar" or "SO" is something else.
    is_sure = len(found) > 1 or any(
        len(c.header.text) > 3 for f in found.values() for c in f.values()
    )
    return {day: found[day] for day in DAYS if day in found and is_sure}


def _in_place_of(table: Table, used: list[Column], field: str) -> tuple[Table, Column]:
    headers = dict.fromkeys(column.header.text for column in (used[0], used[-1]))
    spare = [column for column in table.spare if column not in used]
    return replace(table, spare=spare).with_column(field, " … ".join(headers))


def _text(column: Column | None, row: int) -> str:
    return "" if column is None or is_blank(column.cells[row]) else cell_text(column.cells[row])


def _hours(columns: dict[str, Column], row: int) -> str:
    whole, start, end = (_text(columns.get(part), row) for part in _PARTS)
    if whole or CLOSED.fullmatch(start.lower()):
        return whole or start
    if start and end:
        return f"{start}-{end}"
    return f"from {start}" if start else f"until {end}" if end else ""


def _are_hours(text: str) -> bool:
    with suppress(CellError):
        return bool(CLOSED.fullmatch(text.lower())) or parse_windows(text) is not None
    return False


def _are_days(text: str) -> bool:
    with suppress(CellError):
        return bool(parse_days(text))
    return False
