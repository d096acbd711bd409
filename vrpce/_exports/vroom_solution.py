"""A plan in the JSON format of VROOM's solutions: seconds, metres and [longitude, latitude]."""

import json
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from vrpce._exports.unplaced import unplaced_note
from vrpce._exports.vroom_terms import (
    Task,
    break_ids,
    description,
    location,
    number,
    tasks_of,
    timestamp,
    vehicle_ids,
)
from vrpce._model.edited import warning_of
from vrpce._model.fleet import Vehicle
from vrpce._model.goods import shipped
from vrpce._model.instance import Instance, column, deliveries, pickups, roster, shipment_at
from vrpce._model.measures import FleetMeasure
from vrpce._model.objectives import TOLERANCE
from vrpce._model.plan import Plan, measures_of, schedules
from vrpce._model.schedule import Schedule, is_too_heavy, times_at
from vrpce._model.travel import travel_of

Entry = dict[str, Any]

_SUMS = ("setup", "service", "duration", "waiting_time", "priority", "distance")


def plan_vroom(instance: Instance, plan: Plan) -> bytes:
    """VROOM has no reloads, so they are steps of a type of our own, "reload"."""
    tasks, vehicles, driven = tasks_of(instance), vehicle_ids(instance), schedules(instance, plan)
    routes = [{"vehicle": vehicles[r.vehicle], **_route(instance, r, tasks)} for r in driven]
    left_out = [_task(instance, instance.row(stop), tasks) for stop in plan.unserved]
    # Prizes that are given up, and the paid hours of vehicles that stay in, belong to no route.
    beside = measures_of(plan)[FleetMeasure.COST] - sum(route.cost for route in driven)
    summary = {
        "cost": sum(route["cost"] for route in routes) + round(beside),
        "routes": len(routes),
        "unassigned": len(left_out),
        **_goods(instance, [visit.row for route in driven for visit in route.visits]),
        **{key: sum(route[key] for route in routes) for key in _SUMS},
        "violations": _violations(routes),
    }
    document = {"code": 0, "summary": summary, "unassigned": left_out, "routes": routes}
    if warning := f"{warning_of(plan)} {unplaced_note(instance)}".strip():
        document["warning"] = warning
    return json.dumps(document, allow_nan=False).encode()


def _route(instance: Instance, route: Schedule, tasks: dict[int, Task]) -> Entry:
    steps, rows = list(_steps(instance, route, tasks)), [visit.row for visit in route.visits]
    return {
        "description": roster(instance)[route.vehicle].name,
        "cost": round(route.cost),
        **_goods(instance, rows),
        **{key: sum(step[key] for step in steps) for key in ("setup", "service", "waiting_time")},
        **{key: steps[-1][key] for key in ("duration", "distance")},
        "priority": round(column(instance, "priority")[rows].sum()),
        "violations": _violations(steps),
        "steps": steps,
    }


