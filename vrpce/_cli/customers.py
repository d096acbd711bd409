"""`vrpce customers`."""

import argparse
import sys
from pathlib import Path

from vrpce._cli.export import chosen_plan
from vrpce._files import read_bytes, read_document, write_atomically
from vrpce._model.errors import InputError
from vrpce._model.units import counted
from vrpce._readers.customer_list import delete_customers, put_entries, remember_drivers
from vrpce._readers.tables.customer_table import customers_csv, entries_in_file
from vrpce._storage.customers import read_customers
from vrpce._storage.result_file import MAX_BYTES, run_from_bytes


def register(commands: argparse._SubParsersAction) -> None:
    parser = commands.add_parser("customers", help="show or change the list of customers")
    parser.set_defaults(run=_show)
    actions = parser.add_subparsers(title="actions", metavar="ACTION")
    action = actions.add_parser("import", help="add and update customers from a table")
    action.add_argument("file", type=Path, metavar="FILE", help='with a column "Customer no"')
    action.set_defaults(run=_import)
    action = actions.add_parser("export", help="write the list as a table")
    action.add_argument("file", type=Path, metavar="FILE.csv")
    action.set_defaults(run=_export)
    action = actions.add_parser("delete", help="take customers off the list")
    action.add_argument("numbers", nargs="+", metavar="NUMBER")
    action.set_defaults(run=lambda args: delete_customers(args.numbers))
    action = actions.add_parser("drivers", help="make a plan's drivers the usual ones")
    action.add_argument("result", type=Path, metavar="RESULT", help="a result file")
    action.add_argument("--plan", default="recommended", help="as for export; default: recommended")
    action.set_defaults(run=_drivers)


def _show(_: argparse.Namespace) -> None:
    customers = read_customers().values()
    rows = [(c.number, c.name, c.address, c.hours, c.driver) for c in customers]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(map(str.ljust, row, widths)).rstrip())
    print(f"The list has {counted(len(rows), 'customer')}.")


def _import(args: argparse.Namespace) -> None:
    entries, warnings = entries_in_file(read_document(args.file))
    for warning in warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    print(put_entries(entries))


def _export(args: argparse.Namespace) -> None:
    if args.file.suffix.lower() not in (".csv", ""):
        raise InputError(f"{args.file}: the list is written as CSV. End the name in .csv.")
    write_atomically(args.file, customers_csv(read_customers().values()))


def _drivers(args: argparse.Namespace) -> None:
    run = run_from_bytes(read_bytes(args.result, MAX_BYTES), str(args.result))
    print(remember_drivers(chosen_plan(run, args.plan)))
