"""Planning again on one core, with ten orders added and one vehicle removed.

    python -m benchmarks.replanning [FILE ...]

A file is a working day in VROOM's format: a path, the start of a name in fleet/ under VRPCE_DATA,
or a generated day such as day-250. It takes 10 s a search, and leaves each changed day and
its result in results/replanning/, to be checked from outside. Its last column has the stops left
out and their priority, of the cheapest plan and of the one made afresh.
"""

import argparse
import json
from itertools import product
from pathlib import Path

import numpy as np

from benchmarks.harness import RESULTS, Case, options, print_table, seeds_of, side_by_side
from benchmarks.problems import find, in_data
from vrpce import Plan, Settings, load, replan, solve, write_result

ADDED = 10
HEADINGS = ("Plans", "Must move", "Fewest moved", "Cheapest moves", "Against afresh", "Left out")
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


def run(args: argparse.Namespace) -> None:
    names = args.files or list(map(str, in_data("fleet", "*.json"))) or ["day-50", "day-250"]
    runs = list(product(find(names, "fleet"), seeds_of(args)))
    cases = [Case(changed_day, (problem.path, args.seconds or 10, seed)) for problem, seed in runs]
    found = zip(runs, side_by_side(cases), strict=True)
    print_table(["File", "Seed", *HEADINGS], [[p.name, seed, *row] for (p, seed), row in found])


def main() -> None:
    parser = options(__doc__)
    parser.add_argument("files", nargs="*")
    run(parser.parse_intermixed_args())


if __name__ == "__main__":
    main()
