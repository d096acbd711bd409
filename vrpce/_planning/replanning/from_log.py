"""The problem that is left after the events of a day, with the drivers' plan as its baseline."""

import math
from collections.abc import Iterable, Iterator, Sequence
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
from vrpce._model.instance import Instance, roster, stop_label, vehicle_number
from vrpce._model.plan import Plan
from vrpce._model.route_changes import pages_held, pages_of, route_changes
from vrpce._model.standing_plan import problem_digest, standing_plan
from vrpce._model.units import moment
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
from vrpce._planning.replanning.taken_over import (
    from_now,
    with_baseline,
    with_locks_left,
    with_locks_of,
    with_promises,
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
    given = with_locks_of(old, with_rush_hours_of(old, with_promises(old, instance, told)))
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
        own = with_promises(old, old, told)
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
            taken = set(early)
            baseline, log, fresh = plan, [*log, *early], [e for e in fresh if e not in taken]
    day = _at(instance, baseline, log, fresh, now)
    return day if baseline is drivers_plan else with_baseline(day, drivers_plan)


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
    day = with_baseline(with_locks_left(day, instance, baseline), baseline)
    return with_drop_offs(day, baseline._instance)


def _not_begun(instance: Instance, log: Sequence[Event]) -> Instance:
    """Without an earlier past, which the baseline tells again."""
    vehicles = [replace(v, cargo=None) if v.id in instance.past else v for v in instance.vehicles]
    forgotten: dict[str, Any] = {"past": {}, "now": None, "pages": {}, "no_news": ""}
    return replace(instance, **forgotten, vehicles=tuple(vehicles), log=tuple(log))


def _another_day(instance: Instance, baseline: Plan, events: Iterable[Event]) -> Instance:
    """Drivers keep their customers, but nobody holds a page and no earlier report counts."""
    old, fresh = baseline._instance, _completed(baseline, [], events, None)
    day = _at(with_promises(old, instance, {}), baseline, [], fresh, None)
    orders = successors(old, day)
    routes = {
        vehicle: tuple(
            order
            for stop in route
            for order in ([stop] if old.row(stop) < old.depots else orders.get(stop, ()))
        )
        for vehicle, route in zip(baseline.vehicles, baseline.routes, strict=True)
    }
    routes = {vehicle: from_now(day, vehicle, route) for vehicle, route in routes.items()}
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
