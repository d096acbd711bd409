"""A mock server, for the faults that a real one does not show on demand."""

import json
import re
import threading
import time

import numpy as np
import pytest

from tests.loopback import serving
from tests.readers.samples import TABLE, read, refusal, road_answer
from vrpce._model.errors import InputError
from vrpce._readers.tables.travel.travel_choice import TravelChoice
from vrpce._roads import osrm_server, pacing, road_table
from vrpce._roads.lines import route_lines

ROADS = TravelChoice(roads=True)
LINE = {"code": "Ok", "routes": [{"geometry": {"coordinates": [[1, 2], [3, 4]]}}]}


@pytest.fixture
def pauses(monkeypatch):
    waited = []
    monkeypatch.setattr(time, "sleep", lambda seconds: seconds > 0.01 and waited.append(seconds))
    return waited


def table_of(cells):
    sources = [{"distance": 5}] * len(cells)
    body = {"code": "Ok", "distances": cells, "durations": cells, "sources": sources}
    return 200, json.dumps(body).encode(), {}


def test_passing_faults_are_tried_again_after_longer_pauses(monkeypatch, pauses):
    answers = [(502, b"<html>", {}), (503, b"", {}), (429, b"", {"Retry-After": 9}), road_answer()]
    with serving(lambda _: answers.pop(0)) as (url, asked):
        monkeypatch.setenv("VRPCE_OSRM_URL", url)
        instance = read(TABLE, choice=ROADS)
    assert pauses == [1, 2, 9]
    assert instance.distance[0, 1] == 0.9
    assert "/-16.374000,28.336000;" in asked[0]  # longitude first


@pytest.mark.parametrize(
    ("reply", "cause", "tries"),
    [
        ((500, b"", {}), "is busy or failing (status 500)", 4),
        ((200, b"<html>Sign in</html>", {}), "did not answer as OSRM does", 1),
        ((400, b'{"code": "TooBig"}', {}), "even the smallest request as too big", 3),
        ((400, b'{"code": "InvalidUrl"}', {}), "refused the request (InvalidUrl). Check", 1),
        ((200, b'{"code": "Ok", "durations": [[0]]}', {}), "gave an incomplete answer", 1),
        (road_answer(island=3), "finds no way", 1),
    ],
)
def test_a_lasting_fault_is_named_and_not_replaced_by_an_estimate(
    monkeypatch, pauses, reply, cause, tries
):
    with serving(lambda _: reply) as (url, asked):
        monkeypatch.setenv("VRPCE_OSRM_URL", f"{url}/secret-key")
        message = refusal(TABLE, choice=ROADS, capacity=2000)
    assert cause in message
    assert "\n" not in message and "secret-key" not in message
    assert len(asked) == tries


@pytest.mark.parametrize(
    ("value", "degrees", "taken"), [(-0.4, 0.0001, True), (-900, 0.0001, False), (-0.4, 0.1, False)]
)
def test_only_a_slight_negative_between_near_stops_becomes_zero(monkeypatch, value, degrees, taken):
    positions = np.array([(50, 10), (50 + degrees, 10)])
    with serving(lambda _: table_of([[0, value], [7, 0]])) as (url, _):
        monkeypatch.setenv("VRPCE_OSRM_URL", url)
        if taken:
            assert road_table.table_from_server(positions).travel.time.tolist() == [[0, 0], [7, 0]]
        else:
            with pytest.raises(InputError, match="gave a negative distance or time"):
                road_table.table_from_server(positions)


def points_in(path):
    return [(float(a), float(b)) for a, b in re.findall(r"(-?\d+\.\d+),(-?\d+\.\d+)", path)]


def differences(path):
    """A table in which the time from a to b is a's latitude and twice b's."""
    sources = len(re.search("sources=([^&]*)", path)[1].split(";"))
    north = [latitude for _, latitude in points_in(path)]
    return table_of([[a + 2 * b for b in north[sources:]] for a in north[:sources]])


