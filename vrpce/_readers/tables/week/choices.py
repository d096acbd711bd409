"""What can be planned of a table: one of its days, a week, or all of it as one day."""

from dataclasses import replace
from datetime import date, timedelta

from vrpce._model.rush_table import WEEKDAYS, WORKING_DAYS
from vrpce._model.week import DAYS
from vrpce._readers.draft import Findings
from vrpce._readers.tables.orders.customers import Customers, fill_from_customers
from vrpce._readers.tables.orders.days import date_column, date_texts, days_in, depot_rows
from vrpce._readers.tables.orders.selection import Selection
from vrpce._readers.tables.set_up import likely_day
from vrpce._readers.tables.sheets.sheet import Sheet
from vrpce._readers.tables.sheets.table import Table
from vrpce._readers.tables.vehicles.kinds import has_days
from vrpce._readers.tables.week.dates import weeks_in
from vrpce._readers.tables.week.day_columns import with_day_columns
from vrpce._readers.tables.week.one_day import goes_by_weekday
from vrpce._readers.tables.week.visits import has_visits, read_visits

WEEK = "week"  # as a choice. Where the orders have dates, its Monday follows: "week 2027-01-11"
ALL_AS_ONE = ""


def choices_in(table: Table, vehicles: Sheet | None, customers: Customers) -> dict[str, int | None]:
    """Each with its number of orders, where their dates tell. Empty if there is no choice."""
    table = with_day_columns(replace(table, findings=Findings()))
    days, repeats = days_in(table), has_visits(_undated(table))
    if not repeats and len(days) < 2:
        if any(date_texts(table, date_column(table))) and not has_visits(table):
            return {}
        if not (has_days(vehicles) or goes_by_weekday(fill_from_customers(table, customers))):
            return {}
    weeks: dict[str, int | None] = {
        f"{WEEK} {monday}": count for monday, count in weeks_in(table).items()
    }
    choices: dict[str, int | None] = {
        **(days or dict.fromkeys(_weekdays(table, every=not repeats)))
    }
    choices |= weeks or {WEEK: sum(days.values()) or None}
    if repeats:
        choices = dict.fromkeys([*filter(is_week, choices), *choices])
    return choices | ({ALL_AS_ONE: None} if repeats or len(days) != 1 else {})


def likely_choice(choices: list[str], last: str | None, today: date) -> str:
    """`last` was chosen for an earlier file of this kind."""
    weeks = list(filter(is_week, choices))
    days = [choice for choice in choices if choice and choice not in weeks]
    if is_week(last) if last is not None else is_week(choices[0]):
        this_week = f"{WEEK} {today - timedelta(today.weekday())}"
        return _likely_week(weeks, last, this_week)
    return days[0] if len(days) == 1 and last != ALL_AS_ONE else likely_day(days, last, today)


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


def _weekdays(table: Table, *, every: bool) -> list[str]:
    """Or else the working days, and any other that an order names."""
    visits = read_visits(table, table.rows).values()
    named = {day for each in visits if each.is_named for day in each.days}
    return [
        name for k, name in enumerate(WEEKDAYS) if every or k in WORKING_DAYS or DAYS[k] in named
    ]
