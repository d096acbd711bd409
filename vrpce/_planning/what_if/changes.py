"""Changes to the business, and the day that each makes of a given one."""

import math
from collections import Counter
from dataclasses import dataclass, fields, replace
from numbers import Integral, Real
from typing import Any

import numpy as np

from vrpce._model.arrays import Floats
from vrpce._model.errors import InputError
from vrpce._model.fleet import MAX_VEHICLES, Vehicle, one_by_one
from vrpce._model.instance import Instance, customer_rows, roster, windows_of
from vrpce._model.jobs import Job, job_of
from vrpce._model.matrices import sealed
from vrpce._model.plan import paid_anyway
from vrpce._model.rows import fields_of_rows, with_matrices_changed
from vrpce._model.rules import has_costs
from vrpce._model.units import counted, duration, listed, number_text
from vrpce._planning.what_if.copies import with_copies

_RATES = ("fixed_cost", "cost_per_km", "cost_per_hour")
_OF_A_KIND = ("like", "capacity", *_RATES)


@dataclass(frozen=True, kw_only=True)
class Change:
    """What `what_if` tries. The fields combine, and `Change()` changes nothing.

    Without `like`, a further vehicle is of the commonest kind, and a smaller fleet does without
    those that it misses least. Times are in seconds, or in a planar file's own units.
    """

    vehicles: int = 0  # so many more; below 0, fewer
    swap: str = ""  # the vehicle to give up for one of another kind
    like: str = ""  # which vehicle is copied or taken away
    capacity: float | None = None  # these four are the copy's own. This is of the first load
    fixed_cost: float | None = None
    cost_per_km: float | None = None
    cost_per_hour: float | None = None
    windows: float = 0.0  # each opens so much earlier, and closes so much later
    shifts: float = 0.0  # each ends so much later
    orders: float = 0.0  # 0.1 is a tenth more, and -0.1 a tenth fewer
    depot: str = ""  # its new place: a stop's id or name, coordinates, or an address

    def __post_init__(self) -> None:
        if not isinstance(self.vehicles, Integral) or abs(self.vehicles) > MAX_VEHICLES:
            raise InputError(f"vehicles is {self.vehicles!r}. Give a whole number, as 1 or -1.")
        object.__setattr__(self, "vehicles", int(self.vehicles))
        for name in ("windows", "shifts", "orders", "capacity", *_RATES):
            value = getattr(self, name)
            if value is None and name in _OF_A_KIND:
                continue
            if not isinstance(value, Real) or not math.isfinite(value):
                raise InputError(f"{name} is {value!r}. Give a number.")
            object.__setattr__(self, name, float(value))
        if not -1 < self.orders <= 1:
            raise InputError(f"orders is {self.orders:+.0%}. Give between -99% and +100%.")
        if self.own_kind and self.vehicles <= 0 and not self.swap:
            raise InputError("A capacity or a cost is for a new vehicle. Add one, or swap one.")
        if self.like and not (self.vehicles or self.swap):
            raise InputError(f"Say how many vehicles like {self.like} to add or to take away.")

    @property
    def own_kind(self) -> dict[str, float]:
        """How a new vehicle differs from the one that it is `like`."""
        given = {name: getattr(self, name) for name in ("capacity", *_RATES)}
        return {name: value for name, value in given.items() if value is not None}


def allows_all_of(change: Change, other: Change) -> bool:
    """Whether whatever can be driven after `other` can be driven after `change`."""
    more = ("vehicles", "windows", "shifts")
    same = {field.name for field in fields(Change)} - {*more}
    if not change.swap and change.vehicles >= 0 >= other.vehicles:
        same -= {*_OF_A_KIND}
    return all(getattr(change, name) >= getattr(other, name) for name in more) and all(
        getattr(change, name) == getattr(other, name) for name in same
    )


