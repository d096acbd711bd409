"""`vrpce solve`."""

import argparse
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path

from tqdm import tqdm

from vrpce._cli.baseline import add_baseline_options, change_lines, promise_lines, with_baseline
from vrpce._cli.export import Default
from vrpce._cli.left_out import print_left_out
from vrpce._cli.options import (
    add_budget_options,
    add_instance_options,
    add_method_options,
    load_instance,
)
from vrpce._cli.saving import add_current_options, saving_lines, with_current
from vrpce._model.errors import InputError
from vrpce._model.faults import plan_doubts
from vrpce._model.measures import FleetMeasure
from vrpce._model.objectives import parse_objectives
from vrpce._model.plan import schedules
from vrpce._model.result import Result
from vrpce._model.settings import Settings
from vrpce._model.units import counted
from vrpce._planning.questions import lateness_cap, usual_objectives
from vrpce._planning.replanning.keeping_promises import start_keeping
from vrpce._planning.solve import kernels_for, solve
from vrpce._readers.draft import some
from vrpce._storage.result_file import write_result
from vrpce._views.tables.terminal import fleet_lines, front_lines, plan_title, reliability_lines
from vrpce._views.words.notation import doubts_and_notes


def register(commands: argparse._SubParsersAction) -> None:
    parser = commands.add_parser("solve", help="find a front of plans")
    parser.add_argument("instance", metavar="INSTANCE", help="a name or a path")
    parser.add_argument(
        "--objectives",
        default=Default("distance,delay"),
        help="one to five of Z1 (vehicles), Z2 (distance), Z3 (makespan), Z4 (waiting), "
        f"Z5 (delay), {', '.join(measure.label for measure in FleetMeasure)}; "
        "default: %(default)s, with cost for distance where there are costs or prizes; "
        "for a week, cost against unfamiliar where there are usual drivers, or else longest-week",
    )
    parser.add_argument("--out", type=Path, metavar="FILE", help="write the result here, as JSON")
    parser.add_argument(
        "--no-advice",
        action="store_true",
        help="do not look for reasons and remedies for stops that are left out",
    )
    add_budget_options(parser)
    add_instance_options(parser)
    add_baseline_options(parser)
    add_current_options(parser)
    add_method_options(parser)
    parser.set_defaults(run=_run)


def _run(args: argparse.Namespace) -> None:
    from vrpce._engine.compiling import is_cached

    objectives = parse_objectives(args.objectives)
    settings = Settings(**{field.name: getattr(args, field.name) for field in fields(Settings)})
    if args.out and (args.out.is_dir() or not args.out.parent.is_dir()):
        raise InputError(f"--out {args.out}: name a file in a folder that exists.")
    instance = load_instance(args.instance, args)
    if instance.week and args.baseline:
        raise InputError(
            "--baseline plans one day again, and this is a week. Leave it out, or give --day DATE "
            "in place of --week."
        )
    instance, earlier = with_baseline(instance, args)
    instance = with_current(instance, args)
    if args.out and args.out.resolve() == Path(args.instance).resolve():
        raise InputError(f"--out {args.out}: that would overwrite the input. Name another file.")
    if isinstance(args.objectives, Default):
        objectives = usual_objectives(instance, earlier)
    for kind, texts in zip(("Warning", "Note"), doubts_and_notes(instance), strict=True):
        for text in texts:
            print(f"{kind}: {text}", file=sys.stderr)
    if lateness_cap(instance, objectives) < instance.max_late:
        print(
            "These objectives do not weigh lateness, so stops may be late by any amount. "
            "Add --hard-windows, as the dashboard does, or --max-late.",
            file=sys.stderr,
        )
    if not is_cached(*kernels_for(instance, objectives, settings.method)):
        print("The first run compiles the engine, which may take a minute.", file=sys.stderr)
    layout = "{percentage:3.0f}% |{bar:20}| {desc}"
    with tqdm(total=1.0, bar_format=layout, leave=False) as bar, _stop_on_interrupt(bar) as stop:

        def show(result: Result) -> None:
            bar.n = result.progress
            bar.set_description_str(
                f"{counted(len(result.plans), 'plan')} after {result.seconds:.1f} s"
            )

        result = solve(instance, objectives, settings, on_progress=show, stop=stop)
        if args.keep_promises and result.status != "stopped":
            held = start_keeping(result)
            result = solve(
                held.instance, held.objectives, settings, start=held, on_progress=show, stop=stop
            )
    try:
        if args.out:
            write_result(result, args.out)
    finally:
        print(
            *front_lines(result),
            *reliability_lines(result),
            *fleet_lines(result),
            *change_lines(result.recommended),
            *promise_lines(result),
            sep="\n",
        )
    instance, plan = result.instance, result.recommended
    for doubt in plan_doubts(instance, schedules(instance, plan)):
        print(f"Warning: {doubt}", file=sys.stderr)
    for line in saving_lines(result, args.days_a_year):
        print(line)
    if not args.no_advice and result.status != "stopped":
        print_left_out(instance, plan, plan_title(result, plan))
    elif plan.unserved:
        print(f"Left out: {some(plan.unserved, 12)}.")


@contextmanager
def _stop_on_interrupt(bar: tqdm) -> Iterator[threading.Event]:
    """Once the search is under way, Ctrl-C ends it and keeps the front."""
    stop = threading.Event()

    def interrupt(*_: object) -> None:
        if stop.is_set() or not bar.desc:
            raise KeyboardInterrupt
        stop.set()

    previous = signal.signal(signal.SIGINT, interrupt)
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, previous)
