"""Locks, taken from a plan."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from vrpce._model.errors import InputError
from vrpce._model.front import filter_dominated, points_of
from vrpce._model.instance import Instance, done_rows, roster, stop_label, vehicle_number
from vrpce._model.measures import MEASURES
from vrpce._model.obstacles import refuse_impossible
from vrpce._model.plan import Plan
from vrpce._model.result import Result, before_locks
from vrpce._model.rules import locked_stops
from vrpce._planning.routes import assessed, jobs_in, routes_of
from vrpce._planning.week import refuse_week


def lock(
    plan: Plan, *, stops: Iterable[str] | Mapping[str, str] = (), routes: Iterable[str] = ()
) -> Instance:
    """The instance of `plan` with these locks and no others, to be solved again.

    `stops` stay on the vehicles that they have in `plan`; as a mapping, it names their vehicles.
    A stop's lock also holds the customer's other orders on its vehicle.
    The vehicles in `routes` keep their routes as they are, and an idle one stays in.

    Raises `NoPlanError`, naming each conflict, if locks contradict each other or a rule.
    """
    refuse_week(plan._instance, "locking")
    instance, driven = plan._instance, routes_of(plan)
    vehicles, server = roster(instance), {r: n for n, rows in driven.items() for r in rows}
    locks = {}
    for stop in [stops] if isinstance(stops, str) else stops:
        row = instance.row(str(stop))
        if isinstance(stops, Mapping):
            server[row] = vehicle_number(instance, str(stops[stop]))
        if row not in server:
            label = stop_label(instance, row)
            raise InputError(f"The plan leaves out {label}. Name the vehicle to lock it to.")
        locks[str(stop)] = vehicles[server[row]].id
    for stop, vehicle in list(locks.items()):
        for job in jobs_in(instance, driven, [instance.row(stop)]):
            locks = {instance.ids[row]: vehicle for row in job} | locks
    named = [routes] if isinstance(routes, str) else routes
    numbers = (vehicle_number(instance, str(vehicle)) for vehicle in named)
    kept = {
        vehicles[n].id: tuple(instance.ids[row] for row in driven.get(n, done_rows(instance, n)))
        for n in numbers
    }
    locked = replace(instance, locks=locks, locked_routes=kept)
    refuse_impossible(locked)
    return locked


def has_other_locks(instance: Instance, earlier: Instance) -> bool:
    """Whether the two have the same stops and vehicles, and differ in their locks."""
    same = instance.ids == earlier.ids and roster(instance) == roster(earlier)
    locks = [(each.locks, each.locked_routes) for each in (instance, earlier)]
    return same and locks[0] != locks[1]


def under_locks(earlier: Result, locked: Instance, more: Iterable[Plan] = ()) -> Result:
    """The start of a search of `locked`: those plans of `earlier` and `more` that keep its rules.

    It remembers the front that had no locks, which is the measure of their price.
    """
    holders = {locked.row(stop): number for stop, number in locked_stops(locked).items()}
    held = (
        routes
        for routes in map(routes_of, (*earlier.plans, *more))
        if all(row in routes.get(number, ()) for row, number in holders.items())
    )
    checked = (assessed(locked, routes) for routes in held)
    plans = filter_dominated([plan for plan, faults in checked if not faults], earlier.objectives)
    before = before_locks(earlier)
    if before is None and earlier.plans:
        before = points_of(earlier.plans, MEASURES)
    return Result(
        instance=locked,
        objectives=earlier.objectives,
        settings=earlier.settings,
        plans=tuple(plans),
        _before_locks=before if locked.locks or locked.locked_routes else None,
    )
