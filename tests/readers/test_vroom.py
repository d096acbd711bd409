import copy
import json
import random

import pytest

import vrpce
from tests.readers.samples import read, refusal
from tests.readers.test_mutations import survive
from vrpce._model.instance import roster
from vrpce._model.plan import schedules

HOUR = 3600
DAY = {
    "vehicles": [
        {
            "id": 7,
            "description": "van",
            "start_index": 3,
            "end_index": 3,
            "capacity": [10, 4],
            "skills": [1],
            "time_window": [8 * HOUR, 17 * HOUR],
            "costs": {"fixed": 500, "per_km": 20, "per_hour": 1800, "per_task_hour": 900},
            "breaks": [{"id": 5, "time_windows": [[12 * HOUR, 13 * HOUR]], "service": 1800}],
        },
        {
            "id": 9,
            "description": "van",
            "start_index": 0,
            "capacity": [3, 3],
            "time_window": [9 * HOUR, 15 * HOUR],
            "speed_factor": 2,
            "max_distance": 9000,
        },
    ],
    "jobs": [
        {
            "id": 0,
            "description": "Café Niño",
            "location_index": 1,
            "setup": 120,
            "service": 600,
            "delivery": [4, 1],
            "pickup": [0, 3],
            "skills": [1],
            "time_windows": [[14 * HOUR, 15 * HOUR], [9 * HOUR, 10 * HOUR]],
        },
        {"id": 3, "location_index": 1, "setup": 120, "service": 300, "amount": [2, 0]},
        {"id": 12, "location_index": 2, "priority": 40},
    ],
    "matrices": {
        "car": {
            "durations": [[0, 60, 200, 5], [70, 0, 80, 900], [9, 9, 0, 9], [5, 600, 9, 0]],
            "distances": [[0, 1, 2500, 3], [4, 0, 5, 7000], [6, 7, 0, 8], [9, 8000, 9, 0]],
        }
    },
}


def changed(path, value):
    """`DAY` as text, with the value at a path such as "jobs.0.id" replaced."""
    day = part = copy.deepcopy(DAY)
    *steps, last = (int(step) if step.isdecimal() else step for step in path.split("."))
    for step in steps:
        part = part[step]
    part[last] = value
    return json.dumps(day)


def test_a_day_costs_what_vroom_would_charge():
    instance = read(json.dumps(DAY), "day.json")
    assert (instance.max_late, instance.departure, instance.allow_unserved) == (0, "latest", True)
    assert (instance.opens_at, instance.warnings) == (8 * HOUR, ())
    assert [(v.name, v.start, v.end) for v in roster(instance)] == [
        ("van 7", "depot 1", "depot 1"),
        ("van 9", "depot 2", None),
    ]
    plan = vrpce.evaluate(instance, [["0", "3"], ["12"]], ["7", "9"])
    first, second = schedules(instance, plan)
    # One setup serves both jobs at one place, and the break is taken though the work is done.
    assert first.cost == 500 + 20 * 15 + 1500 / 2 + (120 + 900 + 1800) / 4
    assert (first.loaded, first.peak, first.back) == ((6, 1), (6, 3), 4.5 * HOUR)
    assert (second.cost, second.distance) == (100, 2.5)
    assert vrpce.evaluate(instance, [["0"]], ["7"]).measures["lost-priority"] == 40


def test_overrides_apply_and_an_impossible_job_does_not_refuse_the_file(tmp_path):
    (tmp_path / "day.json").write_text(changed("jobs.2.skills", [99]))
    instance = vrpce.load(tmp_path / "day.json", max_late=60, departure="opening", vehicles=1)
    assert (instance.max_late, instance.departure, instance.fleet) == (60, "opening", 1)


def test_a_job_that_closes_before_the_first_shift_cannot_be_served():
    instance = read(changed("jobs.2.time_windows", [[0, 7 * HOUR]]))
    with pytest.raises(vrpce.InputError, match="late"):
        vrpce.evaluate(instance, [["12"]], ["7"])


