"""The kernels of `_model/windows.py` and of `Speeds`. `table` is `Rules.windows`."""

from vrpce._engine.jit import inlined, inner
from vrpce._engine.problem import FAR, SLACK
from vrpce._engine.route_service.rules import Kind
from vrpce._model.arrays import Floats
from vrpce._model.objectives import TOLERANCE


@inlined
def first_start(table: Floats, first: int, count: int, clock: float) -> float:
    for row in range(first, first + count):
        if clock <= table[row, 1] + TOLERANCE:
            return max(clock, table[row, 0])
    return clock


@inlined
def last_start(table: Floats, first: int, count: int, limit: float) -> float:
    for row in range(first + count - 1, first - 1, -1):
        if table[row, 0] <= limit + TOLERANCE:
            return min(limit, table[row, 1])
    return -FAR


@inlined
def last_closing(table: Floats, first: int, count: int, due: float, time: float) -> float:
    """When the last window that has opened by `time` closes."""
    for row in range(first + count - 1, first - 1, -1):
        if table[row, 0] <= time + TOLERANCE:
            return table[row, 1]
    return due


@inlined
def beyond(time: float, limit: float) -> float:
    return time - limit if time > limit + SLACK else 0.0


@inlined
def arrive(table: Floats, kind: Kind, leaving: float, drive: float) -> float:
    return _arrive(table, kind, leaving, drive) if kind.speed_changes else leaving + drive


@inlined
def leave_by(table: Floats, kind: Kind, arrival: float, drive: float) -> float:
    return _leave_by(table, kind, arrival, drive) if kind.speed_changes else arrival - drive


@inlined
def covered(table: Floats, kind: Kind, start: float, end: float) -> float:
    drive = 0.0
    for row in range(kind.speeds, kind.speeds + kind.speed_changes):
        until, factor = table[row, 0], table[row, 1]
        if start < until:
            if end <= until:
                return drive + (end - start) / factor
            start, drive = until, drive + (until - start) / factor
    return drive + (end - start)


@inner
def _arrive(table: Floats, kind: Kind, leaving: float, drive: float) -> float:
    for row in range(kind.speeds, kind.speeds + kind.speed_changes):
        until, factor = table[row, 0], table[row, 1]
        if leaving < until:
            if leaving + drive * factor <= until:
                return leaving + drive * factor
            leaving, drive = until, drive - (until - leaving) / factor
    return leaving + drive


@inner
def _leave_by(table: Floats, kind: Kind, arrival: float, drive: float) -> float:
    factor = 1.0
    for row in range(kind.speeds + kind.speed_changes - 1, kind.speeds - 1, -1):
        since = table[row, 0]
        if arrival > since:
            if arrival - drive * factor >= since:
                break
            arrival, drive = since, drive - (arrival - since) / factor
        factor = table[row, 1]
    return arrival - drive * factor
