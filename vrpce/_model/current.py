"""The routes as they are driven today, as a plan. It may break rules."""

from functools import lru_cache

import numpy as np

from vrpce._model.faults import route_faults
from vrpce._model.goods import on_board, with_depot_calls, without_depot_calls
from vrpce._model.instance import Instance, roster
from vrpce._model.objectives import TOLERANCE
from vrpce._model.plan import Plan, assess
from vrpce._model.schedule import schedule


@lru_cache(maxsize=4)
def current_plan(instance: Instance) -> Plan | None:
    """With the reloads that its loads call for, and without the orders that have gone since.

    None without such routes, in a week, once the day is planned again, or if a vehicle is gone.
    """
    numbers = {vehicle.id: number for number, vehicle in enumerate(roster(instance))}
    is_comparable = not (instance.baseline or instance.past or instance.week)
    if not is_comparable or not numbers.keys() >= instance.current_routes.keys():
        return None
    routes = {}
    for vehicle, stops in instance.current_routes.items():
        rows = [instance.row(stop) for stop in stops if stop in instance._rows]
        if max(rows, default=0) >= instance.depots:
            routes[numbers[vehicle]] = _with_reloads(instance, numbers[vehicle], rows)
    used = sorted(routes)
    return assess(instance, [routes[number] for number in used], used)[0] if used else None


def added_reloads(instance: Instance, plan: Plan) -> int:
    """How many calls at a depot the `current_plan` has beyond those that were given."""
    depots = set(instance.ids[: instance.depots])
    given = (_trimmed(instance, route) for route in instance.current_routes.values())
    stated = sum(stop in depots for route in given for stop in route)
    return max(0, sum(stop in depots for route in plan.routes for stop in route) - stated)


def _trimmed(instance: Instance, stops: tuple[str, ...]) -> tuple[str, ...]:
    orders = [k for k, stop in enumerate(stops) if stop not in instance.ids[: instance.depots]]
    return stops[orders[0] : orders[-1] + 1] if orders else ()


def _with_reloads(instance: Instance, number: int, given: list[int]) -> list[int]:
    """The fewest that its loads need, each where it does the least harm."""
    depots = [instance.row(depot) for depot in roster(instance)[number].reloads]
    rows: list[int] = []
    for row in without_depot_calls(instance, number, given):
        if row >= instance.depots or (depots and rows and rows[-1] >= instance.depots):
            rows.append(row)
    if rows[-1] < instance.depots:
        rows.pop()
    cuts: dict[int, int] = {}  # a depot's row, by the position of the stop that follows it

    def route(reloads: dict[int, int], end: int = len(rows)) -> list[int]:
        calls = ([reloads[k], rows[k]] if k in reloads else [rows[k]] for k in range(end))
        return with_depot_calls(instance, number, [row for call in calls for row in call])

    def harm(reloads: dict[int, int]) -> tuple[float, ...]:
        driven = schedule(instance, route(reloads), number)
        faults = len(list(route_faults(instance, driven)))
        return _excess(instance, number, route(reloads)), faults, driven.late_stops, driven.cost

    gaps = [k for k in range(1, len(rows)) if min(rows[k - 1 : k + 1]) >= instance.depots]
    for gap in gaps if depots else ():
        tried = (cuts, cuts | {gap: depots[0]})
        without, with_it = (_excess(instance, number, route(each, gap + 1)) for each in tried)
        if with_it < without:
            cuts = tried[1]
    # Each trip is now as full as can be, so the last reload has the most room to move.
    for cut in sorted(cuts, reverse=True):
        others = {k: depot for k, depot in cuts.items() if k != cut}
        after = max((k for k in others if k < cut), default=0)
        places = [gap for gap in reversed(gaps) if after < gap <= cut]
        cuts = min((others | {gap: depot} for gap in places for depot in depots), key=harm)
    return route(cuts)


def _excess(instance: Instance, number: int, rows: list[int]) -> float:
    """What is on board beyond the capacity, summed over the legs and the loads."""
    over = np.array(on_board(instance, number, rows)) - roster(instance)[number].capacity
    return round(float(over[over > TOLERANCE].sum()), 6)
