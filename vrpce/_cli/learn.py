"""`vrpce learn`."""

import argparse
from pathlib import Path

from vrpce._files import read_document, write_atomically
from vrpce._model.errors import InputError
from vrpce._model.units import listed
from vrpce._readers.load import TableOptions, travel_choice
from vrpce._readers.tables.travel.rush_sheet import rush_hours_csv
from vrpce._roads.network import PROFILES
from vrpce._roads.progress import shown_in_terminal
from vrpce._runs.dispatch import dispatch
from vrpce._runs.learning import (
    PARTS,
    accept,
    last_travel,
    lessons_of_drivers,
    lessons_of_file,
    offered,
)
from vrpce._views.words import learning_words

_SHOWN = 10  # customers


def register(commands: argparse._SubParsersAction) -> None:
    parser = commands.add_parser("learn", help="learn rush hours and times from driven days")
    parser.add_argument(
        "log",
        type=Path,
        nargs="?",
        metavar="LOG.csv",
        help="date,vehicle,id,latitude,longitude,arrival,departure; default: the drivers' reports",
    )
    parser.add_argument("--out", type=Path, metavar="FILE.csv", help="write the rush hours")
    parser.add_argument(
        "--accept",
        nargs="*",
        choices=PARTS,
        metavar="PART",
        help=f"plan later days with what was learnt; or only with some of {', '.join(PARTS)}",
    )
    parser.add_argument("--all", action="store_true", help=f"list every customer, not {_SHOWN}")
    travel = parser.add_argument_group("a log's travel times; default: as last saved under Data")
    travel.add_argument("--roads", metavar="MAP", help="an OpenStreetMap file (.osm.pbf)")
    travel.add_argument("--profile", choices=PROFILES, help="what drives on it; default: car")
    travel.add_argument("--speed", type=float, metavar="KMH", help="for estimated travel times")
    parser.set_defaults(run=_run)


def _run(args: argparse.Namespace) -> None:
    options = TableOptions(speed=args.speed, roads=args.roads, profile=args.profile)
    if args.out and args.log and args.out.resolve() == args.log.resolve():
        raise InputError(f"{args.out}: this is the log itself. Give --out another name.")
    if args.out and args.out.suffix.lower() not in (".csv", ""):
        raise InputError(f"{args.out}: the rush hours are written as CSV. End the name in .csv.")
    if args.log:
        with shown_in_terminal():
            travel = last_travel() if options == TableOptions() else travel_choice(options)
            lessons = lessons_of_file(read_document(args.log), travel)
    elif options != TableOptions():
        raise InputError(
            "The drivers' days have travel times of their own. "
            "Name a log, or leave out --speed, --roads and --profile."
        )
    else:
        lessons = lessons_of_drivers(dispatch())
    print("\n".join(learning_words.log_lines(lessons)))
    _print(learning_words.hours_section(lessons))
    _print(learning_words.stays_section(lessons, len(lessons.seen.stays) if args.all else _SHOWN))
    _print(learning_words.spreads_section(lessons))
    print(flush=True)
    if args.out and lessons.hours:
        write_atomically(args.out, rush_hours_csv(lessons.hours.spans))
        print(f"Wrote {args.out}, for --rush-hours.")
    parts = [part for part in offered(lessons) if part in (args.accept or PARTS)]
    if args.accept is not None and parts:
        print(f"Later days are planned with {listed([accept(lessons, part) for part in parts])}.")
        if "rush-hours" in parts:
            print("The Data page uses the rush hours. For solve, add --rush-hours remembered.")
    else:
        print("Nothing has changed." + " To plan with this, add --accept." * bool(parts))
    if args.out and not lessons.hours:
        raise InputError(
            f"{args.out} was not written: there is too little to go on. Log more days."
        )


def _print(section: learning_words.Section) -> None:
    print(f"\n{section.title}\n{section.verdict}")
    rows = [list(section.rows[0]), *(row.values() for row in section.rows)] if section.rows else []
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  " + "  ".join(map(str.ljust, row, widths)).rstrip())
    for note in section.notes:
        print(note)
