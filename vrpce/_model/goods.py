"""What a vehicle carries, and the calls at a depot that its goods ask for."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from operator import add

import numpy as np

from vrpce._model.arrays import Flags, Floats
from vrpce._model.fleet import Vehicle
from vrpce._model.instance import (
    Instance,
    deliveries,
    done_rows,
    pickups,
    roster,
    served_rows,
    shipment_at,
)
from vrpce._model.shipments import Shipment

Amounts = tuple[float, ...]  # one a load


def trips(instance: Instance, rows: Sequence[int]) -> Iterator[list[int]]:
    """The customers between one call at a depot and the next."""
    trip: list[int] = []
    for row in rows:
        if row < instance.depots:
            yield trip
            trip = []
        else:
            trip.append(row)
    yield trip


@lru_cache(maxsize=4)
def shipped(instance: Instance) -> Floats:
    """(stops, loads): what comes on board at a shipment's pickup, and less that at its delivery."""
    change = np.zeros(deliveries(instance).shape)
    for shipment in instance.shipments:
        change[instance.row(shipment.pickup)] = shipment.amount or 0
        change[instance.row(shipment.delivery)] -= shipment.amount or 0
    return change


def shipments_on_board(instance: Instance, number: int) -> list[Shipment]:
    """Those that the vehicle has collected by now, and not yet delivered."""
    if not (instance.shipments and instance.past):
        return []
    found = (shipment_at(instance, row) for row in done_rows(instance, number))
    served = served_rows(instance)
    return [each for each in found if each and instance.row(each.delivery) not in served]


def held_amounts(instance: Instance, number: int) -> tuple[Floats, Floats]:
    """What is on board as a vehicle goes on: of its `Cargo`, and of shipments. Each is (loads,)."""
    cargo = roster(instance)[number].cargo
    rows = sorted({instance.row(stop) for stop in cargo.stops}) if cargo else []
    collected = [instance.row(each.pickup) for each in shipments_on_board(instance, number)]
    goods = deliveries(instance)[rows].sum(axis=0) + ((cargo and cargo.pickups) or 0)
    return goods, shipped(instance)[collected].sum(axis=0)


def on_board(instance: Instance, number: int, rows: Sequence[int]) -> list[Amounts]:
    """For the `rows` still to come: on setting out, and on leaving each of them."""
    given, cargo, found = deliveries(instance), roster(instance)[number].cargo, list[Amounts]()
    goods, riding = held_amounts(instance, number) if cargo else (0.0, 0.0)
    for trip in trips(instance, rows):
        changes = -given[trip]
        loaded = 0.0 - changes.sum(axis=0)
        if cargo and not found:
            lacking = [row for row in trip if instance.ids[row] not in cargo.stops]
            loaded = goods + given[lacking].sum(axis=0)
        if instance.pickup is not None:
            changes += pickups(instance)[trip]
        if instance.shipments:
            loaded, changes = loaded + riding, changes + shipped(instance)[trip]
            riding = riding + shipped(instance)[trip].sum(axis=0)
        found.append(tuple(loaded.tolist()))
        for change in changes.tolist():
            found.append(tuple(map(add, found[-1], change)))
    return [held if min(held) >= 0 else tuple(max(0.0, x) for x in held) for held in found]


@lru_cache(maxsize=4)
def from_depot(instance: Instance) -> Flags:
    """(stops,): those that get goods from a depot, if only goods that take no room."""
    is_call = ~pickups(instance).any(axis=1) & (np.arange(len(instance.ids)) >= instance.depots)
    is_call[[instance.row(i) for s in instance.shipments for i in (s.pickup, s.delivery)]] = False
    return deliveries(instance).any(axis=1) | is_call


def loads_first(vehicle: Vehicle) -> bool:
    """Whether a vehicle of the roster must fetch its goods before it can deliver any."""
    return vehicle.load_at not in (None, vehicle.start) and vehicle.cargo is None


def unloads_last(vehicle: Vehicle) -> bool:
    return vehicle.unload_at not in (None, vehicle.end)


def ends_loaded(instance: Instance, vehicle: Vehicle, ahead: Sequence[int]) -> bool:
    """Whether it would end these rows with pickups on board."""
    *earlier, last = trips(instance, ahead)
    held = not earlier and vehicle.cargo and any(vehicle.cargo.pickups)
    return bool(held or pickups(instance)[last].any())


def with_depot_calls(instance: Instance, number: int, rows: Sequence[int]) -> list[int]:
    """A whole route, with its calls at `load_at` and `unload_at` if it needs and lacks them."""
    vehicle, route = roster(instance)[number], list(rows)
    if loads_first(vehicle) and from_depot(instance)[next(trips(instance, route))].any():
        route.insert(0, instance.row(vehicle.load_at or ""))
    past = instance.past.get(vehicle.id)
    if unloads_last(vehicle) and not (past and past.broken):
        ahead = route[len(past.visits) if past else 0 :]
        if (ahead or past) and ends_loaded(instance, vehicle, ahead):
            route.append(instance.row(vehicle.unload_at or ""))
    return route


def without_depot_calls(instance: Instance, number: int, rows: Sequence[int]) -> list[int]:
    """A whole route, without the calls that `with_depot_calls` would give it back."""
    vehicle, route = roster(instance)[number], list(rows)
    done = len(done_rows(instance, number))
    if unloads_last(vehicle) and route[done:] and instance.ids[route[-1]] == vehicle.unload_at:
        route.pop()
    if loads_first(vehicle) and route and instance.ids[route[0]] == vehicle.load_at:
        del route[0]
    return route
