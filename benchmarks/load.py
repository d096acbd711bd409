"""The dashboard under load: one server and one Chromium, both on this machine's loopback.

    python -m benchmarks.load [sessions] [memory] [interrupt] [large]

sessions   eight sessions each run 250 customers, and click throughout
memory     the server's memory over 200 runs in a row
interrupt  Ctrl-C while eight runs search or wait
large      clicks on a front of 2,000 plans for 2,000 customers

It needs the `test` extra, and prints Markdown. The exit status is 1 if a target is missed.
"""

import argparse
import re
import statistics
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

import psutil
from playwright.sync_api import Browser, sync_playwright

from benchmarks.load_front import large_result
from benchmarks.load_session import Session
from benchmarks.load_tab import Tab
from tests.browser.chromium import launch
from tests.browser.screen import FINISHED
from tests.browser.server import Server
from vrpce._engine.compiling import warm_up
from vrpce._engine.crew import available_cores
from vrpce._formats.result_file import result_from_bytes, result_to_bytes
from vrpce._runs.desk import Desk

LARGE_EXAMPLE = "instance=example-250"

CLICK_SECONDS = 2
EXIT_SECONDS = 3
GROWTH = 0.05  # of the memory, over the second half of the runs
PAUSE = 0.5  # seconds from an answer to the next click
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
    add("--browsers", type=int, default=1, help="how many of the sessions are drawn in Chromium")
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
    """A fresh server, and the means to open sessions on it."""

    server: Server
    browser: Browser
    opened: ExitStack
    args: argparse.Namespace

    def tab(self, query: str) -> Tab:
        return self.opened.enter_context(Tab(self.browser, f"{self.server.url}/?{query}"))

    def session(self, seconds: float) -> Session:
        return self.opened.enter_context(Session(self.server.url, LARGE_EXAMPLE, seconds))

    @property
    def desk(self) -> Desk:
        """What the server has saved."""
        return Desk(self.server.home / "runs.sqlite", slots=1)


def sessions(bench: Bench) -> Iterator[Finding]:
    total, seconds = bench.args.sessions, bench.args.seconds
    tabs = [bench.tab(LARGE_EXAMPLE) for _ in range(min(total, bench.args.browsers))]
    others = [bench.session(seconds) for _ in range(total - len(tabs))]
    for tab in tabs:
        tab.set_time_limit(seconds)
    for tab in tabs:
        tab.press_run()
    for tab in tabs:
        tab.wait_for_run()
    waits, shown, deadline = [], set(), time.monotonic() + PATIENCE

    def keep_redrawing(session: Session) -> list[float]:
        answers = [session.run()]
        while session.status and time.monotonic() < deadline:
            shown.add(session.status)
            time.sleep(2 * PAUSE)
            answers.append(session.refresh())
        return answers

    with ThreadPoolExecutor(total) as pool:
        redraws = [pool.submit(keep_redrawing, session) for session in others]
        while time.monotonic() < deadline:
            for tab in tabs:
                shown.add(tab.status())
                waits.append(tab.click())
                time.sleep(PAUSE)
            if all(r.done() for r in redraws) and all(FINISHED.search(t.status()) for t in tabs):
                break
    busy = f"{total} sessions run 250 customers, {len(tabs)} of them in Chromium"
    yield _clicks(f"A click in Chromium, while {busy}", waits)
    if redraws:
        answers = [wait for redraw in redraws for wait in redraw.result()]
        yield _clicks("The server's answer to a click of the other sessions", answers)
    last = max(map(int, re.findall(r"number (\d+) in the queue", " ".join(shown))), default=0)
    queued = total > available_cores()
    yield Finding("Runs beyond the cores show their place", f"up to {last}", bool(last) == queued)
    valid = len(_valid_runs(bench.desk))
    yield Finding("Runs that end with a valid front", f"{valid} of {total}", valid == total)


def memory(bench: Bench) -> Iterator[Finding]:
    process, runs, sizes = psutil.Process(bench.server.process.pid), bench.args.runs, []
    session = bench.session(0.1)
    for _ in range(runs):
        session.run()
        session.wait_for_end()
        sizes.append(process.memory_info().rss / 2**20)
    tenth = max(1, runs // 10)
    marks = [tenth, runs // 2, runs]
    *_, half, end = levels = [statistics.median(sizes[mark - tenth : mark]) for mark in marks]
    yield Finding(
        f"The server's memory after {', '.join(map(str, marks))} runs of 250 customers",
        f"{', '.join(f'{level:.0f}' for level in levels)} MB",
        end <= half * (1 + GROWTH) and len(bench.desk.saved()) == runs,
    )


def interrupt(bench: Bench) -> Iterator[Finding]:
    users = [bench.session(PATIENCE) for _ in range(bench.args.sessions)]
    for user in users:
        user.run()
    searching, deadline = users[: available_cores()], time.monotonic() + PATIENCE
    for user in searching:
        while not re.match("Searching: [1-9]", user.status) and time.monotonic() < deadline:
            time.sleep(PAUSE)
            user.refresh()
    began = time.perf_counter()
    bench.server.stop()
    took = time.perf_counter() - began
    saved, fronts = len(bench.desk.saved()), len(_valid_runs(bench.desk))
    yield Finding(
        f"Ctrl-C, with {len(searching)} runs searching and {len(users) - len(searching)} waiting",
        f"{took:.1f} s; {saved} runs saved, {fronts} with a front",
        took <= EXIT_SECONDS and (saved, fronts) == (len(users), len(searching)),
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
