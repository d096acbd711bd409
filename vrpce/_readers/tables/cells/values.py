"""A column's numbers, durations and words. Each reader says what it understood, and its doubts."""

import re
from collections.abc import Callable, Iterable
from typing import TypeVar

from vrpce._model.units import number_text
from vrpce._readers.draft import some
from vrpce._readers.numbers import CellError, bounded, is_ambiguous, parse_number
from vrpce._readers.tables.cells.durations import HOUR, NUMBER, parse_duration
from vrpce._readers.tables.headers.grammar import SECONDS, by_word, words_of
from vrpce._readers.tables.sheets.grid import Cell, cell_text, is_blank
from vrpce._readers.tables.sheets.table import Column, Table
from vrpce._readers.text import quoted

_Value = TypeVar("_Value")

UNIT_NAMES = {0.001: "milliseconds", 1: "seconds", 60: "minutes", HOUR: "hours", 86400: "days"}
_RANKS = by_word(
    {
        "low l baja lowest": 1,
        "normal medium m regular standard media no false": 2,
        "high h alta important yes true": 3,
        "urgent critical c urgente highest": 4,
    }
)

_MONEY = re.compile(r"^(?:[€$£]|eur|usd|gbp|chf) ?| ?(?:[€$£]|eur|usd|gbp|chf)$", re.IGNORECASE)
_WITH_UNIT = re.compile(r"(.*?\d) ?([^\W\d]+\d?)")
_LISTED = re.compile(r"[,;|/+&]| and | y ")


def rank_of(text: str) -> float:
    """Of a priority in words, from 1 for low to 4 for urgent. 0 for anything else."""
    return _RANKS.get(" ".join(word for word in words_of(text) if word != "priority"), 0)


def is_wordy(column: Column) -> bool:
    """Whether it holds words where numbers belong. An error such as #N/A is no word."""
    texts = column.filled
    if column.field == "priority" and all(map(rank_of, texts)):
        return False
    return bool(texts) and sum(t[0].isalpha() and not re.search(r"\d", t) for t in texts) > (
        0.8 * len(texts)
    )


def each_cell(table: Table, column: Column, parse: Callable[[Cell], _Value]) -> list[_Value | None]:
    """One value a row. None where the cell is blank, or unreadable, which is a problem."""
    values: list[_Value | None] = []
    faults: dict[int, str] = {}
    for row, cell in enumerate(column.cells):
        try:
            values.append(None if is_blank(cell) or row in table.shifted else parse(cell))
        except CellError as error:
            values.append(None)
            faults[row] = f"the {table.fields[column.field].noun} {error}"
    if len(faults) > 1 and len(faults) == len(column.filled):
        # Then the fault is the column's, not each row's.
        table.findings.problem(
            table.place,
            f"nothing in {quoted(column.header.text)} can be read: {next(iter(faults.values()))} "
            f"If it holds something else, {table.way_out(column)}.",
        )
    else:
        for row, cause in faults.items():
            table.findings.problem(table.place_of(row), cause)
    return values


def read_numbers(table: Table, column: Column, how: str = "") -> list[float | None]:
    values = numbers_in(table, column)
    table.understood(column, how, spread(values, lambda value: number_text(value, 3)))
    return values


def numbers_in(table: Table, column: Column, *, signed: bool = False) -> list[float | None]:
    mark = table.mark(column)
    own_units = {*words_of(column.header.text)}

    def parse(cell: Cell) -> float:
        if isinstance(cell, str):
            if column.field == "priority" and (rank := rank_of(cell)):
                return rank
            if column.field == "priority" and cell[0].isalpha():
                raise CellError(f"{quoted(cell)} is not known. Write low, normal, high or urgent.")
            both = _WITH_UNIT.fullmatch(cell)
            text = _MONEY.sub("", both[1] if both and both[2].lower() in own_units else cell)
        value = parse_number(text, mark) if isinstance(cell, str) else bounded(cell)
        if value < 0 and not signed:
            raise CellError("is negative. Give 0 or more.")
        return value

    values = each_cell(table, column, parse)
    _note_thousands(table, column, mark)
    return values


