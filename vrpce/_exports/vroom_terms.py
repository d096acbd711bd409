"""Ids, times and places as VROOM's JSON has them."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from vrpce._model.fleet import Vehicle
from vrpce._model.instance import Instance, customer_rows, roster, shipment_at

DEFAULT_PROFILE = "car"


class Task(NamedTuple):
    kind: str  # "job", "pickup" or "delivery". Each kind has ids of its own
    id: int


def tasks_of(instance: Instance) -> dict[int, Task]:
    """By row."""
    rows: dict[str, list[int]] = {}
    for row in customer_rows(instance):
        shipment = shipment_at(instance, row)
        half = shipment and ("pickup" if shipment.pickup == instance.ids[row] else "delivery")
        rows.setdefault(half or "job", []).append(row)
    tasks = {}
    for kind, alike in rows.items():
        own = _whole_ids([_without_kind(instance.ids[row], kind) for row in alike])
        for position, row in enumerate(alike):
            tasks[row] = Task(kind, own[position] if own else row - instance.depots + 1)
    return tasks


def _without_kind(stop: str, kind: str) -> str:
    """The reader calls a shipment's stops "pickup 4" and "delivery 4"."""
    return stop if kind == "job" else stop.removeprefix(f"{kind} ").rstrip("'")


def vehicle_ids(instance: Instance) -> list[int]:
    ids = [vehicle.id for vehicle in roster(instance)]
    return _whole_ids(ids) or list(range(1, len(ids) + 1))


def break_ids(vehicle: Vehicle) -> list[int]:
    """A break with no id counts from 1, past the ids that the others have."""
    own = [_whole_ids([rest.id]) for rest in vehicle.breaks]
    free = (k for k in range(1, len(own) + 1) if [k] not in own)
    return [known[0] if known else next(free) for known in own]


def _whole_ids(ids: Sequence[str]) -> list[int]:
    """VROOM's ids are whole numbers. None, unless all of ours are."""
    own = [int(text) for text in ids if text.isdecimal() and len(text) <= 20]
    fit = list(map(str, own)) == list(ids) and max(own) < 2**64 and len(set(own)) == len(own)
    return own if fit else []


def rounded_pace(speed_factor: float) -> float:
    """What VROOM multiplies travel times by."""
    return math.floor(1 / speed_factor * 100 + 0.5) / 100


def timestamp(instance: Instance, time: float) -> int:
    """On the file's own clock, or else in seconds after midnight."""
    return round((instance.epoch or instance.opens_at or 0) + time)


def description(instance: Instance, row: int, task: Task) -> dict[str, Any]:
    """A stop's name, after its id where that had to give way to the task's."""
    stop = instance.ids[row]
    own = "" if _without_kind(stop, task.kind) == str(task.id) else stop
    text = f"{own} {instance.names[row]}".strip()
    return {"description": text} if text else {}


def location(instance: Instance, row: int, key: str = "location") -> dict[str, Any]:
    if instance.coordinates is None or not instance.geographic:
        return {}
    return {key: instance.coordinates[row, ::-1].tolist()}


def number(value: float) -> float:
    """Without ".0", since VROOM's clients expect whole numbers."""
    value = round(float(value), 6)
    return int(value) if value.is_integer() else value
