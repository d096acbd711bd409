"""Rush hours by the clock and the day of the week, and how they fall on one planned day."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from vrpce._model.errors import InputError
from vrpce._model.fleet import HOUR
from vrpce._model.instance import Instance, roster
from vrpce._model.traffic import RushHour

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
WORKING_DAYS = (0, 1, 2, 3, 4)

_DAY = 24 * HOUR
_OVERRUN = 6 * HOUR  # an edited or delayed route may end after its shift


@dataclass(frozen=True)
class RushSpan:
    """From `start` to `end`, in seconds after midnight, driving takes `factor` times as long."""

    start: float
    end: float  # up to a day later
    factor: float
    days: tuple[int, ...] = ()  # on which it begins, with Monday as 0; none is every day

    def __post_init__(self) -> None:
        RushHour(self.start, self.end, self.factor)
        if self.start >= _DAY or self.end - self.start > _DAY or not {*self.days} <= {*range(7)}:
            raise InputError("A rush hour must begin on a day of the week, and last a day at most.")

    def begins_on(self, weekday: int) -> bool:
        return not self.days or weekday % 7 in self.days


class RushTable(NamedTuple):
    spans: tuple[RushSpan, ...] = ()
    source: str = ""  # in words that can stand in brackets


USUAL_TOWN = RushTable(
    (
        RushSpan(7 * HOUR, 9 * HOUR, 1.3, WORKING_DAYS),
        RushSpan(16 * HOUR, 18.5 * HOUR, 1.3, WORKING_DAYS),
    ),
    "a usual town, which is an assumption",
)


def differs_by_day(spans: Sequence[RushSpan]) -> bool:
    return any(0 < len(set(span.days)) < 7 for span in spans)


def usual_weekday(spans: Sequence[RushSpan]) -> int:
    """The first working day of those whose rush hours most of them share."""
    hours = [rush_hours_between(spans, day, 0, _DAY) for day in WORKING_DAYS]
    return max(WORKING_DAYS, key=lambda day: hours.count(hours[day]))


def overlaps(spans: Sequence[RushSpan]) -> Iterator[tuple[int, int]]:
    """The places of two spans that hold at one time of the week, the earlier place first."""
    week = sorted(
        (span.start + day * _DAY, span.end + day * _DAY, place)
        for day in range(8)  # Sunday night runs into Monday
        for place, span in enumerate(spans)
        if span.begins_on(day)
    )
    until, holder = -math.inf, 0
    for start, end, place in week:
        if start < until:
            yield min(holder, place), max(holder, place)
        if end > until:
            until, holder = end, place


def rush_hours_between(
    spans: Sequence[RushSpan], weekday: int, start: float, end: float
) -> tuple[RushHour, ...]:
    """Those that meet two times after the midnight that begins `weekday`, counted from `start`."""
    found: list[RushHour] = []
    ordered = sorted((span for span in spans if span.factor != 1), key=lambda span: span.start)
    for day in range(-1, math.ceil(end / _DAY)):
        for span in (span for span in ordered if span.begins_on(weekday + day)):
            begins, ends = span.start + day * _DAY - start, span.end + day * _DAY - start
            if ends <= 0 or begins >= end - start:
                continue
            if found and (found[-1].end, found[-1].factor) == (begins, span.factor):
                begins = found.pop().start
            found.append(RushHour(float(max(begins, 0)), float(ends), float(span.factor)))
    return tuple(found)


def rush_hours_of(
    instance: Instance, spans: Sequence[RushSpan], weekday: int
) -> tuple[RushHour, ...]:
    """For as long as vehicles may be out, on a day that opens on `weekday`."""
    vehicles, opens = roster(instance), instance.opens_at or 0.0
    times = np.concatenate([instance.ready, instance.due, [v.shift[0] for v in vehicles]])
    last = min(max(v.shift[1] for v in vehicles) + _OVERRUN, times[times < math.inf].max() + _DAY)
    return rush_hours_between(spans, weekday, opens, opens + min(last, 366 * _DAY))
