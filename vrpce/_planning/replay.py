"""The chances that a plan's stops are on time and its vehicles back in time."""

import math
from dataclasses import dataclass, field
from functools import lru_cache
from numbers import Integral

import numpy as np

from vrpce._model.arrays import Floats
from vrpce._model.errors import InputError
from vrpce._model.instance import Instance, roster
from vrpce._model.objectives import TOLERANCE
from vrpce._model.plan import Plan, schedules
from vrpce._model.replay import DAYS, SEED, TRAFFIC, delays, draw_days, replay_route, traffic_of
from vrpce._planning.week import refuse_week

MAX_DAYS = 100_000

# A stop that is on time less often than this is at risk.
SAFE = 0.9


@dataclass(frozen=True, kw_only=True)
class Replay:
    """How a plan fared over many days. Chances run from 0 to 1."""

    traffic: str
    days: int
    late_stops: float  # expected on a day
    overtime: float  # the chance that any vehicle passes its shift's end or its limit of hours
    on_time: dict[str, float] = field(repr=False)  # by the id of each stop that is served
    late_by: dict[str, float] = field(repr=False)  # its mean lateness on the days that it is late
    overtime_of: dict[str, float] = field(repr=False)  # by the id of each vehicle in use
    # By stop, the times between which its service starts on nine days in ten.
    windows: dict[str, tuple[float, float]] = field(default_factory=dict, repr=False)

    @property
    def at_risk(self) -> list[str]:
        """The stops that are late on more than one day in ten, the least punctual first."""
        risky = (stop for stop, chance in self.on_time.items() if chance < SAFE)
        return sorted(risky, key=lambda stop: (self.on_time[stop], -self.late_by[stop]))


def replay(
    instance: Instance, plan: Plan, traffic: str = "usual", *, days: int = DAYS, seed: int = SEED
) -> Replay:
    """Drive `plan` on many days of "calm", "usual" or "bad" traffic.

    Travel and service times vary by an assumed spread, so this is no forecast. Vehicles leave as
    planned and keep their order. One seed gives the same days to every plan of an instance.
    """
    refuse_week(instance, "a replay")
    _check(traffic, days, seed)
    driven, vehicles, stops = schedules(instance, plan), roster(instance), len(instance.ids)
    late_days, lateness, windows = np.zeros(stops), np.zeros(stops), np.zeros((stops, 2))
    over, first = np.zeros((len(driven), days), dtype=bool), 0
    for factors in draw_days(traffic_of(instance.spreads, traffic), days, stops, seed):
        count = factors.service.shape[1]
        for number, route in enumerate(driven):
            starts, rows = replay_route(instance, route, factors), [v.row for v in route.visits]
            delay = delays(instance, rows, starts[:-1])
            late_days[rows] += (delay > TOLERANCE).sum(axis=1)
            lateness[rows] += delay.sum(axis=1, where=delay > TOLERANCE)
            windows[rows] += _nine_in_ten(starts[:-1]) * count / days
            vehicle = vehicles[route.vehicle]
            ends = min(vehicle.shift[1], route.depart + vehicle.max_hours)
            over[number, first : first + count] = starts[-1] > ends + TOLERANCE
        first += count
    served = [v.row for route in driven for v in route.visits if v.row >= instance.depots]
    return Replay(
        traffic=traffic,
        days=days,
        late_stops=float(late_days[served].sum() / days),
        overtime=float(over.any(axis=0).mean()),
        on_time={instance.ids[r]: float((days - late_days[r]) / days) for r in served},
        late_by={instance.ids[r]: float(lateness[r] / max(1, late_days[r])) for r in served},
        overtime_of={vehicles[r.vehicle].id: float(over[n].mean()) for n, r in enumerate(driven)},
        windows={instance.ids[r]: (float(windows[r, 0]), float(windows[r, 1])) for r in served},
    )


@lru_cache(maxsize=4)
def shared_replay(instance: Instance, plan: Plan, traffic: str) -> Replay:
    """One answer for the pages, the exports and the customers' windows. Nobody may change it."""
    return replay(instance, plan, traffic)


def _nine_in_ten(starts: Floats) -> Floats:
    """(visits, 2): the narrowest span that holds nine tenths of each visit's starts."""
    ordered, days = np.sort(starts, axis=1), starts.shape[1]
    inside, visits = math.ceil(SAFE * days), np.arange(len(starts))
    firsts = (ordered[:, inside - 1 :] - ordered[:, : days - inside + 1]).argmin(axis=1)
    return np.c_[ordered[visits, firsts], ordered[visits, firsts + inside - 1]]


def _check(traffic: str, days: int, seed: int) -> None:
    if not isinstance(traffic, str) or traffic not in TRAFFIC:
        raise InputError(f"traffic: {traffic!r} is unknown. Use calm, usual or bad.")
    if not isinstance(days, Integral) or not 1 <= days <= MAX_DAYS:
        raise InputError(f"days is {days!r}. Give a whole number, 1 to {MAX_DAYS:,}.")
    if not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"seed is {seed!r}. Give a whole number from 0.")
