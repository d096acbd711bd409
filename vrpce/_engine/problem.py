"""An instance in the form that kernels take."""

from typing import NamedTuple

import numpy as np

from vrpce._model.arrays import Floats
from vrpce._model.instance import Instance
from vrpce._model.objectives import TOLERANCE

# Stricter than the model, so that a sum in another order cannot take a plan past a limit there.
SLACK = TOLERANCE / 2


class Problem(NamedTuple):
    """Every number is finite: an open end is replaced by one that no plan can reach."""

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
    horizon = instance.ready.max() + (instance.service + instance.travel_time.max(axis=1)).sum() + 1
    return Problem(
        distance=instance.distance,
        travel_time=instance.travel_time,
        demand=instance.demand,
        ready=instance.ready,
        due=np.minimum(instance.due, horizon),
        deadline=np.minimum(instance.due + instance.max_late, horizon),
        service=instance.service,
        capacity=float(min(instance.capacity, instance.demand.sum() + 1)),
        closing=float(min(instance.closing, horizon)),
        fleet=int(min(instance.fleet, instance.customers)),
        just_in_time=instance.departure == "just-in-time",
    )
