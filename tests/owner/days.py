"""Days whose figures can be worked out by hand."""

import numpy as np

from vrpce import Instance, Vehicle

HOUR = 3600
VAN = {"capacity": (10,), "fixed_cost": 50, "cost_per_km": 1}


def on_a_line(km, demand=1, vans=2, van=None, **more):
    """Stops a, b, c ... so many km along one road from the depot, driven at 60 km/h."""
    at, count = np.array([0.0, *km]), len(km)
    apart = abs(at[:, None] - at)
    fields = {
        "name": "Line",
        "ids": ("depot", *"abcdefghijklmnop"[:count]),
        "names": ("",) * (count + 1),
        "demand": np.r_[0, np.broadcast_to(demand, count)],
        "ready": np.zeros(count + 1),
        "due": np.full(count + 1, 10.0 * HOUR),
        "service": np.zeros(count + 1),
        "distance": apart,
        "travel_time": 60 * apart,
        "coordinates": np.c_[at, 0 * at],
        "opens_at": 8 * HOUR,
        "vehicles": (Vehicle(name="Van", count=vans, **VAN | (van or {})),),
    }
    return Instance(**fields | more)
