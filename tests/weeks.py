"""A small week along a road, whose figures can be worked out by hand."""

from dataclasses import replace

import numpy as np

import vrpce
from vrpce._model.front import filter_dominated
from vrpce._model.objectives import parse_objectives

HOUR = 3600


def small_week(**changes):
    """At 60 km/h, with ten minutes at each stop. Ben does not work on Wednesdays."""
    km = np.array([0, 10, 20, 30, 40.0])
    distance = abs(km[:, None] - km)
    van = vrpce.Vehicle(capacity=(10,), cost_per_km=1.0)
    week = vrpce.Instance(
        name="Round",
        ids=("depot", "a", "b", "c", "d"),
        names=("", "Inn", "=Bakery", "<b>Cafe", "Dairy"),
        demand=[0, 1, 2, 3, 4],
        ready=[0] * 5,
        due=[10 * HOUR] * 5,
        service=[0, *[600] * 4],
        distance=distance,
        travel_time=60 * distance,
        coordinates=[(47 + each / 111, 9.5) for each in km],
        geographic=True,
        opens_at=8 * HOUR,
        vehicles=(
            replace(van, name="Ann", max_week_hours=4 * HOUR),
            replace(van, name="Ben", fixed_cost=10, days=("Mon", "Tue")),
        ),
        week=("Mon", "Tue", "Wed"),
        week_start="2099-01-05",
        visit_days={"a": (("Mon", "Wed"),), "b": (("Tue",),), "c": (("Mon",), ("Tue",))},
        windows_by_day={"a": {"Wed": ((2 * HOUR, 3 * HOUR),)}},
        rush_hours=(vrpce.RushHour(0, 10 * HOUR, 1.5, days=("Tue",)),),
        departure="just-in-time",
    )
    return replace(week, **changes)


def planned_week(**changes):
    """The first plan drives 120 km, all by Ann. In the second, of 140 km, Ben takes the Monday."""
    week, objectives = small_week(**changes), parse_objectives("cost,longest-week")
    days = ["Mon", "Tue", "Wed"]
    plans = [
        vrpce.evaluate(week, [["a"], ["b", "c", "d"], ["a"]], ["Ann"] * 3, days),
        vrpce.evaluate(week, [["a", "c", "d"], ["b"], ["a"]], ["Ben", "Ann", "Ann"], days),
    ]
    plans = tuple(filter_dominated(plans, objectives))
    return vrpce.Result(
        instance=week, objectives=objectives, settings=vrpce.Settings(), plans=plans, evaluations=2
    )
