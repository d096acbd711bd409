"""From picking deliveries to a downloaded plan, with a live solver and no network."""

import re
import sys
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import pandas as pd
import pytest
from playwright.sync_api import Error, expect

import vrpce
from tests.browser.screen import (
    button,
    click,
    download,
    expect_chosen,
    fill,
    map_of,
    points,
    select,
    value,
    wait_for_end,
    y_axis,
    zoom_in,
)
from tests.browser.server import ROOT, Server
from tests.results import covers
from vrpce._runs.live_runs import LiveRuns

X_RANGE = "document.querySelector('.st-key-front .vrpce-chart')._fullLayout.xaxis.range"

# Notes the plans under each press, as the chart may change between a test's look and its click.
WATCH_PRESSES = """() => document.addEventListener("pointerdown", (event) => {
    const chart = document.querySelector(".st-key-front .vrpce-chart");
    const area = chart.querySelector(".nsewdrag").getBoundingClientRect();
    const {xaxis, yaxis} = chart._fullLayout;
    window.pressed = chart.data.flatMap((trace) => (trace.customdata ?? []).map((key, k) => [
        Math.hypot(area.left + xaxis.d2p(trace.x[k]) - event.clientX,
                   area.top + yaxis.d2p(trace.y[k]) - event.clientY), key]))
        .sort((a, b) => a[0] - b[0]).filter(([gap]) => gap < 22)[0]?.[1];
}, true)"""


def start_long_run(page):
    page.get_by_text("Method settings").click()
    fill(page, "Threads", 1)  # the browser needs a core too
    fill(page, "Time limit (seconds)", 600)
    expect(page.get_by_text("10 min, by the method settings")).to_be_visible()
    button(page, "Run").click()


def routes_on_map(page):
    lines = map_of(page).locator("path.route")
    return lines.evaluate_all("lines => lines.map(line => line.getAttribute('d'))")


def routes_in_table(page):
    rows = page.locator("table.vehicles tbody tr:not(.totals)").evaluate_all(
        "rows => rows.map(row => [...row.querySelectorAll('td')].map(cell => cell.innerText))"
    )
    return [
        [cell.split()[0] for cell in column if cell.strip()] for column in zip(*rows, strict=True)
    ]


@pytest.mark.usefixtures("shared_data")
def test_the_main_job_on_the_papers_instance(page, server):
    page.goto(server.url)
    button(page, "The paper's problem").click()
    expect(value(page, "Total demand")).to_have_text("1,130")
    expect(map_of(page).locator("path.dot")).to_have_count(50)
    expect(page.get_by_role("combobox", name="Trade off")).to_have_value("Distance vs lateness")
    start_long_run(page)

    page.wait_for_function(
        """() => document.querySelector(".st-key-front .vrpce-chart")
            ?.data?.find(trace => trace.name === "Plans")?.x.length > 2"""
    )
    page.evaluate(WATCH_PRESSES)
    landed = 0
    while landed < 6:
        click(page, points(page)[-(landed % 2)])
        if key := page.evaluate("window.pressed"):
            expect_chosen(page, key)
            landed += 1

    # A reload finds the live run and the chosen plan.
    page.reload()
    expect(page.get_by_text(re.compile(r"Searching: \d+ plans?, .* left"))).to_be_visible()
    expect_chosen(page, key)
    button(page, "Stop").click()
    wait_for_end(page)
    button(page, "Balanced").click()
    expect(page.locator(".st-key-price")).to_contain_text("Balanced")

    seen = []
    for end in (0, -1):
        point = points(page)[end]
        click(page, point)
        expect_chosen(page, point["key"])
        expect(value(page, "Distance")).to_have_text(f"{point['x']:,.1f} km")
        stops = pd.read_csv(download(page, "Download CSV"), dtype={"id": str})
        routes = stops.groupby("vehicle")["id"].agg(list).tolist()
        values = vrpce.evaluate(vrpce.load("50_d1_tw4"), routes).values
        per_unit = {" h": 3600, " min": 60}[y_axis(page)["ticksuffix"]]
        assert (values.distance, values.delay / per_unit) == pytest.approx((point["x"], point["y"]))
        assert routes_in_table(page) == [["Depot", *route, "Depot"] for route in routes]
        expect(map_of(page).locator("path.route")).to_have_count(values.vehicles)
        seen.append(routes_on_map(page))
    assert seen[0] != seen[1]


