"""The bakery has the orders A1 and A2, and the inn next door B1. C1 is the bakery's other shop."""

import io
import re

import gpxpy
import numpy as np
import openpyxl
import pytest

import vrpce
from tests.exports.test_exports import table
from vrpce._exports import FORMATS
from vrpce._exports.driver_pages import driver_page
from vrpce._model.calls import calls
from vrpce._model.fleet import Break
from vrpce._model.plan import schedules
from vrpce._views.maps.map_content import map_content
from vrpce._views.tables.plan_tables import stop_table, vehicle_table
from vrpce._views.words.notation import Notation

ROUTE = ["A1", "A2", "B1", "C1"]


def bakery(**changes):
    places = np.array([(50, 10), (50.1, 10), (50.1, 10), (50.1, 10), (50.2, 10)])
    distance = 100 * abs(places[:, :1] - places[:, 0])
    fields = {
        "name": "Monday",
        "ids": ("depot", *ROUTE),
        "names": ("", "Bakery", "BAKERY", "Inn", "Bakery"),
        "demand": np.array([0.0, 3, 4, 1, 2]),
        "loads": ("crates",),
        "ready": np.zeros(5),
        "due": np.array([36_000.0, 7200, 3600, 7200, 7200]),
        "service": np.array([0.0, 300, 300, 300, 300]),
        "distance": distance,
        "travel_time": 60 * distance,
        "coordinates": places,
        "geographic": True,
        "opens_at": 8 * 3600,
        "details": {
            "A1": {"notes": "Back door", "phone": "030 123456"},
            "A2": {"notes": "Keep cool", "phone": "030 123456"},
        },
    }
    return vrpce.Instance(**fields | changes)


def grouped(instance, route=ROUTE):
    (driven,) = schedules(instance, vrpce.evaluate(instance, [route]))
    return [" ".join(instance.ids[row] for row in call.rows) for call in calls(instance, driven)]


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, ["A1 A2", "B1", "C1"]),
        ({"coordinates": None, "geographic": False}, ["A1 A2", "B1", "C1"]),
        ({"names": ("",) * 5}, ROUTE),
        ({"customer_numbers": {"A1": "7", "A2": "8", "B1": "8", "C1": "8"}}, ["A1", "A2 B1", "C1"]),
        ({"customer_numbers": {"A1": "7"}}, ["A1 A2", "B1", "C1"]),
    ],
)
def test_a_call_is_one_customer_at_one_place(changes, expected):
    assert grouped(bakery(**changes)) == expected


def test_another_stop_or_a_break_in_between_makes_two_calls():
    assert grouped(bakery(), ["A1", "B1", "A2", "C1"]) == ["A1", "B1", "A2", "C1"]
    lunch = Break(length=600, windows=((900, 900),))
    assert grouped(bakery(vehicles=(vrpce.Vehicle(breaks=(lunch,)),))) == ROUTE


def test_drivers_get_one_stop_with_every_order_and_the_csv_keeps_its_rows():
    instance = bakery()
    plan = vrpce.evaluate(instance, [ROUTE])
    written = {key: form.write(instance, plan) for key, form in FORMATS.items()}

    rows = table(written["csv"])[["id", "order", "call", "load", "start"]].to_numpy().tolist()
    assert rows[:3] == [
        ["A1", "1", "1", "10", "08:10:00"],
        ["A2", "2", "1", "7", "08:15:00"],
        ["B1", "3", "2", "3", "08:20:00"],
    ]

    page = " ".join(driver_page(instance, plan, plan.vehicles[0]).decode().split())
    assert "3 stops" in page and page.count('type="checkbox"') == 3 and page.count("tel:") == 1
    for text in ("Deliver <b>7 crates", "Leave 08:20", "Back door", "Keep cool", "08:00–09:00"):
        assert text in page
    assert "<bdi>A2</bdi>: 4 crates" in page  # in the loading list

    summary, sheet, loading = (
        list(each.iter_rows(min_row=6, values_only=True))
        for each in openpyxl.load_workbook(io.BytesIO(written["xlsx"]))
    )
    assert summary[0][1] == 3
    assert [row[:2] for row in sheet[1:-1]] == [(1, "A1\nA2"), (2, "B1"), (3, "C1")]
    assert sheet[1][5].hour == 9 and "A2: 4 crates, 08:00–09:00" in sheet[1][-1]
    assert [row[3] for row in loading] == ["C1", "B1", "A1\nA2"]
    assert loading[2][5:] == (7, None, "A1: 3 crates\nA2: 4 crates")

    points = gpxpy.parse(written["gpx"].decode()).routes[0].points
    assert [point.comment for point in points] == ["depot", "A1, A2", "B1", "C1", "depot"]


def test_the_map_and_the_tables_number_calls_as_the_driver_does():
    notation = Notation(instance := bakery())
    plan = vrpce.evaluate(instance, [["A1", "A2", "B1"], ["C1"]])
    markers = map_content(notation, plan)["routes"][0]["stops"]
    assert [marker["tip"].split("\n")[:2] for marker in markers] == [
        ["V1, stop 1", "Bakery (2 orders: A1, A2)"],
        ["V1, stop 2", "B1 Inn"],
    ]

    def cells(html):
        rows = [re.findall("<t[dh].*?</t[dh]>", row, re.S) for row in html.split("<tr")[2:]]
        return [[" ".join(re.sub("<.*?>", "", cell).split()) for cell in row] for row in rows]

    first, _ = cells(stop_table(notation, plan, range(1)))
    assert (first[1], first[2], first[-1]) == ("1", "Bakery (2 orders: A1, A2)", "7 crates")
    assert cells(vehicle_table(notation, plan, range(2)))[-4:] == [
        ["Stop 1", "A1 Bakery", "C1 Bakery"],
        ["", "A2 (same call)", ""],
        ["Stop 2", "B1 Inn", "Depot"],
        ["", "Depot", ""],
    ]
