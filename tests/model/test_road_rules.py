"""Shipments, rush hours, depots to call at, wages and the safe departure, worked by hand."""

import math
from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.fleets import every_plan, random_day
from tests.model.test_breaks_and_calls import HOUR, road
from vrpce import (
    Break,
    InputError,
    NoPlanError,
    RushHour,
    Settings,
    Shipment,
    Vehicle,
    evaluate,
    load,
    replay,
    solve,
)
from vrpce._model.areas import overlapping_stops
from vrpce._model.faults import route_faults
from vrpce._model.plan import schedules
from vrpce._model.result import on_paper
from vrpce._model.schedule import schedule
from vrpce._model.traffic import speeds_of

MINUTE = 60
QUICK = Settings(loops=1)


def riding(places, windows, rides, vehicle=None, **rules):
    """Stops 1 and 2 are a shipment, as are 3 and 4, with these longest rides in minutes."""
    shipments = [
        Shipment(pickup=str(2 * k + 1), delivery=str(2 * k + 2), amount=[1], max_ride=MINUTE * ride)
        for k, ride in enumerate(rides)
    ]
    nothing = np.zeros(len(places) + 1)
    return road(
        places,
        windows,
        nothing[1:],
        vehicle or Vehicle(),
        demand=nothing,
        shipments=shipments,
        **rules,
    )


def test_a_pickup_is_put_off_to_keep_its_ride():
    day = riding([10, 30], [(0, 9), (2, 3)], [25], departure="opening")
    assert [visit.start / MINUTE for visit in schedule(day, [1, 2]).visits] == [95, 120]
    with pytest.raises(NoPlanError, match="takes 20 min, and may take 15 min"):
        solve(riding([10, 30], [(0, 9), (2, 3)], [15]), "cost", QUICK)


def can_be_timed(day, rows):
    """By Floyd and Warshall: the bounds on differences of times have no negative cycle."""
    most = np.where(np.eye(len(rows) + 1), 0, np.inf)  # [a, b]: time b less time a, from time 0
    for k, (here, row) in enumerate(zip([0, *rows], rows, strict=False), 1):
        most[0, k] = day.due[row]
        most[k, 0] = -day.ready[row]
        most[k, k - 1] = min(most[k, k - 1], -day.travel_time[here, row])
    for each in day.shipments:
        first, second = (1 + rows.index(day.row(stop)) for stop in (each.pickup, each.delivery))
        most[first, second] = each.max_ride
    for via in range(len(most)):
        most = np.minimum(most, most[:, [via]] + most[[via]])
    return (most.diagonal() > -1e-6).all()


@given(st.integers(0, 10**6), st.sampled_from(["opening", "latest", "safe"]))
def test_rides_are_kept_whenever_any_schedule_keeps_them(seed, departure):
    rng = np.random.default_rng(seed)
    opens = np.sort(rng.integers(0, 8, (3, 2))).ravel() / 4
    windows = np.c_[opens, opens + rng.choice([0.25, 1, 4], 6)]
    day = riding(
        5 * rng.integers(1, 5, 6), windows, 15 * rng.integers(1, 5, 3), departure=departure
    )
    orders = [
        p for p in permutations(range(1, 7)) if all(p.index(k) < p.index(k + 1) for k in (1, 3, 5))
    ]
    for rows in map(list, orders[seed % 3 :: 3]):
        assert (not any(route_faults(day, schedule(day, rows)))) == can_be_timed(day, rows)


def test_a_shipment_takes_room_only_between_its_stops_and_is_never_parted():
    day = riding([10, 30, 20, 40], [(0, 9)] * 4, [math.inf] * 2, Vehicle(count=2, capacity=[1]))
    assert solve(day, "cost", QUICK).plans[0].routes == [["1", "2", "3", "4"]]
    for routes, words in (
        (["1324"], "1 over"),
        (["2134"], "delivers at customer 2 what it has not collected"),
        (["134", "2"], "does not deliver that at customer 2"),
    ):
        with pytest.raises(InputError, match=words):
            evaluate(day, routes)


@settings(max_examples=25)
@given(st.integers(0, 10**6))
def test_a_tiny_day_with_shipments_gives_the_best_of_all_plans(seed):
    day = random_day(seed, 4, 2, calls=False, pickup=None, prize=None)
    a, b, c, d = day.ids[day.depots :]
    amount = [4] * len(day.loads)
    pairs = [
        Shipment(pickup=a, delivery=b, amount=amount, max_ride=30),
        Shipment(pickup=c, delivery=d, amount=amount),
    ]
    vehicles = [replace(each, cargo=None, reloads=()) for each in day.vehicles]
    day = replace(
        day, demand=0 * day.demand, shipments=pairs, vehicles=vehicles, allow_unserved=True
    )

    def rank(plan):
        return [plan.measures[name] for name in ("lost-priority", "unserved", "cost")]

    assert rank(solve(day, "cost", QUICK).plans[0]) == pytest.approx(
        min(map(rank, every_plan(day)))
    )


