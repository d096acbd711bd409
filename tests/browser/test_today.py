"""The Today page."""

import csv
import io
import socket
import zipfile

from playwright.sync_api import expect

from tests.browser.phone import add_proofs, expect_next, press
from tests.browser.screen import button, download, fill, map_of, open_tab, select, value
from tests.service.days import planned_run, set_clock

MAP = "document.querySelector('.st-key-map iframe').contentWindow.routeMap"


def van(page, name):
    return page.locator(".st-key-vans tr").filter(has_text=name)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def test_a_plan_goes_out_and_reports_made_offline_are_found(page, phone, server, office):
    page.goto(f"{server.url}/?run={planned_run(office)[0]}")
    button(page, "Drivers").click()
    button(page, "Send out").click()
    expect(page.get_by_text("Each of 2 drivers gets a link")).to_be_visible()
    assert not office.days()
    button(page, "Send out").click()
    expect(page.get_by_text("No link works until")).to_be_visible()
    page.get_by_text("What phones need").first.click()
    fill(page, "Port", port := free_port())
    button(page, "Start the service").click()
    expect(page.locator(".st-key-codes code").first).to_contain_text(f"127.0.0.1:{port}/d/")
    expect(page.locator(".st-key-codes img")).to_have_count(2)
    customers = download(page, "Customers' links (CSV)").read_text("utf-8-sig")
    assert len(list(csv.DictReader(io.StringIO(customers)))) == 5
    set_clock(office, day := office.days()[0].id, 15)
    phone.goto(page.locator(".st-key-codes code").first.inner_text())
    expect_next(phone, "Bakery")
    phone.evaluate("navigator.serviceWorker.ready.then(() => true)")
    button(page, "Follow the day").click()
    expect(van(page, "Ana")).to_contain_text("Seen")
    expect(van(page, "Ben")).to_contain_text("Not opened")

    phone.context.set_offline(True)
    button(page, "Stop the service").click()
    expect(page.get_by_text("The service is off")).to_be_visible()
    press(phone, "Arrived")
    add_proofs(phone)
    press(phone, "Done")
    expect_next(phone, "Butcher")
    press(phone, "Failed")
    press(phone, "Refused")
    phone.reload()
    expect(phone.get_by_role("status")).to_contain_text("3 reports wait")
    expect(value(page, "Done")).to_have_text("0 of 5")
    button(page, "Start the service").click()
    zoom = page.evaluate(f"{MAP}.zoomOut(0.5, {{animate: false}}).getZoom()")
    phone.context.set_offline(False)
    expect(value(page, "Done")).to_have_text("1 of 5")
    expect(page.locator(".st-key-attention")).to_contain_text("Refused. Kept for tomorrow.")
    expect(map_of(page).locator(".label .failed")).to_have_count(1)
    assert page.evaluate(f"{MAP}.getZoom()") == zoom

    button(page, "Try again today").click()
    expect(button(page, "Keep for tomorrow")).to_be_visible()
    button(page, "Report a change").click()
    select(page, "Broken vehicles", "Ben")
    page.get_by_text("What has changed?").click()
    button(page, "Save and plan again").click()
    expect(page.locator(".st-key-new-plan")).to_contain_text("1 stop that had no route")
    page.reload()
    button(page, "Send new routes").click()
    expect(van(page, "Ana")).to_contain_text("Change not seen")
    expect(van(page, "Ben")).to_contain_text("Broken down")
    expect(phone.locator("#news")).to_contain_text("Butcher")
    press(phone, "Got it")
    expect(van(page, "Ana")).not_to_contain_text("Change not seen")

    open_tab(page, "Planned against driven")
    expect(page.locator(".st-key-driven")).to_contain_text("Left with <i>Eva</i>")
    select(page, "Proof of delivery", "Bakery")
    expect(page.locator(".st-key-proofs img")).to_have_count(2)
    with zipfile.ZipFile(download(page, "With proofs (ZIP)")) as archive:
        assert len(archive.namelist()) == 3
    page.get_by_text("Personal data").click()
    button(page, "Delete this day's now").click()
    button(page.get_by_role("dialog"), "Delete").click()
    expect(page.get_by_text("It has no photo or signature")).to_be_visible()
    assert office.state(day).stop("A1").state == "done"
    button(page, "Stop the service").click()
    expect(page.get_by_text("The service is off")).to_be_visible()


def test_the_demonstration_drives_itself_and_leaves_nothing_behind(page, server, office):
    page.goto(f"{server.url}/today")
    expect(page.get_by_text("No plan has been sent out yet.")).to_be_visible()
    button(page, "Watch a demonstration").click()
    expect(page.get_by_text("The drivers are made up")).to_be_visible()
    expect(value(page, "Done")).to_have_text("0 of 60")
    (facts,) = office.days()
    set_clock(office, facts.id, 24 * 60 / facts.clock.speed)
    expect(page.get_by_text("every route is finished")).to_be_visible()
    expect(value(page, "Failed")).to_have_text("2")
    button(page, "End it").click()
    expect(page.get_by_text("No plan has been sent out yet.")).to_be_visible()
    assert facts.runs[0] not in [run.id for run in office.runs.saved()]
