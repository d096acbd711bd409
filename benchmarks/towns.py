"""Made-up days in a town: shops in a few districts and scattered between, served by vans."""

from dataclasses import replace

import numpy as np

from benchmarks.generated import HOUR, places_in_square
from vrpce import Break, Instance, Vehicle

_SIDE, _SPEED = 40.0, 36.0  # km, and km/h along the roads
_DETOUR = 1.3


def town_day(stops: int, window_hours: tuple[int, ...], seed: int) -> Instance:
    """From 07:00 to 17:00. Each shop's window has one of these lengths, and is soft."""
    rng = np.random.default_rng([stops, *window_hours, seed])
    scattered, clustered = (places_in_square(stops, each, rng) for each in (False, True))
    places = _SIDE * np.where(rng.random((stops + 1, 1)) < 0.5, scattered, clustered)
    distance = _DETOUR * np.linalg.norm(places[:, None] - places, axis=2)
    length = rng.choice(window_hours, stops)
    opens = 1 + np.floor(2 * rng.random(stops) * (8.5 - length)) / 2
    van = Vehicle(
        name="Van",
        count=4 + stops // 8,
        capacity=(120,),
        fixed_cost=60,
        cost_per_km=0.35,
        cost_per_hour=25 * (seed % 2),
        breaks=(Break(length=1800, windows=((4.5 * HOUR, 7 * HOUR),)),) * (seed % 2),
    )
    return Instance(
        name=f"town-{stops}-{seed}",
        ids=tuple(map(str, range(stops + 1))),
        names=("",) * (stops + 1),
        demand=np.r_[0, rng.integers(1, 10, stops)],
        ready=HOUR * np.r_[0, opens],
        due=HOUR * np.r_[10, opens + length],
        service=60.0 * np.r_[0, rng.integers(4, 13, stops)],
        distance=distance,
        travel_time=distance / _SPEED * HOUR,
        coordinates=places,
        opens_at=7 * HOUR,
        vehicles=(van,),
        departure="safe",
    )


def closed_early(day: Instance, minutes: float) -> Instance:
    """With hard windows that close so much sooner."""
    due = np.r_[day.due[0], np.maximum(day.ready, day.due - 60 * minutes)[1:]]
    return replace(day, due=due, max_late=0)
