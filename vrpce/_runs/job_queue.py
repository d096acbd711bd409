"""A bounded queue of background jobs, which never have to share a core."""

import threading
from collections.abc import Callable
from typing import NamedTuple

from vrpce._model.errors import InputError
from vrpce._runs.thread_priority import give_way_to_pages

MAX_WAITING = 32


class BusyError(InputError):
    """The queue is full."""


class Job(NamedTuple):
    work: Callable[[], None]
    cores: int


class JobQueue:
    """Starts jobs in the order of their arrival, each when the cores that it asks for are free."""

    def __init__(self, cores: int) -> None:
        self.cores = cores
        self._waiting: dict[str, Job] = {}
        self._running: list[Job] = []
        self._lock = threading.Lock()

    def __len__(self) -> int:
        with self._lock:
            return len(self._running) + len(self._waiting)

    @property
    def full(self) -> bool:
        """Whether a new job would have to wait."""
        with self._lock:
            return bool(self._waiting) or self._free() == 0

    def submit(self, key: str, job: Job) -> None:
        with self._lock:
            if len(self._waiting) >= MAX_WAITING:
                raise BusyError(
                    f"The server is busy: {MAX_WAITING} runs are waiting already. "
                    "Try again in a minute, or stop a run on the Runs page."
                )
            self._waiting[key] = job
            try:
                self._start_those_that_fit()
            except RuntimeError as error:
                del self._waiting[key]
                raise BusyError(f"The server is busy ({error}). Try again in a minute.") from None

    def place(self, key: str) -> int | None:
        """1 for the job that starts next; None for one that does not wait."""
        with self._lock:
            return list(self._waiting).index(key) + 1 if key in self._waiting else None

    def withdraw(self, key: str) -> bool:
        """Take a job out, unless it has started."""
        with self._lock:
            withdrawn = self._waiting.pop(key, None) is not None
            self._start_those_that_fit()
            return withdrawn

    def withdraw_all(self) -> None:
        with self._lock:
            self._waiting.clear()

    def _free(self) -> int:
        return self.cores - sum(job.cores for job in self._running)

    def _start_those_that_fit(self) -> None:
        for key, job in list(self._waiting.items()):
            # Small jobs do not overtake, or a large one might wait for ever.
            if job.cores > self._free():
                return
            # Only a daemon thread lets Ctrl-C end the server.
            threading.Thread(target=self._work, args=(job,), name="search", daemon=True).start()
            self._running.append(self._waiting.pop(key))

    def _work(self, job: Job) -> None:
        try:
            give_way_to_pages()
            job.work()
        finally:
            with self._lock:
                self._running.remove(job)
                self._start_those_that_fit()
