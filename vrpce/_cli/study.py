"""`vrpce study`."""

import argparse
import sys
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tqdm import tqdm

from vrpce._cli.options import add_budget_options, add_instance_options, load_instance
from vrpce._model.errors import InputError
from vrpce._model.objectives import PAPER_PAIRS, parse_objectives
from vrpce._model.settings import Settings
from vrpce._model.units import counted
from vrpce._readers.benchmark import PAPER_NAMES
from vrpce._storage.study_file import PARAMETERS

if TYPE_CHECKING:
    from vrpce._runs.study.record import StudyRecord
    from vrpce._runs.study.tasks import Task

_ALL_INSTANCES = "paper-instances"
_ALL_PAIRS = "paper-pairs"


def register(commands: argparse._SubParsersAction) -> None:
    parser = commands.add_parser(
        "study",
        help="compare methods and settings over many runs",
        description="Run every combination, and print the hyperareas as Markdown. Repeat the "
        "command to resume it. Each run has one thread unless --threads says otherwise.",
    )
    add = parser.add_argument
    add(
        "instances",
        nargs="*",
        metavar="INSTANCE",
        help=f"names, paths, or {_ALL_INSTANCES} for the paper's 16; none only prints the tables",
    )
    add("--out", type=Path, required=True, metavar="FILE", help="the CSV, with one row a run")
    add(
        "--objectives",
        action="append",
        help=f"such as Z2,Z5 (the default), or {_ALL_PAIRS} for the paper's six; may be repeated",
    )
    add("--method", action="append", help="hybrid (the default), paper, or both: hybrid,paper")
    add("--runs", type=int, default=10, metavar="R", help="seeds for each combination: 10")
    add("--seed", type=int, default=1, metavar="K", help="the first seed: 1")
    add(
        "--vary",
        action="append",
        default=[],
        metavar="NAME=A,B",
        help=f"values of one of {', '.join(PARAMETERS)}; may be repeated",
    )
    add("--scheduler", metavar="ADDRESS", help="a Dask scheduler; default: this machine's cores")
    add_budget_options(parser)
    add_instance_options(parser)
    parser.set_defaults(run=_run)


def _run(args: argparse.Namespace) -> int:
    # pandas and numba are slow to import, and the other commands should not pay for them.
    from vrpce._runs.study.record import StudyRecord, read_study
    from vrpce._views.tables.study_tables import study_markdown

    failed = work_on(StudyRecord(args.out), _tasks(args), args.scheduler) if args.instances else 0
    print(study_markdown(read_study(args.out)))
    return 2 if failed else 0


def _tasks(args: argparse.Namespace) -> list["Task"]:
    from vrpce._runs.study.tasks import combinations, parse_varied, study_tasks

    pairs = [
        pair
        for text in args.objectives or ["Z2,Z5"]
        for pair in (PAPER_PAIRS if text == _ALL_PAIRS else [parse_objectives(text)])
    ]
    methods = [method.strip() for text in args.method or ["hybrid"] for method in text.split(",")]
    varied: dict[str, Any] = {"method": methods, **parse_varied(args.vary)}
    threads = 1 if args.threads is None else args.threads
    base = Settings(seconds=args.seconds, loops=args.loops, threads=threads, seed=args.seed)
    settings = combinations(base, varied, args.runs)
    if args.out.is_dir() or not args.out.parent.is_dir():
        raise InputError(f"--out {args.out}: name a file in a folder that exists.")
    sources = [
        source
        for given in args.instances
        for source in (PAPER_NAMES if given == _ALL_INSTANCES else [given])
    ]
    return study_tasks([load_instance(source, args) for source in sources], pairs, settings)


def work_on(record: "StudyRecord", tasks: Sequence["Task"], scheduler: str | None) -> int:
    """Do what remains of the study, and return the number of runs that failed."""
    from vrpce._engine.thread_pool import available_cores
    from vrpce._runs.study.workers import on_cluster, on_cores

    remaining, failed = record.remaining(tasks), 0
    if not remaining:
        runs = {1: "The run is", 2: "Both runs are"}.get(len(tasks), f"All {len(tasks):,} runs are")
        print(f"{runs} in {record.path} already.", file=sys.stderr)
        return 0
    processes = max(1, available_cores() // max(task.settings.threads or 1 for task in remaining))
    outcomes = on_cluster(remaining, scheduler) if scheduler else on_cores(remaining, processes)
    bar = tqdm(total=len(tasks), initial=len(tasks) - len(remaining), unit="run", smoothing=0.05)
    try:
        with bar, closing(outcomes):
            for task, outcome in outcomes:
                row = record.add(task, outcome)
                if row.failed:
                    failed += 1
                    what = f"{row.instance}, {row.objectives}, {row.method}, seed {row.seed}"
                    bar.write(f"Failed: {what}: {row.error}", file=sys.stderr)
                bar.update()
    except KeyboardInterrupt:
        print("Interrupted. Repeat the command to resume the study.", file=sys.stderr)
        raise
    finally:
        record.flush()
    if failed:
        print(
            f"{failed:,} of {counted(len(tasks), 'run')} failed. A repeat tries them again.",
            file=sys.stderr,
        )
    return failed
