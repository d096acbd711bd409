"""A table leaves with time to spare, unless the user or the kind of run says otherwise."""

import pytest

import vrpce
from vrpce._engine.hybrid.search_data import prepare
from vrpce._model.objectives import parse_objectives
from vrpce._planning.questions import day_to_run, usual_objectives
from vrpce._runs.study.tasks import study_tasks
from vrpce._storage.instance_file import instance_from_json, instance_to_json

ORDERS = [
    {"id": "depot", "x": 0, "y": 0, "window": "07:00-18:00"},
    {"id": "a", "x": 20, "y": 0, "window": "07:00-09:00"},
    {"id": "b", "x": 20, "y": 10, "window": "11:00-12:00"},
]
VANS = [{"name": "Van", "count": 2, "cost per hour": 20}]
QUICK = {"loops": 1, "threads": 1, "iterations": 1, "sample_size": 10}


def rule_of(instance, objectives, method="hybrid"):
    settings = vrpce.Settings(method=method, **QUICK)
    return vrpce.solve(instance, objectives, settings).instance.departure


@pytest.mark.parametrize(
    ("fleet", "objectives", "method", "rule"),
    [
        (None, "Z2,Z5", "hybrid", "safe"),
        (None, "Z2,Z5", "paper", "just-in-time"),
        (None, "Z2,Z3", "hybrid", "just-in-time"),
        (VANS, "cost,expected-late", "hybrid", "safe"),
        (VANS, "cost,Z4", "hybrid", "latest"),
    ],
)
def test_the_default_depends_on_the_run_and_a_choice_does_not(fleet, objectives, method, rule):
    stored = instance_to_json(vrpce.load(ORDERS, fleet=fleet))
    table = instance_from_json(stored, "a file")
    assert table.departure == "safe"
    assert rule_of(table, objectives, method) == rule
    for chosen in ("safe", "opening"):
        assert rule_of(table.with_rules(departure=chosen), objectives, method) == chosen


def test_a_classic_table_stays_on_the_fast_path():
    shops = vrpce.load("example-50")
    assert shops.departure == "safe"
    assert prepare(shops, parse_objectives("Z2,Z5")).classic


def test_a_run_that_fell_back_goes_on_and_can_be_followed_by_a_safe_one():
    table, settings = vrpce.load(ORDERS), vrpce.Settings(**QUICK)
    first = vrpce.solve(table, "Z4,Z5", settings)
    assert vrpce.solve(table, "Z4,Z5", settings, start=first).instance is first.instance
    assert day_to_run(first.instance, {}, parse_objectives("Z2,Z5"), "hybrid").departure == "safe"


def test_planning_again_keeps_the_baselines_rule_and_its_reliability():
    table = vrpce.load(ORDERS, fleet=VANS)
    baseline = vrpce.evaluate(table.with_rules(departure="latest"), [["a", "b"]])
    day = vrpce.replan(table, baseline, now="07:10")
    assert day.departure == "latest"
    assert vrpce.replan(table.with_rules(departure="safe"), baseline).departure == "safe"
    aims = usual_objectives(day, parse_objectives("cost,expected-late"))
    assert aims == parse_objectives("cost,expected-late,changes")


def test_a_study_compares_methods_under_one_rule():
    pairs = [parse_objectives(pair) for pair in ("Z2,Z5", "cost,expected-late")]
    tasks = study_tasks([vrpce.load(ORDERS)], pairs, [vrpce.Settings(loops=1)])
    assert [task.row.departure for task in tasks] == ["just-in-time", "safe"]
