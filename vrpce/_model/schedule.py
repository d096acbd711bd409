"""When a vehicle is where, and what it carries: the one definition of a route's measures."""

from collections.abc import Iterator, Sequence
from operator import add
from typing import NamedTuple

from vrpce._model.fleet import HOUR, Break, Vehicle
from vrpce._model.instance import (
    Instance,
    deliveries,
    done_rows,
    pickups,
    roster,
    state_of,
    windows_of,
)
from vrpce._model.objectives import TOLERANCE
from vrpce._model.past import Past, VehicleState, still_to_do
from vrpce._model.timing import NOISE, Call, pass_leg, timetable
from vrpce._model.travel import travel_of
from vrpce._model.windows import first_start


class Visit(NamedTuple):
    """A stop, or a reload where `row` is a depot's."""

    row: int
    arrival: float
    wait: float  # breaks are not waiting
    start: float  # of the service
    delay: float
    leave: float
    drive: float  # the leg that leads here
    on_board: tuple[float, ...]  # on leaving, one amount a load


class Rest(NamedTuple):
    """A break as it is taken."""

    rule: Break
    start: float
    before: int  # the index of the next visit


class Schedule(NamedTuple):
    vehicle: int  # its number in the roster
    depart: float
    visits: tuple[Visit, ...]
    rests: tuple[Rest, ...]
    back: float
    distance: float
    driving: float
    waiting: float
    cost: float
    loaded: tuple[float, ...]  # on departure

    @property
    def delay(self) -> float:
        return sum(visit.delay for visit in self.visits)

    @property
    def late_stops(self) -> int:
        return sum(visit.delay > TOLERANCE for visit in self.visits)

    @property
    def hours(self) -> float:
        return self.back - self.depart

    @property
    def peak(self) -> tuple[float, ...]:
        """The most on board, one amount a load."""
        return tuple(map(max, zip(self.loaded, *(v.on_board for v in self.visits), strict=True)))

    @property
    def load(self) -> float:
        """The most on board of the first load."""
        return self.peak[0]


def schedule(instance: Instance, route: Sequence[int], number: int = 0) -> Schedule:
    """Drive one route of rows on the vehicle with this `number`, whatever rules that breaks.

    What the vehicle has done already comes first, as it was.
    """
    state, ahead = still_ahead(instance, route, number)
    return _after(instance, state.past, ahead) if state.past else ahead


def still_ahead(
    instance: Instance, route: Sequence[int], number: int
) -> tuple[VehicleState, Schedule]:
    """The vehicle as it sets out on what it has yet to do of `route`, and that part alone."""
    state = state_of(instance, number)
    rows = still_to_do(route, done_rows(instance, number)) if state.past else list(route)
    return state, _drive(instance, state, number, rows)


def _drive(instance: Instance, state: VehicleState, number: int, rows: list[int]) -> Schedule:
    vehicle = roster(instance)[number]
    distance, calls, release = _calls(instance, vehicle, state, rows)
    rule = "opening" if state.past else instance.departure
    depart, breaks, taken = timetable(rule, calls, state.breaks, max(state.clock, release))
    loaded, *on_board = _on_board(instance, state, rows)
    rests: list[Rest] = []
    visits, clock, driving, standing = [], depart, 0.0, 0.0
    for position, call in enumerate(calls):
        free = arrival = unrested = clock + call.drive
        if on_leg := breaks[len(rests) : taken[position]]:
            free, starts = pass_leg(clock, call.drive, on_leg)
            for rest, at in zip(on_leg, starts, strict=True):
                rests.append(Rest(rest, at, position))
                arrival += rest.length if at < arrival else 0.0
        start = max(first_start(call.windows, free), call.release)
        rested = sum(rest.length for rest in on_leg) if on_leg else 0.0
        clock = start + call.service
        driving, standing = driving + call.drive, standing + call.service + rested
        if position < len(rows):
            row, late = rows[position], start - call.windows[-1][1]
            delay = late if row >= instance.depots and late > NOISE else 0.0
            wait = max(0.0, start - unrested - rested)
            visits.append(
                Visit(row, arrival, wait, start, delay, clock, call.drive, on_board[position])
            )
    waiting = max(0.0, round(clock - depart - driving - standing, 9))
    cost = _cost(vehicle, distance, driving, standing, clock - depart)
    return Schedule(
        number, depart, tuple(visits), tuple(rests), clock, distance, driving, waiting, cost, loaded
    )


def _cost(
    vehicle: Vehicle, distance: float, driving: float, standing: float, hours: float
) -> float:
    by_time = vehicle.cost_per_driving_hour * driving + vehicle.cost_per_service_hour * standing
    by_time += vehicle.cost_per_hour * hours
    return vehicle.fixed_cost + vehicle.cost_per_km * distance + by_time / HOUR


