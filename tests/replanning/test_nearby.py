"""In long routes a job is tried at the nearest places only."""

import math

import numpy as np

from tests.advice.days import MINUTE, street
from vrpce import Edit, Vehicle, evaluate, replan
from vrpce._planning.nearby import NearestPlaces, NearestRoutes
from vrpce._planning.remedies.reasons import reasons
from vrpce._planning.replanning.repair import repaired
from vrpce._planning.routes import service

OUT_AND_BACK = [*range(10, 510, 10), *range(495, 0, -10)]  # rows 1 to 100


def long_street(last, **fields):
    minutes = [*OUT_AND_BACK, last]
    ids = tuple(map(str, range(len(minutes) + 1)))
    return street(minutes, ids=ids, allow_unserved=True, max_late=0, **fields)


def gaps_tried(day):
    nearest = NearestPlaces(day, (101,), 16)
    ways = service(day).insertions({0: range(1, 101)}, (101,), only=nearest)
    assert nearest.cut_short == {0}
    return ways.places["first"].tolist()


def test_the_places_are_those_with_the_least_detour_on_both_passes():
    gaps = gaps_tried(long_street(252))
    assert len(gaps) == 16 and {25, 75} <= {*gaps} <= {*range(20, 31), *range(70, 81)}


def test_places_that_the_windows_rule_out_come_last():
    """Stop 60 opens only after the job's window has closed."""
    ready, due = np.zeros(102), np.full(102, math.inf)
    ready[60], due[101] = 600 * MINUTE, 590 * MINUTE
    assert max(gaps_tried(long_street(252, ready=ready, due=due))) < 60


def test_routes_are_in_the_order_of_their_nearest_stops():
    around = NearestRoutes(street([1, 50, 20, 30, 48]), {4: [3, 4], 0: [], 2: [1, 2]})
    assert (around.passing((5,)), around.idle) == ([2, 4], [0])
    assert NearestRoutes(street([1]), {0: []}).passing((1,)) == []


def test_a_reason_says_so_where_places_were_passed_over(monkeypatch):
    monkeypatch.setattr("vrpce._planning.remedies.reasons._VISITS", 1)
    day = long_street(252, capacity=100, fleet=1)
    why = reasons(day, evaluate(day, [day.ids[1:101]]))["101"]
    assert why.endswith("is full. Only the nearest places were tried.")


def test_a_long_route_is_handed_on_without_a_detour(monkeypatch):
    monkeypatch.setattr("vrpce._planning.by_hand.places._VISITS", 1)
    day = long_street(252, vehicles=[Vehicle(name="Van", count=2)])
    edit = Edit(evaluate(day, [day.ids[1:51], day.ids[51:]]))
    edit.take_off("Van 2")
    assert (edit.plan.unserved, edit.faults, edit.plan.values.distance) == ([], [], 1000)


def test_a_long_route_that_is_held_up_loses_only_the_stops_that_it_must():
    """The 15 furthest stops take the 150 minutes that the delay has cost."""
    van = Vehicle(name="Van", shift=(0, 1000 * MINUTE))
    day = long_street(5, vehicles=[van])
    held_up = replan(day, evaluate(day, [day.ids[1:]]), now=0, delays={"Van": 150 * MINUTE})
    (plan,) = repaired(held_up, deadline=0)
    assert plan.unserved == [str(row) for row in range(43, 58)]
