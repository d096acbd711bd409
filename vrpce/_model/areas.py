"""Each vehicle's area, and the stops that lie in another's."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from vrpce._model.instance import Instance


def area_of(instance: Instance, route: Sequence[int]) -> Any:
    """The convex hull of a route's stops as a shapely polygon; None if they span no area."""
    import shapely  # which is slow to import

    stops = [row for row in route if row >= instance.depots]
    if instance.coordinates is None or len(stops) < 3:
        return None
    hull = shapely.convex_hull(shapely.multipoints(instance.coordinates[stops]))
    return hull if isinstance(hull, shapely.Polygon) else None


def overlapping_stops(instance: Instance, routes: Sequence[Sequence[int]]) -> list[int]:
    """The rows that lie strictly inside the area of another route."""
    import shapely

    if instance.coordinates is None:
        return []
    rows = np.array([row for route in routes for row in route], dtype=int)
    owners = np.repeat(np.arange(len(routes)), [len(route) for route in routes])
    inside, (x, y) = np.zeros(len(rows), dtype=bool), instance.coordinates[rows].T
    for number, route in enumerate(routes):
        if area := area_of(instance, route):
            left, low, right, high = area.bounds
            near = np.flatnonzero((left < x) & (x < right) & (low < y) & (y < high) & ~inside)
            near = near[owners[near] != number]
            inside[near] = shapely.contains_xy(area, x[near], y[near])
    return rows[inside & (rows >= instance.depots)].tolist()
