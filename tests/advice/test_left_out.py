"""Reasons, and remedies for one stop. On the street, a minute's drive is a km."""

import math
from collections import Counter
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from tests.advice.days import MINUTE, dealt, mixed_day, street
from tests.instances import random_instance
from tests.replanning.days import planned, quickly
from vrpce import Edit, Vehicle, advise, evaluate, replan
from vrpce._model.day_log import Event
from vrpce._model.fleet import Break
from vrpce._model.instance import customer_rows, done_rows, roster, served_rows
from vrpce._model.jobs import job_of
from vrpce._model.plan import assess, route_rows, vehicle_numbers
from vrpce._model.rules import fleet_rules, has_costs
from vrpce._planning.remedies.changes import Change
from vrpce._planning.remedies.insertion import stop_remedies
from vrpce._planning.remedies.reasons import reasons
from vrpce._planning.remedies.relaxed import relaxed
from vrpce._planning.replanning.from_log import after_events
from vrpce._planning.replanning.repair import repaired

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


def vehicles_with_room(instance, plan, stop):
    """By trying every position, alone or beside a reload, through the reference."""
    routes = dict(zip(vehicle_numbers(plan), route_rows(plan), strict=True))
    row, found = instance.row(stop), set()
    for number, vehicle in enumerate(roster(instance)):
        rows, depots = routes.get(number, []), [instance.row(at) for at in vehicle.reloads]
        pieces = [[row], *([at, row] for at in depots), *([row, at] for at in depots)]
        for k, piece in product(range(len(done_rows(instance, number)), len(rows) + 1), pieces):
            tried = routes | {number: [*rows[:k], *piece, *rows[k:]]}
            is_needless = tried[number][-1] < instance.depots or (
                tried[number][0] < instance.depots and not vehicle.cargo
            )
            if not is_needless and not assess(instance, list(tried.values()), list(tried))[1]:
                found.add(vehicle.name)
    return found


def thinned(seed, **rules):
    """A plan without some of its stops. Every other one is of a day that has begun."""
    plan = planned(seed, 9, calls=False, prize=None, **rules)
    instance = plan._instance
    if seed % 2 and plan.routes:
        instance = replan(instance, plan, now=5 + seed, delays={plan.vehicles[0]: 10})
        (plan,) = repaired(instance, math.inf)
    edit = Edit(plan)
    for row in sorted(set(customer_rows(instance)) - served_rows(instance))[::3]:
        edit.leave_out(instance.ids[row])
        if edit.faults:
            edit.undo()
    return instance, edit


def test_reasons_and_edit_find_room_exactly_where_trying_everything_does():
    seen = Counter()
    for seed in range(40):
        instance, edit = thinned(seed)
        own = stop_remedies(instance, edit.plan)[0]
        for stop, why in reasons(instance, edit.plan).items():
            room, best = vehicles_with_room(instance, edit.plan, stop), edit.places(stop)[0]
            seen[bool(instance.past), bool(room)] += 1
            assert ("it fits on" in why) == (not best.fault) == bool(room), (seed, stop)
            if room:
                assert best.vehicle in room and why.endswith(f"it fits on {best.vehicle}.")
                assert stop in own
    assert len(seen) == 4 and min(seen.values()) > 10


def begun(**fields):
    """At 08:35 the van has served `a` and is on its way to `b`. `c` is left out."""
    instance = street([10, 40, 54], allow_unserved=True, max_late=0, **fields)
    day = replan(instance, evaluate(instance, ["ab"]), now=35 * MINUTE)
    return day, evaluate(day, ["ab"])


def test_a_pickup_on_a_day_that_has_begun_fits_where_edit_puts_it():
    vehicles = [Vehicle(name="Van", capacity=2, cost_per_km=1)]
    day, plan = begun(vehicles=vehicles, demand=[0, 1, 1, 0], pickup=[0, 0, 0, 2])
    assert str(Edit(plan).places("c")[0]) == "Van: +28, nobody late"
    assert reasons(day, plan) == {"c": "This plan does without it, but it fits on Van."}
    assert str(stop_remedies(day, plan)[0]["c"]) == "Fits with no change to the rules, for 28 more."


def test_what_has_happened_needs_no_remedy():
    day, _ = begun(**van(shift=minutes(0, 100)), demand=[0, 1, 1, 0])
    day = replace(day, due=minutes(999, 5, 999, 999))  # `a` was served too late
    remedy = stop_remedies(day, evaluate(day, ["ab"]))[0]["c"]
    assert remedy.words == "Fits if Van may end 10 min later"


def one_customer(**fields):
    """`b` to `e` are the orders of one customer."""
    numbers = dict.fromkeys("bcde", "K1")
    fields |= {"customer_numbers": numbers, "allow_unserved": True, "max_late": 0}
    instance = street([10, -20, -20, -20, -20], **fields)
    return instance, evaluate(instance, ["a"])


def test_a_customer_s_orders_share_their_reason_and_their_remedy():
    instance, plan = one_customer(**van(capacity=4))
    assert reasons(instance, plan) == dict.fromkeys("bcde", ONLY + "is full.")
    (remedy,) = set(stop_remedies(instance, plan)[0].values())
    assert (str(remedy), remedy.serves) == (
        "Fits if Van may carry 1 more, for 80 more.",
        (*"bcde",),
    )


def test_a_customer_is_asked_once_for_all_its_orders():
    ready, due = minutes(0, 95, 80, 80, 80, 80), minutes(999, 100, 85, 85, 85, 85)
    remedy = stop_remedies(*one_customer(**van(), ready=ready, due=due))[0]["d"]
    assert remedy.words == "Fits if it opens 10 min earlier (at 09:10)"
    assert remedy.plan.routes == [[*"bcdea"]]


def test_a_stop_that_was_tried_in_vain_gets_no_remedy():
    instance = street([10, 20], **van())
    events = [Event(kind="failed", vehicle="Van", stop="a", at=10 * MINUTE)]
    day = after_events(instance, evaluate(instance, ["ab"]), events, 12 * MINUTE)
    advice = advise(day, quickly(day, "cost").plans[0])
    assert advice.reasons == {"a": "The driver could not serve it, so it waits for another day."}
    assert not advice.remedies and not advice.remedy_for("a")


def test_where_only_the_nearest_vehicles_were_tried_the_reason_says_so(monkeypatch):
    instance = street([1, 2, 3, 4, 5], **van(count=4, capacity=1), allow_unserved=True)
    plan = evaluate(instance, "abcd")
    assert reasons(instance, plan)["e"].endswith("the 4 vehicles that could take it are full.")
    monkeypatch.setattr("vrpce._planning.remedies.reasons._ROUTES_TRIED", 3)
    plan = evaluate(instance, "dcba")
    assert "the 3 nearest vehicles that could" in reasons(instance, plan)["e"]


@pytest.mark.parametrize("seed", [seed for seed in range(18) if seed % 3])
def test_reasons_edit_and_remedies_agree_under_the_rules_of_the_road(seed):
    instance, edit = thinned(seed, on_the_road=True)
    own = stop_remedies(instance, edit.plan)[0]
    for stop, why in reasons(instance, edit.plan).items():
        has_room = not edit.places(stop)[0].fault
        assert ("it fits on" in why) == has_room and (stop in own or not has_room)
    for remedy in own.values():
        assert evaluate(remedy.instance, remedy.plan.routes, remedy.plan.vehicles) == remedy.plan
        for stop in remedy.serves:
            assert {instance.ids[r] for r in job_of(instance, instance.row(stop))} <= {
                *remedy.serves
            }
