"""From a front to a decision: limits, prices, pins, comparisons and reference plans."""

import json
import re
from dataclasses import replace

import pytest
from playwright.sync_api import expect

import vrpce
from tests.browser.screen import (
    Y_AXIS,
    button,
    click,
    expect_chosen,
    fill,
    map_of,
    open_result,
    open_tab,
    points,
    save_result,
    select,
    set_in,
    value,
    verdict,
    wait_for_end,
    y_axis,
    zoom_in,
)
from tests.views.samples import PAIR, ladder, result_of
from vrpce._model.plan import plan_key
from vrpce._storage.best_known import best_known, paper_plans

LABELS = ".st-key-front .annotation-text"


def test_choosing_under_limits_and_prices(page, server):
    result = ladder()
    open_result(page, server, result)
    expect(page.locator(LABELS)).to_have_text(["Recommended", "Shortest", "Balanced"])
    expect(verdict(page)).to_contain_text("7.0 km more, and all 3 of its late stops are on time.")
    button(page, "Balanced").click()
    expect(verdict(page)).to_contain_text("Against Shortest: 3.0 km more, 30 min less lateness.")

    set_in(page, "Limits", Total_lateness=20)
    assert len(points(page, "Over a limit")) == 5
    button(page, "Shortest").click()
    expect(value(page, "Lateness")).to_have_text("20 min")
    click(page, points(page, "Over a limit")[0])
    expect(verdict(page)).to_contain_text("breaks your limit of “at most 20 min of lateness”")

    set_in(page, "Limits", Distance=result.plans[1].values.distance)
    expect(verdict(page)).to_contain_text(
        re.compile("No plan keeps .*distance.*lateness” together")
    )
    set_in(page, "Limits", Vehicles=2)
    expect(verdict(page)).to_contain_text("No plan keeps “at most 2 vehicles”: the best is 3")
    button(page, "Limits").click()
    button(page, "Clear limits").click()
    expect(verdict(page)).not_to_contain_text("No plan keeps")
    page.get_by_test_id("stTimeInput").get_by_role("spinbutton").first.click()
    page.keyboard.type("0830")
    page.keyboard.press("Enter")
    expect(verdict(page)).to_contain_text("No plan keeps “back by 08:30”: the best is 09:04")
    button(page, "Clear limits").click()
    expect(verdict(page)).not_to_contain_text("No plan keeps")
    page.keyboard.press("Escape")

    # A km costs 1, and the ten minutes that it saves cost 2.
    set_in(page, "Prices", A_km=1, An_hour_late=12, A_late_stop=0, A_vehicle=0)
    total = f"{result.plans[-1].values.distance:,.0f} €"
    expect(verdict(page)).to_contain_text(re.compile(f"Recommended.*comes to {total}"))
    expect(verdict(page)).to_contain_text("No plan can be more punctual")

    # A zoom stays on its plans when an axis changes its unit.
    page.keyboard.press("Escape")
    whole, zoomed = y_axis(page), zoom_in(page)
    button(page, "View").click()
    page.get_by_text("Raw seconds").click()
    expect(value(page, "Lateness")).to_have_text("0 s")
    expect(page.locator(".st-key-front .ytick").first).to_contain_text(" s")
    page.keyboard.press("Escape")
    assert y_axis(page)["range"] == pytest.approx([60 * end for end in zoomed["range"]])
    page.locator(".st-key-front").hover()
    page.get_by_role("button", name="Autoscale").click()
    page.wait_for_function(f"{Y_AXIS}.autorange")
    assert y_axis(page)["range"] == pytest.approx([60 * end for end in whole["range"]])


