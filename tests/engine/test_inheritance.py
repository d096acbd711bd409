"""Taking over a teacher's routes, beside trying every choice of them."""

import math
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.instances import naive_values, random_instance
from vrpce import Objective, Result, Settings
from vrpce._engine.hybrid.elite import Elite
from vrpce._engine.hybrid.search import Search
from vrpce._engine.hybrid.search_data import prepare
from vrpce._model.tour import from_tour, renumbered, to_tour

PAIR = (Objective.DISTANCE, Objective.DELAY)


def open_day(seed):
    """Any routes are feasible."""
    instance = random_instance(seed, 12, capacity=math.inf, max_late=math.inf, fleet=12)
    return replace(instance, due=np.r_[math.inf, instance.due[1:]])


def inherited(instance, ours, theirs):
    """Our routes, once we have taken what shortens them."""
    prepared = prepare(instance, PAIR)
    origin = Result(instance=instance, objectives=PAIR, settings=Settings(), plans=())
    search = Search(prepared, Elite(origin, prepared), [1], 1)
    sub, numbers = search.subproblem(distance=1), np.argsort(prepared.numbering.rows)
    teacher = np.zeros_like(search.tour())
    tours = [renumbered(to_tour(routes, None, 1), numbers) for routes in (ours, theirs)]
    teacher[: len(tours[1])] = tours[1]
    search.begin(sub, tours[0])
    search.inherit(sub, teacher[None])
    return from_tour(renumbered(search.tour(), prepared.numbering.rows))[0], search.best().values[
        0, :5
    ]


def dealt(stops, rng):
    """Into one or two routes."""
    parts = np.split(rng.permutation(stops), [rng.integers(len(stops))])
    return [part.tolist() for part in parts if len(part)]


@given(st.integers(0, 10**6))
def test_each_district_gets_the_shorter_of_our_routes_and_theirs(seed):
    instance, rng = open_day(seed), np.random.default_rng(seed)
    districts = np.split(rng.permutation(12) + 1, 3)
    choices = [(dealt(stops, rng), dealt(stops, rng)) for stops in districts]
    mixes = [[route for routes in mix for route in routes] for mix in product(*choices)]
    routes, values = inherited(instance, mixes[0], mixes[-1])
    assert sorted(stop for route in routes for stop in route) == list(range(1, 13))
    assert all(route in mixes[0] + mixes[-1] for route in routes)
    distance = naive_values(instance, routes)[1]
    assert values[1] == pytest.approx(distance)
    assert distance <= min(naive_values(instance, mix)[1] for mix in mixes) + 1e-6


@given(st.integers(0, 10**6))
def test_routes_that_leave_out_one_of_our_stops_are_not_taken_however_short(seed):
    ours = [list(range(1, 13))]
    assert inherited(open_day(seed), ours, [[3, 2], [5]])[0] == ours
