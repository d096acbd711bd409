import json
import os
import signal
import subprocess
import sys
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import moocore
import pandas as pd
import psutil
import pytest

from tests.results import PAIR, ended, shops, until
from vrpce import InputError, Settings
from vrpce._cli import main
from vrpce._engine.compiling import warm_up
from vrpce._readers.catalogue import load_named
from vrpce._runs.live_runs import live_runs
from vrpce._runs.study import workers
from vrpce._runs.study.background import resume_study, saved_progress, start_study
from vrpce._runs.study.record import StudyRecord, read_study
from vrpce._runs.study.tasks import combinations, perform, study_tasks
from vrpce._storage.study_file import study_to_bytes

ROOT = Path(__file__).parents[2]
SMALL = ["example-50", "--method", "paper", "--loops", "1", "--vary", "sample_size=60"]
QUICK = Settings(method="paper", loops=1, sample_size=50, threads=1)


@pytest.fixture
def out(tmp_path):
    return tmp_path / "study.csv"


@pytest.fixture
def in_process(monkeypatch):
    """Do the tasks here, for tests that are not about processes, and list them."""
    done = []

    def outcomes(tasks, _):
        for task in tasks:
            done.append(task)
            yield task, perform(task)

    monkeypatch.setattr(workers, "on_cores", outcomes)
    return done


def study(out, *arguments):
    return main(["study", *arguments, "--out", str(out)])


def fronts(out):
    files = {
        row.run: out.parent / f"{out.stem}-runs" / f"{row.run}.json" for row in read_study(out)
    }
    return {run: json.loads(path.read_bytes())["solutions"] for run, path in files.items()}


def rows_in(out):
    return len(read_study(out)) if out.exists() else 0


@contextmanager
def process(*arguments, cwd=ROOT, **environment):
    variables = os.environ | {"PYTHONPATH": str(ROOT), **environment}
    command = [sys.executable, "-m", *map(str, arguments)]
    with psutil.Popen(command, cwd=cwd, env=variables, stdout=subprocess.DEVNULL) as started:
        try:
            yield started
        finally:
            with suppress(psutil.NoSuchProcess):
                started.kill()


def test_every_combination_has_a_row_and_each_case_one_reference_point(out, in_process, capsys):
    pairs = ["--objectives", "Z2,Z5", "--objectives", "waiting,makespan"]
    assert study(out, *SMALL, *pairs, "--runs", "2", "--vary", "alpha=0.5,0.9") == 0
    table = pd.read_csv(out)
    assert len(table.groupby(["objectives", "alpha", "seed"])) == len(table) == 8
    for pair, rows in table.groupby("objectives"):
        labels = pair.split("-")
        (corner,) = rows[[f"reference_{z.lower()}" for z in labels]].drop_duplicates().to_numpy()
        for row in rows.itertuples():
            points = [[plan["values"][z] for z in labels] for plan in fronts(out)[row.run]]
            assert (points < corner).all()
            assert row.hyperarea == pytest.approx(moocore.hypervolume(points, ref=corner))
    printed = capsys.readouterr().out
    assert "| Instance | Method | Hyperarea | Z2-Z5 | Z4-Z3 |" in printed and "against α" in printed


def test_a_study_grown_in_steps_equals_one_made_at_once(out, in_process, tmp_path):
    """Later runs move the reference point, so the earlier hyperareas have to follow."""
    study(out, *SMALL, "--runs", "1")
    first = read_study(out)[0]
    study(out, *SMALL, "--runs", "6")
    assert len(in_process) == 6 and read_study(out)[0].hyperarea != first.hyperarea
    study(tmp_path / "whole.csv", *SMALL, "--runs", "6")
    whole = read_study(tmp_path / "whole.csv")
    assert [row.hyperarea for row in read_study(out)] == [row.hyperarea for row in whole]


def test_repeating_adds_nothing_but_what_was_lost(out, in_process):
    study(out, *SMALL, "--runs", "3")
    before = out.read_bytes()
    assert study(out, *SMALL, "--runs", "3") == 0
    assert (len(in_process), out.read_bytes()) == (3, before)
    next(StudyRecord(out).folder.iterdir()).write_text("{")
    study(out, *SMALL, "--runs", "3")
    assert (len(in_process), len(fronts(out))) == (4, 3)


