import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.chromium import PATIENCE, launch, offline_context
from tests.browser.server import Server
from vrpce._engine.compiling import warm_up

expect.set_options(timeout=PATIENCE)


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """One dashboard for all tests, with its data in `server.home`."""
    warm_up()  # fills the cache on disk, so that no test waits for the compiler
    with Server(tmp_path_factory.mktemp("dashboard") / "home") as running:
        yield running


@pytest.fixture(scope="module")
def browser():
    # Not for the session: Playwright's event loop would be in the way of tests that need their own.
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture
def page(browser):
    """A tab at 1440 x 900. A script error on the page fails the test."""
    context = offline_context(browser)
    errors = []
    context.on("weberror", lambda event: errors.append(event.error))
    yield context.new_page()
    context.close()
    assert not errors
