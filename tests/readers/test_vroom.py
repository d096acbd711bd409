import copy
import json
import random
from threading import Event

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


def changed(path, value, day=DAY):
    """A day as text, with the value at a path such as "jobs.0.id" replaced."""
    day = part = copy.deepcopy(day)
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


def line(**more):
    """Four places on a line, 100 s and 1 km apart. The van is at the first."""
    steps = [[abs(a - b) for b in range(4)] for a in range(4)]
    sizes = {"durations": 100, "distances": 1000}
    matrices = {name: [[k * size for k in row] for row in steps] for name, size in sizes.items()}
    return {
        "vehicles": [{"id": 1, "start_index": 0, "end_index": 0, "capacity": [5]}],
        "jobs": [{"id": 1, "location_index": 1}],
        "shipments": [
            {
                "pickup": {"id": 1, "location_index": 3},
                "delivery": {"id": 1, "location_index": 2},
                "amount": [4],
                "priority": 7,
            }
        ],
        "matrices": {"car": matrices},
    } | more


ROUND = [["1", "pickup 1", "delivery 1"]]


def test_jobs_pickups_and_deliveries_have_ids_of_their_own():
    instance = read(json.dumps(line()))
    assert instance.description == "1 job, 1 shipment and 1 vehicle from a VROOM file."
    (route,) = schedules(instance, vrpce.evaluate(instance, ROUND))
    assert [visit.on_board for visit in route.visits] == [(0,), (4,), (0,)]
    assert vrpce.evaluate(instance, [["1"]]).measures["lost-priority"] == 14
    twice = line(jobs=[], shipments=line()["shipments"] * 2)
    assert "shipment 2, pickup 1: an earlier pickup has this id" in refusal(json.dumps(twice))
    alike = line(jobs=[{"id": "pickup 1", "location_index": 1}])
    assert read(json.dumps(alike)).shipments[0].pickup == "pickup 1'"


def test_a_delivery_that_closes_before_its_pickup_opens_is_named(tmp_path):
    day = line()
    day["shipments"][0]["pickup"]["time_windows"] = [[5000, 6000]]
    day["shipments"][0]["delivery"]["time_windows"] = [[0, 4000]]
    (tmp_path / "day.json").write_text(json.dumps(day))
    assert "day.json, shipment 1, " in vrpce.load(tmp_path / "day.json").warnings[0]


def test_the_old_amount_gives_way_to_a_pickup():
    job = {"id": 1, "location_index": 1, "amount": [4, 4], "pickup": [1]}
    instance = read(json.dumps(line(jobs=[job])))
    assert not instance.demand.any() and '"amount" is ignored' in instance.warnings[0]


def test_the_speed_factor_is_rounded_for_times_and_not_for_costs():
    day = line()
    day["vehicles"][0] |= {"speed_factor": 0.7, "profile": ""}
    instance = read(json.dumps(day))
    (route,) = schedules(instance, vrpce.evaluate(instance, ROUND))
    assert (route.driving, route.cost) == pytest.approx((600 * 1.43, 600 / 0.7))


def test_a_setup_is_due_at_another_index_even_at_no_distance():
    jobs = [{"id": k, "location_index": at, "setup": 60} for k, at in enumerate([0, 1, 1, 2])]
    instance = read(json.dumps(line(jobs=jobs, shipments=[], matrices={}, matrix=[[0] * 3] * 3)))
    (route,) = schedules(instance, vrpce.evaluate(instance, [["0", "1", "2", "3"]]))
    assert [visit.leave - visit.start for visit in route.visits] == [0, 60, 0, 60]


def test_each_vehicle_has_its_profile_s_matrices_and_its_type_s_times():
    day = line()
    slow = [[3 * time for time in row] for row in day["matrices"]["car"]["durations"]]
    day["matrices"]["bike"] = {"durations": slow, "costs": [[11] * 4] * 4}
    day["vehicles"].append(day["vehicles"][0] | {"id": 2, "profile": "bike", "type": "small"})
    day["jobs"][0] |= {"service": 10, "setup": 5, "service_per_type": {"small": 40, "other": 1}}
    instance = read(json.dumps(day))
    van, bike = (schedules(instance, vrpce.evaluate(instance, ROUND, [v]))[0] for v in "12")
    assert (van.hours, van.cost, bike.hours, bike.cost) == (615, 600, 1845, 44)
    assert roster(instance)[1].profile == "bicycle"
    day["vehicles"][1]["type"] = "Small"
    assert 'Did you mean "Small"?' in read(json.dumps(day)).warnings[-1]


def test_without_matrices_a_bicycle_is_slower_and_a_height_is_ignored():
    vans = [
        {"id": k, "start": [9.5, 47.1, 400], "profile": profile}
        for k, profile in enumerate(["driving-car", "cycling-regular"])
    ]
    instance = read(json.dumps({"vehicles": vans, "jobs": [{"id": 1, "location": [9.5, 47.2]}]}))
    van, bike = (schedules(instance, vrpce.evaluate(instance, [["1"]], [v]))[0] for v in "01")
    assert bike.driving / van.driving == pytest.approx(40 / 15, rel=0.01)


def with_steps(*steps):
    day = line()
    listed = [dict(zip(("type", "id"), step.split(), strict=False)) for step in steps]
    day["vehicles"][0]["steps"] = listed
    return read(json.dumps(day))


def test_steps_are_the_plan_that_the_search_starts_from():
    instance, stop = with_steps("start", "pickup 1", "job 1", "delivery 1", "end"), Event()
    assert instance.starting_routes == {"1": ("pickup 1", "1", "delivery 1")}
    stop.set()
    assert vrpce.solve(instance, "cost", stop=stop).plans[0].measures["unserved"] == 0
    assert vrpce.solve(instance, "cost", vrpce.Settings(loops=1)).plans[0].measures["cost"] == 600
    assert vrpce.solve(instance.with_rules(capacity=1), "cost", vrpce.Settings(loops=1)).plans


@pytest.mark.parametrize(
    ("steps", "cause"),
    [
        (["job 2"], "the file has no job 2"),
        (["job 1", "job 1"], "job 1 is among the steps twice"),
        (["delivery 1", "pickup 1"], "what it has not collected"),
        (["job"], 'lacks its "type" or its "id"'),
    ],
)
def test_steps_that_cannot_be_driven_are_named(steps, cause):
    instance = with_steps(*steps)
    assert cause in instance.warnings[0] and not instance.starting_routes


def test_a_file_may_be_named_as_its_own_fleet(tmp_path):
    (path := tmp_path / "day.json").write_text(json.dumps(line()))
    assert vrpce.load(path, fleet=path).fleet == 1
    with pytest.raises(vrpce.InputError, match="only for a table"):
        vrpce.load(path, fleet=tmp_path / "vans.csv")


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

    def misfit_of_pairs(_, chance: random.Random):
        day = line()
        day["vehicles"][0]["steps"] = [{"type": "pickup", "id": 1}, {"type": "delivery", "id": 1}]
        day["matrices"]["car"]["costs"] = day["matrices"]["car"]["durations"]
        return changed(chance.choice(list(paths(day))), chance.choice(odd), day).encode()

    survive(read, b"", 800, misfit)
    survive(read, b"", 500, misfit_of_pairs)
    survive(read, json.dumps(DAY, indent=1).encode(), 150)
