"""Edits, locks and the past in result files, saved runs, exports and commands."""

import json
import zipfile
from dataclasses import replace

import numpy as np
import pytest

import vrpce
from tests.replanning.days import quickly, street, van
from vrpce import Edit, InputError, Result, Settings, evaluate, lock, replan, route_changes
from vrpce._cli import main
from vrpce._model.instance import roster
from vrpce._model.objectives import parse_objectives
from vrpce._model.plan import measures_of, schedules
from vrpce._model.result import before_locks
from vrpce._runs.live_runs import LiveRuns


@pytest.fixture
def result():
    day = street([10, 20, 30, -10, -20], [van("A", capacity=(3,)), van("B")], loads=("kg",))
    plans = (evaluate(day, [["1", "2", "3"], ["4", "5"]]),)
    return Result(
        instance=day, objectives=parse_objectives("cost"), settings=Settings(), plans=plans
    )


@pytest.fixture
def overloaded(result):
    edit = Edit(result.recommended)
    edit.move("4", "A")
    return edit


def test_an_edit_that_breaks_a_rule_is_kept_beside_the_front(result, overloaded, tmp_path):
    vrpce.write_result(overloaded.kept_in(result), path := tmp_path / "result.json")
    again = vrpce.read_result(path)
    assert again.plans == result.plans
    assert again.edited == ((overloaded.plan, result.recommended),)
    assert Edit(again.edited[0].plan).faults == overloaded.faults != []
    with pytest.raises(InputError, match="A is 1 kg over"):
        quickly(result.instance, "cost", start=[overloaded.plan])
    document = json.loads(path.read_bytes())
    path.write_text(json.dumps(document | {"solutions": document["edited"]}))
    with pytest.raises(InputError, match="plan 1 is not feasible"):
        vrpce.read_result(path)


def test_edits_and_their_pins_outlast_a_restart(result, overloaded, tmp_path):
    runs = LiveRuns(tmp_path / "runs.sqlite", 1)
    run_id, (first,) = runs.add(result), overloaded.kept_in(result).edited
    runs.keep_edit(run_id, None, first)
    runs.pin(run_id, first.plan)
    overloaded.leave_out("5")
    runs.keep_edit(run_id, first.plan, second := overloaded.kept_in(result).edited[0])
    restarted = LiveRuns(tmp_path / "runs.sqlite", 1)
    run = restarted.get(restarted.import_run(restarted.export(run_id), "copy.json"))
    assert (run.result.edited, run.shortlist[0].plan) == ((second,), first.plan)
    restarted.keep_edit(run_id, second.plan, None)
    assert restarted.get(run_id).result.edited == ()


@pytest.mark.parametrize(
    "extension", ["csv", "xlsx", "zip", "sol", "json", "html", "geojson", "gpx"]
)
def test_only_a_plan_that_breaks_a_rule_says_so(result, extension, tmp_path):
    places = [(28, -16 + stop / 100) for stop in range(6)]
    day = replace(result.instance, coordinates=places, geographic=True, metric=True)
    edit = Edit(evaluate(day, result.recommended.routes))
    edit.move("4", "A")
    for plan in (edit.origin, edit.plan):
        path = tmp_path / f"plan.{extension}"
        vrpce.export(replace(result, instance=day, plans=(edit.origin,)), path, plan)
        text = path.read_bytes()
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as archive:
                text = b"".join(map(archive.read, archive.namelist()))
        assert (b"plan breaks the rules" in text) == (plan is edit.plan)


def test_a_search_around_locks_remembers_the_front_before_them(result, tmp_path):
    locked = lock(result.recommended, stops={"3": "B", "1": "A"})
    vrpce.write_result(quickly(locked, "cost", start=result), tmp_path / "locked.json")
    again = vrpce.read_result(tmp_path / "locked.json")
    assert again.instance.locks == {"3": "B", "1": "A"}
    np.testing.assert_equal(before_locks(again), [measures_of(result.recommended)])
    assert again.recommended.measures["cost"] == 120


def test_the_changes_name_who_gains_and_who_loses(result):
    day = replan(result.instance, result.recommended, now=15, broken=["B"], cancelled=["3"])
    taker, broken = route_changes(evaluate(day, [["1", "2", "0", "5"], ["4"]]))
    assert (taker.gains, taker.losses, taker.drives) == ({"5": "B"}, {"3": None}, True)
    assert (broken.losses, broken.drives) == ({"5": "A"}, False)
    with pytest.raises(InputError, match="no earlier plan"):
        route_changes(result.recommended)


def test_a_broken_van_from_the_command_line(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    solve = ["solve", "example-day", "--seconds", "0.3", "--threads", "1", "--no-advice"]
    assert main(["solve", "example-day", "--loops", "1", "--out", "morning.json"]) == 0
    morning_run = vrpce.read_result("morning.json")
    morning = morning_run.plans[0]
    # Only a vehicle that has left can break down on the road.
    first_out = sorted(schedules(morning_run.instance, morning), key=lambda route: route.depart)
    broken, late = (roster(morning_run.instance)[route.vehicle].id for route in first_out[:2])
    again = [*solve, "--baseline", "morning.json", "--baseline-plan", "1", "--now", "10:30"]
    assert main([*again, "--broken", broken, "--delay", f"{late}=20m", "--out", "noon.json"]) == 0
    assert f"{broken}: Has broken down." in capsys.readouterr().out
    noon = vrpce.read_result("noon.json")
    assert noon.instance.past[late].ready >= noon.instance.now + 1200 == 4 * 3600 + 1200
    assert main(["export", "noon.json", "--changed", "--out", "pages.zip"]) == 0
    drivers = [f"{c.vehicle}.html" for c in route_changes(noon.recommended) if c.drives]
    assert zipfile.ZipFile("pages.zip").namelist() == drivers != []
    for flags, words in (
        (["--now", "10:30"], "--now needs an earlier plan"),
        ([*again[-6:], "--delay", "soon"], "give a vehicle and a duration"),
        (["--baseline", "morning.json", "--baseline-plan", "Q"], "--baseline-plan Q: there is no"),
    ):
        assert main([*solve, *flags]) == 2
        assert words in capsys.readouterr().err


def test_a_replay_leaves_the_past_alone():
    day = street([10, 20], [van("A")], due=[100, 10, 20])
    plan = evaluate(day, [["1", "2"]])
    begun = replan(day, plan, now=15)
    assert vrpce.replay(day, plan).on_time["1"] < 0.9
    assert vrpce.replay(begun, evaluate(begun, plan.routes)).on_time["1"] == 1
