"""Solomon's layout, alone or as the first of the Tenerife benchmark's three files.

The vrplib library's parser reads whole numbers only and names no line, so it serves the tests as
a second opinion instead.
"""

import re
from itertools import islice
from typing import NamedTuple

import numpy as np

from vrpce._files import Document
from vrpce._model.arrays import Floats
from vrpce._model.errors import InputError
from vrpce._model.units import counted
from vrpce._readers.draft import (
    Draft,
    Findings,
    Stop,
    assemble,
    check_count,
    check_matrix,
    check_stops,
)
from vrpce._readers.numbers import CellError, parse_amounts, parse_number, standard_mark
from vrpce._readers.rounding import planar_travel
from vrpce._readers.text import decode, filled_lines, quoted, tidy
from vrpce._roads.travel import Travel

THREE_FILES = ("Specs.dat", "DistanceMatrix.dat", "TimeMatrix.dat")

_FLEET_HEADER = re.compile(r"(vehicle\s+)?number\s+capacity", re.IGNORECASE)


class _Specs(NamedTuple):
    name: str
    fleet: int
    capacity: float
    stops: list[Stop]


def is_solomon(text: str) -> bool:
    return any(_FLEET_HEADER.fullmatch(line) for _, line in islice(filled_lines(text), 20))


def read_solomon(place: str, text: str, rounding: str, findings: Findings) -> Draft:
    name, fleet, capacity, stops = _parse_specs(place, text, findings)
    instance = assemble(
        stops,
        planar_travel(np.array([stop.position for stop in stops]), rounding),
        name=name,
        fleet=fleet,
        capacity=capacity,
        metric=False,
        description=f"{counted(len(stops) - 1, 'customer')} from a Solomon file, in its own units.",
    )
    return Draft(place, stops, instance, findings)


def read_three_files(specs: Document, distances: Document, times: Document) -> Draft:
    """XCOORD is the latitude. The matrices are in km and seconds, in the order of the stops."""
    findings = Findings()
    name, fleet, capacity, stops = _parse_specs(specs.name, decode(specs, findings), findings)
    findings.refuse_problems()  # a stop that was left out would shift the matrices
    travel = Travel(
        _parse_matrix(distances, stops, findings),
        _parse_matrix(times, stops, findings),
        "Road distances and times from the instance's own matrices",
    )
    positions = np.array([stop.position for stop in stops])
    instance = assemble(
        stops,
        travel,
        name=name,
        fleet=fleet,
        capacity=capacity,
        geographic=bool((np.abs(positions) <= (90, 180)).all() and (positions % 1).any()),
        description=f"{counted(len(stops) - 1, 'customer')} in the benchmark's three-file form.",
    )
    return Draft(specs.name, stops, instance, findings)


def _parse_specs(place: str, text: str, findings: Findings) -> _Specs:
    rest = filled_lines(text)
    name = ""
    for _, line in rest:
        if _FLEET_HEADER.fullmatch(line):
            break
        if line.upper() != "VEHICLE":
            name = tidy(line)[:80]
    number, line = next(rest, (1, ""))
    fleet, capacity = _parse_fleet(f"{place}, line {number}", line)
    stops: list[Stop] = []
    rows = 0
    for number, line in rest:
        if not rows and line.upper().startswith("CUST"):
            _check_header(f"{place}, line {number}", line)
            continue
        check_count(place, rows := rows + 1)
        try:
            stops.append(_parse_stop(f"{place}, line {number}", line.split(maxsplit=12)))
        except CellError as error:
            findings.problem(f"{place}, line {number}", str(error))
            if rows == 1:
                findings.refuse_problems()  # nothing can be judged without the depot
    stops.sort(key=lambda stop: stop.id != "0")
    if stops and stops[0].id != "0" and stops[0].demand:
        findings.problem(place, "the depot is missing. Add it as customer 0, with no demand.")
        findings.refuse_problems()
    check_stops(place, stops, findings)
    return _Specs(name or place, fleet, capacity, stops)


def _check_header(place: str, line: str) -> None:
    order = re.findall("XCOORD|YCOORD|DEMAND|READY|DUE|SERVICE|PICKUP", line.upper())
    if "PICKUP" in order:
        raise InputError(f"{place}: pickups are not modelled. Use a file of deliveries only.")
    if order and order != ["XCOORD", "YCOORD", "DEMAND", "READY", "DUE", "SERVICE"]:
        raise InputError(
            f"{place}: the columns are not Solomon's. Give CUST NO., XCOORD., YCOORD., DEMAND, "
            "READY TIME, DUE DATE and SERVICE TIME, in this order."
        )


def _parse_fleet(place: str, line: str) -> tuple[int, float]:
    try:
        fleet, capacity = (parse_number(word) for word in line.split(maxsplit=2))
        if fleet >= 1 and fleet.is_integer() and capacity > 0:
            return int(fleet), capacity
    except ValueError:
        pass
    raise InputError(
        f"{place}: {quoted(line)} is not a fleet. Under NUMBER and CAPACITY, give a whole number "
        "of vehicles and a capacity above 0."
    )


def _parse_stop(place: str, words: list[str]) -> Stop:
    if len(words) != 7:
        pickups = " Pickups are not modelled." if len(words) == 9 else ""
        raise CellError(
            f"the line does not have 7 values.{pickups} Give the customer's number, x, y, demand, "
            "ready time, due date and service time."
        )
    x, y = (parse_number(word, "," if "," in word else ".") for word in words[1:3])
    demand, ready, due, service = (parse_number(word, standard_mark(word)) for word in words[3:])
    label = tidy(words[0])
    return Stop(f"{place} (customer {label})", label, "", (x, y), demand, ready, due, service)


def _parse_matrix(document: Document, stops: list[Stop], findings: Findings) -> Floats:
    size = len(stops)
    matrix = np.zeros((size, size))
    shape = f"Give {size} lines of {size} numbers, one for each stop."
    rest = filled_lines(decode(document, findings))
    rows = 0
    for number, line in islice(rest, size):
        if len(words := line.split(maxsplit=size)) == size:
            matrix[rows] = parse_amounts(words, standard_mark(line))
        else:
            place = f"{document.name}, line {number}"
            findings.problem(place, f"the line has too few or too many values. {shape}")
        rows += 1
    if rows < size or next(rest, None):
        findings.problem(document.name, f"there are too few or too many lines. {shape}")
    check_matrix(document.name, matrix, stops, findings)
    return matrix
