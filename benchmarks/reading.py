"""How the time and memory of reading grow with the number of customers.

    python -m benchmarks.reading

Twice the customers make four times the matrix cells, so no ratio should pass 4 by much.
"""

import argparse
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import xlsxwriter

from vrpce import Instance, load

Reader = Callable[[], Instance]


def write_files(folder: Path, customers: int) -> dict[str, Reader]:
    """The same made-up stops in every format."""
    places = np.random.default_rng(1).uniform(0, 50, (customers + 1, 2)).round(3)
    matrix = np.linalg.norm(places[:, None] - places, axis=2).round(2)
    rows = [" ".join(map(str, row)) for row in matrix.tolist()]
    ids = ["depot", *map(str, range(1, customers + 1))]
    table = [["id", "x", "y"], *([k, *xy] for k, xy in zip(ids, places.tolist(), strict=True))]
    texts = {
        "stops.csv": [",".join(map(str, row)) for row in table],
        "matrix.csv": [
            ",".join(["", *ids]),
            *(f"{k} {row}".replace(" ", ",") for k, row in zip(ids, rows, strict=True)),
        ],
        "solomon.txt": [
            "NUMBER CAPACITY\n9 9999",
            *(f"{k} {x} {y} 0 0 99999 0" for k, (x, y) in enumerate(places)),
        ],
        "explicit.vrp": [
            f"DIMENSION: {customers + 1}\nCAPACITY: 9\nEDGE_WEIGHT_TYPE: EXPLICIT",
            "EDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION",
            *rows,
            "DEMAND_SECTION",
            *(f"{k + 1} 0" for k in range(customers + 1)),
        ],
    }
    for name, lines in texts.items():
        (folder / name).write_text("\n".join(lines), encoding="utf-8")
    with xlsxwriter.Workbook(folder / "stops.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(table):
            sheet.write_row(number, 0, row)
    own = folder / "matrix.csv"
    return {
        "CSV": partial(load, folder / "stops.csv"),
        "XLSX": partial(load, folder / "stops.xlsx"),
        "CSV with two matrices": partial(load, folder / "stops.csv", distances=own, times=own),
        "Solomon": partial(load, folder / "solomon.txt"),
        "VRPLIB with a matrix": partial(load, folder / "explicit.vrp"),
    }


def measure(read: Reader) -> tuple[float, float]:
    """Seconds and peak MB, from separate readings, since tracing memory slows one down."""
    start = time.perf_counter()
    read()
    seconds = time.perf_counter() - start
    tracemalloc.start()
    read()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak / 2**20


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--customers", type=int, default=2000)
    customers = parser.parse_args().customers
    with tempfile.TemporaryDirectory() as folder:
        half, full = (
            {name: measure(read) for name, read in write_files(Path(folder), size).items()}
            for size in (customers // 2, customers)
        )
    against = f"Against {customers // 2:,}"
    print(f"| {customers:,} customers | Seconds | {against} | Peak MB | {against} |")
    print("|---|---|---|---|---|")
    for name, (seconds, peak) in full.items():
        slower, larger = seconds / half[name][0], peak / half[name][1]
        print(f"| {name} | {seconds:.2f} | {slower:.1f}× | {peak:.0f} | {larger:.1f}× |")


if __name__ == "__main__":
    main()