def test_looking_at_prices_and_limits_changes_neither(page, server):
    stored = server.home / "preferences.json"
    prices = {"metric": {"lateness": 123.0, "service_level": 0.0}}
    limits = {"ladder": {"Z1, count": 9.0, "clock": 15.0 * 3600}}
    before = json.dumps({"format": 1, "currency": "CHF", "prices": prices, "limits": limits})
    stored.write_text(before)
    open_result(page, server, ladder())
    shown = {"Prices": ("An hour late", "123"), "Limits": ("Vehicles, at most", "9")}
    for point, menu in zip(points(page)[1:], [*shown, *shown], strict=False):
        click(page, point)
        expect_chosen(page, point["key"])
        button(page, menu).click()
        label, amount = shown[menu]
        expect(page.get_by_role("spinbutton", name=label)).to_have_value(amount)
        page.keyboard.press("Escape")
    button(page, "Balanced").click()
    expect(verdict(page)).to_contain_text(re.compile("Balanced.*CHF"))
    assert stored.read_text() == before
    button(page, "Limits").click()
    button(page, "Lift").first.click()
    expect(page.get_by_role("spinbutton", name="Vehicles, at most")).to_have_value("")
    assert json.loads(stored.read_text())["limits"] == {"ladder": {"clock": 15 * 3600}}
    page.keyboard.press("Escape")

    # A switch in a closed menu, which the session restores after a visit to another page.
    button(page, "View").click()
    page.get_by_text("Raw seconds").click()
    expect(value(page, "Lateness")).to_contain_text(" s")
    page.keyboard.press("Escape")
    for name in ("Runs", "Plan"):
        page.get_by_role("link", name=name).first.click()
        expect(page).to_have_title(f"{name} · vrpce")
    button(page, "Shortest").click()
    expect(verdict(page)).to_contain_text("Shortest.")
    button(page, "View").click()
    expect(page.get_by_label("Raw seconds", exact=True)).to_be_checked()


def test_a_click_takes_the_plan_in_the_tooltip_and_changed_rules_ask_for_run(page, server):
    open_result(page, server, ladder(30, 8))
    start, tip = points(page)[100], page.locator(".vrpce-tip")
    for step in range(5):  # each within the ring of the one before
        page.mouse.move(start["left"] + 5 * step, start["top"] + 2 * step)
        distance = re.search("Distance: (.*)", tip.inner_text())[1]
        assert distance != value(page, "Distance").inner_text()
        page.mouse.down()
        page.mouse.up()
        expect(value(page, "Distance")).to_have_text(distance)
    page.mouse.move(0, 0)
    expect(tip).to_be_hidden()

    notice = page.get_by_role("alert")
    expect(notice).to_have_count(0)
    page.get_by_text("Rules", exact=True).click()
    page.get_by_text("Never late").click()
    expect(notice).to_contain_text("Press Run to apply the change to the rules. Continue")
    page.get_by_text("May be late").click()
    expect(notice).to_have_count(0)


def test_pinning_comparing_and_reopening(page, server):
    result = ladder(25)
    save_result(server, result_of(result.instance, result.plans[:2]))
    open_result(page, server, result)
    for letter, point in zip("AB", points(page)[::7], strict=True):
        click(page, point)
        expect_chosen(page, point["key"])
        button(page, "Pin").click()
        expect(button(page, f"Pinned as {letter}")).to_be_visible()
    open_tab(page, "Shortlist")
    fill(page, "Note on A", "Ask *Ana* <b>")

    open_tab(page, "Compare")
    values, customers = (
        page.locator(".st-key-changes table").first,
        page.locator(".st-key-changes table").last,
    )
    expect(values).to_contain_text(re.compile("7.0 km more.*1 h 10 min less lateness", re.DOTALL))
    expect(customers.locator("tbody td:nth-child(2)")).to_have_text(
        ["40 min late", "20 min late", "10 min late"]
    )
    expect(map_of(page, "one-map").locator("path.dot[stroke='#D7263D']")).to_have_count(3)
    expect(map_of(page, "other-map").locator("path.dot:not([stroke='#D7263D'])")).to_have_count(25)
    page.get_by_role("combobox", name="Show other runs").click()
    page.get_by_role("option", name="distance vs lateness").click()
    expect(page.locator(".st-key-front .legend")).to_contain_text("distance vs lateness")

    page.reload()
    expect_chosen(page, plan_key(result.plans[-1]))
    expect(page.locator(LABELS)).to_contain_text(["A", "B"])
    open_tab(page, "Shortlist")
    expect(page.get_by_label("Note on A")).to_have_value("Ask *Ana* <b>")
    button(page, "Unpin B").click()
    expect(button(page, "Pin")).to_be_enabled()
    button(page, "Show A").click()
    expect_chosen(page, plan_key(result.plans[0]))