def change_title(instance: Instance, change: Change) -> str:
    """As in "1 vehicle more and windows 30 min wider at each end"."""
    own = ", ".join(
        f"{k.replace('_', ' ')} {number_text(x, 3)}" for k, x in change.own_kind.items()
    )
    kind = (f" like {change.like}" if change.like else "") + (f" ({own})" if own else "")
    count, parts = counted(abs(change.vehicles), "vehicle"), []
    if change.vehicles:
        parts.append(f"{count} {'more' if change.vehicles > 0 else 'fewer'}{kind}")
    if change.swap:
        parts.append(f"in place of {change.swap}, a vehicle{kind or ' like it'}")
    if time := change.windows:
        how = "wider" if time > 0 else "narrower"
        parts.append(f"windows {duration(instance, abs(time))} {how} at each end")
    if time := change.shifts:
        parts.append(
            f"shifts {duration(instance, abs(time))} {'longer' if time > 0 else 'shorter'}"
        )
    if share := change.orders:
        parts.append(f"{number_text(100 * abs(share))}% {'more' if share > 0 else 'fewer'} orders")
    if change.depot:
        parts.append(f"the depot at {change.depot}")
    title = listed(parts or ["no change"])
    return title[0].upper() + title[1:]


def changed(instance: Instance, change: Change) -> Instance:
    """All of a change but the depot's place, which takes a map. Orders may then be left out."""
    if instance.baseline or instance.past or instance.locked_routes:
        raise InputError(f"{instance.name} was planned again. Ask about the day as it was saved.")
    day = replace(instance, allow_unserved=True, current_routes={}, starting_routes={})
    if change.vehicles or change.swap:
        day = _with_fleet(day, change)
    if change.shifts:
        day = _with_shifts(day, change.shifts)
    if change.windows:
        day = _with_windows(day, change.windows)
    return _with_orders(day, change.orders) if change.orders else day


def _with_fleet(day: Instance, change: Change) -> Instance:
    if day.fleet + change.vehicles < 1:
        raise InputError(f"{day.name} has only {counted(day.fleet, 'vehicle')}. Keep at least one.")
    if not has_costs(day) and change.own_kind.keys() & {*_RATES}:
        raise InputError(f"{day.name}: its vehicles have no costs, so a new one can have none.")
    is_simple = not (change.like or change.swap or change.own_kind)
    if is_simple and not day.vehicles and not (day.locks or day.usual_drivers):
        return replace(day, fleet=day.fleet + change.vehicles)
    fleet = one_by_one(day.vehicles or [Vehicle(count=len(roster(day)))])
    # A limit on how many go out lets the search pick them, but ends no wages and lifts no lock.
    is_limit_enough = change.vehicles > 0 or not (paid_anyway(day) or day.locks)
    if is_simple and is_limit_enough and day.fleet + change.vehicles <= len(fleet):
        return replace(day, fleet=day.fleet + change.vehicles)
    # The day's limit on the first load would bind a new kind too.
    fleet = [replace(v, capacity=own.capacity) for v, own in zip(fleet, roster(day), strict=False)]
    gone = [_called(day, fleet, change.swap)] if change.swap else []
    model = _called(day, fleet, change.like) if change.like else (gone or [_commonest(fleet)])[0]
    for _ in range(-change.vehicles):
        left = [vehicle for vehicle in fleet if vehicle not in gone]
        alike = [vehicle for vehicle in left if _kind(vehicle) == _kind(model)]
        if change.like and not alike:
            raise InputError(f"{day.name} has too few vehicles like {change.like}. Take fewer.")
        gone.append(model if model in left else _commonest(alike or left))
    own: dict[str, Any] = change.own_kind
    if "capacity" in own:
        own["capacity"] = (own["capacity"], *model.capacity[1:])
    taken = {name for vehicle in fleet for name in (vehicle.id, vehicle.name)}
    count = max(change.vehicles, 0) + bool(change.swap)
    names = [name for n in range(1, count + len(taken) + 1) if (name := f"New {n}") not in taken]
    fleet = [vehicle for vehicle in fleet if vehicle not in gone]
    fleet += [replace(model, name=name, id=name, **own) for name in names[:count]]
    ids = {vehicle.id for vehicle in fleet}
    return replace(
        day,
        vehicles=tuple(fleet),
        fleet=min(day.fleet + change.vehicles, len(fleet)),
        capacity=math.inf,
        locks={stop: v for stop, v in day.locks.items() if v in ids},
        usual_drivers={stop: v for stop, v in day.usual_drivers.items() if v in ids},
    )


