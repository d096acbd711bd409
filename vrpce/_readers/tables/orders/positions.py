"""Coordinates that are numbers, but cannot be what the user meant."""

import numpy as np

from vrpce._model.arrays import Floats
from vrpce._readers.draft import Findings, Stop
from vrpce._roads.travel import great_circle, straight_lines

_FAR = 50  # km: nothing nearer is called far, however close together the others are
_FAR_FACTOR = 10  # times the usual distance from the middle


def check_globe(stop: Stop, findings: Findings) -> None:
    """Note an impossible position, and clear it."""
    if stop.position is None:
        return
    latitude, longitude = stop.position
    if abs(latitude) > 90 and abs(latitude) <= 180 and abs(longitude) <= 90:
        cause = f"the latitude is {latitude:g}, so latitude and longitude look swapped. Swap them."
    elif abs(latitude) > 90 or abs(longitude) > 180:
        cause = (
            f"latitude {latitude:g}, longitude {longitude:g} is not on the globe. Give degrees, "
            "such as 28.4636 and -16.2518, and check that the decimal mark was not lost."
        )
    elif latitude == longitude == 0:
        cause = "the coordinates are 0, 0, which stands for an address not found. Fill them in."
    else:
        return
    findings.problem(stop.place, cause)
    stop.position = None


def check_strays(stops: list[Stop], geographic: bool, findings: Findings) -> None:
    """Note stops far from the others. One that is only swapped is put right, to check the rest."""
    measure = great_circle if geographic else straight_lines
    positions = np.array([stop.position for stop in stops])
    sample = positions[:: len(positions) // 100 + 1]
    middle = sample[[measure(sample, sample).sum(axis=1).argmin()]]
    away = measure(middle, positions)[0]
    far = max(_FAR, _FAR_FACTOR * np.sort(away)[len(away) // 2 - (len(away) == 2)])
    for row in np.flatnonzero(away > far):
        stop, swapped = stops[row], positions[[row], ::-1]
        where = f"it is {away[row]:,.0f} km from the other stops"
        if geographic and away[row] > 5 * far and measure(middle, swapped)[0, 0] <= far:
            findings.problem(stop.place, f"{where}: latitude and longitude are swapped. Swap them.")
            stop.position = (swapped[0, 0], swapped[0, 1])
        else:
            findings.warn(stop.place, f"{where}. Check its coordinates and their signs.")
    if geographic and _is_near_the_canaries(middle[0, ::-1]):
        findings.warn(
            stops[0].place,
            "this stop and the others lie in southern Africa. If they belong in the Canary "
            "Islands, the columns of latitude and longitude are swapped.",
        )


def _is_near_the_canaries(position: Floats) -> bool:
    """Two whole columns that are swapped show only against land, and this is the land we ship."""
    return bool(27.5 < position[0] < 29.5 and -18.3 < position[1] < -13.3)
