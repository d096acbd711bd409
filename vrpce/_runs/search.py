"""One search in the background, reported to the autosave as it goes."""

import threading
from contextlib import suppress
from dataclasses import dataclass, field, replace

from vrpce._engine.compiling import is_warm, warm_up
from vrpce._model.plan import Plan
from vrpce._model.result import Result
from vrpce._model.settings import Settings
from vrpce._planning.solve import kernels_for, solve
from vrpce._runs.autosave import Autosave
from vrpce._runs.faults import failure_text, is_shutdown

STOPPED_EMPTY = "This run was stopped before it had found a plan. Run it again."


@dataclass
class Search:
    autosave: Autosave
    run_id: str
    start: Result  # the run so far, whose settings stay on record
    settings: Settings  # of this search
    near: Plan | None
    stop: threading.Event = field(init=False, default_factory=threading.Event)
    met_shutdown: bool = field(init=False, default=False)
    _latest: Result | None = field(init=False, default=None)

    def run(self) -> str | None:
        """Search until the budget is spent or `stop` is set. Returns the failure, if any."""
        try:
            self._await_kernels()
            if not self.stop.is_set():
                self._solve()
        except Exception as error:
            self.met_shutdown = is_shutdown(error)
            if not self.stop.is_set() and not self.met_shutdown:
                return failure_text(error)
        return None

    def finish(self, error: str | None) -> None:
        result = self._latest or self.start
        if self.start.status == "optimal":
            result = replace(result, status="optimal")
        elif result.status == "running" or not result.plans:
            result = replace(result, status="stopped")
        error = error or (None if result.plans else STOPPED_EMPTY)
        state = "failed" if error else "done"
        self.autosave.update(
            self.run_id, result=result, state=state, error=error, seconds_left=None
        )

    def _await_kernels(self) -> None:
        """Compiling cannot be interrupted, so Stop only ends the wait for it."""
        parts = kernels_for(self.start.instance, self.start.objectives, self.settings.method)
        if is_warm(*parts):
            return
        self.autosave.update(self.run_id, state="compiling")
        compiling = threading.Thread(None, _warm_up_quietly, "compiling", parts, daemon=True)
        compiling.start()
        while compiling.is_alive() and not self.stop.is_set():
            compiling.join(0.1)

    def _solve(self) -> None:
        self.autosave.update(self.run_id, state="running", seconds_left=self.settings.seconds)
        start = self.start

        def report(result: Result) -> None:
            left = self._seconds_left(result.seconds - start.seconds, result.progress)
            plans = result.plans or start.plans
            self._latest = replace(result, settings=start.settings, plans=plans)
            self.autosave.update(self.run_id, result=self._latest, seconds_left=left)

        report(
            solve(
                start.instance,
                start.objectives,
                self.settings,
                start=start,
                near=self.near,
                on_progress=report,
                stop=self.stop,
            )
        )

    def _seconds_left(self, spent: float, progress: float) -> float | None:
        """By the clock, or by the pace of the loops so far: whichever ends the run first."""
        limit = self.settings.seconds
        estimates = [max(0.0, limit - spent)] if limit else []
        if progress:
            estimates.append(spent * (1 - progress) / progress)
        return min(estimates, default=None)


def _warm_up_quietly(*parts: str) -> None:
    # `solve` tries again, and its failure reaches the page.
    with suppress(Exception):
        warm_up(*parts)
