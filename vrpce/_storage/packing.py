"""Fronts as bytes: quick enough to save every few seconds, and small enough to send."""

import json
import zlib
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from vrpce._model.arrays import Tour
from vrpce._model.instance import Instance
from vrpce._model.measures import Objective
from vrpce._model.plan import Plan, measures_of, pack, tour_of
from vrpce._model.schedule import schedule
from vrpce._model.tour import from_tour
from vrpce._storage.measure_columns import LABELS, UNNAMED, in_todays_order

# Version 1 began with its number of plans, which was never this large.
_VERSION_2 = b"\x02\x00\x00\xff"
_VERSION_3 = b"\x03\x00\x00\xff"


def pack_json(document: Any) -> bytes:
    return zlib.compress(json.dumps(document).encode(), 1)


def unpack_json(data: bytes) -> Any:
    return json.loads(zlib.decompress(data))


def pack_front(plans: Sequence[Plan]) -> bytes:
    """A line of the measures' names, then in little-endian the counts of plans and measures, the
    tours' lengths, the values and the tours."""
    tours = [tour_of(plan).astype("<i2") for plan in plans]
    counts = np.array([len(plans), len(LABELS), *map(len, tours)], dtype="<u4")
    parts = (counts, np.array([measures_of(plan) for plan in plans], dtype="<f8"), *tours)
    head = _VERSION_3 + ",".join(LABELS).encode() + b"\n"
    return zlib.compress(head + b"".join(part.tobytes() for part in parts), 1)


def unpack_front(data: bytes, instance: Instance) -> tuple[Plan, ...]:
    """The plans as they were packed, without evaluating them again."""
    raw = zlib.decompress(data)
    if raw.startswith(_VERSION_3):
        names, _, raw = raw[4:].partition(b"\n")
        labels = tuple(names.decode().split(","))
    elif raw.startswith(_VERSION_2):
        labels, raw = UNNAMED, raw[4:]
    else:
        return _unpack_version_1(raw, instance)
    count, width = np.frombuffer(raw, "<u4", 2).tolist()
    lengths = np.frombuffer(raw, "<u4", count, 8)
    values = np.frombuffer(raw, "<f8", count * width, 8 + lengths.nbytes).reshape(count, width)
    tours = _tours(raw[8 + lengths.nbytes + values.nbytes :], lengths)
    pairs = zip(tours, in_todays_order(values, labels), strict=True)
    return tuple(pack(instance, *pair) for pair in pairs)


def _unpack_version_1(raw: bytes, instance: Instance) -> tuple[Plan, ...]:
    """The number of plans, their five values each, then their tours."""

    @cache  # the plans of a front share most of their routes
    def hours_and_late_stops(route: tuple[int, ...]) -> tuple[float, int]:
        driven = schedule(instance, route)
        return driven.hours, driven.late_stops

    count = int.from_bytes(raw[:4], "little")
    values = np.frombuffer(raw, "<f8", count * len(Objective), 4).reshape(count, len(Objective))
    lengths = instance.customers + values[:, Objective.VEHICLES].astype(int)
    plans = []
    for five, tour in zip(values, _tours(raw[4 + values.nbytes :], lengths), strict=True):
        hours, late = zip(
            *(hours_and_late_stops(tuple(r)) for r in from_tour(tour)[0]), strict=True
        )
        added = (five[Objective.DISTANCE], sum(hours), max(hours), sum(late), 0, 0, 0)
        (every,) = in_todays_order(np.array([[*five, *added]]), UNNAMED)
        plans.append(pack(instance, tour, every))
    return tuple(plans)


def _tours(raw: bytes, lengths: np.ndarray) -> list[Tour]:
    return np.split(np.frombuffer(raw, "<i2").astype(np.int16), lengths.cumsum())[:-1]
