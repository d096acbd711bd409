"""The baseline as it stands: the plan in which every driver carries on with what he has."""

import hashlib
from functools import lru_cache

from vrpce._model.day_log import failed_stops
from vrpce._model.edited import broken_rules
from vrpce._model.errors import InputError
from vrpce._model.fleet import LIMITS
from vrpce._model.instance import Instance, deliveries, pickups, roster, windows_of
from vrpce._model.plan import Plan, assess


@lru_cache(maxsize=4)
def standing_plan(instance: Instance) -> Plan | None:
    """Without the stops and vehicles that have gone. It may break rules. None if it is no plan."""
    possible, routes = set(instance.ids) - failed_stops(instance.log), {}
    for number, vehicle in enumerate(roster(instance)):
        past, stops = instance.past.get(vehicle.id), instance.baseline_routes.get(vehicle.id, ())
        kept = past.stops if past and past.broken else [i for i in stops if i in possible]
        rows = [instance.row(stop) for stop in kept]
        if past or max(rows, default=0) >= instance.depots:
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
    given, taken = deliveries(instance).tolist(), pickups(instance).tolist()
    orders = sorted(
        (
            stop,
            windows_of(instance, row),
            given[row],
            taken[row],
            sorted(instance.needs.get(stop, ())),
        )
        for row, stop in enumerate(instance.ids)
    )
    fleet = sorted(
        (
            (v.id, v.capacity, sorted(v.skills), v.reloads),
            (0.0 if v.cargo else v.shift[0], v.shift[1]),  # the start is over once it has left
            [float(getattr(v, limit)) for limit in LIMITS],
        )
        for v in roster(instance)
    )
    whole = (orders, fleet, int(instance.fleet), float(instance.max_late))
    return hashlib.blake2b(repr(whole).encode(), digest_size=8).hexdigest()
