"""Locks that contradict each other or a rule."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice

from vrpce._model.day_log import ANOTHER_DAY
from vrpce._model.faults import route_faults
from vrpce._model.goods import shipped
from vrpce._model.instance import (
    Instance,
    deliveries,
    done_rows,
    pickups,
    roster,
    served_rows,
    stop_label,
    vehicle_number,
)
from vrpce._model.objectives import TOLERANCE
from vrpce._model.rules import carriers
from vrpce._model.schedule import schedule
from vrpce._model.units import number_text, quantity


def lock_conflicts(instance: Instance) -> list[str]:
    """Each in a sentence with its way out. Locks can be too much for a day and have none."""
    routes = {
        vehicle_number(instance, vehicle): [instance.row(stop) for stop in route]
        for vehicle, route in instance.locked_routes.items()
    }
    held: dict[int, list[int]] = defaultdict(list)
    for stop, vehicle in instance.locks.items():
        held[vehicle_number(instance, vehicle)].append(instance.row(stop))
    found = list(_with_each_other(instance, routes, held))
    for number, rows in routes.items():
        found += _of_route(instance, number, rows)
    for number in sorted(held.keys() - routes.keys()):
        found += _of_stops(instance, number, sorted(set(held[number]) - served_rows(instance)))
    return found


def _with_each_other(
    instance: Instance, routes: dict[int, list[int]], held: dict[int, list[int]]
) -> Iterator[str]:
    vehicles, owners = roster(instance), defaultdict(list)
    for number, rows in routes.items():
        for row in rows:
            owners[row].append(number)
    for number, rows in held.items():
        for row in set(rows).difference(routes.get(number, ())):
            owners[row].append(number)
            if number in routes:
                state = "whose route is locked without it" if routes[number] else "which stays in"
                label, name = stop_label(instance, row), vehicles[number].name
                yield f"{label} is locked to {name}, {state}. Unlock one of the two."
    left = {vehicle_number(instance, vehicle) for vehicle in instance.past}
    server = {row: number for number in left for row in done_rows(instance, number)}
    for row, numbers in sorted(owners.items()):
        label, names = stop_label(instance, row), [vehicles[number].name for number in numbers]
        if row >= instance.depots and len(numbers) > 1:
            yield f"{label} is locked to {' and to '.join(names)}. Unlock all but one."
        elif row >= instance.depots and server.get(row, numbers[0]) != numbers[0]:
            other = vehicles[server[row]].name
            yield f"{label} is locked to {names[0]}, but {other} has served it. Unlock it."
    for shipment in instance.shipments:
        halves = [instance.row(stop) for stop in (shipment.pickup, shipment.delivery)]
        if all(owners[row] for row in halves) and len({owners[row][0] for row in halves}) > 1:
            first, second = (
                f"{stop_label(instance, row)} is locked to {vehicles[owners[row][0]].name}"
                for row in halves
            )
            yield f"{first} and {second}, but they are one shipment. Unlock one of the two."
    needed = len({*held, *left, *(number for number, rows in routes.items() if rows)})
    if needed > instance.fleet:
        yield f"the locks need {needed} vehicles, and {instance.fleet} may be used. Unlock some."


def _of_route(instance: Instance, number: int, rows: list[int]) -> Iterator[str]:
    vehicle, done = roster(instance)[number], done_rows(instance, number)
    if rows[: len(done)] != done:
        yield f"the locked route of {vehicle.name} differs from what it has done. Unlock it."
    elif rows and max(rows) < instance.depots and vehicle.id not in instance.past:
        yield f"the locked route of {vehicle.name} has no customer. Unlock it."
    elif rows:
        for fault in islice(route_faults(instance, schedule(instance, rows, number)), 2):
            yield f"on its locked route, {vehicle.name} {fault}. Unlock it."


def _of_stops(instance: Instance, number: int, rows: list[int]) -> Iterator[str]:
    vehicles, carried = roster(instance), carriers(instance)
    vehicle, past = vehicles[number], instance.past.get(vehicles[number].id)
    for row in rows:
        stop, locked = instance.ids[row], f"{stop_label(instance, row)} is locked to {vehicle.name}"
        if past and past.broken:
            yield f"{locked}, which has broken down. Unlock it."
        elif ANOTHER_DAY in instance.needs.get(stop, ()):
            yield f"{locked}, but it waits for another day. Unlock it."
        elif lacking := instance.needs.get(stop, frozenset()) - vehicle.skills:
            yield f"{locked}, which lacks {', '.join(sorted(lacking))}. Unlock it."
        elif carried.get(stop, number) != number:
            yield f"{locked}, but its goods are on {vehicles[carried[stop]].name}. Unlock it."
    if instance.week:
        return  # its stops may lie on different days
    if len(rows) > vehicle.max_stops:
        limit = f"its limit of {number_text(vehicle.max_stops)}"
        yield f"{len(rows)} stops are locked to {vehicle.name}, above {limit}. Unlock some."
    for load, (name, room) in enumerate(zip(instance.loads, vehicle.capacity, strict=True)):
        amounts = [table(instance)[rows, load] for table in (deliveries, pickups)]
        most = max(each.max(initial=0) if vehicle.reloads else each.sum() for each in amounts)
        most = max(most, shipped(instance)[rows, load].max(initial=0))
        if most > room + TOLERANCE:
            over = quantity(most - room, name)
            yield f"the stops locked to {vehicle.name} put it {over} over. Unlock some."
