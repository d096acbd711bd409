"""The dashboard's What ifs: in the background, and kept under VRPCE_HOME."""

import shutil
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from functools import lru_cache
from pathlib import Path

from vrpce._model.errors import InputError
from vrpce._model.instance import Instance
from vrpce._model.plan import Plan
from vrpce._paths import home
from vrpce._planning.what_if.effects import WhatIf
from vrpce._runs.live_runs import live_runs
from vrpce._runs.study.background import in_background
from vrpce._runs.study.record import read_study, runs_folder
from vrpce._runs.study.what_if import WhatIfStudy
from vrpce._storage.instance_file import fingerprint
from vrpce._storage.what_if_file import Question, read_question, write_question

CHANGES, FLEET_SIZES = "What if", "How many vehicles"

_EARLIER_RUNS = 3


def saved_what_ifs(kind: str) -> list[Path]:
    """The studies' CSVs, newest first."""
    found = (path.with_suffix(".csv") for path in _folder().glob(f"{kind} *.json"))
    return sorted(found, reverse=True)


def known_plans(days: Sequence[Instance]) -> list[Plan]:
    """The plans that the latest runs of these days recommend."""
    runs, plans = live_runs(), []
    for summary in (s for day in days for s in runs.saved(fingerprint(day))[:_EARLIER_RUNS]):
        with suppress(InputError):
            plans.append(runs.get(summary.id).result.recommended)
    return plans


def start_what_if(kind: str, question: Question) -> Path:
    path = _folder() / f"{kind} {datetime.now():%Y-%m-%d %H.%M.%S}.csv"
    study = WhatIfStudy(question, path)
    in_background(study.record, study.tasks, study.with_starts)
    write_question(path, question)
    return path


def resume_what_if(path: Path) -> None:
    study = WhatIfStudy(read_question(path), path)
    in_background(study.record, study.tasks, study.with_starts)


def progress_of(path: Path) -> tuple[int, int]:
    """How many of its runs are done, and of how many."""
    study = _opened(path, _revision(path))
    return len(study.tasks) - len(study.record.remaining(study.tasks)), len(study.tasks)


def failure_of(path: Path) -> str:
    failed = (row for row in (read_study(path) if path.is_file() else ()) if row.failed)
    return next((f"A search for {row.instance} failed: {row.error}" for row in failed), "")


def answer_of(path: Path) -> WhatIf:
    return _answer(path, _revision(path))


def delete_what_if(path: Path) -> None:
    path.with_suffix(".json").unlink(missing_ok=True)
    path.unlink(missing_ok=True)
    shutil.rmtree(runs_folder(path), ignore_errors=True)


@lru_cache(maxsize=2)
def _opened(path: Path, _revision: int) -> WhatIfStudy:
    return WhatIfStudy(read_question(path), path)


@lru_cache(maxsize=4)
def _answer(path: Path, revision: int) -> WhatIf:
    return _opened(path, revision).answer()


def _revision(path: Path) -> int:
    return path.stat().st_mtime_ns if path.is_file() else 0


def _folder() -> Path:
    return home() / "what-if"
