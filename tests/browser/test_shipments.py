"""A courier's file with two addresses a row, from the upload to the map."""

from playwright.sync_api import expect

from tests.browser.screen import button, csv_file, drop, map_of, open_tab, value, wait_for_end

ORDERS = """Job,Pickup name,Pickup,Name,Dropoff,Qty
depot,,,Yard,"47.100, 9.500",
J1,Clinic,"47.110, 9.540",Lab,"47.150, 9.520",2
J2,,,Shop,"47.130, 9.480",1
"""
FLEET = "Name,Count,Capacity,Profile\nTrike,1,5,trike\n"
TIMES = """minutes,depot,J1 pickup,J1,J2
depot,0,10,20,30
J1 pickup,30,0,10,30
J1,30,30,0,10
J2,10,30,30,0
"""


def test_a_shipment_is_planned_on_its_vehicles_own_matrix(page, server):
    page.goto(f"{server.url}/data")
    drop(page, [csv_file("jobs.csv", ORDERS), csv_file("fleet.csv", FLEET)])
    expect(page.get_by_text('the profile "trike" is not known')).to_be_visible()
    uploader = page.get_by_test_id("stFileUploader").filter(has_text="A profile's matrix")
    uploader.locator("input").set_input_files(csv_file("trike times.csv", TIMES))
    expect(page.get_by_text("No problem found: 1 shipment and 1 other stop")).to_be_visible()
    page.reload()
    expect(map_of(page, "data-map").locator(".link")).to_have_count(1)
    button(page, "Save and plan").click()
    button(page, "Run").click()
    wait_for_end(page)

    expect(value(page, "Longest day")).to_have_text("40 min")
    map_of(page).locator(".label .pickup").hover()
    expect(map_of(page).get_by_text("Collect 2 for Lab")).to_be_visible()
    expect(map_of(page).locator(".link.pointed")).to_have_count(1)
    open_tab(page, "Stops")
    expect(page.get_by_text("Deliver 2 from Clinic")).to_be_visible()
