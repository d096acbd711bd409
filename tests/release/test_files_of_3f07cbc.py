"""What a release stored opens whole. The files in `3f07cbc` were written by that commit."""

import csv
import json
import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

import vrpce
from vrpce._cli import main
from vrpce._model.edited import broken_rules
from vrpce._model.plan import measures_of
from vrpce._model.result import before_locks, history
from vrpce._runs.live_runs import LiveRuns
from vrpce._storage import address_book, habits, result_file
from vrpce._storage.instance_file import instance_key
from vrpce._storage.preferences import read_preferences

RELEASE = Path(__file__).parent / "3f07cbc"
RESULTS = ("morning", "locked", "noon", "optimal")

pytestmark = pytest.mark.usefixtures("copies")


def rows(name):
    return list(csv.reader(Path(name).read_text(encoding="utf-8-sig").splitlines()))


def assert_is_the_stored_result(result, name):
    stored = json.loads((RELEASE / f"{name}.json").read_text())
    assert result.status == stored["status"]
    for plan, solution in zip(result.plans, stored["solutions"], strict=True):
        assert (plan.routes, plan.vehicles) == (solution["routes"], solution["vehicles"])
        assert plan.measures.items() >= solution["values"].items()
        assert not np.isnan(list(plan.measures.values())).any()
    for stage, entry in zip(history(result), stored["history"], strict=True):
        np.testing.assert_array_equal(stage.values[:, :12], np.array(entry["values"], float))
        assert stage.values.shape[1] == len(measures_of(result.plans[0]))
    if stored["before_locks"]:
        assert before_locks(result)[:, :12].tolist() == stored["before_locks"]
    assert [edit.plan.routes for edit in result.edited] == [e["routes"] for e in stored["edited"]]


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_file_opens_as_stated_and_again_once_it_is_rewritten(name, monkeypatch):
    monkeypatch.delattr(result_file, "plan_from_json")  # which a file that looks edited needs
    result = vrpce.read_result(f"{name}.json")
    vrpce.write_result(result, "again.json")
    assert json.loads(Path("again.json").read_text())["format"] == result_file.FORMAT
    assert_is_the_stored_result(result, name)
    assert_is_the_stored_result(vrpce.read_result("again.json"), name)


def test_an_edit_still_breaks_its_rule():
    (edit,) = vrpce.read_result("morning.json").edited
    assert "above the capacity of 60" in broken_rules(edit.plan)[0]


@pytest.mark.parametrize(
    ("result", "plan", "stored"),
    [("morning.json", "edit1", "edit1.csv"), ("noon.json", "1", "noon-1.csv")],
)
def test_a_stored_plan_keeps_its_times(result, plan, stored):
    assert main(["export", result, "--plan", plan, "--out", "again.csv"]) == 0
    old = rows(stored)
    assert [row[: len(old[0])] for row in rows("again.csv")] == old


def test_a_day_that_was_planned_again_keeps_its_past():
    noon = vrpce.read_result("noon.json")
    day = vrpce.replan(noon.instance, noon.plans[0], now="09:30")
    later = vrpce.solve(day, "cost,changes", vrpce.Settings(loops=1)).plans[0]
    before, after = (dict(zip(p.vehicles, p.routes, strict=True)) for p in (noon.plans[0], later))
    assert after["Van 1"] == before["Van 1"] == ["108"], "it has broken down"
    assert after["Cooler"][:2] == before["Cooler"][:2]
    assert "109" not in [stop for route in later.routes for stop in route]


def test_the_database_opens_and_takes_a_change(home):
    for note in ("Ask Ana", "Agreed"):
        runs = LiveRuns(home / "runs.sqlite", slots=1)
        stored = {listed.title: runs.get(listed.id) for listed in runs.saved()}
        for name in RESULTS:
            assert_is_the_stored_result(stored[name].result, name)
        assert [(pin.letter, pin.note) for pin in stored["morning"].shortlist] == [("A", note)]
        runs.set_note(stored["morning"].id, "A", "Agreed")
        runs.close()


def test_a_saved_instance_keeps_its_fleet_and_its_key_in_the_database(home):
    day = vrpce.load("Bakery")
    assert [(v.name, v.count, v.breaks[0].length) for v in day.vehicles] == [
        ("Van", 2, 1800),
        ("Cooler", 1, 1800),
    ]
    assert day.needs["102"] == {"fridge"} and len(day.windows["102"]) == 2
    with closing(sqlite3.connect(home / "runs.sqlite")) as database:
        assert (instance_key(day),) in database.execute("SELECT key FROM instances")


def test_a_study_of_a_fleet_resumes_without_repeating_a_run():
    header, first = rows("study.csv")
    line = "study Bakery --objectives cost,late-stops --loops 1 --runs 2 --out study.csv"
    assert main(line.split()) == 0
    after = rows("study.csv")
    assert len(after) == 3 and after[0][: len(header)] == header
    assert after[1][header.index("elapsed")] == first[header.index("elapsed")]


def test_what_the_pages_remembered():
    assert address_book.read_book() == [("Pass Road 30", "Alp Inn", (47.118, 9.543))]
    limits = {"Bakery": {"Z1, count": 2, "late-stops, count": 1}}
    assert read_preferences()[:3] == ("CHF", {"metric": {"lateness": 40}}, limits)
    assert habits.last_fleet().table == [["Name", "Count", "Capacity"], ["Van", "2", 60]]
    columns = {"id": "Nr", "latitude": "Breite", "longitude": "Laenge", "demand": "Kisten"}
    assert habits.corrections_for(columns.values()).columns == columns
