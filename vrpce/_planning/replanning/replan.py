"""Planning again: what the office reports, as events, and the problem that is then left."""

import math
import re
from collections.abc import Iterable, Mapping
from numbers import Real

from vrpce._model.day_log import Event, Kind, named_in
from vrpce._model.errors import InputError
from vrpce._model.instance import Instance, roster, stop_label, vehicle_number
from vrpce._model.plan import Plan
from vrpce._model.units import moment
from vrpce._planning.replanning.from_log import TOO_LATE, after_events, log_of
from vrpce._planning.week import refuse_week

_HOUR, _DAY = 3600, 86400
_CLOCK = re.compile(r"(\d{1,2})(?:[:.]([0-5]\d)(?::([0-5]\d))?|(?= ?[ap]))(?: ?([ap])\.?m?\.?)?")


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

    Stops and vehicles are matched by id, so `instance` may have other orders and vehicles; those
    of another day are matched by customer. `broken` vehicles and `cancelled` stops are taken out.

    `now` is a time such as "10:30", or a number in the instance's own time. What the baseline's
    schedule has begun by then has happened, and stays in every plan. `done` and `not_done` list
    the stops where the schedule is wrong, and `delays` says for how long vehicles are held up.

    A shipment is cancelled whole, and not once it is on board. From a broken vehicle, another
    can fetch it. What was reported for the baseline still holds.
    """
    for each in (baseline._instance, instance):
        refuse_week(each, "planning again")
    old, time = baseline._instance, instance.now if now is None else time_of(instance, now)
    known = log_of(old)
    events = [
        Event(kind="broken", at=time, vehicle=_vehicle_id(instance, old, known, vehicle))
        for vehicle in _listed(broken)
    ]
    events += [
        Event(kind="cancelled", at=time, stop=_order_id(instance, known, stop))
        for stop in _listed(cancelled)
    ]
    corrections = _corrections(baseline, {"done": done, "reopened": not_done}, time)
    corrections += _delays(instance, delays or {}, time)
    day = after_events(instance, baseline, [*events, *corrections], time)
    if any(e.kind == "cancelled" and e.stop not in named_in(day.log, e.kind) for e in events):
        raise InputError("\n".join(w for w in day.warnings if w.startswith(TOO_LATE)))
    return day


def time_of(instance: Instance, now: str | float, name: str = "now") -> float:
    """A time as people write it, in the instance's own terms."""
    text, opens = str(now).strip(), instance.opens_at or 0
    if isinstance(now, Real) or (not instance.metric and re.fullmatch(r"\d+(\.\d+)?", text)):
        if not 0 <= float(now) < math.inf:
            raise InputError(f"{name} is {now}. Give a time from 0.")
        return float(now)
    clock = _CLOCK.fullmatch(text.lower())
    if not clock or not instance.metric or (clock[4] and not 1 <= int(clock[1]) <= 12):
        example = "a time such as 10:30" if instance.metric else "a number in the file's own units"
        raise InputError(f"{name} is {text!r}. Give {example}.")
    hours = int(clock[1]) % 12 + 12 * (clock[4] == "p") if clock[4] else int(clock[1])
    time = _HOUR * hours + 60 * int(clock[2] or 0) + int(clock[3] or 0) - opens
    ends = max(vehicle.shift[1] for vehicle in roster(instance))
    if instance.opens_at is not None and hours >= 24 and not time <= ends < math.inf:
        until = f": the working day ends at {moment(instance, ends)}" if ends < math.inf else ""
        raise InputError(f"{name} is {text!r}, which is no time of this day{until}. Correct it.")
    if time < 0 and time + _DAY <= ends < math.inf:
        return time + _DAY
    # As in a table, 1:30 is the afternoon where only that falls within the working day.
    is_loose = not clock[4] and text[0] != "0" and hours < 6
    return (
        time + _DAY / 2
        if is_loose and time < -_HOUR and 0 < time + _DAY / 2 < ends
        else max(0.0, time)
    )


def _listed(given: Iterable[str]) -> list[str]:
    return list(dict.fromkeys([given] if isinstance(given, str) else map(str, given)))


def _vehicle_id(instance: Instance, old: Instance, log: Iterable[Event], vehicle: str) -> str:
    for source in (instance, old):
        if any(vehicle in (each.id, each.name) for each in roster(source)):
            return roster(source)[vehicle_number(source, vehicle)].id
    if vehicle not in named_in(log, "broken"):
        raise InputError(f"{instance.name} has no vehicle called {vehicle!r}.")
    return vehicle


def _order_id(instance: Instance, log: list[Event], stop: str) -> str:
    is_logged = stop in named_in(log, "cancelled") | named_in(log, "added")
    if not is_logged and instance.row(stop) < instance.depots:
        raise InputError(f"{stop} is a depot. Only orders can be cancelled.")
    return stop


def _corrections(
    baseline: Plan, stops: dict[Kind, Iterable[str]], time: float | None
) -> list[Event]:
    old, left_out, events = baseline._instance, baseline.unserved, dict[str, Event]()
    failed = named_in(old.log, "failed")
    for kind, given in stops.items():
        for stop in _listed(given):
            label, is_retry = stop_label(old, old.row(stop)), kind == "reopened" and stop in failed
            if old.row(stop) < old.depots or (stop in left_out and not is_retry):
                raise InputError(
                    f"No vehicle was to serve {label}. If it needs no visit, cancel it."
                )
            if stop in events:
                raise InputError(f"Say either that {label} is done, or that it is not.")
            events[stop] = Event(kind=kind, at=time, stop=stop)
    for shipment in old.shipments:
        pickup, delivery = (events.get(i) for i in (shipment.pickup, shipment.delivery))
        if pickup and delivery and (pickup.kind, delivery.kind) == ("reopened", "done"):
            label = stop_label(old, old.row(shipment.delivery))
            raise InputError(f"If {label} is done, then so is its pickup. Correct one of the two.")
    return list(events.values())


def _delays(instance: Instance, delays: Mapping[str, float], time: float | None) -> list[Event]:
    events: list[Event] = []
    for vehicle, delay in delays.items():
        if not isinstance(delay, Real) or not 0 <= delay < math.inf:
            raise InputError(f"The delay of {vehicle} is {delay!r}. Give a number from 0.")
        held = roster(instance)[vehicle_number(instance, str(vehicle))].id
        if delay:
            events.append(Event(kind="delayed", at=time, vehicle=held, length=float(delay)))
    return events
