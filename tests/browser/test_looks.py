"""Every page, light and dark, on a desk, a laptop and a tablet: nothing is cut off or covered.

The screenshots are left in the folder that VRPCE_SCREENSHOTS names.
"""

import os
import re
from dataclasses import replace
from pathlib import Path

import pytest
from playwright.sync_api import expect

import vrpce
from tests.browser.chromium import DESK
from tests.browser.screen import button, map_of, open_result, open_tab

SIZES = {
    "desk": DESK,
    "laptop": {"width": 1024, "height": 1000},
    "tablet": {"width": 820, "height": 1180},
}

FLAWS = """() => {
    const flaws = [];
    const main = document.querySelector("[data-testid=stMain]");
    if (main.scrollWidth > main.clientWidth) flaws.push("the page scrolls sideways");
    const all = (selector) => [...document.querySelectorAll(selector)].filter((element) =>
        element.checkVisibility({visibilityProperty: true, opacityProperty: true}));
    for (const text of all("[data-testid=stMetric] :is(div, p, span), button p, [role=tab] p"))
        if (text.clientWidth && text.scrollWidth > text.clientWidth + 1)
            flaws.push(`cut off: ${text.textContent}`);
    const parts = all(`[data-testid=stMetric], [data-testid=stMain] button:has(p), [role=tab],
        .annotation-text, .legendtext, [data-testid=stCaptionContainer] p, iframe`);
    parts.forEach((one, k) => parts.slice(0, k).forEach((other) => {
        const [a, b] = [one.getBoundingClientRect(), other.getBoundingClientRect()];
        const across = Math.min(a.right, b.right) - Math.max(a.left, b.left);
        const down = Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top);
        if (across > 2 && down > 2 && !one.contains(other) && !other.contains(one))
            flaws.push(`${one.textContent} covers ${other.textContent}`);
    }));
    for (const label of all(".annotation-text")) {
        const [a, b] = [label, label.closest(".vrpce-chart")].map((e) => e.getBoundingClientRect());
        if (a.left < b.left || a.right > b.right) flaws.push(`cut off: ${label.textContent}`);
    }
    for (const text of all("[data-testid=stMain] :is(button, a) p")) {
        const box = text.getBoundingClientRect();
        const top = document.elementFromPoint(box.left + box.width / 2, box.top + box.height / 2);
        if (top && !text.closest("button, a").contains(top))
            flaws.push(`${top.textContent} takes the clicks of ${text.textContent}`);
    }
    return flaws;
}"""

CHART_FITS = """() => [...document.querySelectorAll(".vrpce-chart")].every((chart) =>
    chart.layout?.width === chart.clientWidth
    && chart.layout.font.color === getComputedStyle(chart).color)"""


@pytest.fixture
def inspect(page, tmp_path):
    folder = Path(os.environ.get("VRPCE_SCREENSHOTS", tmp_path))

    def at_each_size(name):
        for size in reversed(SIZES):
            page.set_viewport_size(SIZES[size])
            page.wait_for_timeout(300)  # the sidebar glides
            page.wait_for_function(CHART_FITS)
            page.screenshot(path=folder / f"{name}-{size}.png")
            expect(page.get_by_test_id("stException")).to_have_count(0)
            assert page.evaluate(FLAWS) == [], f"{name} on a {size}"

    return at_each_size


def switch_theme(page, scheme):
    page.emulate_media(color_scheme=scheme)
    expect(page.get_by_test_id("stApp")).to_have_css("color-scheme", scheme)


@pytest.mark.parametrize(
    ("example", "objectives"),
    [("day", "cost,Z5"), pytest.param("250", "Z2,Z5", marks=pytest.mark.thorough)],
)
def test_the_main_screen(page, server, inspect, example, objectives):
    instance = replace(vrpce.load(f"example-{example}"), warnings=("Stop 4 has no amount.",))
    open_result(page, server, vrpce.solve(instance, objectives, vrpce.Settings(loops=1)))
    for scheme in ("light", "dark"):
        switch_theme(page, scheme)
        expect(map_of(page).locator("html.dark")).to_have_count(int(scheme == "dark"))
        inspect(f"plan-{example}-{scheme}")
    for part in ("Run", "Download CSV", "Method settings"):
        expect(page.get_by_text(part, exact=True)).to_be_in_viewport(ratio=1)
    for part in (".st-key-values", ".st-key-front", ".st-key-map", "th[data-vehicle] >> nth=0"):
        expect(page.locator(part)).to_be_in_viewport(ratio=0.99 if "th[" in part else 1)

    open_tab(page, "Will it hold?")
    page.get_by_role("radio", name="Bad traffic").click()
    expect(page.get_by_role("tabpanel")).to_contain_text("In bad traffic")
    rows, heading = page.get_by_role("tabpanel").locator("tbody tr"), page.get_by_text("5 worst of")
    expect(rows).to_have_count(5)
    risky = int(re.search(r"of (\d+) stops at risk", heading.inner_text())[1])
    page.get_by_text("Show all").click()
    expect(rows).to_have_count(risky)


def test_the_other_pages(page, server, inspect):
    page.goto(f"{server.url}/?instance=example-50")
    expect(button(page, "Run")).to_be_visible()
    for name in ("Data", "Runs", "Study"):
        page.get_by_role("link", name=name).first.click()
        expect(page).to_have_title(f"{name} · vrpce")
        expect(page.get_by_test_id("stApp")).to_have_attribute(
            "data-test-script-state", "notRunning"
        )
        for scheme in ("light", "dark"):
            switch_theme(page, scheme)
            inspect(f"{name.lower()}-{scheme}")
