"""One scalar subproblem: prices for three objectives, and bounds for the two that are plateaus."""

from typing import Any

import numpy as np

from vrpce._engine.jit import inlined

# A record with the fields below, which kernels may change.
Aim = Any

_FIELDS = [
    ("vehicle", "f8"),  # the price of one route
    ("distance", "f8"),
    ("waiting", "f8"),
    ("delay", "f8"),
    ("overload", "f8"),  # penalties, which the search adapts
    ("warp", "f8"),  # of time that a route would have to win back to keep its limits
    ("closing", "f8"),  # the bound on the makespan
    ("fleet", "i8"),  # the bound on the vehicles
    ("min_overload", "f8"), ("min_warp", "f8"), *[(f"p{k}", "f8") for k in range(8)],
]


def new_aim(**fields: float) -> Aim:
    aim = np.zeros(1, dtype=_FIELDS).view(np.recarray)[0]
    for name, value in fields.items():
        aim[name] = value
    return aim


@inlined
def cost_of(totals: Any, aim: Aim) -> float:
    """What `aim` charges for one route's or one plan's totals."""
    return (
        aim.vehicle * totals.vehicles
        + aim.distance * totals.distance
        + aim.waiting * totals.waiting
        + aim.delay * totals.delay
        + aim.overload * totals.overload
        + aim.warp * totals.warp
    )
