"""Studies of any measures. The outcomes are plans made for the purpose, not searched for."""

from dataclasses import replace

import pytest

from tests.results import shops
from vrpce import InputError, Result, Settings, Vehicle, evaluate
from vrpce._model.measures import FleetMeasure, Objective
from vrpce._model.objectives import parse_objectives
from vrpce._runs.study.record import StudyRecord, read_study
from vrpce._runs.study.tasks import combinations, study_tasks
from vrpce._storage.result_file import result_to_bytes
from vrpce._views.tables.study_tables import study_markdown

SETTINGS = combinations(Settings(loops=1), {}, 2)


@pytest.fixture
def day():
    return replace(shops(), capacity=999, allow_unserved=True)


def studied(path, instance, objectives, plans):
    """The rows of a study in which each seed found one of these plans."""
    chosen, record = parse_objectives(objectives), StudyRecord(path / "study.csv")
    for task, plan in zip(study_tasks([instance], [chosen], SETTINGS), plans, strict=True):
        result = Result(instance=instance, objectives=chosen, settings=task.settings, plans=(plan,))
        record.add(task, result_to_bytes(result))
    record.flush()
    return read_study(record.path)


def in_routes(instance, count, without=0):
    stops = instance.ids[1 + without :]
    return evaluate(instance, [stops[first::count] for first in range(count)])


def test_with_one_objective_the_hyperarea_is_a_length(tmp_path, day):
    rows = studied(tmp_path, day, "Z1", [in_routes(day, 2), in_routes(day, 3)])
    assert [(row.hyperarea, row.reference[Objective.VEHICLES]) for row in rows] == [
        (1.1, 3.1),
        (0.1, 3.1),
    ]


def test_a_measure_with_a_hyphen_in_its_name_is_read_back(tmp_path, day):
    plans = [in_routes(day, 2), in_routes(day, 3)]
    rows = studied(tmp_path, day, "longest-day,cost", plans)
    assert "| longest_day-cost |" in study_markdown(rows)
    assert rows[0].reference[FleetMeasure.LONGEST_DAY] > max(
        plan.measures["longest-day"] for plan in plans
    )


def test_a_run_gains_nothing_by_leaving_a_stop_out(tmp_path, day):
    plans = [in_routes(day, 3), in_routes(day, 2, without=1)]
    assert [row.hyperarea for row in studied(tmp_path, day, "Z1", plans)] == [0.3, 0]


def test_a_study_is_not_resumed_with_another_fleet(tmp_path, day):
    def tasks(cost):
        priced = day.with_rules(vehicles=[Vehicle(count=3, fixed_cost=cost)])
        return study_tasks([priced], [parse_objectives("cost")], SETTINGS)

    record = StudyRecord(tmp_path / "study.csv")
    record.add(tasks(50)[0], "failed")
    assert len(record.remaining(tasks(50))) == 2
    with pytest.raises(InputError, match="different data or rules"):
        record.remaining(tasks(60))
