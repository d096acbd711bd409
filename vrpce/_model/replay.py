"""A route driven on many days of varying times, in its planned order and from its departure."""

import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from vrpce._model.arrays import Floats
from vrpce._model.instance import Instance, windows_of
from vrpce._model.objectives import TOLERANCE
from vrpce._model.schedule import Schedule, planned_ahead
from vrpce._model.timing import Driven, Timetable, drive
from vrpce._model.traffic import USUAL_SPREADS, Speeds, Spreads
from vrpce._model.week import day_of
from vrpce._model.windows import Windows

# The days on which `expected-late` is counted, and which a replay takes unless it is told others.
DAYS, SEED = 1000, 1

_DAYS_AT_ONCE = 1000
_MOST_DRAWN = 2503  # stops, which take 57 MiB. A prime, so that no pattern in the rows meets it


class Traffic(NamedTuple):
    pace: float = 1.0  # the mean factor on driving
    day: float = 0.0  # as in `Spreads`
    leg: float = 0.0
    service: float = 0.0


# Assumptions, not measurements.
TRAFFIC = {
    "calm": Traffic(1.0, day=0.04, leg=0.10, service=0.15),
    "usual": Traffic(1.0, USUAL_SPREADS.day, USUAL_SPREADS.leg, USUAL_SPREADS.service),
    "bad": Traffic(1.2, day=0.15, leg=0.30, service=0.25),
}


class Factors(NamedTuple):
    """Each (stops, days). They belong to stops, so that all plans meet the same days.

    On a very large day, the rows beyond `_MOST_DRAWN` have those of earlier rows again.
    """

    inbound: Floats  # on the leg to a customer
    homeward: Floats  # on the leg from it to a reload or the route's end
    service: Floats


def traffic_of(spreads: Spreads | None, name: str) -> Traffic:
    """A fleet's own `spreads` stand for the usual ones, and scale the others alike."""
    assumed, usual = TRAFFIC[name], TRAFFIC["usual"]
    if spreads is None:
        return assumed
    scaled = {
        n: getattr(spreads, n) * getattr(assumed, n) / getattr(usual, n) for n in usual._fields[1:]
    }
    return assumed._replace(**scaled)


def draw_days(traffic: Traffic, days: int, stops: int, seed: int) -> Iterator[Factors]:
    """In parts, to spare memory."""
    rng, stops = np.random.default_rng(seed), min(stops, _MOST_DRAWN)

    def around_one(spread: float, columns: int) -> Floats:
        drawn = rng.standard_normal((count, columns)).T.copy()
        drawn *= spread
        drawn -= spread**2 / 2
        return np.exp(drawn, out=drawn)

    for first in range(0, days, _DAYS_AT_ONCE):
        count = min(_DAYS_AT_ONCE, days - first)
        whole_day = traffic.pace * around_one(traffic.day, 1)
        inbound, homeward = (whole_day * around_one(traffic.leg, stops) for _ in range(2))
        yield Factors(inbound, homeward, around_one(traffic.service, stops))


@lru_cache(maxsize=2)
def _usual_days(spreads: Spreads | None, stops: int) -> Factors:
    return next(draw_days(traffic_of(spreads, "usual"), DAYS, stops, SEED))


def expected_late(instance: Instance, route: Schedule) -> float:
    """The mean number of late stops on the usual days."""
    starts = replay_route(
        instance, route, _usual_days(instance.spreads, min(len(instance.ids), _MOST_DRAWN))
    )
    stops = [k for k, visit in enumerate(route.visits) if visit.row >= instance.depots]
    rows = [route.visits[k].row for k in stops]
    late = delays(instance, rows, starts[stops], day_of(instance, route.vehicle))
    return np.count_nonzero(late > TOLERANCE) / DAYS


