"""The hard rules that routes break, each in a sentence with its amount."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from vrpce._model.day_log import ANOTHER_DAY
from vrpce._model.goods import (
    ends_loaded,
    from_depot,
    held_amounts,
    loads_first,
    on_board,
    trips,
    unloads_last,
)
from vrpce._model.instance import (
    Instance,
    column,
    customer_rows,
    deliveries,
    done_rows,
    hour_length,
    roster,
    shipment_at,
    stop_label,
    vehicle_number,
)
from vrpce._model.objectives import TOLERANCE
from vrpce._model.rules import carriers, locked_stops
from vrpce._model.schedule import Schedule, is_too_heavy, ride_deadlines
from vrpce._model.units import counted, duration, length, moment, number_text, quantity
from vrpce._model.week import day_of, in_order, sets_of_days, sets_text

_LONG_STRETCH = 6  # hours of work


def shape_faults(
    instance: Instance, routes: Sequence[Sequence[int]], vehicles: Sequence[int]
) -> Iterator[str]:
    """What keeps routes from being a plan at all."""
    if len(routes) > len(roster(instance)) or len(vehicles) != len(routes):
        have = min(instance.fleet, len(vehicles))
        yield f"The plan has {len(routes)} routes, but the fleet has {counted(have, 'vehicle')}."
        return
    yield from _past_faults(instance, routes, vehicles)
    for number, route in enumerate(routes, 1):
        driver = roster(instance)[vehicles[number - 1]]
        at_depots = [row for row in route if row < instance.depots]
        is_empty = len(at_depots) == len(route) and driver.id not in instance.past
        if is_empty or (at_depots and not (driver.reloads or driver.load_at or driver.unload_at)):
            yield f"Route {number} is empty or lists the depot. List customers only."
    for vehicle, count in Counter(vehicles).items():
        if count > 1:
            yield f"{_driver(instance, vehicle)} has {count} routes. Give it one."
    days = [day_of(instance, number) for number in vehicles]
    visits = Counter((row, day) for route, day in zip(routes, days, strict=True) for row in route)
    for (row, day), count in sorted(item for item in visits.items() if item[1] > 1):
        if row >= instance.depots:
            times = f"{count} times on {day}" if day else f"{count} times"
            yield f"The routes visit {stop_label(instance, row)} {times}, not once."


def _driver(instance: Instance, number: int) -> str:
    name, day = roster(instance)[number].name, day_of(instance, number)
    return f"On {day}, {name}" if day else name


def _past_faults(
    instance: Instance, routes: Sequence[Sequence[int]], vehicles: Sequence[int]
) -> Iterator[str]:
    given = dict(zip(vehicles, routes, strict=True))
    for number, vehicle in enumerate(roster(instance) if instance.past else ()):
        if past := instance.past.get(vehicle.id):
            done = done_rows(instance, number)
            if number not in given or list(given[number][: len(done)]) != done:
                begun = f" that begins with {', '.join(past.stops)}" if done else ""
                yield f"{vehicle.name} has left already. Give it a route{begun}."


def fleet_faults(instance: Instance, routes: Mapping[int, Sequence[int]]) -> Iterator[str]:
    """The faults in who serves whom. `routes` are by their vehicles' numbers."""
    locked, vehicles = locked_stops(instance), roster(instance)
    wrong = set(customer_rows(instance)).difference(*routes.values())
    wrong = set() if instance.allow_unserved else wrong
    drivers = _drivers(instance, routes) if locked else {}
    wrong |= {
        row for i, n in locked.items() if drivers.get(row := instance.row(i)) != {vehicles[n].id}
    }
    for row in sorted(wrong):
        if (holder := locked.get(instance.ids[row])) is not None:
            past = instance.past.get(vehicles[holder].id)
            why = "on board" if past and instance.ids[row] in past.drop_offs else "locked"
            yield f"{vehicles[holder].name} must serve {stop_label(instance, row)}: it is {why}."
        elif not column(instance, "prize")[row]:
            yield f"No vehicle serves {stop_label(instance, row)}, which may not be left out."
    for vehicle, stops in instance.locked_routes.items():
        number = vehicle_number(instance, vehicle)
        if [instance.ids[row] for row in routes.get(number, ())] != list(stops):
            yield f"The route of {vehicles[number].name} is locked, and has changed."
    if len(routes) > instance.fleet:
        fleet = counted(instance.fleet, "vehicle")
        yield f"The plan has {len(routes)} routes, but the fleet has {fleet}."
    if instance.week:
        yield from _day_faults(instance, routes)


