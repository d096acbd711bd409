"""A run gets the same cores and the same time, whatever its place. The searches are pretended."""

import threading
from dataclasses import replace

import pytest

from tests.results import PAIR, ended, shops, until
from vrpce import InputError, Settings
from vrpce._runs import live_runs, search
from vrpce._runs.live_runs import LiveRuns
from vrpce._runs.study import background
from vrpce._runs.study.tasks import study_tasks
from vrpce._storage.result_file import result_to_bytes

TEN = Settings(seconds=10)


@pytest.fixture
def begun(monkeypatch, result):
    """The settings of each search that has begun. It goes on until it is stopped."""
    seen = []

    def solve(_instance, _objectives, settings, *, stop, **_):
        seen.append(settings)
        stop.wait(60)
        return result

    monkeypatch.setattr(search, "solve", solve)
    monkeypatch.setattr(search, "is_warm", lambda *_: True)
    monkeypatch.setattr(live_runs, "available_cores", lambda: 4)
    monkeypatch.delenv("VRPCE_THREADS", raising=False)
    return seen


@pytest.fixture
def runs(database):
    runs = LiveRuns(database, slots=4)
    yield runs
    runs.close()


def test_a_later_run_waits_and_then_gets_all_the_cores_and_all_its_time(runs, begun):
    first, second = (runs.start(shops(), PAIR, TEN) for _ in range(2))
    assert (runs.get(second).place, runs.get(second).seconds_left) == (1, None)
    until(lambda: begun)
    runs.stop(first)
    until(lambda: len(begun) == 2)
    assert begun == [replace(TEN, threads=4)] * 2


def test_a_server_can_give_each_run_fewer_cores(runs, begun, monkeypatch):
    monkeypatch.setenv("VRPCE_THREADS", "2")
    started = [runs.start(shops(), PAIR, TEN) for _ in range(3)]
    assert [runs.get(run).place for run in started] == [None, None, 1]
    until(lambda: len(begun) == 2)
    assert begun == [replace(TEN, threads=2)] * 2
    monkeypatch.setenv("VRPCE_THREADS", "all")
    with pytest.raises(InputError, match="VRPCE_THREADS is 'all'"):
        runs.start(shops(), PAIR, TEN)


def test_a_small_run_does_not_overtake_a_large_one(runs, begun):
    started = [runs.start(shops(), PAIR, replace(TEN, threads=count)) for count in (1, 99, 1)]
    assert [runs.get(run).place for run in started] == [None, 1, 2]
    runs.stop(started[1])
    assert runs.get(started[2]).place is None


def test_a_study_gives_way_and_repeats_the_run_that_was_cut_short(begun, result, monkeypatch):
    attempts, under_way = [], threading.Event()

    def perform(task, stop):
        attempts.append(task)
        under_way.set()
        if len(attempts) > 1:
            return result_to_bytes(result)
        until(stop.is_set)
        return "cut short"

    monkeypatch.setattr(background, "perform", perform)
    study = background.start_study("one", study_tasks([result.instance], [PAIR], [TEN]))
    assert under_way.wait(60)
    runs = live_runs.live_runs()
    run_id = runs.start(shops(), PAIR, TEN)
    until(lambda: study.giving_way)
    assert (len(attempts), study.done) == (1, 0)
    runs.stop(run_id)
    ended(runs, run_id)
    until(lambda: not study.live)
    assert (len(attempts), study.done, study.error) == (2, 1, None)
    assert b"cut short" not in study.path.read_bytes()
