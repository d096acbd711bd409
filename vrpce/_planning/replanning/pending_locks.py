"""The locks that were set on a run's plans. They hold in whatever is searched from it next."""

from collections.abc import Sequence
from dataclasses import replace

from vrpce._model.instance import roster
from vrpce._model.plan import Plan, plan_key
from vrpce._model.result import PendingLocks, Result


def pending_locks(result: Result) -> PendingLocks:
    """The run's own, until the user changes them."""
    instance = result.instance
    return result._pending_locks or PendingLocks(instance.locks, tuple(instance.locked_routes))


def locked_stops_in(result: Result, plan: Plan) -> dict[str, str]:
    """Each with its vehicle. In an edit, a lock follows a stop that was moved."""
    origin = next((edit.origin for edit in result.edited if edit.plan == plan), plan)
    before, after = vehicles_of_stops(origin), vehicles_of_stops(plan)
    return {
        stop: after[stop] if after.get(stop) not in (None, before.get(stop)) else vehicle
        for stop, vehicle in pending_locks(result).stops.items()
    }


def off_road_in(result: Result, plan: Plan) -> tuple[str, ...]:
    """The vehicles that this edit has taken off the road."""
    return pending_locks(result).off_road.get(plan_key(plan), ())


def locked_routes_in(result: Result, plan: Plan) -> list[str]:
    return list(dict.fromkeys((*pending_locks(result).routes, *off_road_in(result, plan))))


def after_step(result: Result, before: Plan, after: Plan, off_road: Sequence[str]) -> PendingLocks:
    """The locks once an edit has gone from `before` to `after`, which `result` holds by now."""
    locks, was, now = pending_locks(result), vehicles_of_stops(before), vehicles_of_stops(after)
    origin = next((edit.origin for edit in result.edited if edit.plan == after), after)
    first, stops = vehicles_of_stops(origin), dict(locks.stops)
    # One that was locked where it had been moved to takes its lock back with it.
    stops |= {i: now[i] for i in stops if stops[i] == was.get(i) and now.get(i, "") == first.get(i)}
    kept = {plan_key(edit.plan) for edit in result.edited} | {plan_key(after)}
    idle = {**locks.off_road, plan_key(after): tuple(off_road)}
    return replace(locks, stops=stops, off_road={k: v for k, v in idle.items() if v and k in kept})


def with_pending_locks(result: Result, plan: Plan) -> Plan:
    """`plan` on an instance that has them. They are checked only when a search starts."""
    instance, routes = plan._instance, dict(zip(plan.vehicles, plan.routes, strict=True))
    if result._pending_locks is None:
        return plan
    fleet = {vehicle.id for vehicle in roster(instance)}
    stops = locked_stops_in(result, plan)
    held = {v: tuple(routes.get(v, ())) for v in locked_routes_in(result, plan) if v in fleet}
    return replace(plan, _instance=replace(instance, locks=stops, locked_routes=held))


def vehicles_of_stops(plan: Plan) -> dict[str, str]:
    routes = zip(plan.vehicles, plan.routes, strict=True)
    return {stop: vehicle for vehicle, route in routes for stop in route}
