"""The exact front of a tiny instance, by trying every route."""

from collections.abc import Sequence
from functools import cache
from itertools import permutations
from typing import NamedTuple

import numpy as np

from vrpce._engine.elite import Plans, blank_plans
from vrpce._engine.problem import SLACK, Problem
from vrpce._engine.progress import Progress
from vrpce._model.arrays import Floats
from vrpce._model.front import nondominated
from vrpce._model.instance import Instance
from vrpce._model.measures import Measure, Objective
from vrpce._model.result import Result
from vrpce._model.rules import fleet_rules

MAX_CUSTOMERS = 7  # 13,699 routes; one more customer makes eight times as many


class Options(NamedTuple):
    """Ways to serve one set of customers."""

    values: Floats  # (ways, 5)
    tours: list[tuple[int, ...]]


def applies(instance: Instance, objectives: Sequence[Measure]) -> bool:
    classic = all(isinstance(z, Objective) for z in objectives) and not fleet_rules(instance)
    classic &= instance.departure != "safe" or Objective.WAITING not in objectives
    return classic and instance.customers <= MAX_CUSTOMERS


def run_exact(problem: Problem, progress: Progress) -> Result:
    """Sets of customers are bit masks. The best ways to serve a set build on those of its parts."""
    customers = len(problem.demand) - 1
    everyone = 2**customers - 1
    # A way with fewer vehicles may be the only one that the fleet allows in the end.
    columns = sorted({Objective.VEHICLES, *progress.origin.objectives})

    def best_of(values: Floats, tours: list[tuple[int, ...]]) -> Options:
        order = np.lexsort(values.T[::-1])
        order = order[values[order, 0] <= problem.fleet]
        rows = order[nondominated(values[order][:, columns])]
        return Options(values[rows], [tours[row] for row in rows])

    single = {members: best_of(*ways) for members, ways in _routes(problem).items()}

    @cache
    def serve(members: int) -> Options:
        if members == 0:
            return Options(np.zeros((1, 5)), [()])
        values, tours = [np.zeros((0, 5))], []
        for part, first in single.items():
            if part & members == part and part & members & -members:
                rest = serve(members ^ part)
                both = first.values[:, None] + rest.values
                both[:, :, 2] = np.maximum(first.values[:, None, 2], rest.values[:, 2])
                values.append(both.reshape(-1, 5))
                tours += [route + others for route in first.tours for others in rest.tours]
        if members == everyone:
            progress.evaluations = len(tours)
        return best_of(np.concatenate(values), tours)

    values, tours = serve(everyone)
    front = Plans(values, blank_plans(len(tours), customers).tours)
    for row, tour in enumerate(tours):
        front.tours[row, : len(tour)] = tour
    progress.record(front)
    return progress.finish(front, optimal=True)


def _routes(problem: Problem) -> dict[int, Options]:
    """Every feasible route, by the set that it serves."""
    found = {}
    for size in range(1, len(problem.demand)):
        routes = np.array(list(permutations(range(1, len(problem.demand)), size)))
        values, here = np.zeros((len(routes), 5)), np.zeros(len(routes), dtype=int)
        vehicles, distance, clock, waiting, delay = values.T
        fits = problem.demand[routes].sum(axis=1) <= problem.capacity + SLACK
        for place, stop in enumerate(routes.T):
            distance += problem.distance[here, stop]
            arrival = clock + problem.travel_time[here, stop]
            start = np.maximum(arrival, problem.ready[stop])
            waiting += (start - arrival) * (place > 0 or not problem.just_in_time)
            delay += np.maximum(0, start - problem.due[stop])
            fits &= start <= problem.deadline[stop] + SLACK
            clock[:], here = start + problem.service[stop], stop
        vehicles += 1
        distance += problem.distance[here, 0]
        clock += problem.travel_time[here, 0]
        fits &= clock <= problem.closing + SLACK
        members = (1 << (routes - 1)).sum(axis=1)
        for mask in np.unique(members[fits]).tolist():
            rows = fits & (members == mask)
            found[mask] = Options(values[rows], [(*route, 0) for route in routes[rows].tolist()])
    return found
