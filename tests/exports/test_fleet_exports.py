"""Van 2 serves -2, reloads at 007 and serves @3. The lorry serves e,5, rests and ends there."""

import json
import tomllib
from dataclasses import replace
from pathlib import Path

import gpxpy
import pytest
import vrplib

import vrpce
from tests.exports.test_exports import table
from tests.readers.samples import read
from tests.readers.test_vroom import DAY, HOUR
from tests.readers.test_vrplib_fleets import FLEET
from tests.results import fleet_result, fleet_shops, shops
from vrpce._cli import main
from vrpce._exports import FORMATS, vehicle_table_csv
from vrpce._exports.vroom_problem import instance_vroom
from vrpce._roads.road_table import FROM_SERVER
from vrpce._views.tables.terminal import fleet_lines, front_lines


def export(extension, instance=None):
    result = fleet_result(instance)
    return FORMATS[extension].write(result.instance, result.plans[0])


def test_the_csv_adds_its_columns_after_the_old_ones():
    stops, plain = table(export("csv")), shops()
    routes = [["@3", "4", "e,5"], ["-2", "007"]]
    old = list(table(FORMATS["csv"].write(plain, vrpce.evaluate(plain, routes))))
    assert old[-1] == "load" and list(stops)[: len(old)] == old
    columns = ["vehicle", "order", "kind", "id", "load", "load_crates", "pickup_crates"]
    assert stops[columns].to_numpy().tolist() == [
        ["Van 2", "1", "stop", "-2", "2.5", "1", "5"],
        ["Van 2", "", "reload", "007", "0", "5", ""],
        ["Van 2", "2", "stop", "'@3", "4", "2", "0"],
        ["'=Lorry", "1", "stop", "e,5", "2", "0", "0"],
        ["'=Lorry", "", "break", "", "0", "0", ""],
        ["", "", "left out", "4", "", "", "0"],
    ]
    assert list(stops.loc[4, ["name", "start", "departure"]]) == ["Lunch", "09:00:00", "09:30:00"]
    assert stops["windows"][2] == "08:30:00-08:42:00, 10:00:00-11:00:00"
    assert stops["phone"][0] == "'+34 600"
    assert [bool(reason) for reason in stops["reason"]] == [False] * 5 + [True]


def test_the_vehicle_table_follows_each_path():
    result = fleet_result()
    vehicles = table(vehicle_table_csv(result.instance, result.plans[0])).set_index("stop")
    assert list(vehicles["Van 2"][:5]) == ["D", "-2", "007", "'@3", "D"]
    assert list(vehicles["'=Lorry"][["1", "2", "breaks", "cost"]]) == ["e,5", "", "09:00:00", "80"]


def test_maps_show_reloads_open_ends_and_what_is_left_out():
    features = json.loads(export("geojson"))["features"]
    kinds = [feature["properties"]["kind"] for feature in features]
    assert kinds == [
        "depot",
        "depot",
        "stop",
        "reload",
        "stop",
        "stop",
        "left out",
        "route",
        "route",
    ]
    assert [len(feature["geometry"]["coordinates"]) for feature in features[-2:]] == [5, 2]
    gpx = gpxpy.parse(export("gpx").decode())
    van, lorry = gpx.routes
    assert (van.name, gpx.tracks) == ("Van 2", []) and "Reload at" in van.points[2].description
    assert lorry.points[-1].description.endswith("Break at 09:00")


def test_maps_on_roads_carry_their_credit(monkeypatch):
    monkeypatch.delenv("VRPCE_OSRM_URL", raising=False)
    instance = fleet_shops(travel_source=FROM_SERVER)
    assert "OpenStreetMap" in json.loads(export("geojson", instance))["attribution"]
    gpx = gpxpy.parse(export("gpx", instance).decode())
    assert "OpenStreetMap" in gpx.description
    assert [track.get_points_no() for track in gpx.tracks] == [5, 2]


