"""Keeping runs, as a user meets it: the Runs page, a server that is killed, a newer database."""

import json
import re
from pathlib import Path

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser.screen import (
    button,
    click,
    download,
    drop,
    expect_chosen,
    fill,
    points,
    select,
    wait_for_end,
)
from tests.browser.server import Server
from tests.results import covers, execute, until
from vrpce._engine.compiling import warm_up
from vrpce._runs.live_runs import LiveRuns
from vrpce._storage.result_file import read_result

RESULT = Path(__file__).parents[1] / "storage" / "fixtures" / "result-1.json"


def entry(page, title):
    return page.locator("[class*='st-key-run-']").filter(has_text=title)


def upload(page, name, data):
    file = {"name": name, "mimeType": "application/json", "buffer": data}
    drop(page, file)


def test_a_run_is_imported_renamed_exported_reopened_and_deleted(page, server):
    name = "<b>Ana's</b> *van* :smile: [1](x)"
    page.goto(f"{server.url}/runs")
    upload(page, "later.json", RESULT.read_bytes().replace(b'"format": 1', b'"format": 99', 1))
    expect(page.get_by_text(re.compile("later.json.*newer vrpce"))).to_be_visible()
    upload(page, "run.json", RESULT.read_bytes())
    button(entry(page, "Tuesday's shops"), "Rename").click()
    fill(page, "New name", name)
    run = entry(page, "<b>Ana's</b> *van*")
    expect(run).to_contain_text("[1](x)")

    with page.expect_download() as started:
        button(run, "Export").click()
    assert json.loads(started.value.path().read_bytes())["title"] == name
    assert read_result(started.value.path()).plans == read_result(RESULT).plans

    button(run, "Open").click()
    first = points(page)[0]
    click(page, first)
    expect_chosen(page, first["key"])
    link = page.url

    page.get_by_role("link", name="Runs").click()
    button(run, "Delete").click()
    button(run, "Keep it").click()
    expect(button(run, "Keep it")).to_be_hidden()
    button(run, "Delete").click()
    button(run, "Yes, delete it").click()
    expect(run).to_be_hidden()
    page.goto(link)
    expect(page.get_by_text("There is no such run")).to_be_visible()


@pytest.fixture
def own_server(home):
    """A dashboard that a test may kill."""
    warm_up()
    with Server(home) as running:
        yield running


def test_a_run_outlives_its_server_and_a_front_outlives_its_database(page, own_server, home):
    database = home / "runs.sqlite"
    page.goto(f"{own_server.url}/?instance=example-50")
    select(page, "Trade off", "Distance vs lateness")
    page.get_by_role("radio", name="Thorough").click()
    button(page, "Run").click()
    points(page)
    button(page, "Pin").click()
    expect(button(page, "Pinned as A")).to_be_visible()
    (listed,) = until(lambda: LiveRuns(database, 1).saved())
    # Nothing but the clock makes this second save.
    until(lambda: LiveRuns(database, 1).saved()[0].seconds > listed.seconds)
    expect(button(page, "Pinned as A")).to_be_visible()  # though the front has moved on
    page.goto("about:blank")
    own_server.restart()
    saved = LiveRuns(database, 1).get(listed.id)

    page.goto(f"{own_server.url}/runs")
    button(entry(page, "example-50"), "Open").click()
    expect(page.get_by_text("Stopped after")).to_be_visible()
    assert len(points(page)) == len(saved.result.plans)
    assert [pin.letter for pin in saved.shortlist] == ["A"]
    page.get_by_role("radio", name="Thorough").click()
    expect(page.get_by_text("45 s")).to_be_visible()
    button(page, "Continue").click()
    until(lambda: LiveRuns(database, 1).saved()[0].seconds > saved.result.seconds)
    assert covers(LiveRuns(database, 1).get(listed.id).result.plans, saved.result.plans)

    # A later release takes the database over under the live run.
    execute(database, "PRAGMA user_version = 99")
    before = database.read_bytes()
    expect(page.get_by_text(re.compile("not saved.*newer vrpce"))).to_be_visible()
    button(page.get_by_test_id("stSidebar"), "Stop").click()
    wait_for_end(page)
    assert len(pd.read_csv(download(page, "Download CSV"))) == 50
    page.get_by_role("link", name="Runs").click()
    expect(entry(page, "example-50")).to_contain_text("Not saved")
    assert database.read_bytes() == before
