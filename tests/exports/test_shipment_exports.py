"""A rider from home loads a parcel at the depot, carries a sample across town, and unloads."""

import io
import json
import re
from dataclasses import replace

import gpxpy
import openpyxl
import pytest

import vrpce
from tests.exports.test_exports import table
from tests.readers.samples import read
from vrpce._exports import FORMATS
from vrpce._exports.driver_pages import driver_page
from vrpce._model.plan import schedules
from vrpce._model.traffic import RushHour
from vrpce._readers.catalogue import save_as
from vrpce._views.charts.timeline import route_bars
from vrpce._views.maps.map_content import map_content
from vrpce._views.words.notation import Notation

ORDERS = """id,name,type,lat,lon,Demand (kg),Pair,Max ride (min),Window
depot,Yard,depot,47.10,9.50,,,,08:00-18:00
home,Home,,47.09,9.50,,,,
p,<Clinic>,pickup,47.11,9.51,4,A,45,
c,Shop,delivery,47.12,9.51,2,,,
d,Lab,delivery,47.13,9.52,,A,,
r,Inn,pickup,47.12,9.50,3,,,
"""
FLEET = "Name,Capacity (kg),Profile,Start,Load at,Unload at,Reload (min)\nRider,9,bike,home,depot,depot,5"  # noqa: E501


def planned(instance=None):
    instance = instance or read(ORDERS, fleet=FLEET)
    return instance, vrpce.evaluate(instance, [["depot", "p", "c", "d", "r", "depot"]])


def test_the_drivers_page_says_what_to_do_and_what_is_on_board():
    page = driver_page(*planned(), "Rider").decode()
    text = " ".join(re.sub("<[^>]+>", "", page.partition("<body")[2]).split())
    said = [
        "Load 2 kg",
        "Collect 4 kg for Lab (stop 3), to be there within 45 min",
        "Then on board: 6 kg, including what was collected for stop 3",
        "Deliver 4 kg from &lt;Clinic&gt; (stop 1)",
        "Then on board: nothing",
        "Unload 3 kg",
    ]
    assert re.search(".*".join(map(re.escape, said)), text)
    assert "destination=47.110000%2C9.510000&amp;travelmode=bicycling" in page


def test_the_csv_has_the_shipment_after_the_old_columns():
    stops = table(FORMATS["csv"].write(*planned()))
    columns = ["kind", "id", "demand", "pickup", "load", "shipment", "action", "other_stop"]
    assert stops[columns].to_numpy().tolist() == [
        ["load", "depot", "", "", "0", "", "", ""],
        ["stop", "p", "0", "4", "2", "A", "collect", "d"],
        ["stop", "c", "2", "0", "6", "", "", ""],
        ["stop", "d", "4", "0", "4", "A", "deliver", "p"],
        ["stop", "r", "0", "3", "0", "", "", ""],
        ["unload", "depot", "", "", "3", "", "", ""],
    ]
    assert list(stops).index("shipment") > list(stops).index("pickup")
    assert set(stops["profile"]) == {"bicycle"}


def test_only_the_depots_goods_are_on_the_loading_list():
    book = openpyxl.load_workbook(io.BytesIO(FORMATS["xlsx"].write(*planned())))
    assert [row[2:6] for row in book["Loading"].iter_rows(6, values_only=True)] == [
        (2, "c", "Shop", 2)
    ]
    header, *rows = book["Rider"].iter_rows(5, values_only=True)
    at = header.index("Deliver (kg)")
    assert header[at + 1 : at + 3] == ("Collect (kg)", "Then on board (kg)")
    assert [row[at : at + 3] for row in rows[2:5]] == [(0, 4, 6), (2, 0, 4), (4, 0, 0)]
    assert [row[0] for row in rows] == ["Start", "Load", 1, 2, 3, 4, "Unload", "End"]


def test_maps_satnavs_and_the_timeline_tell_a_pickup_from_a_delivery():
    instance, plan = planned()
    points = gpxpy.parse(FORMATS["gpx"].write(instance, plan).decode()).routes[0].points
    verbs = ["Leave", "Load", "Collect", "Serve", "Deliver", "Serve", "Unload", "Back"]
    assert [point.description.split()[0] for point in points] == verbs
    features = json.loads(FORMATS["geojson"].write(instance, plan))["features"]
    assert features[-1]["properties"]["profile"] == "bicycle"
    content = map_content(Notation(instance), plan)
    assert [each["line"] for each in content["shipments"]] == [[[47.11, 9.51], [47.13, 9.52]]]
    assert [stop["pickup"] for stop in content["routes"][0]["stops"]] == [True, False, False, False]
    bars = route_bars(Notation(instance), schedules(instance, plan)[0], 0)
    assert {"Load", "Pickup", "Service", "Unload"} <= {bar.kind for bar in bars}


@pytest.mark.parametrize(("profile", "minutes"), [("bike", 5.783), ("car", 2 * 2.167)])
def test_a_leg_takes_its_vehicles_time_at_that_hour(profile, minutes):
    """From home to the depot is 1.446 km. A rush hour doubles a car's time, but not a bicycle's."""
    instance = read(ORDERS, fleet=FLEET.replace("bike", profile), departure="opening")
    instance = replace(instance, rush_hours=(RushHour(0, 3600, 2),))
    arrival = table(FORMATS["csv"].write(*planned(instance)))["arrival"][0]
    assert arrival == f"08:{int(minutes):02}:{round(minutes % 1 * 60):02}"


def test_shipments_and_profiles_are_kept_in_a_saved_day_and_a_result(tmp_path):
    instance, plan = planned()
    saved = vrpce.load(save_as(instance, "stops"))
    result = vrpce.solve(saved, "cost", vrpce.Settings(loops=1))
    vrpce.write_result(result, tmp_path / "result.json")
    opened = vrpce.read_result(tmp_path / "result.json").instance
    assert FORMATS["csv"].write(*planned(opened)) == FORMATS["csv"].write(instance, plan)
