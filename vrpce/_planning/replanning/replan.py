"""The problem that is left when the day differs from its plan."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from numbers import Real
from typing import Any

from vrpce._model.errors import InputError
from vrpce._model.instance import Instance, roster, stop_label, vehicle_number
from vrpce._model.past import still_to_do
from vrpce._model.plan import Plan, schedules
from vrpce._model.rows import fields_of_rows
from vrpce._model.schedule import Schedule
from vrpce._model.units import moment
from vrpce._planning.replanning.freeze import Report, made_visits
from vrpce._planning.replanning.under_way import clock_shift, singles, under_way

_DAY = 86400


def replan(
    instance: Instance,
    baseline: Plan,
    *,
    now: str | float | None = None,
    broken: Iterable[str] = (),
    cancelled: Iterable[str] = (),
    done: Iterable[str] = (),
    not_done: Iterable[str] = (),
    delays: Mapping[str, float] | None = None,
) -> Instance:
    """`instance` with `baseline` as its earlier plan, to be solved for "cost,changes" or the like.

    Stops and vehicles are matched by id, so `instance` may have other orders and vehicles.
    `broken` vehicles and `cancelled` stops are taken out of it.

    `now` is a time such as "10:30", or a number in the instance's own time. What the baseline's
    schedule has begun by then has happened, and stays in every plan. `done` and `not_done` list
    the stops where the schedule is wrong, and `delays` says for how long vehicles are held up.
    """
    old, driven = baseline._instance, schedules(baseline._instance, baseline)
    delayed = _delays(instance, delays or {})
    out = {_vehicle_id(instance, old, vehicle) for vehicle in _listed(broken)}
    gone = {instance.row(stop) for stop in _listed(cancelled)}
    if gone and min(gone) < instance.depots:
        raise InputError(f"{instance.ids[min(gone)]} is a depot. Only orders can be cancelled.")
    time = instance.now if now is None else time_of(instance, now)
    report = Report(
        (time or 0) - clock_shift(old, instance),
        _planned(baseline, done),
        _planned(baseline, not_done),
    )
    if time is None and (report.done or report.not_done or delayed):
        raise InputError("Served stops and delays need the time of day. Give it as now (--now).")
    if time is not None:
        _check_report(instance, old, driven, report, gone)
    new = _without(instance, gone)
    fields: dict[str, Any] = {}
    if time is not None:
        new, fields = under_way(old, new, driven, report, out, delayed)
    elif out:
        fields = {"vehicles": [vehicle for vehicle in singles(new) if vehicle.id not in out]}
    if "vehicles" in fields:
        if not fields["vehicles"]:
            raise InputError(f"{new.name}: no vehicle is left to plan for. Add one.")
        limited = new.fleet < len(roster(new))
        most = max(new.fleet, len(fields.get("past", ()))) if limited else math.inf
        fields["fleet"] = min(most, len(fields["vehicles"]))
    routes = dict(zip(baseline.vehicles, map(tuple, baseline.routes), strict=True))
    before = {i: v for v, route in routes.items() for i in route if old.row(i) >= old.depots}
    locks = _locks_left(instance, new, fields)
    return replace(new, **fields, **locks, baseline=before, baseline_routes=routes)


def time_of(instance: Instance, now: str | float, name: str = "now") -> float:
    """A time as the screen writes it, in the instance's own terms."""
    text, opens = str(now).strip(), instance.opens_at or 0
    if isinstance(now, Real) or (not instance.metric and re.fullmatch(r"\d+(\.\d+)?", text)):
        if not 0 <= float(now) < math.inf:
            raise InputError(f"{name} is {now}. Give a time from 0.")
        return float(now)
    clock = re.fullmatch(r"(\d{1,2}):([0-5]\d)(?::([0-5]\d))?", text)
    if not clock or not instance.metric:
        example = "a time such as 10:30" if instance.metric else "a number in the file's own units"
        raise InputError(f"{name} is {text!r}. Give {example}.")
    time = 3600 * int(clock[1]) + 60 * int(clock[2]) + int(clock[3] or 0) - opens
    ends = max(vehicle.shift[1] for vehicle in roster(instance))
    return time + _DAY if time < 0 and time + _DAY <= ends < math.inf else max(0.0, time)


