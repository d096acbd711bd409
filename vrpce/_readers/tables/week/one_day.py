"""What a table's days of the week mean where only one day is planned."""

from dataclasses import replace

from vrpce._model.errors import InputError
from vrpce._model.rush_table import WEEKDAYS
from vrpce._model.week import DAYS
from vrpce._readers.draft import Findings
from vrpce._readers.tables.orders.days import (
    date_column,
    date_texts,
    days_in,
    depot_rows,
    planned_weekday,
)
from vrpce._readers.tables.sheets.table import Table
from vrpce._readers.tables.vehicles.kinds import Kind
from vrpce._readers.tables.week.opening_hours import hours_by_day, usual_hours, with_hours
from vrpce._readers.tables.week.visits import has_visits, read_visits, usual_days
from vrpce._readers.text import quoted

_NAME_THE_DAY = "Choose the day, or plan the week (on the command line: --day Tue, or --week)."


def goes_by_weekday(table: Table) -> bool:
    """Whether its orders or their hours depend on the day of the week."""
    return has_visits(table) or bool(hours_by_day(replace(table, findings=Findings())))


def known_weekday(table: Table, day: str) -> int | None:
    """With Monday as 0. None where no day is said, or several are planned as one."""
    return planned_weekday(table, day) if day or len(days_in(table)) < 2 else None


def due_on(table: Table, day: str) -> Table:
    """Without the orders whose days rule this one out. Those with a date are chosen by that."""
    if not has_visits(table):
        return table
    dates, depots = date_texts(table, date_column(table)), depot_rows(table)
    if not (rows := [row for row in table.rows if not dates[row] and row not in depots]):
        return table
    if not day:
        cause = "the orders' days are not used: each is visited once, and all on one day."
        table.doubt(table.all("days", "visits")[0], f"{cause} {_NAME_THE_DAY}")
        return table
    if (weekday := planned_weekday(table, day)) is None:
        raise InputError(f"{table.place}: {quoted(day)} is no clear day. Write Tue or 2027-01-12.")
    undated = replace(table, columns=[c for c in table.columns if c.field != "date"])
    visits, today = read_visits(undated, rows), DAYS[weekday]
    week = usual_days(visits.values(), today)
    hours, due = hours_by_day(replace(table, findings=Findings())), {}
    for row, each in visits.items():
        open_days = tuple(own for own in week if own in hours.get(row, DAYS))
        due[row] = [today in days for days in each.among(open_days) or each.among(week)]
    if unsure := [row for row, own in due.items() if any(own) and not all(own)]:
        table.doubt(
            table.all("days", "visits")[0],
            f"this has a choice of days, and is planned on {WEEKDAYS[weekday]}, as it would be on "
            "each of the others. To choose its days, plan the week (on the command line: --week).",
            unsure,
        )
    kept = [row for row in table.rows if any(due.get(row, [True]))]
    if set(kept) <= set(depots):
        raise InputError(f"{table.place}: there is no order for {quoted(day)}. Choose another day.")
    if others := len(table.rows) - len(kept):
        left = f"{others:,} of {len(table.rows):,} rows have other days"
        table.findings.note(table.place, f"{WEEKDAYS[weekday]} is planned; {left}.")
    return table.with_rows(kept)


def open_on(table: Table, weekday: int | None) -> Table:
    """With that day's hours. An order that is closed then is left out, unless that is its date."""
    if not (by_row := hours_by_day(table)):
        return table
    if weekday is None:
        if rows := [row for row, hours in by_row.items() if len(set(hours.values())) != 1]:
            cause = "its hours differ by weekday, and those of most days are taken."
            table.doubt(table.all("window")[0], f"{cause} {_NAME_THE_DAY}", rows)
        return with_hours(table, {row: usual_hours(hours) for row, hours in by_row.items()})
    today, closed_on = DAYS[weekday], f"it is closed on {WEEKDAYS[weekday]}"
    closed = [row for row, hours in by_row.items() if today not in hours]
    dates, depots = date_texts(table, date_column(table)), depot_rows(table)
    if left_out := [row for row in closed if not dates[row] and row not in depots]:
        table.doubt(table.all("window")[0], f"{closed_on}, so it is left out.", left_out)
    for row in (row for row in closed if row not in left_out):
        table.findings.problem(table.place_of(row), f"{closed_on}. Change the day, or its hours.")
    table = with_hours(table, {row: hours.get(today, "") for row, hours in by_row.items()})
    return table.with_rows(sorted(set(table.rows) - set(left_out)))


def working_on(fleet: Table, kinds: list[Kind], weekday: int | None) -> list[Kind]:
    """The vehicles of that day, without the rules of a week."""
    working = [k for k in kinds if weekday is None or DAYS[weekday] in k.rules.get("days", DAYS)]
    if weekday is None and len({kind.rules.get("days") for kind in kinds}) > 1:
        cause = "it is not known which day this is, so every vehicle is used."
        fleet.doubt(fleet.all("days")[0], f"{cause} {_NAME_THE_DAY}")
    elif weekday is not None and (off := [kind.row for kind in kinds if kind not in working]):
        place, day = fleet.place_of_rows(off), WEEKDAYS[weekday]
        if working:
            fleet.findings.note(place, f"it does not work on {day}.")
        else:
            cause = f'no vehicle works on {day}. Add it to the "Days" of one, or plan another day.'
            fleet.findings.problem(place, cause)
    if any("max_week_hours" in kind.rules for kind in working):
        header = quoted(fleet.all("week hours")[0].header.text)
        fleet.findings.note(fleet.place, f"{header} counts only where a week is planned.")
    return [
        replace(k, rules={n: v for n, v in k.rules.items() if n not in ("days", "max_week_hours")})
        for k in working or kinds
    ]
