"""One plan as JSON."""

import math
from typing import Any

from vrpce._model.edited import broken_rules
from vrpce._model.errors import InputError
from vrpce._model.instance import Instance, vehicle_number
from vrpce._model.plan import Plan, assess, measures_of
from vrpce._model.week import DAYS
from vrpce._storage.measure_columns import LABELS
from vrpce._storage.versioned import field


def plan_to_json(plan: Plan) -> dict[str, Any]:
    """With the values that are known: working out the others would make a large front slow."""
    values = zip(LABELS, measures_of(plan), strict=True)
    return {
        "routes": plan.routes,
        "vehicles": plan.vehicles,
        **({"days": plan.days} if plan._instance.week else {}),
        "unserved": plan.unserved,
        "values": {label: value for label, value in values if not math.isnan(value)},
    }


def kept_plan_to_json(plan: Plan) -> dict[str, Any]:
    """A plan beside the front, which may have been changed by hand."""
    faults = broken_rules(plan)
    return plan_to_json(plan) | ({"broken_rules": faults} if faults else {})


def plan_from_json(
    solution: dict[str, Any], instance: Instance, place: str, *, is_kept: bool = False
) -> Plan:
    """Only a plan that `is_kept` beside the front may break rules, and only if it says so."""
    routes = field(solution, "routes", list)
    if not all(isinstance(route, list) for route in routes):
        raise ValueError(f"a route of {place} is not a list")
    try:
        rows = [[instance.row(str(stop)) for stop in route] for route in routes]
        plan, faults = assess(instance, rows, numbers_from_json(solution, instance))
        if not faults or (is_kept and solution.get("broken_rules")):
            return plan
    except InputError as error:
        faults = str(error).splitlines()
    raise InputError(f"{place} is not feasible. {faults[0]} Use an unchanged copy.")


def numbers_from_json(solution: dict[str, Any], instance: Instance) -> list[int] | None:
    """Each route's place in the roster. Format 1 named no vehicles: all were alike."""
    if "vehicles" not in solution and not instance.week:
        return None
    vehicles = field(solution, "vehicles", list)
    days = field(solution, "days", list) if instance.week else [""] * len(vehicles)
    if instance.week and (len(days) != len(vehicles) or not all(day in DAYS for day in days)):
        raise InputError(f"Each route needs one of the days {', '.join(DAYS)}.")
    return [vehicle_number(instance, str(v), day) for v, day in zip(vehicles, days, strict=True)]
