"""An instance whose day has begun: each vehicle with its past, or starting from now."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from vrpce._model.day_log import OF_A_STOP, Event, named_in, shifted
from vrpce._model.errors import InputError
from vrpce._model.fleet import Cargo, Vehicle, one_by_one
from vrpce._model.instance import Instance, roster, stop_label
from vrpce._model.past import Past
from vrpce._model.plan import Plan, schedules
from vrpce._model.schedule import schedule
from vrpce._model.standing_plan import set_aside
from vrpce._model.travel import travel_of
from vrpce._model.units import moment
from vrpce._planning.replanning.orders import clock_shift, with_stops_of
from vrpce._planning.replanning.progress import News, Progress
from vrpce._planning.replanning.shipments import shipment_of, whole_order
from vrpce._planning.replanning.vehicle_state import breaks_to_come, cargo_of, past_of


def singles(instance: Instance) -> list[Vehicle]:
    """Each vehicle as it was given. The roster would fill in a cost that makes distance money."""
    return one_by_one(instance.vehicles or (Vehicle(count=len(roster(instance))),))


def under_way(
    new: Instance, baseline: Plan, fresh: Sequence[Event], now: float
) -> tuple[Instance, dict[str, Any]]:
    """`new` with every stop that has been served, and the fields that the past sets in it.

    Its log ends with `fresh`, the events that the baseline does not know.
    """
    old, given = baseline._instance, {vehicle.id: vehicle for vehicle in singles(new)}
    if len(old.loads) != len(new.loads):
        raise InputError(f"{new.name}: its loads are not the baseline's. Give the same ones.")
    shift, broken = clock_shift(old, new), named_in(new.log, "broken")
    moving = _progress(new, baseline, fresh, now)
    served = {old.ids[call.row] for each in moving.values() for call in each.visits}
    begun = {half for stop in served for half in whole_order(old, stop)}
    kept = served | (begun - named_in(new.log, "cancelled"))
    new = with_stops_of(old, new, kept - set(old.ids[: old.depots]))
    delays, pasts = defaultdict[str, float](float), {}
    for event in fresh:
        delays[event.vehicle] += event.length * (event.kind == "delayed")
    for before in singles(old):
        progress, is_out = moving.get(before.id), before.id in broken or before.id not in given
        if not progress or not (progress.visits if is_out else progress.has_left):
            continue
        earlier = progress.earlier
        is_corrected = any(e.by_driver or e.kind in OF_A_STOP for e in progress.fresh)
        if earlier and earlier.broken and not is_corrected:
            past, is_out, is_stranded = earlier, True, before.end is None
        else:
            is_stranded = is_out and not progress.is_home
            past = replace(past_of(progress, is_stranded), broken=is_out)
        vehicle = _equipped(new, given.get(before.id) or _revived(old, new, before))
        vehicle = replace(vehicle, end=None) if is_stranded else vehicle
        past = _in_new_terms(old, new, past, before, vehicle)
        if delay := 0 if is_out else delays[before.id]:
            arrival = past.arrival + delay * (past.arrival >= now)
            past = replace(past, arrival=arrival, ready=max(past.ready, now) + delay)
        full = next((v for v in roster(new) if v.id == vehicle.id and not is_out), vehicle)
        breaks = breaks_to_come(progress, full, past, now)
        pasts[before.id] = replace(past, breaks=breaks)
        cargo = Cargo() if is_out else cargo_of(progress, new, served)
        given[before.id] = replace(vehicle, cargo=cargo)
    held = _held_until(old, shift)
    for full in (vehicle for vehicle in roster(new) if vehicle.id not in pasts):
        start = max(now, held.get(full.id, 0))
        if delay := delays[full.id]:
            leaving = moving[full.id].route.depart + shift if full.id in moving else full.shift[0]
            start = max(start, leaving) + delay
        if full.id in broken or not (later := starting_at(given[full.id], full, start)):
            del given[full.id]
        else:
            given[full.id] = later
    return new, {"vehicles": list(given.values()), "past": pasts, "now": now}


def _progress(
    new: Instance, baseline: Plan, fresh: Sequence[Event], now: float
) -> dict[str, Progress]:
    """Of each vehicle that has a route, or whose driver has reported."""
    old, shift = baseline._instance, clock_shift(baseline._instance, new)
    routes = {route.vehicle: route for route in schedules(old, baseline)}
    news = News(old, shifted(fresh, -shift))
    wanted, found = set(new.ids) - set_aside(new), {}
    for number, vehicle in enumerate(roster(old)):
        own = news.fresh[vehicle.id]
        if number in routes or any(event.by_driver for event in own):
            route = routes.get(number) or schedule(old, [], number)
            stopped = [max(e.at or 0, old.now or 0) for e in own if e.kind == "broken"]
            reported = [e.at or 0 for e in own if e.by_driver]
            until = max([min([now - shift, *stopped]), *reported])
            found[vehicle.id] = Progress(old, route, news, until, wanted)
    cancelled = {stop for stop in named_in(fresh, "cancelled") if not shipment_of(old, stop)}
    # Where a cancellation has crossed with the driver's report, the goods have gone.
    cancelled -= {event.stop for event in fresh if event.by_driver}
    for call in (call for progress in found.values() for call in progress.visits):
        if old.ids[call.row] in cancelled:
            raise InputError(
                f"It is too late to cancel {stop_label(old, call.row)}: it was served at "
                f"{moment(old, call.start)}. If it was not, mark it not done."
            )
    return found


def _held_until(old: Instance, shift: float) -> dict[str, float]:
    """For the vehicles that were delayed before they left. One may have missed its whole shift."""
    starts = {vehicle.id: vehicle.shift[0] + shift for vehicle in roster(old)}
    return {vehicle: starts.get(vehicle, np.inf) for vehicle in named_in(old.log, "delayed")}


def starting_at(vehicle: Vehicle, full: Vehicle, time: float) -> Vehicle | None:
    """A vehicle that has not left. None if its shift is as good as over."""
    start = max(time, full.shift[0])
    breaks = tuple(rest for rest in vehicle.breaks if rest.closes >= start)
    try:
        replace(full, shift=(start, full.shift[1]), breaks=breaks)
    except InputError:
        return None
    return replace(vehicle, shift=(start, vehicle.shift[1]), breaks=breaks)


def _equipped(new: Instance, vehicle: Vehicle) -> Vehicle:
    """Any vehicle may fetch goods: where it loads or set out, unless that is its driver's home."""
    if vehicle.load_at is not None:
        loading = vehicle.load_at or new.ids[0]
        return replace(vehicle, reloads=tuple(dict.fromkeys((*vehicle.reloads, loading))))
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
    profile = vehicle.profile if vehicle.profile in new.profiles else ""
    idle: dict[str, Any] = {
        "shift": (0.0, np.inf),
        "breaks": (),
        "load_at": None,
        "unload_at": None,
    }
    return replace(
        vehicle, start=start, end=end, reloads=reloads or (new.ids[0],), profile=profile, **idle
    )


def _in_new_terms(
    old: Instance, new: Instance, past: Past, before: Vehicle, vehicle: Vehicle
) -> Past:
    """By the clock of `new`, and at places that it has."""
    shift, known = clock_shift(old, new), new._rows
    if gone := [stop for stop in past.stops if stop not in known]:
        raise InputError(f"{new.name}: {vehicle.name} has reloaded at {gone[0]}. Keep that depot.")
    place, end = past.place, None if vehicle.end is None else vehicle.end or new.ids[0]
    if place == (before.end or old.ids[0]) and place not in past.stops[-1:] and end:
        place = end
    if place not in known:
        nearest = (old.ids[row] for row in travel_of(old, before).times[old.row(place)].argsort())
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