def _after(instance: Instance, past: Past, onward: Schedule) -> Schedule:
    """The whole day of a vehicle that drives `onward` from where its `past` ends."""
    visits = past_visits(instance, past)
    rests = [Rest(rest.rule, rest.start, rest.before) for rest in past.rests]
    rests += [rest._replace(before=rest.before + len(visits)) for rest in onward.rests]
    if onward.visits:
        first, left = onward.visits[0], visits[-1].leave if visits else past.depart
        drive = past.approach + first.drive
        rested = sum(rest.rule.length for rest in rests if rest.before == len(visits))
        wait = max(0.0, first.start - left - drive - rested)
        arrival = first.arrival if first.drive else past.arrival
        visits += [first._replace(arrival=arrival, wait=wait, drive=drive), *onward.visits[1:]]
    back = onward.back if onward.visits or onward.hours else past.ready
    distance, driving = past.distance + onward.distance, past.driving + onward.driving
    standing = sum(v.leave - v.start for v in visits) + sum(rest.rule.length for rest in rests)
    hours, vehicle = back - past.depart, roster(instance)[onward.vehicle]
    totals = (back, distance, driving, max(0.0, round(hours - driving - standing, 9)))
    cost = _cost(vehicle, distance, driving, standing, hours)
    return Schedule(
        onward.vehicle, past.depart, tuple(visits), tuple(rests), *totals, cost, past.loaded
    )


def past_visits(instance: Instance, past: Past) -> list[Visit]:
    shared = Visit._fields[1:]
    return [
        Visit(instance.row(visit.stop), **{name: getattr(visit, name) for name in shared})
        for visit in past.visits
    ]


def path_of(instance: Instance, route: Schedule) -> list[int]:
    """The rows that a route passes, with its start and end where it has them."""
    vehicle = roster(instance)[route.vehicle]
    start, end = ([] if at is None else [instance.row(at)] for at in (vehicle.start, vehicle.end))
    return [*start, *(visit.row for visit in route.visits), *end]


def trips(instance: Instance, rows: Sequence[int]) -> Iterator[list[int]]:
    """The customers between one call at a depot and the next."""
    trip: list[int] = []
    for row in rows:
        if row < instance.depots:
            yield trip
            trip = []
        else:
            trip.append(row)
    yield trip


def _calls(
    instance: Instance, vehicle: Vehicle, state: VehicleState, rows: list[int]
) -> tuple[float, list[Call], float]:
    """The route's distance, its calls, and the release of its first trip."""
    travel, goods = travel_of(instance, vehicle), instance.release
    releases = (
        0.0 if goods is None else float(goods[trip].max(initial=0))
        for trip in trips(instance, rows)
    )
    first, here, total, calls = next(releases), state.place, 0.0, list[Call]()
    for row in rows:
        distance, drive = travel.distance(here, row), travel.drive(here, row)
        windows = windows_of(instance, row)
        closes = windows[-1][1]
        if row < instance.depots:
            calls.append(Call(drive, windows, closes, vehicle.reload_time, next(releases)))
        else:
            service = instance.service.item(row)
            if instance.setup is not None:
                sets_out = not calls and bool(state.past and state.past.is_arriving)
                stays = here is not None and site_of(instance, here) == site_of(instance, row)
                service += instance.setup.item(row) * (
                    drive + distance > 0 or sets_out or not stays
                )
            calls.append(Call(drive, windows, closes + instance.max_late, service))
        here, total = row, total + distance
    end, closes = None if vehicle.end is None else instance.row(vehicle.end), vehicle.shift[1]
    calls.append(Call(travel.drive(here, end), ((0.0, closes),), closes))
    return total + travel.distance(here, end), calls, first


def site_of(instance: Instance, row: int) -> str:
    """Two stops with no way between them share a setup, unless this tells them apart."""
    return instance.customer_numbers.get(instance.ids[row], "")


def _on_board(instance: Instance, state: VehicleState, rows: list[int]) -> list[tuple[float, ...]]:
    """On departure, and on leaving each visit."""
    given, found = deliveries(instance), list[tuple[float, ...]]()
    for trip in trips(instance, rows):
        dropped = given[trip]
        loaded = dropped.sum(axis=0)
        if state.cargo and not found:
            carried = {*trip, *map(instance.row, state.cargo.stops)}
            loaded = given[sorted(carried)].sum(axis=0) + (state.cargo.pickups or 0)
        changes = -dropped if instance.pickup is None else pickups(instance)[trip] - dropped
        found.append(tuple(loaded.tolist()))
        for change in changes.tolist():
            found.append(tuple(map(add, found[-1], change)))
    return [held if min(held) >= 0 else tuple(max(0.0, x) for x in held) for held in found]
