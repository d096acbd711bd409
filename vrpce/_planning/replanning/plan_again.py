"""What a dispatcher can report on a plan, and the run that then starts."""

from dataclasses import replace
from typing import Any, NamedTuple

from vrpce._model.day_log import failed_stops, named_in
from vrpce._model.instance import Instance, customer_rows, roster, served_rows
from vrpce._model.measures import FleetMeasure
from vrpce._model.objectives import MAX_OBJECTIVES
from vrpce._model.plan import Plan
from vrpce._model.result import Result
from vrpce._planning.replanning.pending_locks import with_pending_locks
from vrpce._planning.replanning.replan import replan
from vrpce._planning.week import refuse_week


class Reportable(NamedTuple):
    """By id, what each kind of report can be about."""

    vehicles: list[str]  # those with a route first
    orders: list[str]  # that can be cancelled
    served: list[str]  # by now, as far as is known
    ahead: list[str]
    failed: list[str]


def reportable(instance: Instance, plan: Plan, now: float | None) -> Reportable:
    """Raises `InputError` for a time before that of the plan."""
    refuse_week(instance, "planning again", "Choose the orders of a day.")
    old, failed = plan._instance, failed_stops(plan._instance.log)
    day = old if now is None else replan(old, plan, now=now)
    served, frozen = ({each.ids[row] for row in served_rows(each)} for each in (day, old))
    planned = [i for route in plan.routes for i in route if old.row(i) >= old.depots]
    out = named_in(old.log, "broken") | {v for v, past in old.past.items() if past.broken}
    fleet = [v.id for v in roster(instance) if v.id not in out or now is None]
    frozen |= {shipment.delivery for shipment in old.shipments if shipment.pickup in frozen}
    orders = (instance.ids[row] for row in customer_rows(instance))
    driving = set(plan.vehicles)
    return Reportable(
        vehicles=sorted(fleet, key=lambda vehicle: vehicle not in driving),
        orders=[stop for stop in orders if stop not in frozen or now is None],
        served=[stop for stop in planned if stop in served],
        ahead=[stop for stop in planned if stop not in served],
        failed=[stop for stop in old.ids if stop in failed],
    )


def start_again(result: Result, plan: Plan, instance: Instance, **reports: Any) -> Result:
    """The start of a run for `instance`, after `replan` with these keywords.

    `plan` is of `result`, whose locks hold as the user has left them.
    """
    own = result.instance.locks.items()
    locks = {
        stop: vehicle for stop, vehicle in instance.locks.items() if (stop, vehicle) not in own
    }
    # When a van is lost, a plan for most of the orders is better than none.
    instance = replace(instance, locks=locks, locked_routes={}, allow_unserved=True)
    aims = [z for z in result.objectives if z is not FleetMeasure.CHANGES]
    return Result(
        instance=replan(instance, with_pending_locks(result, plan), **reports),
        objectives=(*aims[: MAX_OBJECTIVES - 1], FleetMeasure.CHANGES),
        settings=result.settings,
        plans=(),
    )
