"""What has happened stays as it was, whatever is planned next."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.replanning.days import planned, quickly, street, van
from vrpce import Break, InputError, NoPlanError, Settings, evaluate, replan, solve
from vrpce._model.instance import deliveries, roster
from vrpce._model.plan import schedules
from vrpce._model.rows import fields_of_rows


def by_vehicle(plan):
    return dict(zip(plan.vehicles, schedules(plan._instance, plan), strict=True))


def begun(plan, now):
    """Each vehicle's departure, visits and breaks before `now`."""
    ids = plan._instance.ids
    return {
        vehicle: (
            route.depart,
            [(ids[visit.row], *visit[1:]) for visit in route.visits if visit.start < now],
            [(rest.start, rest.rule.length) for rest in route.rests if rest.start < now],
        )
        for vehicle, route in by_vehicle(plan).items()
        if any(visit.start < now for visit in route.visits)
    }


def check_goods(before, after, now, broken):
    """A delivery before a vehicle's next reload was in the trip that it had begun."""
    day = after._instance
    for vehicle, past in day.past.items():
        old = dict(zip(before.vehicles, before.routes, strict=True))[vehicle]
        new = dict(zip(after.vehicles, after.routes, strict=True))[vehicle]
        assert vehicle not in broken or new == past.stops
        for stop in new[len(past.stops) :]:
            if day.row(stop) < day.depots:
                break
            cargo = next(v.cargo for v in roster(before._instance) if v.id == vehicle)
            on_board = [*old, *(cargo.stops if cargo else ())]
            assert stop in on_board or not deliveries(day)[day.row(stop)].any()


@settings(max_examples=30)
@given(st.integers(0, 10**6))
def test_the_past_never_changes(seed):
    rng, plan, now = np.random.default_rng(seed), planned(seed, 9), 0.0
    for _ in range(2):
        day, now = plan._instance, now + rng.uniform(0, 60)
        history = begun(plan, now)
        served = {visit[0] for _, visits, _ in history.values() for visit in visits}
        served |= {stop for past in day.past.values() for stop in past.stops}
        broken = [v for v in plan.vehicles[1:] if rng.random() < 0.3]
        open_stops = [stop for stop in day.ids[day.depots + 1 :] if stop not in served]
        cancelled = [stop for stop in open_stops if rng.random() < 0.2]
        delays = {v: rng.uniform(0, 30) for v in plan.vehicles if rng.random() < 0.3}
        try:
            again = replan(day, plan, now=now, broken=broken, cancelled=cancelled, delays=delays)
        except InputError as error:
            assert "no vehicle is left" in str(error) or "every order" in str(error)
            return
        front = quickly(again, "cost,changes").plans
        for new in front:
            now_known = begun(new, now)
            for vehicle in history:
                assert now_known[vehicle][:2] == history[vehicle][:2]
                assert vehicle in broken or now_known[vehicle][2] == history[vehicle][2]
            assert now_known.keys() == history.keys()
            assert evaluate(again, new.routes, new.vehicles).measures == new.measures
            check_goods(plan, new, now, broken)
        plan = front[0]


@settings(max_examples=30)
@given(st.integers(0, 10**6), st.floats(0, 150))
def test_a_day_that_goes_as_planned_keeps_its_plan(seed, now):
    plan = planned(seed, 9, max_late=0)
    with suppress(NoPlanError):
        try:
            again = replan(plan._instance, plan, now=now)
        except InputError:
            assert not plan.routes
            return
        same = evaluate(again, plan.routes, plan.vehicles)
        assert same.measures["Z2"] == pytest.approx(plan.measures["Z2"])
        assert same.measures["Z3"] <= plan.measures["Z3"] + 1e-6


@pytest.fixture
def morning():
    """At 25, A has served 1 and 2 and heads for 3. B has served 5 and heads for 6."""
    day = street([10, 20, 30, 40, -20, -40], [van("A"), van("B")])
    return evaluate(day, [["1", "2", "3", "4"], ["5", "6"]], ["A", "B"])


def cheapest(instance):
    plan = quickly(instance, "cost").plans[0]
    return dict(zip(plan.vehicles, plan.routes, strict=True)), plan


def test_a_broken_vans_orders_are_fetched_from_the_depot(morning):
    routes, plan = cheapest(replan(morning._instance, morning, now=25, broken=["B"]))
    assert routes["B"] == ["5"]
    assert routes["A"][-2:] == ["0", "6"]
    assert plan.measures["Z2"] == 20 + 80 + 80
    assert plan.measures["changes"] == 1


def test_a_delivery_cannot_pass_to_another_van(morning):
    again = replan(morning._instance, morning, now=25)
    with pytest.raises(InputError, match="lacks the goods for customer 4: they are on A"):
        evaluate(again, [["1", "2", "3"], ["5", "6", "0", "4"]], ["A", "B"])
    with pytest.raises(InputError, match=r"A has left already\. Give it a route that begins"):
        evaluate(again, [["2", "1", "3", "4"], ["5", "6"]], ["A", "B"])


