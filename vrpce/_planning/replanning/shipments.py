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
    detail,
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
    added: dict[str, tuple[str, str]] = {}
    for shipment in day.shipments:
        pickup, delivery = shipment.pickup, shipment.delivery
        while pickup in day.handovers:
            pickup = day.handovers[pickup]
        while (vehicle := server.get(pickup)) and pasts[vehicle].broken:
            stop, is_failed = f"{pickup}@{vehicle}", ANOTHER_DAY in day.needs.get(delivery, ())
            if server.get(delivery) == vehicle or (is_failed and stop not in day._rows):
                break
            if stop not in day._rows:
                added[stop] = pickup, vehicle
            handovers[stop], pickup = pickup, stop
        shipments.append(replace(shipment, pickup=pickup))
    if not (handovers or day.handovers):
        return day
    day = _with_pickups(day, added) if added else day
    day, gone = replace(day, shipments=tuple(shipments)), day.handovers.keys() - handovers.keys()
    rows = [row for row, stop in enumerate(day.ids) if stop not in gone or stop in server]

    def nearest(stop: str) -> str:
        """A vehicle may be on its way to a pickup that was a mistake."""
        if stop not in gone or stop in server:
            return stop
        return day.ids[rows[day.distance[day.row(stop), rows].argmin()]]

    pasts = {vehicle: replace(past, place=nearest(past.place)) for vehicle, past in pasts.items()}
    fields = fields_of_rows(day, rows) if len(rows) < len(day.ids) else {}
    return replace(day, **fields, handovers=handovers, past=pasts)


def _with_pickups(day: Instance, added: Mapping[str, tuple[str, str]]) -> Instance:
    """Each is served as its earlier pickup was, but where its vehicle stands and at any time."""
    places = [day.past[vehicle].place for _, vehicle in added.values()]
    there = fields_of_rows(day, [*range(len(day.ids)), *map(day.row, places)])
    more = fields_of_rows(day, [day.row(earlier) for earlier, _ in added.values()])
    more |= {
        "ids": [*added],
        "names": [],
        "ready": np.zeros(len(added)),
        "due": np.full(len(added), math.inf),
        "coordinates": None if day.coordinates is None else there["coordinates"][len(day.ids) :],
        "needs": {stop: day.needs.get(earlier, ()) for stop, (earlier, _) in added.items()},
        "details": {},
        "profiles": there["profiles"],
    }
    for (stop, (_, vehicle)), place in zip(added.items(), places, strict=True):
        name, row = roster(day)[vehicle_number(day, vehicle)].name, day.row(place)
        more["names"].append(f"{name}, broken down at {stop_name(day, row) or place}")
        if address := detail(day, row, "address"):
            more["details"][stop] = {"address": address}
    return with_stops(day, more, there["distance"], there["travel_time"])


def with_drop_offs(day: Instance, old: Instance) -> Instance:
    """Each vehicle must deliver the shipments that it has on board, as far as it can.

    A ride that is bound to be too long may take as long as it has to: nobody stays on board for it.
    """
    pasts = dict(day.past)
    for vehicle in day.past if day.shipments else ():
        number = vehicle_number(day, vehicle)
        riding = shipments_on_board(day, number)
        if not riding or day.past[vehicle].broken:
            continue
        for shipment in riding:  # one that was allowed longer at an earlier replan still is
            allowed = (shipment_of(old, shipment.delivery) or shipment).max_ride
            if allowed > shipment.max_ride:
                day = _with_ride(day, shipment.delivery, allowed)
        wanted = [day.row(each.delivery) for each in riding]
        standing = standing_rows(day, number)
        order = [row for row in standing if row in wanted]
        if len(order) < len(wanted) or not _is_fit(day, number, standing):
            day, order = _fit_order(day, number, list(dict.fromkeys((*order, *wanted))))
        pasts[vehicle] = replace(pasts[vehicle], drop_offs=tuple(day.ids[row] for row in order))
    return day if pasts == day.past else replace(day, past=pasts)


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