@pytest.mark.thorough
def test_the_view_outlasts_updates_and_two_tabs_keep_to_their_own_runs(page, server):
    page.goto(f"{server.url}/?instance=example-150")
    expect(map_of(page).locator("path.dot")).to_have_count(150)
    map_of(page).locator("body").evaluate("body => body.id = 'loaded-once'")
    start_long_run(page)
    points(page)
    expect(map_of(page).locator("#loaded-once path.route").first).to_be_attached()
    table = page.locator(":has(> table.vehicles)")
    table.evaluate("box => box.scrollTo(0, 30)")
    whole = page.evaluate(X_RANGE)
    zoom_in(page)
    zoomed, before = page.evaluate(X_RANGE), points(page)
    assert zoomed != whole
    page.wait_for_function(
        """before => String(document.querySelector(".st-key-front .vrpce-chart").data
            .find(trace => trace.name === "Plans").x) !== String(before)""",
        arg=[point["x"] for point in before],
    )
    assert page.evaluate(X_RANGE) == zoomed
    assert table.evaluate("box => box.scrollTop") == 30

    other = page.context.new_page()
    other.goto(f"{server.url}/?instance=example-50")
    select(other, "Trade off", "Distance vs lateness")
    other.get_by_role("radio", name="The paper's").click()
    other.get_by_role("radio", name="Quick").click()
    expect(other.get_by_text("Effort: 3 s")).to_be_visible()
    button(other, "Run").click()
    expect(other).to_have_url(re.compile("run="))
    expect(page.get_by_text("Searching")).to_be_visible()
    button(page, "Stop").click()
    expect(page.get_by_text("Stopped after")).to_be_visible()
    expect(other.get_by_text("Finished in")).to_be_visible()

    runs = LiveRuns(server.home / "runs.sqlite", 1)
    run_id = re.search(r"run=(\w+)", other.url)[1]
    first = runs.get(run_id).result
    assert (first.instance.name, first.settings.method) == ("example-50", "paper")
    expect(button(other, "Search near this plan")).to_be_disabled()
    button(other, "Continue").click()
    expect(other.get_by_text(re.compile(r"Finished in [5-9] s"))).to_be_visible()
    assert covers(runs.get(run_id).result.plans, first.plans)

    button(page, "Search near this plan").click()
    expect(page.get_by_text("Searching")).to_be_visible()
    button(page, "Stop").click()
    wait_for_end(page)

    # A rule that no plan can keep is named before a run starts.
    other.get_by_text("Rules", exact=True).click()
    fill(other, "Vehicles available", 1)
    button(other, "Run").click()
    expect(other.get_by_role("alert").last).to_contain_text("a fleet of 1 is too small")
    assert run_id in other.url


ONE_CORE_AND_A_FAULTY_SOLVER = f"""
import sys
from streamlit.web.cli import main
from vrpce._runs import live_runs
from vrpce._runs import search

def solve(*_, stop, **__):
    if not calls:
        calls.append(stop.wait())
    raise ZeroDivisionError("a fault")

calls = []
live_runs.available_cores, search.solve, search.is_warm = (lambda: 1), solve, (lambda *_: True)
sys.argv = ["streamlit", "run", {str(ROOT / "app.py")!r}]
main()
"""


@pytest.mark.thorough
def test_a_waiting_run_shows_its_place_and_a_failure_becomes_a_message(page, server, home):
    command = [sys.executable, "-c", ONE_CORE_AND_A_FAULTY_SOLVER]
    with Server(home, command, VRPCE_DATA=None) as own:
        second = page.context.new_page()
        for tab, state in ((page, "Searching"), (second, "number 1 in the queue")):
            tab.goto(own.url)
            expect(tab.get_by_role("heading", name="example-day")).to_be_visible()
            button(tab, "Run").click()
            expect(tab.get_by_test_id("stSidebar")).to_contain_text(state)
        button(page, "Stop").click()
        expect(second.get_by_role("alert")).to_contain_text("failed (ZeroDivisionError: a fault)")
        expect(button(second, "Run")).to_be_enabled()


@pytest.mark.skipif(sys.platform == "darwin", reason="macOS has one loopback address")
def test_the_browser_reaches_no_host_but_the_dashboards(page):
    with ThreadingHTTPServer(("127.0.0.2", 0), BaseHTTPRequestHandler) as other:
        Thread(target=other.serve_forever, daemon=True).start()
        with pytest.raises(Error, match="ERR_NAME_NOT_RESOLVED"):
            page.context.new_page().goto(f"http://127.0.0.2:{other.server_port}")
        other.shutdown()
