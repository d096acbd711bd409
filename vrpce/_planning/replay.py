"""The chances that a plan's stops are on time and its vehicles back in time."""

from dataclasses import dataclass, field
from numbers import Integral

import numpy as np

from vrpce._engine.replay.traffic import TRAFFIC, draw_factors
from vrpce._model.errors import InputError
from vrpce._model.instance import Instance, roster
from vrpce._model.objectives import TOLERANCE
from vrpce._model.plan import Plan, schedules

MAX_DAYS = 100_000

# A stop that is on time less often than this is at risk.
SAFE = 0.9

_DAYS_AT_ONCE = 1000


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

    @property
    def at_risk(self) -> list[str]:
        """The stops that are late on more than one day in ten, the least punctual first."""
        risky = (stop for stop, chance in self.on_time.items() if chance < SAFE)
        return sorted(risky, key=lambda stop: (self.on_time[stop], -self.late_by[stop]))


def replay(
    instance: Instance, plan: Plan, traffic: str = "usual", *, days: int = 1000, seed: int = 1
) -> Replay:
    """Drive `plan` on many days of "calm", "usual" or "bad" traffic.

    Travel and service times vary by an assumed spread, so this is no forecast. Vehicles leave as
    planned and keep their order. One seed gives the same days to every plan of an instance.
    """
    # numba is slow to import.
    from vrpce._engine.replay.route import delays, replay_route

    _check(traffic, days, seed)
    driven, vehicles, stops = schedules(instance, plan), roster(instance), len(instance.ids)
    rng = np.random.default_rng(seed)
    late_days, lateness = np.zeros(stops), np.zeros(stops)
    over = np.zeros((len(driven), days), dtype=bool)
    for first in range(0, days, _DAYS_AT_ONCE):
        factors = draw_factors(TRAFFIC[traffic], min(_DAYS_AT_ONCE, days - first), stops, rng)
        for number, route in enumerate(driven):
            starts, rows = replay_route(instance, route, factors), [v.row for v in route.visits]
            delay = delays(instance, rows, starts[:, :-1])
            late_days[rows] += (delay > TOLERANCE).sum(axis=0)
            lateness[rows] += delay.sum(axis=0, where=delay > TOLERANCE)
            vehicle = vehicles[route.vehicle]
            ends = min(vehicle.shift[1], route.depart + vehicle.max_hours)
            over[number, first : first + len(starts)] = starts[:, -1] > ends + TOLERANCE
    served = [v.row for route in driven for v in route.visits if v.row >= instance.depots]
    return Replay(
        traffic=traffic,
        days=days,
        late_stops=float(late_days[served].sum() / days),
        overtime=float(over.any(axis=0).mean()),
        on_time={instance.ids[r]: float((days - late_days[r]) / days) for r in served},
        late_by={instance.ids[r]: float(lateness[r] / max(1, late_days[r])) for r in served},
        overtime_of={vehicles[r.vehicle].id: float(over[n].mean()) for n, r in enumerate(driven)},
    )


def _check(traffic: str, days: int, seed: int) -> None:
    if not isinstance(traffic, str) or traffic not in TRAFFIC:
        raise InputError(f"traffic: {traffic!r} is unknown. Use calm, usual or bad.")
    if not isinstance(days, Integral) or not 1 <= days <= MAX_DAYS:
        raise InputError(f"days is {days!r}. Give a whole number, 1 to {MAX_DAYS:,}.")
    if not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"seed is {seed!r}. Give a whole number from 0.")
