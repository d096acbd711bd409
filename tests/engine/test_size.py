"""What lets a search take the largest days, tried on small ones."""

import numpy as np
import pytest

from tests.fleets import random_day
from tests.instances import random_instance
from vrpce import Settings, load, solve
from vrpce._engine.hybrid import numbering, search, search_data
from vrpce._engine.hybrid.plan.classic_insertion import key_mask
from vrpce._engine.hybrid.plan.routes import UNROUTED
from vrpce._engine.hybrid.plan.scratch import DEPOT_SHIFT, GAP, MAX_NODES
from vrpce._engine.hybrid.steps.candidates import PER_PRIORITY
from vrpce._engine.jit import kernel
from vrpce._engine.transitions import SparseTransitions, learn
from vrpce._model.instance_checks import MAX_CUSTOMERS, MAX_DEPOTS, MAX_PRIORITY

pytestmark = pytest.mark.usefixtures("short_loops")


def as_if_large(monkeypatch):
    for module in (numbering, search, search_data):
        monkeypatch.setattr(module, "COPIED", 0)


def test_a_large_search_reads_the_instances_own_matrices(monkeypatch):
    as_if_large(monkeypatch)
    day = random_instance(1, 20)
    prepared = search_data.prepare(day, ())
    assert np.shares_memory(prepared.rules.distance, day.distance)
    assert np.shares_memory(prepared.rules.travel_time, day.travel_time)
    assert prepared.data.inward.size == prepared.data.outward.size == 0


@pytest.mark.parametrize(
    ("day", "objective"),
    [
        (load("example-50").with_rules(max_late=0), "Z2"),
        (random_day(4, 7, on_the_road=True, allow_unserved=True), "cost"),
        (random_day(8, 7, on_the_road=True, allow_unserved=True), "cost"),
    ],
)
def test_and_finds_as_good_a_plan(monkeypatch, day, objective):
    settings = Settings(loops=4, threads=1)
    usual = solve(day, objective, settings).plans[0]
    as_if_large(monkeypatch)
    large = solve(day, objective, settings).plans[0]
    assert len(large.unserved) == len(usual.unserved)
    assert large.measures[objective] == pytest.approx(usual.measures[objective], rel=0.02)


@kernel
def mask_for(count):
    return key_mask(count)


def test_packed_numbers_have_room_for_the_largest_day():
    assert mask_for(MAX_NODES) >= MAX_NODES <= GAP < UNROUTED
    assert MAX_DEPOTS << DEPOT_SHIFT < 2**31
    assert MAX_CUSTOMERS < PER_PRIORITY < 2**53 / (MAX_CUSTOMERS * MAX_PRIORITY)


def test_the_arcs_in_use_are_learnt_as_the_full_matrix_is():
    lessons = np.array([[[1, 2, 0, 3, 0], [2, 1, 3, 0, 0]], [[1, 2, 3, 0, 0], [3, 0, 1, 2, 0]]])
    full, sparse = np.zeros((4, 4)), SparseTransitions(4)
    for tours in lessons.astype(np.int16):
        learn(full, tours, 0.6)
        sparse.learn(tours, 0.6)
    shares = sparse.of_tour(np.array([2, 1, 3, 0], dtype=np.int16))
    assert shares[1:] == pytest.approx(full[[1, 2, 3], [3, 1, 0]])
    assert shares[1:].all()
