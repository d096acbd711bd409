"""A study's CSV: one row a run."""

import csv
import io
import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, get_args

from vrpce._exports.tables import FORMULA, to_csv
from vrpce._model.errors import InputError
from vrpce._model.measures import MEASURES, Measure, Objective
from vrpce._model.objectives import parse_objectives
from vrpce._storage.versioned import refuse_newer

FORMAT = 4

# The settings that tell one variant of a method from another.
PARAMETERS = ("alpha", "sample_size", "iterations", "epsilon", "loops", "seconds", "threads")


@dataclass(frozen=True, kw_only=True)
class StudyRow:
    """The columns. None is an empty cell."""

    instance: str
    objectives: str  # "Z2-Z5"
    method: str
    seed: int
    alpha: float
    sample_size: int
    iterations: int
    epsilon: float
    loops: int | None
    seconds: float | None
    threads: int | None
    vehicles: int
    capacity: float | None
    max_late: float | None
    departure: str
    status: str  # a result's, or "failed"
    plans: int | None = None
    evaluations: int | None = None
    elapsed: float | None = None
    hyperarea: float | None = None
    error: str = ""
    data: str  # a digest of the instance and its rules
    run: str  # a digest of all that defines the run; its result file bears this name
    reference: Mapping[Measure, float] = field(default_factory=dict)  # a column each

    @property
    def failed(self) -> bool:
        return self.status == "failed"

    @property
    def case(self) -> tuple[str, frozenset[str]]:
        """Runs of one case share a reference point, and only they can be compared."""
        return self.instance, frozenset(self.objectives.split("-"))


_FIELDS = [column for column in fields(StudyRow) if column.name != "reference"]
_NAMES = [column.name for column in _FIELDS]
_REFERENCES = {f"reference_{z.label.lower().replace('-', '_')}": z for z in MEASURES}
_FORMAT_1 = [*_NAMES[:-3], *list(_REFERENCES)[: len(Objective)], *_NAMES[-3:], "format"]
# Later versions only add the references of further measures.
COLUMNS = list(dict.fromkeys((*_FORMAT_1, *_REFERENCES)))
_KINDS = {column.name: get_args(column.type) or (column.type,) for column in _FIELDS}
_KINDS |= dict.fromkeys(_REFERENCES, (float, type(None)))


def study_to_bytes(rows: Iterable[StudyRow]) -> bytes:
    records = (
        vars(row) | {"format": FORMAT} | {k: row.reference.get(z) for k, z in _REFERENCES.items()}
        for row in rows
    )
    # No byte-order mark: scripts read this file, and would find the mark in the first heading.
    return to_csv([COLUMNS, *([r[name] for name in COLUMNS] for r in records)], encoding="utf-8")


def study_from_bytes(data: bytes, place: str) -> list[StudyRow]:
    try:
        table = [row for row in csv.reader(io.StringIO(data.decode("utf-8-sig"), "")) if row]
    except (UnicodeDecodeError, csv.Error):
        table = []
    headings, *lines = table or [[]]
    records = [dict(zip(headings, line, strict=False)) for line in lines]
    for version in {record.get("format", "") for record in records}:
        if re.fullmatch("[0-9]{1,9}", version):
            refuse_newer(int(version), FORMAT, place)
    if headings[: len(_FORMAT_1)] != _FORMAT_1 or not set(headings) <= set(COLUMNS):
        raise InputError(
            f"{place} does not have the columns that `vrpce study` writes. It was left as it is. "
            "Name another file."
        )
    added = dict.fromkeys(set(COLUMNS) - set(headings), "")
    return [_row(record | added, f"{place}, row {k}") for k, record in enumerate(records, 2)]


def _row(record: dict[str, str], place: str) -> StudyRow:
    cells: dict[str, Any] = {}
    for name, kinds in _KINDS.items():
        try:
            cells[name] = _value(record[name], kinds)
            if name == "objectives":
                parse_objectives(record["objectives"].split("-"))
            # This name becomes part of a path.
            if name == "run" and not re.fullmatch("[0-9a-f]+", record["run"]):
                raise ValueError
        except (KeyError, ValueError, OverflowError):
            raise InputError(
                f"{place}: the cell under {name} is missing or damaged. "
                "Delete that row, and the study does its run again."
            ) from None
    corner = {z: value for name, z in _REFERENCES.items() if (value := cells.pop(name)) is not None}
    return StudyRow(**cells, reference=corner)


def _value(text: str, kinds: tuple) -> object:
    if kinds[0] is str:
        return text[1:] if text.startswith("'") and FORMULA.match(text[1:]) else text
    if not text and type(None) in kinds:
        return None
    number = kinds[0](text)
    if not math.isfinite(number) or number < 0:
        raise ValueError
    return number
