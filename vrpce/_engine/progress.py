"""A run's clock and budget, and what it tells its caller."""

import threading
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from vrpce._engine.elite import Plans, blank_plans
from vrpce._engine.publishing import Publisher
from vrpce._model.front import filter_dominated
from vrpce._model.measures import MEASURES, FleetMeasure, Objective
from vrpce._model.objectives import rounded
from vrpce._model.plan import measures_of
from vrpce._model.result import Result, Stage, Status, history
from vrpce._model.tour import renumbered

REPORT_EVERY = 0.25  # seconds
_CHECKING = 0.025  # seconds of each report that the reference may spend on new plans
MAX_STAGES = 48
MAX_STAGE_POINTS = 300


class Progress:
    """Counts on from `origin`, which holds the run's problem, settings and starting point."""

    def __init__(
        self,
        origin: Result,
        on_progress: Callable[[Result], None] | None,
        stop: threading.Event,
    ) -> None:
        self.origin = origin
        self.loops = 0
        self.evaluations = 0
        self._on_progress = on_progress
        self._stop = stop
        self._stages = list(history(origin))
        self._began = time.perf_counter()
        self._next_report = 0.0
        self.rows = np.arange(len(origin.instance.ids), dtype=np.int32)  # of the tours' numbers
        self._publisher = Publisher(
            origin.instance, origin.objectives, gather=origin.settings.method != "paper"
        )
        self.on_paper = blank_plans(0, 0)
        self._published = list(origin.plans) if origin.settings.method != "paper" else []
        self._told_of_plans = False

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._began

    def spent(self, part_of_loop: float = 0.0) -> float:
        """The share of the budget that is gone."""
        settings = self.origin.settings
        by_loops = (self.loops + part_of_loop) / settings.loops if settings.loops else 0.0
        return min(1.0, max(by_loops, self.seconds / settings.seconds if settings.seconds else 0.0))

    def is_stopped(self) -> bool:
        return self._stop.is_set()

    def is_over(self) -> bool:
        return self._stop.is_set() or self.spent() >= 1

    def report(self, elite: Plans, part_of_loop: float = 0.0) -> None:
        """Tell the caller about the front, unless it has just been told."""
        first_plans = len(elite.values) and not self._told_of_plans
        if self._on_progress and (first_plans or self.seconds >= self._next_report):
            began, self._told_of_plans = self.seconds, len(elite.values) > 0
            self._on_progress(self._result(elite, "running", self.spent(part_of_loop)))
            # A large front is dear to report: keep that below a tenth of the run.
            longest = 0.8 * max(1, self.origin.instance.customers / 2000) ** 2
            self._next_report = began + max(REPORT_EVERY, min(longest, 10 * (self.seconds - began)))

    def record(self, front: Plans) -> None:
        """Add a stage to the history. A full history drops the stage that tells least."""
        count = len(front.values)
        if count == 0:
            return
        rows = np.linspace(0, count - 1, min(count, MAX_STAGE_POINTS)).round().astype(int)
        seconds, loop = self.origin.seconds + self.seconds, self.origin.loops + self.loops
        # A search need not work out the other measures.
        known = {*Objective} - (
            {Objective.WAITING} if self.origin.instance.departure in ("latest", "safe") else set()
        )
        columns = sorted({*known, *self.origin.objectives})
        values = np.full((len(rows), len(MEASURES)), np.nan)
        values[:, columns] = rounded(front.values[rows][:, columns])
        self._stages.append(Stage(seconds, loop, values))
        if len(self._stages) > MAX_STAGES:
            times = np.sqrt([stage.seconds for stage in self._stages])
            del self._stages[1 + int((times[2:] - times[:-2]).argmin())]

    def finish(self, elite: Plans, *, optimal: bool = False) -> Result:
        stopped = self._stop.is_set() and self.spent() < 1
        status: Status = "optimal" if optimal else "stopped" if stopped else "finished"
        return self._result(elite, status, self.spent() if status == "stopped" else 1.0)

    def _result(self, elite: Plans, status: Status, progress: float) -> Result:
        origin = self.origin
        seconds = _CHECKING if status == "running" else np.inf
        plans = self._publisher.plans(renumbered(elite.tours, self.rows), seconds)
        if status == "running" or len(plans) < len(elite.tours):
            plans += self._published  # which stand in for those that are unchecked or refused
        elif FleetMeasure.EXPECTED_LATE in origin.objectives:
            plans += origin.plans  # the search knows only a guide to that measure
        self._published = filter_dominated(plans, origin.objectives)
        tours = renumbered(self.on_paper.tours, self.rows)
        if status == "optimal" and FleetMeasure.EXPECTED_LATE in origin.objectives and plans:
            is_sure = not measures_of(self._published[0])[FleetMeasure.EXPECTED_LATE]
            status = status if is_sure else "finished"
        return replace(
            origin,
            plans=tuple(self._published),
            status=status,
            progress=progress,
            seconds=origin.seconds + self.seconds,
            loops=origin.loops + self.loops,
            evaluations=origin.evaluations + self.evaluations,
            _on_paper=next(map(self._publisher.plan, tours), origin._on_paper),
            _history=tuple(self._stages),
        )
