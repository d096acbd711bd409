"""Travel in a user's matrices that the straight lines between the stops do not allow."""

from collections.abc import Iterator

import numpy as np

from vrpce._model.arrays import Flags, Floats
from vrpce._model.formula import Formula
from vrpce._model.units import number_text
from vrpce._readers.draft import Findings, Stop, some
from vrpce._roads.travel import Travel

_LIKELY_DETOURS = (0.95, 10)
_LIKELY_SPEEDS = (3, 150)  # km/h
_FASTEST = 200  # km/h along the straight line
_NEAR = 2  # km. Between nearer stops, rounding and rough coordinates explain any small value
_NAMED = 3  # pairs in a message


class _Cells:
    """Some cells of a matrix that is read in blocks: the first few, and how many there are."""

    def __init__(self) -> None:
        self.first: list[tuple[int, int]] = []
        self.count = 0

    def add(self, rows: slice, cells: Flags) -> None:
        if count := int(np.count_nonzero(cells)):
            found = np.argwhere(cells)[: _NAMED - len(self.first)] if self.count < _NAMED else ()
            self.first += [(rows.start + a, b) for a, b in found]
            self.count += count

    def text(self, stops: list[Stop]) -> str:
        named = some([f"from {stops[a].id} to {stops[b].id}" for a, b in self.first])
        return named + f" and {self.count - _NAMED:,} more" * (self.count > _NAMED)


def check_distances(
    place: str, distance: Floats, stops: list[Stop], geographic: bool, findings: Findings
) -> None:
    short, whole = _Cells(), 0.0
    for rows, straight in _checked_for_zeros(place, distance, stops, geographic, findings):
        whole += straight.sum()
        short.add(rows, (distance[rows] > 0) & (distance[rows] < 0.7 * straight - _NEAR))
    ratio = distance.sum() / whole if geographic and whole else 0
    if ratio and not _LIKELY_DETOURS[0] <= ratio <= _LIKELY_DETOURS[1]:
        findings.warn(
            place,
            f"the distances are {number_text(ratio, 3)} times the straight lines. If the unit is "
            'wrong, write "km", "metres" or "miles" in the corner cell.',
        )
    elif ratio and (pairs := short.text(stops)):
        findings.warn(place, f"the way {pairs} is shorter than the straight line. Check it.")


def check_times(
    place: str, travel: Travel, stops: list[Stop], geographic: bool, findings: Findings
) -> None:
    short, time = _Cells(), travel.time
    for rows, straight in _checked_for_zeros(place, time, stops, geographic, findings):
        short.add(rows, (time[rows] > 0) & (time[rows] * (_FASTEST / 3600) < straight - _NEAR))
    speed = travel.distance.sum() / whole * 3600 if (whole := time.sum()) else 0
    if speed and not _LIKELY_SPEEDS[0] <= speed <= _LIKELY_SPEEDS[1]:
        findings.warn(
            place,
            f"the matrices imply {speed:,.1f} km/h. If a unit is wrong, write it in the corner "
            'cell, such as "minutes", "seconds", "hours" or "metres".',
        )
    elif geographic and (pairs := short.text(stops)):
        cause = f"the time {pairs} is shorter than the straight line takes at {_FASTEST} km/h."
        findings.warn(place, f"{cause} Check it.")


def _checked_for_zeros(
    place: str, matrix: Floats, stops: list[Stop], geographic: bool, findings: Findings
) -> Iterator[tuple[slice, Floats]]:
    """The straight lines of each block. At the end, the zeros among its cells have been noted.

    A look-up that failed often leaves a 0, which a plan would use as a free leg.
    """
    positions, zeros, least = np.array([stop.position for stop in stops]), _Cells(), np.inf
    lines = Formula(positions, geographic)
    is_open = not matrix[:, 0].any()
    if is_open and (lines.between(positions, positions[:1]) > _NEAR).any():
        findings.warn(place, "every way back to the depot is 0, so it costs nothing.")
    for rows, straight in lines.in_blocks():
        free = (matrix[rows] == 0) & (straight > _NEAR)
        free[:, 0] &= not is_open
        zeros.add(rows, free)
        least = straight[free].min(initial=least)
        yield rows, straight
    if pairs := zeros.text(stops):
        apart = number_text(least)
        cause = (
            f"the value {pairs} is 0, though the stops lie {apart} km apart or more. Fill it in."
        )
        (findings.problem if geographic else findings.warn)(place, cause)
