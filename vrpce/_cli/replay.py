"""`vrpce replay`."""

import argparse
from pathlib import Path

from vrpce._cli.export import add_day_option, plan_of_one_day
from vrpce._model.replay import TRAFFIC
from vrpce._planning.replay import replay
from vrpce._views.words.replay_words import assumption, risk_table, verdict

_SHOWN = 5


def register(commands: argparse._SubParsersAction) -> None:
    parser = commands.add_parser("replay", help="say whether a plan will hold when times vary")
    parser.add_argument("result", type=Path, metavar="RESULT", help="a result file")
    parser.add_argument("--plan", default="recommended", help="as for export; default: %(default)s")
    add_day_option(parser)
    parser.add_argument("--traffic", choices=TRAFFIC, default="usual", help="default: %(default)s")
    parser.add_argument("--days", type=int, default=1000, help="default: %(default)s")
    parser.add_argument("--seed", type=int, default=1, help="default: %(default)s")
    parser.add_argument(
        "--all", action="store_true", help=f"list every stop at risk, not the first {_SHOWN}"
    )
    parser.set_defaults(run=_run)


def _run(args: argparse.Namespace) -> None:
    plan = plan_of_one_day(args)
    instance = plan._instance
    replayed = replay(instance, plan, args.traffic, days=args.days, seed=args.seed)
    print(verdict(instance, replayed))
    rows = risk_table(instance, plan, replayed, instance.customers if args.all else _SHOWN)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(map(str.ljust, row, widths)).rstrip())
    if not args.all and (more := len(replayed.at_risk) - _SHOWN) > 0:
        print(f"And {more:,} more: --all lists them.")
    print(assumption(instance, replayed))
