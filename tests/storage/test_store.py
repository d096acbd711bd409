"""Saved runs under what can go wrong: other processes, sudden ends, full disks and damage."""

import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import pytest

from tests.results import PAIR, covers, ended, execute, fleet_result, shops, until
from vrpce import InputError, Settings, evaluate
from vrpce._engine.compiling import warm_up
from vrpce._model.plan import measures_of
from vrpce._runs.live_runs import LiveRuns
from vrpce._storage.database import Database
from vrpce._storage.result_file import run_from_bytes
from vrpce._storage.store import Store

FIXTURES = Path(__file__).parent / "fixtures"
QUICK = Settings(method="paper", loops=1, sample_size=50, threads=1)

WRITER = """
import sys
from vrpce._runs.live_runs import live_runs
data = open(sys.argv[1], "rb").read()
print("ready", flush=True)
input()
for number in range(25):
    run = live_runs().import_run(data, "run.json")
    live_runs().rename(run, f"{sys.argv[2]} {number}")
    assert live_runs().get(run).save_error is None
"""

# Saving at intervals is off, so what reaches the disk after the start was saved on the way out.
INTERRUPTED = """
import signal, time
from vrpce import Settings
from vrpce._readers.catalogue import load_named
from vrpce._runs import autosave as autosave
from vrpce._runs.live_runs import live_runs
signal.signal(signal.SIGINT, signal.default_int_handler)
autosave.SAVE_EVERY = 600
settings = Settings(method="paper", seconds=600, sample_size=200)
run = live_runs().start(load_named("example-50"), "Z2,Z5", settings)
while live_runs().get(run).result.seconds < 0.5:
    time.sleep(0.02)
print(run, live_runs().get(run).result.evaluations, flush=True)
time.sleep(600)
"""


@contextmanager
def python(script, *arguments):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    command = [sys.executable, "-c", script, *map(str, arguments)]
    with subprocess.Popen(command, text=True, cwd=Path(__file__).parents[2], **pipes) as process:
        try:
            yield process
        finally:
            process.kill()


def test_two_processes_create_and_write_the_database_at_once(runs, database):
    source = FIXTURES / "result-1.json"
    with python(WRITER, source, "one") as one, python(WRITER, source, "two") as two:
        assert (one.stdout.readline(), two.stdout.readline()) == ("ready\n", "ready\n")
        for writer in (one, two):
            print(file=writer.stdin, flush=True)
        assert [writer.communicate()[1] for writer in (one, two)] == ["", ""]
    titles = {f"{writer} {number}" for writer in ("one", "two") for number in range(25)}
    assert {run.title for run in runs.saved()} == titles
    assert execute(database, "SELECT count(*) FROM instances") == [(1,)]


def test_two_processes_that_continue_one_run_keep_each_other_s_plans(runs, database, result):
    start = replace(result, plans=result.plans[:1])
    run_id = runs.add(start)
    stores = [Store(database), Store(database)]
    loaded = [store.load(run_id) for store in stores]
    for turn in (0, 1, 1, 0, 0):
        found = replace(loaded[turn].result, plans=(result.plans[0], result.plans[1 + turn]))
        stores[turn].save(replace(loaded[turn], result=found))
    assert runs.get(run_id).result.plans == result.plans[:3]


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl-C cannot be sent to one process")
def test_ctrl_c_saves_the_latest_front(runs):
    warm_up()
    with python(INTERRUPTED) as process:
        run_id, evaluations = process.stdout.readline().split()
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=60)[1].count("Traceback") == 1  # the interrupt's own
    run = runs.get(run_id)
    assert (run.state, run.result.status) == ("done", "stopped")
    assert run.result.evaluations >= int(evaluations) > 0


def test_a_full_disk_loses_nothing_and_is_recovered_from(runs, database, result, monkeypatch):
    """SQLite's own page limit raises the error that a full disk raises."""
    earlier = runs.add(result)
    before, connect = database.read_bytes(), Database._connect

    def cramped(self):
        connection = connect(self)
        connection.execute("PRAGMA max_page_count = 1")
        return connection

    with monkeypatch.context() as patch:
        patch.setattr(Database, "_connect", cramped)
        bulky = shops(description=str(7**4900) + "".join(map(str, range(9000))))
        run = ended(runs, runs.start(bulky, PAIR, QUICK))
        assert "disk is full" in run.save_error
        assert run_from_bytes(runs.export(run.id), "").result.plans == run.result.plans
        assert [(r.id, r.unsaved) for r in runs.saved()] == [(run.id, True), (earlier, False)]
        assert database.read_bytes() == before
        runs.pin(run.id, run.result.knee)
    until(lambda: runs.get(run.id).save_error is None)
    assert LiveRuns(database, 1).get(run.id).shortlist[0].plan == run.result.knee


