"""A routing problem: stops, travel matrices, fleet and rules."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np

from vrpce._model.arrays import Floats
from vrpce._model.day_log import Event, Page
from vrpce._model.errors import InputError
from vrpce._model.fleet import COSTS, HOUR, MAIN_DEPOT, MAX_VEHICLES, Vehicle, one_by_one
from vrpce._model.instance_checks import MAX_CUSTOMERS as MAX_CUSTOMERS
from vrpce._model.instance_checks import check_and_freeze
from vrpce._model.past import Past, VehicleState
from vrpce._model.shipments import Shipment
from vrpce._model.traffic import Profile, RushHour, Spreads
from vrpce._model.week import Days
from vrpce._model.windows import Window, Windows

Departure = Literal["opening", "just-in-time", "latest", "safe"]


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Instance:
    """A problem to solve. Row 0 of every array is the depot, and further depots follow it.

    Times count from the depot's opening. An open-ended `due`, `capacity` or `max_late` is
    `math.inf`. The matrices (row = from) may be asymmetric and break the triangle inequality.

    Without `vehicles` there are `fleet` alike of this `capacity`. With them, these two are further
    limits: on how many are used, and on the first load.
    """

    name: str
    ids: tuple[str, ...]
    names: tuple[str, ...]  # "" where a stop has none
    demand: Floats  # (stops,), or (stops, loads) where there are several
    ready: Floats
    due: Floats  # a depot's is its closing time
    service: Floats
    distance: Floats
    travel_time: Floats
    capacity: float = math.inf
    fleet: int = -1  # left out: all `vehicles`, or else one for each customer
    coordinates: Floats | None = None  # (stops, 2): latitude and longitude, or x and y
    geographic: bool = False
    metric: bool = True  # km and seconds; otherwise the file's own units
    opens_at: float | None = None  # seconds after midnight, where the day has clock times
    max_late: float = math.inf  # per stop; 0 makes the windows hard
    departure: Departure = "opening"
    travel_source: str = ""  # where the matrices come from, in words
    description: str = ""
    warnings: tuple[str, ...] = field(default=())
    notes: tuple[str, ...] = ()  # those of the warnings that are routine, and no doubts

    depots: int = 1  # so many rows are depots or drivers' homes
    vehicles: tuple[Vehicle, ...] = ()
    loads: tuple[str, ...] = ("",)  # their names, such as "kg"
    pickup: Floats | None = None  # shaped as `demand`
    priority: Floats | None = None  # whole numbers; the higher, the later a stop is left out
    prize: Floats | None = None  # above 0: optional, and this is the cost of leaving it out
    release: Floats | None = None  # when a stop's goods can leave the depot
    setup: Floats | None = None  # more service, unless the vehicle is at that place already
    allow_unserved: bool = False
    # While nobody has chosen `departure`: the rule for the runs that "safe" does not suit.
    fallback_departure: Departure | None = None
    shipments: tuple[Shipment, ...] = ()
    profiles: Mapping[str, Profile] = field(default_factory=dict)  # by the name that vehicles give
    rush_hours: tuple[RushHour, ...] = ()
    rush_source: str = ""  # where they come from, in words
    spreads: Spreads | None = None  # of times on a usual day, where they have been measured
    # By a vehicle's `type` and a stop's id: its service and setup there.
    times_by_type: Mapping[str, Mapping[str, tuple[float, float]]] = field(default_factory=dict)

    # These are by stop id, and name only the stops that have any.
    windows: Mapping[str, Windows] = field(default_factory=dict)  # in place of `ready` and `due`
    needs: Mapping[str, frozenset[str]] = field(default_factory=dict)  # skills
    details: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # address, phone, notes
    baseline: Mapping[str, str] = field(default_factory=dict)  # its vehicle's id in an earlier plan
    baseline_starts: Mapping[str, float] = field(default_factory=dict)  # its time in that plan
    locks: Mapping[str, str] = field(default_factory=dict)  # the vehicle that must serve it
    customer_numbers: Mapping[str, str] = field(default_factory=dict)  # who it is from day to day
    usual_drivers: Mapping[str, str] = field(default_factory=dict)  # a vehicle's id; only a wish
    sites: Mapping[str, str] = field(default_factory=dict)  # only stops at one site share a setup
    promises: Mapping[str, Window] = field(default_factory=dict)  # the window that it was told
    own_windows: Mapping[str, Windows] = field(default_factory=dict)  # while cut to that promise
    # For a pickup at a broken vehicle, the pickup at which that vehicle had collected the goods.
    handovers: Mapping[str, str] = field(default_factory=dict)

    # The days that are planned as one problem, such as "Mon". With none it is a single day.
    week: Days = ()
    week_start: str = ""  # the date of its Monday, as in "2027-01-11"
    # By stop id: it is visited on each day of one of these sets. Others are visited once.
    visit_days: Mapping[str, tuple[Days, ...]] = field(default_factory=dict)
    windows_by_day: Mapping[str, Mapping[str, Windows]] = field(default_factory=dict)

    # By vehicle id, a plan for the search to start from. It binds nothing.
    starting_routes: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    # Likewise, the routes as they are driven today, for plans to be compared with.
    current_routes: Mapping[str, tuple[str, ...]] = field(default_factory=dict)

    # These are by vehicle id. `lock` and `replan` set them.
    locked_routes: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    baseline_routes: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    pages: Mapping[str, Page] = field(default_factory=dict)  # what the drivers hold
    past: Mapping[str, Past] = field(default_factory=dict)  # of those that have left by `now`

    log: tuple[Event, ...] = ()  # the day so far, from which `replan` derives `past`
    no_news: str = ""  # the `problem_digest` at a replan that had nothing new to plan for
    now: float | None = None  # when the day was planned again, if it had begun
    roads: str = ""  # which road network and profile gave the matrices
    places_from: str = ""  # who must be credited for the coordinates
    # By id, the name and address of orders that have no row, since their address was not found.
    unplaced: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    epoch: float = 0.0  # the time 0 as the file gave it, such as a timestamp

    def __post_init__(self) -> None:
        check_and_freeze(self)

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {self.customers} customers>"

    @property
    def customers(self) -> int:
        return len(self.ids) - self.depots

    @property
    def closing(self) -> float:
        """When every vehicle that ends at the first depot must be back."""
        return float(self.due[0])

    def row(self, stop_id: str) -> int:
        """The row of a stop in the arrays."""
        try:
            return self._rows[stop_id]
        except KeyError:
            raise InputError(f"{self.name} has no stop with the id {stop_id!r}.") from None

    def with_rules(
        self,
        *,
        vehicles: int | Iterable[Vehicle] | None = None,
        capacity: float | None = None,
        max_late: float | None = None,
        departure: Departure | None = None,
        allow_unserved: bool | None = None,
    ) -> "Instance":
        """A copy under other rules. What is left out stays as it is.

        `vehicles` is how many may be used, or a whole new fleet.
        """
        kinds, fleet, most = self.vehicles, self.fleet, self.capacity
        if isinstance(vehicles, Iterable):
            kinds, fleet, most = tuple(vehicles), -1, math.inf
        elif vehicles is not None:
            if self.week and vehicles != fleet:
                raise InputError(f"{self.name}: a week uses all its vehicles. Change their list.")
            if vehicles == -1:
                raise InputError(f"{self.name}: the fleet has -1 vehicles; give 1 or more.")
            fleet = vehicles
        return replace(
            self,
            vehicles=kinds,
            fleet=fleet,
            capacity=most if capacity is None else capacity,
            max_late=self.max_late if max_late is None else max_late,
            departure=departure or self.departure,
            fallback_departure=None if departure else self.fallback_departure,
            allow_unserved=self.allow_unserved if allow_unserved is None else allow_unserved,
        )

    @cached_property
    def _rows(self) -> dict[str, int]:
        return {stop_id: row for row, stop_id in enumerate(self.ids)}

    @cached_property
    def _roster(self) -> tuple[Vehicle, ...]:
        kinds = self.vehicles or (Vehicle(count=min(self.fleet, self.customers, MAX_VEHICLES)),)
        singles = one_by_one([self._in_full(kind, self._priced) for kind in kinds])
        days = ((day, v) for day in self.week for v in singles if day in (v.days or self.week))
        return tuple([replace(v, days=(day,)) for day, v in days] if self.week else singles)

    @cached_property
    def _served(self) -> frozenset[int]:
        rows = (self.row(stop) for past in self.past.values() for stop in past.stops)
        return frozenset(row for row in rows if row >= self.depots)

    @cached_property
    def _priced(self) -> bool:
        by_leg = {name for name, profile in self.profiles.items() if profile.cost is not None}
        rates = (*COSTS, "overtime_per_hour")
        return any(v.profile in by_leg or any(getattr(v, r) for r in rates) for v in self.vehicles)

    @cached_property
    def _shipments(self) -> dict[int, Shipment]:
        return {self.row(i): each for each in self.shipments for i in (each.pickup, each.delivery)}

    @cached_property
    def _numbers(self) -> dict[str, int]:
        last_first = list(enumerate(self._roster))[::-1]
        return {v.name: n for n, v in last_first} | {v.id: n for n, v in last_first}

    def _in_full(self, kind: Vehicle, priced: bool) -> Vehicle:
        places = (kind.start, kind.end, kind.load_at, kind.unload_at)
        start, end, load_at, unload_at = (self.ids[0] if at == MAIN_DEPOT else at for at in places)
        first, *others = kind.capacity or (math.inf,) * len(self.loads)
        opens = 0.0 if start is None else float(self.ready[self.row(start)])
        closes = math.inf if end is None else float(self.due[self.row(end)])
        return replace(
            kind,
            start=start,
            end=end,
            load_at=load_at,
            unload_at=unload_at,
            capacity=(min(first, self.capacity), *others),
            shift=(max(kind.shift[0], opens), min(kind.shift[1], closes)),
            cost_per_km=kind.cost_per_km if priced else 1.0,
            max_hours=min(kind.max_hours, kind.max_week_hours),
        )


def roster(instance: Instance) -> tuple[Vehicle, ...]:
    """Every vehicle on its own, with its name and id and nothing left to a default.

    A vehicle's number is its place here. Its shift lies within its depots' hours. In a week it
    stands here once for each day that it works, with that day alone as its `days`.
    """
    return instance._roster


def vehicle_number(instance: Instance, vehicle: str, day: str = "") -> int:
    """The place in the roster of the vehicle with this id, or else this name."""
    if vehicle not in instance._numbers:
        raise InputError(f"{instance.name} has no vehicle called {vehicle!r}.")
    first, vehicles = instance._numbers[vehicle], roster(instance)
    if not (day and instance.week):
        return first
    for number in range(first, len(vehicles)):
        if (vehicles[number].id, vehicles[number].days) == (vehicles[first].id, (day,)):
            return number
    raise InputError(f"{instance.name}: {vehicles[first].name} does not work on {day}.")


def state_of(instance: Instance, number: int) -> VehicleState:
    vehicle = roster(instance)[number]
    if past := instance.past.get(vehicle.id):
        clock = max(past.ready, instance.now or 0)
        return VehicleState(instance.row(past.place), clock, past.breaks, vehicle.cargo, past)
    start = None if vehicle.start is None else instance.row(vehicle.start)
    return VehicleState(start, vehicle.shift[0], vehicle.breaks, vehicle.cargo, None)


def customer_rows(instance: Instance) -> range:
    return range(instance.depots, len(instance.ids))


def done_rows(instance: Instance, number: int) -> list[int]:
    """The visits that this vehicle has behind it. Each of its routes begins with them."""
    past = instance.past.get(roster(instance)[number].id)
    return [instance.row(stop) for stop in past.stops] if past else []


def served_rows(instance: Instance) -> frozenset[int]:
    """The customers that have been served by now."""
    return instance._served


def deliveries(instance: Instance) -> Floats:
    """(stops, loads)"""
    return instance.demand.reshape(len(instance.ids), -1)


def pickups(instance: Instance) -> Floats:
    """(stops, loads)"""
    shape = deliveries(instance).shape
    return np.zeros(shape) if instance.pickup is None else instance.pickup.reshape(shape)


def shipment_at(instance: Instance, row: int) -> Shipment | None:
    """The shipment whose pickup or delivery this stop is."""
    return instance._shipments.get(row)


def column(instance: Instance, name: Literal["priority", "prize", "release", "setup"]) -> Floats:
    """One number a stop: zeros where the instance has none."""
    values: Floats | None = getattr(instance, name)
    return np.zeros(len(instance.ids)) if values is None else values


def windows_of(instance: Instance, row: int, day: str = "") -> Windows:
    several = instance.windows.get(instance.ids[row])
    if day:
        several = instance.windows_by_day.get(instance.ids[row], {}).get(day, several)
    return several or ((float(instance.ready[row]), float(instance.due[row])),)


def hour_length(instance: Instance) -> float:
    """In a file's own units, the time until the last window closes is taken for ten hours."""
    if instance.metric:
        return HOUR
    return float(instance.due[np.isfinite(instance.due)].max(initial=0)) / 10 or 60.0


def detail(instance: Instance, row: int | None, key: Literal["address", "phone", "notes"]) -> str:
    return "" if row is None else instance.details.get(instance.ids[row], {}).get(key, "")


def stop_name(instance: Instance, row: int) -> str:
    """What people know a stop by: its name, or else its address, or else ""."""
    return instance.names[row] or detail(instance, row, "address")


def stop_label(instance: Instance, row: int) -> str:
    """A stop as a message names it: "customer 14 (Bar Central)"."""
    name, kind = instance.names[row], "depot" if row < instance.depots else "customer"
    return f"{kind} {instance.ids[row]}" + (f" ({name})" if name else "")
