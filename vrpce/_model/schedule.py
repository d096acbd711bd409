"""When a vehicle is where, and what it carries: the one definition of a route's measures."""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from vrpce._model.fleet import HOUR, Break, Vehicle, wages
from vrpce._model.goods import on_board, shipments_on_board
from vrpce._model.goods import trips as trips
from vrpce._model.instance import (
    Instance,
    done_rows,
    hour_length,
    roster,
    shipment_at,
    state_of,
    windows_of,
)
from vrpce._model.objectives import TOLERANCE
from vrpce._model.past import Past, VehicleState, still_to_do
from vrpce._model.timing import (
    NOISE,
    Call,
    Caution,
    Ride,
    Route,
    Timetable,
    drive,
    key,
    shortest_ride,
    timetable,
)
from vrpce._model.traffic import USUAL_SPREADS
from vrpce._model.travel import Travel, travel_of
from vrpce._model.week import day_of
from vrpce._model.windows import first_start

# Under the safe departure, a late stop is worth so many hours of a vehicle's day: where those are
# paid for, and where they are not.
_WORTH_PAID, _WORTH_UNPAID = 1.5, 4.0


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
    vehicle, (rows, table) = roster(instance)[number], planned_ahead(instance, route, number)
    driven, (loaded, *held) = drive(table), on_board(instance, number, rows)
    rests: list[Rest] = []
    visits, clock, driving, standing = [], table.depart, 0.0, 0.0
    for position, (call, (leg, rested), start) in enumerate(
        zip(table.route.calls, *driven[:2], strict=True)
    ):
        resting = 0.0
        for at in rested:
            rests.append(Rest(table.route.breaks[len(rests)], at, position))
            resting += rests[-1].rule.length
        wait, clock = max(0.0, start - clock - leg.driving - resting), start + call.service
        driving, standing = driving + leg.driving, standing + call.service + resting
        if position < len(rows):
            late = start - call.windows[-1][1]
            delay, wait = (
                late if call.is_stop and late > NOISE else 0.0,
                wait if wait > NOISE else 0.0,
            )
            visits.append(
                Visit(
                    rows[position],
                    leg.arrival,
                    wait,
                    start,
                    delay,
                    clock,
                    leg.driving,
                    held[position],
                )
            )
    travel, state = travel_of(instance, vehicle), state_of(instance, number)
    path = list(pairwise([state.place, *rows, _end_of(instance, vehicle)]))
    distance, hours = sum(travel.distance(*leg) for leg in path), clock - table.depart
    by_leg = 0.0 if travel.costs is None else sum(travel.cost(*leg) for leg in path)
    ahead = Schedule(
        vehicle=number,
        depart=table.depart,
        visits=tuple(visits),
        rests=tuple(rests),
        back=clock,
        distance=distance,
        driving=driving,
        waiting=max(0.0, round(hours - driving - standing, 9)),
        cost=by_leg + _cost(vehicle, distance, driving, standing, hours),
        loaded=loaded,
    )
    return _after(instance, state.past, ahead, by_leg) if state.past else ahead


def planned_ahead(
    instance: Instance, route: Sequence[int], number: int
) -> tuple[list[int], Timetable]:
    """The rows of `route` that the vehicle has yet to do, and how they are timed."""
    vehicle, state = roster(instance)[number], state_of(instance, number)
    rows = still_to_do(route, done_rows(instance, number)) if state.past else list(route)
    travel = travel_of(instance, vehicle)
    calls, release = _calls(instance, number, travel, state, rows)
    rides = _rides(instance, rows) if instance.shipments else []
    timed = Route(
        calls, state.breaks, travel.speeds, rides, vehicle.max_hours, caution_of(instance, vehicle)
    )
    if state.breaks and (rides or any(rest.max_load for rest in state.breaks)):
        timed = _with_barred_breaks(timed, on_board(instance, number, rows))
    rule, left = ("opening", state.past.depart) if state.past else (instance.departure, None)
    return rows, timetable(rule, timed, max(state.clock, release), left)


def caution_of(instance: Instance, vehicle: Vehicle) -> Caution:
    hours = _WORTH_PAID if vehicle.cost_per_hour else _WORTH_UNPAID
    worth = hours * hour_length(instance) if instance.departure == "safe" else 0.0
    return Caution(instance.spreads or USUAL_SPREADS, worth)


def _cost(
    vehicle: Vehicle, distance: float, driving: float, standing: float, hours: float
) -> float:
    by_time = vehicle.cost_per_driving_hour * driving + vehicle.cost_per_service_hour * standing
    by_way = vehicle.fixed_cost + vehicle.cost_per_km * distance
    return by_way + by_time / HOUR + wages(vehicle, hours)


def past_leg_costs(instance: Instance, number: int) -> float:
    """What a vehicle's profile charges for the legs that it has behind it."""
    vehicle = roster(instance)[number]
    start = None if vehicle.start is None else instance.row(vehicle.start)
    path = [start, *done_rows(instance, number), state_of(instance, number).place]
    return sum(travel_of(instance, vehicle).cost(*leg) for leg in pairwise(path))


