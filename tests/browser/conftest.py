import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.chromium import DESK, PATIENCE, launch, new_context
from tests.browser.server import Server
from vrpce._engine.compiling import warm_up
from vrpce._runs.dispatch import Dispatch
from vrpce._runs.live_runs import LiveRuns

expect.set_options(timeout=PATIENCE)


@pytest.fixture(scope="package")
def server(tmp_path_factory):
    """One dashboard for all tests, with its data in `server.home`."""
    warm_up()  # fills the cache on disk, so that no test waits for the compiler
    with Server(tmp_path_factory.mktemp("dashboard") / "home") as running:
        yield running


@pytest.fixture(scope="package")
def browser():
    # Not for the session: Playwright's event loop would be in the way of tests that need their own.
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture(scope="package")
def tab(browser):
    """Shared, since a tab that has compiled the dashboard's scripts loads it in half the time."""
    return new_context(browser).new_page()


@pytest.fixture
def page(tab, server, request):
    """A blank tab at 1440 x 900. A script error on the page fails the test."""
    errors, failures = [], request.session.testsfailed

    def note(event):
        errors.append(event.error)

    tab.context.on("weberror", note)
    yield tab
    tab.context.remove_listener("weberror", note)
    for other in set(tab.context.pages) - {tab}:
        other.close()
    tab.goto("about:blank")
    for remembered in ("preferences.json", "customers.json", "last-*.json"):
        for path in server.home.glob(remembered):
            path.unlink()
    tab.set_viewport_size(DESK)
    tab.emulate_media(media="null", color_scheme="light")
    if request.session.testsfailed > failures:
        server.restart()  # a search that the test left behind would hold up the next ones
    assert not errors


@pytest.fixture
def office(server):
    path = server.home / "runs.sqlite"
    office = Dispatch(path, LiveRuns(path, slots=1))
    yield office
    for day in office.days():
        office.delete(day.id)
        for run in day.runs:
            office.runs.delete(run)


@pytest.fixture
def phone(browser):
    context, errors = new_context(browser, 360, 740, has_touch=True, is_mobile=True), []
    context.on("weberror", lambda event: errors.append(event.error))
    yield context.new_page()
    context.close()
    assert not errors