@pytest.mark.thorough
def test_a_pick_that_the_search_has_beaten_outlasts_a_reload(page, server):
    open_result(page, server, ladder())
    first = points(page)[0]
    click(page, first)
    expect_chosen(page, first["key"])
    page.get_by_role("radio", name="Quick").click()
    expect(page.get_by_text("Effort: 2 s")).to_be_visible()
    button(page, "Continue").click()
    expect(verdict(page)).to_contain_text("Your earlier pick")
    page.reload()
    expect(verdict(page)).to_contain_text("Your earlier pick. A plan of this run beats it")
    expect_chosen(page, first["key"])

    page.goto(page.url.replace(first["key"], "forgotten"))
    expect(page.get_by_text("The linked plan has left the front")).to_be_visible()
    wait_for_end(page)


@pytest.mark.thorough
def test_five_objectives_change_axes_and_a_plan_is_picked_by_keyboard(page, server):
    result = ladder()
    open_result(page, server, result_of(result.instance, result.plans, tuple(vrpce.Objective)))
    select(page, "Horizontal axis", "Vehicles")
    expect(page.locator(".st-key-front .xtitle")).to_have_text("Vehicles")
    expect(button(page, "Fewest vehicles")).to_be_visible()

    open_tab(page, "All plans")
    expect(page.locator(".st-key-parallel .xtick")).to_have_count(5)
    page.locator("table.plans tbody tr").first.click()
    expect_chosen(page, plan_key(result.plans[0]))
    page.locator("table.plans :checked").focus()
    page.keyboard.press("ArrowDown")
    page.keyboard.press("ArrowDown")
    expect_chosen(page, plan_key(result.plans[2]))


@pytest.mark.usefixtures("shared_data")
def test_the_papers_point_d_opens_and_is_beaten(page, server):
    instance = vrpce.load("50_d1_tw4")
    printed, best = paper_plans(instance), best_known(instance, PAIR)
    open_result(page, server, replace(result_of(instance, [printed["B"]]), evaluations=1))
    expect(verdict(page)).to_contain_text("Good news")
    button(page, "View").click()
    page.get_by_text("The paper's plans", exact=True).click()
    expect(page.locator(LABELS)).to_contain_text([f"Paper {letter}" for letter in "ABCDF"])
    page.keyboard.press("Escape")
    (point_d,) = (p for p in points(page, "The paper's") if p["key"] == plan_key(printed["D"]))
    click(page, point_d)
    expect(value(page, "Distance")).to_have_text("749.7 km")
    expect(verdict(page)).to_contain_text(re.compile("Paper D.*a best-known plan does"))
    expect(button(page, "Search near this plan")).to_be_disabled()

    button(page, "Show that plan").click()
    expect(verdict(page)).to_contain_text("A best-known plan")
    assert len(points(page, "Best known")) == len(best)
    assert float(value(page, "Distance").inner_text().removesuffix(" km")) <= 749.7

    # Beside a whole front, the plans that lie far out stand at the edge and squeeze nothing.
    open_result(page, server, result_of(instance, best))
    button(page, "View").click()
    page.get_by_text("The paper's plans", exact=True).click()
    expect(page.locator(LABELS)).to_contain_text(["Paper C", "Paper D", "A →", "B →", "F →"])
    page.keyboard.press("Escape")
    click(page, points(page, "Off the chart")[-1])
    expect(value(page, "Distance")).to_have_text("2,281.5 km")
    expect_chosen(page, plan_key(printed["F"]))
    assert points(page)[-1]["left"] - points(page)[0]["left"] > 200


@pytest.mark.thorough
def test_a_front_of_2048_plans_answers_a_click(page, server):
    result = ladder(33, 11)
    open_result(page, server, result)
    assert len(points(page)) == 2048
    click(page, points(page)[-1])
    expect(value(page, "Lateness")).to_have_text("0 min")
    open_tab(page, "All plans")
    page.locator("table.plans tbody tr").nth(1500).click()
    expect_chosen(page, plan_key(result.plans[1500]))
