"""Flags that several subcommands share."""

import argparse
import re
from typing import Any, get_args

from vrpce._model.errors import InputError
from vrpce._model.instance import Departure, Instance
from vrpce._model.settings import Method, Settings
from vrpce._readers.draft import Draft
from vrpce._readers.load import TableOptions, read_source, under_rules
from vrpce._readers.numbers import CellError
from vrpce._readers.rounding import ROUNDINGS
from vrpce._readers.tables.cells.durations import parse_duration
from vrpce._roads.network import PROFILES


def add_instance_options(parser: argparse.ArgumentParser) -> None:
    rules = parser.add_argument_group("rules")
    windows = rules.add_mutually_exclusive_group()
    windows.add_argument("--hard-windows", action="store_true", help="no stop may be late")
    windows.add_argument(
        "--max-late",
        metavar="DURATION",
        help="most lateness at one stop: 90s, 30m, 1h15m or 1:15; a bare number is minutes, "
        "or a planar file's own units",
    )
    rules.add_argument(
        "--departure",
        choices=get_args(Departure),
        help="when vehicles leave; for tables, by default safe: with time to spare",
    )
    rules.add_argument("--vehicles", type=int, metavar="K", help="size of the fleet")
    rules.add_argument("--capacity", type=float, metavar="Q", help="what one vehicle carries")
    rules.add_argument(
        "--allow-unserved",
        action="store_true",
        default=None,
        help="plan the rest when not every stop fits",
    )
    rules.add_argument(
        "--fleet",
        metavar="FILE",
        help='a table of vehicles; "none" leaves out a workbook\'s sheet of them',
    )
    rules.add_argument(
        "--rush-hours",
        metavar="FILE",
        help='a table of from, to, factor and perhaps days; or "usual" (an assumed town), '
        '"remembered" (from the Data page) or "none"',
    )
    reading = parser.add_argument_group("reading a file")
    reading.add_argument(
        "--depot",
        metavar="PLACE",
        help='a row\'s id, coordinates such as "47.17, 9.50", or an address',
    )
    reading.add_argument(
        "--day",
        metavar="DATE",
        help="the one to plan, as a date or a weekday; with --week, any date of the week",
    )
    reading.add_argument(
        "--week",
        action="store_true",
        default=None,
        help='plan all its days as one problem, by the orders\' dates, "Days" or "Visits a week"',
    )
    reading.add_argument(
        "--service-once",
        action="store_true",
        default=None,
        help="a customer's service time is spent once a call, not once an order",
    )
    reading.add_argument(
        "--default-service",
        type=_duration,
        metavar="DURATION",
        help="the time at a stop for which the table gives none; a bare number is minutes",
    )
    reading.add_argument(
        "--rounding",
        choices=tuple(ROUNDINGS),
        default="none",
        help="of a planar file's distances and times",
    )
    reading.add_argument(
        "--roads", metavar="MAP", help="an OpenStreetMap file (.osm.pbf), for addresses and roads"
    )
    reading.add_argument("--profile", choices=PROFILES, help="what drives on them; default: car")
    reading.add_argument("--speed", type=float, metavar="KMH", help="for estimated travel times")
    reading.add_argument("--distances", metavar="FILE", help="your own distance matrix")
    reading.add_argument("--times", metavar="FILE", help="your own travel time matrix")
    reading.add_argument("--sheet", metavar="NAME", help="a workbook's sheet of orders")
    reading.add_argument(
        "--column",
        action="append",
        type=_field_and_header,
        default=[],
        metavar="FIELD=HEADER",
        help="which column holds a field, as in demand=Boxes; repeatable",
    )


def _duration(text: str) -> float:
    try:
        return parse_duration(text)
    except CellError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _field_and_header(text: str) -> tuple[str, str]:
    field, equals, header = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{text!r} is not FIELD=HEADER, as in demand=Boxes")
    return field.strip().lower(), header


def load_instance(source: str, args: argparse.Namespace) -> Instance:
    found = find_source(source, args)
    return under_rules(found, **rules_of(args, found.metric))


def find_source(source: str, args: argparse.Namespace) -> Instance | Draft:
    given: dict[str, Any] = vars(args) | {"columns": dict(args.column) or None}
    options = TableOptions(**{name: given[name] for name in TableOptions._fields})
    return read_source(source, args.rounding, options)


def rules_of(args: argparse.Namespace, metric: bool) -> dict[str, Any]:
    """The arguments of `Instance.with_rules`."""
    max_late = None if args.max_late is None else _lateness(args.max_late, metric)
    return {
        "vehicles": args.vehicles,
        "capacity": args.capacity,
        "max_late": 0 if args.hard_windows else max_late,
        "departure": args.departure,
        "allow_unserved": args.allow_unserved,
    }


def _lateness(text: str, metric: bool) -> float:
    if not metric and not re.fullmatch(r"\d+(\.\d+)?", text.strip()):
        raise InputError(
            f"--max-late {text}: this file has its own unit of time. Give a bare number."
        )
    try:
        return parse_duration(text) if metric else float(text)
    except CellError as error:
        raise InputError(f"--max-late {text}: {error}") from None


def add_budget_options(parser: argparse.ArgumentParser) -> None:
    budget = parser.add_argument_group("budget")
    budget.add_argument("--seconds", type=float, metavar="S", help="time limit, without compiling")
    budget.add_argument("--loops", type=int, metavar="N", help="a budget that repeats exactly")
    budget.add_argument("--threads", type=int, metavar="T", help="default: all cores")


def add_method_options(parser: argparse.ArgumentParser) -> None:
    defaults = Settings()
    method = parser.add_argument_group("method")
    method.add_argument("--method", choices=get_args(Method), default=defaults.method)
    method.add_argument("--seed", type=int, default=defaults.seed, metavar="K")
    for flag, kind, meaning in (
        ("alpha", float, "α, the share of a transition matrix that is learnt anew"),
        ("sample-size", int, "N, plans an iteration (paper only)"),
        ("iterations", int, "τ, most iterations a loop (paper only)"),
        ("epsilon", float, "ε, the relative change that ends a loop (paper only)"),
    ):
        default = getattr(defaults, flag.replace("-", "_"))
        method.add_argument(
            f"--{flag}", type=kind, default=default, metavar="X", help=f"{meaning}: {default}"
        )
