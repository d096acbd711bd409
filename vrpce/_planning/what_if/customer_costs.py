"""A plan's cost, shared among its customers.

What a plan would save without a customer depends on the neighbours that this one plan happens to
give it. So the plan gives only three totals, and the day's orders and places decide the shares.
The driving is weighed as in the continuous approximation of a tour's length: a part of the way
there and back by the room that a stop takes, and the step to a near neighbour.
"""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from vrpce._model.arrays import Floats
from vrpce._model.calls import same_call
from vrpce._model.fleet import HOUR
from vrpce._model.goods import shipped
from vrpce._model.instance import (
    Instance,
    column,
    customer_rows,
    deliveries,
    hour_length,
    pickups,
    roster,
    shipment_at,
    stop_name,
)
from vrpce._model.matrices import blocks, diagonal
from vrpce._model.measures import FleetMeasure
from vrpce._model.plan import Plan, measures_of, schedules
from vrpce._model.rules import may_serve
from vrpce._model.schedule import path_of
from vrpce._model.travel import travel_of
from vrpce._planning.week import refuse_week

_NEIGHBOURS = 3
_LONGEST_DAY = 10  # hours, where the shifts are longer or have no end


@dataclass(frozen=True, kw_only=True)
class CustomerCost:
    """One customer's orders at one place, or one shipment. Amounts are as the plan's cost is."""

    name: str
    orders: tuple[str, ...]  # their ids
    at_the_door: float
    driving: float
    vehicles: float  # fixed costs, and paid time that is neither of the above
    left_out: float  # the prizes of its optional orders that the plan leaves out

    @property
    def cost(self) -> float:
        return self.at_the_door + self.driving + self.vehicles + self.left_out


def customer_costs(plan: Plan) -> list[CustomerCost]:
    """Shares of the plan's cost that add up to it, the largest first.

    Each customer pays for its time at the door, for driving by how far it lies from the depot and
    from its neighbours, and for the vehicles by how much of one it takes up.
    """
    refuse_week(plan._instance, "a customer's cost")
    instance, prizes = plan._instance, column(plan._instance, "prize").copy()
    served = {instance.row(stop) for route in plan.routes for stop in route}
    prizes[[*served, *range(instance.depots)]] = 0
    customers = [rows for rows in _customers(instance) if served & {*rows} or prizes[rows].any()]
    calls = [own for rows in customers if (own := [row for row in rows if row in served])]
    door, driving, rest = _totals(plan, float(prizes.sum()))
    parts = dict[int, list[float]]()
    if calls:
        shares = np.column_stack(_weights(instance, calls))
        shares[:, shares.sum(axis=0) == 0] = 1
        shares *= np.array([door, driving, rest]) / shares.sum(axis=0)
        parts = {row: own for rows, own in zip(calls, shares.tolist(), strict=True) for row in rows}
    found = []
    for rows in customers:
        share = next((parts[row] for row in rows if row in parts), [0.0, 0.0, 0.0])
        found.append(
            CustomerCost(
                name=stop_name(instance, rows[-1]) or instance.ids[rows[-1]],
                orders=tuple(instance.ids[row] for row in rows),
                at_the_door=share[0],
                driving=share[1],
                vehicles=share[2],
                left_out=float(prizes[rows].sum()),
            )
        )
    return sorted(found, key=lambda customer: -customer.cost)


def _customers(instance: Instance) -> list[list[int]]:
    found, by_name = [], defaultdict[str, list[list[int]]](list)
    for row in customer_rows(instance):
        if shipment := shipment_at(instance, row):
            if instance.ids[row] == shipment.pickup:
                found.append([row, instance.row(shipment.delivery)])
            continue
        who = instance.customer_numbers.get(instance.ids[row]) or instance.names[row].casefold()
        alike = by_name[who] if who else []
        if call := next((rows for rows in alike if same_call(instance, rows[0], row)), None):
            call.append(row)
        else:
            found.append([row])
            alike.append(found[-1])
    return found


def _totals(plan: Plan, prizes: float) -> tuple[float, float, float]:
    """What the time at doors costs, the driving, and all else."""
    instance, door, driving = plan._instance, 0.0, 0.0
    for route in schedules(instance, plan):
        vehicle = roster(instance)[route.vehicle]
        rate = min(vehicle.cost_per_hour, vehicle.overtime_per_hour or np.inf)
        at_doors = sum(v.leave - v.start for v in route.visits if v.row >= instance.depots)
        door += (rate + vehicle.cost_per_service_hour) * at_doors / HOUR
        driving += (rate + vehicle.cost_per_driving_hour) * route.driving / HOUR
        driving += vehicle.cost_per_km * route.distance
        legs = pairwise(path_of(instance, route))
        driving += sum(travel_of(instance, vehicle).cost(*leg) for leg in legs)
    return door, driving, max(0.0, measures_of(plan)[FleetMeasure.COST] - prizes - door - driving)


def _weights(instance: Instance, calls: list[list[int]]) -> tuple[Floats, Floats, Floats]:
    """Each call's time at the door, its driving time, and the part of a vehicle that it takes."""
    times, setup = instance.travel_time, column(instance, "setup")
    door = np.array([instance.service[rows].sum() + setup[rows].max() for rows in calls])
    firsts, lasts = ([rows[end] for rows in calls] for end in (0, -1))
    homes = {instance.row(at) for v in roster(instance) if (at := v.load_at or v.start)}
    depots = sorted(homes) or list(range(instance.depots))
    trip = (times[np.ix_(depots, firsts)] + times[np.ix_(lasts, depots)].T).min(axis=0)
    local = np.minimum(_steps(instance, firsts, lasts), trip) + times[firsts, lasts]
    shifts = [min(v.max_hours, v.shift[1] - v.shift[0]) for v in roster(instance)]
    day = min(float(np.mean(shifts)), _LONGEST_DAY * hour_length(instance)) or 1.0
    by_time = (door + local) / np.maximum(day - trip, day / 10)
    taken = np.maximum(by_time, _room(instance, calls)).clip(max=1)
    return door, taken * trip + (1 - taken) * local, taken


def _steps(instance: Instance, firsts: list[int], lasts: list[int]) -> Floats:
    """The mean time to the nearest other calls; with half the wait, where windows lie apart."""
    if len(firsts) == 1:
        return np.array([np.inf])
    first, last, count = np.array(firsts), np.array(lasts), min(_NEIGHBOURS, len(firsts) - 1)
    times, opens, closes = instance.travel_time, instance.ready[first], instance.due[last]
    means = np.empty(len(first))
    for calls in blocks(len(first)):
        there, back = times[last[calls]][:, first], times[:, first[calls]][last].T
        apart = np.maximum(opens - closes[calls, None], opens[calls, None] - closes)
        steps = np.maximum(there + back, apart) / 2
        steps[diagonal(calls)] = np.inf
        means[calls] = np.sort(np.partition(steps, count - 1)[:, :count]).mean(axis=1)
    return means


def _room(instance: Instance, calls: list[list[int]]) -> Floats:
    """The share of its fullest load, in the mean vehicle of those that may serve it."""
    goods = np.maximum(deliveries(instance), pickups(instance)) + shipped(instance).clip(0)
    capacity, shares = np.array([vehicle.capacity for vehicle in roster(instance)]), []
    for rows in calls:
        able = may_serve(instance)[:, rows].any(axis=1)
        room = (capacity[able] if able.any() else capacity).mean(axis=0)
        shares.append((goods[rows].sum(axis=0) / np.where(room > 0, room, np.inf)).max())
    return np.array(shares)
