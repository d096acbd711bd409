"""A table's travel matrices, from the user's own files, the roads or an estimate."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from vrpce._files import Document
from vrpce._model.arrays import Floats
from vrpce._model.errors import InputError
from vrpce._model.formula import no_travel, of_rows
from vrpce._readers.draft import Findings, Stop
from vrpce._readers.tables.travel.matrix import MatrixFile, read_matrix
from vrpce._readers.tables.travel.matrix_checks import check_distances, check_times
from vrpce._readers.tables.travel.matrix_layout import DISTANCES, TIMES
from vrpce._readers.tables.travel.road_checks import check_roads
from vrpce._roads.map_file import MapFile
from vrpce._roads.osrm_server import RoadServerError
from vrpce._roads.road_table import table_from_map, table_from_server
from vrpce._roads.travel import Travel, default_speed, driving_time, estimate, estimated_distances

UNKNOWN = "not known yet"

# What a matrix may call the stops that it does not know by their ids. Each is tried in turn.
Labels = Sequence[Mapping[str, str]]


class TravelChoice(NamedTuple):
    speed: float | None = None  # km/h, for whatever must be estimated
    distances: Document | MatrixFile | None = None
    times: Document | MatrixFile | None = None
    roads: bool = False  # by the map, or else by the road server, unless there are matrices
    map_file: MapFile | None = None  # for addresses too
    profile: str = "car"
    exact: bool = False  # straight lines on a plane are not rounded
    others: tuple[Document, ...] = ()  # which may hold the matrices of profiles
    folder: Path | None = None  # and so may its files


def find_travel(
    stops: list[Stop],
    geographic: bool,
    choice: TravelChoice,
    findings: Findings,
) -> Travel:
    positions = np.array([stop.position for stop in stops])
    if not (choice.distances or choice.times or (choice.roads and geographic)):
        return estimate(positions, geographic, choice.speed, exact=choice.exact)
    try:
        if choice.distances or choice.times:
            return _from_matrices(stops, positions, geographic, choice, findings)
        if choice.map_file:
            table = table_from_map(positions, choice.map_file, choice.profile)
        else:
            table = table_from_server(positions)
    except InputError as error:
        # The table's own problems are still worth hearing of, and zeros add no false ones.
        findings.problems.append(str(error))
        findings.cause = RoadServerError if isinstance(error, RoadServerError) else None
        zeros = no_travel(len(stops))
        return Travel(zeros, zeros, UNKNOWN)
    check_roads(stops, table, "the map" if choice.map_file else "the road server", findings)
    return table.travel


def own_travel(
    stops: list[Stop], labels: Labels, geographic: bool, choice: TravelChoice, findings: Findings
) -> Travel:
    """From the user's matrices, under those `labels` that fit them best."""
    tries = []
    for each in labels:
        own = Findings()
        tries.append((own, _labelled(stops, each, geographic, choice, own)))
        if not own.problems:
            break
    own, travel = min(tries, key=lambda t: (t[1].source == UNKNOWN, len(t[0].problems)))
    findings.take(own)
    return travel


def _labelled(
    stops: list[Stop],
    labels: Mapping[str, str],
    geographic: bool,
    choice: TravelChoice,
    findings: Findings,
) -> Travel:
    """Stops may share a label."""
    known: dict[str, Stop] = {}
    for stop in stops:
        known.setdefault(label := labels.get(stop.id, stop.id), replace(stop, id=label))
    travel = find_travel(list(known.values()), geographic, choice, findings)
    if len(known) == len(stops):
        return travel
    row_of = {label: row for row, label in enumerate(known)}
    rows = [row_of[labels.get(stop.id, stop.id)] for stop in stops]
    return Travel(of_rows(travel.distance, rows), of_rows(travel.time, rows), travel.source)


def _from_matrices(
    stops: list[Stop], positions: Floats, geographic: bool, choice: TravelChoice, findings: Findings
) -> Travel:
    known = len(findings.problems)
    if choice.distances:
        distance = read_matrix(choice.distances, stops, DISTANCES, findings)
        source = f"Your own distances ({choice.distances.name})"
        if len(findings.problems) == known:
            check_distances(choice.distances.name, distance, stops, geographic, findings)
    else:
        distance = estimated_distances(positions, geographic)
        source = "Distances estimated from coordinates"
    if not choice.times:
        speed = default_speed(geographic) if choice.speed is None else choice.speed
        source += f", with times estimated at {speed:g} km/h"
        return Travel(distance, driving_time(distance, speed), source)
    time = read_matrix(choice.times, stops, TIMES, findings)
    time.round(6, out=time)  # 4.1 min is 246 s, not 245.99999999999997
    if len(findings.problems) == known:
        check_times(choice.times.name, Travel(distance, time, ""), stops, geographic, findings)
    return Travel(distance, time, f"{source}, with your own times ({choice.times.name})")
