"""The route service beside the reference schedule, under random mixes of all rules."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.fleets import days, random_route, under_way
from vrpce._engine.route_service.service import route_service
from vrpce._model.faults import route_faults
from vrpce._model.goods import with_depot_calls
from vrpce._model.instance import customer_rows, served_rows
from vrpce._model.jobs import job_of
from vrpce._model.measures import MEASURES
from vrpce._model.plan import route_measures
from vrpce._model.rules import may_serve
from vrpce._model.schedule import schedule

pytestmark = pytest.mark.usefixtures("short_loops")


def assert_as_the_reference(instance, number, rows, total):
    route, served = schedule(instance, rows, number), served_rows(instance)
    ahead = [row for row in rows if row >= instance.depots and row not in served]
    is_broken = any(route_faults(instance, route)) or not may_serve(instance)[number, ahead].all()
    assert bool(total["broken"]) == is_broken
    expected = route_measures(instance, route)
    assert total["sums"][: len(MEASURES)] == pytest.approx(expected, abs=1e-5)


@settings(max_examples=250)
@given(days(3, 8), st.integers(0, 999))
def test_any_route_has_the_references_values_whatever_rules_it_breaks(instance, seed):
    rng = np.random.default_rng(seed)
    for _ in range(15):
        number, rows = random_route(instance, rng)
        total = route_service(instance).evaluate(number, rows)
        assert_as_the_reference(instance, number, rows, total)


@settings(max_examples=60)
@given(days(4, 9), st.integers(0, 999))
def test_so_has_the_rest_of_a_day_that_has_begun(day, seed):
    instance, rng = under_way(day, seed), np.random.default_rng(seed)
    for _ in range(15):
        number, rows = random_route(instance, rng, most=3)
        if rows:
            total = route_service(instance).evaluate(number, rows)
            assert_as_the_reference(instance, number, rows, total)


@given(days(4, 8), st.integers(0, 999))
def test_each_insertion_has_the_values_of_the_route_that_it_makes(instance, seed):
    rng = np.random.default_rng(seed)
    job = job_of(instance, int(rng.choice(customer_rows(instance))))
    number, rows = random_route(instance, rng, most=3)
    rows = [row for row in rows if row >= instance.depots and row not in job]
    ways = route_service(instance).insertions({number: rows}, job)
    routes = [ways.rows(way) for way in range(len(ways.vehicle))]
    for route in ([*job, *rows], [*rows, *job]):
        assert with_depot_calls(instance, number, route) in routes
    for route, total in zip(routes, ways.after, strict=True):
        assert [row for row in route if row >= instance.depots and row not in job] == rows
        assert_as_the_reference(instance, number, route, total)
