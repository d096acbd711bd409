"""A day of thousands of stops, whose map is fetched apart from the page."""

import numpy as np
from playwright.sync_api import expect

import vrpce
from tests.browser.screen import map_of, open_result, open_tab, select


def test_a_large_day_is_stored_drawn_and_shown_in_parts(page, server):
    places = np.random.default_rng(1).uniform((47, 9), (47.05, 9.08), (2601, 2)).round(5)
    day = vrpce.load([{"latitude": north, "longitude": east} for north, east in places])
    plan = vrpce.evaluate(day, np.reshape(day.ids[1:], (65, 40)).tolist())
    objectives = (vrpce.Objective.DISTANCE, vrpce.Objective.DELAY)
    result = vrpce.Result(
        instance=day, objectives=objectives, settings=vrpce.Settings(), plans=(plan,)
    )
    open_result(page, server, result)
    vehicles = map_of(page).get_by_label("Vehicles on the map")
    expect(vehicles).to_contain_text("All 65 vehicles")
    expect(map_of(page).locator(".label .stop")).to_have_count(0)
    vehicles.select_option(index=3)
    expect(map_of(page).locator("path.dot")).to_have_count(40)

    open_tab(page, "Timeline")
    rows = page.locator(".st-key-timeline .ytick")
    expect(rows).to_have_count(20)
    select(page, "Vehicles shown", "Vehicles 61 to 65")
    expect(rows).to_have_count(5)
    expect(map_of(page).locator("path.dot")).to_have_count(40)
