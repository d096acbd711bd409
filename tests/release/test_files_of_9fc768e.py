"""What a release stored opens whole. The files in `9fc768e` were written by that commit."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest

import vrpce
from vrpce._cli import main
from vrpce._runs.live_runs import LiveRuns
from vrpce._storage.result_file import read_result

RELEASE = Path(__file__).parent / "9fc768e"
STORED = json.loads((RELEASE / "result.json").read_text())

pytestmark = pytest.mark.usefixtures("copies")


def rows(name):
    return list(csv.reader(Path(name).read_text(encoding="utf-8-sig").splitlines()))


def assert_is_the_stored_result(result):
    assert [plan.routes for plan in result.plans] == [s["routes"] for s in STORED["solutions"]]
    for plan, solution in zip(result.plans, STORED["solutions"], strict=True):
        assert list(plan.values) == list(solution["values"].values())
    assert result.objectives == (vrpce.Objective.DISTANCE, vrpce.Objective.DELAY)
    assert (result.seconds, result.evaluations) == (STORED["seconds"], STORED["evaluations"])
    assert (result.settings.method, result.settings.seed) == ("paper", STORED["seed"])
    assert len(result._history) == len(STORED["history"])
    assert_has_the_examples_data(result.instance)


def assert_has_the_examples_data(instance):
    example = vrpce.load("example-50")
    assert (instance.ids, instance.names) == (example.ids, example.names)
    for part in ("demand", "ready", "due", "service", "distance", "travel_time", "coordinates"):
        assert np.array_equal(getattr(instance, part), getattr(example, part))


def test_a_result_file():
    assert_is_the_stored_result(read_result("result.json"))


def test_an_export_keeps_its_columns_first():
    assert main(["export", "result.json", "--plan", "2", "--out", "again.csv"]) == 0
    old = rows("plan-2.csv")
    assert [row[: len(old[0])] for row in rows("again.csv")] == old


def test_the_database_opens_and_takes_a_change(home):
    for title in ("Tuesday", "Wednesday"):
        runs = LiveRuns(home / "runs.sqlite", slots=1)
        (listed,) = runs.saved()
        run = runs.get(listed.id)
        assert run.title == title
        assert_is_the_stored_result(run.result)
        (pin,) = run.shortlist
        assert (pin.letter, pin.note, pin.plan) == ("A", "Ask Ana", run.result.plans[1])
        runs.rename(run.id, "Wednesday")
        runs.close()


def test_a_saved_instance():
    instance = vrpce.load("Shops")
    assert_has_the_examples_data(instance)
    rules = (instance.fleet, instance.capacity, instance.max_late, instance.departure)
    assert rules == (9, 130, 1200, "just-in-time")


def test_a_study_resumes_without_repeating_a_run():
    before = rows("study.csv")
    line = "study example-50 --objectives Z2,Z5 --method paper --vary sample_size=100 --loops 1"
    assert main([*line.split(), "--runs", "2", "--out", "study.csv"]) == 0
    after = rows("study.csv")
    assert len(after) == 3
    assert before[1][before[0].index("elapsed")] in [r[after[0].index("elapsed")] for r in after]
