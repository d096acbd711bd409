"""Stops that are left out: a remedy is applied, and a customer's orders move together."""

import re

import numpy as np
from playwright.sync_api import expect

from tests.advice.days import MINUTE, street
from tests.browser.screen import button, open_result, open_tab, select, value, verdict
from tests.views.samples import result_of
from vrpce import Vehicle, evaluate, replan
from vrpce._model.objectives import parse_objectives

OBJECTIVES = parse_objectives("cost,delay")


def vans(count, **rules):
    return [Vehicle(name="Van", count=count, cost_per_km=1, **rules)]


def apply(page, words):
    offer = page.get_by_test_id("stHorizontalBlock").filter(has_text=words).last
    button(offer, "Apply").click()


def test_a_remedy_gives_the_plan_that_was_quoted(page, server):
    """A search would rather serve `e` and `f`, which are near and never late, than `a` to `d`."""
    due = np.array([999, 20, 20, 20, 20, 999, 999]) * MINUTE
    fields = {"due": due, "priority": [0, 0, 0, 0, 1, 0, 0], "allow_unserved": True}
    day = street([50, 60, 70, 80, 5, 6], vehicles=vans(3, capacity=1), **fields)
    open_result(page, server, result_of(day, [evaluate(day, "abc")], OBJECTIVES))
    expect(value(page, "Cost")).to_have_text(re.compile("^360"))
    open_tab(page, "Left out")
    apply(page, "One more Van serves 1 of the 3, for 160 € more, with 1 h more lateness.")
    expect(value(page, "Cost")).to_have_text(re.compile("^520"))
    expect(verdict(page)).to_contain_text("4 stops are late; the worst by 1 h.")
    expect(button(page, "Continue")).to_be_enabled()

    page.reload()
    open_tab(page, "Left out")
    left_out = page.get_by_role("tabpanel").locator("strong")
    expect(left_out).to_have_text(["e.", "f."])
    button(page.locator(".st-key-left-out-0"), "Apply").click()
    expect(left_out).to_have_text(["f."])
    expect(value(page, "Cost")).to_have_text(re.compile("^520"))

    button(page, "Edit").click()
    button(page, "Vehicle").click()
    button(page, "Take off the road").click()
    page.keyboard.press("Escape")
    open_tab(page, "Left out")
    expect(page.get_by_role("tabpanel")).to_contain_text("the 3 vehicles that could take it are")
    expect(page.get_by_role("tabpanel")).not_to_contain_text("fits on")


def test_on_a_day_that_has_begun_the_reason_agrees_with_edit(page, server):
    fields = {"demand": [0, 1, 1, 0, 0], "pickup": [0, 0, 0, 1, 1], "allow_unserved": True}
    fields["customer_numbers"] = {"c": "K1", "d": "K1"}
    morning = street([10, 40, 54, 54], vehicles=vans(1, capacity=2), **fields)
    day = replan(morning, evaluate(morning, ["ab"]), now=35 * MINUTE)
    open_result(page, server, result_of(day, [evaluate(day, ["ab"])], OBJECTIVES))
    open_tab(page, "Left out")
    expect(page.locator(".st-key-left-out-0")).to_contain_text(
        re.compile("it fits on Van.*for 28 € more", re.DOTALL)
    )
    button(page, "Edit").click()
    select(page, "Stop to change", "c")
    button(page, "Van: +28 €, nobody late").click()
    expect(button(page, "Leave out")).to_be_visible()
    expect(page.get_by_role("tab", name="Left out")).to_have_count(0)
    page.get_by_text("This order only").click()
    expect(page.get_by_label("This order only", exact=True)).to_be_checked()
    button(page, "Leave out").click()
    expect(value(page, "Left out")).to_have_text("1")
