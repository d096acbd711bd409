"""What planning would save against the routes as they are driven today."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

from vrpce._model.current import current_plan
from vrpce._model.edited import broken_rules
from vrpce._model.errors import InputError
from vrpce._model.fleet import Vehicle
from vrpce._model.instance import Instance, roster, vehicle_number
from vrpce._model.measures import SHORTFALL, FleetMeasure
from vrpce._model.plan import Plan, assess, measures_of, schedules
from vrpce._model.prices import grace, worst_lateness
from vrpce._model.result import Result
from vrpce._model.rows import fields_of_rows
from vrpce._model.schedule import Schedule
from vrpce._model.settings import Settings, effort_seconds
from vrpce._planning.solve import solve
from vrpce._planning.week import PICK_A_DAY, refuse_week

DAYS_A_YEAR = 250
OBJECTIVES = (FleetMeasure.COST, FleetMeasure.LATE_STOPS)

_NO_WORSE = (FleetMeasure.LATE_STOPS, *SHORTFALL)


@dataclass(frozen=True, kw_only=True)
class Saving:
    """Amounts are in the fleet's money, or in distance where it gives no costs."""

    current: Plan  # as driven today, with the reloads put in
    broken_rules: tuple[str, ...]  # by `current`
    best: Plan | None  # the cheapest found with no more stops late or left out, if there is one
    reordered: Plan | None  # likewise, where each driver keeps his own stops

    @property
    def a_day(self) -> float | None:
        """What `best` saves. Below 0 where keeping the rules costs more than breaking them."""
        return None if self.best is None else cost_of(self.current) - cost_of(self.best)

    @property
    def by_reordering(self) -> float | None:
        """What `reordered` saves a day."""
        return None if self.reordered is None else cost_of(self.current) - cost_of(self.reordered)

    def a_year(self, days: float = DAYS_A_YEAR) -> float | None:
        """What `best` saves on so many days like this one."""
        return None if self.a_day is None else self.a_day * days


def saving(result: Result, settings: Settings | None = None) -> Saving:
    """Compare the plans of `result` with the routes as driven, which `load(current=)` reads.

    `settings` are those of a further short search, in which each driver keeps his own stops.
    """
    today = driven_today(result.instance)
    settings = settings or Settings(seconds=effort_seconds("Quick", result.instance.customers))
    faults = tuple(broken_rules(today))
    reordered = _reordered(result.instance, today, settings)
    sound = [plan for plan in (today, reordered) if plan and not broken_rules(plan)]
    best = _cheapest([*result.plans, *sound], today)
    return Saving(current=today, broken_rules=faults, best=best, reordered=reordered)


def driven_today(instance: Instance) -> Plan:
    refuse_week(instance, "a comparison with today's routes", PICK_A_DAY)
    if plan := current_plan(instance):
        return plan
    raise InputError(
        f"{instance.name}: the routes as they are driven today are not known. Give a file of "
        "them, or give the orders the columns Driver and Stop no."
    )


def as_lenient_as_today(instance: Instance) -> Instance:
    """A stop counts once however late it is, so none may be later than the worst is today."""
    worst = max(worst_lateness(instance, driven_today(instance)), grace(instance))
    return replace(instance, max_late=min(instance.max_late, worst))


def cost_of(plan: Plan) -> float:
    return measures_of(plan)[FleetMeasure.COST]


def _cheapest(plans: Iterable[Plan], today: Plan) -> Plan | None:
    most = measures_of(today)
    fit = (plan for plan in plans if all(measures_of(plan)[z] <= most[z] for z in _NO_WORSE))
    return min(fit, key=cost_of, default=None)


def _reordered(instance: Instance, today: Plan, settings: Settings) -> Plan | None:
    """It may break the limits that are broken today, and by no more."""
    try:
        own = _with_own_stops(instance, today)
        start, faults = _on(own, today)
        hybrid = replace(settings, method="hybrid")
        found = solve(own, OBJECTIVES, hybrid, start=() if faults else [start]).plans
    except InputError:
        return None
    return _cheapest([today, *(_on(instance, plan)[0] for plan in found)], today)


def _on(instance: Instance, plan: Plan) -> tuple[Plan, list[str]]:
    rows = [[instance.row(stop) for stop in route] for route in plan.routes]
    return assess(instance, rows, [vehicle_number(instance, v) for v in plan.vehicles])


def _with_own_stops(instance: Instance, today: Plan) -> Instance:
    """Only today's vehicles and stops, each stop locked to its driver."""
    driven, vehicles = schedules(instance, today), roster(instance)
    drivers = {v.row: vehicles[r.vehicle].id for r in driven for v in r.visits}
    orders = sorted(row for row in drivers if row >= instance.depots)
    fields = fields_of_rows(instance, [*range(instance.depots), *orders])
    fields["due"][: instance.depots] = fields["due"][: instance.depots].clip(
        max(route.back for route in driven)
    )
    fields |= {"needs": {}, "usual_drivers": {}, "current_routes": {}, "starting_routes": {}}
    fields["locks"] = {instance.ids[row]: drivers[row] for row in orders}
    return replace(
        instance,
        **fields,
        vehicles=tuple(_as_used(vehicles[route.vehicle], route) for route in driven),
        fleet=-1,
        capacity=math.inf,
        locked_routes={},
        allow_unserved=False,
        max_late=worst_lateness(instance, today),
    )


def _as_used(vehicle: Vehicle, route: Schedule) -> Vehicle:
    """With each limit raised to what `route` takes."""
    return replace(
        vehicle,
        capacity=tuple(map(max, vehicle.capacity, route.peak)),
        shift=(vehicle.shift[0], max(vehicle.shift[1], route.back)),
        max_stops=math.inf,
        max_distance=max(vehicle.max_distance, route.distance),
        max_driving=max(vehicle.max_driving, route.driving),
        max_hours=max(vehicle.max_hours, route.hours),
    )
