"""The one entry to the engine, for the dashboard, the command line and the API."""

import math
import threading
import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial

from vrpce._model.departure import for_run
from vrpce._model.edited import broken_rules
from vrpce._model.errors import InputError, NoPlanError
from vrpce._model.front import filter_dominated
from vrpce._model.instance import Instance, roster
from vrpce._model.measures import FleetMeasure, Measure
from vrpce._model.objectives import Objective, parse_objectives
from vrpce._model.obstacles import refuse_impossible
from vrpce._model.plan import Plan, evaluate
from vrpce._model.result import Result
from vrpce._model.rules import fleet_rules
from vrpce._model.settings import Settings, effort_seconds
from vrpce._model.standing_plan import standing_plan, undisturbed_plan
from vrpce._planning.by_hand.locks import has_other_locks, under_locks

PAPER_LOOPS = 10
_MOST_FOR_PAPER = 2000  # customers
_FOR_REPAIR = 0.2  # of the time
_ON_THE_FAST_PATH = {*Objective, FleetMeasure.COST}


def solve(
    instance: Instance,
    objectives: str | Iterable[str | Measure],
    settings: Settings | None = None,
    *,
    start: Result | Iterable[Plan] = (),
    near: Plan | None = None,
    on_progress: Callable[[Result], None] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Find the plans that trade off one to five `objectives`, such as "cost,late-stops".

    `start` gives earlier plans, and the front is never worse than they are; given a `Result`,
    its time and counts go on; of a `Result` from before `lock`, the plans that keep the locks.
    With `near`, `hybrid` spends the budget around that plan.
    `on_progress` gets the front so far a few times a second. Setting `stop` ends the run early.

    A table whose departure was not chosen leaves with time to spare, but not for the paper's
    method or for the objectives Z3 and Z4. The result's `instance` has the rule that was used.

    Raises `NoPlanError` if no plan can exist or none was found.
    """
    # numba takes a third of a second to import, which reading a file should not pay.
    from vrpce._engine.compiling import warm_up
    from vrpce._engine.methods import run_method
    from vrpce._planning.replanning.repair import repaired

    chosen = parse_objectives(objectives)
    settings = _with_budget(settings or Settings(), instance)
    instance = for_run(instance, chosen, settings.method)
    if settings.method == "paper":
        _refuse_beyond_paper(instance, chosen)
    if FleetMeasure.OVERLAP in chosen and instance.coordinates is None:
        raise InputError(f"{instance.name}: overlap needs coordinates. Add them, or leave it out.")
    if FleetMeasure.OVERLAP in chosen and instance.week:
        raise InputError(
            f"{instance.name}: overlap is for a single day. Open one, or leave it out."
        )
    refuse_impossible(
        replace(instance, allow_unserved=False)
        if settings.method == "paper" and instance.allow_unserved
        else instance
    )
    if isinstance(start, Result) and start.instance is not instance:
        if has_other_locks(instance, start.instance):
            start = under_locks(start, instance)
        else:
            start = replace(start, edited=(), _before_locks=None, _pending_locks=None)
        start = replace(start, _on_paper=None, _before_promises=None)
    earlier = start.plans if isinstance(start, Result) else tuple(start)
    if not (isinstance(start, Result) and start.instance is instance):
        earlier = tuple(_carried_over(instance, plan) for plan in earlier)
    if near is not None:
        near = _carried_over(instance, near)
        earlier += (near,)
    begin = partial(replace, start) if isinstance(start, Result) else Result
    origin = begin(instance=instance, objectives=chosen, settings=settings, plans=earlier)
    warm_up(*kernels_for(instance, chosen, settings.method))  # before the clock starts
    # A run that goes on has had this start.
    if (instance.baseline_routes or instance.past) and not origin.evaluations:
        deadline = time.monotonic() + _FOR_REPAIR * (settings.seconds or math.inf)
        origin = replace(origin, plans=(*earlier, *repaired(instance, deadline)))
    elif instance.starting_routes and not origin.evaluations:
        origin = replace(origin, plans=(*earlier, *_starting_plans(instance)))
    report = on_progress and (lambda so_far: on_progress(_with_drivers_plan(so_far)))
    result = _with_drivers_plan(run_method(origin, near, report, stop or threading.Event()))
    if not result.plans:
        raise NoPlanError(_why_no_plan(result))
    return result


def kernels_for(instance: Instance, objectives: Iterable[Measure], method: str) -> tuple[str, ...]:
    """The parts that `warm_up` must load for such a run."""
    is_classic = not (fleet_rules(instance) or instance.vehicles[1:] or instance.customer_numbers)
    is_classic &= instance.departure != "safe" and {*objectives} <= _ON_THE_FAST_PATH
    return (method, *["fleet"] * (not is_classic), *["pairs"] * bool(instance.shipments))


def _with_drivers_plan(result: Result) -> Result:
    """With no news their plan is on the front, in the place of those that beat it unnoticed."""
    objectives = result.objectives
    own = undisturbed_plan(result.instance) if FleetMeasure.CHANGES in objectives else None
    if not own or own in result.plans:
        return result
    rivals = [plan for plan in result.plans if len(filter_dominated([own, plan], objectives)) == 2]
    status = "finished" if result.status == "optimal" else result.status
    return replace(result, plans=tuple(filter_dominated([own, *rivals], objectives)), status=status)


def _refuse_beyond_paper(instance: Instance, objectives: tuple[Measure, ...]) -> None:
    if len(objectives) != 2:
        raise InputError("objectives: the paper's method takes two. Use hybrid for one, or more.")
    if instance.customers > _MOST_FOR_PAPER:
        raise InputError(
            f"{instance.name}: the paper's method takes at most {_MOST_FOR_PAPER:,} customers, "
            "since it keeps and draws from a probability for every pair of them. Use hybrid."
        )
    unknown = fleet_rules(instance)
    unknown += [f"the objective {z.label}" for z in objectives if not isinstance(z, Objective)]
    if unknown:
        raise InputError(
            f"{instance.name}: the paper's method does not know {', '.join(unknown)}. Use hybrid."
        )


def _carried_over(instance: Instance, plan: Plan) -> Plan:
    """`plan` under the rules of `instance`, on the same vehicles if it has them."""
    same = set(plan.vehicles) <= {vehicle.id for vehicle in roster(instance)}
    return evaluate(instance, plan.routes, plan.vehicles if same else None, plan.days)


def _starting_plans(instance: Instance) -> list[Plan]:
    """None where the stops, the fleet or the rules have since been changed against the routes."""
    try:
        return [evaluate(instance, instance.starting_routes.values(), instance.starting_routes)]
    except InputError:
        return []


def _with_budget(settings: Settings, instance: Instance) -> Settings:
    if settings.seconds or settings.loops:
        return settings
    if settings.method == "paper":
        return replace(settings, loops=PAPER_LOOPS)
    return replace(settings, seconds=effort_seconds("Standard", instance.customers))


def _why_no_plan(result: Result) -> str:
    instance = result.instance
    if result.status == "stopped":
        return f"{instance.name}: the run was stopped before it found a plan."
    standing = standing_plan(instance) if instance.pages else None
    if standing and (faults := broken_rules(standing)):
        # Where stops may be left out, only a lock can rule out every plan.
        goal, way_out = (
            ("keeps the locks", "Lift a lock")
            if instance.allow_unserved
            else ("still serves every customer", "Let stops be left out (--allow-unserved)")
        )
        return (
            f"{instance.name}: no plan was found that {goal}. As the drivers' plan stands: "
            f"{' '.join(faults[:3])} {way_out}, or allow more lateness."
        )
    if result.settings.method == "paper":
        remedy, more = "Allow more vehicles, more lateness or a longer day", "the hybrid method"
    else:
        remedy = "Allow more vehicles, more lateness, a longer day or stops left out"
        more = "more time"
    if result.status == "optimal":
        return (
            f"{instance.name}: no plan serves every customer with a fleet of {instance.fleet}. "
            f"{remedy}."
        )
    return (
        f"{instance.name}: no plan was found that serves every customer with a fleet of "
        f"{instance.fleet}. {remedy}, or try {more}."
    )
