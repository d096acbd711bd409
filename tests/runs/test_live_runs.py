import gc
import os
import sys
import threading
import weakref
from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

from benchmarks.large_day import large_day
from tests.results import PAIR, covers, ended, shops, until
from vrpce import InputError, NoPlanError, Settings, evaluate
from vrpce._model.front import filter_dominated
from vrpce._model.objectives import parse_objectives
from vrpce._paths import APP_ROOT
from vrpce._readers.catalogue import load_named
from vrpce._runs import job_queue, search
from vrpce._runs.live_runs import LiveRuns
from vrpce._storage.instance_file import fingerprint

QUICK = Settings(method="paper", loops=1, sample_size=50, threads=1)
ENDLESS = Settings(method="paper", seconds=600, sample_size=50, threads=1)


@pytest.fixture(scope="module")
def example():
    return load_named("example-50")


def test_a_finished_run_is_there_after_a_restart(runs, database, example):
    run = ended(runs, runs.start(example, PAIR, QUICK))
    assert (run.state, run.result.status, run.result.settings) == ("done", "finished", QUICK)
    again = LiveRuns(database, 1).get(run.id)
    assert again.result.plans == run.result.plans
    assert evaluate(again.result.instance, again.result.knee.routes) == run.result.knee


def test_a_fleet_s_run_for_cost_alone_is_listed_continued_and_reopened(runs, database):
    day, settings = large_day(40), Settings(seconds=600)
    run_id = runs.start(day, parse_objectives("cost"), settings)
    until(lambda: runs.get(run_id).result.plans)
    runs.stop(run_id)
    (first,) = ended(runs, run_id).result.plans
    runs.extend(run_id, 0.1)
    ended(runs, run_id)
    again = LiveRuns(database, 1).get(run_id)
    assert (again.title, again.result.settings) == (f"{day.name}: cost", settings)
    assert len(again.result.plans) == 1
    assert filter_dominated([first, *again.result.plans], again.result.objectives) == [
        *again.result.plans
    ]
    page = AppTest.from_file(str(APP_ROOT / "pages" / "runs.py"), default_timeout=60)
    page.session_state["has_menu"] = True
    assert "Cost alone · 1 plan" in page.run().markdown[0].value


def test_stop_keeps_the_front_and_continue_never_worsens_it(runs, example):
    run_id = runs.start(example, PAIR, ENDLESS)
    until(lambda: runs.get(run_id).result.plans)
    assert 0 < runs.get(run_id).seconds_left < 600
    assert not runs.crowded
    with pytest.raises(InputError, match="still going"):
        runs.extend(run_id, 1)
    runs.stop(run_id)
    stopped = ended(runs, run_id).result
    assert stopped.status == "stopped"
    runs.extend(run_id, 0.1, near=stopped.knee)
    assert runs.get(run_id).result.plans
    longer = ended(runs, run_id).result
    assert covers(longer.plans, stopped.plans) and longer.seconds > stopped.seconds
    assert longer.settings == ENDLESS
    assert len(runs.saved()) == 1


@pytest.mark.parametrize("status", ["finished", "optimal"])
def test_continue_that_never_starts_leaves_the_run_as_it_was(runs, result, example, status):
    run_id = runs.add(replace(result, status=status))
    runs.start(example, PAIR, ENDLESS)
    runs.extend(run_id, 99)
    runs.stop(run_id)
    after = runs.get(run_id).result
    assert (after.status, after.settings, after.plans) == (status, result.settings, result.plans)


def test_runs_wait_in_a_bounded_queue_and_know_their_place(runs, example, monkeypatch):
    monkeypatch.setattr(job_queue, "MAX_WAITING", 2)
    first, second, third = (runs.start(example, PAIR, s) for s in (ENDLESS, QUICK, QUICK))
    assert [runs.get(run).place for run in (first, second, third)] == [None, 1, 2]
    assert runs.crowded
    with pytest.raises(InputError, match="busy"):
        runs.start(example, PAIR, QUICK)
    runs.stop(second)
    assert "stopped before" in runs.get(second).error
    assert (runs.get(third).state, runs.get(third).place) == ("queued", 1)
    runs.stop(first)
    assert ended(runs, third).result.plans
    assert len(runs.saved()) == 3


def test_closing_starts_no_waiting_run(runs, database, example):
    first, second = (runs.start(example, PAIR, ENDLESS) for _ in range(2))
    runs.close()
    until(lambda: not runs.busy)
    assert not runs.get(first).live and runs.get(second).live
    assert len(LiveRuns(database, 1).saved()) == 2


