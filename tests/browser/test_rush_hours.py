"""Rush hours are typed in once, and hold for the next file too."""

import pytest
from playwright.sync_api import expect

from tests.browser import screen
from vrpce._readers.tables.template import template_csv


@pytest.fixture(autouse=True)
def _forgotten(server):
    yield
    (server.home / "rush-hours.json").unlink(missing_ok=True)


def test_an_own_table_outlasts_a_reload_and_serves_tomorrow(page, server):
    def upload(name):
        page.goto(f"{server.url}/data")
        screen.drop(page, screen.csv_file(name, template_csv().decode("utf-8-sig")))

    chart = page.get_by_role("img", name="Time to drive")
    upload("rush one.csv")
    screen.select(page, "Rush hours", "A usual town")
    screen.select(page, "As on a", "Tuesday")
    expect(chart.locator(".slow")).to_have_count(2)
    screen.select(page, "Rush hours", "My own table")
    screen.type_in_cell(page, 0, 2, "15", grid=1)
    expect(page.get_by_text("Rush hours, row 1: the factor is 15")).to_be_visible()
    expect(screen.button(page, "Save and plan")).to_be_disabled()
    screen.type_in_cell(page, 0, 2, "1,8", grid=1)
    expect(chart).to_contain_text("× 1.8")
    page.reload()
    expect(chart).to_contain_text("× 1.8")
    assert not (server.home / "rush-hours.json").exists()
    screen.button(page, "Save and plan").click()
    expect(page.get_by_text("Rush hours are in force")).to_be_visible()

    upload("rush two.csv")
    screen.select(page, "As on a", "Friday")
    expect(chart).to_contain_text("× 1.8")
    screen.button(page, "Use another file").click()
