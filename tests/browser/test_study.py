"""The Study page, from its form to its tables and charts."""

import re
from pathlib import Path

import pandas as pd
from playwright.sync_api import expect

from tests.browser.screen import button, download, drop, fill, open_tab, select

STUDY = Path(__file__).parents[1] / "storage" / "fixtures" / "study-1.csv"


def traces(page, key):
    script = f"() => document.querySelector('.st-key-{key} .vrpce-chart')?.data"
    return page.wait_for_function(script).json_value()


def test_a_study_is_started_followed_and_read(page, server):
    page.goto(f"{server.url}/study")
    fill(page, "Seeds", 2)
    fill(page, "Seconds a run", 0.1)
    select(page, "Vary", "α")
    fill(page, "Values", "0.5, 0.9")
    expect(page.get_by_text(re.compile(r"^8 runs"))).to_be_visible()
    button(page, "Start the study").click()
    expect(page.get_by_text("8 of 8 runs done")).to_be_visible()
    expect(button(page, "Start the study")).to_be_enabled()

    runs = pd.read_csv(download(page, "Download the study (CSV)"))
    areas = runs.groupby(["method", "alpha"])["hyperarea"]
    best = page.get_by_role("row").filter(has_text="paper, α = 0.9").filter(has_text="best")
    expect(best).to_contain_text(f"{areas.max()['paper', 0.9]:,.0f}")
    open_tab(page, "Methods side by side")
    assert [sorted(box["x"]) for box in traces(page, "study-methods")] == [
        sorted(seeds) for _, seeds in areas
    ]
    open_tab(page, "Settings (Figure 2)")
    lines = {line["name"]: line for line in traces(page, "study-sweep-alpha")}
    assert (lines["paper"]["x"], list(lines)) == ([0.5, 0.9], ["hybrid", "paper"])

    button(page, "Open a study's CSV").click()
    drop(page, STUDY)
    open_tab(page, "Hyperareas (Table 2)")
    expect(page.get_by_role("row").filter(has_text="=shops & <co>").first).to_be_visible()


def test_a_study_that_a_restart_cut_short_says_so_and_goes_on(page, server):
    page.goto(f"{server.url}/study")
    fill(page, "Name of the study", "Cut short")
    fill(page, "Seeds", 3)
    fill(page, "Seconds a run", 1)
    expect(page.get_by_text("6 runs, about 6 s")).to_be_visible()
    button(page, "Start the study").click()
    expect(page.get_by_text(re.compile("Cut short: [1-4] of 6 runs done"))).to_be_visible()
    page.goto("about:blank")  # or its requests would fail while the server is down
    server.restart()
    page.goto(f"{server.url}/study")
    expect(page.get_by_role("alert")).to_contain_text(re.compile("[1-5] of 6 runs done"))
    button(page, "Go on with the study").click()
    expect(page.get_by_text("Cut short: 6 of 6 runs done")).to_be_visible()
    expect(button(page, "Go on with the study")).to_have_count(0)
