"""Against a real osrm-routed with Monaco's roads that VRPCE_OSRM_URL names."""

import random

import numpy as np
import pytest
import requests

from tests.readers.samples import read, refusal
from tests.roads.maps import osrm_serving
from vrpce._model.formula import great_circle
from vrpce._readers.tables.travel.travel_choice import TravelChoice
from vrpce._roads.lines import route_lines
from vrpce._roads.progress import reported_to
from vrpce._roads.road_table import table_from_server

ROADS = TravelChoice(roads=True)


@pytest.fixture(scope="module")
def address(shared_data, tmp_path_factory):
    with osrm_serving(
        shared_data / "roads" / "monaco.osm.pbf", tmp_path_factory.mktemp("c")
    ) as url:
        yield url


@pytest.fixture(autouse=True)
def server(address, fresh_cache, monkeypatch):
    monkeypatch.setenv("VRPCE_OSRM_URL", address)
    return address


def monaco(stops):
    """Points scattered along the town, from the harbour to Monte Carlo."""
    draw = random.Random(1).random
    along = [draw() for _ in range(stops)]
    return np.array([(43.733 + 0.01 * t + 0.002 * draw(), 7.416 + 0.011 * t) for t in along]).round(
        6
    )


def table(positions):
    return "lat,lon\n" + "".join(f"{a},{b}\n" for a, b in positions)


def test_blocks_join_into_the_matrix_that_single_routes_give(server):
    positions = monaco(130)
    instance = read(table(positions), choice=ROADS)
    assert "OSRM" in instance.travel_source
    assert not np.array_equal(instance.distance, instance.distance.T)
    for origin, target in ((3, 70), (5, 120), (120, 5), (101, 129)):
        ends = ";".join(f"{b},{a}" for a, b in positions[[origin, target]])
        (route,) = requests.get(f"{server}/route/v1/driving/{ends}", timeout=10).json()["routes"]
        assert instance.travel_time[origin, target] == pytest.approx(route["duration"], abs=0.2)
        assert instance.distance[origin, target] * 1000 == pytest.approx(route["distance"], abs=2)


def test_progress_is_shown_and_a_second_reading_asks_nothing(monkeypatch):
    steps = []
    with reported_to(lambda _, share: steps.append(share)):
        first = table_from_server(monaco(101)).travel
    assert steps == [0, 0.25, 0.5, 0.75]
    monkeypatch.delattr(requests, "get")
    assert np.array_equal(table_from_server(monaco(101)).travel.time, first.time)


def test_the_line_on_the_map_is_as_long_as_the_route():
    instance = read(table(monaco(12)), choice=ROADS)
    route = list(range(1, 12))
    (line,) = np.array(route_lines(instance, [[0, *route, 0]]))
    drawn = np.diagonal(great_circle(line[:-1], line[1:])).sum()
    assert drawn == pytest.approx(instance.distance[[0, *route], [*route, 0]].sum(), rel=0.02)
    assert len(route_lines(read(table(monaco(12))), [route])[0]) == 11  # an estimate stays straight


def test_swapped_columns_are_not_taken_for_an_all_zero_matrix():
    assert "latitude and longitude are swapped" in refusal(table(monaco(5)[:, ::-1]), choice=ROADS)


def test_a_stop_at_sea_is_named():
    message = refusal(table([*monaco(5), (43.70, 7.47)]), choice=ROADS)
    assert "row 7: it is " in message
    assert "km from any road" in message
