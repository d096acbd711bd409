"""Algorithm 1: the multi-objective cross-entropy method."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from vrpce._engine.crew import Crew
from vrpce._engine.elite import Plans, blank_plans, join, unpack
from vrpce._engine.paper.construct import construct_plans
from vrpce._engine.paper.feasible import feasible_sets
from vrpce._engine.paper.ranking import MAX_COPIES, rank
from vrpce._engine.paper.sampler import Transitions, index_arcs, uniform_transitions
from vrpce._engine.problem import Problem
from vrpce._engine.progress import Progress
from vrpce._engine.transitions import learn
from vrpce._model.arrays import Ints, Tour
from vrpce._model.objectives import Objective, rounded
from vrpce._model.result import Result

# A thread looks at the clock after at most this many stops.
_STOPS_PER_BATCH = 500_000


class Elite(NamedTuple):
    plans: Plans
    ranks: Ints

    def up_to(self, max_rank: int) -> "Elite":
        kept = self.ranks <= max_rank
        return Elite(self.plans.take(kept), self.ranks[kept])


def run_paper(problem: Problem, progress: Progress, crew: Crew) -> Result:
    settings, columns = progress.origin.settings, list(progress.origin.objectives)
    stops = len(problem.demand)
    sampler = Sampler(problem, progress, crew)
    elite = keep_best(unpack(progress.origin.plans, stops - 1), columns)
    while not progress.is_over():
        transitions, means = uniform_transitions(stops), np.full(2, np.inf)
        for iteration in range(1, settings.iterations + 1):
            plans, near_misses = sampler.sample(transitions)
            elite = keep_best(join(plans, elite.plans), columns)
            # Until a plan fits the fleet, those that come closest show the way.
            teachers = elite.plans.tours[elite.ranks == 0] if len(elite.ranks) else near_misses
            progress.report(elite.plans, iteration / settings.iterations)
            if progress.is_over():
                break
            transitions = smooth(transitions, teachers, settings.alpha)
            if len(elite.ranks):
                if progress.loops == 0 and iteration == 1:
                    progress.record(elite.up_to(0).plans)
                previous, means = means, elite.plans.values.mean(axis=0)[columns]
                if (abs(means - previous) <= settings.epsilon * means).all():
                    break
        elite = elite.up_to(1)
        progress.loops += not progress.is_over()
        progress.record(elite.up_to(0).plans)
    return progress.finish(elite.plans)


def keep_best(plans: Plans, columns: list[Objective]) -> Elite:
    rows, ranks = rank(np.ascontiguousarray(rounded(plans.values[:, columns])))
    return Elite(plans.take(rows), ranks)


def smooth(transitions: Transitions, tours: Tour, alpha: float) -> Transitions:
    learn(transitions.extra, tours, float(alpha))
    smoothed = transitions._replace(floor=transitions.floor * (1 - alpha))
    index_arcs(smoothed)
    return smoothed


class Sampler:
    """Builds each iteration's sample in batches, which the threads share and rank apart."""

    def __init__(self, problem: Problem, progress: Progress, crew: Crew) -> None:
        self._problem, self._progress, self._crew = problem, progress, crew
        self._feasible = feasible_sets(problem)
        size, stops = progress.origin.settings.sample_size, len(problem.demand)
        batches = min(size, crew.size * (1 + size * stops // (_STOPS_PER_BATCH * crew.size)))
        self._batches = list(pairwise(np.linspace(0, size, batches + 1).astype(int).tolist()))
        self._rng = np.random.default_rng([progress.origin.settings.seed, progress.origin.loops])

    def sample(self, transitions: Transitions) -> tuple[Plans, Tour]:
        """The feasible plans that may enter the elite, and the best of the infeasible ones."""
        problem, progress = self._problem, self._progress
        seed, columns = int(self._rng.integers(2**62)), list(progress.origin.objectives)

        def build(batch: tuple[int, int]) -> tuple[Plans, int]:
            first, end = batch
            count = 0 if first and progress.is_over() else end - first
            plans = blank_plans(count, len(problem.demand) - 1)
            construct_plans(problem, self._feasible, transitions, seed + first, plans)
            fits = plans.values[:, 0] <= problem.fleet
            if not fits.any():
                return _closest(plans), count
            return keep_best(plans if fits.all() else plans.take(fits), columns).plans, count

        parts, counts = zip(*self._crew.map(build, self._batches), strict=True)
        progress.evaluations += sum(counts)
        plans = join(*parts)
        fits = plans.values[:, 0] <= problem.fleet
        return (plans, plans.tours[:0]) if fits.all() else (plans.take(fits), _closest(plans).tours)


def _closest(plans: Plans) -> Plans:
    """The plans with the fewest vehicles, and among those the shortest."""
    return plans.take(np.lexsort((plans.values[:, 1], plans.values[:, 0]))[:MAX_COPIES])
