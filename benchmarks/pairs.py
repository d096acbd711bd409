"""Shipments on one core: published pickup-and-delivery and dial-a-ride files, and couriers' days.

    python -m benchmarks.pairs TABLES [NAME ...]

TABLES is a program with the commands `write FILE FOLDER` and `check FILE RESULT`. The first writes
a published file as orders.csv and fleet.csv, and the second prints a result's least cost. The files
are those in pairs/ under VRPCE_DATA.
"""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.harness import Case, options, print_table, seeds_of, side_by_side
from benchmarks.problems import in_data
from vrpce import Settings, load, solve, write_result

# SINTEF's records, with 10,000 for each vehicle.
LI_AND_LIM = {"lrc204": 30_818.66, "lr104": 91_013.39, "lr205": 31_054.02, "lrc102": 121_558.07}
LI_AND_LIM |= {"lc103": 91_035.35, "lr1_2_3": 144_402.38, "lrc2_2_2": 53_158.25}
LI_AND_LIM |= {"lc1_4_3": 328_678.23, "lr2_4_5": 69_894.46, "lrc1_10_2": 755_547.38}
# Proven optima (Ho and others, 2018).
DIAL_A_RIDE = {"a2-16": 294.25, "a4-40": 557.69, "a8-96": 1_229.66, "b4-40": 656.63}
DIAL_A_RIDE |= {"b8-96": 1_185.55}
# VROOM 1.15 at its highest level, in up to 30 s.
COURIERS = {"courier-50": 50_447, "courier-250": 194_607}


def cheapest(tables: str, path: Path, seconds: float | None, seed: int) -> tuple[float, float]:
    """The cost, and the seconds that it had."""
    if path.suffix == ".json":
        day = load(path)
        seconds = seconds or (1 if day.customers <= 100 else 6)
        (plan,) = solve(day, "cost", Settings(seconds=seconds, threads=1, seed=seed)).plans
        return np.inf if plan.unserved else plan.measures["cost"], seconds
    return through_tables(tables, path, seconds or (10 if path.stem in DIAL_A_RIDE else None), seed)


def through_tables(
    tables: str, path: Path, seconds: float | None, seed: int, week: bool = False
) -> tuple[float, float]:
    """As `cheapest`, for a published file. By default it has a second for every 20 stops."""
    with TemporaryDirectory() as name:
        folder = Path(name)
        subprocess.run([sys.executable, tables, "write", path, folder], check=True)
        day = load(folder / "orders.csv", fleet=folder / "fleet.csv", max_late=0, week=week)
        seconds = seconds or day.customers // 20
        result = solve(day, "cost", Settings(seconds=seconds, threads=1, seed=seed))
        write_result(result, folder / "result.json")
        command = [sys.executable, tables, "check", str(path), str(folder / "result.json")]
        return float(subprocess.check_output(command)), seconds


def main() -> None:
    parser = options(__doc__)
    parser.add_argument("tables")
    parser.add_argument("names", nargs="*")
    args = parser.parse_intermixed_args()
    seeds, paths = seeds_of(args), {path.stem: path for path in in_data("pairs", "*")}
    for known in (LI_AND_LIM, DIAL_A_RIDE, COURIERS):
        names = [name for name in reversed(known) if name in (args.names or paths)]
        cases = [(args.tables, paths[name], args.seconds, s) for name in names for s in seeds]
        found = np.reshape(side_by_side([Case(cheapest, c) for c in cases]), (-1, len(seeds), 2))
        gaps = found[:, :, 0].mean(axis=1) / [known[name] for name in names] - 1
        rows = zip(names, found[:, 0, 1], gaps, strict=True)
        if names:
            table = [[n, f"{s:g}", f"{known[n]:,}", f"{gap:.2%}"] for n, s, gap in rows]
            print_table(
                ["File", "Seconds", "Against", "Gap"],
                [*table[::-1], ["Mean", "", "", f"{gaps.mean():.2%}"]],
            )


if __name__ == "__main__":
    main()
