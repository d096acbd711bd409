"""A week is saved and opened again whole."""

import json

import pytest

import vrpce
from tests.weeks import HOUR, planned_week, small_week
from vrpce._runs.live_runs import LiveRuns
from vrpce._storage.instance_file import fleet_digest, instance_key
from vrpce._storage.result_file import result_from_bytes, result_to_bytes
from vrpce._storage.saved import read_saved, write_saved


def facts(plan):
    return plan.routes, plan.vehicles, plan.days, plan.measures


def test_a_result_file_has_each_routes_day():
    result = planned_week()
    document = json.loads(result_to_bytes(result))
    first = document["solutions"][0]
    assert first["days"] == ["Mon", "Tue", "Wed"] and first["vehicles"] == ["Ann"] * 3
    assert first["values"]["longest-week"] == 3.5 * HOUR
    for checksum in (document["checksum"], "which has every plan evaluated again"):
        again = result_from_bytes(json.dumps(document | {"checksum": checksum}).encode(), "w.json")
        assert list(map(facts, again.plans)) == list(map(facts, result.plans))
        assert instance_key(again.instance) == instance_key(result.instance)


@pytest.mark.parametrize(
    ("days", "said"),
    [
        (["Mon", "Tue"], "Each route needs one of the days"),
        (["Mon", "Tue", ""], "Each route needs one of the days"),
        (["Mon", "Tue", ["Wed"]], "Each route needs one of the days"),
        (["Mon", "Tue", "Sun"], "Ann does not work on Sun"),
        (["Tue", "Mon", "Wed"], r"not on Mon\+Wed"),
        (None, "'days' is of the wrong type"),
    ],
)
def test_a_file_with_wrong_days_is_refused(days, said):
    document = json.loads(result_to_bytes(planned_week()))
    document["solutions"][0]["days"] = days
    with pytest.raises(vrpce.InputError, match=f"w.json.*{said}"):
        result_from_bytes(json.dumps(document).encode(), "w.json")


def test_a_run_and_its_pins_outlast_a_restart(home):
    result, runs = planned_week(), LiveRuns(home / "runs.sqlite", slots=1)
    run_id = runs.add(result)
    runs.pin(run_id, result.plans[1])
    run = LiveRuns(home / "runs.sqlite", slots=1).get(run_id)
    assert list(map(facts, run.result.plans)) == list(map(facts, result.plans))
    assert facts(run.shortlist[0].plan) == facts(result.plans[1])


def test_a_saved_week_keeps_its_days():
    write_saved(week := small_week())
    again = read_saved("Round")
    for name in ("week", "week_start", "visit_days", "windows_by_day", "vehicles", "rush_hours"):
        assert getattr(again, name) == getattr(week, name)


def test_a_study_tells_weeks_with_other_days_apart():
    rush = (vrpce.RushHour(0, 10 * HOUR, 1.5, days=("Mon",)),)
    weeks = (small_week(), small_week(visit_days={}), small_week(rush_hours=rush))
    assert len(set(map(fleet_digest, weeks))) == 3