def overwrite(path, start, data):
    with path.open("r+b") as file:
        file.seek(start)
        file.write(data)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda path: path.write_text("a shopping list" * 99), "damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:6000]), "damaged"),
        (lambda path: overwrite(path, 3 * 4096, b"\xff" * 4096), "damaged"),
        (lambda path: execute(path, "PRAGMA application_id = 7"), "not a database of runs"),
        (lambda path: execute(path, "PRAGMA user_version = 5"), "newer"),
    ],
    ids=["text", "cut short", "a lost page", "another program's", "newer"],
)
def test_a_database_that_is_not_sound_is_left_alone(runs, database, spoil, message):
    database.parent.mkdir()
    shutil.copy(FIXTURES / "runs-1.sqlite", database)
    spoil(database)
    before = database.read_bytes()
    run = ended(runs, runs.start(shops(), PAIR, QUICK))
    assert run.result.plans and message in run.save_error
    assert [entry.id for entry in runs.saved()] == [run.id] and message in runs.problem
    assert database.read_bytes() == before


def test_an_open_run_outlasts_damage_and_moves_to_the_next_database(runs, database, result):
    run_id = runs.add(result)
    database.write_text("a shopping list" * 99)
    run = runs.get(run_id)
    assert run.result.plans == result.plans and "damaged" in run.save_error
    database.rename(database.with_suffix(".damaged"))
    until(lambda: runs.get(run_id).save_error is None)
    assert LiveRuns(database, 1).get(run_id).result.plans == result.plans


def test_a_run_that_another_process_deleted_stays_deleted(runs, database, result):
    run_id = runs.add(result)
    LiveRuns(database, 1).delete(run_id)
    with pytest.raises(InputError, match="no such run"):
        runs.get(run_id)


def test_one_damaged_run_does_not_spoil_the_others(runs, database, result):
    sound, damaged = (runs.add(result) for _ in range(2))
    execute(database, f"UPDATE runs SET front = substr(front, 1, 30) WHERE id = '{damaged}'")
    with pytest.raises(InputError, match=f"Run {damaged} .* is damaged"):
        LiveRuns(database, 1).get(damaged)
    runs.delete(damaged)
    assert runs.get(sound).result.plans == result.plans


def test_a_home_that_cannot_be_made_is_reported(tmp_path):
    (tmp_path / "file").touch()
    runs = LiveRuns(tmp_path / "file" / "runs.sqlite", 1)
    assert "VRPCE_HOME" in ended(runs, runs.start(shops(), PAIR, QUICK)).save_error


def test_deleting_the_last_run_of_an_instance_deletes_its_customers(runs, database, result):
    first, second = (runs.add(result) for _ in range(2))
    runs.delete(first)
    assert LiveRuns(database, 1).get(second).result.instance.names == result.instance.names
    runs.delete(second)
    assert b"shops" not in database.read_bytes()


@pytest.mark.parametrize("kind", ["database", "result file"])
def test_files_of_version_1_open_and_continue(runs, database, kind):
    """The fixtures stand for what users have on their disks. Never write them anew."""
    if kind == "database":
        database.parent.mkdir()
        shutil.copy(FIXTURES / "runs-1.sqlite", database)
    else:
        runs.import_run((FIXTURES / "result-1.json").read_bytes(), "result-1.json")
    (entry,) = runs.saved()
    run = runs.get(entry.id)
    assert (run.title, run.result.settings.seed) == ("Tuesday's shops", 7)
    assert [(pin.letter, pin.note) for pin in run.shortlist] == [("A", "agreed with Ana")]
    assert len(run.result.plans) == 5
    for plan in run.result.plans:
        again = evaluate(shops(), plan.routes)
        assert (plan, plan.measures) == (again, again.measures)
    runs.extend(run.id, 0.1)
    longer = ended(runs, run.id)
    assert (longer.error, longer.save_error) == (None, None)
    assert covers(longer.result.plans, run.result.plans)
    assert Store(database).load(run.id).result.plans == longer.result.plans
    assert execute(database, "PRAGMA user_version") == [(4,)]
    assert execute(database, "SELECT count(*) FROM instances") == [(1,)]


def test_a_fleet_s_front_opens_without_being_evaluated(runs, database, monkeypatch):
    result = fleet_result()
    result = replace(result, plans=(evaluate(result.instance, []), *result.plans))
    run_id = runs.add(result)
    monkeypatch.setattr("vrpce._model.plan.known_schedule", None)
    plans = Store(database).load(run_id).result.plans
    assert plans == result.plans
    assert [measures_of(p)[:12] for p in plans] == [measures_of(p)[:12] for p in result.plans]
