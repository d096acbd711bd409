"""The map, and the files that a chosen plan is taken away in."""

import json
import re
import shutil

import openpyxl
import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser.screen import button, download, map_of, open_result, open_tab, value
from tests.views.samples import ladder
from vrpce._storage.result_file import read_result

AWKWARD = "<b>=1+1</b> {{7*7}} ${1+1} `x` </script> 'é\" \\ *a*"


def awkward_result():
    return ladder(name=f"Round {AWKWARD}", names=(AWKWARD,) * 25)


def test_the_map_filters_keeps_its_view_and_shows_names_as_text(page, server):
    sent = []
    page.on("websocket", lambda socket: socket.on("framesent", lambda frame: sent.append(frame)))
    open_result(page, server, awkward_result())
    chart = map_of(page)
    colours = chart.locator("path.route")
    expect(colours).to_have_count(3)
    expect(chart.locator("path.land")).to_have_count(1)
    expect(chart.locator(".label .arrow").first).to_be_visible()
    expect(page.locator("table.vehicles")).to_contain_text(AWKWARD)
    expect(value(page, "Last vehicle back")).to_have_text(re.compile(r"^(08|09|10):\d\d$"))
    expect(page.get_by_text("Travel: made up for the tests.")).to_be_visible()

    expect(chart.get_by_role("link", name="OpenStreetMap")).to_have_attribute("target", "_blank")
    button(page, "Balanced").click()
    expect(value(page, "Lateness")).to_have_text("40 min")

    sent.clear()
    chart.get_by_label("Vehicles on the map").select_option("2")
    expect(colours).to_have_count(1)
    chart.locator(".label .stop.late").hover()
    expect(chart.locator(".tip")).to_contain_text(AWKWARD)
    expect(chart.locator(".tip")).to_contain_text("40 min late")
    box = page.locator(".st-key-map iframe").bounding_box()
    page.mouse.move(box["x"] + 70, box["y"] + 120)
    page.mouse.down()
    page.mouse.move(box["x"] + 90, box["y"] + 130, steps=3)
    page.wait_for_timeout(100)  # a pause before the release leaves the map no momentum
    page.mouse.up()
    depot = chart.locator(".label .depot").bounding_box()
    assert not sent

    button(page, "Most punctual").click()
    expect(chart.locator(".label .stop.late")).to_have_count(0)
    expect(colours).to_have_count(1)
    assert chart.locator(".label .depot").bounding_box() == pytest.approx(depot, abs=2)

    open_tab(page, "Timeline")
    expect(page.locator(".st-key-timeline .ytick")).to_have_text(["V1", "V2", "V3"])
    open_tab(page, "Stops")
    # All 24 have one name, so the two at the start of each route, at one place, are one call.
    expect(page.get_by_role("tabpanel").get_by_text(AWKWARD)).to_have_count(21)


@pytest.mark.thorough
def test_2000_customers_on_a_plane_get_a_plain_map(page, server):
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    result = ladder(2000, 1, geographic=False, metric=False, opens_at=None)
    open_result(page, server, result)
    expect(map_of(page).locator("canvas")).to_be_visible()
    map_of(page).get_by_label("Vehicles on the map").select_option("33")
    expect(map_of(page).locator("path.route")).to_have_count(1)
    expect(page.get_by_text("the file's own units")).to_be_visible()
    button(page, "Most punctual").click()
    expect(value(page, "Lateness")).to_have_text("0")
    button(page, "Print and export").click()
    expect(button(page, "VRPLIB solution (.sol)")).to_be_visible()
    expect(page.get_by_text("GPX")).to_have_count(0)
    assert not [url for url in asked if "openstreetmap" in url]


def test_every_export_holds_the_chosen_plan(page, server, tmp_path):
    result = awkward_result()
    plan = result.plans[0]
    open_result(page, server, result)
    button(page, "Shortest").click()
    expect(value(page, "Lateness")).to_have_text("1 h 10 min")
    button(page, "Drivers").click()
    with download(page, "Drivers' sheets to print (Excel)").open("rb") as workbook:
        assert len(openpyxl.load_workbook(workbook).worksheets) > plan.values.vehicles
    page.keyboard.press("Escape")
    button(page, "Print and export").click()
    assert json.loads(download(page, "Map layer (GeoJSON)").read_bytes())["features"]
    assert download(page, "Routes for a satnav (GPX)").read_bytes().count(b"</rte>") == 3
    assert " ".join(plan.routes[0]) in download(page, "VRPLIB solution (.sol)").read_text()
    table = pd.read_csv(download(page, "Vehicle table (CSV)"), dtype=str)
    assert table["V1"][1:9].tolist() == plan.routes[0]
    assert len(pd.read_csv(download(page, "All plans (CSV)"))) == 8
    assert read_result(download(page, "Result file, to open again (JSON)")).plans == result.plans
    report = shutil.copy(download(page, "Report to print or send (HTML)"), tmp_path / "report.html")

    asked = []
    page.on("request", lambda request: asked.append(request.url))
    page.goto(report.as_uri())
    expect(page.get_by_role("heading", level=1)).to_contain_text(AWKWARD)
    expect(page.locator(".values")).to_contain_text("1 h 10 min")
    expect(page.locator(".annotation-text")).to_contain_text(["Shortest"])
    expect(page.locator(".barlayer .trace").first).to_be_visible()
    expect(page.frame_locator("iframe").locator("path.route")).to_have_count(3)
    expect(page.locator("td", has_text=AWKWARD)).to_have_count(2 * 21)  # a cell a call
    assert [url for url in asked if url.startswith("http")] == []
    assert page.pdf(format="A4").count(b"/Type /Page\n") in (3, 4, 5)
