"""A plan as one record a stop, in the units that the exports share."""

import math
from collections.abc import Iterator
from itertools import count
from typing import Any

from vrpce._exports.itinerary import Step, itinerary
from vrpce._exports.unplaced import REASON, unplaced_orders
from vrpce._model.calls import shares_calls
from vrpce._model.edited import warning_of
from vrpce._model.handling import collected, delivered, is_pickup
from vrpce._model.instance import Instance, detail, roster, shipment_at, windows_of
from vrpce._model.plan import Plan, schedules
from vrpce._model.rules import fleet_rules
from vrpce._model.schedule import Schedule, Visit
from vrpce._model.windows import Window
from vrpce._planning.remedies.reasons import reasons
from vrpce._planning.replanning.told_windows import told_windows
from vrpce._roads.ways import way_of

Record = dict[str, Any]


def clock(instance: Instance, time: float) -> str | float | None:
    """A time as "08:30:00". After midnight the hours go on to 25, as spreadsheets read them."""
    if math.isinf(time):
        return None
    if not instance.metric:
        return round(time, 6)
    minutes, seconds = divmod(round((instance.opens_at or 0) + time), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"


def vehicle_label(instance: Instance, route: Schedule) -> str | int:
    """Its name; or its number, where all are alike and have none."""
    return roster(instance)[route.vehicle].name if instance.vehicles else route.vehicle + 1


def profile_text(instance: Instance, route: Schedule) -> str:
    vehicle = roster(instance)[route.vehicle]
    return vehicle.profile or way_of(instance, vehicle)


def is_simple(instance: Instance) -> bool:
    """Whether its exports need nothing but the paper's figures."""
    return not (instance.vehicles or instance.allow_unserved or fleet_rules(instance))


def load_heading(instance: Instance, heading: str, load: int) -> str:
    """The first load has the bare heading, and the others add their names: "demand_crates"."""
    name = instance.loads[load] or str(load + 1)
    return f"{heading}_{name.replace(' ', '_')}" if load else heading


def stop_columns(instance: Instance) -> list[str]:
    """New columns go last, and only where the instance has a use for them."""
    axes = () if instance.coordinates is None else _axes(instance)
    unit = "_min" if instance.metric else ""
    columns = ["vehicle", "order", "id", "name", *axes, "ready", "due", "arrival", "start"]
    columns += ["departure", f"wait{unit}", f"delay{unit}", "demand", "load"]
    if not is_simple(instance):
        columns += ["kind", "vehicle_id"]
    amounts = (
        "demand",
        "load",
        *["pickup"] * (instance.pickup is not None or bool(instance.shipments)),
    )
    columns += [load_heading(instance, h, k) for k in range(len(instance.loads)) for h in amounts]
    columns += ["windows"] * bool(instance.windows)
    known = {key for texts in instance.details.values() for key in texts}
    columns += [key for key in ("address", "phone", "notes") if key in known]
    columns += ["reason"] * (instance.allow_unserved or instance.prize is not None)
    columns += ["call"] * shares_calls(instance)
    columns += ["kind", "address", "reason"] * bool(instance.unplaced)
    columns += ["shipment", "action", "other_stop"] * bool(instance.shipments)
    columns += ["profile"] * any(kind.profile for kind in instance.vehicles)
    return list(dict.fromkeys(columns))


def stop_records(instance: Instance, plan: Plan) -> Iterator[Record]:
    """Stops, breaks and reloads in driving order, then the stops left out.

    `load` is what is on board on arrival. A plan that breaks rules says so in every record.
    """
    columns, warning = stop_columns(instance), warning_of(plan)
    windows = likely_times(instance, plan)
    for record in _records(instance, plan):
        fields = {column: record.get(column) for column in columns}
        fields |= {"warning": warning} if warning else {}
        if windows:
            times = windows.get(record.get("id", ""), (math.inf, math.inf))
            fields["likely_from"], fields["likely_by"] = (clock(instance, t) for t in times)
        yield fields


def likely_times(instance: Instance, plan: Plan) -> dict[str, Window]:
    """When each stop to come is served on nine days in ten. The paper's problem has none."""
    if is_simple(instance) and instance.departure == "opening":
        return {}
    return told_windows(plan)


def _records(instance: Instance, plan: Plan) -> Iterator[Record]:
    for route in schedules(instance, plan):
        label, known_as = vehicle_label(instance, route), roster(instance)[route.vehicle].id
        on_board, numbers = route.loaded, count(1)
        for step in itinerary(instance, route)[1:-1]:
            whose = {"vehicle": label, "vehicle_id": known_as, "kind": step.kind.lower()}
            whose["profile"] = profile_text(instance, route)
            if not step.visits:
                loads = _on_board(instance, on_board)
                yield whose | {"name": step.title} | _times(instance, step) | loads
            for visit in step.visits:
                order = {"order": next(numbers), "call": step.number} if step.number else {}
                loads, on_board = _on_board(instance, on_board), visit.on_board
                times = _times(instance, visit if step.number else step)
                yield whose | order | _stop(instance, visit.row) | times | loads
    for stop, reason in reasons(instance, plan).items():
        yield _stop(instance, instance.row(stop)) | {"kind": "left out", "reason": reason}
    for unplaced in unplaced_orders(instance):
        yield unplaced._asdict() | {"kind": "left out", "reason": REASON}


def _on_board(instance: Instance, amounts: tuple[float, ...]) -> Record:
    return {load_heading(instance, "load", k): round(x, 6) for k, x in enumerate(amounts)}


def _axes(instance: Instance) -> tuple[str, str]:
    return ("latitude", "longitude") if instance.geographic else ("x", "y")


def _stop(instance: Instance, row: int) -> Record:
    place = () if instance.coordinates is None else instance.coordinates[row].tolist()
    windows = (
        "-".join("" if math.isinf(time) else str(clock(instance, time)) for time in window)
        for window in windows_of(instance, row)
    )
    record = {
        "id": instance.ids[row],
        "name": instance.names[row],
        **dict(zip(_axes(instance), place, strict=False)),
        "ready": clock(instance, float(instance.ready[row])),
        "due": clock(instance, float(instance.due[row])),
        "windows": ", ".join(windows),
        "address": detail(instance, row, "address"),
        "phone": detail(instance, row, "phone"),
        "notes": detail(instance, row, "notes"),
    }
    for heading, amounts in (("demand", delivered(instance)), ("pickup", collected(instance))):
        if row >= instance.depots:
            for load, amount in enumerate(amounts[row].tolist()):
                record[load_heading(instance, heading, load)] = amount
    if shipment := shipment_at(instance, row):
        is_first = is_pickup(instance, row)
        record["shipment"] = shipment.name or shipment.delivery
        record["action"] = "collect" if is_first else "deliver"
        record["other_stop"] = shipment.delivery if is_first else shipment.pickup
    return record


def _times(instance: Instance, step: Step | Visit) -> Record:
    unit, per_unit = ("_min", 60) if instance.metric else ("", 1)
    return {
        "arrival": clock(instance, step.arrival),
        "start": clock(instance, step.start),
        "departure": clock(instance, step.leave),
        f"wait{unit}": round(step.wait / per_unit, 3),
        f"delay{unit}": round(step.delay / per_unit, 3),
    }
