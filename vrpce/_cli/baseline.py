"""The flags of `vrpce solve` for planning again from an earlier plan."""

import argparse
import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from vrpce._cli.export import chosen_plan
from vrpce._files import read_bytes
from vrpce._model.day_log import named_in
from vrpce._model.errors import InputError
from vrpce._model.instance import Instance, roster
from vrpce._model.measures import Measure
from vrpce._model.plan import Plan
from vrpce._model.result import Result, before_promises
from vrpce._model.units import listed
from vrpce._planning.replanning.keeping_promises import promises_in, refuse_without_promises
from vrpce._planning.replanning.orders import has_same_orders
from vrpce._planning.replanning.pending_locks import with_pending_locks
from vrpce._planning.replanning.replan import replan
from vrpce._planning.week import PICK_A_DAY, refuse_week
from vrpce._readers.numbers import CellError
from vrpce._readers.tables.cells.durations import parse_duration
from vrpce._storage.result_file import MAX_BYTES, run_from_bytes
from vrpce._views.words.change_words import change_rows, lasting_reports, new_routes_news
from vrpce._views.words.notation import Notation
from vrpce._views.words.promise_words import promise_news, promise_price, promise_rows

_LISTS = {
    "--broken": ("VEHICLE", "one that can do no more today"),
    "--cancel": ("STOP", "an order that is still in the data, but is no longer wanted"),
    "--done": ("STOP", "one that has been served ahead of the baseline's schedule"),
    "--not-done": ("STOP", "one that the schedule has served by now, but the driver has not"),
    "--delay": ("VEHICLE=DURATION", "for how long one is held up from now, as in 'Van 2=20m'"),
}


def add_baseline_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("planning again")
    group.add_argument(
        "--baseline",
        type=Path,
        metavar="RESULT",
        help="an earlier result, whose reports and locks hold; adds the objective changes",
    )
    group.add_argument(
        "--baseline-plan", metavar="PLAN", help="as --plan of export; default: recommended"
    )
    group.add_argument("--now", metavar="TIME", help="such as 10:30: what has happened stays")
    group.add_argument(
        "--keep-promises",
        action="store_true",
        default=None,
        help="search a second time, held to the arrival windows of the baseline, and say the price",
    )
    for flag, (kind, meaning) in _LISTS.items():
        group.add_argument(flag, action="append", metavar=kind, help=f"{meaning}; repeatable")


def with_baseline(
    instance: Instance, args: argparse.Namespace
) -> tuple[Instance, tuple[Measure, ...]]:
    """With the objectives of the baseline's run, if there is one."""
    if not args.baseline:
        for flag in ("--baseline-plan", "--now", "--keep-promises", *_LISTS):
            if getattr(args, flag[2:].replace("-", "_")) is not None:
                raise InputError(f"{flag} needs an earlier plan. Add --baseline RESULT.")
        return instance, ()
    run = run_from_bytes(read_bytes(args.baseline, MAX_BYTES), str(args.baseline))
    plan = chosen_plan(run, args.baseline_plan or "recommended", "--baseline-plan")
    old = plan._instance
    refuse_week(old, "--baseline", "Write a day with vrpce export --day DAY --as-result.")
    refuse_week(instance, "--baseline", PICK_A_DAY)
    if args.now is not None or (old.now is None and has_same_orders(old, instance)):
        instance = _with_rules_of(old, instance, args)
    day = replan(
        instance,
        with_pending_locks(run.result, plan),
        now=args.now,
        broken=args.broken or (),
        cancelled=args.cancel or (),
        done=args.done or (),
        not_done=args.not_done or (),
        delays=dict(_delay(text, instance.metric) for text in args.delay or ()),
    )
    if args.keep_promises:
        refuse_without_promises(day)
    return day, run.result.objectives


def _with_rules_of(old: Instance, new: Instance, args: argparse.Namespace) -> Instance:
    """The limits that the day had still hold, where neither a flag nor the input sets them."""
    rules: dict[str, Any] = {}
    if args.max_late is None and new.max_late == math.inf and old.max_late < math.inf:
        rules["max_late"] = old.max_late
    if old.allow_unserved and not new.allow_unserved:
        rules["allow_unserved"] = True
    fleet = {vehicle.id for vehicle in roster(old)} | named_in(old.log, "broken")
    if not new.vehicles and fleet <= {vehicle.id for vehicle in roster(new)}:
        if args.vehicles is None and len(fleet) < old.customers and new.fleet >= new.customers:
            rules["vehicles"] = len(fleet)
        most = max(vehicle.capacity[0] for vehicle in roster(old))
        if args.capacity is None and new.capacity == math.inf and most < math.inf:
            rules["capacity"] = most
    if not rules:
        return new
    flags = listed([f"--{rule.replace('_', '-')}" for rule in rules])
    note = f"The baseline's rules still hold: {flags}."
    return replace(new.with_rules(**rules), warnings=(*new.warnings, note))


def _delay(text: str, metric: bool) -> tuple[str, float]:
    vehicle, _, span = text.rpartition("=")
    try:
        if vehicle:
            return vehicle.strip(), parse_duration(span) if metric else float(span)
    except (CellError, ValueError):
        pass
    example = "Van 2=20m" if metric else "2=15"
    raise InputError(f"--delay {text}: give a vehicle and a duration, as in '{example}'.")


def change_lines(plan: Plan) -> Iterator[str]:
    """Who gets a new route. Nothing without a baseline."""
    if plan._instance.baseline_routes:
        notation = Notation(plan._instance)
        yield ""
        yield from filter(None, (lasting_reports(plan._instance), new_routes_news(notation, plan)))
        for _, name, phrases in change_rows(notation, plan):
            yield f"{name}: {' '.join(phrases)}"


def promise_lines(result: Result) -> Iterator[str]:
    """Which customers have to be told another window, and the price of sparing them that."""
    notation, plan = Notation(result.instance), result.recommended
    if news := promise_news(plan):
        rows, is_priced = promise_rows(notation, plan), before_promises(result) is not None
        yield ""
        yield news + " Add --keep-promises to price them." * (bool(rows) and not is_priced)
        for stop, told, new, _ in (row.values() for row in rows):
            yield f"{stop}: was told {told}; now {new.lower()}."
        if is_priced:
            yield promise_price(notation, promises_in(result))