def _after(instance: Instance, past: Past, onward: Schedule, by_leg: float) -> Schedule:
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
    back = onward.back if onward.visits or onward.hours or onward.rests else past.ready
    distance, driving = past.distance + onward.distance, past.driving + onward.driving
    standing = sum(v.leave - v.start for v in visits) + sum(rest.rule.length for rest in rests)
    hours, vehicle = back - past.depart, roster(instance)[onward.vehicle]
    totals = (back, distance, driving, max(0.0, round(hours - driving - standing, 9)))
    cost = _cost(vehicle, distance, driving, standing, hours)
    cost += by_leg + past_leg_costs(instance, onward.vehicle)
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


def _end_of(instance: Instance, vehicle: Vehicle) -> int | None:
    return None if vehicle.end is None else instance.row(vehicle.end)


def _calls(
    instance: Instance, number: int, travel: Travel, state: VehicleState, rows: list[int]
) -> tuple[list[Call], float]:
    """The route's calls, and the release of its first trip."""
    vehicle, goods = roster(instance)[number], instance.release
    releases = (
        0.0 if goods is None else float(goods[trip].max(initial=0))
        for trip in trips(instance, rows)
    )
    first, here, calls = next(releases), state.place, list[Call]()
    ride_ends = ride_deadlines(instance) if instance.past else {}
    day = day_of(instance, number)
    for row in rows:
        leg, windows = travel.drive(here, row), windows_of(instance, row, day)
        closes = windows[-1][1]
        if row < instance.depots:
            calls.append(Call(leg, windows, closes, vehicle.reload_time, next(releases)))
        else:
            service, setup = times_at(instance, vehicle, row)
            if setup:
                sets_out = not calls and bool(state.past and state.past.is_arriving)
                stays = here is not None and site_of(instance, here) == site_of(instance, row)
                service += setup * (leg + travel.distance(here, row) > 0 or sets_out or not stays)
            deadline = min(closes + instance.max_late, ride_ends.get(row, math.inf))
            calls.append(Call(leg, windows, deadline, service, 0.0, True))
        here = row
    closes = vehicle.shift[1]
    calls.append(Call(travel.drive(here, _end_of(instance, vehicle)), ((0.0, closes),), closes))
    return calls, first


def times_at(instance: Instance, vehicle: Vehicle, row: int) -> tuple[float, float]:
    """A stop's service and setup, for this vehicle."""
    service, setup = (
        instance.service.item(row),
        0.0 if instance.setup is None else instance.setup.item(row),
    )
    if instance.times_by_type:
        service, setup = instance.times_by_type.get(vehicle.type, {}).get(
            instance.ids[row], (service, setup)
        )
    return service * vehicle.service_factor, setup * vehicle.service_factor


def site_of(instance: Instance, row: int) -> str:
    """Two stops with no way between them share a setup, unless this tells them apart."""
    stop = instance.ids[row]
    return instance.sites.get(stop) or instance.customer_numbers.get(stop, "")


@lru_cache(maxsize=4)
def ride_deadlines(instance: Instance) -> dict[int, float]:
    """By row, when the shipments on board must arrive. Too long a ride ends as soon as it can."""
    deadlines = {}
    for number, vehicle in enumerate(roster(instance) if instance.shipments else ()):
        state = state_of(instance, number)
        left = {visit.stop: visit.leave for visit in state.past.visits} if state.past else {}
        for shipment in shipments_on_board(instance, number):
            row = instance.row(shipment.delivery)
            soonest = travel_of(instance, vehicle).arrive(state.place, row, state.clock)
            limit = left[shipment.pickup] + shipment.max_ride
            deadlines[row] = max(limit, first_start(windows_of(instance, row), soonest))
    return deadlines


def _rides(instance: Instance, rows: list[int]) -> list[Ride]:
    """Those with a limit, in the order of their deliveries."""
    rides, collected = [], {}
    for position, row in enumerate(rows):
        if (shipment := shipment_at(instance, row)) and shipment.max_ride < math.inf:
            if instance.ids[row] == shipment.pickup:
                collected[shipment.delivery] = position
            elif shipment.delivery in collected:
                rides.append(Ride(collected[shipment.delivery], position, shipment.max_ride))
    return rides


def _with_barred_breaks(route: Route, held: list[tuple[float, ...]]) -> Route:
    """No break falls in a ride that has no time for it, or while too much is on board."""
    spare = [math.inf] * len(route.calls)
    for ride in route.rides:
        slack = ride.longest - shortest_ride(route, ride)
        for leg in range(ride.pickup + 1, ride.delivery + 1):
            spare[leg] = min(spare[leg], slack)
    calls = [
        call._replace(
            barred=frozenset(
                key(rest)
                for rest in route.breaks
                if rest.length > time + TOLERANCE or is_too_heavy(rest, load)
            )
        )
        for call, time, load in zip(route.calls, spare, held, strict=True)
    ]
    return route._replace(calls=calls)


def is_too_heavy(rest: Break, load: Sequence[float]) -> bool:
    return any(held > most + TOLERANCE for held, most in zip(load, rest.max_load, strict=False))
