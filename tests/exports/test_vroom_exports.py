import json
from dataclasses import replace

import pytest

import vrpce
from tests.readers.samples import read
from tests.readers.test_vroom import ROUND, line
from vrpce._cli import main
from vrpce._exports.vroom_problem import instance_vroom
from vrpce._exports.vroom_solution import plan_vroom
from vrpce._model.plan import assess
from vrpce._model.traffic import RushHour


def day(**vehicle):
    problem = line()
    problem["vehicles"][0] |= vehicle
    return read(json.dumps(problem))


def with_vehicle(instance, **changes):
    return replace(instance, vehicles=[replace(instance.vehicles[0], **changes)])


def with_ride(instance, longest):
    return replace(instance, shipments=[replace(instance.shipments[0], max_ride=longest)])


def solution(instance, routes=ROUND):
    plan, _ = assess(instance, [[instance.row(stop) for stop in route] for route in routes])
    return json.loads(plan_vroom(instance, plan))


def test_a_shipment_keeps_its_ids_and_an_open_route_has_a_start_and_an_end():
    found = solution(day(start_index=None, speed_factor=0.7))
    assert [(s["type"], s.get("id"), s["location_index"]) for s in found["routes"][0]["steps"]] == [
        ("start", None, 1),
        ("job", 1, 1),
        ("pickup", 1, 3),
        ("delivery", 1, 2),
        ("end", None, 0),
    ]
    assert [found["summary"][key] for key in ("cost", "pickup", "delivery")] == [714, [4], [4]]
    assert [task["type"] for task in solution(day(), [["1"]])["unassigned"]] == [
        "pickup",
        "delivery",
    ]


def test_a_pickup_that_is_put_off_shows_as_waiting():
    instance = replace(day(), departure="opening", windows={"delivery 1": [(2000, 3000)]})
    steps = solution(with_ride(instance, 150))["routes"][0]["steps"]
    assert [(s["arrival"], s["waiting_time"]) for s in steps[2:4]] == [(300, 1550), (1950, 50)]


def test_broken_rules_are_violations():
    instance = day(capacity=[3], max_tasks=1, max_distance=5000, time_window=[0, 500])
    found = solution(instance, [["delivery 1", "pickup 1"]])
    causes = {violation["cause"] for violation in found["summary"]["violations"]}
    assert causes == {"precedence", "max_tasks", "max_distance", "delay"}
    assert {"cause": "load"} in solution(instance)["routes"][0]["steps"][2]["violations"]
    assert solution(day())["summary"]["violations"] == []


def test_a_service_factor_becomes_a_type_and_stops_at_one_place_share_an_index():
    jobs = [{"id": k, "location_index": 1, "service": 100, "setup": 50} for k in (1, 2)]
    instance = with_vehicle(read(json.dumps(line(jobs=jobs))), service_factor=1.2)
    again, route = read(instance_vroom(instance)), [["1", "2", "pickup 1", "delivery 1"]]
    assert solution(again, route)["summary"] == solution(instance, route)["summary"]
    assert solution(again, route)["summary"]["setup"] == 60


@pytest.mark.parametrize(
    ("change", "named"),
    [
        (lambda day: with_ride(day, 900), "a longest ride"),
        (lambda day: replace(day, rush_hours=[RushHour(0, 60, 2)]), "rush hours"),
        (lambda day: with_vehicle(day, breaks=[vrpce.Break(length=9, after=99)]), "a break after"),
        (lambda day: with_vehicle(day, overtime_after=9, overtime_per_hour=9), "overtime"),
        (lambda day: with_vehicle(day, start=None, load_at="depot"), "depots to load"),
    ],
)
def test_what_vroom_cannot_hold_is_named(change, named):
    with pytest.raises(vrpce.InputError, match=named):
        instance_vroom(change(day()))


def test_a_plan_is_written_as_steps_and_they_are_stored(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = vrpce.solve(day(steps=[{"type": "job", "id": 1}]), "cost", vrpce.Settings(loops=1))
    vrpce.write_result(result, "run.json")
    assert main(["export", "run.json", "--problem", "--out", "own.json"]) == 0
    assert vrpce.load("own.json").starting_routes == {"1": ("1",)}
    assert main(["export", "run.json", "--problem", "--plan", "1", "--out", "next.json"]) == 0
    assert list(vrpce.load("next.json").starting_routes["1"]) == result.plans[0].routes[0]
