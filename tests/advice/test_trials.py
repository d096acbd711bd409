"""Remedies that a search finds. On the street, a minute's drive is a km."""

import numpy as np
import pytest

from tests.advice.days import MINUTE, dealt, mixed_day, street
from tests.instances import random_instance
from vrpce import InputError, Settings, Vehicle, evaluate, load, replan, solve
from vrpce._cli.left_out import print_left_out
from vrpce._planning.remedies.advice import advise


def advice_on(routes, minutes, **fields):
    instance = street(minutes, allow_unserved=True, max_late=0, **fields)
    return advise(instance, evaluate(instance, routes), seconds=60)


def sentences(advice):
    return [str(remedy) for remedy in advice.remedies]


def vans(**rules):
    return [Vehicle(name="Van", count=2, fixed_cost=50, cost_per_km=1, **rules)]


def test_one_more_vehicle_is_priced_and_so_are_enough_for_all():
    advice = advice_on(["ab", "cd"], [10] * 7, vehicles=vans(capacity=2))
    assert sentences(advice) == [
        "2 more vehicles serve all 3, for 140 more.",
        "One more Van serves 2 of the 3, for 70 more.",
    ]
    assert sorted(advice.remedies[0].plan.vehicles) == ["Van 1", "Van 2", "Van 3", "Van 4"]
    assert str(advice.remedy_for("e")).endswith("may carry 1 more, at no extra cost.")


def test_a_classic_fleet_grows_by_its_number():
    (remedy,) = advice_on(["ab"], [10, 11, -5, -6], capacity=2, fleet=1).remedies
    assert str(remedy) == "One more vehicle serves both, for 12.0 km more."
    assert (remedy.instance.fleet, remedy.instance.vehicles) == (2, ())


def test_shifts_grow_only_as_far_as_the_plan_needs():
    """With a whole hour more, one van would serve all four, and more cheaply."""
    advice = advice_on(["a", "b"], [20, -20, 26, 27], vehicles=vans(shift=(0, 45 * MINUTE)))
    (remedy,) = advice.remedies
    assert remedy.words in [f"Both fit if Van {n} may end 10 min later" for n in (1, 2)]
    assert remedy.cost == 14


def test_allowing_lateness_states_the_lateness():
    due = np.array([999, 30, 22, 22]) * MINUTE
    advice = advice_on(["a"], [20, 26, 29], vehicles=vans(), due=due)
    assert sentences(advice) == [
        "Both fit if stops may be up to 10 min late, for 18 more, with 11 min more lateness."
    ]


def test_one_skill_may_fit_several_stops():
    advice = advice_on(["a"], [20, 5, 6], vehicles=vans(), needs={"b": ["ice"], "c": ["ice"]})
    assert sentences(advice) == ["Both fit if Van 1 gets the skill “ice”, at no extra cost."]


def test_a_change_gets_no_credit_for_what_a_better_plan_does_without_it():
    advice = advice_on(["a", "b"], [5, 5, 5], vehicles=vans(capacity=2), demand=[0, 1, 1, 2])
    assert sentences(advice) == ["Fits with no change to the rules, at no extra cost."]


def test_no_served_stop_is_given_up_for_two_others():
    advice = advice_on(["a"], [5, 5, 5], capacity=2, fleet=1, demand=[0, 2, 1, 1])
    assert sentences(advice) == ["One more vehicle serves both, for 10.0 km more."]


@pytest.mark.parametrize("seed", range(6))
def test_on_any_day_a_remedy_can_be_applied(seed):
    instance = mixed_day(seed) if seed % 4 else random_instance(seed, 9, allow_unserved=True)
    plan = dealt(instance, seed, feasible=True)
    advice = advise(instance, plan, seconds=60)
    assert bool(advice.remedies) == bool(plan.unserved)
    for remedy in advice.remedies:
        again = evaluate(remedy.instance, remedy.plan.routes, remedy.plan.vehicles)
        assert set(again.unserved) == set(plan.unserved) - set(remedy.serves)
        assert again.measures["cost"] - plan.measures["cost"] == pytest.approx(remedy.cost)


def test_an_overbooked_day_gets_a_remedy_for_every_stop(shared_data):
    instance = load(shared_data / "fleet" / "overbooked-50.json")
    plan = solve(instance, "cost", Settings(loops=1)).plans[0]
    advice = advise(instance, plan, seconds=30)
    assert plan.unserved and all(advice.remedy_for(stop) for stop in plan.unserved)
    best = advice.remedies[0]
    after = solve(best.instance, "cost", Settings(seconds=0.1), start=[best.plan]).plans[0]
    assert len(after.unserved) < len(plan.unserved)


def test_the_command_s_words(capsys):
    instance = street([5, 6], capacity=1, fleet=1, allow_unserved=True, names=("", "", "Bar Sol"))
    print_left_out(instance, evaluate(instance, ["a"]), "Plan 1")
    assert capsys.readouterr().out.splitlines()[1:] == [
        "Plan 1 leaves out 1 stop:",
        "  b Bar Sol: No room left: Vehicle 1, the only vehicle that could take it, is full.",
        "    Fits if each vehicle may carry 1 more, for 2.0 km more.",
        "For the day as a whole:",
        "  One more vehicle serves it, for 12.0 km more.",
    ]


def test_a_plan_that_serves_all_needs_no_advice_and_a_wrong_time_is_named():
    instance = street([5])
    plan = evaluate(instance, ["a"])
    advice = advise(instance, plan)
    assert (advice.reasons, advice.remedies, advice.remedy_for("a")) == ({}, (), None)
    with pytest.raises(InputError, match="seconds is 0"):
        advise(instance, plan, seconds=0)


def test_an_optional_stop_that_is_served_is_not_given_up():
    advice = advice_on(["a"], [50, 5], vehicles=vans(capacity=1)[:1], fleet=1, prize=[0, 1, 0])
    assert advice.remedies and not any(remedy.plan.unserved for remedy in advice.remedies)


def test_one_more_vehicle_leaves_now_and_empty_on_a_day_that_has_begun():
    due = np.array([999, 999, 999, 70, 70]) * MINUTE
    instance = street([60, 60, -30, -30], vehicles=vans(), due=due, max_late=0, allow_unserved=True)
    day = replan(instance, evaluate(instance, ["a", "b"]), now=30 * MINUTE)
    best = advise(day, evaluate(day, ["a", "b"]), seconds=60).remedies[0]
    assert str(best) == "One more Van serves both, for 110 more."
    added = best.instance.vehicles[-1]
    assert (added.name, added.shift[0], added.cargo) == ("Van 3", 30 * MINUTE, None)
