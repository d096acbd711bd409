"""The paper's kernels beside naive twins."""

import math
from collections import Counter

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.instances import random_instance
from vrpce import Settings, load, solve
from vrpce._engine.bits import nth_bit
from vrpce._engine.elite import Plans, blank_plans
from vrpce._engine.paper import method
from vrpce._engine.paper.construct import blank_sample, construct_plans
from vrpce._engine.paper.feasible import feasible_sets
from vrpce._engine.paper.method import smooth
from vrpce._engine.paper.ranking import MAX_COPIES, front_tours, has_settled, keep_best, rank
from vrpce._engine.paper.sampler import uniform_transitions
from vrpce._engine.problem import to_problem


def naive_chances(instance, matrix, steps, tour=(), clock=0.0, load=0.0, chance=1.0):
    """Algorithm 2 as printed: the chance of every way that a plan can begin."""
    here, time = tour[-1] if tour else 0, instance.travel_time
    starts = {
        stop: max(clock + time[here, stop], instance.ready[stop])
        for stop in range(1, len(matrix))
        if stop not in tour and load + instance.demand[stop] <= instance.capacity + 1e-9
    }
    allowed = [
        stop
        for stop, start in starts.items()
        if start <= instance.due[stop] + instance.max_late + 1e-9
        and start + instance.service[stop] + time[stop, 0] <= instance.closing + 1e-9
    ]
    if len(tour) == steps or not (allowed or here):
        yield (*tour, *[0] * (steps - len(tour))), chance
    elif not allowed:
        yield from naive_chances(instance, matrix, steps, (*tour, 0), 0.0, 0.0, chance)
    else:
        weights = matrix[here, allowed] if matrix[here, allowed].any() else np.ones(len(allowed))
        for stop, share in zip(allowed, weights / weights.sum(), strict=True):
            if share == 0:
                continue
            state = (starts[stop] + instance.service[stop], load + instance.demand[stop])
            yield from naive_chances(instance, matrix, steps, (*tour, stop), *state, chance * share)


def build(instance, transitions, count):
    problem, plans = to_problem(instance), blank_plans(count, instance.customers)
    construct_plans(problem, feasible_sets(problem), transitions, blank_sample(plans, 1, 3))
    return plans


@pytest.mark.parametrize(
    ("customers", "steps", "alpha"),
    [
        (5, 10, 0.0),
        (5, 10, 0.6),
        (6, 12, 0.9),
        (5, 10, 1.0),
        (70, 2, 0.3),
        (70, 2, 0.99),
        (70, 4, 1.0),
        (140, 1, 0.3),
    ],
)
def test_the_sampler_draws_from_the_distribution_of_algorithm_2(customers, steps, alpha):
    # 70 and 140 customers span several words of a bit set; α = 1 leaves rows of zeros.
    instance, draws = random_instance(3, customers, capacity=9, max_late=25), 60_000
    transitions = uniform_transitions(customers + 1)
    for teachers in np.split(build(instance, transitions, 8).tours, [2]):
        transitions = smooth(transitions, teachers, alpha)
    chances = dict(naive_chances(instance, transitions.floor + transitions.extra, steps))
    drawn = Counter(map(tuple, build(instance, transitions, draws).tours[:, :steps].tolist()))
    assert all(chances.get(tour, 0) > 0 for tour in drawn)
    cells = [(drawn[tour], draws * p) for tour, p in chances.items() if draws * p >= 2]
    chi_square = sum((seen - expected) ** 2 / expected for seen, expected in cells)
    assert len(cells) > 1
    assert chi_square < len(cells) + 4 * math.sqrt(2 * len(cells))


@numba.njit
def find_bit(word, n):
    return nth_bit(word, n)


@given(st.integers(1, 2**64 - 1))
def test_the_nth_set_bit_is_found_anywhere_in_a_word(word):
    positions = [bit for bit in range(64) if word >> bit & 1]
    assert [find_bit(np.uint64(word), n) for n in range(len(positions))] == positions


