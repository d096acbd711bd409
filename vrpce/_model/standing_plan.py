"""The baseline as it stands: the plan in which every driver carries on with what he has."""

import hashlib
import json
import math
from dataclasses import astuple
from functools import lru_cache

import numpy as np

from vrpce._model.day_log import ANOTHER_DAY
from vrpce._model.edited import broken_rules
from vrpce._model.errors import InputError
from vrpce._model.fleet import LIMITS
from vrpce._model.instance import (
    Instance,
    column,
    deliveries,
    done_rows,
    pickups,
    roster,
    windows_of,
)
from vrpce._model.plan import Plan, assess

_RATES = ("speed", "service_factor", "paid_hours", "overtime_after", "overtime_per_hour")


def set_aside(instance: Instance) -> set[str]:
    """The stops that wait for another day: those that failed, and what they were to send on."""
    return {stop for stop, needs in instance.needs.items() if ANOTHER_DAY in needs}


def standing_rows(instance: Instance, number: int) -> list[int]:
    """One vehicle's route in `standing_plan`."""
    vehicle, failed = roster(instance)[number].id, set_aside(instance)
    if vehicle in instance.past and instance.past[vehicle].broken:
        return done_rows(instance, number)
    stops = instance.baseline_routes.get(vehicle, ())
    return [instance.row(stop) for stop in stops if stop in instance._rows and stop not in failed]


@lru_cache(maxsize=4)
def standing_plan(instance: Instance) -> Plan | None:
    """Without the stops and vehicles that have gone. It may break rules. None if it is no plan."""
    routes = {}
    for number, vehicle in enumerate(roster(instance)):
        rows = standing_rows(instance, number)
        if vehicle.id in instance.past or max(rows, default=0) >= instance.depots:
            routes[number] = rows
    try:
        return assess(instance, list(routes.values()), list(routes))[0]
    except InputError:
        return None


@lru_cache(maxsize=4)
def undisturbed_plan(instance: Instance) -> Plan | None:
    """The standing plan, if it keeps the rules and nothing has changed since the drivers got it."""
    if not instance.no_news or instance.no_news != problem_digest(instance):
        return None
    plan = standing_plan(instance)
    return plan if plan and not broken_rules(plan) else None


def problem_digest(instance: Instance) -> str:
    """It differs once the orders, the fleet or the rules do."""
    columns = [column(instance, name) for name in ("priority", "prize", "release", "setup")]
    numbers = np.c_[deliveries(instance), pickups(instance), instance.service, *columns].tolist()
    orders = sorted(
        (stop, windows_of(instance, row), numbers[row], sorted(instance.needs.get(stop, ())))
        for row, stop in enumerate(instance.ids)
    )
    fleet = sorted(
        (
            (v.id, v.capacity, sorted(v.skills), v.reloads),
            (v.profile, v.type, v.load_at or "", v.unload_at or ""),
            (0.0 if v.cargo else v.shift[0], v.shift[1]),  # the start is over once it has left
            [float(getattr(v, name)) for name in (*LIMITS, *_RATES)],
            [float(rest.after) for rest in v.breaks if rest.after < math.inf],
        )
        for v in roster(instance)
    )
    whole = (
        (orders, fleet, int(instance.fleet), float(instance.max_late)),
        sorted((s.pickup, s.delivery, s.amount, float(s.max_ride)) for s in instance.shipments),
        sorted(tuple(map(float, astuple(rush)[:3])) for rush in instance.rush_hours),
        sorted((kind, sorted(times.items())) for kind, times in instance.times_by_type.items()),
    )
    return hashlib.blake2b(json.dumps(whole).encode(), digest_size=8).hexdigest()
