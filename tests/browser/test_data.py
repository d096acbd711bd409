"""A manager's spreadsheet, from upload to a chosen plan."""

import csv
import re
import shutil
from datetime import time

import openpyxl
import pytest
from playwright.sync_api import expect

import vrpce
from tests.browser import screen
from tests.browser.screen import csv_file, type_in_cell
from tests.readers.samples import xlsx
from tests.roads.maps import Map
from vrpce._paths import DATA
from vrpce._readers.tables.template import template_csv


def workbook():
    """40 shops under a title and Spanish headers, with two slips and the depot last."""
    with (DATA / "examples" / "example-50.csv").open(encoding="utf-8") as file:
        _, depot, *shops = csv.reader(file)
    rows = [
        [
            code.zfill(3),
            name,
            float(lat),
            float(lon),
            int(crates),
            *map(time.fromisoformat, window),
            int(minutes),
        ]
        for code, name, lat, lon, crates, *window, minutes in [*shops[:40], depot]
    ]
    rows[0][2] = None
    rows[1][5:7] = time(14), time(12, 30)
    header = ["Código", "Cliente", "Latitud", "Longitud", "Jaulas", "Desde", "Hasta", "Descarga"]
    return xlsx([["Reparto del lunes"], [], header, *rows])


def test_a_spreadsheet_goes_from_upload_to_a_chosen_plan(page, server, monkeypatch):
    page.goto(f"{server.url}/data")
    upload = {"name": "lunes.xlsx", "mimeType": "application/octet-stream", "buffer": workbook()}
    screen.drop(page, upload)

    expect(page.get_by_text("2 problems to mend")).to_be_visible()
    expect(page.get_by_text(re.compile(r"Row 4 \(Bar 1.*latitude is missing"))).to_be_visible()
    expect(screen.button(page, "Save and plan")).to_be_disabled()
    type_in_cell(page, 0, 3, "28.3915")
    expect(page.get_by_text("1 problem to mend")).to_be_visible()
    type_in_cell(page, 1, 7, "3 PM")
    expect(page.get_by_text("No problem found: 40 customers")).to_be_visible()
    expect(screen.map_of(page, "data-map").locator(".dot")).to_have_count(40)

    expect(page.get_by_text(re.compile('"Jaulas" is not used.* the demand'))).to_be_visible()
    page.get_by_text("Choose the columns and the depot").click()
    screen.select(page, "Demand", "Jaulas")
    expect(page.get_by_text("No capacity is given")).to_be_visible()
    screen.fill(page, "Capacity of each", 90)
    screen.fill(page, "Vehicles", 2)
    expect(page.get_by_text("At least 4 vehicles are needed")).to_be_visible()
    screen.fill(page, "Vehicles", 12)
    expect(page.get_by_text("No problem found")).to_be_visible()

    # A look at another page loses nothing.
    page.get_by_role("link", name="Runs").click()
    expect(page.get_by_role("heading", name="Runs")).to_be_visible()
    page.get_by_role("link", name="Data").click()
    screen.button(page, "Save and plan").click()

    page.get_by_role("radio", name="Quick").click()
    screen.button(page, "Run").click()
    screen.wait_for_end(page)
    point = screen.points(page)[0]
    screen.click(page, point)
    screen.expect_chosen(page, point["key"])
    with screen.download(page, "Download CSV").open(encoding="utf-8-sig") as file:
        stops = list(csv.DictReader(file))

    by_id = {stop["id"]: stop for stop in stops}
    assert (by_id["001"]["latitude"], by_id["002"]["due"]) == ("28.3915", "15:00:00")
    monkeypatch.setenv("VRPCE_HOME", str(server.home))
    instance = vrpce.load("lunes")
    assert (instance.capacity, instance.fleet, instance.demand[1]) == (90, 12, 8)
    vehicles = {stop["vehicle"] for stop in stops}
    routes = [[stop["id"] for stop in stops if stop["vehicle"] == v] for v in vehicles]
    assert vrpce.evaluate(instance, routes).values.distance == pytest.approx(point["x"])