def _listed(given: Iterable[str]) -> list[str]:
    return [given] if isinstance(given, str) else list(map(str, given))


def _vehicle_id(instance: Instance, old: Instance, vehicle: str) -> str:
    known = {key for each in roster(instance) for key in (each.id, each.name)}
    source = instance if vehicle in known else old
    return roster(source)[vehicle_number(source, vehicle)].id


def _delays(instance: Instance, delays: Mapping[str, float]) -> dict[str, float]:
    for vehicle, delay in delays.items():
        if not isinstance(delay, Real) or not 0 <= delay < math.inf:
            raise InputError(f"The delay of {vehicle} is {delay!r}. Give a number from 0.")
    return {_vehicle_id(instance, instance, str(v)): float(d) for v, d in delays.items() if d}


def _planned(baseline: Plan, stops: Iterable[str]) -> set[int]:
    old, left_out = baseline._instance, baseline.unserved
    rows = {old.row(stop) for stop in _listed(stops)}
    for row in rows:
        if row < old.depots or old.ids[row] in left_out:
            label = stop_label(old, row)
            raise InputError(f"No vehicle was to serve {label}. If it needs no visit, cancel it.")
    return rows


def _check_report(
    instance: Instance, old: Instance, driven: list[Schedule], report: Report, gone: set[int]
) -> None:
    if old.now is not None and report.now < old.now:
        since = moment(old, old.now)
        raise InputError(f"The baseline was made at {since}. Give that time or a later one.")
    if both := report.done & report.not_done:
        raise InputError(
            f"Say either that {stop_label(old, min(both))} is done, or that it is not."
        )
    for route in driven:
        for visit in (route.visits[k] for k in made_visits(old, route, report)):
            if old.ids[visit.row] in {instance.ids[row] for row in gone}:
                raise InputError(
                    f"It is too late to cancel {stop_label(old, visit.row)}: it was served at "
                    f"{moment(old, min(visit.start, report.now))}. If it was not, mark it not done."
                )


def _without(instance: Instance, gone: set[int]) -> Instance:
    """And without an earlier past, which the baseline tells again."""
    if len(gone) == instance.customers:
        raise InputError(f"{instance.name}: every order is cancelled, so nothing is left to plan.")
    rows = [row for row in range(len(instance.ids)) if row not in gone]
    cancelled, vehicles = {instance.ids[row] for row in gone}, []
    for vehicle in instance.vehicles:
        cargo = None if vehicle.id in instance.past else vehicle.cargo
        if cargo:
            cargo = replace(cargo, stops=tuple(i for i in cargo.stops if i not in cancelled))
        vehicles.append(replace(vehicle, cargo=cargo))
    stops = fields_of_rows(instance, rows) if gone else {}
    return replace(instance, **stops, vehicles=tuple(vehicles), past={}, now=None)


def _locks_left(instance: Instance, new: Instance, fields: dict[str, Any]) -> dict[str, Any]:
    """A lock ends with its vehicle or its stop, and a locked route begins with what was done."""
    pasts, known = fields.get("past", {}), set(new.ids)
    able = {vehicle.id for vehicle in fields.get("vehicles", roster(new))}
    able -= {vehicle for vehicle, past in pasts.items() if past.broken}
    ids = {key: v.id for v in roster(instance) for key in (v.name, v.id) if v.id in able}
    routes = {}
    for vehicle, route in instance.locked_routes.items():
        if vehicle in ids:
            done = pasts[ids[vehicle]].stops if ids[vehicle] in pasts else []
            routes[ids[vehicle]] = (*done, *(i for i in still_to_do(route, done) if i in known))
    stops = {stop: ids[vehicle] for stop, vehicle in new.locks.items() if vehicle in ids}
    return {"locks": stops, "locked_routes": routes}
