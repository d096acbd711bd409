"""The keys that each object of a VROOM file may have, and what they must hold."""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from vrpce._model.instance_checks import MAX_LOADS, MAX_PRIORITY
from vrpce._model.windows import Window
from vrpce._readers.numbers import LARGEST
from vrpce._readers.text import tidy

_FOREVER = 2**32 - 1  # the end of a window that VROOM leaves open


class MisfitError(ValueError):
    """What a value should have been."""


def _require(holds: bool, wanted: str) -> None:
    if not holds:
        raise MisfitError(wanted)


def _is_number(value: Any, least: float = 0, most: float = LARGEST) -> bool:
    return type(value) in (int, float) and least <= value <= most


def _is_list(value: Any, of: Callable[[Any], bool], length: int | None = None) -> bool:
    return isinstance(value, list) and length in (None, len(value)) and all(map(of, value))


def _number(value: Any) -> float:
    _require(_is_number(value), "a number from 0 up, without quotes")
    return float(value)


def _whole(value: Any) -> int:
    _require(
        _is_number(value, most=MAX_PRIORITY) and value % 1 == 0,
        "a whole number from 0 up, without quotes",
    )
    return int(value)


def _limit(value: Any) -> float:
    return math.inf if _is_number(value, _FOREVER, math.inf) else _number(value)


def _speed(value: Any) -> float:
    _require(_is_number(value, 0.01, 5), "a number from 0.01 to 5")
    return float(value)


def as_text(value: Any) -> str:
    _require(isinstance(value, str), "text in quotes")
    return tidy(value.encode(errors="replace").decode())


def as_id(value: Any) -> str:
    if isinstance(value, str) and as_text(value):
        return as_text(value)
    _require(_is_number(value, most=2**64) and value % 1 == 0, "a whole number from 0 up")
    return str(int(value))


def _skills(value: Any) -> frozenset[str]:
    with suppress(MisfitError):
        return frozenset(map(as_id, _list(value)))
    raise MisfitError("a list of whole numbers, such as [1, 4]")


def _amounts(value: Any) -> tuple[float, ...]:
    sound = _is_list(value, _is_number) and len(value) <= MAX_LOADS
    _require(sound, f"a list of at most {MAX_LOADS} numbers from 0 up, such as [120, 4]")
    return tuple(map(float, value))


def _location(value: Any) -> tuple[float, float]:
    """A third number is a height, and of no use."""
    sound = _is_list(value, lambda degrees: _is_number(degrees, -LARGEST)) and len(value) >= 2
    _require(sound, "[longitude, latitude]")
    return float(value[1]), float(value[0])


def _is_window(value: Any) -> bool:
    pair = _is_list(value, lambda time: _is_number(time, most=2**64), 2)
    return pair and value[0] <= min(value[1], _FOREVER)


def _window(value: Any) -> Window:
    _require(_is_window(value), "[start, end] in seconds, with the start first")
    return float(value[0]), math.inf if value[1] >= _FOREVER else float(value[1])


def _windows(value: Any) -> list[Window]:
    wanted = "a list of [start, end] in seconds, each start first, such as [[28800, 43200]]"
    _require(_is_list(value, _is_window), wanted)
    return [_window(window) for window in value]


def _list(value: Any) -> list[Any]:
    _require(isinstance(value, list), "a list in [ ]")
    return value


def _object(value: Any) -> dict[str, Any]:
    _require(isinstance(value, dict), "an object in { }")
    return value


def _times_by_type(value: Any) -> dict[str, float]:
    sound = isinstance(value, dict) and all(map(_is_number, value.values()))
    _require(sound, 'seconds for each type of vehicle, such as {"van": 300}')
    return {as_text(kind): float(time) for kind, time in value.items()}


def _step_type(value: Any) -> str:
    kinds = ("start", "job", "pickup", "delivery", "break", "end")
    _require(value in kinds, f"one of {', '.join(kinds)}")
    return value


_NAMED = {"id": as_id, "description": as_text}
_TASK: dict[str, Callable[[Any], Any]] = {
    **_NAMED,
    **dict.fromkeys(("setup", "service"), _number),
    **dict.fromkeys(("setup_per_type", "service_per_type"), _times_by_type),
    "location": _location,
    "location_index": _whole,
    "time_windows": _windows,
}
_GOODS: dict[str, Callable[[Any], Any]] = {
    "amount": _amounts,
    "skills": _skills,
    "priority": _whole,
}
KEYS: dict[str, dict[str, Callable[[Any], Any]]] = {
    "file": {
        **dict.fromkeys(("jobs", "vehicles", "shipments", "matrix"), _list),
        "matrices": _object,
    },
    "job": {**_TASK, **_GOODS, "delivery": _amounts, "pickup": _amounts},
    "shipment": {**_GOODS, "pickup": _object, "delivery": _object},
    "pickup": _TASK,
    "delivery": _TASK,
    "vehicle": {
        **_NAMED,
        **dict.fromkeys(("profile", "type"), as_text),
        **dict.fromkeys(("start", "end"), _location),
        **dict.fromkeys(("start_index", "end_index"), _whole),
        **dict.fromkeys(("max_tasks", "max_travel_time", "max_distance"), _limit),
        **dict.fromkeys(("breaks", "steps"), _list),
        "capacity": _amounts,
        "costs": _object,
        "skills": _skills,
        "time_window": _window,
        "speed_factor": _speed,
    },
    "costs": dict.fromkeys(("fixed", "per_hour", "per_task_hour", "per_km"), _number),
    "break": {**_NAMED, "time_windows": _windows, "service": _number, "max_load": _amounts},
    "step": {
        **dict.fromkeys(("service_at", "service_after", "service_before"), _limit),
        "type": _step_type,
        "id": as_id,
    },
    "profile": dict.fromkeys(("durations", "distances", "costs"), _list),
}
