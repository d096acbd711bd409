"""Jobs: the stops that go into a route, or leave it, together."""

from collections import defaultdict
from functools import lru_cache
from itertools import product

import numpy as np

from vrpce._model.calls import same_call
from vrpce._model.faults import route_faults
from vrpce._model.goods import with_depot_calls
from vrpce._model.instance import (
    Instance,
    column,
    done_rows,
    roster,
    served_rows,
    shipment_at,
    windows_of,
)
from vrpce._model.rules import carriers, may_serve, vehicle_kinds
from vrpce._model.schedule import schedule
from vrpce._model.week import sets_of_days

Job = tuple[int, ...]  # rows, in driving order


def job_of(instance: Instance, row: int) -> Job:
    """The job that a stop belongs to. Mostly that is the stop alone."""
    return _by_row(instance).get(row, (row,))


def joint_jobs(instance: Instance) -> list[Job]:
    """The jobs of several stops."""
    return sorted(set(_by_row(instance).values()))


@lru_cache(maxsize=4)
def _by_row(instance: Instance) -> dict[int, Job]:
    pairs = [
        (instance.row(each.pickup), instance.row(each.delivery)) for each in instance.shipments
    ]
    served = served_rows(instance)
    whole = [*_calls(instance), *(pair for pair in pairs if not served.intersection(pair))]
    return {row: job for job in whole if len(job) > 1 for row in job}


def is_shipment(instance: Instance, job: Job) -> bool:
    """Other stops may come between the two of a shipment, but not between a customer's orders."""
    return len(job) > 1 and shipment_at(instance, job[0]) is not None


def _calls(instance: Instance) -> list[Job]:
    """One customer's orders at one place, as far as their windows meet and a vehicle takes them."""
    locked = {instance.row(stop) for route in instance.locked_routes.values() for stop in route}
    settled, orders = locked | served_rows(instance), defaultdict(list)
    for stop, customer in instance.customer_numbers.items():
        if (
            (row := instance.row(stop)) >= instance.depots
            and row not in settled
            and not shipment_at(instance, row)
        ):
            is_optional = column(instance, "prize")[row] > 0
            days = frozenset(sets_of_days(instance, row))
            orders[customer, is_optional, carriers(instance).get(stop), days].append(row)
    calls: list[Job] = []
    for rows in orders.values():
        own: list[Job] = []
        for row in sorted(rows, key=lambda row: (instance.due[row], row)):
            joined = next((k for k, call in enumerate(own) if _joins(instance, call, row)), None)
            if joined is None:
                own.append((row,))
            else:
                own[joined] += (row,)
        calls += own
    return calls


def _joins(instance: Instance, call: Job, row: int) -> bool:
    if not same_call(instance, call[0], row):
        return False
    for other in call:
        pairs = product(windows_of(instance, other), windows_of(instance, row))
        if not any(max(a[0], b[0]) < min(a[1], b[1]) or a == b for a, b in pairs):
            return False
    able, rows = may_serve(instance)[:, [*call, row]].all(axis=1), [*call, row]
    one_of_each = {
        vehicle_kinds(instance)[number]: number for number in np.flatnonzero(able).tolist()
    }
    return any(_can_make(instance, number, rows) for number in one_of_each.values())


def _can_make(instance: Instance, number: int, rows: list[int]) -> bool:
    """With nothing else to do; for goods that it lacks, after a call at a depot."""
    done, reloads = done_rows(instance, number), roster(instance)[number].reloads
    routes = [[*done, *rows], *([*done, instance.row(at), *rows] for at in reloads[:1])]
    routes = [with_depot_calls(instance, number, route) for route in routes]
    return any(not any(route_faults(instance, schedule(instance, r, number))) for r in routes)
