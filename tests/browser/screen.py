"""The main screen as a user works it."""

import re

from playwright.sync_api import expect

from vrpce._runs.live_runs import LiveRuns
from vrpce._storage.result_file import RunFile, run_to_bytes

FINISHED = re.compile(r"(Finished in|Stopped after|Proven best after) ")
Y_AXIS = "document.querySelector('.st-key-front .vrpce-chart')._fullLayout.yaxis"


def button(page, name):
    """By its label, which may follow the name of an icon."""
    return page.get_by_role("button", name=re.compile(rf"(^|\s){re.escape(name)}( \(\d\))?$"))


def select(page, box, option):
    # An expander scrolls while it opens, and scrolling closes a list of options.
    page.wait_for_function(
        """[...document.querySelectorAll("details[open]")].every(
            box => !box.getAnimations().length && box.scrollHeight <= box.clientHeight + 1)"""
    )
    page.get_by_role("combobox", name=box).click()
    page.keyboard.press("Control+a")
    page.keyboard.type(option)
    page.get_by_role("option", name=option).first.click()


def fill(page, label, value):
    field = page.get_by_label(label, exact=True)
    field.fill(str(value))
    field.press("Enter")


def csv_file(name, text):
    return {"name": name, "mimeType": "text/csv", "buffer": text.encode()}


def drop(page, files):
    field = page.locator("input[type=file]")
    expect(field).to_have_count(1)  # until a rerun ends, the page may still hold the one before
    field.set_input_files(files)


def type_in_cell(page, row, column, text, grid=0):
    """The table is a canvas, so its cells are reached by keys, from the top of its first column."""
    table = page.get_by_test_id("stDataFrame").nth(grid)
    table.locator(".dvn-scroller").click(position={"x": 55, "y": 50})
    expect(table.locator("#glide-cell-1-0")).to_have_attribute("aria-selected", "true")
    for key in ["ArrowDown"] * row + ["ArrowRight"] * column:
        page.keyboard.press(key, delay=50)
    expect(table.locator(f"#glide-cell-{column + 1}-{row}")).to_have_attribute(
        "aria-selected", "true"
    )
    page.keyboard.press("Enter")
    editor = page.locator(".gdg-input")
    editor.fill(text)
    editor.press("Enter")


def open_tab(page, name):
    page.get_by_role("tab", name=name).click()


def wait_for_end(page):
    expect(page.get_by_text(FINISHED)).to_be_visible()
    expect(button(page, "Run")).to_be_enabled()


def value(page, title):
    """One of the figures at the top."""
    tile = page.get_by_test_id("stMetric").filter(has=page.get_by_text(title, exact=True))
    return tile.get_by_test_id("stMetricValue")


def map_of(page, key="map"):
    return page.frame_locator(f".st-key-{key} iframe")


def points(page, name="Plans"):
    """The points of one trace of the front: their key, their values and their place on screen."""
    found = page.wait_for_function(
        """name => {
            const chart = document.querySelector(".st-key-front .vrpce-chart");
            const trace = chart?.data?.find(trace => trace.name === name);
            const area = chart?.querySelector(".nsewdrag")?.getBoundingClientRect();
            if (!trace || !area) return null;
            const {xaxis, yaxis} = chart._fullLayout;
            return trace.x.map((x, k) => ({
                key: trace.customdata?.[k], x, y: trace.y[k],
                left: area.left + xaxis.d2p(x), top: area.top + yaxis.d2p(trace.y[k])}));
        }""",
        arg=name,
    )
    return found.json_value()


def click(page, point):
    page.mouse.click(point["left"], point["top"])


def y_axis(page):
    return page.evaluate(f"(({{range, ticksuffix}}) => ({{range, ticksuffix}}))({Y_AXIS})")


def zoom_in(page):
    """Drag a box on the front. Returns the vertical axis after that."""
    area = page.locator(".st-key-front .nsewdrag").bounding_box()
    page.mouse.move(area["x"] + 60, area["y"] + 60)
    page.mouse.down()
    page.mouse.move(area["x"] + 200, area["y"] + 200, steps=3)
    page.mouse.up()
    page.wait_for_function(f"{Y_AXIS}.autorange === false")
    return y_axis(page)


def expect_chosen(page, key):
    """Wait until the address and the ring on the chart both name this plan."""
    page.wait_for_function(
        """key => location.search.includes(`plan=${key}`)
            && document.querySelector(".st-key-front .vrpce-chart")
            ?.data?.at(-1)?.customdata[0] === key""",
        arg=key,
    )


def download(page, label):
    """The path of the file that a download button gives."""
    with page.expect_download() as started:
        button(page, label).click()
    return started.value.path()


def save_result(server, result):
    """Save a result as a run of the server. Returns the run's id."""
    data = run_to_bytes(RunFile(result, "", ()))
    return LiveRuns(server.home / "runs.sqlite", 1).import_run(data, "result.json")


def open_result(page, server, result):
    run_id = save_result(server, result)
    page.goto(f"{server.url}/?run={run_id}")
    points(page)
    return run_id


def verdict(page):
    """The sentences above the chart."""
    return page.locator(".st-key-verdict")


def set_in(page, menu, **fields):
    """Fill fields of one of the menus above the chart, each by the start of its label."""
    button(page, menu).click()
    for label, amount in fields.items():
        field = page.get_by_role("spinbutton", name=re.compile(f"^{label.replace('_', ' ')}"))
        field.last.fill(str(amount))
        field.last.press("Enter")
    page.keyboard.press("Escape")
