"""`vrpce check`."""

import argparse
import textwrap
from collections.abc import Iterator

from vrpce._cli.options import add_instance_options, find_source, rules_of
from vrpce._model.bounds import lower_bounds
from vrpce._model.handling import delivered
from vrpce._model.instance import Instance
from vrpce._model.obstacles import refuse_impossible
from vrpce._model.rules import fleet_rules
from vrpce._model.units import counted, quantity
from vrpce._readers.draft import Draft, Findings
from vrpce._readers.load import under_rules
from vrpce._views.tables.instance_tables import stop_list, vehicle_list
from vrpce._views.words.notation import data_note, doubts_and_notes, rules_note

_TEXT_COLUMNS = 2


def register(commands: argparse._SubParsersAction) -> None:
    parser = commands.add_parser("check", help="show what was read, and what is wrong with it")
    parser.add_argument(
        "instance", metavar="INSTANCE", help="a name, a path, or - for standard input"
    )
    add_instance_options(parser)
    parser.set_defaults(run=_run)


def _run(args: argparse.Namespace) -> None:
    found = find_source(args.instance, args)
    rules = rules_of(args, found.metric)
    instance = under_rules(found, **rules)
    refuse_impossible(instance)
    findings = Findings([], *doubts_and_notes(instance))
    if isinstance(found, Draft):
        findings = found.under(**rules).findings
    print(f"{instance.name}: {instance.description}", rules_note(instance), sep="\n")
    print(*(f"  {line}" for line in vehicle_list(instance)), data_note(instance), "", sep="\n")
    _print_stops(instance)
    for line in _understood(findings):
        print(line)
    print(_verdict(instance, len(findings.warnings)))


def _print_stops(instance: Instance) -> None:
    rows = stop_list(instance)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = [
            cell.ljust(width) if column < _TEXT_COLUMNS else cell.rjust(width)
            for column, (cell, width) in enumerate(zip(row, widths, strict=True))
        ]
        print("  ".join(cells).rstrip())
    print()


def _understood(findings: Findings) -> Iterator[str]:
    """One line a column, with its doubts under it."""
    for place in dict.fromkeys(reading.place for reading in findings.readings):
        yield f"Columns of {place}"
        for reading in findings.readings:
            if reading.place == place:
                doubts = (f"\n  Warning: {doubt}" for doubt in findings.doubts_about(reading))
                yield textwrap.indent(f"{reading}{''.join(doubts)}", "  ")
        yield ""
    yield from (f"Note: {note}" for note in findings.notes)
    yield from (f"Warning: {doubt}" for doubt in findings.other_doubts())


def _verdict(instance: Instance, doubts: int) -> str:
    # In a week each visit has the whole load, and an order may have sets of several sizes.
    visits = [min(map(len, instance.visit_days.get(i, ())), default=1) for i in instance.ids]
    totals = zip(visits @ delivered(instance), instance.loads, strict=True)
    demand = " and ".join(quantity(total, load) for total, load in totals)
    text = "No problem found" + f", but see {counted(doubts, 'warning')} above" * bool(doubts)
    text += f". The demand is {demand} in all."
    if instance.week:
        return f"{text} The week has {counted(sum(visits[instance.depots :]), 'visit')}."
    if fleet_rules(instance) or instance.allow_unserved:
        return text
    return f"{text} A plan needs at least {counted(lower_bounds(instance)[0].value, 'vehicle')}."
