"""What is measured, each part on a fresh server."""

import argparse
import re
import statistics
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from itertools import pairwise
from typing import NamedTuple

import psutil
from playwright.sync_api import Browser

from benchmarks.load.front import PAIR, large_result
from benchmarks.load.session import Session
from benchmarks.load.tab import Tab
from tests.browser.screen import FINISHED
from tests.browser.server import Server
from vrpce import Settings, load, solve
from vrpce._model.instance import MAX_CUSTOMERS
from vrpce._readers.example_generator import generate
from vrpce._runs.live_runs import LiveRuns
from vrpce._storage.result_file import result_from_bytes, result_to_bytes

LARGE_EXAMPLE = "instance=example-250"

FIRST_POINTS_SECONDS = 2
UPDATE_SECONDS = 1
CLICK_SECONDS = 2
EXIT_SECONDS = 3
GROWTH = 0.05  # of the memory, over the second half of the runs
PAUSE = 0.5  # seconds from an answer to the next click
PATIENCE = 300  # seconds for any one part


class Finding(NamedTuple):
    what: str
    measured: str
    met: bool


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
    def store(self) -> LiveRuns:
        """What the server has saved."""
        return LiveRuns(self.server.home / "runs.sqlite", slots=1)


def live(bench: Bench) -> Iterator[Finding]:
    for name in ("example-50", "example-250"):
        firsts, gaps = [], []
        for _ in range(3):
            with Tab(bench.browser, f"{bench.server.url}/?instance={name}") as tab:
                tab.set_time_limit(bench.args.seconds)
                drawn = tab.watch_run()
            firsts.append(drawn[0])
            gaps += [later - earlier for earlier, later in pairwise(drawn)]
        yield Finding(
            f"From Run to the first points, on {name}",
            _spread(firsts),
            max(firsts) <= FIRST_POINTS_SECONDS,
        )
        yield Finding(
            "From one drawing of its live front to the next",
            _spread(gaps),
            max(gaps) <= UPDATE_SECONDS,
        )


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
    queued = total > 1
    yield Finding("Waiting runs show their place", f"up to {last}", bool(last) == queued)
    valid = len(_valid_runs(bench.store))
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
        end <= half * (1 + GROWTH) and len(bench.store.saved()) == runs,
    )


def interrupt(bench: Bench) -> Iterator[Finding]:
    users = [bench.session(PATIENCE) for _ in range(bench.args.sessions)]
    for user in users:
        user.run()
    searching, deadline = users[:1], time.monotonic() + PATIENCE
    for user in searching:
        while not re.match("Searching: [1-9]", user.status) and time.monotonic() < deadline:
            time.sleep(PAUSE)
            user.refresh()
    began = time.perf_counter()
    bench.server.stop()
    took = time.perf_counter() - began
    saved, fronts = len(bench.store.saved()), len(_valid_runs(bench.store))
    yield Finding(
        f"Ctrl-C, with one run searching and {len(users) - len(searching)} waiting",
        f"{took:.1f} s; {saved} runs saved, {fronts} with a front",
        took <= EXIT_SECONDS and (saved, fronts) == (len(users), len(searching)),
    )


def large(bench: Bench) -> Iterator[Finding]:
    result = large_result(customers=2000, plans=2000)
    tab = bench.tab(f"run={bench.store.add(result)}")
    tab.wait_for_plans()
    what = f"{len(result.plans):,} plans for {result.instance.customers:,} customers"
    yield _clicks(f"A click on a front of {what}", [tab.click() for _ in range(10)])


def largest(bench: Bench) -> Iterator[Finding]:
    table = bench.server.home / "largest.csv"
    table.write_text(generate(MAX_CUSTOMERS, seed=1), encoding="utf-8")
    result = solve(load(table, capacity=120, speed=55), PAIR, Settings(seconds=30))
    tab = bench.tab(f"run={bench.store.add(result)}")
    tab.wait_for_plans()
    server, clicks = psutil.Process(bench.server.process.pid), 6
    before = server.cpu_times().user
    for _ in range(clicks):
        tab.click()
    each, size = (server.cpu_times().user - before) / clicks, server.memory_info().rss / 2**20
    what = f"The server's processor time for a click on a plan of {MAX_CUSTOMERS:,} customers"
    yield Finding(what, f"{each:.1f} s", each <= CLICK_SECONDS)
    matrices = 2 * result.instance.distance.nbytes / 2**20
    yield Finding("Its memory then", f"{size:,.0f} MiB", size < 1.5 * matrices)


def _clicks(what: str, waits: Sequence[float]) -> Finding:
    return Finding(what, _spread(waits), max(waits) <= CLICK_SECONDS)


def _spread(waits: Sequence[float]) -> str:
    return f"median {statistics.median(waits):.2f} s, slowest of {len(waits)} {max(waits):.2f} s"


def _valid_runs(store: LiveRuns) -> list[str]:
    """Those whose saved plans are feasible, rightly valued and not dominated."""
    results = {run.id: store.get(run.id).result for run in store.saved() if run.state == "done"}
    return [
        run_id
        for run_id, result in results.items()
        if result_from_bytes(result_to_bytes(result), run_id).plans == result.plans
    ]


PARTS = {part.__name__: part for part in (live, sessions, memory, interrupt, large, largest)}
