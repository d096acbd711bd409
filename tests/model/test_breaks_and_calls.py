"""Breaks that a route can do without, and orders that belong together."""

from dataclasses import replace
from itertools import groupby

import numpy as np
import pytest

from vrpce import Break, Instance, Settings, Vehicle, evaluate, solve
from vrpce._model.faults import plan_doubts
from vrpce._model.jobs import joint_jobs
from vrpce._model.plan import schedules

HOUR = 3600


def road(places, windows, service, vehicle, **rules):
    """Stops on one road, so many minutes from the depot. Windows and service are in hours."""
    at = np.array([0, *places], dtype=float)
    ready, due = HOUR * np.array([(0, 24), *windows], dtype=float).T
    fields = {
        "name": "road",
        "ids": tuple(map(str, range(len(at)))),
        "names": ("",) * len(at),
        "demand": np.r_[0, np.ones(len(places))],
        "service": HOUR * np.array([0, *service], dtype=float),
        "distance": abs(at[:, None] - at),
        "travel_time": 60 * abs(at[:, None] - at),
        "departure": "latest",
        "max_late": 0,
    }
    return Instance(ready=ready, due=due, vehicles=[vehicle], **fields | rules)


def lunching(length, opens, closes):
    return Vehicle(
        name="Van", breaks=[Break(length=HOUR * length, windows=[(HOUR * opens, HOUR * closes)])]
    )


def only_route(day):
    (plan,) = solve(day, "cost", Settings(loops=1)).plans
    return schedules(day, evaluate(day, plan.routes, plan.vehicles))[0]


def test_a_route_that_cannot_fit_its_break_leaves_after_the_window_has_closed():
    route = only_route(road([10], [(12.75, 13.25)], [0.5], lunching(1, 12.5, 13)))
    assert (route.depart, route.rests, route.hours) == (13 * HOUR, (), 50 * 60)


def test_lunch_comes_after_the_first_stop_wherever_it_can():
    day = road([10, 20], [(12, 12.25), (12, 20)], [0.5, 6], lunching(0.5, 11, 13))
    route = only_route(day)
    assert [rest.before for rest in route.rests] == [1]
    assert not list(plan_doubts(day, [route]))


def test_a_long_day_that_must_open_with_lunch_is_named():
    day = road([10, 11], [(12, 12.25), (13, 13.25)], [1, 6], lunching(0.5, 11, 13))
    (doubt,) = plan_doubts(day, [only_route(day)])
    assert doubt.startswith("Van has its break before its first stop, and then works 7 h 22 min")


def orders(places, windows=None, capacity=9, **rules):
    vans = Vehicle(name="Van", count=3, capacity=[capacity])
    return road(places, windows or [(0, 20)] * len(places), [0.1] * len(places), vans, **rules)


def test_a_customers_orders_are_one_job_as_far_as_windows_meet_and_a_vehicle_takes_them():
    windows = [(8, 10), (9, 12), (14, 15), (8, 10), (8, 10)]
    day = orders([10, 10, 10, 10, 30], windows, 2, customer_numbers=dict.fromkeys("12345", "K"))
    assert joint_jobs(day) == [(1, 4)]


def test_a_call_is_not_split_even_where_that_would_save_a_vehicle():
    numbers = dict(zip("123456", "AABBCC", strict=True))
    day = orders([10, 10, 11, 11, 12, 12], capacity=3, customer_numbers=numbers)
    (plan,) = solve(day, "cost", Settings(loops=1)).plans
    assert sorted(plan.routes) == [["1", "2"], ["3", "4"], ["5", "6"]]


@pytest.mark.parametrize("seed", range(1, 5))
def test_orders_at_one_place_follow_each_other_where_that_costs_nothing(seed):
    places = [10, 10, 10, 20, 15, 15, 5, 5]
    (plan,) = solve(orders(places), "cost", Settings(loops=1, seed=seed)).plans
    assert len(list(groupby(places[int(stop) - 1] for stop in plan.routes[0]))) == 4


def test_setup_is_due_once_a_call_and_again_for_the_customer_next_door():
    day = orders(
        [10, 10, 10], setup=[0, 600, 600, 600], customer_numbers={"1": "A", "2": "A", "3": "B"}
    )
    (route,) = schedules(day, evaluate(day, [["1", "2", "3"]]))
    assert [visit.leave - visit.start for visit in route.visits] == [960, 360, 960]


def test_the_front_runs_from_the_cheapest_plan_to_everybodys_usual_driver():
    day = orders([10, 20, 30])
    day = replace(day, usual_drivers={"1": "Van 1", "2": "Van 2", "3": "Van 3"})
    front = solve(day, "cost,unfamiliar", Settings(loops=1)).plans
    assert [(p.measures["cost"], p.measures["unfamiliar"]) for p in front] == [
        (60, 2),
        (80, 1),
        (120, 0),
    ]
