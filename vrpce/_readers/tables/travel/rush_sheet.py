"""A sheet of rush hours: `from`, `to`, `factor` and perhaps `days`."""

import csv
import io
import re
from collections.abc import Sequence

from vrpce._model.rush_table import RushSpan, RushTable, overlaps
from vrpce._model.traffic import LEAST_FACTOR, MOST_FACTOR
from vrpce._readers.draft import Findings, some
from vrpce._readers.numbers import CellError, parse_number
from vrpce._readers.tables.cells.clock import Window, clock_text
from vrpce._readers.tables.cells.durations import DAY, HOUR
from vrpce._readers.tables.cells.values import each_cell
from vrpce._readers.tables.cells.weekdays import parse_weekdays, weekdays_text
from vrpce._readers.tables.headers.columns import choose_columns, refuse_twins
from vrpce._readers.tables.headers.fields import RUSH_HOURS
from vrpce._readers.tables.orders.windows import read_windows
from vrpce._readers.tables.sheets.grid import Cell, Row, cell_text, is_blank
from vrpce._readers.tables.sheets.sheet import Sheet
from vrpce._readers.tables.sheets.table import Table
from vrpce._readers.text import quoted, tidy
from vrpce._storage.rush_hours import OWN

HEADERS = ("From", "To", "Factor", "Days")

Cells = list[list[str]]  # a row a span, under `HEADERS`

_MOST_ROWS = 7 * 24 * 4
_LONGEST_NIGHT = 14 * HOUR
_MEANING = "1.5 means that driving takes half as long again."


def read_rush_table(sheet: Sheet, source: str, findings: Findings) -> RushTable:
    """What is said of it joins `findings`. With any problem, the table is empty."""
    table = choose_columns(sheet, {}, RUSH_HOURS)
    refuse_twins(table)
    spans = _spans(table) if _has_its_shape(table) else []
    rows = [row for row, _ in spans]
    for first, second in dict.fromkeys(overlaps([span for _, span in spans])):
        other = spans[first][1]
        hours = f"{clock_text(other.start)} to {clock_text(other.end)}"
        table.findings.problem(
            table.place_of(rows[second]),
            f"this overlaps {hours} on row {table.number(rows[first])}. Let one begin when the "
            "other ends, or give them different days.",
        )
    findings.take(table.findings)
    return RushTable(() if table.findings.problems else tuple(s for _, s in spans), source)


def typed_rush_table(cells: Cells, findings: Findings) -> RushTable:
    rows = [Row(k, [*map(tidy, row)]) for k, row in enumerate(cells, 1) if "".join(row).strip()]
    return read_rush_table(Sheet("Rush hours", [*HEADERS], rows, Findings()), OWN, findings)


def rush_cells(spans: Sequence[RushSpan]) -> Cells:
    return [
        [
            clock_text(span.start),
            "24:00" if span.end == DAY else clock_text(span.end % DAY) + _next_day(span),
            f"{span.factor:.10g}",
            weekdays_text(span.days),
        ]
        for span in spans
    ]


def rush_hours_csv(spans: Sequence[RushSpan]) -> bytes:
    """With a column of days only if some span has any."""
    text, width = io.StringIO(), 3 + any(span.days for span in spans)
    rows = [[header.lower() for header in HEADERS], *rush_cells(spans)]
    csv.writer(text, lineterminator="\n").writerows(row[:width] for row in rows)
    return text.getvalue().encode()


def _next_day(span: RushSpan) -> str:
    """Only where it would otherwise look like a slip."""
    return " +1 d" if span.end > DAY and span.end - span.start > _LONGEST_NIGHT else ""


def _has_its_shape(table: Table) -> bool:
    needed = ("factor",) if table.one("hours") else ("from", "to", "factor")
    if missing := [quoted(field) for field in needed if not table.one(field)]:
        table.findings.problem(
            table.place,
            f"there is no column {' or '.join(missing)} among {some(table.sheet.headers)}. Give "
            "rush hours under the headers from, to and factor, such as 07:30, 09:00 and 1.5.",
        )
    elif len(table.rows) > _MOST_ROWS:
        cause = f"there are {len(table.rows):,} rush hours. Give {_MOST_ROWS} at most."
        table.findings.problem(table.place, cause)
    else:
        for column in (column for column in table.spare if column.filled):
            cause = f"{quoted(column.header.text)} is not used."
            table.findings.warn(table.place, f'{cause} If it has the days, call it "days".')
        if not table.rows:
            table.findings.warn(table.place, "it has no rows, so there are no rush hours.")
        return True
    return False


def _spans(table: Table) -> list[tuple[int, RushSpan]]:
    """With their rows."""
    problems, factor_column, day_column = (
        table.findings.problems,
        table.one("factor"),
        table.one("days"),
    )
    assert factor_column is not None
    windows = read_windows(table, ("from", "to", "hours"))
    factors = each_cell(table, factor_column, _factor)
    days = day_column and each_cell(table, day_column, lambda c: parse_weekdays(cell_text(c)))
    unread, spans = list(problems), list[tuple[int, RushSpan]]()
    for row in table.rows:
        place = table.place_of(row)
        if any(problem.startswith((f"{place}:", f"{table.place}:")) for problem in unread):
            continue
        try:
            if row in table.shifted:
                raise CellError(
                    "it has more cells than headers. Put quotes around a cell with a comma."
                )
            if is_blank(factor_column.cells[row]):
                raise CellError(f"the factor is missing. Give one: {_MEANING}")
            for window in windows[row] or [Window()]:
                start, end = _hours(table, row, window)
                later = int(start // DAY)
                own = tuple(sorted((day + later) % 7 for day in (days and days[row]) or ()))
                shifted = (start - later * DAY, end - later * DAY)
                spans.append((row, RushSpan(*shifted, factors[row] or 1.0, own)))
        except CellError as cause:
            table.findings.problem(place, str(cause))
    return spans


def _hours(table: Table, row: int, window: Window) -> tuple[float, float]:
    if not (window.ready and window.due):
        raise CellError("a time is missing. Give when it begins and ends, such as 07:30 and 09:00.")
    if window.ready.date or window.due.date:
        raise CellError('it has a date. Give times of day, and the weekdays under "days".')
    start, end = window.ready.seconds, window.due.seconds
    if start == end and start % DAY:
        raise CellError(f"it ends as it begins, at {clock_text(start)}. Correct one of the two.")
    if end <= start:
        end += DAY
        if end > DAY and end - start > _LONGEST_NIGHT:
            cause = f"it runs from {clock_text(start)} to {clock_text(end % DAY)} on the next day."
            table.findings.warn(table.place_of(row), f"{cause} If not, swap the two times.")
    if not 0 < end - start <= DAY:
        raise CellError("it lasts longer than a day. Give times of day, such as 07:30 and 09:00.")
    return start, end


def _factor(cell: Cell) -> float:
    text = re.sub(r"^[x×] ?| ?[x×]$", "", cell_text(cell).lower())
    if "%" in text:
        raise CellError(f"{quoted(cell)} is a percentage. Give a number: {_MEANING}")
    # No factor has thousands, so either mark is a decimal one.
    factor = parse_number(text, "," if "," in text else ".")
    if not LEAST_FACTOR <= factor <= MOST_FACTOR:
        raise CellError(f"is {factor:g}. Give {LEAST_FACTOR:g} to {MOST_FACTOR:g}: {_MEANING}")
    return factor
