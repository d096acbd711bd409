"""The hybrid method's main loop: walkers search apart, then meet and pool their finds."""

import math
from functools import partial
from itertools import chain

import numpy as np

from vrpce._engine.crew import Crew
from vrpce._engine.hybrid.elite import Elite
from vrpce._engine.hybrid.tactics import search
from vrpce._engine.hybrid.terrain import survey
from vrpce._engine.hybrid.walker import STRIDE, Strides, Walker
from vrpce._engine.problem import Problem
from vrpce._engine.progress import Progress
from vrpce._model.plan import Plan
from vrpce._model.result import Result

STEPS_PER_LOOP = 100_000

# A budget in loops must give one front on any number of threads, so it fixes these two.
WALKERS = 8
STRIDES_APART = 5

# A budget in seconds has one walker a thread, and they meet by the clock.
SECONDS_APART = 0.08


def run_hybrid(problem: Problem, progress: Progress, crew: Crew, near: Plan | None) -> Result:
    origin, settings, ground = progress.origin, progress.origin.settings, survey(problem)
    elite = Elite(origin.instance, origin.objectives, origin.plans, ground.scales)
    walkers = [
        Walker(ground, elite, [settings.seed, origin.evaluations, number], settings.alpha)
        for number in range(WALKERS if settings.loops else crew.size)
    ]
    aimed = None if near is None else np.array(near.values)
    jobs = [(walker, search(walker, aimed)) for walker in walkers]
    next_stage = 0.0
    while jobs and not progress.is_over():
        meeting = progress.seconds + min(SECONDS_APART, progress.seconds / 4)
        going = crew.map(partial(_walk, progress, meeting), jobs)
        jobs = [job for job, goes_on in zip(jobs, going, strict=True) if goes_on]
        finds, runners_up = zip(*(walker.hand_over() for walker in walkers), strict=True)
        elite.absorb(list(chain(*finds)), list(chain(*runners_up)))
        progress.evaluations = sum(walker.steps for walker in walkers)
        progress.loops, part = divmod(progress.evaluations, STEPS_PER_LOOP)
        if progress.seconds >= next_stage:
            progress.record(elite.front)
            next_stage = 1.15 * progress.seconds + 0.02
        progress.report(elite.front, part / STEPS_PER_LOOP)
    progress.record(elite.front)
    return progress.finish(elite.front, optimal=elite.is_ideal(elite.objectives))


def _walk(progress: Progress, meeting: float, job: tuple[Walker, Strides]) -> bool:
    """Search until the next meeting. Returns whether there is more to do."""
    (walker, strides), settings = job, progress.origin.settings
    walker.budget = settings.loops * STEPS_PER_LOOP / WALKERS if settings.loops else math.inf
    if settings.seconds:
        pace = max(walker.steps, STRIDE) / max(progress.seconds, 0.001)
        walker.budget = min(walker.budget, pace * settings.seconds)
    walker.watch(walker.focus)
    if progress.is_over():
        return True
    for taken, _ in enumerate(strides, 1):
        time_to_meet = taken == STRIDES_APART if settings.loops else progress.seconds >= meeting
        if time_to_meet or progress.is_over():
            return True
    return False
