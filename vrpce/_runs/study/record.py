"""A study on the disk: its CSV, and beside it a folder with each run's result file."""

import time
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from vrpce._files import MAX_FILE_BYTES, read_bytes, write_atomically
from vrpce._model.arrays import Floats
from vrpce._model.errors import InputError
from vrpce._model.front import hyperarea, reference_point
from vrpce._model.measures import SHORTFALL, Measure
from vrpce._model.objectives import parse_objectives, rounded
from vrpce._runs.study.tasks import Outcome, Task
from vrpce._storage import result_file
from vrpce._storage.study_file import StudyRow, study_from_bytes, study_to_bytes
from vrpce._storage.versioned import damage_reported, parse_versioned


class _Front(NamedTuple):
    points: Floats
    shortfall: tuple[float, ...]  # what its plans leave out, unless that is an objective


def read_study(path: Path) -> list[StudyRow]:
    return study_from_bytes(read_bytes(path, MAX_FILE_BYTES), str(path))


def runs_folder(study: Path) -> Path:
    return study.parent / f"{study.stem}-runs"


class StudyRecord:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.folder = runs_folder(path)
        started = path.is_dir() or (path.exists() and path.stat().st_size > 0)
        self._rows = {row.run: row for row in (read_study(path) if started else ())}
        self._fronts: dict[str, _Front] = {}
        self._changed: set[tuple] = set()  # the cases with new runs
        self._next_write = 0.0

    @property
    def rows(self) -> list[StudyRow]:
        return sorted(self._rows.values(), key=lambda r: (r.instance, r.objectives, r.seed, r.run))

    def remaining(self, tasks: Sequence[Task]) -> list[Task]:
        """The tasks that have not been done, have failed, or have lost their result file."""
        data = {row.instance: row.data for row in self._rows.values()}
        for task in tasks:
            if data.setdefault(task.row.instance, task.row.data) != task.row.data:
                raise InputError(
                    f"{self.path}: {task.row.instance} would be in this study twice, with "
                    "different data or rules. Write to another file, or rename the instance."
                )
        if not self.path.exists():
            self._write()  # a place that cannot be written to should fail before the first run
        done = {run for run, row in self._rows.items() if self._front(row) is not None}
        return [task for task in tasks if task.row.run not in done]

    def add(self, task: Task, outcome: Outcome) -> StudyRow:
        if isinstance(outcome, str):
            row = replace(task.row, status="failed", error=" ".join(outcome.split()))
        else:
            write_atomically(self.result_path(task.row), outcome)
            document = _parse(outcome, self.result_path(task.row))
            self._fronts[task.row.run] = _front_in(document, task.row)
            row = replace(
                task.row,
                status=document["status"],
                plans=len(document["solutions"]),
                evaluations=document["evaluations"],
                elapsed=round(document["seconds"], 3),
            )
        self._rows[row.run] = row
        self._changed.add(row.case)
        if time.monotonic() >= self._next_write:
            self.flush()
        return row

    def flush(self) -> None:
        """Bring the CSV up to date. A new run can move its case's reference point."""
        if not self._changed:
            return
        began = time.monotonic()
        cases: dict[tuple, list[StudyRow]] = {case: [] for case in self._changed}
        for row in self._rows.values():
            cases.get(row.case, []).append(row)
        for rows in cases.values():
            self._score(rows)
        self._write()
        self._changed.clear()
        # A large cluster can finish runs faster than the file can be rewritten.
        self._next_write = began + 10 * (time.monotonic() - began)

    def _score(self, rows: list[StudyRow]) -> None:
        fronts = {row.run: front for row in rows if (front := self._front(row)) is not None}
        if not fronts:
            return
        # Leaving more out is cheaper, and must not pass for a better front.
        least = min(front.shortfall for front in fronts.values())
        points = {run: front.points for run, front in fronts.items() if front.shortfall == least}
        reference = rounded(reference_point(np.vstack(list(points.values()))))
        corner = dict(zip(_measures(rows[0]), reference.tolist(), strict=True))
        areas = dict.fromkeys(fronts, 0.0) | {r: _area(p, reference) for r, p in points.items()}
        for row in rows:
            self._rows[row.run] = replace(row, hyperarea=areas.get(row.run), reference=corner)

    def _front(self, row: StudyRow) -> _Front | None:
        if not row.failed and row.run not in self._fronts:
            path = self.result_path(row)
            try:
                with damage_reported(str(path)):
                    document = _parse(read_bytes(path, result_file.MAX_BYTES), path)
                    self._fronts[row.run] = _front_in(document, row)
            except InputError:
                return None
        return self._fronts.get(row.run)

    def result_path(self, row: StudyRow) -> Path:
        return self.folder / f"{row.run}.json"

    def _write(self) -> None:
        write_atomically(self.path, study_to_bytes(self.rows))


def _area(front: Floats, reference: Floats) -> float:
    """To twelve digits, so that 2418 is not written as 2417.9999999999995."""
    return float(f"{hyperarea(front, reference):.12g}")


def _parse(data: bytes, path: Path) -> dict[str, Any]:
    return parse_versioned(data, result_file.FORMAT, str(path), "result file")


def _measures(row: StudyRow) -> list[Measure]:
    return sorted(parse_objectives(row.objectives.split("-")))


def _front_in(document: dict[str, Any], row: StudyRow) -> _Front:
    measures, plans = _measures(row), [plan["values"] for plan in document["solutions"]]
    points = np.array([[plan[z.label] for z in measures] for plan in plans], dtype=np.float64)
    first = () if set(SHORTFALL) & set(measures) else SHORTFALL
    shortfall = min((tuple(float(p.get(z.label, 0)) for z in first) for p in plans), default=())
    return _Front(points.reshape(len(plans), len(measures)), shortfall)