def _called(day: Instance, fleet: list[Vehicle], name: str) -> Vehicle:
    """By its id or its name; "Van" is the last of Van 1, Van 2 and so on."""
    wanted = name.strip().casefold()
    for names in ((lambda v: v.id), (lambda v: v.name), (lambda v: v.name.rpartition(" ")[0])):
        if found := [vehicle for vehicle in fleet if names(vehicle).casefold() == wanted]:
            return found[-1]
    known = ", ".join(vehicle.name for vehicle in fleet[:12])
    raise InputError(f"{day.name} has no vehicle called {name!r}. Name one of {known}.")


def _kind(vehicle: Vehicle) -> Vehicle:
    return replace(vehicle, name="", id="")


def _commonest(fleet: list[Vehicle]) -> Vehicle:
    counts = Counter(map(_kind, fleet))
    return max(reversed(fleet), key=lambda vehicle: counts[_kind(vehicle)])


def _with_shifts(day: Instance, longer: float) -> Instance:
    """The depots stay open as much longer."""
    due = day.due.copy()
    due[: day.depots] = np.maximum(due[: day.depots] + longer, day.ready[: day.depots])
    kinds = (
        replace(
            kind,
            shift=(kind.shift[0], max(kind.shift[0], kind.shift[1] + longer)),
            max_hours=max(0.0, kind.max_hours + longer),
        )
        for kind in day.vehicles
    )
    return replace(day, due=due, vehicles=tuple(kinds))


def _with_windows(day: Instance, wider: float) -> Instance:
    """One that would shrink to nothing becomes its middle."""

    def moved(opens: float, closes: float) -> tuple[float, float]:
        by = max(wider, (opens - closes) / 2)
        return max(0.0, opens - by) if opens else 0.0, closes + by

    rows = customer_rows(day)
    windows = {day.ids[row]: tuple(moved(*w) for w in windows_of(day, row)) for row in rows}
    return replace(day, windows=windows)


def _with_orders(day: Instance, share: float) -> Instance:
    """The same calls are drawn each time, evenly over the distance from the depot."""
    jobs = list(dict.fromkeys(job_of(day, row) for row in customer_rows(day)))
    jobs.sort(key=lambda job: day.distance[0, job[0]])
    count = min(round(abs(share) * len(jobs)), len(jobs) - (share < 0))
    drawn = [jobs[int((k + 0.5) * len(jobs) / count)] for k in range(count)]
    if share > 0:
        return _with_neighbours(day, drawn)
    gone = {row for job in drawn for row in job}
    return replace(day, **fields_of_rows(day, [r for r in range(len(day.ids)) if r not in gone]))


def _with_neighbours(day: Instance, jobs: list[Job]) -> Instance:
    """A new customer like each of these, as far from it as its nearest neighbour is."""
    new, copies = with_copies(day, jobs)
    apart = []
    for job, copy in zip(jobs, copies, strict=True):
        for row in job:
            away = np.where(day.distance[row] > 0, day.distance[row], np.inf)
            here = np.flatnonzero(day.distance[row] == 0).tolist()
            there = [own for own, old in zip(copy, job, strict=True) if old in here]
            apart.append((row, int(away.argmin()), here, there))

    def moved(sealed_matrix: Floats) -> Floats:
        matrix = sealed_matrix.copy()
        for row, nearest, here, there in apart:
            matrix[np.ix_(here, there)] = matrix[np.ix_(there, here)] = matrix[row, nearest]
        return sealed(matrix)

    return replace(day, **with_matrices_changed(new, moved))
