"""The hybrid method's main loop: walkers search apart, then meet and pool their finds."""

import math
from functools import partial

import numpy as np

from vrpce._engine.crew import Crew
from vrpce._engine.hybrid.elite import Elite
from vrpce._engine.hybrid.tactics import Tactics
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

SECONDS_APART = 0.08


def run_hybrid(problem: Problem, progress: Progress, crew: Crew, near: Plan | None) -> Result:
    origin, ground = progress.origin, survey(problem)
    settings = origin.settings
    elite = Elite(origin.instance, origin.objectives, origin.plans, ground.scales)
    count = WALKERS if settings.loops else crew.size
    walkers = [
        Walker(ground, [settings.seed, origin.evaluations, number], settings.alpha)
        for number in range(count)
    ]

    def budget(walker: Walker) -> float:
        """How many steps this walker will have taken in the end."""
        by_loops = settings.loops * STEPS_PER_LOOP / count if settings.loops else math.inf
        if not settings.seconds:
            return by_loops
        return min(by_loops, max(walker.steps, STRIDE) * settings.seconds / progress.seconds)

    target = None if near is None else np.array(near.values)
    tactics = [Tactics(walker, elite, partial(budget, walker), target) for walker in walkers]
    jobs = [(walker, each.run()) for walker, each in zip(walkers, tactics, strict=True)]

    def walk(job: tuple[Walker, Strides]) -> None:
        walker, strides = job
        walker.watch(elite)
        taken = 0
        while not progress.is_over():
            next(strides)
            taken += 1
            if taken == STRIDES_APART if settings.loops else progress.seconds >= meeting:
                break

    next_stage = 0.0
    while not progress.is_over() and not all(each.done for each in tactics):
        meeting = progress.seconds + min(SECONDS_APART, progress.seconds / 4)
        crew.map(walk, jobs)
        finds, runners_up = zip(*(walker.hand_over() for walker in walkers), strict=True)
        elite.absorb(sum(finds, []), sum(runners_up, []))
        progress.evaluations = sum(walker.steps for walker in walkers)
        progress.loops, part = divmod(progress.evaluations, STEPS_PER_LOOP)
        if progress.seconds >= next_stage:
            progress.record(elite.front)
            next_stage = 1.15 * progress.seconds + 0.02
        progress.report(elite.front, part / STEPS_PER_LOOP)
    progress.record(elite.front)
    return progress.finish(elite.front, optimal=elite.is_ideal(elite.objectives))
