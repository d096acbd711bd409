"""A dispatcher's day: a stop moved by hand, a locked route, and a van that breaks down."""

import re
import zipfile
from dataclasses import replace

import pytest
from playwright.sync_api import expect

import vrpce
from tests.browser.screen import (
    button,
    download,
    fill,
    map_of,
    open_result,
    points,
    select,
    value,
    verdict,
    wait_for_end,
)
from tests.replanning.days import quickly, street, van
from tests.replanning.test_promises import morning as promised_morning
from vrpce._model.objectives import parse_objectives
from vrpce._runs.live_runs import LiveRuns


@pytest.fixture(scope="module")
def morning():
    return quickly(vrpce.load("example-day"), "cost,delay")


def cell(page, day, stop):
    return page.locator(f".st-key-vehicles td[data-row='{day.row(stop)}']")


def expect_in_column(page, day, stop, column):
    expect(cell(page, day, stop)).to_have_js_property("cellIndex", column)


def drag(page, source, target):
    """`drag_to` scrolls to the target before the drag begins, and so may take another cell."""
    source.hover(position={"x": 10, "y": 10})
    page.mouse.down()
    source.hover(position={"x": 30, "y": 12})
    target.hover(position={"x": 10, "y": 10})
    target.hover()
    page.mouse.up()


def test_move_undo_lock_break_down_and_export(page, server, morning):
    day, plan = morning.instance, morning.recommended
    stop, (first, second, *_) = plan.routes[0][0], plan.vehicles
    open_result(page, server, morning)
    page.get_by_role("radio", name="Quick").click()
    cost = value(page, "Cost").inner_text()

    cell(page, day, stop).click()
    expect(map_of(page).locator(".picked")).to_be_visible()
    page.locator(".st-key-places").get_by_role(
        "button", name=re.compile(f"^(block icon )?{second}:")
    ).click()
    expect(verdict(page)).to_contain_text("Edit 1. Against Recommended")
    expect_in_column(page, day, stop, 2)
    assert len(points(page, "Edited")) == 1
    page.keyboard.press("Control+z")
    expect(verdict(page)).to_contain_text(re.compile("^Recommended"))
    expect(value(page, "Cost")).to_have_text(cost)
    expect_in_column(page, day, stop, 1)

    button(page, "Vehicle").click()
    button(page, "Lock its route").click()
    page.keyboard.press("Escape")
    button(page, "Search around the locks").click()
    expect(verdict(page)).to_contain_text("the locks")
    wait_for_end(page)
    assert points(page, "Before the locks")
    expect(page.locator(".st-key-vehicles .locked")).to_have_count(
        sum(day.row(each) >= day.depots for each in plan.routes[0])
    )

    button(page, "Plan again").click()
    fill(page, "The time now", "10:30")
    expect(page.get_by_text("stops are done")).to_be_visible()
    select(page, "Broken vehicles", first)
    page.get_by_text("Plan again from this plan").click()
    button(page, "Find new plans").click()
    expect(page.get_by_role("tabpanel")).to_contain_text(re.compile("Has broken down|off the road"))
    wait_for_end(page)
    with zipfile.ZipFile(download(page, "Their pages (ZIP)")) as archive:
        drivers = [name.removesuffix(".html") for name in archive.namelist()]
    offered = page.get_by_role("button", name="New page for")
    expect(offered).to_have_text([re.compile(f"{driver}$") for driver in drivers])
    assert drivers and first not in drivers


def test_the_keyboard_and_dragging_move_stops_and_a_reload_keeps_the_edit(page, server, morning):
    day, plan = morning.instance, morning.recommended
    stop = plan.routes[0][1] if plan.routes[0][1] != "depot" else plan.routes[0][2]
    open_result(page, server, morning)
    cell(page, day, plan.routes[0][0]).focus()
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Shift+ArrowRight")
    expect_in_column(page, day, stop, 2)
    expect(cell(page, day, stop)).to_be_focused()
    drag(page, cell(page, day, stop), cell(page, day, plan.routes[2][0]))
    expect_in_column(page, day, stop, 3)
    cell(page, day, stop).press("Delete")
    expect(value(page, "Left out")).to_have_text("1")

    on_map = map_of(page).locator(".leaflet-marker-pane")
    on_map.locator(".stop.out").drag_to(on_map.locator(".stop[data-row]").last)
    expect(value(page, "Left out")).to_have_text("0")
    button(page, "Leave out").click()
    expect(value(page, "Left out")).to_have_text("1")
    page.reload()
    expect(verdict(page)).to_contain_text("Edit 1. Against Recommended: ")
    button(page, "Discard").click()
    button(page, "Discard the edit").click()
    expect(verdict(page)).to_contain_text(re.compile("^Recommended"))


def small_day():
    """From 08:00, the lorry is full with 1 to 3, and is out until noon. Each van has one stop."""
    fleet = [van("Lorry", capacity=(3,)), van("Van A"), van("Van B"), van("Van C")]
    places = [3000, 6000, 9600, -12000, -13000, 9900]
    day = street(places, fleet, metric=True, opens_at=8 * 3600)
    day = replace(day, distance=day.distance / 100, due=[10 * 3600] * 7, loads=("crates",))
    routes = [["1", "2", "3"], ["4"], ["5"], ["6"]]
    plans = (vrpce.evaluate(day, routes),)
    objectives, settings = parse_objectives("cost,delay"), vrpce.Settings()
    return vrpce.Result(instance=day, objectives=objectives, settings=settings, plans=plans)