def _drivers(instance: Instance, routes: Mapping[int, Sequence[int]]) -> dict[int, set[str]]:
    drivers: dict[int, set[str]] = {}
    for number, rows in routes.items():
        for row in rows:
            drivers.setdefault(row, set()).add(roster(instance)[number].id)
    return drivers


def _day_faults(instance: Instance, routes: Mapping[int, Sequence[int]]) -> Iterator[str]:
    visited: dict[int, list[str]] = {}
    for number, rows in routes.items():
        for row in rows:
            visited.setdefault(row, []).append(day_of(instance, number))
    for row, days in sorted(visited.items()):
        if row >= instance.depots and in_order(days) not in (sets := sets_of_days(instance, row)):
            found, asked = sets_text([in_order(days)]), sets_text(sets)
            yield f"The routes visit {stop_label(instance, row)} on {found}, not on {asked}."


def week_hours(instance: Instance, hours: Mapping[int, float]) -> dict[str, float]:
    """By vehicle id, from the hours of routes by their numbers in the roster."""
    total: dict[str, float] = {}
    for number, worked in hours.items():
        vehicle = roster(instance)[number].id
        total[vehicle] = total.get(vehicle, 0.0) + worked
    return total


def week_faults(instance: Instance, hours: Mapping[int, float]) -> Iterator[str]:
    """`hours` is as for `week_hours`."""
    for known_as, worked in week_hours(instance, hours).items() if instance.week else ():
        vehicle = roster(instance)[vehicle_number(instance, known_as)]
        if worked > (limit := vehicle.max_week_hours) + TOLERANCE:
            over, most = duration(instance, worked - limit), duration(instance, limit)
            yield f"{vehicle.name} works {over} more than its {most} a week."


def plan_faults(instance: Instance, driven: Sequence[Schedule]) -> Iterator[str]:
    yield from fleet_faults(instance, {r.vehicle: [v.row for v in r.visits] for r in driven})
    yield from week_faults(instance, {route.vehicle: route.hours for route in driven})
    for number, route in enumerate(driven, 1):
        who = _driver(instance, route.vehicle) if instance.vehicles else f"Route {number}"
        yield from (f"{who} {fault}." for fault in route_faults(instance, route))


def plan_doubts(instance: Instance, driven: Sequence[Schedule]) -> Iterator[str]:
    """What keeps the rules, but not what they were meant for."""
    for route in driven:
        if not route.visits or not route.rests or any(rest.before for rest in route.rests):
            continue
        work = route.back - route.rests[-1].start - route.rests[-1].rule.length
        if work > _LONG_STRETCH * hour_length(instance):
            yield (
                f"{_driver(instance, route.vehicle)} has its break before its first stop, and "
                f"then works {duration(instance, work)} without one. Give the break a later window."
            )


def route_faults(instance: Instance, route: Schedule) -> Iterator[str]:
    """Each completes a sentence that starts with the vehicle's name.

    What has happened is no fault of a plan, and nor is the drive home from there.
    """
    vehicle = roster(instance)[route.vehicle]
    past = instance.past.get(vehicle.id)
    done, rested = (len(past.visits), len(past.rests)) if past else (0, 0)
    if past and (past.broken or all(v.row < instance.depots for v in route.visits[done:])):
        yield from ["has broken down"] if past.broken and route.visits[done:] else []
        return
    yield from _goods_faults(instance, route, done)
    if instance.shipments:
        yield from _shipment_faults(instance, route, done)
    yield from _time_faults(instance, route, done, rested)
    stops = sum(visit.row >= instance.depots for visit in route.visits)
    if stops > vehicle.max_stops:
        yield f"has {counted(stops, 'stop')}, above its limit of {number_text(vehicle.max_stops)}"
    for verb, amount, limit, words in (
        ("drives", route.distance, vehicle.max_distance, length),
        ("drives", route.driving, vehicle.max_driving, duration),
        ("works", route.hours, vehicle.max_hours, duration),
    ):
        if amount > limit + TOLERANCE:
            over = words(instance, amount - limit)
            yield f"{verb} {over} more than its limit of {words(instance, limit)}"


