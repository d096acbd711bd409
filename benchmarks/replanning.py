"""Planning again, and changing a plan by hand, on one core.

    python -m benchmarks.replanning again [FILE ...]   ten orders added and one vehicle removed
    python -m benchmarks.replanning edit [FILE ...]    the time from a change to its drawing

A file is a working day in VROOM's format: a path, the start of a name in fleet/ under VRPCE_DATA,
or a generated day such as day-250. `again` takes 10 s a search, and leaves each changed day and
its result in results/replanning/, to be checked from outside. Its last column has the stops left
out and their priority, of the cheapest plan and of the one made afresh.
"""

import argparse
import json
import time
from itertools import product
from pathlib import Path

import numpy as np

from benchmarks.harness import RESULTS, Case, options, print_table, seeds_of, side_by_side
from benchmarks.problems import find, in_data
from vrpce import Edit, Plan, Settings, load, replan, solve, write_result
from vrpce._planning.choice import Criteria, first_axes, weigh
from vrpce._views.charts.front_chart import Backdrop, front_figure
from vrpce._views.maps.map_content import map_content
from vrpce._views.tables.plan_tables import vehicle_table
from vrpce._views.words.notation import Notation

ADDED = 10
EDITS = 10
FOLDER = RESULTS / "replanning"


def changed_day(path: Path, seconds: float, seed: int) -> list[object]:
    """The baseline lacks ten of the file's orders. One of the vehicles that it uses then goes."""
    rng, settings = np.random.default_rng(seed), Settings(seconds=seconds, threads=1, seed=seed)
    day, stem = json.loads(path.read_bytes()), f"{path.stem}-{seed}"
    late = set(rng.choice(len(day["jobs"]), ADDED, replace=False).tolist())
    early = [job for number, job in enumerate(day["jobs"]) if number not in late]
    before = load(_written(f"{stem}-before.json", day | {"jobs": early}))
    baseline = solve(before, "cost", settings).recommended
    gone = int(rng.integers(len(baseline.routes)))
    left = [v for v in day["vehicles"] if str(v["id"]) != baseline.vehicles[gone]]
    after = load(_written(f"{stem}.json", day | {"vehicles": left}))
    result = solve(replan(after, baseline), "cost,changes", settings)
    write_result(result, FOLDER / f"{stem}-result.json")
    afresh = solve(after, "cost", settings).plans[0]
    cheapest, calmest = result.plans[0], result.plans[-1]
    must = len(set(baseline.routes[gone]) - set(calmest.unserved))
    return [
        len(result.plans),
        must,
        calmest.measures["changes"],
        cheapest.measures["changes"],
        f"{cheapest.measures['cost'] / afresh.measures['cost'] - 1:+.1%}",
        f"{_shortfall(cheapest)} / {_shortfall(afresh)}",
    ]


def _shortfall(plan: Plan) -> str:
    return f"{plan.measures['unserved']} ({plan.measures['lost-priority']})"


def _written(name: str, day: dict[str, object]) -> Path:
    FOLDER.mkdir(parents=True, exist_ok=True)
    (FOLDER / name).write_text(json.dumps(day), encoding="utf-8")
    return FOLDER / name


def edit_times(path: Path, seconds: float, seed: int) -> list[object]:
    """Pricing a stop's places; moving it, with the chart, map and table; and a vehicle's going."""
    rng, day = np.random.default_rng(seed), load(path)
    result = solve(day, "cost,longest-day", Settings(seconds=seconds, threads=1, seed=seed))
    choice = weigh(day, result.plans, result.objectives, Criteria(first_axes(result.objectives)))
    notation, times = Notation(day), np.zeros((EDITS, 3))
    for row, stop in enumerate(rng.choice(day.ids[day.depots :], EDITS)):
        edit, marks = Edit(result.recommended), [time.perf_counter()]
        places = edit.places(stop)
        marks.append(time.perf_counter())
        edit.move(stop, places[rng.integers(len(places))].vehicle)
        front_figure(notation, choice, edit.plan, (), Backdrop())
        map_content(notation, edit.plan)
        vehicle_table(notation, edit.plan, range(len(edit.plan.routes)))
        marks.append(time.perf_counter())
        edit.take_off(rng.choice(edit.plan.vehicles))
        times[row] = np.diff([*marks, time.perf_counter()])
    return [f"{np.median(each):.3f} / {each.max():.3f} s" for each in times.T]


_PARTS = {
    "again": (
        changed_day,
        10,
        ["Plans", "Must move", "Fewest moved", "Cheapest moves", "Against afresh", "Left out"],
    ),
    "edit": (edit_times, 2, ["Places, median / most", "Move and draw", "Take off the road"]),
}


def run(args: argparse.Namespace) -> None:
    work, seconds, headings = _PARTS[args.part]
    names = args.files or list(map(str, in_data("fleet", "*.json"))) or ["day-50", "day-250"]
    runs = list(product(find(names, "fleet"), seeds_of(args)))
    cases = [Case(work, (problem.path, args.seconds or seconds, seed)) for problem, seed in runs]
    found = zip(runs, side_by_side(cases), strict=True)
    print_table(["File", "Seed", *headings], [[p.name, seed, *row] for (p, seed), row in found])


def main() -> None:
    parser = options(__doc__)
    parser.add_argument("part", choices=_PARTS)
    parser.add_argument("files", nargs="*")
    run(parser.parse_intermixed_args())


if __name__ == "__main__":
    main()