def _steps(instance: Instance, route: Schedule, tasks: dict[int, Task]) -> Iterator[Entry]:
    """As in VROOM, a route with no start or end has these steps at its first and last stop."""
    vehicle = roster(instance)[route.vehicle]
    travel, rest_ids = travel_of(instance, vehicle), _rest_ids(vehicle, route)
    here, end = (None if at is None else instance.row(at) for at in (vehicle.start, vehicle.end))
    clock, driving, distance, load = route.depart, 0.0, 0.0, route.loaded

    def step(
        start: float, leave: float, setup: float = 0, delay: float = 0, causes: Iterable[str] = ()
    ) -> Entry:
        arrives, starts, leaves = (timestamp(instance, time) for time in (clock, start, leave))
        limits = {
            "load": any(a > b + TOLERANCE for a, b in zip(load, vehicle.capacity, strict=True)),
            "max_travel_time": driving > vehicle.max_driving + TOLERANCE,
            "max_distance": distance > vehicle.max_distance + TOLERANCE,
        }
        late = [{"cause": "delay", "duration": round(delay)}] if delay > TOLERANCE else []
        broken = [*causes, *(cause for cause, is_broken in limits.items() if is_broken)]
        return {
            "arrival": arrives,
            "waiting_time": starts - arrives,
            "setup": round(setup),
            "service": max(0, leaves - starts - round(setup)),
            "duration": round(driving),
            "distance": round(distance * (1000 if instance.metric else 1)),
            "load": list(map(number, load)),
            "violations": late + [{"cause": cause} for cause in broken],
        }

    first = route.visits[0].row if here is None and route.visits else here
    yield {"type": "start", **_place(instance, first), **step(clock, clock)}
    for position, visit in enumerate([*route.visits, None]):
        row = visit.row if visit else end
        left = visit.drive if visit else max(0.0, route.driving - driving)
        far = travel.distance(here, row)
        for rest, known_as in zip(route.rests, rest_ids, strict=True):
            if rest.before != position:
                continue
            # A break may fall on the road, some way along it.
            part = min(left, max(0.0, rest.start - clock))
            way = far * part / left if left else 0.0
            clock, driving, distance = clock + part, driving + part, distance + way
            left, far, over = left - part, far - way, rest.start + rest.rule.length
            named = {"description": rest.rule.name} if rest.rule.name else {}
            causes = ["max_load"] * is_too_heavy(rest.rule, load)
            times = step(rest.start, over, 0, rest.start - rest.rule.closes, causes)
            yield {"type": "break", "id": known_as, **named, **times}
            clock = over
        clock, driving, distance = clock + left, driving + left, distance + far
        if not visit:
            times = step(clock, clock, 0, clock - vehicle.shift[1])
            yield {"type": "end", **_place(instance, here if end is None else end), **times}
            break
        load = visit.on_board
        if visit.row in tasks:
            service, setup = times_at(instance, vehicle, visit.row)
            setup = min(setup, max(0.0, visit.leave - visit.start - service))
            causes = list(_task_faults(instance, route, position))
            times = step(visit.start, visit.leave, setup, visit.delay, causes)
            yield _task(instance, visit.row, tasks) | {"job": tasks[visit.row].id} | times
        else:
            yield {"type": "reload"} | _place(instance, visit.row) | step(visit.start, visit.leave)
        clock, here = visit.leave, visit.row


def _task_faults(instance: Instance, route: Schedule, position: int) -> Iterator[str]:
    vehicle, row = roster(instance)[route.vehicle], route.visits[position].row
    if not instance.needs.get(instance.ids[row], frozenset()) <= vehicle.skills:
        yield "skills"
    if vehicle.max_stops <= position and (
        sum(visit.row >= instance.depots for visit in route.visits[:position]) >= vehicle.max_stops
    ):
        yield "max_tasks"
    if shipment := shipment_at(instance, row):
        halves = (instance.row(shipment.pickup), instance.row(shipment.delivery))
        if tuple(visit.row for visit in route.visits if visit.row in halves) != halves:
            yield "precedence"


def _rest_ids(vehicle: Vehicle, route: Schedule) -> list[int]:
    """A break is known by when it opens: one that a delay made overdue closes at another time."""
    left, found = list(zip(vehicle.breaks, break_ids(vehicle), strict=True)), list[int]()
    for rule in (rest.rule for rest in route.rests):
        left.sort(key=lambda p: (p[0] != rule, p[0].windows[0][0] != rule.windows[0][0]))
        found.append(left.pop(0)[1] if left else max(found, default=0) + 1)
    return found


def _task(instance: Instance, row: int, tasks: dict[int, Task]) -> Entry:
    task = tasks[row]
    named = {"type": task.kind, "id": task.id} | description(instance, row, task)
    return named | _place(instance, row)


def _place(instance: Instance, row: int | None) -> Entry:
    if row is None:
        return {}
    index = instance.details.get(instance.ids[row], {}).get("location_index", "")
    return location(instance, row) | ({"location_index": int(index)} if index.isdecimal() else {})


def _goods(instance: Instance, rows: list[int]) -> Entry:
    """A shipment counts as a pickup and as a delivery. "amount" is the old name of "delivery"."""
    change = shipped(instance)[rows]
    given = deliveries(instance)[rows] - np.minimum(change, 0)
    taken = pickups(instance)[rows] + np.maximum(change, 0)
    amounts = {"delivery": given, "amount": given, "pickup": taken}
    return {key: list(map(number, table.sum(axis=0))) for key, table in amounts.items()}


def _violations(parts: Iterable[Entry]) -> list[Entry]:
    """Each cause once, and the delays added up."""
    each = [violation for part in parts for violation in part["violations"]]
    delay = {"duration": sum(violation.get("duration", 0) for violation in each)}
    causes = dict.fromkeys(violation["cause"] for violation in each)
    return [{"cause": cause} | (delay if cause == "delay" else {}) for cause in causes]
