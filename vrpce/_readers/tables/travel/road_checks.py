"""Stops that the roads do not reach, each with its cause."""

import numpy as np

from vrpce._readers.draft import Findings, Stop, some
from vrpce._roads.road_table import SUSPECT_GAP, RoadTable

_TOO_FAR = 1000  # metres from a road
_WORTH_SAYING = 300


def check_roads(stops: list[Stop], table: RoadTable, source: str, findings: Findings) -> None:
    """`source` is "the map" or "the road server". Zeroes the cells of `table` that have no way."""
    travel, off_road = table.travel, table.off_road
    gaps = np.isnan(travel.distance) | np.isnan(travel.time)
    travel.distance[gaps] = travel.time[gaps] = 0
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
    for row in np.flatnonzero(off_road > SUSPECT_GAP):
        _note_gap(stops[row], off_road[row], table.off_any_road[row], source, findings)
    # Blame the stop with the most gaps first, so that one island does not accuse all the others.
    gaps |= gaps.T
    counts = gaps.sum(axis=1)
    while counts.any():
        row = len(counts) - 1 - counts[::-1].argmax()
        others = some([stops[other].id for other in np.flatnonzero(gaps[row])])
        findings.problem(
            stops[row].place,
            f"{source} finds no way between it and {others}: it is on an island, or its road is "
            "closed or leaves the map. Move it to a connected road, or leave it out.",
        )
        counts -= gaps[row]
        counts[row], gaps[row], gaps[:, row] = 0, False, False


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
