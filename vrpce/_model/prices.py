"""What a plan costs once lateness has a price, and which plan of a front to recommend."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from vrpce._model.arrays import Floats
from vrpce._model.day_log import latest_news
from vrpce._model.fleet import HOUR
from vrpce._model.front import points_of
from vrpce._model.instance import Instance, hour_length, roster
from vrpce._model.matrices import total
from vrpce._model.measures import MEASURES, FleetMeasure, Measure, Objective
from vrpce._model.objectives import TOLERANCE
from vrpce._model.plan import Plan, measures_of, plan_key, route_rows, schedules
from vrpce._model.promises import broken_promises
from vrpce._model.route_changes import disturbed_drivers
from vrpce._model.rules import has_costs
from vrpce._model.standing_plan import standing_plan, undisturbed_plan

# The service level: at most this share of the stops is late, and none by more than `grace`.
LATE_SHARE = 0.1

# Where reliability is weighed, the service level also asks for at most this share of the stops
# to be late on a usual day, as long as that adds at most this share to the cost.
EXPECTED_SHARE, PREMIUM = 0.02, 0.05

# Once drivers hold a plan, a new route and each changed stop are priced as so many late stops: half
# an hour on the road.
NEW_ROUTE = 5

_WORKING_DAY = 10  # hours
_VEHICLE, _KM, _WAITING_HOUR = 50.0, 0.5, 20.0  # where the fleet gives no costs


class Prices(NamedTuple):
    """In one currency. A price of time is for an hour, or for a planar file's own unit."""

    vehicle: float  # these three give way to the fleet's own costs
    distance: float
    waiting: float
    lateness: float
    late_stop: float
    left_out: float
    service_level: bool = True  # whether to keep it wherever some plan does
    unfamiliar: float = 0.0  # a stop with another driver than its usual one
    expected_late: float = 0.0  # a stop that is late on a usual day
    overlap: float = 0.0  # a stop in another vehicle's area
    longest_week: float = 0.0  # an hour of the busiest driver's, beside its wages


def default_prices(instance: Instance, objectives: Sequence[Measure] = ()) -> Prices:
    """An hour late costs what a vehicle's hour on the road does, so any currency will do.

    Usual drivers, reliability, tidy areas and an even week count only as objectives: otherwise it
    is chance which plan has more of them.
    """
    hour, driving = hour_length(instance), total(instance.travel_time)
    km = hour * total(instance.distance) / driving if driving else 0.0
    costs = [
        v.fixed_cost / _WORKING_DAY
        + v.cost_per_km * km
        + (v.cost_per_hour + max(v.cost_per_driving_hour, v.cost_per_service_hour)) * hour / HOUR
        for v in roster(instance)
    ]
    own = sum(costs) / len(costs) if has_costs(instance) else 0.0
    on_road, per_unit = own or _VEHICLE / _WORKING_DAY + _KM * km, time_unit(instance) / hour

    def if_weighed(measure: Measure, hours: float) -> float:
        return _two_digits(on_road * hours) if measure in objectives else 0.0

    return Prices(
        _VEHICLE,
        _KM,
        waiting=_two_digits(_WAITING_HOUR * per_unit),
        lateness=_two_digits(on_road * per_unit),
        late_stop=_two_digits(on_road / 10),
        left_out=_two_digits(on_road * 4),
        unfamiliar=if_weighed(FleetMeasure.UNFAMILIAR, 1 / 10),
        expected_late=if_weighed(FleetMeasure.EXPECTED_LATE, 1 / 2),
        overlap=if_weighed(FleetMeasure.OVERLAP, 1 / 6),
        longest_week=if_weighed(FleetMeasure.LONGEST_WEEK, per_unit / 4),
    )


def time_unit(instance: Instance) -> float:
    """The span of time that a price is for."""
    return HOUR if instance.metric else 1


def grace(instance: Instance) -> float:
    """The most lateness at one stop that the service level allows: half an hour."""
    return hour_length(instance) / 2


def running_costs(instance: Instance, values: Floats, prices: Prices) -> Floats:
    """For rows of all measures: what the driving costs, with the prizes that are given up."""
    if has_costs(instance):
        return values[:, FleetMeasure.COST]
    return (
        prices.vehicle * values[:, Objective.VEHICLES]
        + prices.distance * values[:, FleetMeasure.COST]
        + prices.waiting * values[:, Objective.WAITING] / time_unit(instance)
    )


