"""A plan in the JSON format of VROOM's solutions: seconds, metres and [longitude, latitude]."""

import json
from collections.abc import Iterable, Iterator
from typing import Any

from vrpce._exports.unplaced import unplaced_note
from vrpce._exports.vroom_terms import (
    description,
    job_ids,
    location,
    number,
    timestamp,
    vehicle_ids,
)
from vrpce._model.edited import warning_of
from vrpce._model.fleet import Break, Vehicle
from vrpce._model.instance import Instance, column, deliveries, pickups, roster
from vrpce._model.measures import FleetMeasure
from vrpce._model.plan import Plan, measures_of, schedules
from vrpce._model.schedule import Schedule

Entry = dict[str, Any]

_SUMS = ("setup", "service", "duration", "waiting_time", "priority", "distance")


def plan_vroom(instance: Instance, plan: Plan) -> bytes:
    """VROOM has no reloads, so they are steps of a type of our own, "reload"."""
    jobs, vehicles, driven = job_ids(instance), vehicle_ids(instance), schedules(instance, plan)
    routes = [{"vehicle": vehicles[r.vehicle], **_route(instance, r, jobs)} for r in driven]
    left_out = [_job(instance, instance.row(stop), jobs) for stop in plan.unserved]
    summary = {
        "cost": number(measures_of(plan)[FleetMeasure.COST]),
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


def _route(instance: Instance, route: Schedule, jobs: dict[int, int]) -> Entry:
    steps, rows = list(_steps(instance, route, jobs)), [visit.row for visit in route.visits]
    return {
        "description": roster(instance)[route.vehicle].name,
        "cost": number(route.cost),
        **_goods(instance, rows),
        **{key: sum(step[key] for step in steps) for key in ("setup", "service", "waiting_time")},
        **{key: steps[-1][key] for key in ("duration", "distance")},
        "priority": round(column(instance, "priority")[rows].sum()),
        "violations": _violations(steps),
        "steps": steps,
    }


def _steps(instance: Instance, route: Schedule, jobs: dict[int, int]) -> Iterator[Entry]:
    vehicle = roster(instance)[route.vehicle]
    here, end = (None if at is None else instance.row(at) for at in (vehicle.start, vehicle.end))
    clock, driving, distance, load = route.depart, 0.0, 0.0, route.loaded

    def step(start: float, leave: float, setup: float = 0.0, delay: float = 0.0) -> Entry:
        arrives, starts, leaves = (timestamp(instance, time) for time in (clock, start, leave))
        return {
            "arrival": arrives,
            "waiting_time": starts - arrives,
            "setup": round(setup),
            "service": leaves - starts - round(setup),
            "duration": round(driving),
            "distance": round(distance * (1000 if instance.metric else 1)),
            "load": list(map(number, load)),
            "violations": [{"cause": "delay", "duration": round(delay)}] if delay else [],
        }

    if here is not None:
        yield {"type": "start", **_place(instance, here), **step(clock, clock)}
    for position, visit in enumerate([*route.visits, None]):
        row = visit.row if visit else end
        left = visit.drive if visit else max(0.0, route.driving - driving)
        far = 0.0 if here is None or row is None else instance.distance.item(here, row)
        for rest in (rest for rest in route.rests if rest.before == position):
            # A break may fall on the road, some way along it.
            part = min(left, rest.start - clock)
            way = far * part / left if left else 0.0
            clock, driving, distance = clock + part, driving + part, distance + way
            left, far, over = left - part, far - way, rest.start + rest.rule.length
            named = {"description": rest.rule.name} if rest.rule.name else {}
            known_as = rest.rule.id
            rank = int(known_as) if known_as.isdecimal() else _rank(vehicle, rest.rule)
            yield {"type": "break", "id": rank, **named, **step(rest.start, over)}
            clock = over
        clock, driving, distance = clock + left, driving + left, distance + far
        if visit:
            load, is_job = visit.on_board, visit.row in jobs
            setup = visit.leave - visit.start - instance.service[visit.row] if is_job else 0.0
            times = step(visit.start, visit.leave, setup, visit.delay)
            what = _job(instance, visit.row, jobs) if is_job else _place(instance, visit.row)
            yield {"type": "reload"} | what | times
            clock, here = visit.leave, visit.row
        elif end is not None:
            yield {"type": "end", **_place(instance, end), **step(clock, clock)}


def _rank(vehicle: Vehicle, rule: Break) -> int:
    """By when it opens: a break that a delay made overdue has another end to its window."""
    known = [(each.windows[0][0], each.length) for each in vehicle.breaks]
    return 1 + sum(key < (rule.windows[0][0], rule.length) for key in known)


def _job(instance: Instance, row: int, jobs: dict[int, int]) -> Entry:
    return (
        {"type": "job", "id": jobs[row]}
        | description(instance, row, jobs[row])
        | _place(instance, row)
    )


def _place(instance: Instance, row: int) -> Entry:
    index = instance.details.get(instance.ids[row], {}).get("location_index", "")
    return location(instance, row) | ({"location_index": int(index)} if index.isdecimal() else {})


def _goods(instance: Instance, rows: list[int]) -> Entry:
    amounts = {"delivery": deliveries(instance), "pickup": pickups(instance)}
    return {key: list(map(number, table[rows].sum(axis=0))) for key, table in amounts.items()}


def _violations(parts: Iterable[Entry]) -> list[Entry]:
    delays = [violation["duration"] for part in parts for violation in part["violations"]]
    return [{"cause": "delay", "duration": sum(delays)}] if delays else []