@given(
    st.lists(st.floats(0.2, 10), min_size=1, max_size=5),
    st.floats(0, 900),
    st.floats(0, 200),
    st.floats(0, 400),
)
def test_leaving_later_never_arrives_sooner(factors, leaving, later, drive):
    speeds = speeds_of(
        RushHour(150 * k + 50 * (k % 2), 150 * k + 150, f) for k, f in enumerate(factors)
    )
    arrival = speeds.arrive(leaving, drive)
    assert speeds.arrive(leaving + later, drive) >= arrival - 1e-9
    assert speeds.leave_by(arrival, drive) == pytest.approx(leaving, abs=1e-6)
    assert speeds.covered(leaving, arrival) == pytest.approx(drive, abs=1e-6)


def test_a_leg_slows_down_as_the_rush_hour_begins_and_the_departure_allows_for_it():
    rush = [RushHour(0.5 * HOUR, 2 * HOUR, 1.5)]
    day = road([60], [(0, 9)], [0], Vehicle(), rush_hours=rush, departure="opening")
    assert schedule(day, [1]).visits[0].arrival == 75 * MINUTE
    day = road([60], [(2, 2)], [0], Vehicle(), rush_hours=rush)
    assert schedule(day, [1]).depart == 30 * MINUTE


def test_a_driver_from_home_loads_first():
    van = Vehicle(start="1", end="1", load_at="0")
    day = road([20, 22, 24], [(0, 24)] * 3, [0] * 3, van, depots=2, demand=[0, 0, 3, 3])
    (plan,) = solve(day, "cost", QUICK).plans
    assert (plan.routes[0][0], plan.values.distance) == ("0", 48)
    with pytest.raises(InputError, match="lacks the goods for customer 2"):
        evaluate(day, ["23"])


def test_a_driver_who_is_paid_anyway_gets_the_work_and_overtime_costs_more():
    paid = Vehicle(
        name="Paid",
        cost_per_hour=30,
        paid_hours=2 * HOUR,
        overtime_after=2 * HOUR,
        overtime_per_hour=60,
    )
    day = road([30], [(0, 9)], [1.5], paid)
    day = day.with_rules(vehicles=[Vehicle(name="Casual", cost_per_hour=20), paid])
    assert evaluate(day, ["1"], ["Casual"]).measures["cost"] == 50 + 60
    (plan,) = solve(day, "cost", QUICK).plans
    assert (plan.vehicles, plan.measures["cost"]) == (["Paid"], 60 + 30)


@pytest.mark.parametrize("departure", ["opening", "latest", "safe"])
def test_a_break_comes_before_so_many_hours_have_passed(departure):
    van = Vehicle(breaks=[Break(length=HOUR / 2, after=4 * HOUR)])
    day = road([10, 20, 30], [(2, 20)] * 3, [1.5] * 3, van, departure=departure)
    route = schedule(day, [1, 2, 3])
    (rest,) = route.rests
    assert 1.5 * HOUR < rest.start - route.depart <= 4 * HOUR
    assert not schedule(day, [1]).rests


def test_the_safe_departure_leaves_time_to_spare_and_no_morning_of_waiting():
    day = road([45, 50], [(0, 6), (8, 9)], [0.25, 0.25], Vehicle())
    latest, safe, opening = (
        schedule(replace(day, departure=rule), [1, 2]) for rule in ("latest", "safe", "opening")
    )
    assert latest.visits[0].arrival == 6 * HOUR
    assert 15 * MINUTE < latest.depart - safe.depart < 30 * MINUTE
    assert safe.back == latest.back and safe.waiting < opening.waiting / 3


def test_the_front_has_the_replays_late_stops_and_ends_beyond_the_plan_on_paper():
    day = load("example-50")
    result = solve(day, "cost,expected-late", QUICK)
    for plan in result.plans:
        assert plan.measures["expected-late"] == pytest.approx(replay(day, plan).late_stops)
    paper = on_paper(result).measures
    assert not paper["late-stops"]
    assert result.plans[-1].measures["expected-late"] < paper["expected-late"] / 2


def test_overlap_counts_stops_strictly_inside_another_vehicles_area():
    places = [(9, 9), (0, 0), (4, 0), (0, 4), (1, 1), (2, 2), (5, 5)]
    day = road([1] * 6, [(0, 9)] * 6, [0] * 6, Vehicle(count=2), coordinates=places)
    assert overlapping_stops(day, [[1, 2, 3], [4, 5, 6]]) == [4]
    assert evaluate(day, ["123", "456"]).measures["overlap"] == 1


def test_a_search_for_tidy_areas_lowers_the_overlap():
    front = solve(load("example-50", max_late=0), "cost,overlap", QUICK).plans
    assert front[-1].measures["overlap"] < front[0].measures["overlap"] / 2


def test_a_budget_that_is_over_at_once_still_gives_a_plan():
    day = road([10, 20], [(0, 9)] * 2, [0, 0], Vehicle(fixed_cost=1))
    assert schedules(day, solve(day, "cost", Settings(seconds=1e-6)).plans[0])
