"""An instance as input for VROOM, which takes whole numbers only."""

import io
import json
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from vrpce._exports.vroom_terms import (
    DEFAULT_PROFILE,
    Task,
    break_ids,
    description,
    location,
    rounded_pace,
    tasks_of,
    timestamp,
    vehicle_ids,
)
from vrpce._model.errors import InputError
from vrpce._model.fleet import Vehicle
from vrpce._model.goods import loads_first, shipped, unloads_last
from vrpce._model.instance import Instance, column, deliveries, pickups, roster, windows_of
from vrpce._model.plan import Plan
from vrpce._model.rules import fleet_rules
from vrpce._model.schedule import site_of, times_at
from vrpce._model.shipments import Shipment
from vrpce._model.travel import Travel, travel_of
from vrpce._model.units import listed
from vrpce._model.windows import Window

Entry = dict[str, Any]

_FOREVER = 2**32 - 1
_MOST_PRIORITY = 100
_MOST_SPEED = 5
_UNKNOWN_TO_VROOM = (
    "prizes",
    "release times",
    "reloads",
    "locks",
    "vehicles under way",
    "rush hours",
)


class _Terms(NamedTuple):
    """How an instance's stops, names and amounts are written."""

    tasks: dict[int, Task]  # by row
    indexes: list[int]  # in the matrices, by row
    skills: dict[str, int]
    types: dict[str, Vehicle]  # one vehicle of each type that has times of its own
    load: int  # amounts are multiplied by it
    money: int


def instance_vroom(instance: Instance, start: Plan | None = None) -> bytes:
    """VROOM's windows are hard and its breaks always taken, whatever ours are.

    The plan to `start` from becomes the vehicles' steps.
    """
    _refuse_unknown_rules(instance)
    vehicles = roster(instance)
    travels = {_profile_name(instance, v): travel_of(instance, v) for v in vehicles}
    amounts = np.vstack([deliveries(instance), pickups(instance), shipped(instance).clip(0)])
    limits = [room for v in vehicles for r in v.breaks for room in r.max_load]
    limits += [room for vehicle in vehicles for room in vehicle.capacity]
    rates = [rate for vehicle in vehicles for rate in _rates(instance, vehicle).values()]
    by_leg = [np.unique(t.costs) for t in travels.values() if t.costs is not None]
    places, indexes = np.unique(_same_places(instance, travels.values()), return_inverse=True)
    terms = _Terms(
        tasks=tasks_of(instance),
        indexes=indexes.tolist(),
        skills=_skill_numbers(instance),
        types={kind: v for v in vehicles if (kind := _type_name(instance, v))},
        load=_scale([*amounts.ravel(), *filter(math.isfinite, limits)]),
        money=_scale(np.concatenate([rates, *by_leg])),
    )
    routes: Mapping[str, Sequence[str]] = instance.starting_routes
    if start is not None:
        routes = dict(zip(start.vehicles, start.routes, strict=True))
    document = {
        "vehicles": [
            {"id": known_as}
            | _vehicle(instance, vehicle, terms, amounts.sum(axis=0))
            | _steps(instance, routes.get(vehicle.id, ()), terms)
            for known_as, vehicle in zip(vehicle_ids(instance), vehicles, strict=True)
        ],
        "jobs": [_job(instance, row, terms) for row, t in terms.tasks.items() if t.kind == "job"],
        "shipments": [_shipment(instance, shipment, terms) for shipment in instance.shipments],
    }
    file = io.BytesIO()
    file.write(_json({key: value for key, value in document.items() if value})[:-1])
    for number, (name, travel) in enumerate(travels.items()):
        file.write((b"," if number else b',"matrices":{') + _json(name) + b":")
        file.writelines(_matrices(travel, places, terms.money))
    file.write(b"}}")
    return file.getvalue()


def _json(value: object) -> bytes:
    return json.dumps(value, separators=(",", ":")).encode()


