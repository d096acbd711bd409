"""How close `vrpce learn` comes to each hour's true factor, against the day's mean.

python -m benchmarks.learning [FOLDER]

It learns from simulated logs, and from each NAME.csv in FOLDER that has a NAME.json with the true
factors by the time of day.
"""

import argparse
import json
from collections.abc import Mapping
from datetime import date, timedelta
from itertools import pairwise
from pathlib import Path

import numpy as np

from vrpce._exports.tables import to_csv
from vrpce._files import Document, read_document
from vrpce._model.traffic import USUAL_SPREADS, RushHour, Spreads, speeds_of
from vrpce._planning.learning.lessons import Lessons, learn
from vrpce._readers.driven_log import read_log
from vrpce._readers.tables.cells.clock import clock_text
from vrpce._readers.tables.travel.travel_choice import TravelChoice
from vrpce._roads.travel import estimate

MORNING = {7: 1.3, 8: 1.5, 9: 1.25, 10: 1.1, 11: 1.05, 12: 1.1}
CASES: dict[str, dict] = {
    "20 days of 6 vans": {},
    "5 days of 3 vans": {"days": 5, "vans": 3},
    "The same rounds every day": {"repeats": True},
    "A third of the rounds tick five stops at once": {"bunched": 1 / 3},
    "No rush hour": {"factors": dict.fromkeys(MORNING, 1.0)},
}
SEEDS = 5

_STOPS_A_ROUND, _CUSTOMERS = 12, 80


def true_stay(customer: int) -> float:
    return 180.0 + 120 * (customer % 6)


def made_up_log(
    seed: int = 1,
    *,
    days: int = 20,
    vans: int = 6,
    factors: Mapping[int, float] = MORNING,
    spreads: Spreads = Spreads(day=0.06, leg=0.15, service=0.25),  # noqa: B008
    by_road: float = 0.2,
    by_length: float = -0.2,
    repeats: bool = False,
    bunched: float = 0.0,
    first: date = date(2027, 1, 4),
) -> bytes:
    """Working days in a town. A leg's pace goes as its length to the power `by_length`."""
    rng = np.random.default_rng(seed)
    places = np.array([47.0, 9.0]) + rng.normal(0, 0.035, (_CUSTOMERS + 1, 2))
    drives = estimate(places, True).time.clip(1)
    drives *= (drives / 600) ** by_length * np.exp(rng.normal(0, by_road, drives.shape))
    speeds = speeds_of(RushHour(h * 3600, h * 3600 + 3600, f) for h, f in factors.items())
    rows: list[list[object]] = [["date", "vehicle", "id", "latitude", "longitude"]]
    rows[0] += ["arrival", "departure"]

    def around_one(spread: float) -> float:
        return float(rng.lognormal(-(spread**2) / 2, spread))

    for number in range(days):
        day, pace = first + timedelta(number // 5 * 7 + number % 5), around_one(spreads.day)
        for van in range(vans):
            draw = np.random.default_rng([seed, van]) if repeats else rng
            route = [0, *(draw.choice(_CUSTOMERS, _STOPS_A_ROUND, replace=False) + 1)]
            clock = draw.uniform(7, 9.5) * 3600 + rng.normal(0, 600)
            times = [(clock, clock)]
            for here, there in pairwise(route):
                clock = speeds.arrive(clock, drives[here, there] * pace * around_one(spreads.leg))
                times.append(
                    (clock, clock := clock + true_stay(there) * around_one(spreads.service))
                )
            if rng.random() < bunched:
                start = rng.integers(1, _STOPS_A_ROUND - 4)
                late = times[start + 4][1]
                times[start : start + 5] = [(late + 6 * k, late + 6 * k + 2) for k in range(5)]
            for stop, ends in zip(route, times, strict=True):
                where = (f"K{stop}" if stop else "depot", *places[stop].round(5).tolist())
                rows.append([day, f"Van {van + 1}", *where, *map(clock_text, ends)])
    return to_csv(rows)


def lessons_of(document: Document) -> Lessons:
    return learn(read_log(document, TravelChoice(), {}), (), USUAL_SPREADS)


def error_of(lessons: Lessons, truth: Mapping[int, float]) -> float:
    """The mean over the hours, with both sets of factors divided by their own mean."""
    assert lessons.hours is not None
    learnt, true = lessons.hours.factors[0, list(truth)], np.array(list(truth.values()))
    return float(np.abs(learnt / learnt.mean() - true / true.mean()).mean())


def _report(name: str, found: list[Lessons], truth: Mapping[int, float]) -> float:
    error = float(np.mean([error_of(lessons, truth) for lessons in found]))
    true = np.array(list(truth.values()))
    legs = np.mean([len(lessons.seen.legs) for lessons in found])
    before, after = np.mean([each.driving.errors for each in found if each.driving], axis=0) / 60
    flat = np.abs(true / true.mean() - 1).mean()
    print(f"| {name} | {legs:,.0f} | {error:.3f} | {flat:.3f} | {before:.1f} | {after:.1f} |")
    return error


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path, nargs="?")
    folder = parser.parse_args().folder
    print("| Log | Legs | Error of a factor | With no rush hours | A leg's, before (min) | After |")
    print("|---|---|---|---|---|---|")
    for name, case in CASES.items():
        logs = (Document("log.csv", made_up_log(seed, **case)) for seed in range(SEEDS))
        _report(f"Simulated: {name}", list(map(lessons_of, logs)), case.get("factors", MORNING))
    errors = []
    for path in sorted(folder.glob("*.json")) if folder else ():
        truth = {int(time[:2]): factor for time, factor in json.loads(path.read_bytes()).items()}
        errors.append(
            _report(path.stem, [lessons_of(read_document(path.with_suffix(".csv")))], truth)
        )
    if errors:
        print(f"\nMean error over {len(errors)} logs: {np.mean(errors):.3f}")


if __name__ == "__main__":
    main()
