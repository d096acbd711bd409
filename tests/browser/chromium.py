"""A real Chromium that can reach nothing but the loopback."""

import os
import shutil

PATIENCE = int(os.environ.get("VRPCE_TEST_PATIENCE", 60)) * 1000  # milliseconds

DESK = {"width": 1440, "height": 900}


def launch(playwright):
    """The Chromium on PATH, or else Playwright's own.

    The resolver refuses other hosts, by name or address. Playwright's routes would stop caching.
    """
    return playwright.chromium.launch(
        executable_path=shutil.which("chromium") or shutil.which("chromium-browser"),
        args=[
            "--disable-background-networking",
            "--no-proxy-server",
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
        ],
    )


def new_context(browser, width=1440, height=900, **options):
    context = browser.new_context(viewport={"width": width, "height": height}, **options)
    context.set_default_timeout(PATIENCE)
    return context
