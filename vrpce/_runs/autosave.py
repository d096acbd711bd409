"""The current state of every run: in memory while it is live or unsaved, else in the store."""

import threading
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from vrpce._model.errors import InputError
from vrpce._model.memory import give_way
from vrpce._runs.faults import failure_text, note_fault
from vrpce._storage.instance_file import fingerprint
from vrpce._storage.run import Run, RunSummary, summary
from vrpce._storage.store import RECENT, NoSuchRunError, Store

SAVE_EVERY = 2.0  # seconds

# Ended runs that could not be saved stay in memory, to be downloaded. These are the newest.
MAX_UNSAVED = 50


class Autosave:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._held: dict[str, Run] = {}
        self._recent: dict[str, Run] = {}  # saved ones, oldest first
        self._unsaved: set[str] = set()
        self._relabelled: set[str] = set()
        self._saver: threading.Thread | None = None
        self.memory = threading.RLock()  # held briefly, so that neither pages nor searches wait
        self._disk = threading.RLock()  # taken first, where both are needed
        self.problem: str | None = None  # why the last list lacked the saved runs
        give_way(self._forget_recent)

    def get(self, run_id: str) -> Run:
        if run := self._held.get(run_id):
            return run
        try:
            run = self._store.load(run_id)
        except NoSuchRunError:
            raise
        except InputError as error:
            # A run that is on someone's screen stays there when the database fails.
            with self.memory:
                if run_id not in self._held and run_id in self._recent:
                    self.hold(replace(self._recent[run_id], save_error=str(error)))
                if run_id not in self._held:
                    raise
                return self._held[run_id]
        self._remember(run)
        return run

    def summaries(self, of_fingerprint: str | None) -> list[RunSummary]:
        """Newest first."""
        with self.memory:
            held = list(self._held.values())
        try:
            found = {saved.id: saved for saved in self._store.summaries(of_fingerprint)}
            self.problem = None
        except InputError as error:
            found, self.problem = {}, str(error)
        for run in held:
            if not of_fingerprint or run.id in found or _is_of(run, of_fingerprint):
                found[run.id] = summary(run)
        return sorted(found.values(), key=lambda entry: entry.created, reverse=True)

    def hold(self, run: Run) -> None:
        """Take a run into memory. It stays there until it has ended and is saved."""
        with self.memory:
            self._held[run.id] = run
            self._unsaved.add(run.id)
            if not (self._saver and self._saver.is_alive()):
                self._saver = threading.Thread(target=self._keep_saving, name="saving", daemon=True)
                self._saver.start()

    def update(self, run_id: str, **changes: Any) -> None:
        """Change a held run. One that has been deleted meanwhile stays deleted."""
        with self.memory:
            if run_id in self._held:
                self.hold(replace(self._held[run_id], **changes))

    def revise(self, run_id: str, change: Callable[[Run], Run]) -> None:
        """Change any run, without losing what its search reports in the meantime."""
        with self._disk:
            saved = self.get(run_id)
            with self.memory:
                before = self._held.get(run_id, saved)
                after = change(before)
                if (after.title, after.shortlist) != (before.title, before.shortlist):
                    self._relabelled.add(run_id)
                self.hold(after)

    def save(self, run_id: str) -> None:
        """Write a held run now. A failure is noted on the run, and tried again later."""
        with self._disk:
            with self.memory:
                if run_id not in self._unsaved:
                    return
                self._unsaved.remove(run_id)
                run = self._held[run_id]
            try:
                self._store.save(run)
                if run_id in self._relabelled:
                    self._store.save_labels(run)
                    self._relabelled.remove(run_id)
            except Exception as error:
                # The same failure every two seconds would flood the log.
                text = failure_text(error, "Saving", log=run.save_error is None)
                self.update(run_id, save_error=text)
                return
            with self.memory:
                latest = self._held[run_id]
                if latest.live or run_id in self._unsaved:
                    self._held[run_id] = replace(latest, save_error=None)
                else:
                    self._remember(self._held.pop(run_id))

    def save_all(self) -> None:
        with self.memory:
            due = list(self._unsaved)
        for run_id in due:
            self.save(run_id)

    def delete(self, run_id: str) -> None:
        with self._disk:
            self._store.delete(run_id)
            self._forget(run_id)

    def _remember(self, run: Run) -> None:
        with self.memory:
            self._recent.pop(run.id, None)
            self._recent[run.id] = run
            if len(self._recent) > RECENT:
                del self._recent[next(iter(self._recent))]

    def _forget_recent(self) -> None:
        if self.memory.acquire(blocking=False):
            self._recent.clear()
            self.memory.release()

    def _forget(self, run_id: str) -> None:
        with self.memory:
            self._recent.pop(run_id, None)
            self._held.pop(run_id, None)
            self._unsaved.discard(run_id)
            self._relabelled.discard(run_id)

    def _keep_saving(self) -> None:
        while True:
            try:
                self.save_all()
                self._forget_oldest_unsaved()
            except Exception as error:
                note_fault(error, "Saving runs")
            with self.memory:
                if not self._held:
                    self._saver = None
                    return
            time.sleep(SAVE_EVERY)

    def _forget_oldest_unsaved(self) -> None:
        with self._disk, self.memory:
            ended = [run.id for run in self._held.values() if not run.live]
            for run_id in ended[:-MAX_UNSAVED]:
                self._forget(run_id)


def _is_of(run: Run, of_fingerprint: str) -> bool:
    return fingerprint(run.result.instance) == of_fingerprint