def test_a_run_that_fails_is_reported_and_the_others_go_on(out, in_process, capsys):
    """The paper's method refuses three objectives."""
    assert (
        study(out, *SMALL, "--objectives", "Z1,Z2,Z3", "--objectives", "Z2,Z5", "--runs", "2") == 2
    )
    assert "Failed: example-50, Z1-Z2-Z3, paper, seed 2" in capsys.readouterr().err
    outcomes = [(row.failed, bool(row.error), bool(row.hyperarea)) for row in read_study(out)]
    assert outcomes == [(True, True, False)] * 2 + [(False, False, True)] * 2


def test_the_paper_s_cases_have_short_names(out, shared_data, monkeypatch):
    asked = []
    monkeypatch.setattr(StudyRecord, "remaining", lambda _, tasks: asked.extend(tasks))
    study(out, "paper-instances", "--objectives", "paper-pairs")
    assert (len(asked), len({task.row.case for task in asked})) == (960, 96)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--vary", "colour=1"], "cannot be varied"),
        (["--vary", "alpha=high"], "give numbers"),
        (["--vary", "alpha=2"], "from 0 to 1"),
        (["--method", "luck"], "hybrid or paper"),
        (["--runs", "0"], "1 to 100,000"),
        (["--hard-windows"], "different data or rules"),
    ],
)
def test_bad_arguments_leave_the_study_as_it_was(out, in_process, capsys, arguments, message):
    study(out, *SMALL, "--runs", "1")
    before = out.read_bytes()
    assert study(out, *SMALL, *arguments) == 2
    assert message in capsys.readouterr().err and out.read_bytes() == before


@pytest.mark.parametrize(
    ("text", "message"), [("id,lat\n1,28\n", "columns"), ("format,news\n99,x\n", "newer")]
)
def test_another_file_is_not_overwritten(out, capsys, text, message):
    out.write_text(text)
    assert study(out, *SMALL) == 2
    assert message in capsys.readouterr().err and out.read_text() == text


def test_a_name_that_looks_like_a_formula_is_guarded_and_read_back(out):
    (task,) = study_tasks([shops()], [PAIR], [QUICK])
    StudyRecord(out).add(task, perform(task))
    assert pd.read_csv(out)["instance"][0] == "'=shops & <co>"
    assert StudyRecord(out).remaining([task]) == [] and read_study(out)[0].instance == shops().name


def test_runs_keep_the_names_that_version_1_gave_them():
    """Otherwise an upgrade would make every finished study start again."""
    settings = combinations(QUICK, {"alpha": [0.5, 0.9]}, 2)
    saved = read_study(Path(__file__).parents[1] / "storage" / "fixtures" / "study-1.csv")
    assert {task.row.run for task in study_tasks([shops()], [PAIR], settings)} == {
        r.run for r in saved
    }


def test_the_page_s_study_gives_way_to_a_user_s_run():
    run_id = live_runs().start(
        load_named("example-50"), PAIR, Settings(method="paper", seconds=600)
    )
    tasks = study_tasks([shops()], [PAIR], combinations(QUICK, {}, 2))
    running = start_study("polite", tasks)
    until(lambda: running.giving_way)
    assert running.done == 0
    with pytest.raises(InputError, match="still going"):
        start_study("second", tasks)
    live_runs().stop(run_id)
    ended(live_runs(), run_id)
    until(lambda: not running.live)
    assert len(read_study(running.path)) == 2
    with pytest.raises(InputError, match="letters"):
        start_study("../elsewhere", tasks)


def test_stopping_the_page_s_study_records_no_half_run():
    running = start_study(
        "long",
        study_tasks([load_named("example-50")], [PAIR], [Settings(method="paper", seconds=600)]),
    )
    running.stop.set()
    until(lambda: not running.live)
    assert (read_study(running.path), running.error) == ([], None)


