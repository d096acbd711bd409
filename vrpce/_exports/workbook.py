"""An Excel workbook: a summary, a sheet for each driver, and the loading lists."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from vrpce._exports.cells import (
    distance_column,
    load_columns,
    position,
    span_cell,
    span_column,
    time_cell,
    time_column,
)
from vrpce._exports.itinerary import (
    Step,
    amounts,
    details,
    itinerary,
    opening_hours,
    order_task,
    shared_hours,
    small_print,
    tasks,
)
from vrpce._exports.page import Column, Page, workbook
from vrpce._exports.stops import likely_times
from vrpce._exports.unplaced import REASON, unplaced_note, unplaced_orders
from vrpce._files import distinct_names
from vrpce._model.calls import calls
from vrpce._model.edited import warning_of
from vrpce._model.handling import collected, delivered, is_pickup
from vrpce._model.instance import Instance, deliveries, detail, pickups, roster, windows_of
from vrpce._model.plan import Plan, schedules
from vrpce._model.schedule import Schedule
from vrpce._model.units import duration, length, moment
from vrpce._model.windows import Window
from vrpce._planning.remedies.reasons import reasons

# Excel keeps "History" for itself.
_OTHER_SHEETS = ("Summary", "Loading", "Left out", "History")


def plan_xlsx(instance: Instance, plan: Plan) -> bytes:
    driven = schedules(instance, plan)
    names = distinct_names([roster(instance)[r.vehicle].name for r in driven], _OTHER_SHEETS)
    likely = likely_times(instance, plan)
    steps = [itinerary(instance, route) for route in driven]
    sheets = zip(names, driven, steps, strict=True)
    pages = [
        _summary(instance, plan, driven),
        *(_driver_sheet(instance, *sheet, likely) for sheet in sheets),
        _loading(instance, driven, steps),
        _left_out(instance, plan),
    ]
    return workbook(pages, warning_of(plan))


def _summary(instance: Instance, plan: Plan, driven: list[Schedule]) -> Page:
    values = plan.values
    columns = [
        Column("Vehicle", 16),
        Column("Stops", 10),
        *load_columns(instance, "Load", 12),
        distance_column(instance, "Distance"),
        *(time_column(instance, heading) for heading in ("Leaves", "Back")),
        *(span_column(instance, heading) for heading in ("Waiting", "Late")),
    ]

    def line(name: str, routes: list[Schedule]) -> Sequence[Any]:
        return [
            name,
            sum(call.number > 0 for route in routes for call in calls(instance, route)),
            *sum((np.array(route.peak) for route in routes), np.zeros(len(instance.loads))),
            sum(route.distance for route in routes),
            time_cell(instance, min((route.depart for route in routes), default=math.inf)),
            time_cell(instance, max((route.back for route in routes), default=math.inf)),
            span_cell(instance, sum(route.waiting for route in routes)),
            span_cell(instance, sum(route.delay for route in routes)),
        ]

    rows = [*(line(roster(instance)[r.vehicle].name, [r]) for r in driven), line("Total", driven)]
    headline = (
        f"Vehicles: {values.vehicles}. Distance: {length(instance, values.distance)}. "
        f"Last back: {moment(instance, values.makespan)}. "
        f"Waiting: {duration(instance, values.waiting)}. Late: {duration(instance, values.delay)}."
    ) + (f" Left out: {len(plan.unserved)}." if plan.unserved else "")
    notes = (f"{headline} {unplaced_note(instance, most=5)}".strip(), small_print(instance))
    return Page("Summary", f"Delivery plan: {instance.name}", notes, columns, rows, {len(driven)})


def _driver_sheet(
    instance: Instance, name: str, route: Schedule, steps: list[Step], likely: Mapping[str, Window]
) -> Page:
    columns = [
        Column("Stop", 8),
        Column("Id", _id_width(instance)),
        Column("Customer", 28, is_text=True),
        Column("Position", 21),
        *(time_column(instance, heading) for heading in ("Opens", "Closes", "Arrive", "Leave")),
        *(span_column(instance, heading) for heading in ("Wait", "Late")),
        *load_columns(instance, "Deliver", 8),
        *(
            column
            for heading in _with_shipments(instance)
            for column in load_columns(instance, heading, 8)
        ),
        Column("Signature", 14),
    ]
    rows = [_step_cells(instance, step) for step in steps]
    remarks = [_remarks(instance, step) for step in steps]
    if any(remarks):
        rows = [[*_padded(r, len(columns)), text] for r, text in zip(rows, remarks, strict=True)]
        columns.append(Column("Address and notes", 34, is_text=True))
    if likely:
        for line, step in enumerate(steps):
            times = likely.get(instance.ids[step.rows[0]], ()) if step.kind == "Stop" else ()
            rows[line] = [
                *_padded(rows[line], len(columns)),
                *(time_cell(instance, t) for t in times),
            ]
        columns += [time_column(instance, heading) for heading in ("Likely from", "Likely by")]
    loaded = next((step.visits[0].on_board for step in steps if step.kind == "Load"), route.loaded)
    headline = (
        f"Stops: {sum(step.kind == 'Stop' for step in steps)}. "
        f"Load: {amounts(instance, loaded) or 0}. "
        f"Distance: {length(instance, route.distance)}. Leave at {moment(instance, route.depart)}, "
        f"back at {moment(instance, route.back)}."
    )
    late = {line for line, step in enumerate(steps) if step.delay}
    notes = (headline, ("Late stops are in bold. " if late else "") + small_print(instance))
    title = f"{roster(instance)[route.vehicle].name}: {instance.name}"
    return Page(name, title, notes, columns, [*rows], late)


def _step_cells(instance: Instance, step: Step) -> list[Any]:
    row = step.row
    arrive = None if step.kind == "Start" else time_cell(instance, step.arrival)
    leave = None if step.kind == "End" else time_cell(instance, step.leave)
    if row is None:
        return [step.kind, None, step.title, None, None, None, arrive, leave]
    place = position(instance, row)
    if step.kind != "Stop":
        return [step.kind, instance.ids[row], step.title, place, None, None, arrive, leave]
    ids, name, *goods = _order_cells(instance, step.rows)
    return [
        step.number,
        ids,
        name,
        place,
        *(time_cell(instance, time) for time in _window(instance, step)),
        arrive,
        leave,
        *(span_cell(instance, span) or None for span in (step.wait, step.delay)),
        *goods,
        *(
            [*collected(instance)[step.rows].sum(axis=0), *step.visits[-1].on_board]
            if instance.shipments
            else ()
        ),
    ]


def _with_shipments(instance: Instance) -> tuple[str, ...]:
    return ("Collect", "Then on board") if instance.shipments else ()


def _window(instance: Instance, step: Step) -> tuple[float, float]:
    """What the windows in use have in common; or their span, if they do not meet."""
    used = []
    for visit in step.visits:
        windows = windows_of(instance, visit.row)
        used.append(max((w for w in windows if w[0] <= visit.start), default=windows[0]))
    opens, closes = zip(*used, strict=True)
    return (max(opens), min(closes)) if max(opens) <= min(closes) else (min(opens), max(closes))


def _remarks(instance: Instance, step: Step) -> str:
    if step.row is None:
        return ""
    several = any(instance.ids[row] in instance.windows for row in step.rows)
    hours = shared_hours(instance, step)
    taken, ends = amounts(instance, pickups(instance)[step.rows].sum(axis=0)), dict(step.other_ends)
    lines = details(instance, step, "address")[:1]
    if step.rows[1:]:
        lines += [_order_line(instance, row, not hours, ends.get(row, "")) for row in step.rows]
    elif ends:
        lines += [" ".join(filter(None, task)) for task in tasks(instance, step)]
    labelled = [
        ("Collect ", taken if step.number else ""),
        ("Unload ", amounts(instance, step.emptied) if step.emptied else ""),
        ("Open ", hours if several else ""),
        ("Tel. ", " / ".join(details(instance, step, "phone"))),
    ]
    lines += [label + text for label, text in labelled if text]
    return "\n".join(lines + details(instance, step, "notes"))


def _order_line(instance: Instance, row: int, with_hours: bool = False, other_end: str = "") -> str:
    """One of a call's several orders: "SO12: 3 crates"."""
    hours = opening_hours(instance, row) if with_hours else ""
    goods = amounts(instance, deliveries(instance)[row])
    goods = f"{order_task(instance, row)} {other_end}" if other_end else goods
    facts = ", ".join(filter(None, [goods, hours]))
    return f"{instance.ids[row]}: {facts or 'nothing to deliver'}"