def replay_route(instance: Instance, route: Schedule, factors: Factors) -> Floats:
    """(visits + 1, days): when each service starts, and when the route ends."""
    rows, table = planned_ahead(instance, [visit.row for visit in route.visits], route.vehicle)
    planned, done = drive(table), len(route.visits) - len(rows)
    starts = np.empty((len(route.visits) + 1, factors.service.shape[1]))
    starts[:done] = np.array([visit.start for visit in route.visits[:done]])[:, None]
    speeds, rests = table.route.speeds, _breaks(table, planned)
    clock, behind = np.full(starts.shape[1], table.depart), np.zeros(starts.shape[1], dtype=int)
    drawn = [row % _MOST_DRAWN for row in rows]
    for position, (call, here, row) in enumerate(
        zip(table.route.calls, [0, *drawn], [*drawn, 0], strict=True)
    ):
        left = call.drive * (factors.inbound[row] if call.is_stop else factors.homeward[here])
        service = call.service * factors.service[row] if call.is_stop else call.service
        windows = (
            _as_driven(call.windows, planned.starts[position]) if call.is_stop else call.windows
        )
        not_before = max(call.release, planned.starts[position] if call.hold else 0.0)
        start = _first_start(windows, _arrive(speeds, clock, left), not_before)
        for number in range(behind.min() if rests else 0, len(rests)):
            rest = rests[number]
            is_due = rest.leg <= position or start + service > rest.deadline + TOLERANCE
            if not (takes := (behind == number) & is_due).any():
                continue
            begins = _first_start(rest.windows, clock, 0.0)
            left = np.where(takes, np.maximum(left - _covered(speeds, clock, begins), 0), left)
            clock, behind = np.where(takes, begins + rest.length, clock), behind + takes
            start = _first_start(windows, _arrive(speeds, clock, left), not_before)
        starts[done + position], clock = start, start + service
    if not rows and planned.back == table.depart and not table.taken[-1]:
        starts[-1] = route.back
    return starts


def delays(instance: Instance, rows: list[int], starts: Floats, day: str = "") -> Floats:
    """(visits, days): how long after its window closed each starts; 0 or less is on time."""
    late = starts - instance.due[rows][:, None]
    for position, row in enumerate(rows if instance.windows or instance.windows_by_day else ()):
        for opens, closes in windows_of(instance, row, day):
            times = starts[position]
            np.subtract(times, closes, out=late[position], where=times >= opens)
    return late


class _Rest(NamedTuple):
    length: float
    windows: Windows
    leg: int  # where the plan has it; past the end if it is not due on paper
    deadline: float  # it moves to an earlier leg rather than start after this


def _breaks(table: Timetable, planned: Driven) -> list[_Rest]:
    """Those of the plan, and then those that fall due only if the day runs long."""
    taken = [(leg, at) for leg, (_, starts) in enumerate(planned.legs) for at in starts]
    taken += [(len(planned.legs), planned.back)] * len(table.route.breaks)
    rests, following = list[_Rest](), math.inf
    for rule, (leg, at) in reversed(list(zip(table.route.breaks, taken, strict=False))):
        following = max(at, min(rule.closes, following - rule.length))
        if following < math.inf or leg < len(planned.legs):
            rests.insert(0, _Rest(rule.length, rule.windows, leg, following))
    return rests


def _as_driven(windows: Windows, planned: float) -> Windows:
    """A driver who misses the planned window is late or waits for the next, whichever is shorter.

    Otherwise a minute's delay would cost hours, and the blame would fall on the following stops.
    """
    stretched = (
        (opens, closes if closes + TOLERANCE < planned else (closes + following) / 2)
        for (opens, closes), (following, _) in pairwise(windows)
    )
    return (*stretched, windows[-1])


def _first_start(windows: Windows, clock: Floats, not_before: float) -> Floats:
    start = np.maximum(clock, max(windows[0][0], not_before))
    for (_, closes), (opens, _) in pairwise(windows):
        np.maximum(start, opens, out=start, where=start > closes + TOLERANCE)
    return start


@lru_cache(maxsize=8)
def _scale(speeds: Speeds) -> tuple[Floats, Floats]:
    """Times of the day, and the `drive` that can be covered by each."""
    times = [0.0, *(until for until, _ in speeds.changes), 1e13]
    return np.array(times), np.array([speeds.covered(0.0, time) for time in times])


def _covered(speeds: Speeds, start: Floats, end: Floats) -> Floats:
    if not speeds.changes:
        return end - start
    return np.interp(end, *_scale(speeds)) - np.interp(start, *_scale(speeds))


def _arrive(speeds: Speeds, leaving: Floats, drive: Floats) -> Floats:
    if not speeds.changes:
        return leaving + drive
    times, drives = _scale(speeds)
    return np.interp(np.interp(leaving, times, drives) + drive, drives, times)
