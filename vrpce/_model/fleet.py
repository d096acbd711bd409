"""Kinds of vehicle, and their rules."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from numbers import Integral, Real
from typing import NoReturn

from vrpce._model.errors import InputError
from vrpce._model.week import Days, in_order
from vrpce._model.windows import Window, Windows, first_start, merged

MAX_VEHICLES = 2000
MAX_BREAKS = 6
MAX_RELOADS = 32  # depots at which one vehicle may reload

HOUR = 3600

# As a vehicle's start or end: the instance's first depot, whatever its id.
MAIN_DEPOT = ""

COSTS = (
    "fixed_cost",
    "cost_per_km",
    "cost_per_driving_hour",
    "cost_per_service_hour",
    "cost_per_hour",
)
LIMITS = ("max_stops", "max_distance", "max_driving", "max_hours")


@dataclass(frozen=True, kw_only=True)
class Break:
    """A rest that starts within one of its windows. It may split a drive or fill a wait.

    Unless it is `always` taken, it is due only if the route would otherwise be under way when its
    last window closes. With `after`, it also starts before so much of the day has passed.
    """

    length: float
    windows: Windows = ((0.0, math.inf),)
    always: bool = False
    name: str = ""
    id: str = field(default="", compare=False)  # where files know it by one
    after: float = math.inf
    max_load: tuple[float, ...] = ()  # the most on board while it is taken, one amount a load

    def __post_init__(self) -> None:
        try:
            object.__setattr__(self, "windows", merged(self.windows))
        except (TypeError, ValueError) as cause:
            raise InputError(f"A break needs windows of (opens, closes): {cause}.") from None
        if not 0 <= self.length < math.inf:
            raise InputError(f"A break is {self.length:g} long. Give 0 or more.")
        object.__setattr__(self, "max_load", tuple(map(float, self.max_load)))
        if not self.after > 0 or not all(amount >= 0 for amount in self.max_load):
            raise InputError("A break must come after more than 0 hours, and with 0 or more load.")

    @property
    def closes(self) -> float:
        return self.windows[-1][1]


@dataclass(frozen=True, kw_only=True)
class Cargo:
    """What a vehicle that is under way has on board.

    No other vehicle can serve these stops, and it can deliver to others only after a reload.
    """

    stops: tuple[str, ...] = ()
    pickups: tuple[float, ...] = ()  # collected so far, one amount a load


@dataclass(frozen=True, kw_only=True)
class Vehicle:
    """`count` vehicles with the same rules. Times and distances are in the instance's units."""

    name: str = ""  # several are numbered: "Van 1", "Van 2"
    count: int = 1
    id: str = ""  # of a single vehicle, where files know it by something else than its name
    capacity: tuple[float, ...] = ()  # one for each of the instance's loads; none sets no limit
    skills: frozenset[str] = frozenset()
    start: str | None = MAIN_DEPOT  # a depot's id; with None the route begins at its first stop
    end: str | None = MAIN_DEPOT
    shift: Window = (0.0, math.inf)  # the earliest start and the latest end
    fixed_cost: float = 0.0
    cost_per_km: float = 0.0
    cost_per_driving_hour: float = 0.0
    cost_per_service_hour: float = 0.0  # reloads and breaks count as service
    cost_per_hour: float = 0.0  # from departure to end
    breaks: tuple[Break, ...] = ()
    max_stops: float = math.inf
    max_distance: float = math.inf
    max_driving: float = math.inf  # in seconds, as all times
    max_hours: float = math.inf
    reloads: tuple[str, ...] = ()  # the ids of depots where it may start another trip
    reload_time: float = 0.0
    speed: float = 1.0  # travel times are divided by it
    cargo: Cargo | None = None
    profile: str = ""  # one of the instance's `profiles`; without, it has the instance's matrices
    load_at: str | None = None  # a depot to call at before the first delivery
    unload_at: str | None = None  # and one after the last pickup. Both take `reload_time`
    service_factor: float = 1.0  # times at stops are multiplied by it
    type: str = ""  # for the instance's `times_by_type`
    paid_hours: float = 0.0  # at `cost_per_hour`, whether it works them or not
    overtime_after: float = math.inf  # from here on, `overtime_per_hour` is paid instead
    overtime_per_hour: float = 0.0
    days: Days = ()  # on which it works where a week is planned, such as "Mon"; none is every day
    max_week_hours: float = math.inf

    def __post_init__(self) -> None:
        capacity = (self.capacity,) if isinstance(self.capacity, Real) else self.capacity
        for name, value in {
            "capacity": tuple(map(float, capacity)),
            "skills": skill_set(self.skills),
            "days": in_order(self.days) if self.days else (),
            "shift": tuple(map(float, self.shift)),
            "breaks": tuple(sorted(self.breaks, key=lambda rest: (rest.windows, rest.length))),
            "reloads": (self.reloads,) if isinstance(self.reloads, str) else tuple(self.reloads),
        }.items():
            object.__setattr__(self, name, value)
        self._check_numbers()
        self._check_breaks()

    def _check_numbers(self) -> None:
        if not isinstance(self.count, Integral) or not 1 <= self.count <= MAX_VEHICLES:
            self._refuse(f"the count is {self.count}; give a whole number, 1 to {MAX_VEHICLES:,}")
        if self.id and self.count > 1:
            self._refuse("an id names one vehicle; leave it out or give a count of 1")
        for name in (*COSTS, "reload_time", "paid_hours", "overtime_per_hour"):
            if not 0 <= getattr(self, name) < math.inf:
                self._refuse(f"{name} is {getattr(self, name):g}; give 0 or more")
        for name in (*LIMITS, "max_week_hours"):
            if not getattr(self, name) >= 0:
                self._refuse(f"{name} is {getattr(self, name):g}; give 0 or more")
        if not all(amount >= 0 for amount in self.capacity):
            self._refuse("a capacity is below 0; give 0 or more")
        if len(self.reloads) > MAX_RELOADS:
            self._refuse(f"it may reload at {len(self.reloads)} depots; give at most {MAX_RELOADS}")
        if not 0 < self.speed < math.inf:
            self._refuse(f"the speed factor is {self.speed:g}; give a number above 0")
        if not 0 < self.service_factor < math.inf:
            self._refuse(f"the service factor is {self.service_factor:g}; give a number above 0")
        if not self.overtime_after >= self.paid_hours:
            self._refuse("its overtime begins within its paid hours; let it begin at their end")
        if len(self.shift) != 2 or not 0 <= self.shift[0] <= self.shift[1] or self.shift[0] > 1e15:
            self._refuse("its shift must start at 0 or later, and not end before it starts")

    def _check_breaks(self) -> None:
        if len(self.breaks) > MAX_BREAKS:
            self._refuse(f"it has {len(self.breaks)} breaks; give at most {MAX_BREAKS}")
        if len(self.breaks) > 1 and any(rest.after < math.inf for rest in self.breaks):
            self._refuse("a break after so many hours must be its only one; give the others none")
        clock, ends = self.shift
        for number, rest in enumerate(self.breaks, 1):
            start = first_start(rest.windows, clock)
            clock = start + rest.length
            if start > rest.closes or clock > ends:
                which = "its break" if len(self.breaks) == 1 else f"break {number}"
                self._refuse(f"{which} does not fit in its shift. Move the break or the shift")

    def _refuse(self, cause: str) -> NoReturn:
        raise InputError(f"{self.name or f'Vehicle {self.id}'.strip()}: {cause}.")


def wages(vehicle: Vehicle, hours: float) -> float:
    """What a day of this length costs by the hour."""
    overtime = max(0.0, hours - vehicle.overtime_after) if vehicle.overtime_per_hour else 0.0
    usual = max(hours - overtime, vehicle.paid_hours)
    return (vehicle.cost_per_hour * usual + vehicle.overtime_per_hour * overtime) / HOUR


def skill_set(skills: Iterable[object]) -> frozenset[str]:
    """Skills match in any letter case."""
    words = [skills] if isinstance(skills, str) else skills
    return frozenset(str(word).strip().casefold() for word in words)


def one_by_one(kinds: Sequence[Vehicle]) -> list[Vehicle]:
    """Every vehicle on its own, with its name and its id."""
    singles: list[Vehicle] = []
    for kind in kinds:
        for number in range(1, kind.count + 1):
            name = f"{kind.name} {number}" if kind.name and kind.count > 1 else kind.name
            known_as = kind.id or name or str(len(singles) + 1)
            singles.append(replace(kind, count=1, id=known_as, name=name or f"Vehicle {known_as}"))
    return singles
