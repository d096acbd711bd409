"""Shipments on a day that has begun: reports on one half, and what is on board."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from vrpce._model.day_log import ANOTHER_DAY, Event, stop_reports
from vrpce._model.faults import route_faults
from vrpce._model.goods import shipments_on_board, with_depot_calls
from vrpce._model.instance import (
    Instance,
    done_rows,
    roster,
    shipment_at,
    stop_name,
    vehicle_number,
)
from vrpce._model.past import Past
from vrpce._model.rows import fields_of_rows, with_stops
from vrpce._model.schedule import schedule
from vrpce._model.shipments import Shipment
from vrpce._model.standing_plan import standing_rows


def shipment_of(instance: Instance, stop: str) -> Shipment | None:
    return shipment_at(instance, instance._rows.get(stop, -1))


def whole_order(instance: Instance, stop: str) -> tuple[str, ...]:
    """Both halves of a shipment, or else the stop alone."""
    shipment = shipment_of(instance, stop)
    return (shipment.pickup, shipment.delivery) if shipment else (stop,)


def servers(pasts: Mapping[str, Past]) -> dict[str, str]:
    """For each stop that has been served, the id of its vehicle."""
    return {stop: vehicle for vehicle, past in pasts.items() for stop in past.stops}


def implied_reports(old: Instance, log: Sequence[Event], event: Event) -> Iterator[Event]:
    """What a report on one half of a shipment says of the other."""
    if not (shipment := shipment_of(old, event.stop)):
        return
    is_pickup = event.stop == shipment.pickup
    other = shipment.delivery if is_pickup else shipment.pickup
    implied = replace(event, stop=other, by_driver=False, id=event.id and f"{event.id}/{other}")
    if event.kind == "cancelled":
        yield implied
    elif is_pickup and event.kind in ("failed", "reopened"):
        yield replace(implied, kind="reopened")
    elif not is_pickup and event.kind in ("arrived", "done", "failed"):
        said = stop_reports(each for each in log if each.stop == other).get(other, {})
        assumed = (v.leave for past in old.past.values() for v in past.visits if v.stop == other)
        collected = [said["done"].at or 0] if "done" in said else [] if said else assumed
        if min(collected, default=math.inf) > (event.at or 0):
            yield replace(implied, kind="done")


def with_handovers(day: Instance) -> Instance:
    """What a broken vehicle has on board is collected anew, where that vehicle stands."""
    pasts, server, handovers, shipments = day.past, servers(day.past), dict[str, str](), []
    for shipment in day.shipments:
        pickup, delivery = shipment.pickup, shipment.delivery
        while pickup in day.handovers:
            pickup = day.handovers[pickup]
        while (vehicle := server.get(pickup)) and pasts[vehicle].broken:
            stop, is_failed = f"{pickup}@{vehicle}", ANOTHER_DAY in day.needs.get(delivery, ())
            if server.get(delivery) == vehicle or (is_failed and stop not in day._rows):
                break
            if stop not in day._rows:
                day = _with_pickup(day, stop, pickup, vehicle, pasts[vehicle].place)
            handovers[stop], pickup = pickup, stop
        shipments.append(replace(shipment, pickup=pickup))
    if not (handovers or day.handovers):
        return day
    day, gone = replace(day, shipments=tuple(shipments)), day.handovers.keys() - handovers.keys()
    rows = [row for row, stop in enumerate(day.ids) if stop not in gone or stop in server]

    def nearest(stop: str) -> str:
        """A vehicle may be on its way to a pickup that was a mistake."""
        row = day.row(stop)
        return stop if row in rows else day.ids[rows[day.distance[row, rows].argmin()]]

    pasts = {vehicle: replace(past, place=nearest(past.place)) for vehicle, past in pasts.items()}
    return replace(day, **fields_of_rows(day, rows), handovers=handovers, past=pasts)


def _with_pickup(day: Instance, stop: str, earlier: str, vehicle: str, place: str) -> Instance:
    """It is served as the `earlier` pickup was, but at `place` and at any time."""
    there = fields_of_rows(day, [*range(len(day.ids)), day.row(place)])
    name = roster(day)[vehicle_number(day, vehicle)].name
    at, address = stop_name(day, day.row(place)) or place, day.details.get(place, {}).get("address")
    more = fields_of_rows(day, [day.row(earlier)]) | {
        "ids": [stop],
        "names": [f"{name}, broken down at {at}"],
        "ready": np.zeros(1),
        "due": np.full(1, math.inf),
        "coordinates": None if day.coordinates is None else there["coordinates"][-1:],
        "needs": {stop: day.needs.get(earlier, ())},
        "details": {stop: {"address": address} if address else {}},
        "profiles": there["profiles"],
    }
    return with_stops(day, more, there["distance"], there["travel_time"])


def with_drop_offs(day: Instance, old: Instance) -> Instance:
    """Each vehicle must deliver the shipments that it has on board, as far as it can.

    A ride that is bound to be too long may take as long as it has to: nobody stays on board for it.
    """
    for vehicle in list(day.past) if day.shipments else ():
        number = vehicle_number(day, vehicle)
        riding = shipments_on_board(day, number)
        if not riding or day.past[vehicle].broken:
            continue
        for shipment in riding:  # one that was allowed longer at an earlier replan still is
            allowed = (shipment_of(old, shipment.delivery) or shipment).max_ride
            day = _with_ride(day, shipment.delivery, max(allowed, shipment.max_ride))
        wanted = [day.row(each.delivery) for each in riding]
        standing = standing_rows(day, number)
        order = [row for row in standing if row in wanted]
        if len(order) < len(wanted) or not _is_fit(day, number, standing):
            day, order = _fit_order(day, number, list(dict.fromkeys((*order, *wanted))))
        past = replace(day.past[vehicle], drop_offs=tuple(day.ids[row] for row in order))
        day = replace(day, past={**day.past, vehicle: past})
    return day


def _fit_order(day: Instance, number: int, wanted: list[int]) -> tuple[Instance, list[int]]:
    """Those deliveries that the vehicle can make if it does nothing else."""
    done, order, overdue = done_rows(day, number), list[int](), []

    def fitted(instance: Instance, row: int) -> list[int]:
        orders = ([*order[:k], row, *order[k:]] for k in reversed(range(len(order) + 1)))
        return next((rows for rows in orders if _is_fit(instance, number, done + rows)), order)

    for row in wanted:
        order = fitted(day, row)
        overdue += [row] * (row not in order)
    for row in overdue:
        order = fitted(_with_ride(day, day.ids[row], math.inf), row)
        if row in order:
            route = schedule(day, with_depot_calls(day, number, done + order), number)
            visits = {day.ids[visit.row]: visit for visit in route.visits}
            pickup, delivery = whole_order(day, day.ids[row])
            day = _with_ride(day, delivery, visits[delivery].start - visits[pickup].leave)
    return day, order


def _is_fit(day: Instance, number: int, rows: list[int]) -> bool:
    return not any(route_faults(day, schedule(day, with_depot_calls(day, number, rows), number)))


def _with_ride(day: Instance, delivery: str, longest: float) -> Instance:
    shipments = tuple(
        replace(each, max_ride=longest) if each.delivery == delivery else each
        for each in day.shipments
    )
    return day if shipments == day.shipments else replace(day, shipments=shipments)
