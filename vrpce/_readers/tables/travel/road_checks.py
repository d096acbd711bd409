"""Stops that the roads do not reach, each with its cause."""

import numpy as np

from vrpce._model.arrays import Flags
from vrpce._model.matrices import blocks
from vrpce._readers.draft import Findings, Stop, some
from vrpce._roads.road_table import SUSPECT_GAP, RoadTable
from vrpce._roads.travel import Travel

_TOO_FAR = 1000  # metres from a road
_WORTH_SAYING = 300


def check_roads(stops: list[Stop], table: RoadTable, source: str, findings: Findings) -> None:
    """`source` is "the map" or "the road server". Zeroes the cells of `table` that have no way."""
    travel, off_road = table.travel, table.off_road
    gaps = _take_gaps(travel)
    if np.isinf(off_road).any():  # the other stops' gaps then mean nothing
        findings.problem(
            stops[off_road.argmax()].place,
            f"{source} finds no road near it. Check its coordinates and whether {source} covers "
            "that area, or leave it out.",
        )
        return
    if off_road.min() > _TOO_FAR:
        findings.problem(
            stops[0].place,
            f"this stop and all the others are {off_road.min() / 1000:,.0f} km or more from any "
            f"road that {source} knows. Check whether latitude and longitude are swapped, and "
            f"whether {source} covers this area.",
        )
        return
    for row in np.flatnonzero(off_road > SUSPECT_GAP).tolist():
        _note_gap(stops[row], off_road[row], table.off_any_road[row], source, findings)
    # Blame the stop with the most gaps first, so that one island does not accuse all the others.
    counts, blamed = np.zeros(len(stops), dtype=int), np.zeros(len(stops), dtype=bool)
    ids = np.array([stop.id for stop in stops], dtype=object)
    if gaps.any():
        counts += [np.count_nonzero(_cut_off_from(gaps, row)) for row in range(len(stops))]
    while counts.any():
        row = len(counts) - 1 - int(counts[::-1].argmax())
        apart = _cut_off_from(gaps, row) & ~blamed
        others = some(ids[apart].tolist())
        findings.problem(
            stops[row].place,
            f"{source} finds no way between it and {others}: it is on an island, or its road is "
            "closed or leaves the map. Move it to a connected road, or leave it out.",
        )
        counts -= apart
        counts[row], blamed[row] = 0, True


def _take_gaps(travel: Travel) -> np.ndarray:
    """A bit for each cell that has no way. Zeroes those cells."""
    stops = len(travel.time)
    bits = np.zeros((stops, (stops + 7) // 8), dtype=np.uint8)
    for rows in blocks(stops):
        if (gaps := np.isnan(travel.distance[rows] + travel.time[rows])).any():
            travel.distance[rows][gaps] = travel.time[rows][gaps] = 0
            bits[rows] = np.packbits(gaps, axis=1, bitorder="little")
    return bits


def _cut_off_from(gaps: np.ndarray, row: int) -> Flags:
    """The stops with no way there or no way back."""
    there = np.unpackbits(gaps[row], count=len(gaps), bitorder="little")
    return (there | gaps[:, row // 8] >> row % 8 & 1).astype(bool)


def _note_gap(stop: Stop, metres: float, nearest: float, source: str, findings: Findings) -> None:
    away = f"{metres / 1000:,.1f} km" if metres > _TOO_FAR else f"{round(metres, -1):.0f} m"
    if nearest < metres / 2:
        cause = (
            "its road is not connected to the others, as on an island or behind a gate, and the "
            f"nearest that is lies {away} away."
        )
    elif metres > _WORTH_SAYING:
        cause = f"it is {away} from any road that {source} knows."
    else:
        return
    if metres > _TOO_FAR:
        remedy = "Give the coordinates of the place where the vehicle stops, or leave it out."
        findings.problem(stop.place, f"{cause} {remedy}")
    else:
        findings.warn(stop.place, f"{cause} The vehicle stops there: allow time for the rest.")
