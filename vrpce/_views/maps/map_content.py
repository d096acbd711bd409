"""What a map draws, as data for `assets/routes.js`."""

from typing import Any

import numpy as np

from vrpce._model.areas import area_of
from vrpce._model.arrays import Floats
from vrpce._model.calls import calls
from vrpce._model.handling import is_pickup
from vrpce._model.instance import Instance, column, customer_rows, done_rows
from vrpce._model.objectives import TOLERANCE
from vrpce._model.plan import Plan, schedules
from vrpce._model.schedule import Schedule, path_of
from vrpce._model.units import counted, length
from vrpce._planning.replay import Replay
from vrpce._roads.lines import credit_for, driven_lines, on_roads
from vrpce._views.palette import FRONT, ink_on, vehicle_colour, vehicle_dash
from vrpce._views.words.notation import Notation
from vrpce._views.words.replay_words import chance
from vrpce._views.words.route_words import call_lines, call_name, order_lines, rest_text

_RINGED = 5  # stops most at risk
_PIVOTS = 60


def map_content(
    notation: Notation,
    plan: Plan | None,
    held: Replay | None = None,
    *,
    roads: bool = True,
    areas: bool = False,
    places: Floats | None = None,
) -> dict[str, Any]:
    """The routes of `plan` and the stops that it leaves out; without a plan, the customers.

    `held` adds each stop's chance of being on time. Without `roads`, all lines are straight.
    With `areas`, each route has the outline of its stops. `places` stand in for `positions`.
    """
    instance = notation.instance
    at = (positions(instance) if places is None else places).round(6).tolist()
    driven = schedules(instance, plan) if plan else []
    paths = [path_of(instance, route) for route in driven]
    if roads and instance.geographic and on_roads(instance):
        lines = driven_lines(instance, driven)
    else:
        lines = [[at[row] for row in path] for path in paths]
    at_risk = held.at_risk[:_RINGED] if held else []
    idle = sorted(set(customer_rows(instance)).difference(*paths))
    stops = [
        {
            "row": row,
            "at": at[row],
            "tip": order_tip(notation, row, left_out=bool(plan)),
            "colour": FRONT,
            "pickup": is_pickup(instance, row),
        }
        for row in idle
    ]
    return {
        "depots": [
            {"at": at[row], "tip": _depot_tip(notation, row)} for row in range(instance.depots)
        ],
        "bounds": [np.min(at, axis=0).tolist(), np.max(at, axis=0).tolist()],
        "routes": [
            {
                "line": line,
                "area": _outline(instance, route, at) if areas else [],
                **_route(notation, route, at, held, at_risk),
            }
            for route, line in zip(driven, lines, strict=True)
        ],
        "shipments": _shipments(instance, driven, at),
        "customers": [] if plan else stops,
        "leftOut": stops if plan else [],
        "note": "No coordinates: sketched from distances" if instance.coordinates is None else "",
        "credit": credit_for(instance),
    }


def _route(
    notation: Notation,
    route: Schedule,
    at: list[list[float]],
    held: Replay | None,
    at_risk: list[str],
) -> dict[str, Any]:
    name, colour = notation.vehicle(route.vehicle), vehicle_colour(route.vehicle)
    stops, pauses = [], []
    done = done_rows(notation.instance, route.vehicle)
    for call in calls(notation.instance, route):
        if not call.number:
            start = call.visits[0].start
            pauses.append((start, f"{call_name(notation, call)} {notation.moment(start)}"))
            continue
        lines = [f"{name}, stop {call.number}", *call_lines(notation, call)]
        ids, late = [notation.instance.ids[row] for row in call.rows], call.delay > TOLERANCE
        if held:
            lines.append(f"Chance of being on time: {chance(min(held.on_time[i] for i in ids))}")
        risky = not late and any(stop in at_risk for stop in ids)
        row = next((row for row in call.rows if row not in done), call.rows[0])
        marks = {"late": late, "risky": risky, "done": row in done}
        marks["pickup"] = any(is_pickup(notation.instance, each) for each in call.rows)
        stops.append(
            {"row": row, "rows": call.rows, "at": at[row], "tip": "\n".join(lines), **marks}
        )
    pauses += [(rest.start, rest_text(notation, rest)) for rest in route.rests]
    summary = f"{counted(len(stops), 'stop')}, {length(notation.instance, route.distance)}"
    return {
        "key": str(route.vehicle),
        "name": name,
        "summary": summary,
        "tip": "\n".join([f"{name}: {summary}", *(text for _, text in sorted(pauses))]),
        "colour": colour,
        "ink": ink_on(colour),
        "dash": vehicle_dash(route.vehicle),
        "stops": stops,
    }


def _outline(instance: Instance, route: Schedule, at: list[list[float]]) -> list[list[float]]:
    rows = [visit.row for visit in route.visits]
    if instance.coordinates is None or not (area := area_of(instance, rows)):
        return []
    drawn = {tuple(instance.coordinates[row].tolist()): at[row] for row in rows}
    return [drawn[corner] for corner in area.exterior.coords]


def _shipments(
    instance: Instance, driven: list[Schedule], at: list[list[float]]
) -> list[dict[str, Any]]:
    """Each with its vehicle's key and colour, if it has one."""
    vehicles = {visit.row: route.vehicle for route in driven for visit in route.visits}
    found = []
    for shipment in instance.shipments:
        rows = [instance.row(shipment.pickup), instance.row(shipment.delivery)]
        number = vehicles.get(rows[1])
        colour = FRONT if number is None else vehicle_colour(number)
        found.append(
            {"rows": rows, "line": [at[row] for row in rows], "key": str(number), "colour": colour}
        )
    return found


def _depot_tip(notation: Notation, row: int) -> str:
    return f"Depot: {notation.stop(row)}\nOpen {notation.window(row)}"


def order_tip(notation: Notation, row: int, *, left_out: bool) -> str:
    state = "Optional, left out" if column(notation.instance, "prize")[row] else "Left out"
    return "\n".join([state] * left_out + order_lines(notation, row))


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
