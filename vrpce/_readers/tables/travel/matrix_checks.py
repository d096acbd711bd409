"""Travel in a user's matrices that the straight lines between the stops do not allow."""

import numpy as np

from vrpce._model.arrays import Floats
from vrpce._model.units import number_text
from vrpce._readers.draft import Findings, Stop, some
from vrpce._roads.travel import Travel, great_circle, straight_lines

_LIKELY_DETOURS = (0.95, 10)
_LIKELY_SPEEDS = (3, 150)  # km/h
_FASTEST = 200  # km/h along the straight line
_NEAR = 2  # km. Between nearer stops, rounding and rough coordinates explain any small value


def check_distances(
    place: str, distance: Floats, stops: list[Stop], geographic: bool, findings: Findings
) -> None:
    straight = _straight(stops, geographic)
    _check_zeros(place, distance, straight, stops, geographic, findings)
    ratio = distance.sum() / straight.sum() if geographic and straight.any() else 0
    if ratio and not _LIKELY_DETOURS[0] <= ratio <= _LIKELY_DETOURS[1]:
        findings.warn(
            place,
            f"the distances are {number_text(ratio, 3)} times the straight lines. If the unit is "
            'wrong, write "km", "metres" or "miles" in the corner cell.',
        )
    elif ratio and (pairs := _pairs((distance > 0) & (distance < 0.7 * straight - _NEAR), stops)):
        findings.warn(place, f"the way {pairs} is shorter than the straight line. Check it.")


def check_times(
    place: str, travel: Travel, stops: list[Stop], geographic: bool, findings: Findings
) -> None:
    straight, time = _straight(stops, geographic), travel.time
    _check_zeros(place, time, straight, stops, geographic, findings)
    speed = travel.distance.sum() / time.sum() * 3600 if time.any() else 0
    if speed and not _LIKELY_SPEEDS[0] <= speed <= _LIKELY_SPEEDS[1]:
        findings.warn(
            place,
            f"the matrices imply {speed:,.1f} km/h. If a unit is wrong, write it in the corner "
            'cell, such as "minutes", "seconds", "hours" or "metres".',
        )
    elif geographic and (
        pairs := _pairs((time > 0) & (time * (_FASTEST / 3600) < straight - _NEAR), stops)
    ):
        cause = f"the time {pairs} is shorter than the straight line takes at {_FASTEST} km/h."
        findings.warn(place, f"{cause} Check it.")


def _straight(stops: list[Stop], geographic: bool) -> Floats:
    positions = np.array([stop.position for stop in stops])
    return (great_circle if geographic else straight_lines)(positions, positions)


def _check_zeros(
    place: str, matrix: Floats, straight: Floats, stops: list[Stop], sure: bool, findings: Findings
) -> None:
    """A look-up that failed often leaves a 0, which a plan would use as a free leg."""
    free = (matrix == 0) & (straight > _NEAR)
    if free[:, 0].any() and not matrix[:, 0].any():
        findings.warn(place, "every way back to the depot is 0, so it costs nothing.")
        free[:, 0] = False
    if pairs := _pairs(free, stops):
        apart = number_text(straight[free].min())
        cause = (
            f"the value {pairs} is 0, though the stops lie {apart} km apart or more. Fill it in."
        )
        (findings.problem if sure else findings.warn)(place, cause)


def _pairs(cells: np.ndarray, stops: list[Stop]) -> str:
    first = [divmod(int(at), len(stops)) for at in np.flatnonzero(cells)[:3]]
    named = some([f"from {stops[a].id} to {stops[b].id}" for a, b in first])
    more = np.count_nonzero(cells) - len(first)
    return named + f" and {more:,} more" * bool(more)
