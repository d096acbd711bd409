"""The rest of a day that has begun, as an instance of its own, which is what the engine searches.

Each vehicle under way starts at a depot of its own, where it is. It must first serve a stop of its
own there, its anchor, at the very moment that it is free. So no plan saves its fixed cost or its
drive home. The leg to the anchor lasts as long as its day so far, which keeps the hours whole.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from vrpce._engine.rules import ANCHOR
from vrpce._model.errors import InputError, NoPlanError
from vrpce._model.faults import route_faults
from vrpce._model.fleet import Vehicle
from vrpce._model.instance import (
    Instance,
    customer_rows,
    done_rows,
    roster,
    served_rows,
    stop_label,
    vehicle_number,
)
from vrpce._model.past import still_to_do
from vrpce._model.plan import Plan, assess
from vrpce._model.rows import fields_of_rows
from vrpce._model.rules import carriers, locked_stops
from vrpce._model.schedule import schedule
from vrpce._planning.by_hand.routes import routes_of, tidied
from vrpce._planning.replanning.under_way import singles

_START = "\0start "  # no file can hold this in an id


class RestOfDay:
    def __init__(self, day: Instance) -> None:
        self.day = day
        self._known: dict[Plan, Plan | None] = {}
        going = {n: v for n, v in enumerate(singles(day)) if v.id in day.past}
        able = {n: v for n in going if (v := _onward(day, n, going[n]))}
        self.instance = _rest(day, able)
        if self.instance and (stuck := _stuck(self.instance)):
            self.instance = _rest(day, {n: v for n, v in able.items() if v.id not in stuck})

    def shortened(self, plans: Iterable[Plan]) -> list[Plan]:
        """Those of the day's `plans` that are plans of the rest."""
        day, rest, found = self.day, self.instance, []
        assert rest
        for plan in plans:
            whole, routes = dict(zip(plan.vehicles, plan.routes, strict=True)), {}
            for number, vehicle in enumerate(roster(rest)):
                if stops := _ahead(day, vehicle.id, whole.get(vehicle.id, [])):
                    routes[number] = stops
            if set(rest.ids).issuperset(stop for stops in routes.values() for stop in stops):
                rows = [[rest.row(stop) for stop in stops] for stops in routes.values()]
                short, faults = assess(rest, rows, list(routes))
                found += [] if faults else [short]
        return found

    def whole(self, plans: Iterable[Plan]) -> list[Plan]:
        """Plans of the rest as plans of the day. Each is checked, and a front's are remembered."""
        self._known = {p: self._known[p] if p in self._known else self._whole(p) for p in plans}
        return [plan for plan in self._known.values() if plan]

    def as_it_stands(self) -> Plan | None:
        """The plan in which everybody drives home, if the rules allow that."""
        return self._joined({})

    def _whole(self, plan: Plan) -> Plan | None:
        rest = plan._instance
        return self._joined(
            {
                vehicle_number(self.day, roster(rest)[number].id): [
                    self.day.row(rest.ids[row]) for row in rows if rest.ids[row][:1] != "\0"
                ]
                for number, rows in routes_of(plan).items()
            }
        )

    def _joined(self, ahead: dict[int, list[int]]) -> Plan | None:
        day = self.day
        numbers = sorted({*ahead, *(vehicle_number(day, vehicle) for vehicle in day.past)})
        routes = [tidied(day, n, [*done_rows(day, n), *ahead.get(n, ())]) for n in numbers]
        plan, faults = assess(day, routes, numbers)
        return None if faults else plan


def _ahead(day: Instance, vehicle: str, route: Sequence[str]) -> list[str]:
    past = day.past.get(vehicle)
    return [ANCHOR + vehicle, *still_to_do(route, past.stops)] if past else list(route)


def _span(day: Instance, vehicle: str) -> tuple[float, float]:
    """When a vehicle left, and when it can go on."""
    past = day.past[vehicle]
    return max(0.0, past.depart), max(past.ready, day.now or 0)


