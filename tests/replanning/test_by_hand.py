"""Changes by hand, and locks."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.replanning.days import planned, quickly, street, van
from vrpce import Edit, InputError, NoPlanError, evaluate, lock, replan, route_changes
from vrpce._model.goods import with_depot_calls
from vrpce._model.instance import roster, served_rows
from vrpce._model.jobs import is_shipment, job_of
from vrpce._planning.replanning.repair import repaired
from vrpce._planning.routes import routes_of
from vrpce._ui.changes.editing import shift

seeds = st.integers(0, 10**6)


def some_plan(seed):
    """Half of them are of a day that has begun."""
    plan = planned(seed, 9, on_the_road=True)
    if seed % 2 and plan.routes:
        return quickly(replan(plan._instance, plan, now=seed % 50), "cost").plans[0]
    return plan


def open_stops(day):
    return [i for i in day.ids[day.depots :] if day.row(i) not in served_rows(day)]


def check_whole(plan):
    """No edit parts a shipment that is yet to be collected, or loses a call to load or unload."""
    day = plan._instance
    for number, rows in routes_of(plan).items():
        assert with_depot_calls(day, number, rows) == rows
        for row in set(rows) - served_rows(day):
            job = job_of(day, row)
            assert not is_shipment(day, job) or tuple(r for r in rows if r in job) == job


def state(edit):
    return edit.plan, edit.plan.measures, edit.faults, edit.off_road


@settings(max_examples=20)
@given(seeds)
def test_undo_and_redo_restore_plans_exactly(seed):
    rng, edit = np.random.default_rng(seed), Edit(some_plan(seed))
    day, states = edit.origin._instance, [state(edit)]
    for _ in range(8 if open_stops(day) else 0):
        stop, (one, other) = rng.choice(open_stops(day)), rng.choice([v.id for v in roster(day)], 2)
        name, arguments = [
            ("move", (stop, one)),
            ("leave_out", (stop,)),
            ("swap", (one, other)),
            ("take_off", (one,)),
        ][rng.integers(4)]
        getattr(edit, name)(*arguments)
        states[len(edit.steps) :] = [state(edit)]
        check_whole(edit.plan)
        if not edit.faults:
            assert evaluate(day, edit.plan.routes, edit.plan.vehicles) == edit.plan
    for earlier in states[-2::-1]:
        edit.undo()
        assert state(edit) == earlier
    assert edit.plan is edit.origin
    for later in states[1:]:
        edit.redo()
        assert state(edit) == later


@settings(max_examples=20)
@given(seeds)
def test_a_place_has_the_price_that_the_move_then_costs(seed):
    edit = Edit(some_plan(seed))
    for stop in open_stops(edit.origin._instance)[:2]:
        for place in edit.places(stop):
            edit.move(stop, place.vehicle)
            gained = [edit.difference[name] for name in ("cost", "Z5", "late-stops")]
            assert gained == pytest.approx([place.cost, place.lateness, place.late_stops], abs=1e-5)
            assert not place.fault or edit.faults
            edit.undo()


@settings(max_examples=20)
@given(seeds)
def test_a_vehicle_is_refused_only_if_no_position_would_do(seed):
    edit = Edit(some_plan(seed))
    day, routes = (
        edit.origin._instance,
        dict(zip(edit.plan.vehicles, edit.plan.routes, strict=True)),
    )
    for stop in open_stops(day)[:2]:
        for vehicle in (place.vehicle for place in edit.places(stop) if place.fault):
            first = len(day.past[vehicle].visits) if vehicle in day.past else 0
            for position in range(first, len(routes.get(vehicle, ())) + 1):
                if stop not in routes.get(vehicle, ()):
                    edit.move(stop, vehicle, position)
                    assert edit.faults
                    edit.undo()


@pytest.fixture
def plan():
    vans = [van("A", capacity=(3,), skills={"fridge"}), van("B"), van("C", fixed_cost=5)]
    day = street([10, 20, 30, -10], vans, loads=("kg",), needs={"3": {"fridge"}})
    return evaluate(day, [["1", "2", "3"], ["4"]], ["A", "B"])


def test_places_give_a_price_or_a_reason(plan):
    assert list(map(str, Edit(plan).places("4"))) == [
        "B: its present place is the best here",
        "C: +5, nobody late",
        "A: is 1 kg over: it carries 4, above the capacity of 3",
    ]
    assert str(Edit(plan).places("3")[1]) == "B: lacks fridge, which customer 3 needs"


def test_an_edit_names_the_rule_that_it_breaks(plan):
    edit = Edit(plan)
    edit.move("4", "A", 0)
    assert edit.plan.routes == [["4", "1", "2", "3"]]
    assert edit.faults == ["A is 1 kg over: it carries 4, above the capacity of 3."]
    with pytest.raises(InputError, match=r"A has no position 9\. Give 0 to 3"):
        edit.move("4", "A", 9)


def test_a_vehicle_off_the_road_hands_on_what_fits(plan):
    edit = Edit(plan)
    edit.take_off("A")
    assert (edit.plan.vehicles, edit.plan.unserved, edit.off_road) == (["B"], ["3"], ["A"])
    edit.leave_out("1")
    edit.put_back("1")
    assert (edit.plan.vehicles, edit.plan.unserved) == (["B"], ["3"])


@settings(max_examples=30)
@given(seeds, st.sampled_from(["cost,delay", "cost,unserved", "Z1,longest-day"]), st.booleans())
def test_locks_are_kept(seed, objectives, from_scratch):
    rng, plan = np.random.default_rng(seed), some_plan(seed)
    day, routes = plan._instance, dict(zip(plan.vehicles, plan.routes, strict=True))
    owners = {i: v for v, route in routes.items() for i in route if day.row(i) >= day.depots}
    stops = {stop: vehicle for stop, vehicle in owners.items() if rng.random() < 0.3}
    whole = [vehicle.id for vehicle in roster(day) if rng.random() < 0.3]
    locked = lock(plan, stops=list(stops), routes=whole)
    start = [] if from_scratch else [evaluate(locked, plan.routes, plan.vehicles)]
    for found in quickly(locked, objectives, start=start).plans:
        driven = dict(zip(found.vehicles, found.routes, strict=True))
        assert all(stop in driven[vehicle] for stop, vehicle in stops.items())
        assert all(driven.get(vehicle) == routes.get(vehicle) for vehicle in whole)


@pytest.mark.parametrize(
    ("locks", "words"),
    [
        ({"stops": {"1": "B"}, "routes": ["A"]}, "customer 1 is locked to A and to B"),
        ({"stops": {"1": "B"}, "routes": ["B"]}, "B, whose route is locked without it"),
        ({"stops": {"1": "C"}, "routes": ["C"]}, "C, which stays in"),
        ({"stops": {"3": "B"}}, "customer 3 is locked to B, which lacks fridge"),
        ({"stops": dict.fromkeys("1234", "A")}, "locked to A put it 1 kg over"),
        ({"routes": ["A", "B", "C"], "stops": {"4": "C"}}, "locked to B and to C"),
    ],
)
def test_locks_that_cannot_hold_are_named(plan, locks, words):
    with pytest.raises(NoPlanError, match=words):
        lock(plan, **locks)


def test_a_locked_route_must_keep_the_rules(plan):
    edit = Edit(plan)
    edit.move("4", "A")
    with pytest.raises(NoPlanError, match="on its locked route, A is 1 kg over"):
        lock(edit.plan, routes=["A"])


def test_locks_may_not_need_more_vehicles_than_there_are(plan):
    day = replace(plan._instance, fleet=1, locks={"1": "A", "4": "B"}, max_late=math.inf)
    with pytest.raises(NoPlanError, match="the locks need 2 vehicles, and 1 may be used"):
        quickly(day, "cost")


def test_a_driver_can_be_given_the_old_route_back(plan):
    day = replan(plan._instance, plan, now=5)
    edit = Edit(evaluate(day, [["1", "3", "2"], ["4"]], ["A", "B"]))
    edit.restore("A")
    assert (edit.plan.routes, route_changes(edit.plan)) == (plan.routes, [])
    with pytest.raises(InputError, match="C had no route"):
        edit.restore("C")


def test_a_full_vehicle_takes_a_stop_on_another_trip():
    day = street(
        [10, 20, -5], [van("A", capacity=(2,), reloads=["0"]), van("B")], due=[99, 99, 99, 5]
    )
    edit = Edit(evaluate(day, [["1", "2"], ["3"]]))
    edit.move("3", "A")
    assert (edit.plan.routes, edit.faults) == ([["3", "0", "1", "2"]], [])


@pytest.fixture
def orders():
    """2 and 3 are one customer's."""
    vans = [van("A"), van("B", capacity=(2,)), van("C")]
    day = street([10, 20, 20, 30, -10], vans, customer_numbers={"2": "K", "3": "K"})
    return Edit(evaluate(day, [["1", "2", "3", "4"], ["5"]], ["A", "B"]))


