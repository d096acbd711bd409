"""From a table as it was exported to one with a row for each of the day's orders."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from vrpce._readers.draft import Findings
from vrpce._readers.tables.orders.customers import fill_from_customers
from vrpce._readers.tables.orders.days import (
    date_column,
    date_texts,
    has_dates,
    note_days,
    on_one_day,
)
from vrpce._readers.tables.orders.lines import join_lines
from vrpce._readers.tables.orders.recipients import complete_recipients
from vrpce._readers.tables.sheets.grid import Cell
from vrpce._readers.tables.sheets.table import Table
from vrpce._readers.tables.week.dates import in_one_week
from vrpce._readers.tables.week.day_columns import with_day_columns
from vrpce._readers.tables.week.one_day import due_on, goes_by_weekday
from vrpce._readers.tables.week.visits import has_visits


class Selection(NamedTuple):
    """What the user says beside the file."""

    depot: str = ""  # a row's id or name, coordinates, or an address
    day: str = ""  # a date or a weekday
    service_once: bool = False  # the service time is spent once a call
    customers: Mapping[str, Mapping[str, Cell]] = {}  # cells for blanks, by number and by field
    needs_weekday: bool = False  # then `day` has a use even where the orders have no dates
    default_service: float = 0.0  # seconds at a stop for which nothing gives a time
    week: bool = False  # then `day` is any date of the week, where the orders have several


def todays_orders(table: Table, selection: Selection) -> Table:
    """A copy, whose rows keep their numbers. Raises `InputError` for a day that it lacks."""
    table = complete_recipients(join_lines(chosen_rows(table, selection)))
    return fill_from_customers(table, selection.customers)


def chosen_rows(table: Table, selection: Selection) -> Table:
    """Those of the day or of the week, with each line of an order still on its own."""
    table, day = replace(table, findings=table.findings.copy()), selection.day.strip()
    table = with_day_columns(table)
    if selection.week:
        return in_one_week(table, day)
    if day and _goes_by_date(table, selection):
        table = on_one_day(table, day)
    else:
        note_days(table)
    return due_on(table, day)


def _goes_by_date(table: Table, selection: Selection) -> bool:
    """Beside days of delivery, the date on which an order was placed chooses nothing."""
    if has_dates(table):
        return any(date_texts(table, date_column(table))) or not has_visits(table)
    filled = fill_from_customers(replace(table, findings=Findings()), selection.customers)
    return not (selection.needs_weekday or goes_by_weekday(filled))