@pytest.mark.parametrize("shift", [{}, {"time_window": [1798441200, 1798470000]}])
def test_timestamps_and_locations(shift):
    job = {"id": 1, "location": [-16.25, 28.46], "time_windows": [[1798448400, 1798452000]]}
    day = {"vehicles": [{"id": 1, "start": [-16.37, 28.33], **shift}], "jobs": [job]}
    instance = read(json.dumps(day).encode("utf-16"))
    assert instance.geographic and instance.coordinates[1].tolist() == [28.46, -16.25]
    assert instance.opens_at + instance.ready[1] == 9 * HOUR
    assert instance.epoch + instance.ready[1] == 1798448400
    assert instance.distance[0, 1] == pytest.approx(24.2, abs=0.1)


def test_the_old_matrix_key_gives_times_without_distances():
    day = {"vehicles": [{"id": 1, "end_index": 0}], "jobs": [{"id": 1, "location_index": 1}]}
    instance = read(json.dumps(day | {"matrix": [[0, 5], [8, 0]]}))
    measures = vrpce.evaluate(instance, [["1"]]).measures
    assert (measures["cost"], measures["Z2"]) == (8, 0)


@pytest.mark.parametrize(
    ("path", "hint"),
    [
        ("jobs.1.time_window", '"time_windows"'),
        ("vehicles.1.time_windows", '"time_window"'),
        ("vehicles.0.costs.per_kms", '"per_km"'),
        ("vehicles.0.breaks.0.colour", "break 5"),
        ("matrices.car.distance", '"distances"'),
        ("options", "ignored"),
    ],
)
def test_an_unknown_key_is_named(path, hint):
    (warning,) = read(changed(path, [0, 1])).warnings
    assert f'key "{path.split(".")[-1]}"' in warning and hint in warning


@pytest.mark.parametrize(
    ("path", "value", "cause"),
    [
        ("shipments", [{"pickup": {"id": 1, "location_index": 0}}], '1: it has no "delivery"'),
        ("vehicles.1.profile", "bike", 'vehicle 9 (van): its profile "bike" has no matrix'),
        ("matrices.car.costs", [[0]], 'vehicle 7 (van): it has a cost "per_hour"'),
        ("vehicles.0.breaks.0.max_load", [1], 'break 5: "max_load" has 1 amounts'),
        ("vehicles.0.steps", [{"type": "lunch"}], 'step 1: "type" is "lunch"'),
        ("jobs.0.setup_per_type", {"van": -1}, "seconds for each type"),
        ("vehicles.0.breaks.0.time_windows", [[0, 9]], "vehicle 7 (van): a break is over"),
        ("vehicles.0.breaks.0.service", 9 * HOUR, "vehicle 7 (van): its break does not fit"),
        ("vehicles.1.start_index", None, 'neither "start" nor "end"'),
        ("jobs.0.time_windows", [0, 9], 'job 0 (Café Niño): "time_windows" is [0, 9]'),
        ("jobs.1.id", 0, "an earlier job has this id"),
        ("jobs.1.amount", [2], '"amount" has 1 amounts, but "capacity" of vehicle 7 (van) has 2'),
        ("jobs.2.location_index", 4, "job 12: its index is 4"),
        ("jobs.2.location_index", None, 'give "location_index"'),
        ("matrices.car.durations.1.2", None, "row 1 has no number from 0 up in column 2"),
        ("matrices.car.durations.1.2", float("nan"), "row 1 has no number"),
        ("matrices.car.distances", None, "need distances"),
        ("jobs", [], 'no "jobs"'),
    ],
)
def test_faults_are_named(path, value, cause):
    assert cause in refusal(changed(path, value), "day.json")


def test_a_fault_is_told_once_and_in_the_terms_of_json():
    assert len(refusal(changed("jobs.2.location_index", "2"), "day.json").splitlines()) == 1
    assert "line 1, column 1: this is not valid JSON" in refusal("// Monday\n{}", "day.json")
    assert read(changed("jobs.0.skills", [1.0])).needs == {"0": {"1"}}


def paths(part, prefix=""):
    for key, value in part.items() if isinstance(part, dict) else enumerate(part):
        yield f"{prefix}{key}"
        if isinstance(value, dict | list):
            yield from paths(value, f"{prefix}{key}.")


def test_damage_gives_a_message():
    odd = [None, -1, 0, 1.5, 1e300, 10**400, True, "", "x", "\ud800", [], {}, [[]], [1], [{}]]
    every = list(paths(DAY))

    def misfit(_, chance: random.Random):
        return changed(chance.choice(every), chance.choice(odd)).encode()

    survive(read, b"", 800, misfit)
    survive(read, json.dumps(DAY, indent=1).encode(), 150)
