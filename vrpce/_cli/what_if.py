"""`vrpce what-if`."""

import argparse
import re
import sys
from pathlib import Path

from vrpce._cli.options import add_budget_options, add_instance_options, load_instance
from vrpce._cli.saving import add_year_option, table_lines
from vrpce._cli.study import work_on
from vrpce._files import write_atomically
from vrpce._model.errors import InputError
from vrpce._model.settings import Settings
from vrpce._readers.what_if import parse_change
from vrpce._runs.study.what_if import REPEATS, WhatIfStudy, question_of
from vrpce._storage.preferences import read_preferences
from vrpce._storage.result_file import read_result
from vrpce._views.what_if import effects as view
from vrpce._views.words.notation import Notation


def register(commands: argparse._SubParsersAction) -> None:
    parser = commands.add_parser(
        "what-if",
        help="price a change to the fleet, the windows, the orders or the depot",
        description="It runs as a study: repeat the command to resume it. The budget is that of "
        "one search, which has one thread unless --threads says otherwise.",
    )
    add = parser.add_argument
    add("days", nargs="+", metavar="DAY", help="names or paths")
    add(
        "--change",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="such as vehicles=+1, 'swap=Van 1; like=Lorry', windows=30m, shifts=1h, orders=+10%%, "
        "depot=PLACE or none; join with ; to combine, and repeat the flag to compare",
    )
    add("--fleet-sizes", type=_sizes, default=[], metavar="A-B", help="how many vehicles?")
    add("--out", type=Path, required=True, metavar="FILE", help="the study's CSV")
    add("--report", type=Path, metavar="FILE", help="write a report to print, as HTML")
    add("--start", type=Path, action="append", default=[], metavar="RESULT", help="known plans")
    add("--repeats", type=int, default=REPEATS, metavar="R", help="for the range: %(default)s")
    add("--seed", type=int, default=1, metavar="K", help="the first seed: 1")
    add("--scheduler", metavar="ADDRESS", help="a Dask scheduler; default: this machine's cores")
    add_year_option(parser)
    add_budget_options(parser)
    add_instance_options(parser)
    parser.set_defaults(run=_run)


def _sizes(text: str) -> range:
    ends = re.fullmatch(r"([0-9]{1,4})-([0-9]{1,4})", text)
    if not ends or not 1 <= int(ends[1]) <= int(ends[2]):
        raise argparse.ArgumentTypeError(f"{text!r} is not the least and the most, as in 4-8")
    return range(int(ends[1]), int(ends[2]) + 1)


def _run(args: argparse.Namespace) -> int:
    for flag, path in (("--out", args.out), ("--report", args.report)):
        if path and (path.is_dir() or not path.parent.is_dir()):
            raise InputError(f"{flag} {path}: name a file in a folder that exists.")
    if args.report and args.report.suffix.lower() != ".html":
        raise InputError(f"--report {args.report}: it is a web page. End its name in .html.")
    if not (args.change or args.fleet_sizes):
        raise InputError("Say what to try: add --change, or --fleet-sizes.")
    days = [load_instance(source, args) for source in args.days]
    for warning in (warning for day in days for warning in day.warnings):
        print(f"Warning: {warning}", file=sys.stderr)
    changes = [parse_change(text, days[0].metric) for text in args.change]
    threads = 1 if args.threads is None else args.threads
    settings = Settings(seconds=args.seconds, loops=args.loops, threads=threads, seed=args.seed)
    known = [plan for path in args.start for plan in read_result(path).plans]
    asked = question_of(days, changes, args.fleet_sizes, settings, args.repeats, known)
    study = WhatIfStudy(asked, args.out)
    for tasks in study.rounds():
        if work_on(study.record, tasks, args.scheduler):
            return 2
    answer, notation, year = study.answer(), Notation(days[0]), args.days_a_year
    if answer.effects:
        rows = view.effect_rows(notation, [answer.as_it_is, *answer.effects], "What if")
        said = (
            f"{e.title}. {view.effect_sentence(notation, answer, e, year)}" for e in answer.effects
        )
        print(*table_lines(rows), "", *said, "", sep="\n")
    if answer.fleet_sizes:
        rows = view.effect_rows(notation, list(answer.fleet_sizes.values()), "Fleet")
        print(*table_lines(rows), "", *view.fleet_sentences(notation, answer, year), "", sep="\n")
    print(view.days_note(answer), view.method_note(answer))
    if args.report:
        write_atomically(args.report, view.report_html(answer, read_preferences().currency, year))
    return 0
