"""From a week to one of its days, and back."""

from playwright.sync_api import expect

from tests.browser.screen import button, download, map_of, open_result, select, value, verdict
from tests.weeks import planned_week


def test_a_day_is_changed_and_sent_out_and_its_week_knows(page, server, office):
    week, table = open_result(page, server, planned_week()), page.get_by_label("The week")
    expect(table.get_by_role("row", name="Ben")).to_contain_text("day off")
    days = map_of(page, "week-map").get_by_label("Days on the map")
    expect(days.locator("option")).to_have_count(4)
    days.select_option("Tue")
    expect(map_of(page, "week-map").locator("path.route")).to_have_count(1)

    button(page, "Tue 6 Jan").click()
    expect(value(page, "Distance")).to_have_text("80.0 km")
    assert [run.id for run in office.runs.saved() if run.id.startswith(week)] == [week]
    button(page, "Edit").click()
    select(page, "Stop to change", "b =Bakery")
    page.get_by_role("button", name="Ben:").click()
    expect(value(page, "Distance")).to_have_text("120.0 km")

    button(page, "Whole week").click()
    expect(verdict(page)).to_contain_text("Tue was changed: 50 € more.")
    expect(table.get_by_role("row", name="Ben")).to_contain_text("40 km")
    assert b"b,Tue,,Ben," in download(page, "Visit days (CSV)").read_bytes()

    page.reload()
    button(page, "Tue 6 Jan · changed").click()
    expect(verdict(page)).to_contain_text("Edit 1")
    button(page, "Drivers").click()
    button(page, "Send out").click()
    expect(page.get_by_text("Each of 2 drivers gets a link")).to_be_visible()
    button(page, "Send out").click()
    page.wait_for_url("**day=**")
    assert [day.date for day in office.days()] == ["2099-01-06"]
    page.goto(f"{server.url}/?run={week}")
    expect(button(page, "Tue 6 Jan · sent out")).to_be_visible()
    office.runs.delete(week)