def test_the_update_is_equation_26_and_then_smoothing():
    tours = np.array([[1, 2, 0, 3, 0, 0], [1, 3, 2, 0, 0, 0]], dtype=np.int16)
    shares = np.array([[0, 2, 0, 1], [0, 0, 1, 1], [2, 0, 0, 0], [1, 0, 1, 0]]) / 2
    learnt = smooth(uniform_transitions(4), tours, 0.9)
    assert learnt.floor + learnt.extra == pytest.approx(0.9 * shares + 0.1 / 4)


# Cubes put several values into one strip of the filter that comes before the sort.
CUBES = st.integers(0, 9).map(lambda value: value**3)


@given(st.lists(st.tuples(CUBES, CUBES), max_size=80))
def test_a_rank_is_the_number_of_plans_that_dominate(points):
    beaten = [sum(a <= x and b <= y and (a, b) != (x, y) for a, b in points) for x, y in points]
    expected = {
        row: count
        for row, count in enumerate(beaten)
        if count <= 2 and points[:row].count(points[row]) < MAX_COPIES
    }
    rows, ranks = rank(np.array(points, dtype=float).reshape(-1, 2))
    assert dict(zip(rows.tolist(), ranks.tolist(), strict=True)) == expected


def test_a_value_that_overflows_leaves_the_other_ranks_alone():
    rows, ranks = rank(np.array([(np.inf, 9), (2, 2), (1, 3), (2, 3)]))
    assert (rows.tolist(), ranks.tolist()) == ([2, 1, 3], [0, 0, 2])


def test_equal_plans_cannot_swamp_the_elite():
    assert rank(np.ones((500, 2)))[0].tolist() == list(range(MAX_COPIES))


def test_the_elite_takes_what_fits_the_fleet_and_sees_through_rounding_error():
    def plans(*rows):
        values = np.array([(vehicles, km, 0, 0, late) for vehicles, km, late, _ in rows], float)
        return Plans(values, np.array([[row[-1]] for row in rows], dtype=np.int16))

    sample = plans((4, 1, 1, 1), (3, 749.7 + 1e-10, 5, 2), (3, 800, 6, 3))
    elite = plans((2, 749.7, 5, 4), (2, 900, 0, 5))
    best = keep_best(sample, elite, np.array([1, 4], dtype=np.int32), 3)
    assert best.plans.tours.ravel().tolist() == [2, 4, 3, 5]
    assert best.plans.values[:, 0].tolist() == [3, 2, 3, 2]
    assert best.ranks.tolist() == [0, 0, 2, 0]
    assert front_tours(best).tolist() == best.plans.tours[[0, 1, 3]].tolist()


def test_the_elite_has_settled_when_both_its_means_stay_within_epsilon():
    pair, means = np.array([1, 4], dtype=np.int32), np.full(2, np.inf)
    steps = [(100, 10), (100, 9), (98, 9), (97.5, 9), (97.5, 0), (97.5, 0)]
    elites = [np.array([[1, x - 5, 0, 0, y], [2, x + 5, 0, 0, y]], dtype=float) for x, y in steps]
    settled = [has_settled(values, pair, means, 0.01) for values in elites]
    assert settled == [False, False, False, True, False, True]


def test_a_sample_in_several_batches_is_the_same_sample(monkeypatch):
    settings = Settings(method="paper", loops=1, iterations=1, sample_size=500)
    whole = solve(load("example-50"), "Z2,Z5", settings)
    monkeypatch.setattr(method, "_STOPS_PER_BATCH", 50 * 70)
    parts = solve(load("example-50"), "Z2,Z5", settings)
    assert (parts.plans, parts.evaluations) == (whole.plans, 500)


def test_learning_shortens_the_plans():
    learnt, blind = (
        solve(load("example-50"), "Z2,Z5", Settings(method="paper", loops=2, alpha=alpha))
        for alpha in (0.9, 0)
    )
    assert learnt.plans[0].values.distance < 0.7 * blind.plans[0].values.distance