def test_a_van_with_nothing_left_to_do_drives_home(morning):
    routes, plan = cheapest(replan(morning._instance, morning, now=5, cancelled=["5", "6"]))
    assert routes["B"] == []
    assert by_vehicle(plan)["B"].back == by_vehicle(plan)["B"].distance == 40


def test_the_schedule_can_be_corrected(morning):
    again = replan(morning._instance, morning, now=25, done=["6"], not_done=["2"], delays={"A": 7})
    assert {v: past.stops for v, past in again.past.items()} == {"A": ["1"], "B": ["5", "6"]}
    driven = by_vehicle(evaluate(again, morning.routes, morning.vehicles))
    assert [visit.start for visit in driven["A"].visits] == [10, 32, 42, 52]
    assert driven["B"].back == 25 + 40


def test_a_stop_that_was_passed_by_stays_on_board(morning):
    routes, _ = cheapest(replan(morning._instance, morning, now=25, not_done=["1"]))
    assert routes["A"][0] == "2"
    assert sorted(routes["A"]) == ["1", "2", "3", "4"]


@pytest.mark.parametrize(("now", "delay", "starts"), [(18, 0, [15]), (5, 40, [50])])
def test_a_break_is_taken_once_and_an_overdue_one_at_once(now, delay, starts):
    lunch = Break(length=5, windows=[(15, 15)], always=True)
    plan = evaluate(street([10, 20, 30], [van("A", breaks=[lunch])]), [["1", "2", "3"]])
    _, new = cheapest(replan(plan._instance, plan, now=now, delays={"A": delay}))
    assert [rest.start for rest in by_vehicle(new)["A"].rests] == starts


def test_served_stops_and_lost_vans_come_back_from_the_baseline(morning):
    day = morning._instance
    fewer = replace(day, **fields_of_rows(day, [0, 3, 4, 6])).with_rules(vehicles=[van("A")])
    routes, plan = cheapest(replan(fewer, morning, now=25))
    assert routes["A"][:2] == ["1", "2"]
    assert routes["B"] == ["5"]
    assert plan.measures["Z2"] == 180


def test_an_order_that_has_grown_needs_the_depot(morning):
    day = replace(morning._instance, demand=[0, 1, 1, 1, 5, 1, 1])
    routes, _ = cheapest(replan(day, morning, now=25))
    (route,) = (route for route in routes.values() if "4" in route)
    assert "0" in route[: route.index("4")]


def test_a_day_that_is_over_has_one_plan(morning):
    (plan,) = quickly(replan(morning._instance, morning, now=500), "cost,changes").plans
    assert plan.measures == morning.measures


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"now": "noon"}, "Give a number in the file's own units"),
        ({"now": -1}, "Give a time from 0"),
        ({"done": ["1"]}, "need the time of day"),
        ({"now": 25, "cancelled": ["1"]}, "too late to cancel customer 1"),
        ({"now": 25, "done": ["3"], "not_done": ["3"]}, "Say either"),
        ({"now": 25, "delays": {"A": -3}}, "delay of A"),
        ({"broken": ["C"]}, "no vehicle called 'C'"),
        ({"broken": ["A", "B"]}, "no vehicle is left"),
        ({"cancelled": ["0"]}, "is a depot"),
    ],
)
def test_a_wrong_report_is_refused(morning, changes, words):
    with pytest.raises(InputError, match=words):
        replan(morning._instance, morning, **changes)


def test_before_the_start_the_front_runs_from_the_least_change():
    day = street([10, 20, -10, -20, 30], [van("A"), van("B"), van("C")])
    plan = evaluate(day, [["1", "3"], ["2", "4"], ["5"]], ["A", "B", "C"])
    front = solve(replan(day, plan, broken=["C"]), "changes,cost", Settings(loops=1)).plans
    assert [(p.measures["changes"], p.measures["cost"]) for p in front][::2] == [(1, 180), (3, 100)]


def test_where_a_vehicle_stands_is_no_short_cut_later_in_its_day():
    """The road between 2 and 3 is long, except by way of 1, which is already served."""
    apart = np.array([[0, 5, 5, 5], [5, 0, 1, 1], [5, 1, 0, 90], [5, 1, 90, 0]], dtype=float)
    day = street([1, 2, 3], [van("A")], distance=apart, travel_time=apart, service=[0, 2, 0, 0])
    begun = replan(day, evaluate(day, [["1", "2", "3"]]), now=6)
    (plan,) = solve(begun, "cost", Settings(loops=1)).plans
    assert plan.routes[0][0] == "1" and plan.routes[0].count("1") == 1
    assert plan.measures["cost"] == 5 + 1 + 5 + 5 + 5
