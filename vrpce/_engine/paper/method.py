"""Algorithm 1: the multi-objective cross-entropy method."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from vrpce._engine.elite import Plans, blank_plans, join, unpack
from vrpce._engine.paper.construct import blank_sample, construct_plans
from vrpce._engine.paper.feasible import feasible_sets
from vrpce._engine.paper.ranking import MAX_COPIES, front_tours, has_settled, keep_best
from vrpce._engine.paper.sampler import Transitions, index_arcs, uniform_transitions
from vrpce._engine.problem import Problem
from vrpce._engine.progress import Progress
from vrpce._engine.thread_pool import ThreadPool
from vrpce._engine.transitions import learn
from vrpce._model.arrays import Tour
from vrpce._model.measures import FleetMeasure
from vrpce._model.plan import measures_of
from vrpce._model.result import Result

# The clock is looked at after at most this many stops.
_STOPS_PER_BATCH = 1_000_000


def run_paper(problem: Problem, progress: Progress, pool: ThreadPool) -> Result:
    settings, pair = progress.origin.settings, np.array(progress.origin.objectives, dtype=np.int32)
    stops = len(problem.demand)
    sampler, none = Sampler(problem, progress, pool), blank_plans(0, stops - 1)
    complete = [p for p in progress.origin.plans if not measures_of(p)[FleetMeasure.UNSERVED]]
    elite = keep_best(unpack(complete, none), none, pair, problem.fleet)
    while not progress.is_over():
        transitions, means = uniform_transitions(stops), np.full(2, np.inf)
        for iteration in range(1, settings.iterations + 1):
            near_misses = none
            for plans in sampler.batches(transitions):
                elite = keep_best(plans, elite.plans, pair, problem.fleet)
                if not len(elite.ranks):
                    near_misses = _closest(join(near_misses, plans))
            # Until a plan fits the fleet, those that come closest show the way.
            teachers = front_tours(elite) if len(elite.ranks) else near_misses.tours
            progress.report(elite.up_to(0).plans, iteration / settings.iterations)
            if progress.is_over():
                break
            transitions = smooth(transitions, teachers, settings.alpha)
            if len(elite.ranks):
                if progress.loops == 0 and iteration == 1:
                    progress.record(elite.up_to(0).plans)
                if has_settled(elite.plans.values, pair, means, float(settings.epsilon)):
                    break
        elite = elite.up_to(1)
        progress.loops += not progress.is_over()
        progress.record(elite.up_to(0).plans)
    return progress.finish(elite.up_to(0).plans)


def smooth(transitions: Transitions, tours: Tour, alpha: float) -> Transitions:
    learn(transitions.extra, tours, float(alpha))
    smoothed = transitions._replace(floor=transitions.floor * (1 - alpha))
    index_arcs(smoothed)
    return smoothed


class Sampler:
    """Builds each iteration's sample on all threads."""

    def __init__(self, problem: Problem, progress: Progress, pool: ThreadPool) -> None:
        settings, customers = progress.origin.settings, len(problem.demand) - 1
        self._progress, self._pool, self._size = progress, pool, settings.sample_size
        self._construct = partial(construct_plans, problem, feasible_sets(problem))
        self._batch = blank_plans(min(self._size, _STOPS_PER_BATCH // customers), customers)
        self._rng = np.random.default_rng([settings.seed, progress.origin.loops])

    def batches(self, transitions: Transitions) -> Iterator[Plans]:
        """A new sample, in parts. Each overwrites the last: fresh memory costs page faults."""
        seed = int(self._rng.integers(2**62))
        for first in range(0, self._size, len(self._batch.values)):
            if first and self._progress.is_over():
                return
            plans = self._batch.take(slice(self._size - first))
            sample = blank_sample(plans, seed + first, self._pool.size)
            self._pool.share(partial(self._construct, transitions, sample))
            self._progress.evaluations += len(sample.plans.values)
            yield sample.plans


def _closest(plans: Plans) -> Plans:
    """The plans with the fewest vehicles, and among those the shortest."""
    return plans.take(np.lexsort((plans.values[:, 1], plans.values[:, 0]))[:MAX_COPIES])