def _refuse_unknown_rules(instance: Instance) -> None:
    vehicles = roster(instance)
    by_leg = [v for v in vehicles if travel_of(instance, v).costs is not None]
    others = {
        "a cost per hour worked": any(v.cost_per_hour for v in vehicles),
        "overtime": any(v.overtime_per_hour and v.overtime_after < math.inf for v in vehicles),
        "a limit on hours worked": any(v.max_hours < v.shift[1] - v.shift[0] for v in vehicles),
        "a break after so many hours": any(r.after < math.inf for v in vehicles for r in v.breaks),
        "a longest ride": any(each.max_ride < math.inf for each in instance.shipments),
        "depots to load or unload at": any(loads_first(v) or unloads_last(v) for v in vehicles),
        "a choice among more vehicles than may be used": instance.fleet < len(vehicles),
        "vehicles with neither start nor end": any(not (v.start or v.end) for v in vehicles),
        "costs per km or hour beside a matrix of costs": any(
            v.cost_per_km or v.cost_per_driving_hour for v in by_leg
        ),
        f"speed factors above {_MOST_SPEED}": any(v.speed > _MOST_SPEED for v in vehicles),
        f"priorities above {_MOST_PRIORITY}": column(instance, "priority").max() > _MOST_PRIORITY,
    }
    rules = [rule for rule in fleet_rules(instance) if rule in _UNKNOWN_TO_VROOM]
    if rules := rules + [rule for rule, in_use in others.items() if in_use]:
        raise InputError(
            f"{instance.name} has {listed(rules)}, which VROOM's format cannot hold. "
            "Plan without that, and export again."
        )


def _profile_name(instance: Instance, vehicle: Vehicle) -> str:
    name = DEFAULT_PROFILE
    while name in instance.profiles:
        name += "'"
    return vehicle.profile or name


def _type_name(instance: Instance, vehicle: Vehicle) -> str:
    """VROOM has no service factor, so vehicles with one become a type."""
    own = vehicle.type if vehicle.type in instance.times_by_type else ""
    return own if vehicle.service_factor == 1 else f"{own} x{vehicle.service_factor!r}".strip()


def _skill_numbers(instance: Instance) -> dict[str, int]:
    names = sorted(set().union(*instance.needs.values(), *(v.skills for v in roster(instance))))
    own = {name: int(name) for name in names if name.isdecimal() and len(name) < 10}
    is_whole = len(set(own.values())) == len(names)
    return own if is_whole else {name: number for number, name in enumerate(names, 1)}


def _same_places(instance: Instance, travels: Iterable[Travel]) -> list[int]:
    """For each row, the first at its place. VROOM shares a setup only at one index."""
    matrices = [m for travel in travels for m in travel[:3] if isinstance(m, np.ndarray)]
    first: dict[object, int] = {}
    rows = []
    for row in range(len(instance.ids)):
        ways = [line for matrix in matrices for line in (matrix[row], matrix[:, row])]
        key = (site_of(instance, row), *(hash(line.tobytes()) for line in ways))
        rows.append(first.setdefault(key, row))
    return rows


def _matrices(travel: Travel, places: np.ndarray, money: int) -> Iterator[bytes]:
    """As a JSON object, a row at a time: as lists, the largest would take many gigabytes."""
    scaled = {
        b'{"durations":': (travel.times, 1),
        b',"distances":': (travel.distances, 1000),
        b',"costs":': (travel.costs, money),
    }
    for key, (matrix, scale) in scaled.items():
        if matrix is not None:
            for number, row in enumerate(places):
                yield (b"," if number else key + b"[") + _json(_whole(matrix[row, places] * scale))
            yield b"]"
    yield b"}"


def _task(instance: Instance, row: int, terms: _Terms) -> Entry:
    entry = {
        "id": terms.tasks[row].id,
        **description(instance, row, terms.tasks[row]),
        **location(instance, row),
        "location_index": terms.indexes[row],
        "setup": round(column(instance, "setup")[row]),
        "service": round(instance.service[row]),
        "time_windows": [_window(instance, window) for window in windows_of(instance, row)],
    }
    for kind, vehicle in terms.types.items():
        for key, time in zip(("service", "setup"), times_at(instance, vehicle, row), strict=True):
            if round(time) != entry[key]:
                entry.setdefault(f"{key}_per_type", {})[kind] = round(time)
    return entry


def _asks(instance: Instance, rows: list[int], terms: _Terms) -> Entry:
    """What a job or a shipment asks of the plan."""
    needs = set().union(*(instance.needs.get(instance.ids[row], ()) for row in rows))
    return {
        "skills": sorted(terms.skills[name] for name in needs),
        "priority": round(column(instance, "priority")[rows].max()),
    }


