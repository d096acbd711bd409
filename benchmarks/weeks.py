"""Weeks on one core: Cordeau's periodic files, beside their published costs.

    python -m benchmarks.weeks TABLES [NAME ...]

TABLES is a program as for `benchmarks.pairs`. The files are those in weeks/ under VRPCE_DATA, and
the first line of each one's .res is its cost. A run takes 30 s.
"""

import numpy as np

from benchmarks.harness import Case, options, print_table, seeds_of, side_by_side
from benchmarks.pairs import through_tables
from benchmarks.problems import in_data


def main() -> None:
    parser = options(__doc__)
    parser.add_argument("tables")
    parser.add_argument("names", nargs="*")
    parser.set_defaults(seconds=30)
    args = parser.parse_intermixed_args()
    paths = [path for path in in_data("weeks", "*") if path.stem in (args.names or [path.stem])]
    seeds = seeds_of(args)
    cases = [(args.tables, path, args.seconds, seed, True) for path in paths for seed in seeds]
    found = np.reshape(side_by_side([Case(through_tables, c) for c in cases]), (-1, len(seeds), 2))
    published = [float(path.with_suffix(".res").read_text().split()[0]) for path in paths]
    gaps = found[:, :, 0].mean(axis=1) / published - 1
    rows = zip(paths, published, gaps, strict=True)
    table = [[path.stem, f"{cost:,}", f"{gap:.2%}"] for path, cost, gap in rows]
    print_table(["File", "Published", "Gap"], [*table, ["Mean", "", f"{gaps.mean():.2%}"]])


if __name__ == "__main__":
    main()
