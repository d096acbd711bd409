"""What a new plan takes over from its baseline: routes and times, locks and promises."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from vrpce._model.goods import with_depot_calls
from vrpce._model.instance import Instance, roster, vehicle_number
from vrpce._model.plan import Plan
from vrpce._model.promises import broken_promises, holding_promises, planned_starts
from vrpce._model.route_changes import still_open
from vrpce._model.standing_plan import set_aside, standing_plan
from vrpce._model.windows import Window
from vrpce._planning.replanning.orders import (
    clock_shift,
)
from vrpce._planning.replanning.shipments import (
    servers,
)


def with_promises(old: Instance, new: Instance, told: Mapping[str, Window]) -> Instance:
    shift = clock_shift(old, new)
    promises = {i: (max(0.0, a + shift), max(0.0, b + shift)) for i, (a, b) in told.items()}
    return replace(holding_promises(new, ()), promises=promises)


def with_locks_of(old: Instance, new: Instance) -> Instance:
    """Orders that are read again lack the locks that were set since."""
    if not (old.locks or old.locked_routes):
        return new
    locks = {stop: vehicle for stop, vehicle in old.locks.items() if stop in new._rows}
    routes = {**old.locked_routes, **new.locked_routes}
    return replace(new, locks=locks | dict(new.locks), locked_routes=routes)


def with_locks_left(day: Instance, given: Instance, baseline: Plan) -> Instance:
    """A lock ends with its vehicle or its stop, and a locked route begins with what was done."""
    able = {v.id for v in roster(day) if not (v.id in day.past and day.past[v.id].broken)}
    ids = {key: v.id for v in roster(given) for key in (v.name, v.id) if v.id in able}
    server, possible = servers(day.past), set(day.ids) - set_aside(day)
    server |= {s.delivery: server[s.pickup] for s in day.shipments if s.pickup in server}
    routes = {
        ids[vehicle]: from_now(day, ids[vehicle], [i for i in route if i in possible])
        for vehicle, route in given.locked_routes.items()
        if vehicle in ids
    }
    locks = {
        stop: ids[vehicle]
        for stop, vehicle in (dict(baseline._instance.locks) | dict(day.locks)).items()
        if stop in day.locks or stop not in given._rows  # an added order brings its lock along
        if vehicle in ids and stop in possible and server.get(stop, ids[vehicle]) == ids[vehicle]
    }
    return replace(day, locks=locks, locked_routes=routes)


def with_baseline(day: Instance, baseline: Plan) -> Instance:
    """Its routes and times are those that it would be driven with as things stand."""
    old = baseline._instance
    given = dict.fromkeys(day.past, ()) | dict(zip(baseline.vehicles, baseline.routes, strict=True))
    routes = {vehicle: from_now(day, vehicle, route) for vehicle, route in given.items()}
    depots = {*old.ids[: old.depots], *day.ids[: day.depots]}
    before = {i: vehicle for vehicle, route in routes.items() for i in route if i not in depots}
    day = replace(day, baseline=before, baseline_routes=routes, baseline_starts={})
    if old.own_windows and (plan := standing_plan(day := holding_promises(day, old.own_windows))):
        # Promises that were paid for stay in force, as far as the drivers still keep them.
        day = holding_promises(day, day.own_windows.keys() - broken_promises(plan))
    starts = {
        stop: start + clock_shift(plan._instance, day)
        for plan in filter(None, (baseline, standing_plan(day)))
        for stop, start in planned_starts(plan).items()
    }
    return replace(day, baseline_starts={i: max(0.0, starts[i]) for i in before if i in starts})


def from_now(day: Instance, vehicle: str, route: Sequence[str]) -> tuple[str, ...]:
    """What the vehicle has done, then the rest of `route` with the depot calls that it needs."""
    past, depots = day.past.get(vehicle), day.ids[: day.depots]
    kept, ahead = list(past.stops) if past else [], still_open(day, vehicle, route)
    for place, stop in enumerate(ahead):
        following = next((i for i in ahead[place + 1 :] if i in day._rows), depots[0])
        has_begun = bool(past) or any(i in day._rows for i in kept)
        if stop not in depots or (has_begun and following not in depots):
            kept.append(stop)
    if not any(v.id == vehicle and (v.load_at or v.unload_at) for v in roster(day)):
        return tuple(kept)
    rows = [day.row(stop) for stop in kept if stop in day._rows and stop not in set_aside(day)]
    whole = [day.ids[row] for row in with_depot_calls(day, vehicle_number(day, vehicle), rows)]
    loads = int(bool(rows) and day.row(whole[0]) != rows[0])
    return (*whole[:loads], *kept, *whole[loads + len(rows) :])
