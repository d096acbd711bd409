"""Published files of 3,000 to 10,000 customers on two cores, and PyVRP on one.

    python -m benchmarks.large_files [FILE ...]

The files are those in large/ under VRPCE_DATA. A run takes 120 s. The first plan's time includes
reading the file.
"""

import time

import numpy as np

from benchmarks.gaps import cheapest, instance_of
from benchmarks.harness import Case, options, patience, print_table, side_by_side
from benchmarks.problems import Problem, describe, find, in_data
from benchmarks.scaling import Course, follow
from vrpce import Settings


def ours(problem: Problem, settings: Settings) -> Course:
    began, instance = time.perf_counter(), instance_of(problem)
    reading = time.perf_counter() - began
    course = follow(instance, "Z2", settings)
    return course._replace(first_plan=reading + course.first_plan)


def main() -> None:
    parser = options(__doc__)
    parser.add_argument("files", nargs="*")
    parser.add_argument("--no-peer", action="store_true")
    parser.set_defaults(seconds=120)
    args = parser.parse_args()
    problems = find(args.files, "large") or [*map(describe, in_data("large", "*"))]
    settings = Settings(seconds=args.seconds, threads=2, seed=args.first_seed)
    courses = side_by_side([Case(ours, (p, settings)) for p in problems], 2, fresh=True)
    runs = [("PyVRP", problem, "Z2", args.seconds, args.first_seed) for problem in problems]
    cases = [] if args.no_peer else [Case(cheapest, run, patience(args.seconds)) for run in runs]
    peers = dict(zip(problems, side_by_side(cases), strict=False))
    rows = [
        [
            problem.name,
            f"{problem.stops:,}",
            f"{course.first_plan:.1f} s",
            f"{course.megabytes:,.0f} MB",
            *(
                f"{found.cost / (problem.published or np.nan) - 1:.2%}" if found else ""
                for found in (course, peers.get(problem))
            ),
        ]
        for problem, course in zip(problems, courses, strict=True)
    ]
    print_table(["File", "Customers", "First plan", "Peak memory", "vrpce", "PyVRP"], rows)


if __name__ == "__main__":
    main()