def full_costs(instance: Instance, values: Floats, prices: Prices) -> Floats:
    """`running_costs` with lateness and the stops left out. A stop moved counts as a late one."""
    dear = {FleetMeasure.EXPECTED_LATE: prices.expected_late, FleetMeasure.OVERLAP: prices.overlap}
    return (
        running_costs(instance, values, prices)
        + sum(price * values[:, z] for z, price in dear.items() if price)  # or else it may be NaN
        + prices.lateness * values[:, Objective.DELAY] / time_unit(instance)
        + prices.late_stop * (values[:, FleetMeasure.LATE_STOPS] + values[:, FleetMeasure.CHANGES])
        + prices.left_out * values[:, FleetMeasure.UNSERVED]
        + prices.unfamiliar * values[:, FleetMeasure.UNFAMILIAR]
        + prices.longest_week * values[:, FleetMeasure.LONGEST_WEEK] / time_unit(instance)
    )


def recommend(instance: Instance, plans: Sequence[Plan], prices: Prices) -> Plan:
    """The plan of least full cost; of those that keep the service level, if any does.

    Prices alone cannot promise that level: a plan that keeps it may be the cheapest at no price.
    Where drivers hold a plan, each new route has a price too, and with no news they keep it.
    """
    own = undisturbed_plan(instance)
    if own and (same := [plan for plan in plans if plan_key(plan) == plan_key(own)]):
        return same[0]
    values = points_of(plans, MEASURES)
    costs = full_costs(instance, values, prices)
    if instance.pages:
        upset = np.array(list(map(disturbed_drivers, plans))) + values[:, FleetMeasure.CHANGES]
        costs += prices.late_stop * (NEW_ROUTE * upset - values[:, FleetMeasure.CHANGES])
    order = np.lexsort((values[:, Objective.DELAY], costs.round(6)))
    if instance.own_windows:  # promises come before prices, but not before serving a stop
        left_out = values[order, FleetMeasure.UNSERVED]
        order = order[left_out <= left_out[0]]
        broken = np.array([len(broken_promises(plans[row])) for row in order])
        order = order[broken == broken.min()]
    if prices.service_level and not _is_lateness_accepted(instance):
        # Leaving more stops out is no way to be punctual.
        left_out = values[order, FleetMeasure.UNSERVED]
        rows = order[left_out <= left_out[0]].tolist()
        punctual = (plans[row] for row in rows if keeps_service_level(instance, plans[row]))
        best = next(punctual, None)
        if best and prices.expected_late and not instance.pages:
            return _reliable(instance, [best, *punctual])
        return best or plans[order[0]]
    return plans[order[0]]


def _reliable(instance: Instance, plans: Sequence[Plan]) -> Plan:
    """The first plan that is reliable and worth its premium, or else the first of all."""
    costs, late = points_of(plans, (FleetMeasure.COST, FleetMeasure.LATE_STOPS)).T
    most = (1 + PREMIUM) * min(costs[late == 0], default=costs[0])
    affordable = (plan for plan, cost in zip(plans, costs, strict=True) if cost <= most)
    return next((p for p in (plans[0], *affordable) if is_reliable(instance, p)), plans[0])


def is_reliable(instance: Instance, plan: Plan) -> bool:
    expected = measures_of(plan)[FleetMeasure.EXPECTED_LATE]
    return expected <= EXPECTED_SHARE * stops_served(instance, plan) + TOLERANCE


def _is_lateness_accepted(instance: Instance) -> bool:
    """Whether drivers were sent out below the service level. A new order does not undo that."""
    news = {event.kind for event in latest_news(instance.log)}
    if not instance.pages or not news <= {"added", "cancelled", "locked", "broken"}:
        return False
    plan = standing_plan(instance)
    return plan is not None and not keeps_service_level(instance, plan)


def keeps_service_level(instance: Instance, plan: Plan) -> bool:
    late, most = measures_of(plan)[FleetMeasure.LATE_STOPS], grace(instance) + TOLERANCE
    if late > LATE_SHARE * instance.customers or plan.values.delay > max(late, 1) * most:
        return False
    if late > LATE_SHARE * stops_served(instance, plan) + TOLERANCE:
        return False
    return plan.values.delay <= most or worst_lateness(instance, plan) <= most


def stops_served(instance: Instance, plan: Plan) -> int:
    return sum(row >= instance.depots for route in route_rows(plan) for row in route)


def worst_lateness(instance: Instance, plan: Plan) -> float:
    visits = (visit for route in schedules(instance, plan) for visit in route.visits)
    return max((visit.delay for visit in visits), default=0.0)


def _two_digits(price: float) -> float:
    return float(f"{price:.2g}")
