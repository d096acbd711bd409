"""`vrpce costs` and `vrpce quote`: what a customer costs, and what a new order would."""

import argparse
from pathlib import Path

from vrpce._cli.export import add_day_option, plan_of_one_day
from vrpce._cli.saving import table_lines
from vrpce._files import write_atomically
from vrpce._model.errors import InputError
from vrpce._planning.what_if.customer_costs import customer_costs
from vrpce._readers.numbers import CellError
from vrpce._readers.tables.cells.durations import parse_duration
from vrpce._runs.quotes import quote
from vrpce._views.what_if.customers import (
    quote_rows,
    quote_sentence,
    share_rows,
    share_sentences,
    shares_csv,
)
from vrpce._views.words.notation import Notation


def register(commands: argparse._SubParsersAction) -> None:
    costs = commands.add_parser("costs", help="share a plan's cost among its customers")
    quoting = commands.add_parser("quote", help="price a new order in each delivery slot")
    for parser in (costs, quoting):
        parser.add_argument("result", type=Path, metavar="RESULT", help="a result file")
        parser.add_argument("--plan", default="recommended", help="as for export: %(default)s")
        add_day_option(parser)
    costs.add_argument("--out", type=Path, metavar="FILE", help="write the shares here, as CSV")
    costs.set_defaults(run=_costs)
    add = quoting.add_argument
    add("place", metavar="PLACE", help="a stop's id or name, coordinates, or an address")
    add("--amount", type=float, nargs="+", default=[], metavar="X", help="one for each load")
    add("--service", metavar="DURATION", help="time at the door; default: the day's usual")
    add("--needs", action="append", default=[], metavar="SKILL", help="repeatable")
    add("--slot", action="append", metavar="FROM-TO", help="repeatable; default: two hours each")
    quoting.set_defaults(run=_quote)


def _costs(args: argparse.Namespace) -> None:
    if args.out and args.out.resolve() == args.result.resolve():
        raise InputError(f"--out {args.out}: that would overwrite the input. Name another file.")
    plan = plan_of_one_day(args)
    costs, notation = customer_costs(plan), Notation(plan._instance)
    if args.out:
        write_atomically(args.out, shares_csv(costs))
    elif costs:
        print(*table_lines(share_rows(notation, costs)), "", sep="\n")
    print(*share_sentences(notation, costs), sep="\n")


def _quote(args: argparse.Namespace) -> None:
    plan = plan_of_one_day(args)
    try:
        read = parse_duration if plan._instance.metric else float
        service = None if args.service is None else read(args.service)
    except (CellError, ValueError):
        raise InputError(f"--service {args.service}: give a duration, such as 10.") from None
    found = quote(plan, args.place, args.amount, service=service, needs=args.needs, slots=args.slot)
    notation = Notation(plan._instance)
    if found:
        print(*table_lines(quote_rows(notation, found)), "", sep="\n")
    print(quote_sentence(notation, found))
