"""The files of a whole week."""

import io
import zipfile
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from vrpce._exports.cells import (
    distance_column,
    load_columns,
    span_cell,
    span_column,
    time_cell,
    time_column,
)
from vrpce._exports.driver_pages import driver_pages_zip
from vrpce._exports.itinerary import itinerary, small_print
from vrpce._exports.page import Column, Page, workbook
from vrpce._exports.stops import Record, stop_records
from vrpce._exports.tables import to_csv
from vrpce._exports.unplaced import REASON, unplaced_note, unplaced_orders
from vrpce._exports.week_figures import Work, customers, day_total, drivers, total
from vrpce._model.edited import warning_of
from vrpce._model.fleet import HOUR
from vrpce._model.handling import delivered
from vrpce._model.instance import detail, roster
from vrpce._model.plan import schedules
from vrpce._model.units import listed
from vrpce._planning.week import PlannedWeek, date_of, day_title


def week_csv(week: PlannedWeek) -> bytes:
    """The stop lists of all days, each row with its day."""
    records = list(_records(week))
    columns = list(dict.fromkeys(column for record in records for column in record))
    return to_csv([columns, *(map(record.get, columns) for record in records)])


def _records(week: PlannedWeek) -> Iterator[Record]:
    for day, plan in week.days.items():
        when = {"day": day} | ({"date": str(on)} if (on := date_of(week.instance, day)) else {})
        yield from (when | record for record in stop_records(plan._instance, plan))
    no_day = {"day": "", "kind": "left out"}
    for day, instance, row, reason in week.left_out() if week.left_out_of_all else ():
        if not day:
            yield no_day | {"id": instance.ids[row], "name": instance.names[row], "reason": reason}
    for unplaced in unplaced_orders(week.instance):
        yield no_day | unplaced._asdict() | {"reason": REASON}


def visit_days_csv(week: PlannedWeek) -> bytes:
    """One row a customer, with its days, and under each day the vehicle that comes."""
    headings = ["customer", "name", "address", "orders", "days", *week.instance.week, "left_out"]
    return to_csv([headings, *_customer_rows(week)])


def _customer_rows(week: PlannedWeek) -> Iterator[list[str]]:
    days = week.instance.week
    for each in customers(week):
        who = [each.number, each.name, each.address, ", ".join(each.orders), "+".join(each.visits)]
        yield [*who, *(", ".join(each.visits.get(d, ())) for d in days), ", ".join(each.left_out)]
    for lost in unplaced_orders(week.instance):
        yield [lost.id, lost.name, lost.address, lost.id, "", *[""] * len(days), lost.id]


def week_zip(week: PlannedWeek) -> bytes:
    """The drivers' pages, in a folder a day."""
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for day, plan in week.days.items():
            folder = f"{week.instance.week.index(day) + 1} {day_title(week.instance, day)}"
            with zipfile.ZipFile(io.BytesIO(driver_pages_zip(plan._instance, plan))) as pages:
                for name in pages.namelist():
                    archive.writestr(f"{folder}/{name}", pages.read(name))
        if note := unplaced_note(week.instance):
            archive.writestr("Not planned.txt", note.encode(errors="replace"))
    return output.getvalue()


def week_xlsx(week: PlannedWeek) -> bytes:
    pages = [_overview(week), _visit_days(week), _stops(week), _left_out(week)]
    return workbook(pages, week_warning(week))


def week_warning(week: PlannedWeek) -> str:
    """Of the changed days that break rules."""
    faults = ((day, warning_of(plan)) for day, plan in week.changed.items())
    return " ".join(f"{day}: {fault}" for day, fault in faults if fault)


