"""The stand-in for a VROOM server."""

import openrouteservice
import pytest
from openrouteservice.optimization import Job, Vehicle

from tests.loopback import serving

HOME = [9.5, 47.0]
PROBLEM = {
    "vehicles": [{"id": 1, "start": HOME, "end": HOME}],
    "jobs": [{"id": 5, "location": [9.5, 47.1]}],
    "options": {"l": 0.2},
}


def test_a_client_of_openrouteservice_gets_routes_with_geometry(service, office, monkeypatch):
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    client = openrouteservice.Client(
        key=office.access.add_key("ors"), base_url=service, timeout=600
    )
    jobs = [Job(n, location=[9.5, 47 + n / 100], amount=[1], priority=n) for n in (1, 2, 3)]
    van = Vehicle(7, start=HOME, end=HOME, capacity=[2])
    solution = client.optimization(jobs=jobs, vehicles=[van], geometry=True)
    (route,) = solution["routes"]
    assert (solution["code"], route["vehicle"]) == (0, 7)
    assert [job["id"] for job in solution["unassigned"]] == [1]
    assert {step["id"] for step in route["steps"] if step["type"] == "job"} == {2, 3}
    line = openrouteservice.convert.decode_polyline(route["geometry"])["coordinates"]
    assert line == [pytest.approx(step["location"]) for step in route["steps"]]
    assert office.runs.saved() == []


def test_a_matrix_gives_the_cost(api):
    problem = {
        "vehicles": [{"id": 1, "start_index": 0, "end_index": 0}],
        "jobs": [{"id": 1, "location_index": 1}, {"id": 2, "location_index": 2}],
        "matrices": {"car": {"durations": [[0, 10, 50], [50, 0, 10], [10, 50, 0]]}},
        "options": {"l": 0.2},
    }
    for path in ("/", "/optimization"):
        assert api("POST", path, json=problem).json()["summary"]["cost"] == 30


@pytest.mark.parametrize(
    "given",
    [
        {"data": "{"},
        {"data": ""},
        {"json": []},
        {"json": PROBLEM | {"vehicles": []}},
        {"json": PROBLEM | {"options": {"l": "soon"}}},
        {"json": PROBLEM | {"options": {"c": True}}},
    ],
    ids=range(6),
)
def test_wrong_input_has_code_2(api, given):
    answer = api("POST", "/", **given)
    assert (answer.status_code, answer.json()["code"]) == (400, 2)


def test_a_failing_road_server_has_code_3(api, monkeypatch):
    with serving(lambda path: (400, b'{"code": "InvalidQuery"}', {})) as (url, _):
        monkeypatch.setenv("VRPCE_OSRM_URL", url)
        answer = api("POST", "/", json=PROBLEM)
    assert (answer.status_code, answer.json()["code"]) == (500, 3)
