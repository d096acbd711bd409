"""`vrpce check`."""

import argparse
import math

from vrpce._cli.options import add_instance_options, load_instance
from vrpce._model.bounds import describe, lower_bounds, obstacles
from vrpce._model.errors import NoPlanError
from vrpce._model.instance import Instance
from vrpce._model.units import length, plain
from vrpce._views.words import Notation, counted, data_note, rules_note

_TEXT_COLUMNS = 2


def register(commands: argparse._SubParsersAction) -> None:
    parser = commands.add_parser("check", help="show what was read, and what is wrong with it")
    parser.add_argument("instance", metavar="INSTANCE", help="a name or a path")
    add_instance_options(parser)
    parser.set_defaults(run=_run)


def _run(args: argparse.Namespace) -> None:
    instance = load_instance(args.instance, args)
    if found := obstacles(instance):
        raise NoPlanError("\n".join(describe(instance, obstacle) for obstacle in found))
    print(f"{instance.name}: {instance.description}", rules_note(instance), sep="\n")
    print(data_note(instance), end="\n\n")
    rows = _stop_rows(instance)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = [
            cell.ljust(width) if column < _TEXT_COLUMNS else cell.rjust(width)
            for column, (cell, width) in enumerate(zip(row, widths, strict=True))
        ]
        print("  ".join(cells))
    print()
    for warning in instance.warnings:
        print(f"Warning: {warning}")
    least = counted(lower_bounds(instance)[0].value, "vehicle")
    print(f"No problem found. The demand is {plain(instance.demand.sum(), 3)} in all. ", end="")
    print(f"A plan needs at least {least}.")


def _stop_rows(instance: Instance) -> list[list[str]]:
    """A header, the depot, then the customers."""
    notation = Notation(instance)
    axes = ["Latitude", "Longitude"] if instance.geographic else ["x", "y"]
    rows = [["Id", "Name", *axes, "Demand", "Ready", "Due", "Service", "From depot", "Drive"]]
    for row, stop_id in enumerate(instance.ids):
        position = (math.nan,) * 2 if instance.coordinates is None else instance.coordinates[row]
        rows.append(
            [
                stop_id,
                instance.names[row] or ("" if row or stop_id.lower() == "depot" else "(depot)"),
                *("" if math.isnan(value) else plain(value, 6) for value in position),
                plain(instance.demand[row], 3),
                notation.moment(instance.ready[row]),
                notation.moment(instance.due[row]),
                _service(instance, instance.service[row]),
                length(instance, instance.distance[0, row]),
                notation.duration(instance.travel_time[0, row]),
            ]
        )
    return rows


def _service(instance: Instance, time: float) -> str:
    """With its decimals, since the point is to compare it with the file."""
    return f"{plain(time / 60, 2)} min" if instance.metric else plain(time, 3)
