"""The flags of `vrpce solve` for the routes as they are driven today."""

import argparse
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from vrpce._files import read_document
from vrpce._model.current import current_plan
from vrpce._model.errors import InputError
from vrpce._model.instance import Instance
from vrpce._model.result import Result
from vrpce._model.settings import effort_seconds
from vrpce._planning.what_if.saving import DAYS_A_YEAR, saving
from vrpce._readers.tables.current_routes import with_current_routes
from vrpce._views.tables.terminal import aligned
from vrpce._views.what_if.saving import saving_rows, saving_sentences
from vrpce._views.words.notation import Notation


def add_current_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("what would I save?")
    group.add_argument(
        "--current",
        type=Path,
        metavar="FILE",
        help="the routes as driven today: a vehicle, a position and an order's id on each row",
    )
    add_year_option(group)


def add_year_option(group: argparse._ActionsContainer) -> None:
    group.add_argument(
        "--days-a-year",
        type=_days,
        default=DAYS_A_YEAR,
        metavar="N",
        help="working days, for a year's figure: %(default)s",
    )


def _days(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= 366:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 1 to 366")
    return int(text)


def with_current(instance: Instance, args: argparse.Namespace) -> Instance:
    if not args.current:
        return instance
    if instance.baseline:
        raise InputError("--current compares whole days. Leave it out, or --baseline.")
    if args.out and args.out.resolve() == args.current.resolve():
        raise InputError(f"--out {args.out}: that would overwrite the routes. Name another file.")
    return with_current_routes(instance, read_document(args.current))


def saving_lines(result: Result, days: int) -> Iterator[str]:
    """Nothing without such routes, or after Ctrl-C."""
    instance, settings = result.instance, result.settings
    if not current_plan(instance) or result.status == "stopped":
        return
    if settings.seconds:
        quick = effort_seconds("Quick", instance.customers)
        settings = replace(settings, seconds=min(quick, settings.seconds / 2))
    found, notation = saving(result, settings), Notation(instance)
    yield from ("", *table_lines(saving_rows(notation, found)), "")
    yield from saving_sentences(notation, found, days)
    yield from (f"Today: {fault}" for fault in found.broken_rules)


def table_lines(rows: list[dict[str, str]]) -> Iterator[str]:
    return aligned([list(rows[0]), *(list(row.values()) for row in rows)], left=[0])
