"""A job's best place on each vehicle, with its price or the reason against it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

import numpy as np

from vrpce._model.arrays import Ints, Records
from vrpce._model.instance import Instance, column, done_rows, roster
from vrpce._model.jobs import Job
from vrpce._model.objectives import TOLERANCE
from vrpce._model.rules import has_costs, locked_stops
from vrpce._model.units import counted, duration, length, number_text
from vrpce._planning.nearby import NearestPlaces, NearestRoutes, places_each
from vrpce._planning.routes import (
    Routes,
    first_fault,
    in_use,
    open_routes,
    ranks,
    service,
    sorted_by,
    unbroken,
    without,
)

_NEAREST = 5  # vehicles that are asked first
_VISITS = 8_000_000  # that the route service drives for all of a vehicle's jobs


@dataclass(frozen=True, kw_only=True)
class Place:
    """The figures are what the whole plan gains by the move. `str` gives them in words."""

    vehicle: str  # its id
    position: int  # in its route, from 0
    cost: float
    lateness: float
    late_stops: int
    is_present: bool  # the stop is here already
    _instance: Instance = field(repr=False, compare=False)
    _number: int = field(repr=False)
    _rows: tuple[int, ...] = field(repr=False)  # the route with the stop in it
    _late: int = field(repr=False)  # how many of its stops are late
    _barred: str = field(repr=False)  # what rules the move out, beyond the route itself
    _is_broken: bool = field(repr=False)  # the route, by the route service

    @property
    def fault(self) -> str:
        """The first rule that the vehicle would then break, or ""."""
        if self._barred or not self._is_broken:
            return self._barred
        return first_fault(self._instance, self._number, self._rows)

    def price(self, money: Callable[[float], str] | None = None) -> str:
        """As in "+4.20, nobody late". `money` writes an amount of it."""
        if self.fault or self.is_present:
            return self.fault or "its present place is the best here"
        size = abs(self.cost)
        if has_costs(self._instance):
            amount = money(size) if money else number_text(size, 0 if size >= 10 else 2)
        else:
            amount = length(self._instance, size)
        return f"{'−' if self.cost < -TOLERANCE else '+'}{amount}, {self._punctuality()}"

    def _punctuality(self) -> str:
        more, time = abs(self.late_stops), duration(self._instance, abs(self.lateness))
        if self.late_stops > 0:
            by = f", by {time}{' in all' * (more > 1)}" if self.lateness > TOLERANCE else ""
            return f"{more} more {'stop' if more == 1 else 'stops'} late{by}"
        if abs(self.lateness) > TOLERANCE:
            return f"{time} {'more' if self.lateness > 0 else 'less'} lateness"
        return "nobody later" if self._late else "nobody late"

    def __str__(self) -> str:
        return f"{roster(self._instance)[self._number].name}: {self.price()}"


def best_places(
    instance: Instance, routes: Routes, job: Job, row: int, numbers: Iterable[int]
) -> list[Place]:
    """One on each of these vehicles, the best first. Positions are those of the stop `row`."""
    routing, rest = service(instance), without(instance, routes, job)
    tried = {number: rest.get(number, []) for number in numbers}
    ways = routing.insertions(tried, job, only=NearestPlaces(instance, job))
    source = next((number for number, rows in routes.items() if row in rows), None)
    saved = {"cost": column(instance, "prize")[list(job)].sum(), "delay": 0, "late_stops": 0}
    if source is not None:
        present, left = (routing.evaluate(source, each[source]) for each in (routes, rest))
        saved = {name: present[name] - left[name] for name in saved}
    used, locked = in_use(instance, rest), locked_stops(instance)
    holders = {locked[instance.ids[r]] for r in job if instance.ids[r] in locked}

    def place(way: int) -> Place:
        number, rows = int(ways.vehicle[way]), ways.rows(way)
        before, after = ways.before[way], ways.after[way]
        if number == source:
            both = [ranks(instance, before, totals) for totals in (present, after)]
            if sorted_by(list(zip(*both, strict=True)))[0] == 0:
                rows, after = routes[number], present
        gain = {name: float(after[name] - before[name] - saved[name]) for name in saved}
        return Place(
            vehicle=roster(instance)[number].id,
            position=rows.index(row),
            cost=gain["cost"],
            lateness=gain["delay"],
            late_stops=round(gain["late_stops"]),
            is_present=rows == routes.get(number),
            _instance=instance,
            _number=number,
            _rows=tuple(rows),
            _late=round(after["late_stops"]),
            _barred=_barred(instance, used, holders, number),
            _is_broken=bool(after["broken"]),
        )

    order = sorted_by(ranks(instance, ways.before, ways.after))
    firsts = order[np.sort(np.unique(ways.vehicle[order], return_index=True)[1])]
    return sorted(
        map(place, firsts.tolist()), key=lambda place: bool(place._barred or place._is_broken)
    )


def route_with(
    instance: Instance, number: int, rows: list[int], job: Job, row: int, position: int
) -> list[int]:
    """`rows`, which lack `row`, with it as near to `position` as leaves every job whole."""
    others = [other for other in rows if other not in job]
    wanted = sum(other not in job for other in rows[:position])

    def about_there(number: int, _: Ints, places: Records) -> Records:
        gaps = places["last" if row == job[-1] else "first"]
        apart = abs(gaps + len(done_rows(instance, number)) - wanted)
        return places[apart <= apart.min() + 2]  # a call to load shifts the positions by one

    ways = service(instance).insertions({number: others}, job, new_trips=False, only=about_there)
    routes = [ways.rows(way) for way in range(len(ways.vehicle))]
    at = np.array([sum(r not in job for r in route[: route.index(row)]) for route in routes])
    # The other half of a shipment stays where it is, if it can.
    moves_more = [[other for other in route if other != row] != rows for route in routes]
    keys = [abs(at - wanted), at, moves_more, *ranks(instance, ways.before, ways.after)]
    return routes[sorted_by(keys)[0]]


def handed_on(instance: Instance, routes: Routes, jobs: list[Job], off_road: set[int]) -> Routes:
    """With each job on a vehicle that passes near, or any in use, or an idle one; if it fits."""
    routes, able = dict(routes), open_routes(instance, routes, off_road)
    for job in jobs:
        around = NearestRoutes(instance, able)
        near = around.passing(job)
        for group in (near[:_NEAREST], near[_NEAREST:], around.idle):
            tried = {number: able[number] for number in group}
            nearest = NearestPlaces(instance, job, places_each(tried, _VISITS // len(jobs)))
            ways = service(instance).insertions(tried, job, only=nearest)
            if best := unbroken(instance, ways)[:1]:
                number = int(ways.vehicle[best[0]])
                routes[number] = able[number] = ways.rows(best[0])
                able = open_routes(instance, routes, off_road) if group is around.idle else able
                break
    return routes


def _barred(instance: Instance, used: Routes, holders: set[int], number: int) -> str:
    """What rules the move out, beyond the route itself."""
    vehicles = roster(instance)
    if others := holders - {number}:
        return f"the stop is locked to {vehicles[min(others)].name}"
    if {vehicles[number].id, vehicles[number].name} & set(instance.locked_routes):
        return "its route is locked"
    if number not in used and len(used) >= instance.fleet:
        return f"only {counted(instance.fleet, 'vehicle')} may be used"
    return ""
