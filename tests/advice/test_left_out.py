"""Reasons, and remedies for one stop. On the street, a minute's drive is a km."""

from dataclasses import replace

import numpy as np
import pytest

from tests.advice.days import MINUTE, dealt, mixed_day, street
from tests.instances import random_instance
from vrpce import Vehicle, evaluate
from vrpce._model.fleet import Break
from vrpce._model.instance import roster
from vrpce._model.plan import assess
from vrpce._model.rules import fleet_rules, has_costs
from vrpce._planning.remedies.changes import Change
from vrpce._planning.remedies.insertion import stop_remedies
from vrpce._planning.remedies.reasons import reasons
from vrpce._planning.remedies.relaxed import relaxed

ONLY = "No room left: Van, the only vehicle that could take it, "


def minutes(*times):
    return np.array(times) * MINUTE


def van(**rules):
    return {"vehicles": [Vehicle(name="Van", cost_per_km=2, **rules)]}


def without_b(**fields):
    """`a` lies 10 minutes one way, and `b` 20 the other."""
    instance = street([10, -20], allow_unserved=True, max_late=0, **fields)
    return instance, evaluate(instance, ["a"])


@pytest.mark.parametrize(
    ("fields", "reason", "remedy"),
    [
        (
            van() | {"needs": {"b": ["Fridge"]}},
            "No vehicle has the skill “fridge”, which it needs.",
            "Fits if Van gets the skill “fridge”, for 80 more.",
        ),
        (
            van(capacity=10) | {"demand": [0, 1, 11.5], "loads": ["kg"]},
            "The demand of 11.5 kg is above a vehicle's capacity of 10 kg.",
            "Fits if Van may carry 2.5 kg more, for 80 more.",
        ),
        (
            van() | {"due": minutes(999, 999, 12)},
            "No vehicle can be there before 08:20",
            "Fits if it closes 10 min later (at 08:22), for 80 more.",
        ),
        (
            van(shift=minutes(0, 48)),
            ONLY + "has no time for it.",
            "Fits if Van may end 15 min later, for 80 more.",
        ),
        (
            van(capacity=1, max_stops=1),
            ONLY + "is full.",
            "Fits if Van may carry 1 more and may make 1 more stop, for 80 more.",
        ),
        (
            van(max_distance=45),
            ONLY + "would pass its limit of distance.",
            "Fits if Van may drive 15.0 km further, for 80 more.",
        ),
        (
            van(max_hours=30 * MINUTE),
            "No vehicle can serve it, even with no other stop: Van works 10 min more than",
            "Fits if Van may work 30 min longer, for 80 more.",
        ),
        (
            van() | {"ready": minutes(0, 95, 80), "due": minutes(999, 100, 85)},
            ONLY + "has no time for it.",
            "Fits if it opens 10 min earlier (at 09:10), for 80 more.",
        ),
        (
            van(capacity=1, reloads=["depot"], shift=minutes(0, 55)),
            ONLY + "has no time for it.",
            "Fits if Van may end 5 min later, for 80 more.",
        ),
        (
            van(),
            "This plan does without it, but it fits on Van.",
            "Fits with no change to the rules, for 80 more.",
        ),
        (
            {"fleet": 1, "due": minutes(50, 50, 50)},
            "No room left: Vehicle 1, the only vehicle that could take it, has no time for it.",
            "Fits if the depot closes 10 min later, for 40.0 km more.",
        ),
        (
            van(breaks=[Break(length=MINUTE, windows=[minutes(55, 56)], always=True)])
            | {
                "ready": minutes(0, 12, 20),
                "service": minutes(0, 40, 30),
                "due": minutes(999, 12, 20),
            },
            ONLY + "has no time for it.",
            "Fits if it closes 1 h 05 min later (at 09:25), for 80 more.",
        ),
    ],
)
def test_each_rule_has_its_reason_and_its_remedy(fields, reason, remedy):
    instance, plan = without_b(**fields)
    assert reasons(instance, plan)["b"].startswith(reason)
    assert str(stop_remedies(instance, plan)[0]["b"]) == remedy


