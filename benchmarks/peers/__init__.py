"""Other solvers, driven to give fronts. They need the `peers` extra."""

from vrpce import Instance
from vrpce._model.bounds import lower_bounds

STEPS = 6

# Routes of row numbers, without the depot.
Routes = list[list[int]]


def closing_times(instance: Instance) -> list[int]:
    """From the earliest possible on, so that each plan is a feasible start for the next."""
    first, last = lower_bounds(instance)[2].value, instance.closing
    return [round(first + (last - first) * step / (STEPS - 1)) for step in range(STEPS)]
