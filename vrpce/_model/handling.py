"""What a driver does with the goods at each place, as all views and exports tell it."""

from typing import Literal

from vrpce._model.arrays import Floats
from vrpce._model.goods import from_depot, shipped, trips
from vrpce._model.instance import Instance, deliveries, pickups, roster, shipment_at
from vrpce._model.schedule import Schedule
from vrpce._model.units import counted

DepotWork = Literal["Load", "Reload", "Unload"]


def delivered(instance: Instance) -> Floats:
    """(stops, loads): from the depot or from another stop."""
    if not instance.shipments:
        return deliveries(instance)
    return deliveries(instance) + (0.0 - shipped(instance)).clip(0)


def collected(instance: Instance) -> Floats:
    """(stops, loads): for the depot or for another stop."""
    if not instance.shipments:
        return pickups(instance)
    return pickups(instance) + shipped(instance).clip(0)


def is_pickup(instance: Instance, row: int) -> bool:
    """Whether a shipment begins here."""
    shipment = shipment_at(instance, row)
    return shipment is not None and shipment.pickup == instance.ids[row]


def other_end(instance: Instance, row: int) -> int | None:
    """A pickup's delivery, or a delivery's pickup."""
    if (shipment := shipment_at(instance, row)) is None:
        return None
    return instance.row(shipment.delivery if is_pickup(instance, row) else shipment.pickup)


def depot_work(instance: Instance, route: Schedule, position: int) -> DepotWork:
    """What the visit at this position is for, which is to a depot."""
    vehicle, rows = roster(instance)[route.vehicle], [visit.row for visit in route.visits]
    place = instance.ids[rows[position]]
    if position == 0 and place == vehicle.load_at != vehicle.start:
        return "Load"
    ahead = next(trips(instance, rows[position + 1 :]))
    return "Reload" if place != vehicle.unload_at or from_depot(instance)[ahead].any() else "Unload"


def work_text(instance: Instance) -> str:
    """ "50 customers", "143 orders for 123 customers" or "12 shipments and 30 other stops"."""
    if shipments := len(instance.shipments):
        others = instance.customers - 2 * shipments
        more = f" and {counted(others, 'other stop')}" if others else ""
        return counted(shipments, "shipment") + more
    numbers = instance.customer_numbers
    customers = instance.customers - len(numbers) + len(set(numbers.values()))
    orders = f"{counted(instance.customers, 'order')} for " * (customers < instance.customers)
    return orders + counted(customers, "customer")
