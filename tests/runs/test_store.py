"""Saved runs under what can go wrong: other processes, sudden ends, full disks and damage."""

import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import pytest

from tests.runs.samples import PAIR, covers, ended, execute, shops, until
from vrpce import InputError, Settings, evaluate
from vrpce._engine.compiling import warm_up
from vrpce._formats.result_file import run_from_bytes
from vrpce._runs.database import Database
from vrpce._runs.desk import Desk
from vrpce._runs.store import Store

FIXTURES = Path(__file__).parent / "fixtures"
QUICK = Settings(method="paper", loops=1, sample_size=50, threads=1)

WRITER = """
import sys
from vrpce._runs.desk import desk
data = open(sys.argv[1], "rb").read()
print("ready", flush=True)
input()
for number in range(25):
    run = desk().import_run(data, "run.json")
    desk().rename(run, f"{sys.argv[2]} {number}")
    assert desk().get(run).save_error is None
"""

# Saving at intervals is off, so what reaches the disk after the start was saved on the way out.
INTERRUPTED = """
import signal, time
from vrpce import Settings
from vrpce._formats.catalogue import load_named
from vrpce._runs import ledger
from vrpce._runs.desk import desk
signal.signal(signal.SIGINT, signal.default_int_handler)
ledger.SAVE_EVERY = 600
settings = Settings(method="paper", seconds=600, sample_size=200)
run = desk().start(load_named("example-50"), "Z2,Z5", settings)
while desk().get(run).result.seconds < 0.5:
    time.sleep(0.02)
print(run, desk().get(run).result.evaluations, flush=True)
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


def test_two_processes_create_and_write_the_database_at_once(desk, database):
    source = FIXTURES / "result-1.json"
    with python(WRITER, source, "one") as one, python(WRITER, source, "two") as two:
        assert (one.stdout.readline(), two.stdout.readline()) == ("ready\n", "ready\n")
        for writer in (one, two):
            print(file=writer.stdin, flush=True)
        assert [writer.communicate()[1] for writer in (one, two)] == ["", ""]
    titles = {f"{writer} {number}" for writer in ("one", "two") for number in range(25)}
    assert {run.title for run in desk.saved()} == titles
    assert execute(database, "SELECT count(*) FROM instances") == [(1,)]


def test_two_processes_that_continue_one_run_keep_each_other_s_plans(desk, database, result):
    start = replace(result, plans=result.plans[:1])
    run_id = desk.add(start)
    stores = [Store(database), Store(database)]
    runs = [store.load(run_id) for store in stores]
    for turn in (0, 1, 1, 0, 0):
        found = replace(runs[turn].result, plans=(result.plans[0], result.plans[1 + turn]))
        stores[turn].save(replace(runs[turn], result=found))
    assert desk.get(run_id).result.plans == result.plans[:3]


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl-C cannot be sent to one process")
def test_ctrl_c_saves_the_latest_front(desk):
    warm_up()
    with python(INTERRUPTED) as process:
        run_id, evaluations = process.stdout.readline().split()
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=60)[1].count("Traceback") == 1  # the interrupt's own
    run = desk.get(run_id)
    assert (run.state, run.result.status) == ("done", "stopped")
    assert run.result.evaluations >= int(evaluations) > 0


def test_a_full_disk_loses_nothing_and_is_recovered_from(desk, database, result, monkeypatch):
    """SQLite's own page limit raises the error that a full disk raises."""
    earlier = desk.add(result)
    before, connect = database.read_bytes(), Database._connect

    def cramped(self):
        connection = connect(self)
        connection.execute("PRAGMA max_page_count = 1")
        return connection

    with monkeypatch.context() as patch:
        patch.setattr(Database, "_connect", cramped)
        bulky = shops(description=str(7**4900) + "".join(map(str, range(9000))))
        run = ended(desk, desk.start(bulky, PAIR, QUICK))
        assert "disk is full" in run.save_error
        assert run_from_bytes(desk.export(run.id), "").result.plans == run.result.plans
        assert [(r.id, r.unsaved) for r in desk.saved()] == [(run.id, True), (earlier, False)]
        assert database.read_bytes() == before
        desk.pin(run.id, run.result.knee)
    until(lambda: desk.get(run.id).save_error is None)
    assert Desk(database, 1).get(run.id).shortlist[0].plan == run.result.knee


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
        (lambda path: execute(path, "PRAGMA user_version = 2"), "newer"),
    ],
    ids=["text", "cut short", "a lost page", "another program's", "newer"],
)
def test_a_database_that_is_not_sound_is_left_alone(desk, database, spoil, message):
    database.parent.mkdir()
    shutil.copy(FIXTURES / "runs-1.sqlite", database)
    spoil(database)
    before = database.read_bytes()
    run = ended(desk, desk.start(shops(), PAIR, QUICK))
    assert run.result.plans and message in run.save_error
    assert [entry.id for entry in desk.saved()] == [run.id] and message in desk.problem
    assert database.read_bytes() == before


