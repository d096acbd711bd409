"""Routes that were found for one version of a day, as a plan of another."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from vrpce._model.errors import InputError
from vrpce._model.goods import with_depot_calls
from vrpce._model.instance import Instance, roster
from vrpce._model.plan import Plan
from vrpce._planning.routes import Routes, assessed, first_fault, idle_routes, routes_of, tidied

NamedRoutes = Mapping[str, Sequence[str]]  # stops by vehicle, both as ids


def named_routes(plan: Plan) -> dict[str, tuple[str, ...]]:
    return dict(zip(plan.vehicles, map(tuple, plan.routes), strict=True))


def carried_over(instance: Instance, routes: NamedRoutes) -> Plan | None:
    """As they are, but for stops that have gone. None if they break a rule here.

    The route of a vehicle that has gone is given to one that stays in, or else is left out.
    """
    return _if_sound(instance, _as_rows(instance, routes))


def mended(instance: Instance, routes: NamedRoutes) -> Plan | None:
    """The same, after taking out what breaks a rule and putting in what is missing."""
    from vrpce._planning.replanning.repair import repaired

    rows = _as_rows(instance, routes)
    if (plan := _if_sound(instance, rows)) and not plan.unserved:
        return plan
    named = {roster(instance)[n].id: tuple(instance.ids[r] for r in own) for n, own in rows.items()}
    try:
        found = repaired(replace(instance, baseline_routes=named), math.inf)
    except InputError:
        return plan
    return _if_sound(instance, routes_of(found[0])) if found else plan


def _as_rows(instance: Instance, routes: NamedRoutes) -> Routes:
    numbers = {vehicle.id: number for number, vehicle in enumerate(roster(instance))}
    rows = {v: [instance.row(i) for i in own if i in instance._rows] for v, own in routes.items()}
    kept = {numbers[v]: own for v, own in rows.items() if v in numbers}
    for own in (own for vehicle, own in rows.items() if own and vehicle not in numbers):
        able = (n for n in idle_routes(instance, kept) if not first_fault(instance, n, own))
        if (number := next(able, None)) is not None:
            kept[number] = own
    return {n: _without_idle_reloads(instance, n, own) for n, own in kept.items()}


def _without_idle_reloads(instance: Instance, number: int, rows: list[int]) -> list[int]:
    return with_depot_calls(instance, number, tidied(instance, number, rows))


def _if_sound(instance: Instance, routes: Routes) -> Plan | None:
    try:
        plan, faults = assessed(instance, routes)
    except InputError:
        return None
    return None if faults else plan
