"""The problem that is left after the events of a day, with the drivers' plan as its baseline."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from vrpce._model.day_log import (
    OF_A_STOP,
    Event,
    in_time_order,
    named_in,
    shifted,
    unseen,
)
from vrpce._model.departure import leaving_as
from vrpce._model.errors import InputError
from vrpce._model.goods import with_depot_calls
from vrpce._model.instance import Instance, roster, stop_label, vehicle_number
from vrpce._model.plan import Plan
from vrpce._model.promises import broken_promises, holding_promises, planned_starts
from vrpce._model.route_changes import pages_held, pages_of, route_changes, still_open
from vrpce._model.standing_plan import problem_digest, set_aside, standing_plan
from vrpce._model.units import moment
from vrpce._model.windows import Window
from vrpce._planning.replanning.orders import (
    as_logged,
    clock_shift,
    has_same_orders,
    successors,
    with_rush_hours_of,
)
from vrpce._planning.replanning.shipments import (
    implied_reports,
    servers,
    shipment_of,
    with_drop_offs,
    with_handovers,
)
from vrpce._planning.replanning.told_windows import told_windows
from vrpce._planning.replanning.under_way import singles, under_way

TOO_LATE = "It is too late to cancel"

_PROGRESS = ("left", "arrived", "done")  # which is no news while it keeps to the schedule


def after_events(
    instance: Instance, baseline: Plan, events: Iterable[Event], now: float | None
) -> Instance:
    """`instance` as it stands at `now`, after the baseline's log and `events`.

    These may come late, twice or in any order. One with no time, or a later one, happens `now`.
    One of a stop need not name the vehicle that has it.
    """
    old = baseline._instance
    if now is None and (old.now is not None or not has_same_orders(old, instance)):
        return _another_day(instance, baseline, events)
    instance = leaving_as(instance, old)
    if now is not None and old.now is not None and now - clock_shift(old, instance) < old.now:
        since = moment(old, old.now)
        raise InputError(f"The baseline was made at {since}. Give that time or a later one.")
    told = told_windows(baseline)
    if not old.log and (implied := log_of(old)):
        old = replace(old, log=tuple(implied))
        baseline = replace(baseline, _instance=old)
    log = shifted(old.log, clock_shift(old, instance))
    fresh = [*_additions(instance, old, log, now), *_completed(baseline, log, events, now)]
    given = _with_locks_of(old, with_rush_hours_of(old, _with_promises(old, instance, told)))
    fresh += _new_locks(given, log, now)
    day = _folded(given, baseline, log, fresh, now)
    if lapsed := _too_late_to_cancel(old, day, fresh):
        fresh = [e for e in fresh if e.kind != "cancelled" or e.stop not in lapsed]
        warnings = tuple(dict.fromkeys((*given.warnings, *lapsed.values())))
        day = _folded(replace(given, warnings=warnings), baseline, log, fresh, now)
    day = replace(day, pages=pages_held(baseline, clock_shift(old, day)))
    day = replace(day, log=(*day.log, Event(kind="planned", at=now)))
    if any(event.kind not in (*_PROGRESS, "locked") for event in fresh):
        return day
    digest, plan = problem_digest(day), standing_plan(day)
    is_reported = any(event.kind in _PROGRESS for event in day.log)
    if not plan or (is_reported and day.baseline_routes and route_changes(plan)):
        return day
    try:
        own = _with_promises(old, old, told)
        same = day if instance is old else _folded(own, baseline, list(old.log), fresh, now)
    except InputError:  # the baseline's own fleet may have no vehicle left
        return day
    if digest != problem_digest(same):
        return day
    # Where a break fits as well on two legs, the rest of the day may take the other one.
    driven = pages_of(plan)
    pages = {v: replace(page, breaks=driven.get(v, page).breaks) for v, page in day.pages.items()}
    return replace(day, no_news=digest, pages=pages)


def log_of(old: Instance) -> list[Event]:
    """Its log. One from before there were logs still shows what was reported for it."""
    if old.log or not old.baseline_routes:
        return list(old.log)
    fleet, at = {vehicle.id: vehicle for vehicle in roster(old)}, old.now
    broken = [v for v in old.baseline_routes if v not in fleet]
    broken += [vehicle for vehicle, past in old.past.items() if past.broken]
    held = [v for v in fleet if v not in old.past and at is not None and fleet[v].shift[0] > at]
    orders = old.ids[old.depots :]
    is_same_day = at is not None or 2 * len({*orders} & {*old.baseline}) > len(orders)
    return [
        *(Event(kind="broken", at=at, vehicle=vehicle) for vehicle in broken),
        *(Event(kind="delayed", at=at, vehicle=vehicle) for vehicle in held),
        *(Event(kind="cancelled", at=at, stop=i) for i in old.baseline if i not in old._rows),
        *(
            Event(kind="added", at=at, stop=i)
            for i in orders
            if i not in old.baseline and _is_typed(i)
        ),
        Event(kind="planned", at=at),
    ] * is_same_day


def _is_typed(stop: str) -> bool:
    """Whether it has the id of an order that was added on the screen."""
    return stop[:1] == "N" and stop[1:].isdecimal()


def _additions(
    instance: Instance, old: Instance, log: list[Event], now: float | None
) -> Iterator[Event]:
    known = {*old.ids, *named_in(log, "cancelled"), *instance.handovers}
    for stop in instance.ids[instance.depots :]:
        if stop not in known:
            yield Event(kind="added", at=now, stop=stop)


def _completed(
    baseline: Plan, log: list[Event], events: Iterable[Event], now: float | None
) -> list[Event]:
    """Those of `events` that tell something new, each with its vehicle and a time up to `now`."""
    old, completed = baseline._instance, []
    routes = zip(baseline.vehicles, baseline.routes, strict=True)
    server = {**old.baseline, **{stop: vehicle for vehicle, route in routes for stop in route}}
    for event in events:
        if event.kind in (*_PROGRESS, *OF_A_STOP, "delayed") and now is None:
            raise InputError(
                "Served stops and delays need the time of day. Give it as now (--now)."
            )
        if event.kind in OF_A_STOP and not event.vehicle:
            event = replace(event, vehicle=server.get(event.stop, ""))
        if event.kind in ("broken", "cancelled"):
            if (event.stop or event.vehicle) in named_in(log, event.kind):
                continue
        elif event.by_driver and not event.id:  # by what it said, before its time is corrected
            event = replace(event, id=f"{event.kind} {event.vehicle} {event.stop} {event.at}")
        at = now if now is None or event.at is None else min(max(event.at, 0.0), now)
        completed.append(replace(event, at=at))
    fresh: list[Event] = []
    for event in in_time_order(unseen(log, completed)):
        fresh += [*implied_reports(old, (*log, *fresh), event), event] if old.shipments else [event]
    return fresh


def _too_late_to_cancel(old: Instance, day: Instance, fresh: list[Event]) -> dict[str, str]:
    """By stop, a warning for each cancelled shipment that a vehicle on the road has collected."""
    server, lapsed = servers(day.past), {}
    for stop in named_in(fresh, "cancelled"):
        shipment = shipment_of(old, stop)
        if shipment and (by := server.get(shipment.pickup)) and not day.past[by].broken:
            name = roster(day)[vehicle_number(day, by)].name
            lapsed[stop] = (
                f"{TOO_LATE} the shipment from {stop_label(old, old.row(shipment.pickup))}: "
                f"{name} has collected it. If it has not, mark the pickup not done."
            )
    return lapsed


def _with_promises(old: Instance, new: Instance, told: Mapping[str, Window]) -> Instance:
    shift = clock_shift(old, new)
    promises = {i: (max(0.0, a + shift), max(0.0, b + shift)) for i, (a, b) in told.items()}
    return replace(holding_promises(new, ()), promises=promises)


def _with_locks_of(old: Instance, new: Instance) -> Instance:
    """Orders that are read again lack the locks that were set since."""
    if not (old.locks or old.locked_routes):
        return new
    locks = {stop: vehicle for stop, vehicle in old.locks.items() if stop in new._rows}
    routes = {**old.locked_routes, **new.locked_routes}
    return replace(new, locks=locks | dict(new.locks), locked_routes=routes)


def _new_locks(instance: Instance, log: list[Event], now: float | None) -> list[Event]:
    seen = {(event.stop, event.vehicle) for event in log if event.kind == "locked"}
    locks = [*instance.locks.items(), *(("", vehicle) for vehicle in instance.locked_routes)]
    return [Event(kind="locked", at=now, stop=i, vehicle=v) for i, v in locks if (i, v) not in seen]


def _folded(
    instance: Instance, baseline: Plan, log: list[Event], fresh: list[Event], now: float | None
) -> Instance:
    """A delay moves all that was to follow it, so the day is first brought up to each one."""
    old, drivers_plan = baseline._instance, baseline
    since = (old.now or 0) + clock_shift(old, instance)
    for time in sorted({max(e.at or 0, since) for e in fresh if e.kind == "delayed"} - {now}):
        kinds = ("delayed", *_PROGRESS, *OF_A_STOP)
        early = [event for event in fresh if event.kind in kinds and (event.at or 0) <= time]
        shift = clock_shift(instance, old)
        step = _at(old, baseline, shifted(log, shift), shifted(early, shift), time + shift)
        if plan := standing_plan(step):
            baseline, log, fresh = plan, [*log, *early], [e for e in fresh if e not in early]
    day = _at(instance, baseline, log, fresh, now)
    return day if baseline is drivers_plan else _with_baseline(day, drivers_plan)


def _at(
    instance: Instance, baseline: Plan, log: list[Event], fresh: list[Event], now: float | None
) -> Instance:
    """One step: from the baseline's past, which has taken in `log`, through `fresh` to `now`."""
    new = as_logged(baseline._instance, _not_begun(instance, (*log, *fresh)), now is not None)
    fields: dict[str, Any] = {}
    if now is not None:
        new, fields = under_way(new, baseline, fresh, now)
    elif broken := named_in(new.log, "broken"):
        fields = {"vehicles": [vehicle for vehicle in singles(new) if vehicle.id not in broken]}
    if "vehicles" in fields:
        if not fields["vehicles"]:
            raise InputError(f"{new.name}: no vehicle is left to plan for. Add one.")
        limited = new.fleet < len(roster(new))
        most = max(new.fleet, len(fields.get("past", ()))) if limited else math.inf
        fields["fleet"] = min(most, len(fields["vehicles"]))
    day = with_handovers(replace(new, **fields))
    day = _with_baseline(_with_locks_left(day, instance, baseline), baseline)
    return with_drop_offs(day, baseline._instance)


