"""An instance under the classic rules, in the form that kernels take."""

from typing import NamedTuple

import numpy as np

from vrpce._model.arrays import Floats
from vrpce._model.instance import Instance, deliveries, roster
from vrpce._model.objectives import TOLERANCE
from vrpce._model.rules import fleet_rules

FAR = 1e15  # stands for no limit, since infinity less infinity is no number

# Stricter than the model, so that a sum in another order cannot take a plan past a limit there.
SLACK = TOLERANCE / 2


class Problem(NamedTuple):
    """Every number is finite: an open end is replaced by one that no plan can reach.

    Of a mixed fleet it has the first load, the largest vehicle and the latest shift.
    """

    distance: Floats  # (stops, stops); row = from
    travel_time: Floats
    demand: Floats
    ready: Floats
    due: Floats
    deadline: Floats  # the latest start of service under the lateness cap
    service: Floats
    capacity: float
    closing: float
    fleet: int
    just_in_time: bool


def to_problem(instance: Instance) -> Problem:
    vehicles, demand = roster(instance), deliveries(instance)[:, 0].copy()
    horizon = FAR
    if not fleet_rules(instance):
        longest_legs = instance.travel_time.max(axis=1)
        horizon = instance.ready.max() + (instance.service + longest_legs).sum() + 1
    return Problem(
        distance=instance.distance,
        travel_time=instance.travel_time,
        demand=demand,
        ready=instance.ready,
        due=np.minimum(instance.due, horizon),
        deadline=np.minimum(instance.due + instance.max_late, horizon),
        service=instance.service,
        capacity=float(min(max(v.capacity[0] for v in vehicles), demand.sum() + 1)),
        closing=float(min(max(v.shift[1] for v in vehicles), horizon)),
        fleet=int(
            min(instance.fleet, len(vehicles), instance.customers * (len(instance.week) or 1))
        ),
        just_in_time=instance.departure == "just-in-time",
    )