def _goods_faults(instance: Instance, route: Schedule, done: int) -> Iterator[str]:
    vehicle, rows = roster(instance)[route.vehicle], [visit.row for visit in route.visits[done:]]
    carried = carriers(instance)
    first_trip = next(trips(instance, rows)) if vehicle.cargo or loads_first(vehicle) else []
    held = [route.loaded, *(visit.on_board for visit in route.visits)]
    if vehicle.cargo:
        # What is on board already is no fault of a plan, so only more than that counts.
        at_first, held = (
            np.add(*held_amounts(instance, route.vehicle)) + TOLERANCE,
            held[done + 1 :],
        )
        held[: len(first_trip)] = (tuple(h * (h > at_first)) for h in held[: len(first_trip)])
    peak = map(max, zip(*held, strict=True))
    for name, most, room in zip(instance.loads, peak, vehicle.capacity, strict=True):
        if most > room + TOLERANCE:
            unit = f"({name})" if name[-1:].isdecimal() else name  # as VROOM's "load 2"
            over = quantity(most - room, unit)
            amounts = f"{number_text(most, 3)}, above the capacity of {number_text(room, 3)}"
            yield f"is {over} over: it carries {amounts}"
    if unloads_last(vehicle) and ends_loaded(instance, vehicle, rows):
        yield f"must unload at {stop_label(instance, instance.row(vehicle.unload_at or ''))}"
    if not (instance.needs or carried or first_trip or min(rows, default=0) < instance.depots):
        return
    needs_goods = from_depot(instance) if loads_first(vehicle) else deliveries(instance).sum(axis=1)
    for position, row in enumerate(rows):
        stop, label = instance.ids[row], stop_label(instance, row)
        is_asked = stop == vehicle.load_at and loads_first(vehicle) and position == len(first_trip)
        is_asked |= stop == vehicle.unload_at and position == len(rows) - 1
        if row < instance.depots and stop not in vehicle.reloads and not is_asked:
            yield f"may not reload at {label}"
        if ANOTHER_DAY in instance.needs.get(stop, ()):
            yield f"calls at {label}, which waits for another day. To try again, mark it not done"
        elif lacking := instance.needs.get(stop, frozenset()) - vehicle.skills:
            yield f"lacks {', '.join(sorted(lacking))}, which {label} needs"
        if carried.get(stop, route.vehicle) != route.vehicle:
            yield f"lacks the goods for {label}: they are on {roster(instance)[carried[stop]].name}"
        elif row in first_trip and stop not in carried and needs_goods[row]:
            yield f"lacks the goods for {label} until it calls at a depot"


def _shipment_faults(instance: Instance, route: Schedule, done: int) -> Iterator[str]:
    positions = {instance.ids[visit.row]: k for k, visit in enumerate(route.visits)}
    deadlines = ride_deadlines(instance)
    for position, visit in enumerate(route.visits[done:], done):
        if not (shipment := shipment_at(instance, visit.row)):
            continue
        pickup, delivery = (
            stop_label(instance, instance.row(i)) for i in (shipment.pickup, shipment.delivery)
        )
        if instance.ids[visit.row] == shipment.pickup:
            if shipment.delivery not in positions:
                yield f"collects at {pickup}, and does not deliver that at {delivery}"
        elif (collected := positions.get(shipment.pickup, position)) >= position:
            yield f"delivers at {delivery} what it has not collected at {pickup}"
        else:
            limit = deadlines.get(visit.row, route.visits[collected].leave + shipment.max_ride)
            if visit.start > limit + TOLERANCE:
                over = duration(instance, visit.start - limit)
                yield f"takes {over} more than the longest ride from {pickup} to {delivery}"


def _time_faults(instance: Instance, route: Schedule, done: int, rested: int) -> Iterator[str]:
    ends = roster(instance)[route.vehicle].shift[1]
    if route.back > ends + TOLERANCE:
        what = "its shift ends" if instance.vehicles else "the depot closes"
        yield (
            f"is back at {moment(instance, route.back)}, after {what} at {moment(instance, ends)}"
        )
    for rest in route.rests[rested:]:
        if rest.start > rest.rule.closes + TOLERANCE:
            yield f"starts its break {duration(instance, rest.start - rest.rule.closes)} too late"
        if rest.rule.max_load:
            held = on_board(instance, route.vehicle, [visit.row for visit in route.visits[done:]])
            if is_too_heavy(rest.rule, held[rest.before - done]):
                yield "has more on board than its break allows"
    for position, visit in enumerate(route.visits[done:], done):
        if visit.delay > instance.max_late + TOLERANCE:
            yield (
                f"is {duration(instance, visit.delay)} late at "
                f"{stop_label(instance, visit.row)}, above the lateness cap"
            )
        if visit.row < instance.depots:
            over = (r.start + r.rule.length for r in route.rests if r.before == position)
            if max([visit.arrival, *over]) > instance.due[visit.row] + TOLERANCE:
                yield f"comes to reload after {stop_label(instance, visit.row)} has closed"
