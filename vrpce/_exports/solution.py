"""The VRPLIB solution format."""

from vrpce._exports.unplaced import unplaced_orders
from vrpce._model.edited import warning_of
from vrpce._model.instance import Instance, roster
from vrpce._model.measures import FleetMeasure
from vrpce._model.plan import Plan, measures_of, route_rows, vehicle_numbers


def plan_sol(instance: Instance, plan: Plan) -> bytes:
    """As in published solutions: route k is vehicle k's, and stops are numbered from 0.

    The depots come first, unless a fleet's VRPLIB file has numbered them otherwise.
    """
    stops = _numbers(instance, list(instance.ids), 0)
    vehicles = _numbers(instance, [vehicle.id for vehicle in roster(instance)], 1)
    driven = zip(vehicle_numbers(plan), route_rows(plan), strict=True)
    routes = {vehicles[number]: [str(stops[row]) for row in rows] for number, rows in driven}
    lines = [
        " ".join([f"Route #{number}:", *routes.get(number, ())])
        for number in range(1, max(routes, default=0) + 1)
    ]
    lines.append(f"Cost {measures_of(plan)[FleetMeasure.COST]:.15g}")
    if warning_of(plan):  # without the details, in which a reader would find keywords
        lines.append("Warning: this plan breaks the rules")
    if missing := len(unplaced_orders(instance)):
        lines.append(f"Unplanned: {missing}, for lack of an address")
    return "\n".join([*lines, ""]).encode()


def _numbers(instance: Instance, ids: list[str], first: int) -> list[int]:
    own = [int(text) for text in ids if text.isdecimal() and len(text) <= 5 and int(text) >= first]
    if instance.vehicles and not instance.metric and len(set(own)) == len(ids):
        return own
    return list(range(first, first + len(ids)))
