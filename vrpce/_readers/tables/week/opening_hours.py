"""Windows that go by the weekday."""

from collections import Counter
from typing import NamedTuple

from vrpce._model.week import DAYS, Days
from vrpce._readers.draft import Stop
from vrpce._readers.numbers import CellError
from vrpce._readers.tables.cells.weekly_hours import parse_weekly_hours
from vrpce._readers.tables.sheets.grid import cell_text, is_blank
from vrpce._readers.tables.sheets.table import Table

Hours = dict[str, str]  # as they are written, for each day on which it is open


class OpeningHours(NamedTuple):
    """A stop has the hours that most of its days have, and a copy for any others."""

    table: Table  # with plain windows. After the orders' rows comes one for each copy
    copies: list[tuple[Stop, Days]]
    open_days: dict[int, Days]  # by row, where it says


def hours_by_day(table: Table) -> dict[int, Hours]:
    """Of the rows whose windows name days."""
    found: dict[int, Hours] = {}
    columns = table.all("window")
    for row in (row for row in table.rows if row not in table.shifted):
        texts = [cell_text(c.cells[row]) for c in columns if not is_blank(c.cells[row])]
        try:
            parsed = list(map(parse_weekly_hours, texts))
        except CellError as error:
            table.findings.problem(table.place_of(row), f"the window {error}")
            found[row] = dict.fromkeys(DAYS, "")
            continue
        if any(own is not None for own in parsed):
            each = [
                dict.fromkeys(DAYS, text) if own is None else own
                for text, own in zip(texts, parsed, strict=True)
            ]
            open_days = (day for day in DAYS if any(day in own for own in each))
            found[row] = {d: ", ".join(own[d] for own in each if d in own) for d in open_days}
    return found


def usual_hours(hours: Hours) -> str:
    return Counter(hours.values()).most_common(1)[0][0] if hours else ""


def with_hours(table: Table, texts: dict[int, str]) -> Table:
    """A copy in which these rows have these windows."""
    table = table.with_rows(table.rows)
    for number, column in enumerate(table.all("window")):
        for row, text in texts.items():
            column.cells[row] = "" if number else text
    return table


def opening_hours(table: Table, stops: list[Stop], depots: int) -> OpeningHours:
    if not (by_row := hours_by_day(table)):
        return OpeningHours(table, [], {})
    texts = {row: usual_hours(hours) for row, hours in by_row.items()}
    copies: list[tuple[Stop, Days]] = []
    for at, stop in enumerate(stops):
        hours = by_row.get(stop.order, {})
        others = [text for text in dict.fromkeys(hours.values()) if text != texts[stop.order]]
        if others and at < depots:
            table.findings.problem(
                stop.place,
                "in a week, a depot has the same hours on each day that it opens. Give its longest "
                'hours, and for a shorter day a row of vehicles with that shift and those "Days".',
            )
        for text in others if at >= depots else ():
            days = tuple(day for day, own in hours.items() if own == text)
            texts[len(table.rows) + len(copies)] = text
            copies.append((Stop(stop.place, stop.id, order=stop.order), days))
    longer = table.with_rows([*table.rows, *(stop.order for stop, _ in copies)])
    open_days = {row: tuple(hours) for row, hours in by_row.items()}
    return OpeningHours(with_hours(longer, texts), copies, open_days)
