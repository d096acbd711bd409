"""A manager's morning: from orders and vehicles to a page on a driver's phone."""

import re
import shutil

from playwright.sync_api import expect

import vrpce
from tests.browser.screen import (
    button,
    csv_file,
    download,
    drop,
    fill,
    map_of,
    open_tab,
    select,
    set_in,
    type_in_cell,
    value,
    verdict,
    wait_for_end,
)

# Each van has room for three shops, and none may reload, so one of the seven does not fit.
ORDERS = """id,name,latitude,longitude,Demand (kg),Window,Service (min),Needs,Phone,Notes
depot,Yard,28.336,-16.374,0,07:00-17:00,0,,,
1,Fish *shop* <b>,28.463,-16.262,100,08:00-09:00,10,fridge,+34 000 000 001,Ring <i>twice
2,Bar,28.487,-16.316,100,08:00-09:00,10,,,
3,Hotel,28.411,-16.548,100,08:00-09:00,10,,,
4,Grocer,28.390,-16.523,100,"09:00-12:00, 15:00-16:00",10,,,
5,Café,28.123,-16.726,100,08:00-09:30,10,,,
6,Bakery,28.077,-16.558,100,12:00-14:00,10,,,
7,Kiosk,28.358,-16.374,100,08:00-16:00,10,,,
"""
VEHICLES = """Name,Count,Capacity (kg),Has,Fixed cost,Cost per km,Break (min),Break window
Van,1,300,,40,0.3,30,12:00-13:00
Cold <van>,1,300,fridge,60,0.4,30,12:00-13:00
"""


def test_from_orders_and_vehicles_to_a_drivers_phone(page, server, tmp_path):
    page.goto(f"{server.url}/data")
    files = [csv_file("wednesday.csv", ORDERS), csv_file("vans.csv", VEHICLES)]
    drop(page, files)
    button(page, "Save and plan").click()
    expect(page.get_by_role("combobox", name="Trade off")).to_have_value("Cost or reliability")
    page.get_by_role("radio", name="Quick").click()
    expect(page.get_by_text("Effort: 1 s")).to_be_visible()
    button(page, "Run").click()
    wait_for_end(page)
    expect(verdict(page)).to_contain_text(re.compile("^Recommended"))
    expect(value(page, "Left out")).to_have_text("1")
    expect(map_of(page).locator(".key")).to_contain_text("Left out")

    button(page, "Why, and what would fit").click()
    expect(page.get_by_role("tabpanel")).to_contain_text(re.compile(r"for [\d.]+ € more"))
    button(page, "Apply").first.click()
    expect(value(page, "Left out")).to_have_text("0")
    expect(value(page, "Late to expect")).to_have_text(re.compile("of 7$"))
    wait_for_end(page)
    open_tab(page, "Will it hold?")
    page.get_by_role("radio", name="Bad traffic").click()
    expect(verdict(page)).to_contain_text("In bad traffic, expect")
    expect(page.get_by_text("An assumed spread, not a forecast")).to_be_visible()

    set_in(page, "Prices", An_hour_late=123)
    expect(verdict(page)).to_contain_text("At your prices")
    button(page, "Prices").click()
    fill(page, "Currency", "CHF")
    expect(value(page, "Cost")).to_contain_text("CHF")
    page.keyboard.press("Escape")
    set_in(page, "Limits", Vehicles=9)
    expect(page.get_by_role("button", name="Limits (1)")).to_be_visible()
    page.reload()
    expect(value(page, "Cost")).to_contain_text("CHF")
    expect(page.get_by_role("button", name="Limits (1)")).to_be_visible()
    button(page, "Prices").click()
    expect(page.get_by_role("spinbutton", name="An hour late")).to_have_value("123")
    page.keyboard.press("Escape")

    button(page, "Drivers").click()
    select(page, "One driver", "Cold <van>")
    expect(button(page, "Page for Cold <van>")).to_be_visible()
    saved = shutil.copy(download(page, "Page for Cold <van>"), tmp_path / "driver.html")
    page.set_viewport_size({"width": 360, "height": 740})
    page.goto(saved.as_uri())
    expect(page.get_by_role("heading", level=1)).to_have_text("Cold <van>")
    fish = page.locator(".step.stop", has_text="Fish *shop* <b>")
    expect(fish).to_contain_text("Ring <i>twice")
    expect(fish.get_by_role("link", name="Navigate")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


EXPORT = """Order No,Delivery date,Customer No,Customer,Latitude,Longitude,Weight (kg),Service (min)
S1,2031-01-13,K1,Café,47.177,9.514,80,10
S2,2031-01-13,K1,Café,47.177,9.514,20,10
S3,2031-01-13,K2,Markt,47.141,9.521,90,15
S4,2031-01-14,K2,Markt,47.141,9.521,60,15
S5,2031-01-14,K2,Markt,47.141,9.521,10,15
S6,2031-01-14,K1,Café,47.177,9.514,70,10
"""


def test_the_second_day_takes_two_clicks_and_knows_its_customers(page, server, monkeypatch):
    monkeypatch.setenv("VRPCE_HOME", str(server.home))
    vans = csv_file("vans.csv", "Name,Capacity (kg)\nAna,100\nBen,100\n")
    page.goto(f"{server.url}/data")
    drop(page, [csv_file("export.csv", EXPORT), vans])
    expect(page.get_by_text("Where is the depot?")).to_be_visible()
    fill(page, "Depot's address or coordinates", "47.17, 9.50")
    expect(page.get_by_text("No problem found")).to_contain_text("3 orders for 2 customers")
    page.get_by_text("Count the service time once a call").click()
    page.get_by_text("Add 2 new customers to my list").click()
    button(page, "Save and plan").click()
    page.get_by_role("radio", name="Quick").click()
    button(page, "Run").click()
    wait_for_end(page)
    button(page, "Drivers").click()
    button(page, "Remember these drivers").click()
    expect(page.get_by_text("These are the usual drivers")).to_be_visible()

    page.goto(f"{server.url}/data")
    drop(page, csv_file("export.csv", EXPORT))
    button(page, "Save and plan").click()
    expect(button(page, "Run")).to_be_enabled()
    tuesday = vrpce.load("export 2031-01-14")
    assert tuesday.ids == ("depot", "S4", "S5", "S6")
    assert tuesday.coordinates[0].tolist() == [47.17, 9.5]
    assert (tuesday.service.sum(), tuesday.setup[1]) == (0, 900)
    assert {tuesday.usual_drivers["S4"], tuesday.usual_drivers["S6"]} == {"Ana", "Ben"}

    page.goto(f"{server.url}/data")
    button(page, "Customers").click()
    type_in_cell(page, 1, 5, "soon")
    expect(page.get_by_text("Not saved yet")).to_be_visible()
    type_in_cell(page, 1, 5, "9:00-11:00")
    expect(button(page, "Undo my changes")).to_be_visible()
    button(page, "Done").click()
    drop(page, csv_file("export.csv", EXPORT))
    select(page, "Day", "Tue 14 Jan")
    expect(page.get_by_test_id("stDataFrame").last).to_contain_text("S4")
    type_in_cell(page, 1, 4, "147", grid=-1)
    expect(page.get_by_text(re.compile(r"Row 6.*latitude"))).to_be_visible()
    button(page, "Use another file").click()
    drop(page, csv_file("amounts.csv", "Customer No,Weight (kg)\nK1,5\nK2,7\n"))
    button(page, "From 47.17, 9.50, as last time").click()
    expect(page.get_by_text("No problem found: 2 customers")).to_be_visible()
    expect(page.get_by_text(re.compile("filled in .*the window")).first).to_be_visible()
