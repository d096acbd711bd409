"""The search beside the reference, under random mixes of all rules."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.fleets import days, every_plan, under_way
from vrpce import NoPlanError, Settings, evaluate, load, solve
from vrpce._engine.publishing import Publisher
from vrpce._model.front import filter_dominated, points_of
from vrpce._model.measures import MEASURES, SHORTFALL, FleetMeasure
from vrpce._model.plan import measures_of, with_measures

pytestmark = pytest.mark.usefixtures("short_loops")


def front_of(instance, chosen, loops):
    try:
        plans = solve(instance, chosen, Settings(loops=loops)).plans
    except NoPlanError:
        return []
    for plan in plans:
        again = evaluate(instance, plan.routes, plan.vehicles)
        assert measures_of(plan) == pytest.approx(
            measures_of(with_measures(again, chosen)), abs=2e-6, nan_ok=True
        )
    return plans


@given(days(4, 30), st.lists(st.sampled_from(MEASURES), min_size=1, max_size=5, unique=True))
def test_every_plan_found_keeps_the_rules_and_has_the_values_it_claims(instance, chosen):
    if instance.coordinates is None:
        chosen = [z for z in chosen if z != FleetMeasure.OVERLAP] or [FleetMeasure.COST]
    plans = front_of(instance, chosen, 2)
    assert plans or not instance.allow_unserved
    assert list(plans) == filter_dominated(plans, chosen)


@given(days(4, 12), st.integers(0, 999))
def test_the_search_of_a_day_under_way_offers_nothing_that_the_reference_refuses(day, seed):
    instance, refused = under_way(day, seed), []
    with pytest.MonkeyPatch.context() as patch:
        check = Publisher.plan
        patch.setattr(Publisher, "plan", lambda *both: check(*both) or refused.append(both[1]))
        plans = front_of(instance, [FleetMeasure.COST, FleetMeasure.CHANGES], 1)
    assert not refused
    assert plans or not instance.allow_unserved


@settings(max_examples=30)
@given(
    days(2, 4, most_vehicles=2, calls=False),
    st.sampled_from(["cost", "cost", "Z2", "hours", "cost,Z5"]),
)
def test_the_search_finds_the_best_of_all_plans_on_a_tiny_day(instance, objectives):
    chosen = [z for z in MEASURES if z.label in objectives.split(",")]
    found = points_of(front_of(instance, chosen, 8), [*SHORTFALL, *chosen])
    best = points_of(filter_dominated(list(every_plan(instance)), chosen), [*SHORTFALL, *chosen])
    assert found.min(axis=0, initial=1e9) == pytest.approx(best.min(axis=0, initial=1e9), abs=1e-5)


def test_each_small_day_gives_its_known_optimum(shared_data):
    folder = shared_data.parent / "days" / "small"
    for name, *optimum in map(str.split, (folder / "expected.txt").read_text().splitlines()):
        (plan,) = solve(load(folder / name), "cost", Settings(loops=2)).plans
        found = [plan.measures[label] for label in ("lost-priority", "unserved", "cost")]
        assert found == pytest.approx([float(value) for value in optimum]), name
