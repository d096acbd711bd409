"""What an instance can say of travel beyond its own two matrices."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from vrpce._model.arrays import Floats
from vrpce._model.errors import InputError
from vrpce._model.week import Days, in_order

MAX_PROFILES = 16
MAX_RUSH_HOURS = 200
LEAST_FACTOR, MOST_FACTOR = 0.2, 10.0

# Vehicles with these profiles pass the queues, so rush hours do not slow them.
UNSLOWED = ("bicycle", "foot")


@dataclass(frozen=True, kw_only=True, eq=False)
class Profile:
    """The matrices of one way to travel. One that is left out is the instance's own."""

    distance: Floats | None = None
    travel_time: Floats | None = None
    cost: Floats | None = None  # of each leg, beside the vehicle's rates
    roads: str = ""  # as `Instance.roads`


@dataclass(frozen=True)
class RushHour:
    """From `start` to `end`, in the instance's time, driving takes `factor` times as long."""

    start: float
    end: float
    factor: float
    days: Days = ()  # where a week is planned; none is every day

    def __post_init__(self) -> None:
        object.__setattr__(self, "days", in_order(self.days))
        if not 0 <= self.start < self.end:
            raise InputError(f"A rush hour runs from {self.start:g} to {self.end:g}. Let it last.")
        if not LEAST_FACTOR <= self.factor <= MOST_FACTOR:
            limits = f"{LEAST_FACTOR:g} to {MOST_FACTOR:g}"
            raise InputError(f"A rush hour has the factor {self.factor:g}. Give {limits}.")


@dataclass(frozen=True, kw_only=True)
class Spreads:
    """Times are multiplied by lognormal factors. A spread is that of a factor's logarithm."""

    day: float = 0.0  # which all legs of a day share
    leg: float = 0.0
    service: float = 0.0

    def __post_init__(self) -> None:
        if not all(0 <= spread <= 2 for spread in (self.day, self.leg, self.service)):
            raise InputError("A spread of travel or service times must be from 0 to 2.")


# An assumption, until a fleet has learnt its own.
USUAL_SPREADS = Spreads(day=0.10, leg=0.20, service=0.25)


class Speeds(NamedTuple):
    """The factor on driving through the day.

    The speed changes within a leg, so leaving later never arrives sooner (Ichoua, Gendreau and
    Potvin, 2003). A `drive` is how long a way takes at the factor 1.
    """

    changes: tuple[tuple[float, float], ...] = ()  # until each time, this factor; after all, 1

    @property
    def fastest(self) -> float:
        return min([1.0, *(factor for _, factor in self.changes)])

    def arrive(self, leaving: float, drive: float) -> float:
        for until, factor in self.changes:
            if leaving < until:
                if leaving + drive * factor <= until:
                    return leaving + drive * factor
                leaving, drive = until, drive - (until - leaving) / factor
        return leaving + drive

    def leave_by(self, arrival: float, drive: float) -> float:
        """The inverse of `arrive`."""
        factor = 1.0
        for since, earlier in reversed(self.changes):
            if arrival > since:
                if arrival - drive * factor >= since:
                    break
                arrival, drive = since, drive - (arrival - since) / factor
            factor = earlier
        return arrival - drive * factor

    def covered(self, start: float, end: float) -> float:
        """The `drive` that fits between two times."""
        drive = 0.0
        for until, factor in self.changes:
            if start < until:
                if end <= until:
                    return drive + (end - start) / factor
                start, drive = until, drive + (until - start) / factor
        return drive + (end - start)


def speeds_of(rush_hours: Iterable[RushHour], day: str = "") -> Speeds:
    """Raises `ValueError` if two overlap."""
    rush_hours = [rush for rush in rush_hours if not (day and rush.days) or day in rush.days]
    ordered, changes = sorted(rush_hours, key=lambda rush: rush.start), list[tuple[float, float]]()
    if any(later.start < earlier.end for earlier, later in pairwise(ordered)):
        raise ValueError("two rush hours overlap; let each begin when the last has ended")
    for rush in ordered:
        if rush.start > (changes[-1][0] if changes else 0):
            changes.append((float(rush.start), 1.0))
        changes.append((min(float(rush.end), 1e12), float(rush.factor)))
    return Speeds(tuple(changes) if any(not math.isclose(f, 1) for _, f in changes) else ())