def test_a_search_that_meets_the_shutdown_starts_no_waiting_run(runs, example, monkeypatch):
    closing = threading.Event()

    def refused(*_, **__):
        closing.wait(60)
        raise RuntimeError("cannot schedule new futures after interpreter shutdown")

    monkeypatch.setattr(search, "solve", refused)
    first, second = (runs.start(example, PAIR, ENDLESS) for _ in range(2))
    closing.set()
    until(lambda: not runs.busy)
    assert not runs.get(first).live and runs.get(second).live


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has priorities for threads")
def test_jobs_give_way_to_the_pages_and_sink_no_further():
    """A job is started by the thread of the one before it, and inherits its priority."""
    own, queue, go, seen = os.nice(0), job_queue.JobQueue(1), threading.Event(), []
    for key in "ab":
        queue.submit(key, job_queue.Job(lambda: go.wait() and seen.append(os.nice(0)), 1))
    go.set()
    until(lambda: len(seen) == 2)
    assert (seen, os.nice(0)) == ([min(19, own + 10)] * 2, own)


def test_an_impossible_instance_is_refused_before_it_queues(runs):
    with pytest.raises(NoPlanError, match="customer @3"):
        runs.start(shops(capacity=3.5, fleet=5), PAIR, QUICK)
    assert runs.saved() == []


def test_a_failure_in_the_thread_becomes_a_message_and_frees_its_slot(runs, example, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(search, "solve", lambda *_, **__: 1 / 0)
        run = ended(runs, runs.start(example, PAIR, QUICK))
    assert run.state == "failed" and "ZeroDivisionError" in run.error
    assert ended(runs, runs.start(example, PAIR, QUICK)).state == "done"


def test_stop_does_not_wait_for_the_compiler(runs, example, monkeypatch):
    compiled = threading.Event()
    monkeypatch.setattr(search, "is_warm", lambda *_: compiled.is_set())
    monkeypatch.setattr(search, "warm_up", lambda *_: compiled.wait())
    run_id = runs.start(example, PAIR, QUICK)
    until(lambda: runs.get(run_id).state == "compiling")
    runs.stop(run_id)
    assert "stopped before" in ended(runs, run_id).error
    compiled.set()


def test_a_run_deleted_in_mid_course_does_not_come_back(runs, database, example):
    run_id = runs.start(example, PAIR, ENDLESS)
    until(lambda: LiveRuns(database, 1).saved())
    runs.delete(run_id)
    until(lambda: not runs.busy)
    assert runs.saved() == []
    with pytest.raises(InputError, match="no such run"):
        runs.get(run_id)


def test_labels_given_in_mid_course_outlast_the_search(runs, database, example):
    run_id = runs.start(example, PAIR, ENDLESS)
    plan = until(lambda: runs.get(run_id).result.plans)[0]
    runs.pin(run_id, plan)
    runs.rename(run_id, "Monday")
    runs.stop(run_id)
    ended(runs, run_id)
    run = LiveRuns(database, 1).get(run_id)
    assert (run.title, run.shortlist) == ("Monday", (("A", plan, ""),))


def test_pins_keep_their_letters(runs, result):
    run_id = runs.add(result)
    one, two, three = result.plans[:3]
    for plan in (one, two, one):
        runs.pin(run_id, plan)
    runs.set_note(run_id, "B", "'); DROP TABLE runs; --")
    runs.unpin(run_id, "A")
    runs.pin(run_id, three)
    assert runs.get(run_id).shortlist == (("A", three, ""), ("B", two, "'); DROP TABLE runs; --"))


def test_a_run_moves_to_another_computer_with_its_title_and_shortlist(runs, result, tmp_path):
    run_id = runs.add(result)
    runs.rename(run_id, "  Día   1 ")
    runs.pin(run_id, result.knee)
    runs.set_note(run_id, "A", "agreed")
    other = LiveRuns(tmp_path / "other.sqlite", 1)
    run = other.get(other.import_run(runs.export(run_id), "run.json"))
    assert (run.title, run.shortlist) == ("Día 1", (("A", result.knee, "agreed"),))
    assert run.result.plans == result.plans


def test_runs_of_one_instance_are_found_whatever_their_rules(runs, example):
    wanted = [runs.start(i, PAIR, QUICK) for i in (shops(), shops(fleet=4, name="other"))]
    ended(runs, runs.start(example, PAIR, QUICK))
    assert [run.id for run in runs.saved(fingerprint(shops()))] == wanted[::-1]


def test_ended_runs_leave_the_memory(runs):
    """Each run has an instance of its own, which lives as long as anything holds the run."""
    instances = []
    for number in range(30):
        instance = shops(name=f"day {number}")
        instances.append(weakref.ref(instance))
        ended(runs, runs.start(instance, PAIR, QUICK))
    gc.collect()
    assert len(runs.saved()) == 30
    assert not any(instance() for instance in instances[:15])