def _onward(day: Instance, number: int, vehicle: Vehicle) -> Vehicle | None:
    """None if it can do nothing but go home."""
    past, (left, free) = day.past[vehicle.id], _span(day, vehicle.id)
    served = sum(row >= day.depots for row in done_rows(day, number))
    breaks = [
        replace(rest, windows=tuple((max(a, free), b) for a, b in rest.windows if b >= free))
        for rest in past.breaks
        if rest.closes >= free
    ]
    try:
        onward = replace(
            vehicle,
            start=_START + vehicle.id,
            shift=(left, roster(day)[number].shift[1]),
            breaks=tuple(breaks),
            max_stops=vehicle.max_stops - served + 1,
            max_distance=vehicle.max_distance - past.distance,
            max_driving=vehicle.max_driving - past.driving + free - left,
            max_hours=vehicle.max_hours - (left - past.depart),
        )
    except InputError:
        return None
    return None if past.broken else onward


def _stuck(rest: Instance) -> set[str]:
    """The vehicles that break a rule even if they drive straight home."""
    return {
        vehicle.id
        for number, vehicle in enumerate(roster(rest))
        if vehicle.cargo
        and any(route_faults(rest, schedule(rest, [rest.row(ANCHOR + vehicle.id)], number)))
    }


def _rest(day: Instance, going: dict[int, Vehicle]) -> Instance | None:
    """None if there is nothing to decide."""
    fleet = {n: going.get(n, v) for n, v in enumerate(singles(day))}
    fleet = {n: v for n, v in fleet.items() if n in going or v.id not in day.past}
    open_rows, most = _open_rows(day, fleet), day.fleet - len(day.past) + len(going)
    if not open_rows or not fleet or most < 1:
        return None
    ids = [vehicle.id for vehicle in going.values()]
    places = [day.row(day.past[vehicle].place) for vehicle in ids]
    fields = fields_of_rows(day, [*range(day.depots), *places, *places, *open_rows])
    _place_vehicles(day, fields, list(going.values()))
    stops, known = set(fields["ids"]), {vehicle.id for vehicle in fleet.values()}
    for name in ("windows", "needs", "details", "locks"):
        fields[name] = {stop: value for stop, value in fields[name].items() if stop in stops}
    fields["locks"] |= {ANCHOR + vehicle: vehicle for vehicle in ids}
    locked = day.locked_routes.items()
    fields["locked_routes"] = {v: _ahead(day, v, route) for v, route in locked if v in known}
    fields["baseline_routes"] = {v: _ahead(day, v, day.baseline_routes.get(v, ())) for v in known}
    vehicles = tuple(fleet.values())
    fields |= {"depots": day.depots + len(ids), "fleet": min(most, len(vehicles))}
    return replace(day, **fields, vehicles=vehicles, past={}, now=None)


def _open_rows(day: Instance, fleet: dict[int, Vehicle]) -> list[int]:
    """The stops that can still be served."""
    rows, locked = sorted(set(customer_rows(day)) - served_rows(day)), locked_stops(day)
    holders = {day.row(stop): number for stop, number in (carriers(day) | locked).items()}
    stranded = [row for row in rows if row in holders and holders[row] not in fleet]
    for row in stranded:
        if day.ids[row] in locked or not day.allow_unserved:
            raise NoPlanError(
                f"{day.name}, {stop_label(day, row)}: only {roster(day)[holders[row]].name} can "
                "serve it, and has to go home now. Lengthen its shift, or let stops be left out."
            )
    return [row for row in rows if row not in stranded]


def _place_vehicles(day: Instance, fields: dict[str, Any], going: list[Vehicle]) -> None:
    """Turn the copies of each vehicle's place into its start and its anchor. Changes `fields`."""
    for start, vehicle in enumerate(going, day.depots):
        anchor, (left, free) = start + len(going), _span(day, vehicle.id)
        own = [start, anchor]
        fields["ids"][start], fields["ids"][anchor] = _START + vehicle.id, ANCHOR + vehicle.id
        for name in ("demand", "service", "pickup", "priority", "prize", "release", "setup"):
            if name in fields:
                fields[name][own] = 0
        fields["ready"][own], fields["due"][own] = (0, free), (np.inf, free)
        fields["distance"][start, anchor] = fields["travel_time"][start, anchor] = 0
        fields["travel_time"][start] += (free - left) * vehicle.speed
        if day.past[vehicle.id].is_arriving and day.setup is not None:
            fields["distance"][anchor] = np.maximum(fields["distance"][anchor], 1e-9)