def test_the_page_s_study_goes_on_from_its_files_unless_its_data_has_changed(monkeypatch):
    tasks = study_tasks([load_named("example-50")], [PAIR], combinations(QUICK, {}, 3))
    first = start_study("kept", tasks)
    until(lambda: not first.live)
    first.path.write_bytes(study_to_bytes(read_study(first.path)[:1]))
    assert saved_progress(first.path) == (1, 3)
    with monkeypatch.context() as patch:
        changed = load_named("example-50").with_rules(max_late=0)
        patch.setattr("vrpce._runs.study.background.load_named", lambda _: changed)
        with pytest.raises(InputError, match="kept: its deliveries have changed"):
            resume_study(first.path)
    second = resume_study(first.path)
    until(lambda: not second.live)
    assert saved_progress(first.path) == (3, 3)

    first.path.with_suffix(".json").write_text('{"format": 1, "instances": 5}')
    with pytest.raises(InputError, match=r"kept\.json is damaged"):
        saved_progress(first.path)
    first.path.with_suffix(".json").unlink()  # as an earlier release left it
    assert saved_progress(first.path) is None


LONGER = ["example-50", "--method", "paper", "--loops", "1", "--runs", "24"]


@pytest.fixture(scope="module")
def local_fronts():
    warm_up()
    settings = combinations(Settings(method="paper", loops=1, threads=1), {}, 24)
    tasks = study_tasks([load_named("example-50")], [PAIR], settings)
    return {task.row.run: json.loads(perform(task))["solutions"] for task in tasks}


def test_a_killed_study_leaves_no_process_and_resumes(out, local_fronts):
    with process("vrpce", "study", *LONGER, "--out", out) as command:
        until(lambda: rows_in(out))
        children = command.children()
        command.kill()
    kept = read_study(out)
    assert children and len(kept) < 24
    until(lambda: not any(alive(child) for child in children))
    assert study(out, *LONGER) == 0
    assert fronts(out) == local_fronts
    assert {(row.run, row.elapsed) for row in kept} < {(r.run, r.elapsed) for r in read_study(out)}


def alive(child):
    try:
        return child.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_a_local_worker_that_dies_fails_only_its_own_run(local_fronts):
    tasks = study_tasks([load_named("example-50")], [PAIR], combinations(QUICK, {}, 3))
    before = set(psutil.Process().children())
    outcomes = workers.on_cores(tasks, 1)
    next(outcomes)
    new = set(psutil.Process().children()) - before
    (worker,) = (child for child in new if "spawn_main" in " ".join(child.cmdline()))
    worker.kill()
    *earlier, (last, outcome) = outcomes
    assert (len(earlier), last) == (1, tasks[2]) and isinstance(outcome, bytes)


@pytest.mark.thorough
def test_a_cluster_gives_the_local_fronts_though_a_worker_is_killed(out, local_fronts, tmp_path):
    distributed = pytest.importorskip("distributed")
    contact = tmp_path / "scheduler.json"
    loopback = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
    with ExitStack() as stack:
        scheduler = stack.enter_context(
            process(
                "distributed.cli.dask_scheduler",
                *loopback,
                "--port",
                0,
                "--scheduler-file",
                contact,
            )
        )
        text = until(
            lambda: (
                contact.exists()
                and contact.read_text().strip().endswith("}")
                and contact.read_text()
            )
        )
        address = json.loads(text)["address"]
        crew = []
        for name in ("one", "two"):
            # Each worker has an empty folder of its own, and no data.
            (tmp_path / name).mkdir()
            flags = (
                *loopback,
                "--no-nanny",
                "--nthreads",
                1,
                "--name",
                name,
                "--local-directory",
                ".",
            )
            own = {"cwd": tmp_path / name, "VRPCE_HOME": ".", "VRPCE_DATA": "."}
            crew.append(
                stack.enter_context(process("distributed.cli.dask_worker", address, *flags, **own))
            )
        watcher = stack.enter_context(distributed.Client(address, set_as_default=False))
        watcher.wait_for_workers(2, timeout=120)
        watcher.run(warm_up)

        study_on_cluster = ("vrpce", "study", "--scheduler", address)
        with process(*study_on_cluster, *LONGER, "--out", out) as command:
            until(lambda: rows_in(out))
            assert all(watcher.processing().values())
            crew[0].kill()
            assert command.wait(120) == 0
        assert fronts(out) == local_fronts

        # Without its scheduler the study ends, and blames none of the runs.
        with process(*study_on_cluster, *LONGER, "--runs", 500, "--out", out) as command:
            until(lambda: rows_in(out) > 24)
            watcher.close()
            scheduler.send_signal(signal.SIGTERM)
            assert command.wait(120) == 2
        assert not any(row.failed for row in read_study(out))
