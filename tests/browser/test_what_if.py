"""The What if page, as an owner works it."""

import re

from playwright.sync_api import expect

from tests.browser.screen import button, csv_file, drop, map_of, open_tab, select
from vrpce import load


def ask(page, question):
    page.get_by_test_id("stRadio").get_by_text(question, exact=True).click()
    expect(page.get_by_role("heading", name=question)).to_be_visible()


def test_the_saving_and_then_a_customers_cost(page, server):
    day = load("example-day")
    rows = (f"Van {k % 3 + 1},{k},{stop}" for k, stop in enumerate(day.ids[day.depots :]))
    page.goto(f"{server.url}/what_if?day=example-day")
    drop(page, csv_file("now.csv", "Driver,Stop no,Order no\nVan 1,1,<b>9"))
    expect(page.get_by_role("alert")).to_contain_text("now.csv, row 2")
    drop(page, csv_file("now.csv", "\n".join(["Driver,Stop no,Order no", *rows])))
    button(page, "Compare").click()
    today = page.get_by_role("row").filter(has_text="As driven today")
    expect(page.get_by_text(re.compile(r"Today's routes break \d+ rules"))).to_be_visible()
    priced = today.text_content()
    page.reload()
    expect(today).to_have_text(priced)

    ask(page, "What does this customer cost?")
    expect(page.get_by_text("add up to the plan's")).to_be_visible()
    expect(map_of(page, "shares-map").locator(".leaflet-container")).to_be_visible()
    open_tab(page, "Quote a new order")
    select(page, "Place", day.names[-1])
    button(page, "Quote").click()
    expect(page.get_by_text("The cheapest slot is")).to_be_visible()