def read_durations(table: Table, column: Column, unit: float = 60) -> list[float | None]:
    """In seconds. Bare numbers count in `unit` seconds unless the header names another."""
    header, mark = column.header, table.mark(column)
    unit, form = header.size(SECONDS) or unit, _duration_form(table, column, unit)

    def parse(cell: Cell) -> float:
        return parse_duration(cell_text(cell), unit, form, mark if isinstance(cell, str) else ".")

    values = each_cell(table, column, parse)
    bare = [text for text in column.filled if NUMBER.fullmatch(text) and text != "0"]
    how = f"as {form[:5]}" if form else f"in {UNIT_NAMES[unit]}" if bare else ""
    if bare:
        note_unknown_unit(table, column, SECONDS, how)
        _note_thousands(table, column, mark)
    if unit == HOUR and not form and (dotted := _dotted_minutes(bare)):
        minutes = number_text(float(dotted.replace(",", ".")) * 60)
        cause = f"{quoted(dotted)} was read as {minutes} min. For hours and minutes, write 1:30."
        table.doubt(column, cause)
    text = (lambda seconds: number_text(seconds / unit, 3)) if bare and not form else duration_text
    table.understood(column, how, spread(filter(None, values), text))
    return values


def read_lists(table: Table, column: Column) -> list[list[str]]:
    """Cells such as "fridge, tail lift"."""
    lists = [
        [] if is_blank(cell) else [i.strip() for i in _LISTED.split(cell_text(cell)) if i.strip()]
        for cell in column.cells
    ]
    table.understood(column, "", some(list(dict.fromkeys(i for each in lists for i in each))))
    return lists


def note_unknown_unit(table: Table, column: Column, units: Iterable[str], how: str) -> None:
    """What a header says in a unit's place is never dropped unsaid."""
    header = column.header
    if header.unit in units or header.form:
        return
    unknown = [r for r in (header.unit, *header.remarks) if r and not r.startswith("column ")]
    if unknown:
        cause = f"{quoted(header.text)} is read {how}, since {quoted(unknown[0])} is no known unit."
        if " " in unknown[0] and not re.search(r"\d", unknown[0]):
            table.findings.note(table.place, cause)
        else:
            example = "(min), (h) or (s)" if units is SECONDS else "(km), (m) or (miles)"
            table.doubt(column, f"{cause} For another, put {example} in its place.")


def spread(values: Iterable[float | None], text: Callable[[float], str]) -> str:
    """ "5 to 20"."""
    known = [value for value in values if value is not None]
    return " to ".join(dict.fromkeys(map(text, (min(known), max(known))))) if known else "all blank"


def duration_text(seconds: float) -> str:
    """As `parse_duration` reads it back: "45 s", "7.5 min", "2 h"."""
    if seconds >= 2 * HOUR and seconds % 900 == 0:
        return f"{seconds / HOUR:g} h"
    return f"{seconds / 60:g} min" if seconds >= 60 and seconds % 6 == 0 else f"{seconds:g} s"


def _duration_form(table: Table, column: Column, unit: float) -> str:
    """Nobody unloads for ten hours, so a column of 10:00 and 12:30 holds minutes and seconds."""
    form = column.header.form if column.header.form not in ("24h", "12h", "am", "pm") else ""
    parts = [text.split(":") for text in column.filled if re.fullmatch(r"\d+(:\d\d)+", text)]
    parts = [part for part in parts if any(map(int, part))]
    if not parts or any(int(part[2]) for part in parts if part[2:]):
        return form
    hours = [int(part[0]) for part in parts]
    if form == "mm:ss":
        if any(hours):
            return "mm:ss:00"
        if whole := [":".join(part) for part in parts if part[2:]]:
            cause = f"{quoted(whole[0])} was read as hours, minutes and seconds."
            table.doubt(column, f"{cause} For seconds, write 45 s.")
    elif not form and (column.header.size(SECONDS) or unit) < HOUR and min(hours) >= 4:
        cause = f"{quoted(':'.join(parts[0][:2]))} was read as minutes and seconds."
        table.doubt(column, f'{cause} For hours and minutes, add "(h:mm)" to the header.')
        return "mm:ss:00"
    return form


def _dotted_minutes(texts: list[str]) -> str:
    """Hours such as 0.30 and 1.45, which were hardly meant as 18 and 87 minutes."""
    fractions = {text: re.sub(r"^\d*[.,]?", "", text).ljust(2, "0") for text in texts}
    if all(
        fraction in ("00", "10", "15", "20", "30", "40", "45") for fraction in fractions.values()
    ):
        return next((text for text, fraction in fractions.items() if fraction != "00"), "")
    return ""


def _note_thousands(table: Table, column: Column, mark: str | None) -> None:
    doubtful = next((c for c in column.cells if isinstance(c, str) and is_ambiguous(c)), "")
    usual = table.sheet.separator == "," and "." in doubtful and mark == "."
    if doubtful and mark and not usual:
        noun, value = table.fields[column.field].noun, parse_number(doubtful, mark)
        table.doubt(column, f"the {noun} {quoted(doubtful)} was read as {value:g}.")
