"""Which rules an instance uses beyond the paper's, and who may serve whom."""

import math
from dataclasses import fields
from functools import lru_cache
from operator import attrgetter
from typing import Any

import numpy as np

from vrpce._model.arrays import Flags
from vrpce._model.fleet import LIMITS, Vehicle
from vrpce._model.goods import shipments_on_board
from vrpce._model.instance import Instance, customer_rows, roster, vehicle_number
from vrpce._model.week import possible_days

_RULES_OF = attrgetter(*{field.name for field in fields(Vehicle)} - {"name", "id", "skills"})


def fleet_rules(instance: Instance) -> list[str]:
    """The names of the rules in use that the paper's problem lacks. None: it is classic."""
    kinds, depot = instance.vehicles and roster(instance), instance.ids[0]
    used = {
        "a week": instance.week,
        "several depots": instance.depots > 1,
        "several loads": len(instance.loads) > 1,
        "pickups": instance.pickup is not None,
        "several windows": instance.windows,
        "skills": instance.needs,
        "priorities": instance.priority is not None,
        "prizes": instance.prize is not None,
        "release times": instance.release is not None,
        "setup times": instance.setup is not None,
        "the latest departure": instance.departure == "latest",
        "shipments": instance.shipments,
        "profiles": any(kind.profile for kind in kinds),
        "rush hours": instance.rush_hours,
        "depots to load or unload at": any(k.load_at or k.unload_at for k in kinds),
        "service times by vehicle": instance.times_by_type
        or any(k.service_factor != 1 for k in kinds),
        "a baseline": instance.baseline,
        "usual drivers": instance.usual_drivers,
        "locks": instance.locks or instance.locked_routes,
        "mixed capacities": len({kind.capacity for kind in kinds}) > 1,
        "own starts and ends": any((k.start, k.end) != (depot, depot) for k in kinds),
        "shifts": any(kind.shift != (0, instance.closing) for kind in kinds),
        "costs": has_costs(instance),
        "breaks": any(kind.breaks for kind in kinds),
        "limits on a route": any(getattr(k, name) < math.inf for k in kinds for name in LIMITS),
        "reloads": any(kind.reloads for kind in kinds),
        "speed factors": any(kind.speed != 1 for kind in kinds),
        "vehicles under way": any(kind.cargo for kind in kinds),
    }
    return [name for name, in_use in used.items() if in_use]


def has_costs(instance: Instance) -> bool:
    """Whether cost is money. Otherwise it is the distance."""
    return instance._priced


@lru_cache(maxsize=4)
def carriers(instance: Instance) -> dict[str, int]:
    """For each stop whose goods are on board already, the number of that vehicle."""
    cargoes = ((number, vehicle.cargo) for number, vehicle in enumerate(roster(instance)))
    held = {stop: number for number, cargo in cargoes if cargo for stop in cargo.stops}
    for number in range(len(roster(instance)) if instance.shipments and instance.past else 0):
        held |= {shipment.delivery: number for shipment in shipments_on_board(instance, number)}
    return held


def locked_stops(instance: Instance) -> dict[str, int]:
    """For each stop that a certain vehicle must serve, that vehicle's number."""
    riding = {stop: vehicle for vehicle, past in instance.past.items() for stop in past.drop_offs}
    routes = instance.locked_routes.items()
    stops = {i: v for v, route in routes for i in route if instance.row(i) >= instance.depots}
    held = stops | dict(instance.locks) | riding
    return {stop: vehicle_number(instance, vehicle) for stop, vehicle in held.items()}


@lru_cache(maxsize=4)
def may_serve(instance: Instance) -> Flags:
    """(vehicles, stops): by skills, days, locks, cargo and breakdowns."""
    vehicles = roster(instance)
    allowed = np.ones((len(vehicles), len(instance.ids)), dtype=bool)
    needy = [instance.row(stop) for stop in instance.needs]
    for skills in {vehicle.skills for vehicle in vehicles} if needy else ():
        able = [needs <= skills for needs in instance.needs.values()]
        allowed[np.ix_([vehicle.skills == skills for vehicle in vehicles], needy)] = able
    for day in instance.week:
        closed = [row for row in customer_rows(instance) if day not in possible_days(instance, row)]
        allowed[np.ix_([vehicle.days == (day,) for vehicle in vehicles], closed)] = False
    drivers = np.unique([vehicle.id for vehicle in vehicles], return_inverse=True)[1]
    for stop, number in (*carriers(instance).items(), *locked_stops(instance).items()):
        allowed[drivers != drivers[number], instance.row(stop)] = False
    for vehicle, route in instance.locked_routes.items():
        allowed[vehicle_number(instance, vehicle)] &= np.isin(instance.ids, route)
    allowed[[vehicle_number(instance, v) for v, past in instance.past.items() if past.broken]] = 0
    allowed.flags.writeable = False
    return allowed


@lru_cache(maxsize=4)
def vehicle_kinds(instance: Instance) -> tuple[int, ...]:
    """A number for each vehicle, from 0. Those that share one could swap their routes."""
    named = {*instance.baseline.values(), *instance.usual_drivers.values()}
    named |= {*instance.locked_routes, *instance.past}
    named |= {v.id for v in roster(instance) if instance.week and v.max_week_hours < math.inf}
    kinds: dict[Any, int] = {}
    keys = (
        (v.id, v.days) if {v.id, v.name} & named else (_RULES_OF(v), allowed.tobytes())
        for v, allowed in zip(roster(instance), may_serve(instance), strict=True)
    )
    return tuple(kinds.setdefault(key, len(kinds)) for key in keys)
