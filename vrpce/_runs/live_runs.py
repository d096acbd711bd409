"""What the pages do with runs: start, follow, label, list, import and delete them."""

import atexit
import os
import threading
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from string import ascii_uppercase

from vrpce._engine.thread_pool import available_cores
from vrpce._model.edited import Edited
from vrpce._model.errors import InputError
from vrpce._model.instance import Instance
from vrpce._model.measures import Measure, Objective
from vrpce._model.objectives import parse_objectives
from vrpce._model.obstacles import refuse_impossible
from vrpce._model.plan import Plan
from vrpce._model.result import PendingLocks, Result
from vrpce._model.settings import Settings
from vrpce._paths import home
from vrpce._runs.autosave import Autosave
from vrpce._runs.day_runs import OpenedDays, new_run_id
from vrpce._runs.job_queue import Job, JobQueue
from vrpce._runs.search import Search
from vrpce._storage.result_file import Pin, RunFile, run_from_bytes, run_to_bytes
from vrpce._storage.run import Run, RunSummary
from vrpce._storage.store import NoSuchRunError, Store

__all__ = ["LiveRuns", "Pin", "Run", "RunSummary", "live_runs"]

MAX_TITLE = 120

_HAS_DAYS = "Days of this plan were worked on."


class LiveRuns:
    """The runs saved at `path`, and their searches. Each thread takes one of the `slots`."""

    def __init__(self, path: Path, slots: int) -> None:
        self._autosave = Autosave(Store(path))
        self._opened_days = OpenedDays(self._autosave.get)
        self._queue = JobQueue(slots)
        self._searches: dict[str, Search] = {}
        self._keeping = threading.RLock()

    @property
    def busy(self) -> bool:
        return len(self._queue) > 0

    @property
    def crowded(self) -> bool:
        """Whether several runs have taken every core."""
        return len(self._queue) > 1 and self._queue.full

    @property
    def problem(self) -> str | None:
        """Why the last call of `saved` could list only the runs in memory."""
        return self._autosave.problem

    def start(
        self,
        instance: Instance,
        objectives: Sequence[Measure],
        settings: Settings,
        *,
        follows: str = "",
    ) -> str:
        """Queue a new run and return its id. One that `follows` a week's day stays that day's."""
        chosen = parse_objectives(objectives)
        start = Result(instance=instance, objectives=chosen, settings=settings, plans=())
        return self.start_from(start, follows=follows)

    def start_from(self, start: Result, title: str = "", *, follows: str = "") -> str:
        """The same, from the plans that `start` has."""
        refuse_impossible(start.instance)
        run = self._new_run(start, title, follows)
        # The search must not report before the run is in memory.
        with self._autosave.memory:
            self._autosave.hold(self._enqueue(run, start.settings, None))
        return run.id

    def extend(self, run_id: str, seconds: float, near: Plan | None = None) -> None:
        """Search on from a run's front, everywhere or around one plan."""

        def again(run: Run) -> Run:
            if run.live:
                raise InputError("This run is still going. Wait for its end, or stop it first.")
            settings = replace(run.result.settings, seconds=seconds, loops=None)
            return self._enqueue(run, settings, near)

        self._revise(run_id, again)

    def stop(self, run_id: str) -> None:
        """End a run, and keep its front so far."""
        if search := self._searches.get(run_id):
            search.stop.set()
            if self._queue.withdraw(run_id):
                self._finish(search, None)

    def get(self, run_id: str) -> Run:
        try:
            run = self._autosave.get(run_id)
        except NoSuchRunError:
            if not (opened := self._opened_days.find(run_id)):
                raise
            return opened.run
        if run.state != "queued":
            return run
        place = self._queue.place(run_id)
        return replace(run, place=place, state="queued" if place else "running")

    def open_day(self, run_id: str, plan: Plan, day: str, changed: Mapping[str, Plan] = {}) -> str:
        """The id of the run that is one day of this plan of a week. Nothing is saved."""
        return self._opened_days.open(self.get(run_id), plan, day, changed).run.id

    def keep(self, run_id: str) -> None:
        """Save a week's day that was only looked at so far, and pin the plan that it is from."""
        with self._keeping:
            try:
                self._autosave.get(run_id)
            except NoSuchRunError:
                if opened := self._opened_days.find(run_id):
                    self._autosave.hold(replace(opened.run, created=datetime.now(UTC)))
                    self._autosave.save(run_id)
                    with suppress(InputError):  # the shortlist is full
                        self.pin(opened.week_run, opened.week_plan, _HAS_DAYS)

    def save(self, run_id: str) -> None:
        """Now, and not within the next seconds."""
        self._autosave.save(run_id)

    def saved(self, fingerprint: str | None = None) -> list[RunSummary]:
        """All runs, newest first; or those with plans for the instance of this fingerprint."""
        return [
            run for run in self._autosave.summaries(fingerprint) if run.plans or not fingerprint
        ]

    def pin(self, run_id: str, plan: Plan, note: str = "") -> None:
        """Put a plan on the shortlist, under the first free letter."""

        def pinned(shortlist: tuple[Pin, ...]) -> list[Pin]:
            if any(pin.plan == plan for pin in shortlist):
                return list(shortlist)
            free = sorted(set(ascii_uppercase) - {pin.letter for pin in shortlist})
            if not free:
                raise InputError("The shortlist is full at 26 plans. Take one off it first.")
            return sorted([*shortlist, Pin(free[0], plan, note)], key=lambda pin: pin.letter)

        self._edit_shortlist(run_id, pinned)

    def unpin(self, run_id: str, letter: str) -> None:
        self._edit_shortlist(run_id, lambda pins: [pin for pin in pins if pin.letter != letter])

    def set_note(self, run_id: str, letter: str, note: str) -> None:
        self._edit_shortlist(
            run_id, lambda pins: [p._replace(note=note) if p.letter == letter else p for p in pins]
        )

    def keep_edit(self, run_id: str, old: Plan | None, new: Edited | None) -> None:
        """Put `new` in the place of the edited plan `old`. Either may be None."""

        def changed(run: Run) -> Run:
            if run.live:
                raise InputError("This run is searching. Wait for its end, or stop it first.")
            edits = {edit.plan: edit for edit in run.result.edited}
            entries = ({**edits, old: new}).values() if old else (*edits.values(), new)
            kept = {edit.plan: edit for edit in entries if edit}
            return replace(run, result=replace(run.result, edited=tuple(kept.values())))

        self._revise(run_id, changed)
        self._autosave.save(run_id)

    def set_locks(self, run_id: str, change: Callable[[Result], PendingLocks]) -> None:
        """Keep with a run the locks for the search that is to follow it."""

        def changed(run: Run) -> Run:
            if run.live:
                raise InputError("This run is searching. Wait for its end, or stop it first.")
            return replace(run, result=replace(run.result, _pending_locks=change(run.result)))

        self._revise(run_id, changed)
        self._autosave.save(run_id)

    def revise_instance(self, run_id: str, change: Callable[[Instance], Instance]) -> None:
        """Change texts of a run's instance, on which no plan depends."""

        def changed(run: Run) -> Run:
            if run.live:
                raise InputError("This run is searching. Wait for its end, or stop it first.")
            new = change(run.result.instance)
            plans = tuple(replace(plan, _instance=new) for plan in run.result.plans)
            pins = (pin._replace(plan=replace(pin.plan, _instance=new)) for pin in run.shortlist)
            result = replace(run.result, instance=new, plans=plans)
            return replace(run, result=result, shortlist=tuple(pins))

        self._revise(run_id, changed)
        self._opened_days.forget(run_id)
        self._autosave.save(run_id)

    def rename(self, run_id: str, title: str) -> None:
        if not _tidy(title):
            raise InputError("The name is empty. Type a name for this run.")
        self._revise(run_id, lambda run: replace(run, title=_tidy(title)))
        self._autosave.save(run_id)

    def delete(self, run_id: str) -> None:
        self.stop(run_id)
        self._autosave.delete(run_id)

    def export(self, run_id: str) -> bytes:
        """A run as a result file, with its title and shortlist."""
        run = self.get(run_id)
        return run_to_bytes(RunFile(run.result, run.title, run.shortlist))

    def import_run(self, data: bytes, place: str) -> str:
        """Add a result file as a new run, and return its id."""
        return self.add(*run_from_bytes(data, place))

    def add(
        self, result: Result, title: str = "", shortlist: tuple[Pin, ...] = (), *, follows: str = ""
    ) -> str:
        """Keep a result that was found elsewhere, and return its id."""
        run = self._new_run(result, title, follows)
        self._autosave.hold(replace(run, shortlist=shortlist))
        self._autosave.save(run.id)
        return run.id

    def close(self) -> None:
        """Stop all searches, and save their latest fronts without waiting for them."""
        self._queue.withdraw_all()
        for search in list(self._searches.values()):
            search.stop.set()
        self._autosave.save_all()

    def _new_run(self, result: Result, title: str, follows: str) -> Run:
        if follows:
            self.keep(follows)
        title = _tidy(title) or _usual_title(result)
        return Run(id=new_run_id(follows), title=title, created=datetime.now(UTC), result=result)

    def _revise(self, run_id: str, change: Callable[[Run], Run]) -> None:
        self.keep(run_id)
        self._autosave.revise(run_id, change)

    def _edit_shortlist(self, run_id: str, edit: Callable[[tuple[Pin, ...]], list[Pin]]) -> None:
        self._revise(run_id, lambda run: replace(run, shortlist=tuple(edit(run.shortlist))))
        self._autosave.save(run_id)

    def _enqueue(self, run: Run, settings: Settings, near: Plan | None) -> Run:
        result = replace(run.result, status="running", progress=0.0)
        # The same threads whatever else is going on, so that a front does not depend on the load.
        threads = min(settings.threads or _default_threads(), self._queue.cores)
        search = Search(
            self._autosave, run.id, run.result, replace(settings, threads=threads), near
        )

        def job() -> None:
            error = search.run()
            if search.met_shutdown:  # which comes before `close` is called
                self._queue.withdraw_all()
            self._finish(search, error)

        self._queue.submit(run.id, Job(job, threads))
        self._searches[run.id] = search
        return replace(run, result=result, state="queued", error=None)

    def _finish(self, search: Search, error: str | None) -> None:
        with self._autosave.memory:
            del self._searches[search.run_id]
            search.finish(error)
        self._autosave.save(search.run_id)


def _default_threads() -> int:
    given = os.environ.get("VRPCE_THREADS", "").strip() or str(available_cores())
    if not given.isdecimal() or int(given) < 1:
        raise InputError(f"VRPCE_THREADS is {given!r}. Give the server a whole number, 1 or more.")
    return int(given)


def _usual_title(result: Result) -> str:
    names = [z.title.lower() for z in result.objectives]
    what = "all five objectives" if set(result.objectives) == set(Objective) else " vs ".join(names)
    return _tidy(f"{result.instance.name}: {what}")


def _tidy(title: str) -> str:
    return " ".join(title.split())[:MAX_TITLE]


_opened: dict[Path, LiveRuns] = {}
_opening = threading.Lock()


def live_runs() -> LiveRuns:
    """The runs of this process, which all browser sessions share."""
    path = home() / "runs.sqlite"
    with _opening:
        if path not in _opened:
            _opened[path] = LiveRuns(path, available_cores())
            atexit.register(_opened[path].close)
        return _opened[path]