def test_a_solution_file_has_a_line_for_each_vehicle_and_the_file_s_own_numbers(tmp_path):
    instance = read(FLEET)
    plan = vrpce.evaluate(instance, [["3", "0", "2"]], ["2"])
    (tmp_path / "plan.sol").write_bytes(FORMATS["sol"].write(instance, plan))
    solution = vrplib.read_solution(tmp_path / "plan.sol")
    assert solution == {"routes": [[], [3, 0, 2]], "cost": plan.measures["cost"]}


def test_a_vroom_solution_is_on_the_file_s_own_clock():
    instance = read(json.dumps(DAY))
    plan = vrpce.evaluate(instance, [["0", "3"]], ["7"])
    solution = json.loads(FORMATS["json"].write(instance, plan))
    assert solution["unassigned"] == [{"type": "job", "id": 12, "location_index": 2}]
    totals = {"cost": 2255, "setup": 120, "service": 2700, "duration": 1500, "distance": 15000}
    assert totals.items() <= solution["summary"].items()
    (route,) = solution["routes"]
    keys = ("type", "id", "location_index", "arrival", "waiting_time", "load")
    assert route["vehicle"] == 7
    assert [tuple(map(step.get, keys)) for step in route["steps"]] == [
        ("start", None, 3, 10 * HOUR - 600, 0, [6, 1]),
        ("job", 0, 1, 10 * HOUR, 0, [2, 3]),
        ("job", 3, 1, 10 * HOUR + 720, 0, [0, 3]),
        ("break", 5, None, 10 * HOUR + 1920, 2 * HOUR - 1920, [0, 3]),
        ("end", None, 3, 12.5 * HOUR, 0, [0, 3]),
    ]


def test_a_problem_written_for_vroom_reads_back_with_the_same_costs():
    instance = read(json.dumps(DAY))
    again, routes = read(instance_vroom(instance)), ([["0", "3"], ["12"]], ["7", "9"])
    assert again.warnings == ()
    assert vrpce.evaluate(again, *routes).measures == vrpce.evaluate(instance, *routes).measures
    job = json.loads(instance_vroom(shops()))["jobs"][1]
    assert (job["id"], job["description"], job["delivery"]) == (2, "-2 <b>Café</b>", [25])
    with pytest.raises(vrpce.InputError, match="reloads"):
        instance_vroom(fleet_shops())


@pytest.mark.parametrize("extension", [*FORMATS, "html"])
def test_the_api_writes_every_format_even_for_a_plan_that_serves_nobody(tmp_path, extension):
    result = fleet_result()
    vrpce.write_result(result, tmp_path / "run")
    for plan in (None, vrpce.evaluate(result.instance, [])):
        vrpce.export(vrpce.read_result(tmp_path / "run"), tmp_path / f"a.{extension}", plan)
        assert (tmp_path / f"a.{extension}").stat().st_size


def test_the_command_writes_one_driver_s_page(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    vrpce.write_result(fleet_result(), "run.json")
    assert main(["export", "run.json", "--vehicle", "Van 2", "--out", "van.html"]) == 0
    assert "Ring twice" in Path("van.html").read_text(encoding="utf-8")
    assert main(["export", "run.json", "--vehicle", "Van 2", "--out", "van.csv"]) == 2
    assert ".html" in capsys.readouterr().err


def test_the_terminal_shows_who_does_what():
    result = fleet_result()
    result = replace(result, plans=result.plans[:1])
    heading, _, ending, _, *summary = (
        " ".join(line.split()) for line in [*front_lines(result), *fleet_lines(result)]
    )
    assert heading == "Plan Cost Vehicles Distance Longest day Left out" and "proven" not in ending
    assert summary[0] == "Plan 1 uses 2 of 3 vehicles."
    assert summary[3].startswith("=Lorry 1 08:05 09:30 30.0 km 2 / 0 09:00 80")


def test_the_version_is_the_package_s():
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text("utf-8"))
    assert vrpce.__version__ == project["project"]["version"]
