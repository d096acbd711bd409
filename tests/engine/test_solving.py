"""What holds for every front, and for every run."""

import json
import subprocess
import sys
import threading
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from tests.instances import all_values, instances, naive_front, naive_values, random_instance
from tests.results import covers
from vrpce import NoPlanError, Objective, Settings, load, solve
from vrpce._cli import main
from vrpce._engine import exact, progress
from vrpce._engine.hybrid import elite, method
from vrpce._model.front import hyperarea, points_of, reference_point
from vrpce._model.plan import route_rows

PAPER = Settings(method="paper", loops=1, sample_size=100)


def objectives(most):
    return st.lists(st.sampled_from(Objective), min_size=2, max_size=most, unique=True)


def front_of(instance, chosen, how):
    """The points that `solve` candidates, each checked against the model."""
    try:
        plans = solve(instance, chosen, how).plans
    except NoPlanError:
        return []
    for plan in plans:
        routes = route_rows(plan)
        assert sorted(row for route in routes for row in route) == list(range(1, len(instance.ids)))
        assert naive_values(instance, routes) == pytest.approx(plan.values, abs=2e-6)
    points = [tuple(plan.values[z] for z in chosen) for plan in plans]
    assert points == naive_front([plan.values for plan in plans], chosen)
    return points


@pytest.fixture(scope="module")
def short_loops():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(method, "STEPS_PER_LOOP", 20_000)
        yield


pytestmark = pytest.mark.usefixtures("short_loops")


@given(instances(1, 30), objectives(2))
def test_the_papers_plans_are_feasible_and_form_a_front(instance, chosen):
    front = front_of(instance, chosen, PAPER)
    alone = [[row] for row in range(1, len(instance.ids))]
    if instance.fleet == instance.customers and naive_values(instance, alone):
        assert front, "a vehicle for each customer is a plan, and the construction cannot miss it"


def test_the_papers_method_finds_a_front_of_the_example():
    assert len(front_of(load("example-50"), [Objective.DISTANCE, Objective.DELAY], PAPER)) > 1


@given(instances(8, 30), objectives(5))
def test_the_default_method_is_feasible_wherever_the_papers_is(instance, chosen):
    assert front_of(instance, chosen, Settings(loops=1)) or not front_of(
        instance, chosen[:2], PAPER
    )


@given(instances(1, 6), objectives(5))
@example(random_instance(2, 7), list(Objective))
@example(random_instance(5, 7, fleet=2), [Objective.WAITING, Objective.DISTANCE])
def test_up_to_seven_customers_the_front_is_that_of_enumeration(instance, chosen):
    assert front_of(instance, chosen, Settings()) == naive_front(all_values(instance), chosen)


@settings(max_examples=10)
@given(instances(6, 6), objectives(2))
def test_the_search_itself_reaches_the_exact_ends(instance, chosen):
    best = np.array(front_of(instance, chosen, Settings())).reshape(-1, 2)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(exact, "MAX_CUSTOMERS", 0)
        found = np.array(front_of(instance, chosen, Settings(loops=4))).reshape(-1, 2)
    assert found.min(axis=0, initial=1e9) == pytest.approx(best.min(axis=0, initial=1e9))


@pytest.mark.parametrize("how", [Settings(loops=2), PAPER], ids=["hybrid", "paper"])
def test_one_seed_gives_one_front_on_any_number_of_threads(how):
    def plans(**changes):
        return solve(load("example-50"), "Z2,Z5", replace(how, **changes)).plans

    assert plans(threads=1) == plans(threads=2) == plans(threads=5) != plans(seed=2)


@pytest.mark.parametrize("name", ["hybrid", "paper"])
def test_stop_keeps_the_front_so_far(name):
    stop, seen = threading.Event(), []

    def watch(result):
        if result.plans:
            seen.append(result)
            stop.set()

    how = Settings(method=name, seconds=600)
    result = solve(load("example-150"), "Z2,Z5", how, on_progress=watch, stop=stop)
    assert (seen[0].status, result.status) == ("running", "stopped")
    assert covers(result.plans, seen[0].plans, result.objectives)


@pytest.mark.parametrize("name", ["hybrid", "paper"])
def test_the_first_plans_are_reported_without_waiting_for_the_clock(name, monkeypatch):
    monkeypatch.setattr(progress, "REPORT_EVERY", 600)
    seen = []
    solve(load("example-50"), "Z2,Z5", Settings(method=name, loops=1), on_progress=seen.append)
    assert sum(bool(result.plans) for result in seen if result.status == "running") == 1


