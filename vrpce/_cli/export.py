"""`vrpce export`."""

import argparse
import sys
from pathlib import Path

from vrpce._exports.driver_pages import driver_page
from vrpce._exports.unplaced import unplaced_note
from vrpce._exports.vroom_problem import instance_vroom
from vrpce._files import read_bytes, write_atomically
from vrpce._model.edited import warning_of
from vrpce._model.errors import InputError
from vrpce._model.plan import Plan, schedules
from vrpce._model.result import Result
from vrpce._planning.week import open_day, refuse_week
from vrpce._storage.result_file import MAX_BYTES, RunFile, run_from_bytes, write_result
from vrpce._views.plan_file import EXTENSIONS, export, format_of, named_plan

_ENDINGS = {"vehicle": "html", "problem": "json", "visit-days": "csv", "as-result": "json"}


class Default(str):
    """A value that the user did not give."""


def register(commands: argparse._SubParsersAction) -> None:
    parser = commands.add_parser("export", help="write one plan of a result file")
    parser.add_argument("result", type=Path, metavar="RESULT", help="a result file")
    parser.add_argument(
        "--plan",
        default=Default("knee"),
        metavar="N|knee|recommended",
        help="a plan's number on the front, from 1, its letter on the shortlist, or edit1 for "
        "the first one changed by hand; recommended, the cheapest once lateness is priced; "
        "default: knee, the balanced plan, or recommended for a week or a result with a baseline",
    )
    add_day_option(parser)
    parser.add_argument(
        "--out", type=Path, required=True, metavar="FILE", help=f"ends in one of {EXTENSIONS}"
    )
    instead = parser.add_mutually_exclusive_group()
    instead.add_argument("--vehicle", metavar="NAME", help="with .html: this driver's phone page")
    instead.add_argument(
        "--problem",
        action="store_true",
        help="with .json: the problem, as input for VROOM; with --plan, that plan as its steps",
    )
    instead.add_argument(
        "--changed", action="store_true", help="with .zip: only the drivers who get a new route"
    )
    instead.add_argument(
        "--visit-days",
        action="store_true",
        help="with .csv, of a week: which customer is visited on which days",
    )
    instead.add_argument(
        "--as-result",
        action="store_true",
        help="with --day and .json: that day as a result file, to open or to plan again from",
    )
    parser.set_defaults(run=_run)


def add_day_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--day", metavar="DAY", help="of a week's plan: Mon to Sun, or a date")


def _run(args: argparse.Namespace) -> None:
    extension = format_of(args.out)
    for flag, needed in _ENDINGS.items():
        if getattr(args, flag.replace("-", "_")) and extension != needed:
            raise InputError(f"--{flag} writes a .{needed} file. End --out in .{needed}.")
    if args.as_result and args.day is None:
        raise InputError("--as-result writes one day of a week. Add --day, as in --day Tue.")
    if args.out.resolve() == args.result.resolve():
        raise InputError(f"--out {args.out}: that would overwrite the input. Name another file.")
    run = run_from_bytes(read_bytes(args.result, MAX_BYTES), str(args.result))
    result, instance = run.result, run.result.instance
    # `solve` has shown the recommended plan's new routes or days, and the files must match.
    as_announced = (instance.baseline_routes or instance.week) and isinstance(args.plan, Default)
    plan = chosen_plan(run, "recommended" if as_announced else args.plan)
    for warning in filter(None, [warning_of(plan), unplaced_note(instance, most=10)]):
        print(f"Warning: {warning}", file=sys.stderr)
    if args.day is not None:
        result = open_day(result, args.day, plan)
        instance, plan = result.instance, result.plans[0]
    if args.as_result:
        write_result(result, args.out)
    elif args.problem:
        refuse_week(instance, "a problem for VROOM")
        start = None if isinstance(args.plan, Default) else plan
        write_atomically(args.out, instance_vroom(instance, start))
    elif args.vehicle:
        refuse_week(instance, "a driver's page")
        write_atomically(args.out, driver_page(instance, plan, args.vehicle))
    else:
        export(result, args.out, plan, changed_only=args.changed, visit_days=args.visit_days)
    if isinstance(args.plan, Default) and not (as_announced or args.problem):
        print(_default_note(run.result), file=sys.stderr)


def chosen_plan(run: RunFile, wanted: str, flag: str = "--plan") -> Plan:
    return named_plan(run.result, wanted, {pin.letter: pin.plan for pin in run.shortlist}, flag)


def plan_of_one_day(args: argparse.Namespace) -> Plan:
    """By a command's result file, --plan and --day."""
    run = run_from_bytes(read_bytes(args.result, MAX_BYTES), str(args.result))
    plan = chosen_plan(run, args.plan)
    return plan if args.day is None else open_day(run.result, args.day, plan).plans[0]


def _default_note(result: Result) -> str:
    """The default is not the plan that the dashboard recommends, which must be said."""
    balanced, recommended = result.knee, result.recommended
    if balanced == recommended:
        return "Note: this is the balanced plan, the default. Here --plan recommended is the same."
    late = [
        sum(r.late_stops for r in schedules(result.instance, p)) for p in (balanced, recommended)
    ]
    cost = f" Late stops: {late[0]} in this one, {late[1]} in that." if any(late) else ""
    return (
        "Note: this is the balanced plan, the default. For the Recommended one, add "
        f"--plan recommended.{cost}"
    )
