"""From a table as it was exported to one with a row for each of the day's orders."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from vrpce._readers.tables.orders.customers import fill_from_customers
from vrpce._readers.tables.orders.days import has_dates, note_days, on_one_day
from vrpce._readers.tables.orders.lines import join_lines
from vrpce._readers.tables.orders.recipients import complete_recipients
from vrpce._readers.tables.sheets.grid import Cell
from vrpce._readers.tables.sheets.table import Table


class Selection(NamedTuple):
    """What the user says beside the file."""

    depot: str = ""  # a row's id or name, coordinates, or an address
    day: str = ""  # a date or a weekday
    service_once: bool = False  # the service time is spent once a call
    customers: Mapping[str, Mapping[str, Cell]] = {}  # cells for blanks, by number and by field
    has_rush_hours: bool = False  # then `day` has a use even where the orders have no dates


def todays_orders(table: Table, selection: Selection) -> Table:
    """A copy, whose rows keep their numbers. Raises `InputError` for a day that it lacks."""
    table = replace(table, findings=table.findings.copy())
    if selection.day and (not selection.has_rush_hours or has_dates(table)):
        table = on_one_day(table, selection.day.strip())
    else:
        note_days(table)
    table = complete_recipients(join_lines(table))
    return fill_from_customers(table, selection.customers)
