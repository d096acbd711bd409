"""What can be planned of a table: one of its days, a week, or all of it as one day."""

from dataclasses import replace
from datetime import date, timedelta

from vrpce._model.rush_table import WEEKDAYS
from vrpce._model.week import DAYS
from vrpce._readers.draft import Findings
from vrpce._readers.tables.cells.visits import Visits
from vrpce._readers.tables.orders.customers import Customers, fill_from_customers
from vrpce._readers.tables.orders.days import (
    date_column,
    date_texts,
    days_in,
    depot_rows,
    has_dates,
)
from vrpce._readers.tables.orders.selection import Selection
from vrpce._readers.tables.set_up import likely_day
from vrpce._readers.tables.sheets.sheet import Sheet
from vrpce._readers.tables.sheets.table import Table
from vrpce._readers.tables.vehicles.kinds import has_days
from vrpce._readers.tables.week.dates import weeks_in
from vrpce._readers.tables.week.day_columns import with_day_columns
from vrpce._readers.tables.week.one_day import goes_by_weekday
from vrpce._readers.tables.week.visits import has_visits, read_visits, usual_days

WEEK = "week"  # as a choice. Where the orders have dates, its Monday follows: "week 2027-01-11"
ALL_AS_ONE = ""


def choices_in(table: Table, vehicles: Sheet | None, customers: Customers) -> dict[str, int | None]:
    """Each with its number of orders, where their dates tell. Empty if there is no choice."""
    table = with_day_columns(replace(table, findings=Findings()))
    days, weeks = days_in(table), {f"{WEEK} {monday}": n for monday, n in weeks_in(table).items()}
    is_dated = any(date_texts(table, date_column(table)))
    if has_visits(_undated(table)):
        listed = days if is_dated else _weekdays(table)
        return dict.fromkeys([*(weeks or [WEEK]), *listed, ALL_AS_ONE])
    if len(days) > 1 or has_visits(table):
        whole = {ALL_AS_ONE: None} if len(days) != 1 else {}
        return {**days, **(weeks or {WEEK: sum(days.values()) or None}), **whole}
    if has_days(vehicles) or goes_by_weekday(fill_from_customers(table, customers)):
        return {} if has_dates(table) else dict.fromkeys([*WEEKDAYS, WEEK, ALL_AS_ONE])
    return {}


def likely_choice(choices: list[str], last: str | None, today: date) -> str:
    """`last` was chosen for an earlier file of this kind."""
    weeks = list(filter(is_week, choices))
    days = [choice for choice in choices if choice and choice not in weeks]
    if is_week(choices[0] if last is None else last):
        return _likely_week(weeks, last, f"{WEEK} {today - timedelta(today.weekday())}")
    if len(days) == 1 and (last != ALL_AS_ONE or ALL_AS_ONE not in choices):
        return days[0]
    return likely_day(days, last, today)


def _likely_week(weeks: list[str], last: str | None, this_week: str) -> str:
    later = weeks[weeks.index(last) + 1 :] if last in weeks else []
    return ([week for week in later or weeks if week >= this_week] or later or weeks)[0]


def is_week(choice: str | None) -> bool:
    return (choice or "").split(" ")[0] == WEEK


def selection_of(choice: str) -> Selection:
    return (
        Selection(day=choice.partition(" ")[2], week=True)
        if is_week(choice)
        else Selection(day=choice)
    )


def _undated(table: Table) -> Table:
    dates, depots = date_texts(table, date_column(table)), depot_rows(table)
    return table.with_rows([row for row in table.rows if not dates[row] and row not in depots])


def _weekdays(table: Table) -> list[str]:
    """Those on which some order may be visited."""
    rows = sorted(set(table.rows) - set(depot_rows(table)))
    visits = read_visits(replace(table, columns=table.all("days", "visits")), rows)
    every = [visits.get(row, Visits()) for row in rows]
    week = usual_days(every)
    due = {day for each in set(every) for days in each.among(week) for day in days}
    return [name for name, day in zip(WEEKDAYS, DAYS, strict=True) if day in due]