def _not_begun(instance: Instance, log: Sequence[Event]) -> Instance:
    """Without an earlier past, which the baseline tells again."""
    vehicles = [replace(v, cargo=None) if v.id in instance.past else v for v in instance.vehicles]
    forgotten: dict[str, Any] = {"past": {}, "now": None, "pages": {}, "no_news": ""}
    return replace(instance, **forgotten, vehicles=tuple(vehicles), log=tuple(log))


def _with_locks_left(day: Instance, given: Instance, baseline: Plan) -> Instance:
    """A lock ends with its vehicle or its stop, and a locked route begins with what was done."""
    able = {v.id for v in roster(day) if not (v.id in day.past and day.past[v.id].broken)}
    ids = {key: v.id for v in roster(given) for key in (v.name, v.id) if v.id in able}
    server, possible = servers(day.past), set(day.ids) - set_aside(day)
    server |= {s.delivery: server[s.pickup] for s in day.shipments if s.pickup in server}
    routes = {
        ids[vehicle]: _from_now(day, ids[vehicle], [i for i in route if i in possible])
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


def _from_now(day: Instance, vehicle: str, route: Sequence[str]) -> tuple[str, ...]:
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


def _with_baseline(day: Instance, baseline: Plan) -> Instance:
    """Its routes and times are those that it would be driven with as things stand."""
    old = baseline._instance
    given = dict.fromkeys(day.past, ()) | dict(zip(baseline.vehicles, baseline.routes, strict=True))
    routes = {vehicle: _from_now(day, vehicle, route) for vehicle, route in given.items()}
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


def _another_day(instance: Instance, baseline: Plan, events: Iterable[Event]) -> Instance:
    """Drivers keep their customers, but nobody holds a page and no earlier report counts."""
    old, fresh = baseline._instance, _completed(baseline, [], events, None)
    day = _at(_with_promises(old, instance, {}), baseline, [], fresh, None)
    orders = successors(old, day)
    routes = {
        vehicle: tuple(
            order
            for stop in route
            for order in ([stop] if old.row(stop) < old.depots else orders.get(stop, ()))
        )
        for vehicle, route in zip(baseline.vehicles, baseline.routes, strict=True)
    }
    routes = {vehicle: _from_now(day, vehicle, route) for vehicle, route in routes.items()}
    orders_today = set(day.ids[day.depots :])
    before = {i: vehicle for vehicle, route in routes.items() for i in route if i in orders_today}
    warnings = day.warnings
    if old.now is not None:
        note = f"The baseline was planned again at {moment(old, old.now)}. With no time, this is "
        warnings += (f"{note}a new day, and what was reported then does not hold.",)
    return replace(
        day,
        baseline=before,
        baseline_routes=routes,
        baseline_starts={},
        warnings=tuple(dict.fromkeys(warnings)),
        log=(*day.log, Event(kind="planned")),
    )
