"""Remedies for a large day are sought in a part of it, and hold for the whole."""

import pytest

from tests.advice.days import street
from tests.advice.test_left_out import thinned
from vrpce import Vehicle, advise, evaluate, lock
from vrpce._model.edited import broken_rules
from vrpce._planning.remedies.excerpt import excerpt_of
from vrpce._planning.remedies.remedy import wanted


@pytest.fixture(autouse=True)
def small_excerpts(monkeypatch):
    monkeypatch.setattr("vrpce._planning.remedies.advice._FEWEST_STOPS", 4)
    monkeypatch.setattr("vrpce._planning.remedies.advice._STOPS_A_SECOND", 0)


def full_vans(**fleet):
    """Three routes of two stops. The stop g, which is left out, lies beside the last."""
    day = street([-20, -21, 5, 6, 30, 31, 32], allow_unserved=True, max_late=0, **fleet)
    return day, evaluate(day, ["ab", "cd", "ef"])


def test_it_has_the_stops_left_out_and_the_routes_near_them():
    part = excerpt_of(*full_vans(capacity=2, fleet=3), 4, [])
    assert (part.plan.routes, part.plan.unserved, part.instance.fleet) == ([["e", "f"]], ["g"], 1)


def test_a_locked_route_stays_out_of_it():
    _, plan = full_vans(vehicles=[Vehicle(name="Van", count=3, capacity=2)])
    day = lock(plan, routes=["Van 3"])
    assert excerpt_of(day, evaluate(day, plan.routes), 4, []).plan.routes == [["c", "d"]]


@pytest.mark.parametrize(
    ("fleet", "words"),
    [
        ({"capacity": 2, "fleet": 3}, "One more vehicle serves it"),
        ({"vehicles": [Vehicle(name="Van", count=3, capacity=2)]}, "One more Van serves it"),
        ({"vehicles": [Vehicle(count=5, capacity=2)], "fleet": 3}, "One more vehicle serves it"),
        ({"vehicles": [Vehicle(name="Van", count=3, max_stops=2)]}, "Fits if Van 3 may make 1"),
    ],
)
def test_its_remedies_are_in_the_terms_of_the_whole_day(fleet, words):
    (remedy,) = (r for r in advise(*full_vans(**fleet), seconds=60).remedies if words in r.words)
    assert remedy.plan.routes[:2] == [["a", "b"], ["c", "d"]] and not remedy.plan.unserved


@pytest.mark.parametrize("seed", range(12))
def test_under_any_rules_it_starts_from_a_sound_plan_and_its_remedies_can_be_applied(seed):
    instance, edit = thinned(seed, on_the_road=seed > 3)
    part = excerpt_of(instance, edit.plan, 4, []) if wanted(instance, edit.plan) else None
    assert not (part and broken_rules(part.plan))
    for remedy in advise(instance, edit.plan, seconds=60).remedies:
        again = evaluate(remedy.instance, remedy.plan.routes, remedy.plan.vehicles)
        assert set(again.unserved) == set(edit.plan.unserved) - set(remedy.serves)
