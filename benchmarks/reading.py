"""How the time and memory of reading grow with the number of customers.

    python -m benchmarks.reading [--customers 10000] [FORMAT ...]

Twice the customers make four times the matrix cells, so no ratio should pass 4 by much.
"""

import argparse
import json
import tempfile
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import psutil
import xlsxwriter

from vrpce import Instance, load
from vrpce._model.formula import straight_lines

Reader = Callable[..., Instance]


class Files:
    """The same made-up stops in every format. Each method writes one, and gives its reader."""

    def __init__(self, folder: Path, customers: int) -> None:
        self.folder, self.stops = folder, range(customers + 1)
        self.places = np.random.default_rng(1).uniform(0, 50, (customers + 1, 2)).round(3)
        self.ids = ["depot", *map(str, self.stops[1:])]

    def csv(self) -> Reader:
        return partial(load, self._table("x,y", self.places))

    def degrees(self) -> Reader:
        return partial(load, self._table("latitude,longitude", (47 + self.places / 100).round(5)))

    def xlsx(self) -> Reader:
        with xlsxwriter.Workbook(path := self.folder / "stops.xlsx") as book:
            sheet = book.add_worksheet()
            sheet.write_row(0, 0, ["id", "x", "y"])
            for row in self.stops:
                sheet.write_row(row + 1, 0, [self.ids[row], *self.places[row]])
        return partial(load, path)

    def solomon(self) -> Reader:
        lines = (f"{k} {x} {y} 0 0 99999 0" for k, (x, y) in enumerate(self.places))
        return partial(load, self._write("solomon.txt", ["NUMBER CAPACITY\n9 9999"], lines))

    def npy_matrices(self) -> Reader:
        np.save(
            own := self.folder / "matrix.npy", straight_lines(self.places, self.places).round(2)
        )
        return partial(self.csv(), distances=own, times=own)

    def csv_matrices(self) -> Reader:
        lines = (f"{k},{row}" for k, row in zip(self.ids, self._rows(","), strict=True))
        own = self._write("matrix.csv", [",".join(["", *self.ids])], lines)
        return partial(self.csv(), distances=own, times=own)

    def vrplib_matrix(self) -> Reader:
        head = [
            f"DIMENSION: {len(self.ids)}\nCAPACITY: 9\nEDGE_WEIGHT_TYPE: EXPLICIT",
            "EDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION",
        ]
        demands = ["DEMAND_SECTION", *(f"{k + 1} 0" for k in self.stops)]
        return partial(load, self._write("explicit.vrp", head, self._rows(" "), demands))

    def vroom_matrix(self) -> Reader:
        jobs = [{"id": k, "location_index": k} for k in self.stops[1:]]
        head = json.dumps({"vehicles": [{"id": 1, "start_index": 0}], "jobs": jobs})[:-1]
        rows = (f"{',' * bool(k)}[{row}]" for k, row in enumerate(self._rows(",")))
        return partial(load, self._write("day.json", [f'{head}, "matrix": ['], rows, ["]}"]))

    def _rows(self, separator: str) -> Iterator[str]:
        for place in self.places:
            row = straight_lines(place[None], self.places)[0].round(2)
            yield separator.join(map(str, row.tolist()))

    def _table(self, headers: str, places: np.ndarray) -> Path:
        lines = (f"{k},{a},{b}" for k, (a, b) in zip(self.ids, places, strict=True))
        return self._write("stops.csv", [f"id,{headers}"], lines)

    def _write(self, name: str, *parts: Iterable[str]) -> Path:
        with (self.folder / name).open("w", encoding="utf-8") as file:
            file.writelines(f"{line}\n" for part in parts for line in part)
        return self.folder / name


FORMATS = {
    "csv": "CSV with x and y",
    "degrees": "CSV with latitudes and longitudes",
    "xlsx": "XLSX",
    "solomon": "Solomon",
    "npy_matrices": "CSV with two matrices as .npy",
    "csv_matrices": "CSV with two matrices as CSV",
    "vrplib_matrix": "VRPLIB with a matrix",
    "vroom_matrix": "VROOM with a matrix",
}


def measure(read: Reader) -> tuple[float, float]:
    """Seconds of processor time outside the system, and the most MiB that the process gained."""
    process, done = psutil.Process(), threading.Event()
    sizes = [process.memory_info().rss]

    def watch() -> None:
        while not done.wait(0.02):
            sizes.append(process.memory_info().rss)

    threading.Thread(target=watch, daemon=True).start()
    start, instance = process.cpu_times().user, read()
    done.set()
    seconds, peak = process.cpu_times().user - start, max(*sizes, process.memory_info().rss)
    del instance  # only now, or its memory would not count
    return seconds, (peak - sizes[0]) / 2**20


def in_new_process(kind: str, customers: int) -> tuple[float, float]:
    """Or else a reading would find the matrices of the one before."""
    with (
        tempfile.TemporaryDirectory() as folder,
        ProcessPoolExecutor(1, get_context("spawn")) as pool,
    ):
        return pool.submit(measure, getattr(Files(Path(folder), customers), kind)()).result()


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("formats", nargs="*", metavar="FORMAT", help=", ".join(FORMATS))
    parser.add_argument("--customers", type=int, default=2000)
    args = parser.parse_args()
    if not set(args.formats) <= FORMATS.keys():
        parser.error(f"choose formats from {', '.join(FORMATS)}")
    against = f"Against {args.customers // 2:,}"
    print(f"| {args.customers:,} customers | Seconds | {against} | Peak MiB | {against} |")
    print("|---|---|---|---|---|")
    for kind in args.formats or FORMATS:
        half, full = (in_new_process(kind, args.customers // part) for part in (2, 1))
        slower, larger = (own / (other or np.nan) for own, other in zip(full, half, strict=True))
        cells = f"{full[0]:.1f} | {slower:.1f}× | {full[1]:,.0f} | {larger:.1f}×"
        print(f"| {FORMATS[kind]} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