def test_an_open_run_outlasts_damage_and_moves_to_the_next_database(desk, database, result):
    run_id = desk.add(result)
    database.write_text("a shopping list" * 99)
    run = desk.get(run_id)
    assert run.result.plans == result.plans and "damaged" in run.save_error
    database.rename(database.with_suffix(".damaged"))
    until(lambda: desk.get(run_id).save_error is None)
    assert Desk(database, 1).get(run_id).result.plans == result.plans


def test_a_run_that_another_process_deleted_stays_deleted(desk, database, result):
    run_id = desk.add(result)
    Desk(database, 1).delete(run_id)
    with pytest.raises(InputError, match="no such run"):
        desk.get(run_id)


def test_one_damaged_run_does_not_spoil_the_others(desk, database, result):
    sound, damaged = (desk.add(result) for _ in range(2))
    execute(database, f"UPDATE runs SET front = substr(front, 1, 30) WHERE id = '{damaged}'")
    with pytest.raises(InputError, match=f"Run {damaged} .* is damaged"):
        Desk(database, 1).get(damaged)
    desk.delete(damaged)
    assert desk.get(sound).result.plans == result.plans


def test_a_home_that_cannot_be_made_is_reported(tmp_path):
    (tmp_path / "file").touch()
    desk = Desk(tmp_path / "file" / "runs.sqlite", 1)
    assert "VRPCE_HOME" in ended(desk, desk.start(shops(), PAIR, QUICK)).save_error


def test_deleting_the_last_run_of_an_instance_deletes_its_customers(desk, database, result):
    first, second = (desk.add(result) for _ in range(2))
    desk.delete(first)
    assert Desk(database, 1).get(second).result.instance.names == result.instance.names
    desk.delete(second)
    assert b"shops" not in database.read_bytes()


@pytest.mark.parametrize("kind", ["database", "result file"])
def test_files_of_version_1_open_and_continue(desk, database, kind):
    """The fixtures stand for what users have on their disks. Never write them anew."""
    if kind == "database":
        database.parent.mkdir()
        shutil.copy(FIXTURES / "runs-1.sqlite", database)
    else:
        desk.import_run((FIXTURES / "result-1.json").read_bytes(), "result-1.json")
    (entry,) = desk.saved()
    run = desk.get(entry.id)
    assert (run.title, run.result.settings.seed) == ("Tuesday's shops", 7)
    assert [(pin.letter, pin.note) for pin in run.shortlist] == [("A", "agreed with Ana")]
    assert len(run.result.plans) == 5
    assert all(evaluate(shops(), plan.routes) == plan for plan in run.result.plans)
    desk.extend(run.id, 0.1)
    longer = ended(desk, run.id)
    assert (longer.error, longer.save_error) == (None, None)
    assert covers(longer.result.plans, run.result.plans)