def move(page, day, stop, vehicle):
    cell(page, day, stop).click()
    place = re.compile(f"^(block icon )?{vehicle}:")
    page.locator(".st-key-places").get_by_role("button", name=place).click()
    expect(verdict(page)).to_contain_text("Edit 1. Against Recommended")


def find_new_plans(page, server):
    """The run that it starts, once that has ended."""
    before = page.url.partition("&")[0]
    button(page, "Find new plans").click()
    page.wait_for_url(lambda url: not url.startswith(before))
    expect(page.get_by_role("tab", name="New routes")).to_be_visible()
    wait_for_end(page)
    run_id = re.search(r"run=(\w+)", page.url)[1]
    return LiveRuns(server.home / "runs.sqlite", 1).get(run_id).result


def test_locks_outlast_a_reload_and_a_discarded_edit_and_hold_in_plan_again(page, server):
    morning = small_day()
    day, locks = morning.instance, page.locator(".st-key-locks")
    open_result(page, server, morning)
    cell(page, day, "3").click()
    button(page, "Lock to Lorry").click()
    expect(locks).to_contain_text("3 on Lorry")
    page.reload()
    move(page, day, "3", "Van C")
    expect(locks).to_contain_text("3 on Van C")
    button(page, "Discard").click()
    expect(verdict(page)).to_contain_text("Edit 1")
    button(page, "Discard the edit").click()
    expect(verdict(page)).to_contain_text(re.compile("^Recommended"))
    expect(locks).to_contain_text("3 on Lorry")

    button(page, "Vehicle").click()
    button(page, "Lock its route").click()
    expect(locks).to_contain_text("Route of Lorry")
    select(page, "Vehicle to change", "Van B")
    button(page, "Take off the road").click()
    expect(locks).to_contain_text("Van B stays in")
    page.reload()
    page.get_by_role("radio", name="Quick").click()
    button(page, "Plan again").click()
    fill(page, "The time now", "8:10")
    expect(page.get_by_text("stops are done")).to_be_visible()
    select(page, "Broken vehicles", "Van A")
    page.get_by_text("Plan again from this plan").click()
    for plan in find_new_plans(page, server).plans:
        assert plan.routes[0] == ["1", "2", "3"] and plan.vehicles == ["Lorry", "Van C"]


def test_a_full_lorry_goes_on_and_a_new_order_is_read_as_in_a_table(page, server):
    morning = small_day()
    open_result(page, server, morning)
    page.get_by_role("radio", name="Quick").click()
    move(page, morning.instance, "6", "Lorry")
    expect(verdict(page)).to_contain_text("It breaks the rules")
    button(page, "Plan again").click()
    button(page, "Add an order").click()
    fill(page, "Customer", "Late caller")
    select(page, "Place", "1")
    fill(page, "crates", 1)
    fill(page, "From", "1:00")
    fill(page, "Until", "3:00")
    fill(page, "The time now", "25:00")
    expect(page.get_by_role("dialog")).to_contain_text("no time of this day")
    fill(page, "The time now", "10:30")
    expect(page.get_by_text("2 of 6 stops are done at 10:30")).to_be_visible()
    result = find_new_plans(page, server)
    day, plan = result.instance, result.recommended
    assert not plan.unserved
    assert (day.names[-1], day.ready[-1], day.due[-1]) == ("Late caller", 5 * 3600, 7 * 3600)
    (change,) = vrpce.route_changes(plan)
    html = download(page, f"New page for {change.vehicle}").read_text(encoding="utf-8")
    (loading,) = re.findall("<details.*?</details>", html, re.DOTALL)
    assert loading.count("<li>") == 1 and "Late caller" in loading


def test_a_shipment_is_phoned_in_and_promises_are_kept_at_a_price(page, server):
    plan = promised_morning()
    aims, settings = parse_objectives("cost,delay"), vrpce.Settings()
    morning = vrpce.Result(
        instance=plan._instance, objectives=aims, settings=settings, plans=(plan,)
    )
    open_result(page, server, morning)
    page.get_by_role("radio", name="Quick").click()
    button(page, "Plan again").click()
    fill(page, "The time now", "8:33")
    button(page, "Add an order").click()
    page.get_by_text("Collect it first").click()
    select(page, "Collect at", "1")
    select(page, "Deliver at", "2")
    fill(page, "Max ride (min)", 45)
    page.get_by_text("The day is not on schedule").click()
    select(page, "Delayed vehicles", "A")
    page.get_by_text("Plan again from this plan").click()
    fill(page, "Delay of A (min)", 90)
    (shipment,) = find_new_plans(page, server).instance.shipments
    assert (shipment.pickup, shipment.delivery, shipment.max_ride) == ("N1", "N2", 45 * 60)
    page.get_by_role("tab", name="New routes").click()
    expect(page.locator(".st-key-promises")).to_contain_text("customers were told is not kept")
    button(page, "Keep the promises").click()
    expect(verdict(page)).to_contain_text("keeping every promise, cheapest plan against")
    page.reload()
    expect(verdict(page)).to_contain_text("against cheapest plan: 500")