def test_a_customer_s_orders_move_together(orders):
    assert list(map(str, orders.places("3")))[1:] == [
        "C: +40, nobody late",
        "B: is 1 over: it carries 3, above the capacity of 2",
    ]
    assert lock(orders.plan, stops=["3"]).locks == {"2": "A", "3": "A"}
    orders.move("3", "C")
    assert orders.plan.routes == [["1", "4"], ["5"], ["2", "3"]]
    orders.leave_out("2")
    assert orders.plan.unserved == ["2", "3"]
    assert orders.steps == ["Move 2 and 3 to C", "Leave out 2 and 3"]
    orders.put_back("3")
    assert orders.plan.routes[0] == ["1", "2", "3", "4"]
    orders.take_off("A")
    assert any({"2", "3"} <= {*route} for route in orders.plan.routes)


def test_one_order_can_go_alone_and_then_stays_apart(orders):
    orders.move("3", "B", alone=True)
    orders.move("2", "C")
    assert list(map(set, orders.plan.routes)) == [{"1", "4"}, {"3", "5"}, {"2"}]
    assert lock(orders.plan, stops=["3"]).locks == {"3": "B"}


@pytest.mark.parametrize(
    ("stop", "by", "route"),
    [("2", 1, "1423"), ("3", -1, "2314"), ("1", 1, "2314"), ("4", -1, "1423"), ("1", -1, "1234")],
)
def test_earlier_and_later_step_over_a_whole_call(orders, stop, by, route):
    shift(orders, stop, by)
    assert orders.plan.routes[0] == [*route]


