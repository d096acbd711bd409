"""The houses that a map gives only as a line from one number to another."""

import sqlite3
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from vrpce._model.arrays import Floats
from vrpce._model.formula import great_circle
from vrpce._roads.addresses.match import Position

_LONGEST = 0.4  # km: on a longer line, a house could be far from where its number puts it
_MOST_HOUSES = 200
_KEYS = ("addr:street", "addr:city", "addr:postcode")


def interpolate(
    database: sqlite3.Connection, tags: dict[str, str], nodes: list[int], points: Floats
) -> Iterator[tuple[dict[str, str], Position]]:
    """The tags and the position of each house between the line's numbered nodes."""
    query = "SELECT number, name, town, postcode FROM spots WHERE node = ?"
    houses = [database.execute(query, (node,)).fetchone() for node in nodes]
    numbered = [(k, house) for k, house in enumerate(houses) if house and house[0].isdecimal()]
    legs = np.diagonal(great_circle(points[:-1], points[1:]))
    along = np.concatenate([[0], np.cumsum(legs)])
    step = 1 if tags["addr:interpolation"] == "all" else 2
    for (start, house), (end, other) in pairwise(numbered):
        first, last = int(house[0]), int(other[0])
        if along[end] - along[start] > _LONGEST or abs(last - first) > _MOST_HOUSES * step:
            continue
        shared = {key: value for key, value in zip(_KEYS, house[1:], strict=True) if value}
        for number in range(min(first, last) + step, max(first, last), step):
            km = along[start] + (along[end] - along[start]) * (number - first) / (last - first)
            latitude, longitude = (float(np.interp(km, along, axis)) for axis in points.T)
            yield shared | tags | {"addr:housenumber": str(number)}, (latitude, longitude)