def test_going_on_never_makes_a_front_worse_though_it_is_thinned(monkeypatch):
    monkeypatch.setattr(elite, "MAX_PLANS", 40)
    instance, chosen = load("example-50"), tuple(Objective)
    first = solve(instance, chosen, Settings(loops=3))
    second = solve(instance, chosen, Settings(loops=3), start=first)
    assert second.evaluations > first.evaluations
    assert covers(second.plans, first.plans, chosen)
    assert not covers(first.plans, second.plans, chosen)
    assert len(first.plans) <= 100


def test_searching_near_a_plan_improves_the_front_there():
    instance = load("example-150")
    first = solve(instance, "Z2,Z5", Settings(loops=1))
    ends = [
        solve(instance, "Z2,Z5", Settings(loops=2), start=first, near=first.plans[end])
        for end in (0, -1)
    ]
    assert all(covers(result.plans, first.plans, first.objectives) for result in ends)
    short, punctual = ([p.values for p in r.plans if p not in first.plans] for r in ends)
    assert np.median([v.delay for v in short]) > np.median([v.delay for v in punctual])


def test_other_units_give_the_same_front():
    # Powers of two, which rounding cannot tell from the original.
    instance = load("example-50")
    times = {name: getattr(instance, name) * 64 for name in ("ready", "due", "service")}
    scaled = replace(
        instance, distance=instance.distance * 1024, travel_time=instance.travel_time * 64, **times
    )
    ours, theirs = (
        points_of(solve(each, "Z2,Z5", Settings(loops=10)).plans, [1, 4])
        for each in (instance, scaled)
    )
    corner = reference_point(ours) * 1.1
    assert hyperarea(theirs / [1024, 64], corner) == pytest.approx(
        hyperarea(ours, corner), rel=0.03
    )


def test_a_vehicle_keeps_its_number_whichever_plan_it_is_in():
    instance = load("example-50")
    for plan in solve(instance, "Z2,Z5", Settings(loops=1)).plans:
        reach = [instance.distance[0, route].max() for route in route_rows(plan)]
        assert reach == sorted(reach, reverse=True)


@pytest.mark.parametrize(
    ("pair", "point"), [("Z1,Z3", (5, 27720)), ("Z4,Z5", (0, 0)), ("Z1,Z5", (5, 0))]
)
def test_a_plan_that_meets_the_lower_bounds_ends_the_run(shared_data, pair, point):
    result = solve(load("50_d1_tw4"), pair, Settings(loops=500))
    assert points_of(result.plans, result.objectives).tolist() == [list(point)]
    assert result.status == "optimal"
    assert result.loops < 100


@pytest.mark.parametrize(
    ("name", "flags", "least"),
    [
        ("50_d1_tw4", "--objectives Z2,Z5 --loops 30", 0.99),
        ("50_d0_tw1", "--objectives Z1,Z3 --loops 20", 0.99),
        ("50_d2_tw2", "--objectives Z4,Z3 --loops 20", 0.99),
        ("250_d2_tw1", "--objectives Z2,Z3 --loops 20", 0.93),
        ("50_d2_tw3", "--objectives Z2,Z5 --method paper", 0.5),
    ],
)
def test_the_independent_scorer_accepts_the_front(shared_data, tmp_path, name, flags, least):
    path = tmp_path / "result.json"
    assert main(["solve", name, *flags.split(), "--out", str(path)]) == 0
    scorer = [sys.executable, shared_data.parent / "tools" / "score.py", name, path]
    verdict = subprocess.run(scorer, capture_output=True, text=True, check=True).stdout
    assert float(verdict.split()[-1]) >= least
    assert json.loads(path.read_bytes())["evaluations"] > 0


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("example-50 --objectives Z2,Z9", "'Z9' is not an objective"),
        ("example-50 --vehicles 1", "a fleet of 1 is too small"),
        ("example-50 --max-late soon", "not a duration"),
        ("example-50 --out nowhere/result.json", "a folder that exists"),
    ],
)
def test_the_command_ends_bad_input_with_a_message_and_status_2(capsys, words, cause):
    assert main(["solve", *words.split()]) == 2
    assert cause in capsys.readouterr().err
