"""The dashboard under load: one server and one Chromium, both on this machine's loopback.

    python benchmarks/load.py [sessions] [memory] [interrupt] [large]

sessions   eight browser sessions each run 250 customers, and click throughout
memory     the server's memory over 200 runs in a row
interrupt  Ctrl-C while eight runs search or wait
large      clicks on a front of 2,000 plans for 2,000 customers

It needs the `test` extra, and prints Markdown. The exit status is 1 if a target is missed.
"""

import argparse
import statistics
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from itertools import cycle, islice
from pathlib import Path
from typing import NamedTuple

import psutil
from playwright.sync_api import Browser, sync_playwright

from benchmarks.load_front import large_result
from benchmarks.load_tab import Tab
from tests.browser.chromium import launch
from tests.browser.server import Server
from vrpce._engine.compiling import warm_up
from vrpce._engine.crew import available_cores
from vrpce._formats.result_file import result_from_bytes, result_to_bytes
from vrpce._runs.desk import Desk

CLICK_SECONDS = 2
EXIT_SECONDS = 3
GROWTH = 0.05  # of the memory, over the second half of the runs
PAUSE = 0.5  # seconds from one session's answer to the next session's click
PATIENCE = 300  # seconds for any one part


class Finding(NamedTuple):
    what: str
    measured: str
    met: bool


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("parts", nargs="*", metavar="PART", help="default: all four")
    add("--sessions", type=int, default=8)
    add("--seconds", type=float, default=12, help="of each session's run")
    add("--runs", type=int, default=200, help="for the memory")
    args = parser.parse_args(argv)
    if not set(args.parts) <= _PARTS.keys():
        parser.error(f"choose parts from {', '.join(_PARTS)}")

    warm_up()
    print(f"| On {available_cores()} cores | Measured | Target met |\n| --- | --- | --- |")
    met = True
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser = launch(playwright)
        for name in args.parts or _PARTS:
            with Server(Path(folder) / name) as server, ExitStack() as tabs:
                bench = Bench(server, browser, tabs, args)
                for finding in _PARTS[name](bench):
                    verdict = "yes" if finding.met else "no"
                    print(f"| {finding.what} | {finding.measured} | {verdict} |", flush=True)
                    met &= finding.met
    return 0 if met else 1


class Bench(NamedTuple):
    """A fresh server, and the means to open tabs on it."""

    server: Server
    browser: Browser
    opened: ExitStack
    args: argparse.Namespace

    def tab(self, query: str) -> Tab:
        return self.opened.enter_context(Tab(self.browser, f"{self.server.url}/?{query}"))

    def tabs(self, count: int, seconds: float) -> list[Tab]:
        """Sessions that are ready to run 250 customers for `seconds`."""
        tabs = [self.tab("instance=example-250") for _ in range(count)]
        for tab in tabs:
            tab.set_time_limit(seconds)
        return tabs

    @property
    def desk(self) -> Desk:
        """What the server has saved."""
        return Desk(self.server.home / "runs.sqlite", slots=1)


def sessions(bench: Bench) -> Iterator[Finding]:
    tabs = bench.tabs(bench.args.sessions, bench.args.seconds)
    for tab in tabs:
        tab.run()
    waits, places, deadline = [], set(), time.monotonic() + PATIENCE
    while not all(tab.has_ended() for tab in tabs) and time.monotonic() < deadline:
        for tab in tabs:
            places.add(tab.place())
            waits.append(tab.click())
            time.sleep(PAUSE)
    yield _clicks(f"A click, while {len(tabs)} sessions each run 250 customers", waits)
    last = max(place or 0 for place in places)
    queued = len(tabs) > available_cores()
    yield Finding("Runs beyond the cores show their place", f"up to {last}", bool(last) == queued)
    valid = len(_valid_runs(bench.desk))
    yield Finding("Runs that end with a valid front", f"{valid} of {len(tabs)}", valid == len(tabs))


def memory(bench: Bench) -> Iterator[Finding]:
    """Two tabs take turns, so that one can press Run while the other's page is redrawn."""
    process, runs, sizes = psutil.Process(bench.server.process.pid), bench.args.runs, []
    for tab in islice(cycle(bench.tabs(2, 0.1)), runs):
        tab.run()
        sizes.append(process.memory_info().rss / 2**20)
    tenth = max(1, runs // 10)
    marks = [tenth, runs // 2, runs]
    *_, half, end = levels = [statistics.median(sizes[mark - tenth : mark]) for mark in marks]
    yield Finding(
        f"The server's memory after {', '.join(map(str, marks))} runs of 250 customers",
        f"{', '.join(f'{level:.0f}' for level in levels)} MB",
        end <= half * (1 + GROWTH) and len(bench.desk.saved()) >= runs - 2,
    )


def interrupt(bench: Bench) -> Iterator[Finding]:
    tabs = bench.tabs(bench.args.sessions, PATIENCE)
    for tab in tabs:
        tab.run()
    searching = [tab for tab in tabs if not tab.place()]
    for tab in searching:
        tab.wait_for_plans()
    began = time.perf_counter()
    bench.server.stop()
    took = time.perf_counter() - began
    saved, fronts = len(bench.desk.saved()), len(_valid_runs(bench.desk))
    yield Finding(
        f"Ctrl-C, with {len(searching)} runs searching and {len(tabs) - len(searching)} waiting",
        f"{took:.1f} s; {saved} runs saved, {fronts} with a front",
        took <= EXIT_SECONDS and (saved, fronts) == (len(tabs), len(searching)),
    )


def large(bench: Bench) -> Iterator[Finding]:
    result = large_result(customers=2000, plans=2000)
    tab = bench.tab(f"run={bench.desk.add(result)}")
    tab.wait_for_plans()
    what = f"{len(result.plans):,} plans for {result.instance.customers:,} customers"
    yield _clicks(f"A click on a front of {what}", [tab.click() for _ in range(10)])


def _clicks(what: str, waits: Sequence[float]) -> Finding:
    figures = f"median {statistics.median(waits):.2f} s, slowest of {len(waits)} {max(waits):.2f} s"
    return Finding(what, figures, max(waits) <= CLICK_SECONDS)


def _valid_runs(desk: Desk) -> list[str]:
    """Those whose saved plans are feasible, rightly valued and not dominated."""
    results = {run.id: desk.get(run.id).result for run in desk.saved() if run.state == "done"}
    return [
        run_id
        for run_id, result in results.items()
        if result_from_bytes(result_to_bytes(result), run_id).plans == result.plans
    ]


_PARTS = {part.__name__: part for part in (sessions, memory, interrupt, large)}

if __name__ == "__main__":
    sys.exit(main())
