"""CSV files that open cleanly in a spreadsheet."""

import csv
import io
import re
from collections.abc import Iterable
from itertools import zip_longest

import numpy as np

from vrpce._exports.stops import clock, load_heading, stop_records, vehicle_label
from vrpce._exports.unplaced import unplaced_note
from vrpce._model.edited import warning_of
from vrpce._model.instance import Instance
from vrpce._model.measures import DEAR, MEASURES, FleetMeasure, Measure, Objective
from vrpce._model.plan import Plan, measures_of, schedules
from vrpce._model.result import Result
from vrpce._model.rules import has_costs
from vrpce._model.schedule import path_of

# What a spreadsheet would run as a formula. A negative whole number is a harmless id.
FORMULA = re.compile(r"(?!-\d+\Z)(\s*[=+\-@]|[\t\r])")


def to_csv(rows: Iterable[Iterable[object]], encoding: str = "utf-8-sig") -> bytes:
    """By default with a byte-order mark, without which Excel does not read UTF-8."""
    text = io.StringIO()
    csv.writer(text).writerows([_cell(value) for value in row] for row in rows)
    return text.getvalue().encode(encoding)


def _cell(value: object) -> object:
    if isinstance(value, float):
        return np.format_float_positional(value, trim="-")
    if isinstance(value, str) and FORMULA.match(value):
        return f"'{value}"
    return value


def plan_csv(instance: Instance, plan: Plan) -> bytes:
    """One row a stop, break or reload."""
    records = list(stop_records(instance, plan))
    return to_csv([records[0].keys(), *(record.values() for record in records)])


def vehicle_table_csv(instance: Instance, plan: Plan) -> bytes:
    """The paper's table: one column a vehicle, with its start and its end."""
    driven = schedules(instance, plan)
    labels = (vehicle_label(instance, route) for route in driven)
    stops = zip_longest(*([instance.ids[row] for row in path_of(instance, r)] for r in driven))
    loads = [
        [load_heading(instance, "load", load), *(round(route.peak[load], 6) for route in driven)]
        for load in range(len(instance.loads))
    ]
    rows: list[list[object]] = [
        ["stop", *(label if instance.vehicles else f"V{label}" for label in labels)],
        *([order, *ids] for order, ids in enumerate(stops)),
        [*loads[0]],
        [_heading(instance, Objective.DISTANCE), *(round(r.distance, 6) for r in driven)],
        ["leaves", *(clock(instance, route.depart) for route in driven)],
        ["back", *(clock(instance, route.back) for route in driven)],
        *map(list, loads[1:]),
    ]
    if any(route.rests for route in driven):
        starts = ([str(clock(instance, rest.start)) for rest in route.rests] for route in driven)
        rows.append(["breaks", *map(", ".join, starts)])
    if has_costs(instance):
        rows.append(["cost", *(round(route.cost, 6) for route in driven)])
    if warning := f"{warning_of(plan)} {unplaced_note(instance)}".strip():
        rows.append(["warning", warning])
    return to_csv(rows)


def front_csv(result: Result) -> bytes:
    """One row a plan, numbered as `vrpce export --plan` numbers them."""
    unasked = (*DEAR, *([] if result.instance.week else [FleetMeasure.LONGEST_WEEK]))
    known = [z for z in MEASURES if z not in unasked or z in result.objectives]
    headings = ["plan", *(_heading(result.instance, z) for z in known)]
    values = enumerate(map(measures_of, result.plans), 1)
    rows = ([number, *(each[z] for z in known)] for number, each in values)
    return to_csv([headings, *rows])


def _heading(instance: Instance, measure: Measure) -> str:
    units = {"distance": "_km", "moment": "_s", "duration": "_s"} if instance.metric else {}
    return measure.name.lower() + units.get(measure.unit, "")
