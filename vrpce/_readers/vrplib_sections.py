"""The grammar of a VRPLIB file: `KEY : value` lines and sections of numbers.

The vrplib library's parser drops node numbers, names no line and holds a matrix as Python
objects, so it serves the tests as a second opinion instead.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

from vrpce._model.arrays import Floats
from vrpce._model.errors import InputError
from vrpce._model.instance import MAX_CUSTOMERS
from vrpce._readers.draft import check_count
from vrpce._readers.numbers import parse_amounts, standard_mark
from vrpce._readers.text import filled_lines, quoted, tidy

# One value for all vehicles, or a section with a line for each.
VEHICLE_VALUES = (
    *("CAPACITY", "VEHICLES_DEPOT", "VEHICLES_FIXED_COST", "VEHICLES_UNIT_DISTANCE_COST"),
    *("VEHICLES_MAX_DURATION", "VEHICLES_MAX_DISTANCE"),
)
VEHICLE_LISTS = ("VEHICLES_ALLOWED_CLIENTS", "VEHICLES_RELOAD_DEPOT")
MAX_LISTED_VEHICLES = 20_000

_KEYS = (
    *("NAME", "COMMENT", "TYPE", "DIMENSION", "VEHICLES", "SERVICE_TIME", *VEHICLE_VALUES),
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"),
    "EDGE_WEIGHT_UNIT_OF_MEASUREMENT",
)
_SECTIONS = (
    *("NODE_COORD", "DISPLAY_DATA", "DEMAND", "TIME_WINDOW", "SERVICE_TIME", "DEPOT"),
    *("EDGE_WEIGHT", "PRIZE", "RELEASE_TIME", *VEHICLE_VALUES, *VEHICLE_LISTS),
)
_TYPES = re.compile(r"(A?C|(HF|MD|SD|MT|PC)*)VRP(TWR?)?")
# What a keyword or a TYPE asks for that is not read.
_VARIANTS = {
    "PICKUP|^PD|PD(TW)?$": "pickups",
    "BACKHAUL|LINEHAUL|VRPB": "backhauls (pickups)",
    "MAX_RELOADS": "a limit on the number of trips",
    "DISTANCE|^DC?VRP": "a distance limit",
    "GROUP|^GVRP": "groups of which one customer is served",
    "^OVRP": "routes that do not return",
}
_HEADING = re.compile(r"([A-Za-z_]{1,50})_SECTION\s*:?", re.IGNORECASE)
_SPECIFICATION = re.compile(r"([A-Za-z_]{1,50})\s*:(.*)")
_SPACE = re.compile(r"\s")
_BATCH = 20_000  # values: few enough to hold as text, enough for numpy to pay


@dataclass
class Sections:
    values: dict[str, str] = field(default_factory=dict)
    rows: dict[str, list[tuple[int, list[str]]]] = field(default_factory=dict)  # line, words
    weights: list[Floats] = field(default_factory=list)  # the matrix in pieces; NaN if unreadable
    has_end: bool = False


def is_vrplib(text: str) -> bool:
    found = (_SPECIFICATION.match(line) for _, line in islice(filled_lines(text), 30))
    return any(match and match[1].upper() in ("DIMENSION", "EDGE_WEIGHT_TYPE") for match in found)


def split_sections(place: str, text: str) -> Sections:
    found, section = Sections(), ""
    words: list[str] = []
    weights = 0
    for number, line in filled_lines(text):
        here = f"{place}, line {number}"
        if line[:4].upper() == "EOF":
            found.has_end = True
            break
        if heading := _HEADING.fullmatch(line):
            section = heading[1].upper()
            _admit(here, f"{section}_SECTION", section in _SECTIONS, section in found.rows)
            found.rows[section] = []
        elif specification := _SPECIFICATION.fullmatch(line):
            _specify(here, specification[1].upper(), tidy(specification[2][:200]), found)
            section = ""
        elif section == "EDGE_WEIGHT":
            for piece in _pieces(line):
                words += piece
                if len(words) >= _BATCH:
                    weights += _move_weights(words, found)
                    check_count(place, 1 + (weights - 1) // (MAX_CUSTOMERS + 1))
        elif section:
            most = MAX_CUSTOMERS + 2 if section in (*VEHICLE_LISTS, "DEPOT") else 8
            found.rows[section].append((number, line.split(maxsplit=most)))
            if section in (*VEHICLE_VALUES, *VEHICLE_LISTS):
                check_fleet_size(place, len(found.rows[section]))
            else:
                check_count(place, len(found.rows[section]))
        else:
            raise InputError(
                f"{here}: {quoted(line)} belongs to no section. Write KEY : value, or remove it."
            )
    _move_weights(words, found)
    return found


def check_fleet_size(place: str, vehicles: int) -> None:
    if vehicles > MAX_LISTED_VEHICLES:
        raise InputError(f"{place}: it has more than {MAX_LISTED_VEHICLES:,} vehicles. List fewer.")


def _pieces(line: str) -> Iterator[list[str]]:
    """A line's words, a few at a time: a whole matrix may stand on one line."""
    start = 0
    while start < len(line):
        space = _SPACE.search(line, start + 5 * _BATCH)
        end = space.end() if space else len(line)
        yield line[start:end].split()
        start = end


def _move_weights(words: list[str], found: Sections) -> int:
    found.weights.append(parse_amounts(words, standard_mark("".join(words))))
    words.clear()
    return len(found.weights[-1])


def _specify(place: str, key: str, value: str, found: Sections) -> None:
    _admit(place, key, key in _KEYS, key in found.values and key != "COMMENT")
    found.values[key] = value
    if key == "TYPE":
        _admit(place, value.upper(), bool(_TYPES.fullmatch(value.upper())), False)
    if key == "DIMENSION" and value.isdecimal():
        check_count(place, int(value))


def _admit(place: str, word: str, known: bool, repeated: bool) -> None:
    if repeated:
        raise InputError(f"{place}: {word} is given twice. Keep one.")
    if not known:
        asks = next(
            (f"asks for {v}, which" for p, v in _VARIANTS.items() if re.search(p, word)), ""
        )
        raise InputError(
            f"{place}: {quoted(word)} {asks or 'is something that'} vrpce does not read "
            "from VRPLIB files. Use a CVRP, VRPTW, HFVRP, MDVRPTW, SDVRPTW, MTVRPTWR or "
            "PCVRPTW file."
        )
