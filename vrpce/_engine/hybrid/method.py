"""The hybrid method's main loop: searches work apart, then meet and pool their candidates."""

import math
from functools import partial
from itertools import chain

import numpy as np

from vrpce._engine.hybrid.elite import Elite
from vrpce._engine.hybrid.search import BATCH, Batches, Search
from vrpce._engine.hybrid.search_data import prepare
from vrpce._engine.hybrid.tasks.shares import run_tasks
from vrpce._engine.progress import Progress
from vrpce._engine.thread_pool import ThreadPool
from vrpce._model.plan import Plan, measures_of
from vrpce._model.result import Result

STEPS_PER_LOOP = 100_000

# A budget in loops must give one front on any number of threads, so it fixes these two.
SEARCHES = 8
BATCHES_APART = 5

# A budget in seconds has one search a thread, and they meet by the clock.
SECONDS_APART = 0.08


def run_hybrid(progress: Progress, pool: ThreadPool, near: Plan | None) -> Result:
    origin, settings = progress.origin, progress.origin.settings
    prepared = prepare(origin.instance, origin.objectives)
    elite, progress.rows = Elite(origin, prepared), prepared.numbering.rows
    searches = [
        Search(prepared, elite, [settings.seed, origin.evaluations, number], settings.alpha)
        for number in range(SEARCHES if settings.loops else pool.size)
    ]
    aimed = None if near is None else np.array(measures_of(near), dtype=float)
    jobs = [(search, run_tasks(search, aimed)) for search in searches]
    next_stage, began = 0.0, progress.seconds
    while jobs and not _is_over(progress, searches[0]):
        meeting = progress.seconds + min(SECONDS_APART, (progress.seconds - began) / 4)
        going = pool.map(partial(_advance, progress, began, meeting), jobs)
        jobs = [job for job, goes_on in zip(jobs, going, strict=True) if goes_on]
        candidates, runners_up = zip(*(search.hand_over() for search in searches), strict=True)
        elite.absorb(list(chain(*candidates)), list(chain(*runners_up)))
        progress.on_paper = elite.on_paper
        progress.evaluations = sum(search.steps for search in searches)
        progress.loops, part = divmod(progress.evaluations, STEPS_PER_LOOP)
        if progress.seconds >= next_stage:
            progress.record(elite.front)
            next_stage = 1.15 * progress.seconds + 0.02
        progress.report(elite.front, part / STEPS_PER_LOOP)
    progress.record(elite.front)
    return progress.finish(elite.front, optimal=elite.is_ideal(elite.objectives))


def _is_over(progress: Progress, search: Search) -> bool:
    """A search takes its first steps even if getting ready has used up a short budget."""
    return progress.is_stopped() or (search.steps > 0 and progress.is_over())


def _advance(progress: Progress, began: float, meeting: float, job: tuple[Search, Batches]) -> bool:
    """Search until the next meeting. Returns whether there is more to do."""
    (search, batches), settings = job, progress.origin.settings
    search.budget = settings.loops * STEPS_PER_LOOP / SEARCHES if settings.loops else math.inf
    if settings.seconds:
        pace = max(search.steps, BATCH) / max(progress.seconds - began, 0.005)
        search.budget = min(search.budget, max(BATCH, pace * (settings.seconds - began)))
    search.watch(search.focus)
    if _is_over(progress, search):
        return True
    for taken, _ in enumerate(batches, 1):
        time_to_meet = taken == BATCHES_APART if settings.loops else progress.seconds >= meeting
        if time_to_meet or progress.is_over():
            return True
    return False