def _job(instance: Instance, row: int, terms: _Terms) -> Entry:
    return _task(instance, row, terms) | {
        "delivery": _whole(deliveries(instance)[row] * terms.load),
        "pickup": _whole(pickups(instance)[row] * terms.load),
        **_asks(instance, [row], terms),
    }


def _shipment(instance: Instance, shipment: Shipment, terms: _Terms) -> Entry:
    pickup, delivery = instance.row(shipment.pickup), instance.row(shipment.delivery)
    return {
        "pickup": _task(instance, pickup, terms),
        "delivery": _task(instance, delivery, terms),
        "amount": _whole(shipped(instance)[pickup] * terms.load),
        **_asks(instance, [pickup, delivery], terms),
    }


def _vehicle(instance: Instance, vehicle: Vehicle, terms: _Terms, total: np.ndarray) -> Entry:
    def room(amounts: Sequence[float]) -> list[int]:
        """Without a limit, there is room for the `total` of all amounts."""
        return _whole(np.where(np.isinf(amounts), total, amounts) * terms.load)

    entry: Entry = {"description": vehicle.name, "profile": _profile_name(instance, vehicle)}
    if kind := _type_name(instance, vehicle):
        entry["type"] = kind
    for key, stop in (("start", vehicle.start), ("end", vehicle.end)):
        if stop is not None:
            row = instance.row(stop)
            entry |= location(instance, row, key) | {f"{key}_index": terms.indexes[row]}
    limits = {
        "max_tasks": vehicle.max_stops,
        "max_travel_time": vehicle.max_driving,
        "max_distance": vehicle.max_distance * 1000,
    }
    breaks = [
        {
            "id": known_as,
            "description": rest.name,
            "service": round(rest.length),
            "time_windows": [_window(instance, window) for window in rest.windows],
            **({"max_load": room(rest.max_load)} if rest.max_load else {}),
        }
        for known_as, rest in zip(break_ids(vehicle), vehicle.breaks, strict=True)
    ]
    return entry | {
        "capacity": room(vehicle.capacity),
        "skills": sorted(terms.skills[name] for name in vehicle.skills),
        "time_window": _window(instance, vehicle.shift),
        "costs": {k: round(rate * terms.money) for k, rate in _rates(instance, vehicle).items()},
        "breaks": breaks,
        "speed_factor": _speed_factor(vehicle),
        **{key: round(limit) for key, limit in limits.items() if limit < _FOREVER},
    }


def _speed_factor(vehicle: Vehicle) -> float:
    """The shortest number to which VROOM gives the same pace."""
    shorter = (round(vehicle.speed, digits) for digits in (1, 2))
    pace = rounded_pace(vehicle.speed)
    return next((f for f in shorter if f and rounded_pace(f) == pace), vehicle.speed)


def _rates(instance: Instance, vehicle: Vehicle) -> Mapping[str, float]:
    rates = {"fixed": vehicle.fixed_cost, "per_task_hour": vehicle.cost_per_service_hour}
    if travel_of(instance, vehicle).costs is not None:
        return rates
    per_hour = vehicle.cost_per_driving_hour * _speed_factor(vehicle) / vehicle.speed
    return rates | {"per_km": vehicle.cost_per_km, "per_hour": per_hour}


def _steps(instance: Instance, route: Sequence[str], terms: _Terms) -> Entry:
    rows = (instance.row(stop) for stop in route if stop in instance.ids)
    tasks = [terms.tasks[row] for row in rows if row in terms.tasks]
    steps = [{"type": "start"}, *({"type": t.kind, "id": t.id} for t in tasks), {"type": "end"}]
    return {"steps": steps} if tasks else {}


def _window(instance: Instance, window: Window) -> list[int]:
    return [min(timestamp(instance, min(time, _FOREVER)), _FOREVER) for time in window]


def _scale(values: Iterable[float]) -> int:
    """The least of 1, 10, 100 and 1,000 that makes the values whole."""
    given = np.fromiter(values, float)
    return next((k for k in (1, 10, 100) if not ((given * k).round(6) % 1).any()), 1000)


def _whole(values: np.ndarray) -> list[Any]:
    return np.rint(values).astype(np.int64).tolist()
