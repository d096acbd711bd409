"""A run waits only for the kernels that it needs, and each part is compiled once."""

import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest

from tests.advice.days import mixed_day
from tests.instances import random_instance
from vrpce import Settings, load, solve
from vrpce._engine import compiling, jit
from vrpce._engine.hybrid.search_data import prepare
from vrpce._engine.kernel_cache import COMPILED
from vrpce._model.measures import MEASURES, FleetMeasure
from vrpce._model.objectives import parse_objectives
from vrpce._planning.solve import kernels_for


@pytest.fixture
def compiled(tmp_path, monkeypatch):
    """The parts in the order of their compiling, into an empty cache that no child would share."""
    order = []

    def exercise(part):
        order.extend([part] * (not compiling.is_cached(part)))

    monkeypatch.setattr(jit, "CACHE", tmp_path)
    monkeypatch.setattr(compiling, "_loaded", set())
    for part in list(compiling._EXERCISES):
        monkeypatch.setitem(compiling._EXERCISES, part, partial(exercise, part))
    return order


def test_what_the_example_needs_comes_first_and_the_last_part_completes_the_cache(compiled):
    first = kernels_for(load("example-day"), [FleetMeasure.COST], "hybrid")
    compiling.warm_up(*first)
    assert compiled == [*first] == [*compiling.USUAL]
    assert compiling.is_cached(*first) and not (jit.CACHE / COMPILED).exists()
    compiling.warm_up()
    assert compiled == [*first, "pairs", "paper"] and (jit.CACHE / COMPILED).exists()


def test_a_run_does_not_wait_for_the_parts_behind_it(compiled, monkeypatch):
    begun, release = threading.Event(), threading.Event()
    monkeypatch.setitem(compiling._EXERCISES, "paper", lambda: (begun.set(), release.wait(60)))
    with ThreadPoolExecutor() as pool:
        everything = pool.submit(compiling.warm_up)
        assert begun.wait(60)
        compiling.warm_up(*compiling.USUAL)
        assert not everything.done()
        release.set()


def test_callers_that_share_only_the_cache_compile_a_part_once(compiled, monkeypatch):
    def slowly():
        threading.Event().wait(0.1)
        compiled.append("paper")

    monkeypatch.setitem(compiling._EXERCISES, "paper", slowly)
    with ThreadPoolExecutor() as pool:
        list(pool.map(compiling.compile_here, ["paper"] * 3))
    assert compiled == ["paper"]


@pytest.mark.parametrize(
    ("day", "objectives", "method", "parts"),
    [
        ("example-50", "Z2,Z5", "paper", ("paper",)),
        ("example-50", "Z2,Z5", "hybrid", ("hybrid",)),
        ("example-courier", "cost", "hybrid", ("hybrid", "fleet", "pairs")),
    ],
)
def test_a_run_asks_for_its_own_parts_only(day, objectives, method, parts):
    instance = load(day).with_rules(departure="opening")
    assert kernels_for(instance, parse_objectives(objectives), method) == parts


@pytest.mark.parametrize("measure", [z for z in MEASURES if z is not FleetMeasure.OVERLAP])
def test_a_search_off_the_fast_path_has_its_kernels_before_its_clock_starts(measure):
    for instance in (random_instance(1, 9), mixed_day(1)):
        is_classic = prepare(instance, [measure]).classic
        assert is_classic or "fleet" in kernels_for(instance, [measure], "hybrid")


def test_a_budget_that_getting_ready_uses_up_still_gives_a_plan():
    instance = load("example-day")
    start = solve(instance, "cost", Settings(seconds=0.05, threads=1)).plans
    assert solve(instance, "cost", Settings(seconds=1e-6, threads=1), start=start).plans
