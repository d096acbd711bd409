"""What a release stored opens whole. The files in `198a943` were written by that commit."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import vrpce
from vrpce._model.measures import FleetMeasure
from vrpce._model.result import history
from vrpce._runs.live_runs import LiveRuns
from vrpce._storage.instance_file import instance_key

RELEASE = Path(__file__).parent / "198a943"

pytestmark = pytest.mark.usefixtures("copies")


def test_a_plan_from_before_weeks_has_its_longest_day_as_its_longest_week(home):
    runs = LiveRuns(home / "runs.sqlite", slots=1)
    (stored,) = json.loads(Path("result.json").read_text())["solutions"]
    for result in (vrpce.read_result("result.json"), runs.get(runs.saved()[0].id).result):
        (plan,), (stage,) = result.plans, history(result)
        assert (plan.routes, plan.vehicles, plan.days) == (stored["routes"], stored["vehicles"], [])
        assert plan.measures.items() >= stored["values"].items()
        longest = stored["values"]["longest-day"]
        assert plan.measures["longest-week"] == longest
        assert stage.values[:, FleetMeasure.LONGEST_WEEK].tolist() == [longest]


def test_an_instance_with_rush_hours_keeps_its_digest(home):
    day = vrpce.read_result("result.json").instance
    assert day.rush_hours == (vrpce.RushHour(0, 3600, 1.5),)
    with closing(sqlite3.connect(home / "runs.sqlite")) as database:
        assert database.execute("SELECT key FROM instances").fetchall() == [(instance_key(day),)]
