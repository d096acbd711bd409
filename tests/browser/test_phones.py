"""The pages of drivers and customers, on a phone."""

import io

from PIL import Image
from playwright.sync_api import expect

from tests.browser.phone import add_proofs, expect_next, press
from tests.service.days import ORDERS, plan_again_and_send, send, wait_for
from tests.service.process import Service
from vrpce._exports.driver_pages import driver_page
from vrpce._readers.added_orders import Order, with_order

# The butcher has two orders, which are one call.
TWO_FOR_ONE = [*ORDERS, ORDERS[1] | {"Order no": "A6"}]
ROUTES = {"Ana": ["A1", "A2", "A6", "A3"], "Ben": ["A4", "A5"]}


def test_a_driver_reports_without_a_signal_and_gets_a_new_route(phone, page, server, office):
    with Service(server.home) as service:
        day = send(office, 15, TWO_FOR_ONE, ROUTES)
        links = office.access.links(day)
        phone.goto(links.drivers["Ana"])
        expect_next(phone, "Bakery")
        expect(phone.get_by_role("button", name="Done")).to_be_in_viewport()
        wait_for(lambda: office.state(day).van("Ana").has_seen_route)
        phone.evaluate("navigator.serviceWorker.ready.then(() => true)")

        # The browser's own switch does not reach a service worker, so the service goes too.
        phone.context.set_offline(True)
        service.kill()
        press(phone, "Arrived")
        add_proofs(phone)
        press(phone, "Done")
        expect_next(phone, "Butcher")
        press(phone, "Done")
        expect_next(phone, "Café <b>Nord</b>")
        phone.reload()
        expect(phone.get_by_role("status")).to_have_text("No signal. 3 reports wait to be sent.")
        press(phone, "Undo")
        expect_next(phone, "Butcher")
        press(phone, "Failed")
        phone.get_by_label("No. A2").uncheck()
        press(phone, "Refused")
        press(phone, "Done")
        expect(phone.get_by_role("status")).to_contain_text("6 reports wait")
        assert office.state(day).van("Ana").last_report is None

        service.start()
        phone.context.set_offline(False)
        expect(phone.get_by_role("status")).to_have_text("All reports are sent.")
        state = office.state(day)
        kinds = ["seen", "arrived", "done", "done", "undo", "failed", "done"]
        assert [report.kind for report in state.day.reports] == kinds
        assert [stop.state for stop in state.van("Ana").stops] == ["done", "done", "failed", "open"]
        proof = state.stop("A1").report
        assert (proof.note, proof.proofs) == ("Left with <i>Eva</i>", ("photo", "signature"))
        assert Image.open(io.BytesIO(office.proof(day, proof, "signature"))).getextrema()[0] < 50

        office.tell(day, "broken", vehicle="Ben")
        office.cancel(day, ["A3"])
        office.change_orders(day, lambda old: with_order(old, Order("Kiosk", "A3", [0], 60)))
        plan_again_and_send(office, day)
        expect(phone.locator("#news")).to_contain_text("Kiosk")
        expect(phone.locator("#news")).to_contain_text("Cancelled: Café <b>Nord</b>.")
        assert not office.state(day).van("Ana").has_seen_route
        press(phone, "Got it")
        wait_for(lambda: office.state(day).van("Ana").has_seen_route)

        phone.evaluate("document.documentElement.style.fontSize = '200%'")
        assert phone.evaluate("document.documentElement.scrollWidth") <= 360
        office.access.withdraw(day, "driver", "Ana")
        phone.reload()
        expect(phone.get_by_text("This link does not work")).to_be_visible()
        phone.goto(links.stops["A1"])
        expect(phone.get_by_text("Delivered at")).to_be_visible()
        page.goto(f"{service.url}/docs")
        expect(page.get_by_text("Plan a day")).to_be_visible()


def test_a_drivers_file_keeps_its_ticks_until_the_next_day(phone, office, tmp_path):
    plan, file = office.day(send(office)).plan, tmp_path / "Ana.html"
    file.write_bytes(driver_page(plan._instance, plan, "Ana"))
    phone.goto(file.as_uri())
    phone.get_by_label("Stop 2 is done").check()
    phone.reload()
    assert [box.is_checked() for box in phone.get_by_role("checkbox").all()] == [False, True, False]
    phone.clock.set_system_time(phone.evaluate("Date.now()") / 1000 + 86400)
    phone.reload()
    expect(phone.get_by_label("Stop 2 is done")).not_to_be_checked()
