"""From a list of addresses to routes along the roads."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.screen import button, drop, map_of, value, wait_for_end
from tests.roads.maps import Map, at, metres
from vrpce._storage.address_book import read_book

ORDERS = """id,name,address
depot,Yard,1 Mill Lane
1,Bakery,2 Mill Ln
2,Garage,5 Twin Lane
3,Forge,The Old Forge {{7*7}}
4,Studio,5 Twin Lane
"""


@pytest.fixture
def town(tmp_path):
    town = Map().grid()
    town.street("</script>{{7*7}}${1+1}`", (0, -120), (700, -120))
    town.house((50, 10), "Mill Lane", "1")
    town.house((650, 10), "Mill Lane", "2")
    town.house((10, 650), "Twin Lane", "5")
    town.house((690, 650), "Twin Lane", "5")
    return town.save(tmp_path / "town.osm").path


def test_from_addresses_through_a_pin_to_routes_on_the_roads(
    page, server, town, tmp_path, monkeypatch
):
    (tmp_path / "village.csv").write_text(ORDERS)
    page.goto(f"{server.url}/data")
    drop(page, [tmp_path / "village.csv", town])

    expect(page.get_by_text("Check 3 of 5 addresses.")).to_be_visible()
    expect(page.get_by_text("Until you place it, it is not planned.")).to_be_visible()
    pins = page.frame_locator(".st-key-pins iframe")
    expect(pins.get_by_text("</script>{{7*7}}${1+1}`")).to_be_visible()
    expect(pins.get_by_text("OpenStreetMap")).to_be_visible()
    pins.locator(".leaflet-container").click()
    button(page, "Use my pin").click()

    # Two customers have written the same address, and each gets its own choice.
    expect(page.get_by_text("Check 2 of 5 addresses.")).to_be_visible()
    for name in ("Studio", "Garage"):
        page.get_by_text(re.compile(rf"5 Twin Lane: row \d \({name}\)")).click()
        expect(page.get_by_text(f"{name}: 5 Twin Lane")).to_be_visible()
    expect(pins.locator(".candidate")).to_have_count(2)
    page.get_by_role("button", name=re.compile("2 · 5 Twin Lane")).click()
    expect(page.get_by_text("Check 1 of 5 addresses.")).to_be_visible()
    page.get_by_role("button", name=re.compile("2 · 5 Twin Lane")).click()
    expect(page.get_by_text("Every address is placed")).to_be_visible()
    monkeypatch.setenv("VRPCE_HOME", str(server.home))
    forge, garage, studio = read_book()
    assert metres(forge.position, at(350, 330)) < 60
    assert (garage.name, studio.name) == ("Garage", "Studio")

    button(page, "Save and plan").click()
    button(page, "Run").click()
    wait_for_end(page)
    # The streets are a grid, and straight lines to the forge would cut across it.
    along_the_grid = re.compile(r"^M(?:(\d+) (\d+)L(?=\1 |\d+ \2(?!\d))){4,}\d+ \d+$")
    expect(map_of(page).locator("path.route").first).to_have_attribute("d", along_the_grid)
    expect(map_of(page).get_by_text("OpenStreetMap").first).to_be_visible()
    expect(page.get_by_text("estimated")).to_have_count(0)


def test_a_bad_map_or_pin_changes_nothing_and_an_unplaced_order_is_named(
    page, server, town, tmp_path
):
    stored = server.home / "maps" / "town.osm"
    whole = town.read_bytes()
    (tmp_path / "lanes.csv").write_text(
        "id,name,address\ndepot,Yard,1 Mill Lane\n1,Bakery,2 Mill Ln\n9,Abbey,Nowhere at all"
    )
    page.goto(f"{server.url}/data")
    drop(page, [tmp_path / "lanes.csv", town])
    expect(page.get_by_text("Check 1 of 3 addresses.")).to_be_visible()

    town.write_bytes(whole[:100] + whole[100:].replace(b"50.0", b"51.0")[:2000])
    page.get_by_text("Add another map").click()
    page.get_by_label("An OpenStreetMap file").locator("input").set_input_files(town)
    expect(page.get_by_text("the map is damaged or cut short")).to_be_visible()
    assert stored.read_bytes() == whole

    pins = page.frame_locator(".st-key-pins iframe")
    for _ in range(6):
        pins.get_by_title("Zoom out").click()
        expect(pins.locator(".leaflet-zoom-anim")).to_have_count(0)
    pins.locator(".leaflet-container").click(position={"x": 80, "y": 30})
    button(page, "Use my pin").click()
    expect(page.get_by_text("That place lies outside town.osm")).to_be_visible()
    book = server.home / "addresses.json"
    assert not book.exists() or "Nowhere" not in book.read_text()

    button(page, "Save and plan").click()
    names, runs = set(), []
    for _ in range(2):
        button(page, "Run").click()
        # Otherwise the last run's end would pass for this one's.
        page.wait_for_url(lambda url: "run=" in url and not any(run in url for run in runs))
        runs.append(re.search(r"run=\w+", page.url)[0])
        expect(page.get_by_test_id("stApp")).to_have_attribute(
            "data-test-script-state", "notRunning"
        )
        wait_for_end(page)
        expect(page.get_by_text(re.compile("Not planned: 1 order.*Abbey, Nowhere"))).to_be_visible()
        expect(value(page, "Left out")).to_have_text("1")
        with page.expect_download() as started:
            button(page, "Download CSV").click()
        assert "Abbey" in started.value.path().read_text("utf-8")
        names.add(started.value.suggested_filename)
    assert len(names) == 2
    assert all(re.fullmatch(r"lanes-Recommended-\w{4}-plan.csv", name) for name in names)
