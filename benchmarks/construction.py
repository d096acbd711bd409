"""Whole runs of the paper's method, beside the same runs with a plainly jitted construction.

python -m benchmarks.construction [INSTANCE ...]
"""

import statistics
import sys
from unittest import mock

import numba
import numpy as np

import vrpce
from vrpce._engine.paper import method
from vrpce._engine.paper.construct import Sample
from vrpce._engine.paper.feasible import Feasible
from vrpce._engine.paper.sampler import Transitions
from vrpce._engine.problem import Problem

INSTANCES = ("50_d1_tw4", "50_d2_tw1", "250_d2_tw1", "250_d2_tw4")
SEEDS = range(1, 4)
# Runs of under a second are at the mercy of the machine's other tenants, so threads get more.
THREAD_SEEDS = range(1, 16)


@numba.njit(nogil=True)
def construct_plainly(
    problem: Problem, _: Feasible, transitions: Transitions, sample: Sample
) -> None:
    """Algorithm 2 as it reads: for each step, loop over the unvisited customers, mask, draw."""
    distance, time, demand, ready, due, deadline, service, capacity, closing, _fleet, _jit = problem
    matrix, (values, tours) = transitions.floor + transitions.extra, sample.plans
    np.random.seed(sample.seed % 2**32)
    running = np.empty(len(demand))
    for k in range(len(tours)):
        values[k], tours[k] = 0, 0
        unvisited = np.arange(1, len(demand))
        left, length, here, clock, load = len(unvisited), 0, 0, 0.0, 0.0
        while left or here:
            total = 0.0
            for place in range(left):
                stop = unvisited[place]
                start = max(clock + time[here, stop], ready[stop])
                if (
                    load + demand[stop] <= capacity
                    and start <= deadline[stop]
                    and start + service[stop] + time[stop, 0] <= closing
                ):
                    total += matrix[here, stop]
                running[place] = total
            stop = 0
            if total > 0:
                place, chance = 0, np.random.random() * total
                while running[place] <= chance:
                    place += 1
                stop, left = unvisited[place], left - 1
                unvisited[place] = unvisited[left]
            clock += time[here, stop]
            values[k, 1] += distance[here, stop]
            if stop:
                values[k, 3] += max(0.0, ready[stop] - clock)
                values[k, 4] += max(0.0, clock - due[stop])
                clock, load = max(clock, ready[stop]) + service[stop], load + demand[stop]
            else:
                values[k, 0] += 1
                values[k, 2] = max(values[k, 2], clock)
                clock = load = 0.0
            tours[k, length], length, here = stop, length + 1, stop


def plans_per_second(instance: vrpce.Instance, seed: int, threads: int) -> float:
    settings = vrpce.Settings(method="paper", seed=seed, threads=threads)
    result = vrpce.solve(instance, "Z2,Z5", settings)
    return result.evaluations / result.seconds


def main(names: list[str]) -> None:
    vrpce.solve(vrpce.load(names[0]), "Z2,Z5", vrpce.Settings(method="paper", loops=1))
    plainly = mock.patch.object(method, "construct_plans", construct_plainly)
    with plainly:
        plans_per_second(vrpce.load("example-50"), 1, 1)  # compiles
    print("| Instance | Plain, plans/s | Ours, plans/s | Ours ÷ plain | Two threads ÷ one |")
    print("|---|---|---|---|---|")
    for name in names:
        instance, rates = vrpce.load(name), []
        for seed in SEEDS:
            with plainly:
                plain = plans_per_second(instance, seed, 1)
            rates.append([plain, plans_per_second(instance, seed, 1)])
        plain, ours = map(statistics.median, zip(*rates, strict=True))
        gains = [
            plans_per_second(instance, seed, 2) / plans_per_second(instance, seed, 1)
            for seed in THREAD_SEEDS
        ]
        low, gain, high = statistics.quantiles(gains)
        threads = f"{gain:.2f} ({low:.2f} to {high:.2f})"
        print(
            f"| {name} | {plain:,.0f} | {ours:,.0f} | {ours / plain:.1f} | {threads} |", flush=True
        )


if __name__ == "__main__":
    main(sys.argv[1:] or list(INSTANCES))
