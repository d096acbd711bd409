"""A VRPLIB file as an instance. A stop's id is its node number less one, as in .sol files."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from vrpce._model.arrays import Floats
from vrpce._model.errors import InputError
from vrpce._model.matrices import among, tiles
from vrpce._model.rules import fleet_rules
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
from vrpce._readers.numbers import CellError
from vrpce._readers.rounding import matrix_travel, planar_travel
from vrpce._readers.text import quoted
from vrpce._readers.vrplib_fleet import fleet_fields, has_fleet
from vrpce._readers.vrplib_sections import Sections, split_sections
from vrpce._readers.vrplib_values import key_value, numbered, own_labels, position, take_names
from vrpce._roads.travel import Travel

_WIDTHS = {"DISPLAY_DATA": 2, "NODE_COORD": 2, "DEMAND": 1, "TIME_WINDOW": 2, "SERVICE_TIME": 1}
_AMOUNTS = ("PRIZE", "RELEASE_TIME")
# By what the TYPE holds. Nothing but the last section shows that a mixed fleet is all there.
_REQUIRED = {
    "": "DEMAND",
    "TW": "TIME_WINDOW",
    "TWR$": "RELEASE_TIME",
    "PC": "PRIZE",
    "MD": "VEHICLES_DEPOT",
    "SD": "VEHICLES_ALLOWED_CLIENTS",
    "MT": "VEHICLES_RELOAD_DEPOT",
    "HF": "DEPOT",
}
# The columns that each layout lists of a row. By columns, a triangle is its mirror image by rows.
_LAYOUTS: dict[str, Callable[[int, int], tuple[int, int]]] = {
    "FULL_MATRIX": lambda row, size: (0, size),
    **dict.fromkeys(("LOWER_ROW", "UPPER_COL"), lambda row, size: (0, row)),
    **dict.fromkeys(("UPPER_ROW", "LOWER_COL"), lambda row, size: (row + 1, size)),
    **dict.fromkeys(("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), lambda row, size: (0, row + 1)),
    **dict.fromkeys(("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), lambda row, size: (row, size)),
}


def read_vrplib(place: str, text: str, rounding: str, findings: Findings) -> Draft:
    file = split_sections(place, text)
    size = int(key_value(place, file, "DIMENSION", whole=True))
    check_count(place, size)
    labels = None if has_fleet(file) else own_labels(file, size)
    depots = _depots(place, file, size)
    _require_sections(place, file)
    nodes = _nodes(place, file, size, depots, labels, findings)
    depots.sort(key=lambda node: nodes[node].ready)  # times count from the first opening
    order = [*depots, *sorted(set(range(size)) - set(depots))]
    stops = [nodes[node] for node in order]
    check_stops(place, stops, findings)
    if file.values.get("EDGE_WEIGHT_TYPE", "").upper() == "EXPLICIT":
        matrix = _matrix(place, file, nodes, findings)
        matrix = matrix if order == sorted(order) else among(matrix, order)
        travel = matrix_travel(matrix, rounding, "The file's own matrix")
    else:
        travel = _travel_from_coordinates(place, file, stops, rounding, findings)
    instance = assemble(
        stops,
        travel,
        name=file.values.get("NAME") or place,
        metric=False,
        description=f"{counted(size - len(depots), 'customer')} from a VRPLIB file, "
        "in its own units.",
        **fleet_fields(place, file, size, depots, findings),
    )
    prize, release = (_amounts(place, file, name, order, findings) for name in _AMOUNTS)
    release = np.maximum(release - stops[0].ready, 0)
    instance = replace(instance, prize=prize, release=release)
    if fleet_rules(instance):
        instance = replace(instance, departure="latest", epoch=stops[0].ready)
    return Draft(place, stops, instance, findings)


def _require_sections(place: str, file: Sections) -> None:
    """A file that was cut short must not be solved as an easier problem."""
    kind = file.values.get("TYPE", "").upper()
    for mark, section in _REQUIRED.items():
        # One value for all vehicles may stand in for a section.
        given = section in file.rows or section in file.values
        if re.search(mark, kind) and not given and not (section == "DEPOT" and file.has_end):
            raise InputError(f"{place}: {section}_SECTION is missing. Add it, or get a whole copy.")


def _depots(place: str, file: Sections, size: int) -> list[int]:
    listed = [word for _, words in file.rows.get("DEPOT", []) for word in words if word != "-1"]
    try:
        return sorted({position(word, "node", size) for word in listed}) or [0]
    except CellError as error:
        raise InputError(f"{place}, DEPOT_SECTION: {error}") from error


def _nodes(
    place: str,
    file: Sections,
    size: int,
    depots: list[int],
    labels: list[str] | None,
    findings: Findings,
) -> list[Stop]:
    service = key_value(place, file, "SERVICE_TIME", default=0.0)
    nodes = [Stop(f"{place}, node {k + 1} (customer {k})", str(k)) for k in range(size)]
    if labels:
        nodes = [Stop(f"{place}, node {label}", label) for label in labels]
    names = take_names(file)
    for node, stop in enumerate(nodes):
        stop.name = names.get(node + 1, "")
        stop.service = 0.0 if node in depots else service
    for section, width in _WIDTHS.items():
        for node, values in numbered(place, file, section, "node", size, findings, width).items():
            stop = nodes[node]
            if section == "DEMAND":
                stop.demand = values[0]
            elif section == "SERVICE_TIME":
                stop.service = values[0]
            elif section == "TIME_WINDOW":
                stop.ready, stop.due = values
            else:
                stop.position = (values[0], values[1])
    for stop in (nodes[node] for node in depots if len(depots) > 1):
        if stop.demand or stop.service:
            findings.warn(stop.place, "a depot's demand and service time are not used.")
            stop.demand = stop.service = 0.0
    return nodes


def _amounts(
    place: str, file: Sections, section: str, order: list[int], findings: Findings
) -> Floats:
    given = numbered(place, file, section, "node", len(order), findings, 1, signed=False)
    return np.array([given.get(node, [0.0])[0] for node in order])


def _matrix(place: str, file: Sections, nodes: list[Stop], findings: Findings) -> Floats:
    layout = file.values.get("EDGE_WEIGHT_FORMAT", "").upper()
    if layout not in _LAYOUTS:
        raise InputError(
            f"{place}: EDGE_WEIGHT_FORMAT is {quoted(layout)}. Use one of {', '.join(_LAYOUTS)}."
        )
    spans = [_LAYOUTS[layout](row, len(nodes)) for row in range(len(nodes))]
    given, needed = sum(map(len, file.weights)), sum(end - first for first, end in spans)
    if given != needed:
        raise InputError(
            f"{place}: EDGE_WEIGHT_SECTION has {given:,} values, but {layout} for "
            f"{len(nodes)} nodes needs {needed:,}. Correct the section or DIMENSION."
        )
    # From the end, so that the pieces are let go as the matrix fills.
    matrix, rest = np.zeros((len(nodes), len(nodes))), np.empty(0)
    for row, (first, end) in reversed(list(enumerate(spans))):
        while len(rest) < end - first:
            rest = np.concatenate([file.weights.pop(), rest])
        rest, matrix[row, first:end] = np.split(rest, [len(rest) - (end - first)])
    for a, b in tiles(len(nodes)) if layout != "FULL_MATRIX" else ():
        whole = matrix[a, b] + matrix[b, a].T
        matrix[a, b], matrix[b, a] = whole, whole.T
    check_matrix("EDGE_WEIGHT_SECTION", matrix, nodes, findings)
    return matrix


def _travel_from_coordinates(
    place: str, file: Sections, stops: list[Stop], rounding: str, findings: Findings
) -> Travel:
    kind = file.values.get("EDGE_WEIGHT_TYPE", "").upper()
    if kind not in ("EUC_2D", "EXACT_2D"):
        findings.problem(place, f"EDGE_WEIGHT_TYPE is {quoted(kind)}. Use EUC_2D or EXPLICIT.")
    if "NODE_COORD" not in file.rows or "EDGE_WEIGHT" in file.rows:
        findings.problem(
            place,
            "without EDGE_WEIGHT_TYPE : EXPLICIT, a file needs a NODE_COORD_SECTION and no "
            "EDGE_WEIGHT_SECTION. Correct the type or the sections.",
        )
    if any(stop.position is None for stop in stops):
        findings.refuse_problems()
    return planar_travel(np.array([stop.position for stop in stops]), rounding)