def test_a_stop_that_needs_too_many_changes_gets_a_vehicle_of_its_own():
    limits = {"max_stops": 1, "max_distance": 40, "max_driving": 40 * MINUTE}
    instance, plan = without_b(**van(capacity=1, fixed_cost=25, **limits))
    remedy = stop_remedies(instance, plan)[0]["b"]
    assert remedy.sentence("{:.2f} €".format) == "One more vehicle serves it, for 105.00 € more."
    assert remedy.plan.vehicles == ["Van", "Van 2"]


def test_an_optional_stop_is_weighed_against_its_prize():
    instance, plan = without_b(**van(), prize=[0, 0, 30])
    assert reasons(instance, plan) == {
        "b": "It is optional: serving it would cost 80, and its prize is 30."
    }
    assert stop_remedies(instance, plan) == ({}, [])


def test_a_change_for_one_vehicle_leaves_the_others_as_they_were():
    vehicles = [Vehicle(name="Van", count=3, capacity=9), Vehicle()]
    instance = street([5], vehicles=vehicles, capacity=4, due=minutes(60, 60))
    changes = [Change("shift", 1, 600), Change("capacity", 1, 2), Change("vehicles", 0, 1)]
    changed = relaxed(instance, changes)
    first, second, *others = roster(instance)
    second = replace(second, shift=(0, 70 * MINUTE), capacity=6)
    assert roster(changed) == (first, second, *others, replace(first, id="Van 4", name="Van 4"))
    assert changed.fleet == 5 and not has_costs(changed)


def test_a_classic_instance_stays_classic():
    instance = street([5, 6, 7], fleet=1, capacity=1, due=minutes(60, 60, 60, 60), max_late=0)
    rules = ("vehicles", "capacity", "shift", "max_late")
    changed = relaxed(instance, [Change(rule, -1, 1) for rule in rules])
    assert not fleet_rules(changed) and not changed.vehicles
    assert (changed.fleet, changed.capacity, changed.closing, changed.max_late) == (2, 2, 3601, 1)


def test_a_locked_route_is_left_alone():
    vehicles = [Vehicle(name="Van"), Vehicle(name="Bike", shift=minutes(0, 30))]
    instance, plan = without_b(vehicles=vehicles, locked_routes={"Van": ["a"]})
    remedy = stop_remedies(instance, plan)[0]["b"]
    assert (remedy.words, remedy.plan.routes) == (
        "Fits if Bike may end 10 min later",
        [["a"], ["b"]],
    )


def test_with_every_vehicle_locked_at_home_only_a_new_one_helps():
    instance = street([5, 6], **van(), locked_routes={"Van": []}, allow_unserved=True)
    plan = evaluate(instance, [])
    assert reasons(instance, plan)["a"].startswith("The locks leave no vehicle")
    assert stop_remedies(instance, plan)[0]["a"].words == "One more vehicle serves it"


def test_on_any_day_each_remedy_holds_and_nearly_every_stop_has_one():
    left = mended = 0
    for seed in range(60):
        instance = mixed_day(seed) if seed % 4 else random_instance(seed, 8, allow_unserved=True)
        plan = dealt(instance, seed, feasible=True)
        assert list(reasons(instance, plan)) == plan.unserved
        own = stop_remedies(instance, plan)[0]
        for stop, remedy in own.items():
            again = evaluate(remedy.instance, remedy.plan.routes, remedy.plan.vehicles)
            assert set(plan.unserved) - set(again.unserved) == {stop}
            assert again.measures["cost"] - plan.measures["cost"] == pytest.approx(remedy.cost)
            evaluate(remedy.instance, plan.routes, plan.vehicles)
        left, mended = left + len(plan.unserved), mended + len(own)
    assert left > 120 and mended > 0.95 * left


