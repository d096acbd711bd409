"""A week in sums: each vehicle's work on each day, and each customer's visits."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from vrpce._model.fleet import Vehicle, one_by_one
from vrpce._model.instance import Instance, customer_rows, detail, roster
from vrpce._model.plan import schedules
from vrpce._planning.week import PlannedWeek


class Work(NamedTuple):
    routes: int = 0
    stops: int = 0
    hours: float = 0.0  # in the instance's time
    distance: float = 0.0


def total(parts: Iterable[Work]) -> Work:
    return Work(*map(sum, zip(*parts, strict=True)))


class Driver(NamedTuple):
    vehicle: Vehicle  # as the week has it
    days: dict[str, Work]  # those with a route


def drivers(week: PlannedWeek) -> list[Driver]:
    """Every vehicle that could work, also one that only a changed day has."""
    working = {vehicle.id for vehicle in roster(week.instance)}
    found = {v.id: Driver(v, {}) for v in one_by_one(week.instance.vehicles) if v.id in working}
    for day, plan in week.days.items():
        instance = plan._instance
        for route in schedules(instance, plan):
            vehicle = roster(instance)[route.vehicle]
            stops = sum(visit.row >= instance.depots for visit in route.visits)
            driver = found.setdefault(vehicle.id, Driver(vehicle, {}))
            driver.days[day] = Work(1, stops, route.hours, route.distance)
    return list(found.values())


def day_total(every: Iterable[Driver], day: str) -> Work:
    return total(driver.days.get(day, Work()) for driver in every)


@dataclass
class Customer:
    number: str  # or else its order's id
    name: str
    address: str
    orders: list[str] = field(default_factory=list)
    visits: dict[str, list[str]] = field(default_factory=dict)  # by day, the vehicles' names
    left_out: list[str] = field(default_factory=list)  # orders, each with its day if it has one


def customers(week: PlannedWeek) -> list[Customer]:
    """In the order of the data. Orders with one customer's number are one customer."""
    found: dict[tuple[str, ...], Customer] = {}

    def customer_of(instance: Instance, stop: str) -> Customer:
        row, number = instance.row(stop), instance.customer_numbers.get(stop)
        # An order that was added to a day may have the id of one on another day.
        key = (number.casefold(),) if number else (stop, instance.names[row])
        new = Customer(number or stop, instance.names[row], detail(instance, row, "address"))
        customer = found.setdefault(key, new)
        customer.orders += [stop] * (stop not in customer.orders)
        return customer

    for row in customer_rows(week.instance):
        customer_of(week.instance, week.instance.ids[row])
    for day, plan in week.days.items():
        instance = plan._instance
        for route in schedules(instance, plan):
            name = roster(instance)[route.vehicle].name
            for row in (visit.row for visit in route.visits if visit.row >= instance.depots):
                names = customer_of(instance, instance.ids[row]).visits.setdefault(day, [])
                names += [name] * (name not in names)
        for stop in plan.unserved:
            customer_of(instance, stop).left_out.append(f"{stop} on {day}")
    for stop in (week.instance.ids[row] for row in week.left_out_of_all):
        customer_of(week.instance, stop).left_out.append(stop)
    return list(found.values())
