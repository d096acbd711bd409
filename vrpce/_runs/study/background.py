"""The dashboard's study. It takes one run at a time, and lets the users' own runs go first."""

import re
import threading
from collections.abc import Callable, Sequence
from pathlib import Path

from vrpce._engine.thread_pool import available_cores
from vrpce._model.errors import InputError
from vrpce._paths import home
from vrpce._readers.catalogue import load_named
from vrpce._runs.faults import failure_text
from vrpce._runs.live_runs import live_runs
from vrpce._runs.study.record import StudyRecord, read_study
from vrpce._runs.study.tasks import Outcome, Task, perform, study_tasks
from vrpce._runs.thread_priority import give_way_to_pages
from vrpce._storage.study_design import Design, read_design, write_design

Prepare = Callable[[Task], Task]


class BackgroundStudy:
    """`prepare` gives a task what it needs of the runs before it."""

    def __init__(self, record: StudyRecord, tasks: Sequence[Task], prepare: Prepare) -> None:
        remaining = record.remaining(tasks)
        self._prepare = prepare
        self.path = record.path
        self.total = len(tasks)
        self.done = len(tasks) - len(remaining)
        self.live = True
        self.giving_way = False
        self.error: str | None = None
        self.stop = threading.Event()
        threading.Thread(
            target=self._work, args=(record, remaining), name="study", daemon=True
        ).start()

    def _work(self, record: StudyRecord, tasks: Sequence[Task]) -> None:
        give_way_to_pages()
        try:
            for task in tasks:
                if (outcome := self._perform_alone(self._prepare(task))) is None:
                    break
                record.add(task, outcome)
                record.flush()
                self.done += 1
        except Exception as error:
            self.error = failure_text(error, "The study")
        finally:
            self.live = False

    def _perform_alone(self, task: Task) -> Outcome | None:
        """None if the study is stopped. A run that was cut short says nothing about its method."""
        while not self.stop.is_set():
            self.giving_way = live_runs().busy
            if self.giving_way:
                self.stop.wait(0.2)
                continue
            interruption = _Interruption(self.stop)
            outcome = perform(task, interruption)
            if not interruption.is_set():
                return outcome
        return None


class _Interruption(threading.Event):
    """Ends a study's run when the study is stopped, or once a user's run wants the cores."""

    def __init__(self, stop: threading.Event) -> None:
        super().__init__()
        self._stop, self._runs = stop, live_runs()

    def is_set(self) -> bool:
        if self._stop.is_set() or self._runs.busy:
            super().set()
        return super().is_set()

    def set(self) -> None:
        self._stop.set()


_latest: dict[Path, BackgroundStudy] = {}
_starting = threading.Lock()


def study_threads() -> int:
    """One core stays free for the pages."""
    return max(1, available_cores() - 1)


def saved_studies() -> list[Path]:
    """Newest first."""
    return sorted(_folder().glob("*.csv"), key=lambda path: path.stat().st_mtime, reverse=True)


def latest_study() -> BackgroundStudy | None:
    return _latest.get(_folder())


def start_study(name: str, tasks: Sequence[Task]) -> BackgroundStudy:
    """Begin the study of this name, or add to it the runs that it lacks."""
    reserved = re.fullmatch(r"con|prn|aux|nul|(com|lpt)\d", name, re.IGNORECASE)  # on Windows
    if reserved or not re.fullmatch(r"\w[\w -]{0,59}", name):
        raise InputError("Name the study with up to 60 letters, digits, spaces and hyphens.")
    study = in_background(StudyRecord(_folder() / f"{name}.csv"), tasks)
    write_design(study.path, _design_of(tasks))
    return study


def in_background(
    record: StudyRecord, tasks: Sequence[Task], prepare: Prepare = lambda task: task
) -> BackgroundStudy:
    with _starting:
        if (running := latest_study()) and running.live:
            raise InputError(f"The study {running.path.stem} is still going. Stop it, or wait.")
        _latest[_folder()] = BackgroundStudy(record, tasks, prepare)
        return _latest[_folder()]


def saved_progress(path: Path) -> tuple[int, int] | None:
    """How many runs of a saved study are done, and of how many; None if that is not on record."""
    if (design := read_design(path)) is None:
        return None
    return len({row.run for row in read_study(path)} & set(design.runs)), len(design.runs)


def resume_study(path: Path) -> BackgroundStudy:
    """Go on with a saved study as it was last started."""
    if (design := read_design(path)) is None:
        raise InputError(
            f"{path.stem}: its settings are not on record. Start it again by its name."
        )
    instances, wanted = [load_named(name) for name in design.instances], set(design.runs)
    every = study_tasks(instances, design.objectives, design.settings)
    tasks = [task for task in every if task.row.run in wanted]
    if len(tasks) < len(wanted):
        raise InputError(
            f"{path.stem}: its deliveries have changed since it began. Start it under a new name."
        )
    return start_study(path.stem, tasks)


def _design_of(tasks: Sequence[Task]) -> Design:
    return Design(
        list(dict.fromkeys(task.row.instance for task in tasks)),
        list(dict.fromkeys(task.objectives for task in tasks)),
        list(dict.fromkeys(task.settings for task in tasks)),
        [task.row.run for task in tasks],
    )


def _folder() -> Path:
    return home() / "studies"
