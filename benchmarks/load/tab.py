"""One browser session of the load benchmark, and the time that its clicks take."""

import time
from pathlib import Path
from typing import Self

from playwright.sync_api import Browser

from tests.browser.chromium import new_context
from tests.browser.screen import fill

# Playwright's searches by role and text cost more than the page that is being measured.
_SCRIPT = Path(__file__).with_suffix(".js")


class Tab:
    def __init__(self, browser: Browser, address: str) -> None:
        self._context = new_context(browser)
        self._context.add_init_script(path=_SCRIPT)
        self._page = self._context.new_page()
        self._page.goto(address)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._context.close()

    def set_time_limit(self, seconds: float) -> None:
        self._page.evaluate("user.press('summary', 'Method settings')")
        fill(self._page, "Time limit (seconds)", seconds)
        self._page.evaluate("user.waitForText('by the method settings')")
        self._page.evaluate("user.press('summary', 'Method settings')")
        self._page.evaluate("user.press('summary', 'Rules')")

    def press_run(self) -> None:
        self._page.evaluate("user.press('button', 'Run')")

    def wait_for_run(self) -> None:
        self._page.evaluate("user.waitForRun()")

    def watch_run(self) -> list[float]:
        """Press Run. Returns the seconds from then to each live drawing of the front."""
        return self._page.evaluate("user.watchRun()")

    def status(self) -> str:
        """What the sidebar says of the run."""
        return self._page.evaluate("user.status()")

    def wait_for_plans(self) -> None:
        self._page.evaluate("user.waitForPlans()")

    def click(self) -> float:
        """Seconds until the answer to a click is drawn: on a plan if there is one, else a rule."""
        began = time.perf_counter()
        self._page.evaluate("user.click()")
        return time.perf_counter() - began
