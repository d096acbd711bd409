"""A schedule as the arrays that the kernel drives."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from vrpce._engine.replay.drive import Breaks, Calls, drive_days
from vrpce._engine.replay.traffic import Factors
from vrpce._model.arrays import Floats
from vrpce._model.fleet import Break
from vrpce._model.instance import Instance, column, windows_of
from vrpce._model.objectives import TOLERANCE
from vrpce._model.schedule import Rest, Schedule, Visit, still_ahead, trips
from vrpce._model.windows import Windows


def replay_route(instance: Instance, route: Schedule, factors: Factors) -> Floats:
    """(days, visits + 1): when each service starts, and when the route ends."""
    state, ahead = still_ahead(instance, [visit.row for visit in route.visits], route.vehicle)
    calls = _calls(instance, ahead, factors)
    starts = np.empty_like(calls.drive)
    drive_days(calls, _breaks(state.breaks, ahead), float(ahead.depart), starts)
    if not (ahead.visits or ahead.hours):
        starts[:] = route.back
    done = [visit.start for visit in route.visits[: len(route.visits) - len(ahead.visits)]]
    return np.hstack([np.tile(done, (len(starts), 1)), starts]) if done else starts


def delays(instance: Instance, rows: list[int], starts: Floats) -> Floats:
    """(days, visits): how long after its window closed each starts; 0 or less is on time."""
    late = starts - instance.due[rows]
    for position, row in enumerate(rows):
        for opens, closes in instance.windows.get(instance.ids[row], ()):
            times = starts[:, position]
            np.subtract(times, closes, out=late[:, position], where=times >= opens)
    return late


def _calls(instance: Instance, route: Schedule, factors: Factors) -> Calls:
    rows = [visit.row for visit in route.visits]
    here, before = np.array([*rows, 0]), np.array([0, *rows])
    is_stop = here >= instance.depots
    drive = [visit.drive for visit in route.visits]
    drive.append(max(0.0, route.driving - sum(drive)))
    service = [*(visit.leave - visit.start for visit in route.visits), 0.0]
    goods, release = column(instance, "release"), np.zeros(len(here))
    later_trips = list(trips(instance, rows))[1:]
    release[np.flatnonzero(~is_stop)[:-1]] = [goods[trip].max(initial=0) for trip in later_trips]
    on_legs = np.where(is_stop, factors.inbound[:, here], factors.homeward[:, before])
    return Calls(
        np.ascontiguousarray(on_legs * drive),
        np.ascontiguousarray(np.where(is_stop, factors.service[:, here], 1.0) * service),
        _padded([*(_as_driven(instance, visit) for visit in route.visits), ((0.0, math.inf),)]),
        release,
    )


def _as_driven(instance: Instance, visit: Visit) -> Windows:
    """A driver who misses the planned window is late or waits for the next, whichever is shorter.

    Otherwise a minute's delay would cost hours, and the blame would fall on the following stops.
    """
    windows = windows_of(instance, visit.row)
    stretched = (
        (opens, closes if closes + TOLERANCE < visit.start else (closes + following) / 2)
        for (opens, closes), (following, _) in pairwise(windows)
    )
    return (*stretched, windows[-1])


def _breaks(to_come: Sequence[Break], route: Schedule) -> Breaks:
    """Those of the plan, and then those that fall due only if the day runs long."""
    rests = list(route.rests)
    spare = list(to_come)
    for rest in route.rests:
        spare.remove(rest.rule)
    never = len(route.visits) + 1
    ahead = (rule for rule in spare if rule.closes + TOLERANCE >= route.back)
    rests += [Rest(rule, route.back, never) for rule in ahead]
    deadlines, following = np.zeros(len(rests)), math.inf
    for number, (rule, planned, _) in reversed(list(enumerate(rests))):
        deadlines[number] = following = max(planned, min(rule.closes, following - rule.length))
    return Breaks(
        np.array([rest.rule.length for rest in rests], dtype=np.float64),
        _padded([rest.rule.windows for rest in rests]),
        np.array([rest.before for rest in rests], dtype=np.int32),
        deadlines,
    )


def _padded(each: Sequence[Windows]) -> Floats:
    most = max(map(len, each), default=1)
    full = [windows + windows[-1:] * (most - len(windows)) for windows in each]
    return np.array(full, dtype=np.float64).reshape(len(each), most, 2)