def test_repair_moves_the_fewest_stops_before_it_saves_cost():
    """4 lies on the way to 1, but serving it there would hold up the three others."""
    fields = {"service": [0, 0, 0, 0, 50], "due": [500] * 5, "demand": [0] * 5}
    old = street([10, 20, 30], [van("A", end=None)], due=[500] * 4, demand=[0] * 4)
    day = replan(street([10, 20, 30, 5], old.vehicles, **fields), evaluate(old, ["123"]), now=1)
    (plan,) = repaired(day, math.inf)
    assert (plan.routes, plan.measures["changes"]) == ([[*"1234"]], 0)


def test_repair_adds_a_new_order_to_its_customer_s_call():
    vans, numbers = [van("A"), van("B")], {"2": "K", "4": "K"}
    old = street([10, 20, 30], vans, customer_numbers={"2": "K"})
    new = street([10, 20, 30, 20], vans, customer_numbers=numbers)
    (plan,) = repaired(replan(new, evaluate(old, ["123"])), math.inf)
    assert plan.routes == [[*"1243"]]


@settings(max_examples=25)
@given(seeds)
def test_repair_after_a_delay_keeps_the_rules_and_the_order(seed):
    plan = planned(seed, 9, on_the_road=True)
    delays = dict.fromkeys(plan.vehicles[:1], 25)
    day = replan(plan._instance, plan, now=seed % 50, delays=delays)
    (mended,) = repaired(day, -math.inf)
    evaluate(day, mended.routes, mended.vehicles)
    for vehicle, route in zip(mended.vehicles, mended.routes, strict=True):
        stops = [stop for stop in route if day.row(stop) >= day.depots]
        assert stops == [stop for stop in day.baseline_routes.get(vehicle, ()) if stop in stops]
    (filled,) = repaired(day, math.inf)
    assert set(filled.unserved) <= set(mended.unserved)