def test_vehicles_outlast_a_reload_and_are_stored_only_on_saving(page, server, monkeypatch):
    def upload(name):
        page.goto(f"{server.url}/data")
        file = {"name": name, "mimeType": "text/csv", "buffer": template_csv()}
        screen.drop(page, file)

    upload("monday.csv")
    screen.button(page, "Vehicles differ, or have costs or breaks").click()
    screen.button(page, "More rules").click()
    page.get_by_text("Costs", exact=True).click()
    expect(page.get_by_test_id("stDataFrame").first).to_contain_text("Fixed cost")
    page.keyboard.press("Escape")
    type_in_cell(page, 0, 1, "many")
    expect(page.get_by_text('the count "many" is not a number')).to_be_visible()
    type_in_cell(page, 0, 1, "5")
    expect(page.get_by_text("No problem found")).to_be_visible()

    page.reload()
    expect(page.get_by_text("No problem found")).to_be_visible()
    assert not (server.home / "last-fleet.json").exists()
    screen.button(page, "Save and plan").click()
    expect(screen.button(page, "Run")).to_be_visible()

    stored = (server.home / "last-fleet.json").read_bytes()
    upload("tuesday.csv")
    expect(page.get_by_text("Set up as last time")).to_be_visible()
    screen.button(page, "More rules").click()
    page.get_by_text("Costs", exact=True).click()
    expect(page.get_by_test_id("stDataFrame").first).not_to_contain_text("Fixed cost")
    assert (server.home / "last-fleet.json").read_bytes() == stored
    page.keyboard.press("Escape")
    screen.button(page, "Save and plan").click()
    expect(screen.button(page, "Run")).to_be_visible()
    monkeypatch.setenv("VRPCE_HOME", str(server.home))
    assert vrpce.load("tuesday").fleet == 5


def test_a_corrected_cell_outlasts_another_sheet_and_a_reload(page, server, tmp_path, monkeypatch):
    book = openpyxl.Workbook()
    for sheet, latitude in ((book.active, None), (book.create_sheet("Tuesday"), 28.5)):
        for row in (
            ["id", "name", "latitude", "longitude"],
            ["1", "Bar", latitude, -16.3],
            ["depot", f"Yard of {sheet.title}", 28.3, -16.4],
        ):
            sheet.append(row)
    book.save(tmp_path / "sheets.xlsx")
    page.goto(f"{server.url}/data")
    screen.drop(page, tmp_path / "sheets.xlsx")
    expect(page.get_by_text("1 problem to mend")).to_be_visible()
    type_in_cell(page, 0, 3, "28.41")
    expect(page.get_by_text("served from “Yard of Sheet”")).to_be_visible()
    screen.fill(page, "Vehicles", 3)
    for title in ("Tuesday", "Sheet"):
        screen.select(page, "Sheet of orders", title)
        expect(page.get_by_text(f"served from “Yard of {title}”")).to_be_visible()
        page.reload()
        expect(page.get_by_text(f"served from “Yard of {title}”")).to_be_visible()
    screen.button(page, "Save and plan").click()
    expect(screen.button(page, "Run")).to_be_visible()
    monkeypatch.setenv("VRPCE_HOME", str(server.home))
    instance = vrpce.load("sheets")
    assert (instance.coordinates[1, 0], instance.fleet) == (28.41, 3)


def test_tomorrow_gets_the_speed_and_the_map_of_today(page, server, tmp_path, monkeypatch):
    town = Map().grid()
    town.house((50, 10), "Mill Lane", "1")
    town.house((650, 10), "Mill Lane", "2")
    orders = csv_file("today.csv", "Wer,Wo\nYard,1 Mill Lane\nBakery,2 Mill Lane\n")
    vans = csv_file("vans.csv", "Name,Count,Capacity\nVan,2,50\n")
    served = town.save(tmp_path / "served.osm").path
    maps = server.home / "maps"
    maps.mkdir(exist_ok=True)
    shutil.copy(served, maps)
    page.goto(f"{server.url}/data")
    screen.drop(page, [orders, vans])
    expect(page.get_by_text("No column was recognised")).to_be_visible()
    screen.select(page, "Address", "Wo")
    expect(page.get_by_text("Every address is placed")).to_be_visible()
    screen.select(page, "Travel times", "Estimate")
    screen.fill(page, "Average speed (km/h)", 18)
    expect(page.get_by_text(re.compile("18 km/h"))).to_be_visible()
    screen.button(page, "Save and plan").click()
    expect(screen.button(page, "Run")).to_be_visible()

    Map().grid().save(maps / "newer.osm")
    page.goto(f"{server.url}/data")
    screen.drop(page, orders | {"name": "tomorrow.csv"})
    expect(page.get_by_role("combobox", name="Map")).to_have_value("served.osm")
    screen.button(page, "Save and plan").click()
    expect(screen.button(page, "Run")).to_be_visible()
    monkeypatch.setenv("VRPCE_HOME", str(server.home))
    instance = vrpce.load("tomorrow")
    assert "18 km/h" in instance.travel_source and instance.vehicles[0].count == 2
    shutil.rmtree(maps)
