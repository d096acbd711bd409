"""Choosing between cost and reliability, and planning again from that choice."""

import re

from playwright.sync_api import expect

import vrpce
from tests.browser.screen import (
    button,
    click,
    expect_chosen,
    fill,
    map_of,
    open_result,
    open_tab,
    points,
    value,
    verdict,
    wait_for_end,
)
from vrpce._model.plan import plan_key
from vrpce._model.result import on_paper
from vrpce._views.words.measure_words import mean_count

ONE_LOOP = vrpce.Settings(loops=1, threads=1)


def test_from_the_plan_on_paper_to_a_reliable_day_that_is_planned_again(page, server):
    day = vrpce.load("example-day")
    careless = vrpce.solve(day, "cost", ONE_LOOP).plans
    result = vrpce.solve(day, "cost,expected-late", ONE_LOOP, start=careless)
    open_result(page, server, result)
    late = mean_count(result.recommended.measures["expected-late"])
    expect(value(page, "Late to expect")).to_have_text(f"{late} of 60")
    expect(verdict(page)).to_contain_text("the cheapest plan that is on time on paper")
    open_tab(page, "Will it hold?")
    expect(page.get_by_role("tabpanel")).to_contain_text(f"expect {late} of 60 stops")

    drivable = len(points(page))
    button(page, f"Show {len(result.plans) - drivable} with many late stops").click()
    button(page, "Cheapest").click()
    expect_chosen(page, plan_key(result.plans[0]))
    assert len(points(page)) == len(result.plans)
    button(page, "Hide those with many late stops").click()
    expect_chosen(page, plan_key(result.recommended))
    assert len(points(page)) == drivable

    click(page, points(page, "On time on paper")[0])
    expect(verdict(page)).to_contain_text("On time on paper")
    page.reload()
    expect_chosen(page, plan_key(on_paper(result)))

    expect(map_of(page).locator("path.area")).to_have_count(0)
    button(page, "View").click()
    page.get_by_text("Vehicles' areas").click()
    expect(map_of(page).locator("path.area").first).to_be_attached()
    page.keyboard.press("Escape")

    page.get_by_role("radio", name="Quick").click()
    button(page, "Plan again").click()
    fill(page, "The time now", "9:30")
    expect(page.get_by_text("stops are done")).to_be_visible()
    button(page, "Find new plans").click()
    expect(page.get_by_role("tab", name="New routes")).to_be_visible()
    wait_for_end(page)
    expect(value(page, "Late to expect")).to_have_text(re.compile(r"^[\d.]+ of 60$"))
