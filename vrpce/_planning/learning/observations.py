"""Logged rounds, and those of their legs and stays whose times can be believed."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from typing import NamedTuple

import numpy as np

MOST_DAYS = 120  # the latest: traffic changes over a year

_SHORTEST_STAY = 20  # seconds. In less, Arrived and Done were pressed together
_SHORTEST_DRIVE = 45  # seconds by the travel source. A shorter leg is all parking
_LONGEST = 6 * 3600  # seconds of one leg or stay
_IMPOSSIBLY_FAST = 0.25  # of the time that the fleet usually needs for such a leg


class Who(NamedTuple):
    """A customer, as far as a log tells one from another."""

    number: str  # empty if nothing says who it is from day to day
    name: str = ""
    position: tuple[float, ...] = ()

    @property
    def key(self) -> object:
        return self.number.casefold() or self


@dataclass(frozen=True, kw_only=True)
class LoggedCall:
    """Times are seconds after the midnight that begins its round's date."""

    who: Who
    arrival: float | None = None
    departure: float | None = None
    drive: float | None = None  # to here, by the travel source. None if the leg held more than that
    is_depot: bool = False
    is_served: bool = True
    opens: float = 0.0  # until then, the driver waited
    planned: float | None = None  # the time at the stop that plans allow
    service_factor: float = 1.0


class Round(NamedTuple):
    date: date
    calls: Sequence[LoggedCall]  # in the order of their times


class Log(NamedTuple):
    rounds: Sequence[Round]
    travel_source: str
    notes: Sequence[str] = ()


class Leg(NamedTuple):
    date: date
    ends: tuple[object, object]
    leaving: float
    drive: float  # by the travel source
    took: float


class Stay(NamedTuple):
    date: date
    who: Who
    took: float
    planned: float | None


class Observations(NamedTuple):
    legs: list[Leg]
    stays: list[Stay]
    bunched: int  # calls that were ticked together, or sooner than anyone can drive
    untimed: int  # calls with no arrival of their own


def observe(rounds: Iterable[Round]) -> Observations:
    """Of stops ticked in a bunch, none has its true time. Nor have the legs into and out of it."""
    rounds = list(rounds)
    days = set(sorted({each.date for each in rounds})[-MOST_DAYS:])
    rounds = [each for each in rounds if each.date in days]
    timed = (_leg(r.date, *pair) for r in rounds for pair in pairwise(r.calls))
    paces = [leg.took / leg.drive for leg in timed if leg]
    fastest = _IMPOSSIBLY_FAST * float(np.quantile(paces, 0.7)) if paces else 0.0
    legs, stays, bunched, untimed = list[Leg](), list[Stay](), 0, 0
    for day, calls in rounds:
        doubted = _in_bunches(calls, fastest)
        lacking = {k for k, call in enumerate(calls) if not (call.is_depot or _is_timed(call))}
        bunched, untimed = bunched + len(doubted), untimed + len(lacking - doubted)
        doubted |= {k for k in lacking if None not in (calls[k].arrival, calls[k].departure)}
        for k, call in enumerate(calls):
            if k and doubted.isdisjoint((k - 1, k)) and (leg := _leg(day, calls[k - 1], call)):
                legs.append(leg)
            if k not in doubted and (stay := _stay(day, call)):
                stays.append(stay)
    return Observations(legs, stays, bunched, untimed)


def _in_bunches(calls: Sequence[LoggedCall], fastest: float) -> set[int]:
    found = set()
    for k, (here, there) in enumerate(pairwise(calls)):
        left = here.arrival if here.departure is None else here.departure
        came = there.departure if there.arrival is None else there.arrival
        drive = there.drive or 0.0
        if left is None or came is None or drive < _SHORTEST_DRIVE:
            continue
        if came - left < max(fastest * drive, _SHORTEST_STAY):
            found |= {k, k + 1}
    return found


def _is_timed(call: LoggedCall) -> bool:
    if call.arrival is None or call.departure is None:
        return False
    return call.departure - call.arrival >= _SHORTEST_STAY


def _leg(day: date, here: LoggedCall, there: LoggedCall) -> Leg | None:
    if here.departure is None or there.arrival is None or (there.drive or 0) < _SHORTEST_DRIVE:
        return None
    took = there.arrival - here.departure
    if not _SHORTEST_STAY <= took <= _LONGEST:
        return None
    return Leg(day, (here.who, there.who), here.departure, there.drive or 0.0, took)


def _stay(day: date, call: LoggedCall) -> Stay | None:
    if call.is_depot or not call.is_served or call.arrival is None or call.departure is None:
        return None
    # One who came early may have waited, or may have been let in.
    if call.arrival < call.opens or not _SHORTEST_STAY <= call.departure - call.arrival <= _LONGEST:
        return None
    return Stay(day, call.who, (call.departure - call.arrival) / call.service_factor, call.planned)
