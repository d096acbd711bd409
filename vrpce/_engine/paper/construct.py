"""Algorithm 2: building plans from the transition matrix."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrpce._engine.bits import ONE, fetch_add, scramble
from vrpce._engine.elite import Plans
from vrpce._engine.jit import allocating_kernel, inlined, kernel
from vrpce._engine.paper.draw import Scratch, draw
from vrpce._engine.paper.feasible import Feasible
from vrpce._engine.paper.sampler import HEAVY, Transitions
from vrpce._engine.problem import Problem
from vrpce._model.arrays import Floats, Tour

_CLAIM = 8  # plans that a thread takes on at a time
_PADDING = 16  # counters that far apart share no cache line


class Sample(NamedTuple):
    """Plans to be built. Plan k depends only on `seed + k`, so any thread may build it."""

    plans: Plans
    seed: int
    arrived: NDArray[np.int64]  # one entry: how many threads have begun
    claimed: NDArray[np.int64]  # first in each row: how much of that thread's part is taken on


def blank_sample(plans: Plans, seed: int, threads: int) -> Sample:
    counters = np.zeros((1 + threads, _PADDING), dtype=np.int64)
    return Sample(plans, seed, counters[0], counters[1:])


@allocating_kernel
def construct_plans(
    problem: Problem, feasible: Feasible, transitions: Transitions, sample: Sample
) -> None:
    """Fill `sample`, together with any other thread that does the same.

    A plan that needs more than the fleet, or strands customers, has more vehicles than the fleet.
    """
    words = np.zeros((3, feasible.by_load.shape[1]), dtype=np.uint64)
    scratch = Scratch(words[0], words[1], words[2], np.zeros(HEAVY))
    _construct_all(problem, feasible, transitions, sample, scratch)


@kernel
def _construct_all(
    problem: Problem, feasible: Feasible, transitions: Transitions, sample: Sample, scratch: Scratch
) -> None:
    """A thread begins with its own part, whose memory its core still holds, then helps the rest."""
    own, parts = fetch_add(sample.arrived, 1), len(sample.claimed)
    for turn in range(parts):
        _construct_part(problem, feasible, transitions, sample, scratch, (own + turn) % parts)


@inlined
def _construct_part(
    problem: Problem,
    feasible: Feasible,
    transitions: Transitions,
    sample: Sample,
    scratch: Scratch,
    part: int,
) -> None:
    (values, tours), parts = sample.plans, len(sample.claimed)
    start, end = part * len(values) // parts, (part + 1) * len(values) // parts
    first = start + fetch_add(sample.claimed[part], _CLAIM)
    while first < end:
        for k in range(first, min(first + _CLAIM, end)):
            scratch.rng[0] = scramble(np.uint64(sample.seed + k))
            # Told that a set is one word, the compiler drops every loop over words.
            if len(scratch.allowed) == 1:
                _construct(problem, feasible, transitions, _one_word(scratch), tours[k], values[k])
            else:
                _construct(problem, feasible, transitions, scratch, tours[k], values[k])
        first = start + fetch_add(sample.claimed[part], _CLAIM)


@inlined
def _one_word(scratch: Scratch) -> Scratch:
    return Scratch(scratch.unvisited[:1], scratch.allowed[:1], scratch.rng, scratch.running)


@inlined
def _construct(
    problem: Problem,
    feasible: Feasible,
    transitions: Transitions,
    scratch: Scratch,
    tour: Tour,
    values: Floats,
) -> None:
    """Build one plan. Changes `scratch`, `tour` and `values`."""
    unvisited = scratch.unvisited
    for word in range(len(unvisited)):
        unvisited[word] = feasible.by_load[0, word]
    left, length, here = len(problem.demand) - 1, 0, np.uint64(0)
    vehicles = distance = makespan = waiting = delay = clock = load = 0.0
    while True:
        stop = np.uint64(draw(problem, feasible, transitions, scratch, (here, clock, load)))
        if not stop and not here:
            break  # All are served, or not even a fresh vehicle can go on.
        tour[length] = stop
        length += 1
        distance += problem.distance[here, stop]
        arrival = clock + problem.travel_time[here, stop]
        if stop:
            start = max(arrival, problem.ready[stop])
            if here or not problem.just_in_time:
                waiting += start - arrival
            delay += max(0.0, start - problem.due[stop])
            clock, load = start + problem.service[stop], load + problem.demand[stop]
            unvisited[stop >> np.uint64(6)] ^= ONE << (stop & np.uint64(63))
            left -= 1
        else:
            vehicles, makespan, clock, load = vehicles + 1, max(makespan, arrival), 0.0, 0.0
        here = stop
    for position in range(length, len(tour)):
        tour[np.uint64(position)] = 0
    values[0] = vehicles + left * (problem.fleet + 1)
    values[1], values[2], values[3], values[4] = distance, makespan, waiting, delay
