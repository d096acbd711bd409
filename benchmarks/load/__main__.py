"""The dashboard under load: one server and one Chromium, both on this machine's loopback.

    python -m benchmarks.load [live] [sessions] [memory] [interrupt] [large] [largest]

live       one session: how soon the first points come, and how often the front is drawn
sessions   eight sessions each run 250 customers, and click throughout
memory     the server's memory over 200 runs in a row
interrupt  Ctrl-C while eight runs search or wait
large      clicks on a front of 2,000 plans for 2,000 customers
largest    clicks and memory with 10,000 customers

It needs the `test` extra, and prints Markdown. The exit status is 1 if a target is missed.
"""

import argparse
import sys
import tempfile
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

from playwright.sync_api import sync_playwright

from benchmarks.load.parts import PARTS, Bench
from tests.browser.chromium import launch
from tests.browser.server import Server
from vrpce._engine.compiling import warm_up
from vrpce._engine.thread_pool import available_cores


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("parts", nargs="*", metavar="PART", help="default: all")
    add("--sessions", type=int, default=8)
    add("--browsers", type=int, default=8, help="how many of the sessions are drawn in Chromium")
    add("--seconds", type=float, default=12, help="of each session's run")
    add("--runs", type=int, default=200, help="for the memory")
    args = parser.parse_args(argv)
    if not set(args.parts) <= PARTS.keys():
        parser.error(f"choose parts from {', '.join(PARTS)}")

    warm_up()
    print(f"| On {available_cores()} cores | Measured | Target met |\n| --- | --- | --- |")
    met = True
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser = launch(playwright)
        for name in dict.fromkeys(args.parts or PARTS):
            with Server(Path(folder) / name) as server, ExitStack() as tabs:
                bench = Bench(server, browser, tabs, args)
                for finding in PARTS[name](bench):
                    verdict = "yes" if finding.met else "no"
                    print(f"| {finding.what} | {finding.measured} | {verdict} |", flush=True)
                    met &= finding.met
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
