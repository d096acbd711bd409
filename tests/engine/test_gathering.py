"""Calls at one place are made one when a plan is published."""

from dataclasses import replace

import numpy as np

from tests.instances import random_instance
from vrpce._engine import publishing


def test_it_ends_where_a_stop_is_at_the_place_of_two_that_lie_apart(monkeypatch):
    # On roads, ways of under half a metre are 0: here from 1 to 2 and to 3, but not from 2 to 3.
    ways = np.array([[0, 9, 9, 9], [9, 0, 0, 0], [9, 0, 0, 1], [9, 0, 1, 0]])
    free = {"ready": np.zeros(4), "due": np.full(4, np.inf), "capacity": np.inf}
    day = replace(random_instance(1, 3), distance=ways, travel_time=ways, **free)
    checked, tries = publishing._checked, iter(range(20))
    monkeypatch.setattr(publishing, "_checked", lambda *a: next(tries) >= 0 and checked(*a))
    rows, _ = publishing._gathered(day, 0, [1, 2, 3], checked(day, 0, [1, 2, 3]))
    assert sorted(rows) == [1, 2, 3]