def _loading(instance: Instance, driven: list[Schedule], steps: list[list[Step]]) -> Page:
    columns = [
        Column("Vehicle", 16),
        Column("Load at", 12),
        Column("Stop", 7),
        Column("Id", _id_width(instance)),
        Column("Customer", 34, is_text=True),
        *load_columns(instance, "Amount", 10),
        Column("Loaded", 9),
    ]
    rows: list[Sequence[Any]] = []
    starts = []
    for route, own in zip(driven, steps, strict=True):
        starts.append(len(rows))
        for step in own:
            who = (roster(instance)[route.vehicle].name, moment(instance, step.start))
            for stop in step.to_load:
                rows.append([*who, stop.number, *_order_cells(instance, stop.rows)])
                if stop.rows[1:]:
                    orders = "\n".join(_order_line(instance, row) for row in stop.rows)
                    rows[-1] = [*rows[-1], None, orders]
    if any(len(cells) > len(columns) for cells in rows):
        columns.append(Column("Orders", 34, is_text=True))
    notes = ("Load from the top down: the last stop's goods go in first.", "")
    title = f"Loading lists: {instance.name}"
    return Page("Loading", title, notes, columns, rows, set(), new_pages=starts[1:])


def _left_out(instance: Instance, plan: Plan) -> Page:
    columns = [Column("Id", _id_width(instance)), Column("Customer", 34, is_text=True)]
    columns += [*load_columns(instance, "Amount", 10), Column("Phone", 20)]
    columns.append(Column("Why", 50, is_text=True))
    rows: list[Sequence[Any]] = []
    for stop, why in reasons(instance, plan).items():
        row = instance.row(stop)
        order, name, *goods = _order_cells(instance, [row])
        goods = [*collected(instance)[row]] if is_pickup(instance, row) else goods
        rows.append([order, name, *goods, detail(instance, row, "phone"), why])
    for lost in unplaced_orders(instance):
        cells = _padded([lost.id, lost.name], len(columns) - 1)
        rows.append([*cells, f"{REASON}\n{lost.address}"])
    notes = ("No vehicle serves these stops.", "")
    return Page("Left out", f"Left out: {instance.name}", notes, columns, rows, set())


def _order_cells(instance: Instance, rows: list[int]) -> list[Any]:
    """The ids, the customer and the amounts of a call's orders."""
    ids, names = "\n".join(instance.ids[row] for row in rows), (instance.names[row] for row in rows)
    return [ids, next(filter(None, names), ""), *delivered(instance)[rows].sum(axis=0)]


def _id_width(instance: Instance) -> int:
    return min(max(8, *map(len, instance.ids)), 20) + 2


def _padded(cells: list[Any], width: int) -> list[Any]:
    return cells + [None] * (width - len(cells))
