"""What a map draws, as data for `assets/routes.js`."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from vrpce._model.arrays import Floats
from vrpce._model.instance import Instance
from vrpce._model.objectives import TOLERANCE
from vrpce._model.plan import Plan, schedules
from vrpce._model.schedule import Visit
from vrpce._model.units import length, plain
from vrpce._views.palette import FRONT, ink_on, vehicle_colour, vehicle_dash
from vrpce._views.words import Notation, counted

Line = Sequence[tuple[float, float]]

_PIVOTS = 60


def map_content(
    notation: Notation, plan: Plan | None, roads: Sequence[Line] | None = None
) -> dict[str, Any]:
    """The routes of `plan`, along `roads` if given; without a plan, the customers."""
    instance = notation.instance
    places = positions(instance).round(6).tolist()
    routes: list[dict[str, Any]] = []
    for k, route in enumerate(schedules(instance, plan) if plan else ()):
        stops = [
            {
                "at": places[visit.row],
                "late": visit.delay > TOLERANCE,
                "tip": "\n".join([f"V{k + 1}, stop {order}", *visit_lines(notation, visit)]),
            }
            for order, visit in enumerate(route.visits, 1)
        ]
        routes.append(
            {
                "name": f"V{k + 1}",
                "summary": f"{counted(len(stops), 'stop')}, {length(instance, route.distance)}",
                "colour": vehicle_colour(k),
                "ink": ink_on(vehicle_colour(k)),
                "dash": vehicle_dash(k),
                "line": roads[k] if roads else [places[0], *(s["at"] for s in stops), places[0]],
                "stops": stops,
            }
        )
    customers = [
        {"at": places[row], "tip": _customer_tip(notation, row), "colour": FRONT}
        for row in ([] if plan else range(1, len(places)))
    ]
    return {
        "depot": {"at": places[0], "tip": f"Depot: {notation.stop(0)}\nOpen {notation.window(0)}"},
        "bounds": [np.min(places, axis=0).tolist(), np.max(places, axis=0).tolist()],
        "routes": routes,
        "customers": customers,
        "note": "No coordinates: sketched from distances" if instance.coordinates is None else "",
    }


def visit_lines(notation: Notation, visit: Visit) -> list[str]:
    """A visit in a few short lines."""
    lines = [
        notation.stop(visit.row),
        f"Window {notation.window(visit.row)}",
        f"Arrives {notation.moment(visit.arrival)}",
    ]
    if visit.wait > TOLERANCE:
        lines[-1] += f", waits {notation.duration(visit.wait)}"
    if visit.delay > TOLERANCE:
        lines[-1] += f", {notation.duration(visit.delay)} late"
    return lines


def positions(instance: Instance) -> Floats:
    """Each stop as (north, east): in degrees, or else on a sheet 100 wide."""
    if instance.geographic and instance.coordinates is not None:
        return instance.coordinates
    flat = _sketch(instance.distance) if instance.coordinates is None else instance.coordinates
    return (flat - flat.min(axis=0))[:, ::-1] * 100 / (np.ptp(flat, axis=0).max() or 1)


def _sketch(distance: Floats) -> Floats:
    """Points in the plane that roughly keep the distances: landmark multidimensional scaling."""
    pivots = np.arange(0, len(distance), -(-len(distance) // _PIVOTS))
    squared = ((distance[:, pivots] + distance[pivots].T) / 2) ** 2
    among = squared[pivots]
    centred = among - among.mean(axis=0) - among.mean(axis=1, keepdims=True) + among.mean()
    spreads, directions = np.linalg.eigh(-centred / 2)
    spreads, directions = spreads[:-3:-1], directions[:, :-3:-1]
    # Stops along one road have no second direction.
    scale = np.where(spreads > 1e-9 * spreads[0], np.sqrt(np.abs(spreads)), np.inf)
    return (among.mean(axis=0) - squared) @ directions / (2 * scale)


def _customer_tip(notation: Notation, row: int) -> str:
    demand = plain(notation.instance.demand[row], 3)
    return f"{notation.stop(row)}\nWindow {notation.window(row)}\nDemand {demand}"