@pytest.mark.parametrize("fault", [(400, b'{"code": "TooBig"}', {}), (414, b"<html>", {})])
def test_a_server_with_a_low_limit_gets_smaller_requests(monkeypatch, fault):
    def answer(path):
        if len(points := points_in(path)) > 4:
            return fault
        line = {"code": "Ok", "routes": [{"geometry": {"coordinates": points}}]}
        return differences(path) if "table" in path else (200, json.dumps(line).encode(), {})

    north = np.arange(1.0, 8)
    with serving(answer) as (url, _):
        monkeypatch.setenv("VRPCE_OSRM_URL", url)
        table = road_table.table_from_server(np.column_stack([north, north]))
        line = route_lines(instance := read(TABLE, choice=ROADS), [[0, 1, 2, 3, 0]])[0]
    assert np.array_equal(table.travel.time, north[:, None] + 2 * north)
    assert np.array_equal(line, instance.coordinates[[0, 1, 2, 2, 3, 0]])


@pytest.mark.parametrize("says_which", [True, False])
def test_a_stop_for_which_the_server_has_no_road_is_named(monkeypatch, says_which):
    def answer(path):
        north = [latitude for _, latitude in points_in(path)]
        if 28.4636 not in north:
            return differences(path)
        message = f"No segment for coordinate {north.index(28.4636)}" * says_which
        return 400, json.dumps({"code": "NoSegment", "message": message}).encode(), {}

    with serving(answer) as (url, _):
        monkeypatch.setenv("VRPCE_OSRM_URL", url)
        message = refusal(TABLE, choice=ROADS, capacity=2000)
    assert re.match(r"stops.csv, row 3 \(.*\): the road server finds no road near it", message)
    assert "\n" not in message and "again" not in message


def test_a_silent_server_times_out(monkeypatch):
    monkeypatch.setattr(road_table, "_PATIENCE", osrm_server.Patience(0.05, ()))
    over = threading.Event()
    with serving(lambda _: (over.wait(30), road_answer())[1]) as (url, _):
        monkeypatch.setenv("VRPCE_OSRM_URL", url)
        assert "did not answer within 0.05 s" in refusal(TABLE, choice=ROADS)
        over.set()


@pytest.mark.parametrize("fault", [(400, b'{"code": "NoRoute"}', {}), (500, b"", {})])
def test_a_route_that_cannot_be_drawn_leaves_the_others_on_the_roads(monkeypatch, fault):
    def answer(path):
        if "table" in path:
            return road_answer()
        return fault if "28.463600" in path else (200, json.dumps(LINE).encode(), {})

    with serving(answer) as (url, asked):
        monkeypatch.setenv("VRPCE_OSRM_URL", url)
        instance = read(TABLE, choice=ROADS)
        for _ in range(2):
            straight, *others = route_lines(instance, [[0, 1, 0], [0, 2, 0], [0, 3]])
            assert np.array_equal(straight, instance.coordinates[[0, 1, 0]])
            assert others == [[(2, 1), (4, 3)]] * 2
    assert len(asked) == 4


def test_a_server_that_is_down_is_left_alone(monkeypatch):
    with serving(lambda path: road_answer() if "table" in path else (500, b"", {})) as (url, asked):
        monkeypatch.setenv("VRPCE_OSRM_URL", url)
        paths = [[a, b] for a in range(4) for b in range(a)]
        assert [len(line) for line in route_lines(read(TABLE, choice=ROADS), paths)] == [2] * 6
    assert len(asked) == 1 + 3


def test_requests_stay_under_8_kb(monkeypatch):
    def answer(path):
        if "table" in path:
            return table_of([[9] * 100] * 100)
        return 200, json.dumps(LINE).encode(), {}

    rows = "".join(f"-45.{k:03}111,-170.{k:03}111\n" for k in range(100))
    with serving(answer) as (url, asked):
        monkeypatch.setenv("VRPCE_OSRM_URL", url)
        instance = read(f"lat,lon\n{rows}", choice=ROADS)
        assert len(route_lines(instance, [list(range(100)) * 6])[0]) == 3 * 2
    assert max(map(len, asked)) < 7000


def test_another_machine_is_asked_once_a_second_unless_a_rate_is_given(monkeypatch, pauses):
    monkeypatch.setattr(time, "monotonic", lambda: 0.0)
    monkeypatch.delenv("VRPCE_OSRM_RATE")
    for host in ("one.example", "127.0.0.1") * 3:
        pacing.wait_for_turn(f"http://{host}/table", "VRPCE_OSRM_RATE")
    assert pauses == [1, 0.1, 2, 0.2]
    monkeypatch.setenv("VRPCE_OSRM_RATE", "fast")
    with pytest.raises(InputError, match="VRPCE_OSRM_RATE is 'fast'"):
        pacing.wait_for_turn("http://one.example", "VRPCE_OSRM_RATE")
