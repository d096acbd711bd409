"""An instance whose day has begun: each vehicle with its past, or starting from now."""

from collections import Counter
from collections.abc import Mapping, Set
from dataclasses import replace
from typing import Any

import numpy as np

from vrpce._model.errors import InputError
from vrpce._model.fleet import Cargo, Vehicle, one_by_one
from vrpce._model.instance import Instance, roster
from vrpce._model.past import Past
from vrpce._model.rows import fields_of_rows, with_stops
from vrpce._model.schedule import Schedule
from vrpce._planning.replanning.freeze import Report, breaks_to_come, cargo_of, freeze, made_visits


def singles(instance: Instance) -> list[Vehicle]:
    """Each vehicle as it was given. The roster would fill in a cost that makes distance money."""
    return one_by_one(instance.vehicles or (Vehicle(count=len(roster(instance))),))


def clock_shift(old: Instance, new: Instance) -> float:
    """What turns a time of `old` into the same time of day in `new`."""
    return (old.opens_at or 0) - (new.opens_at or 0)


def under_way(
    old: Instance,
    new: Instance,
    driven: list[Schedule],
    report: Report,
    broken: Set[str],
    delays: Mapping[str, float],
) -> tuple[Instance, dict[str, Any]]:
    """`new` with every stop that has been served, and the fields that the past sets in it."""
    if len(old.loads) != len(new.loads):
        raise InputError(f"{new.name}: its loads are not the baseline's. Give the same ones.")
    shift, kept = clock_shift(old, new), set(new.ids[new.depots :])
    now, given = report.now + shift, {vehicle.id: vehicle for vehicle in singles(new)}
    made = {route.vehicle: made_visits(old, route, report) for route in driven}
    served = {route.visits[k].row for route in driven for k in made[route.vehicle]}
    new = _with_served(old, new, [r for r in sorted(served) if r >= old.depots], shift)
    pasts, leaving, former = {}, {}, singles(old)
    for route in driven:
        before, earlier = former[route.vehicle], old.past.get(former[route.vehicle].id)
        is_out = before.id in broken or before.id not in given or bool(earlier and earlier.broken)
        if not made[route.vehicle] and (is_out or (route.depart >= report.now and not earlier)):
            leaving[before.id] = route.depart + shift
            continue
        is_home = route.back <= report.now and len(made[route.vehicle]) == len(route.visits)
        past = freeze(old, route, report, kept, is_out and not is_home)
        vehicle = _equipped(new, given.get(before.id) or _revived(old, new, before))
        vehicle = replace(vehicle, end=None) if is_out and not is_home else vehicle
        past = _in_new_terms(old, new, replace(past, broken=is_out), before, vehicle)
        if delay := 0 if is_out else delays.get(before.id, 0):
            arrival = past.arrival + delay * (past.arrival >= now)
            past = replace(past, arrival=arrival, ready=max(past.ready, now) + delay)
        ends = next((v for v in roster(new) if v.id == vehicle.id and not is_out), vehicle)
        pasts[before.id] = replace(past, breaks=breaks_to_come(before, ends, past, now))
        cargo = Cargo() if is_out else cargo_of(old, new, route, past, made[route.vehicle])
        given[before.id] = replace(vehicle, cargo=cargo)
    for full in roster(new):
        if full.id not in pasts:
            delay = delays.get(full.id, 0)
            start = max(now, leaving.get(full.id, full.shift[0])) + delay if delay else now
            if full.id in broken or not (later := _starting_at(given[full.id], full, start)):
                del given[full.id]
            else:
                given[full.id] = later
    return new, {"vehicles": list(given.values()), "past": pasts, "now": now}


def _starting_at(vehicle: Vehicle, full: Vehicle, time: float) -> Vehicle | None:
    """A vehicle that has not left. None if its shift is as good as over."""
    start = max(time, full.shift[0])
    breaks = tuple(rest for rest in vehicle.breaks if rest.closes >= start)
    try:
        replace(full, shift=(start, full.shift[1]), breaks=breaks)
    except InputError:
        return None
    return replace(vehicle, shift=(start, vehicle.shift[1]), breaks=breaks, cargo=None)


def _equipped(new: Instance, vehicle: Vehicle) -> Vehicle:
    """Any vehicle may fetch goods: where it set out, unless that is its driver's home."""
    if vehicle.reloads:
        return vehicle
    sharing = Counter(other.start for other in roster(new))
    is_depot = vehicle.start and sharing[vehicle.start] > 1
    return replace(vehicle, reloads=(vehicle.start if vehicle.start and is_depot else new.ids[0],))


def _revived(old: Instance, new: Instance, vehicle: Vehicle) -> Vehicle:
    """One that has left the fleet after it set out. Its depots may have gone with it."""
    depots = set(new.ids[: new.depots]) if new.depots == old.depots else {new.ids[0]}
    start, end = (at if not at or at in depots else None for at in (vehicle.start, vehicle.end))
    reloads = tuple(depot for depot in vehicle.reloads if depot in depots)
    shift = (0.0, np.inf)
    return replace(vehicle, start=start, end=end, reloads=reloads, shift=shift, breaks=())


def _in_new_terms(
    old: Instance, new: Instance, past: Past, before: Vehicle, vehicle: Vehicle
) -> Past:
    """By the clock of `new`, and at places that it has."""
    shift, known = clock_shift(old, new), set(new.ids)
    if gone := [stop for stop in past.stops if stop not in known]:
        raise InputError(f"{new.name}: {vehicle.name} has reloaded at {gone[0]}. Keep that depot.")
    place, end = past.place, None if vehicle.end is None else vehicle.end or new.ids[0]
    if place == (before.end or old.ids[0]) and place not in past.stops[-1:] and end:
        place = end
    if place not in known:
        nearest = (old.ids[row] for row in old.travel_time[old.row(place)].argsort())
        place = next((stop for stop in nearest if stop in known), new.ids[0])
    times = ("arrival", "start", "leave")
    return replace(
        past,
        place=place,
        depart=past.depart + shift,
        arrival=past.arrival + shift,
        ready=past.ready + shift,
        visits=tuple(replace(v, **{t: getattr(v, t) + shift for t in times}) for v in past.visits),
        rests=tuple(replace(rest, start=rest.start + shift) for rest in past.rests),
    )


def _with_served(old: Instance, new: Instance, served: list[int], shift: float) -> Instance:
    """Served stops stay served, even if the new orders no longer list them."""
    known = {stop: row for row, stop in enumerate(new.ids)}
    missing = [row for row in served if old.ids[row] not in known]
    if not missing:
        return new
    more: dict[str, Any] = fields_of_rows(old, missing) | {"locks": {}, "windows": {}}
    more |= {name: np.maximum(more[name] + shift, 0) for name in ("ready", "due")}
    shared = [row for row, stop in enumerate(old.ids) if stop in known and row >= old.depots]
    there, here = [0, *shared], [0, *(known[old.ids[row]] for row in shared)]
    matrices = []
    for theirs, ours in ((old.distance, new.distance), (old.travel_time, new.travel_time)):
        # Between such a stop and a new one, the way is taken to pass a stop that both know.
        out = np.array([(theirs[row, there][:, None] + ours[here]).min(axis=0) for row in missing])
        back = np.array([(ours[:, here] + theirs[there, row]).min(axis=1) for row in missing]).T
        out[:, here] = theirs[np.ix_(missing, there)]
        back[here] = theirs[np.ix_(there, missing)]
        matrices.append(np.block([[ours, back], [out, theirs[np.ix_(missing, missing)]]]))
    return with_stops(new, more, *matrices)