def _overview(week: PlannedWeek) -> Page:
    instance, every = week.instance, drivers(week)
    columns = [Column("Vehicle", 16, is_text=True)]
    for name in (*instance.week, "Week"):
        hours = Column(f"{name} {'hours' if instance.metric else 'time'}", 7, "0.0")
        way = distance_column(instance, name if instance.metric else f"{name} distance")
        columns += [Column(f"{name} stops", 7), hours, way._replace(width=9)]

    def line(name: str, days: list[Work]) -> Sequence[Any]:
        cells: list[Any] = [name]
        for work in (*days, total(days)):
            hours = work.hours / (HOUR if instance.metric else 1)
            cells += [work.stops, hours, work.distance] if work.routes else [None] * 3
        return cells

    rows = [line(d.vehicle.name, [d.days.get(day, Work()) for day in instance.week]) for d in every]
    rows.append(line("Total", [day_total(every, day) for day in instance.week]))
    span = f"{day_title(instance, instance.week[0])} to {day_title(instance, instance.week[-1])}."
    changed = f" With the changes to {listed([*week.changed])}." if week.changed else ""
    notes = (f"{span}{changed} {unplaced_note(instance, most=5)}".strip(), small_print(instance))
    return Page("Week", f"Plan for the week: {instance.name}", notes, columns, rows, {len(every)})


def _visit_days(week: PlannedWeek) -> Page:
    texts = {"Customer": 12, "Name": 28, "Address": 30, "Orders": 20, "Days": 22}
    columns = [Column(heading, width, is_text=True) for heading, width in texts.items()]
    columns += [Column(day_title(week.instance, day), 12) for day in week.instance.week]
    columns.append(Column("Left out", 16, is_text=True))
    notes = ("Under each day stands the vehicle that comes.", "")
    title = f"Who is visited when: {week.instance.name}"
    return Page("Visit days", title, notes, columns, [*_customer_rows(week)], set())


def _stops(week: PlannedWeek) -> Page:
    whole = week.instance
    columns = [Column("Day", 12), Column("Vehicle", 16), Column("Stop", 8), Column("Id", 14)]
    columns += [Column("Customer", 28, is_text=True), Column("Address", 30, is_text=True)]
    columns += [time_column(whole, "Arrive"), time_column(whole, "Leave")]
    columns += [span_column(whole, "Late"), *load_columns(whole, "Deliver", 8)]
    rows: list[Sequence[Any]] = []
    starts = []
    for day, plan in week.days.items():
        instance = plan._instance
        starts.append(len(rows))
        for route in schedules(instance, plan):
            who = (day_title(whole, day), roster(instance)[route.vehicle].name)
            for step in itinerary(instance, route):
                is_stop = step.kind == "Stop"
                ids = "\n".join(instance.ids[row] for row in step.rows) if is_stop else None
                what = (step.number if is_stop else step.kind, ids, step.title)
                arrive = None if step.kind == "Start" else time_cell(instance, step.arrival)
                leave = None if step.kind == "End" else time_cell(instance, step.leave)
                times = (arrive, leave, span_cell(instance, step.delay) or None)
                goods = delivered(instance)[step.rows].sum(axis=0) if is_stop else ()
                rows.append([*who, *what, detail(instance, step.row, "address"), *times, *goods])
    notes = ("A day's own workbook has the drivers' sheets and the loading lists.", "")
    return Page("Stops", f"Stops: {whole.name}", notes, columns, rows, set(), starts[1:])


def _left_out(week: PlannedWeek) -> Page:
    columns = [Column("Day", 8), Column("Id", 14), Column("Customer", 34, is_text=True)]
    columns.append(Column("Why", 70, is_text=True))
    rows: list[Sequence[Any]] = [
        [day, instance.ids[row], instance.names[row], reason]
        for day, instance, row, reason in week.left_out()
    ]
    rows += [["", o.id, o.name, f"{REASON}\n{o.address}"] for o in unplaced_orders(week.instance)]
    notes = ("No vehicle serves these stops.", "")
    return Page("Left out", f"Left out: {week.instance.name}", notes, columns, rows, set())


# By extension, as in `FORMATS`.
WEEK_FORMATS: dict[str, Callable[[PlannedWeek], bytes]] = {
    "csv": week_csv,
    "xlsx": week_xlsx,
    "zip": week_zip,
}
