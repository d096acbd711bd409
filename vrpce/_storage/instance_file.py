"""An instance as strict JSON, for result files, the run store and saved instances."""

import hashlib
import json
import math
from collections.abc import Callable
from dataclasses import fields
from typing import Any

import numpy as np
from cattrs.gen import make_dict_unstructure_fn, override

from vrpce._model import matrices
from vrpce._model.arrays import Floats
from vrpce._model.errors import InputError
from vrpce._model.fleet import Break, Vehicle
from vrpce._model.instance import Instance
from vrpce._model.instance_checks import MAX_LOADS
from vrpce._model.rules import fleet_rules
from vrpce._model.traffic import RushHour
from vrpce._storage.json_values import as_lists, from_json, json_converter, to_json
from vrpce._storage.matrices import matrix_digest
from vrpce._storage.versioned import refuse_newer

FORMAT = 4

_MATRICES = ("distance", "travel_time")
_COLUMNS = ("demand", "ready", "due", "service")
_LABELS = (
    "name",
    "names",
    "description",
    "warnings",
    "travel_source",
    "roads",
    "details",
    "rush_source",
)
# Format 1 had these alone. The defaults of the others describe its one depot and kind of vehicle.
_FORMAT_1 = (
    *("name", "ids", "names", *_COLUMNS, *_MATRICES, "capacity", "fleet", "coordinates"),
    *("geographic", "metric", "opens_at", "max_late", "departure", "travel_source"),
    *("description", "warnings"),
)
# Released studies and databases hold digests of these. Later fields count only where they are set.
_FORMAT_2: dict[type, tuple[str, ...]] = {
    Break: ("length", "windows", "always", "name", "id"),
    RushHour: ("start", "end", "factor"),
    Vehicle: (
        *("name", "count", "id", "capacity", "skills", "start", "end", "shift", "fixed_cost"),
        *("cost_per_km", "cost_per_driving_hour", "cost_per_service_hour", "cost_per_hour"),
        *("breaks", "max_stops", "max_distance", "max_driving", "max_hours", "reloads"),
        *("reload_time", "speed", "cargo"),
    ),
    Instance: (
        *(*_FORMAT_1, "depots", "vehicles", "loads", "pickup", "priority", "prize", "release"),
        *("setup", "allow_unserved", "windows", "needs", "details", "baseline", "locks"),
        *("locked_routes", "baseline_routes", "past", "now", "roads", "epoch"),
    ),
}


def instance_to_json(instance: Instance) -> dict[str, Any]:
    """Data that gives the same instance back, bit for bit."""
    data = {"format": FORMAT, **to_json(instance)}
    if data["travel_time"] == data["distance"]:
        data["travel_time"] = "distance"
    return data


def instance_from_json(data: Any, place: str) -> Instance:
    """The instance that `instance_to_json` wrote. `place` names the file in messages."""
    if isinstance(data, dict):
        refuse_newer(data.get("format"), FORMAT, place)
    try:
        return _checked(from_json(_upgraded(data), Instance))
    except (KeyError, TypeError, ValueError) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else str(error).rstrip(".")
        raise InputError(
            f"{place}: the instance in it is damaged ({cause}). Use another copy of the file."
        ) from error


def fingerprint(instance: Instance) -> str:
    """Equal for instances with the same stops and matrices, whatever their names and rules."""
    return _digest(instance.ids, instance, (*_COLUMNS, *_MATRICES))[:24]


def instance_key(instance: Instance) -> str:
    """A digest of all of an instance, the same in every process."""
    return _digest(_for_digests.unstructure(instance), instance, _MATRICES)


def fleet_digest(instance: Instance) -> str:
    """A digest of the rules that format 1 could not hold; empty if there are none."""
    if not (instance.vehicles or instance.allow_unserved or fleet_rules(instance)):
        return ""
    rules = _for_digests.unstructure(instance).items()
    return _digest({k: v for k, v in rules if v and k not in (*_FORMAT_1, *_LABELS)}, instance, ())


def _upgraded(data: dict[str, Any]) -> dict[str, Any]:
    """Any format as the present one."""
    if data["format"] not in range(1, FORMAT + 1):
        raise ValueError("its format is unknown")
    required = _FORMAT_1 if data["format"] == 1 else (*_FORMAT_1, "depots", "vehicles")
    if missing := [name for name in required if name not in data]:
        raise KeyError(missing[0])
    if data["travel_time"] == "distance":
        data = data | {"travel_time": data["distance"]}
    # Before format 3, a matrix did not say its size.
    return data | {name: {"stops": len(data["ids"]), **data[name]} for name in _MATRICES}


def _checked(instance: Instance) -> Instance:
    """What a reader would have refused, though a program may build it."""
    places = instance.coordinates
    if instance.geographic and (places is None or (np.abs(places) > (90, 180)).any()):
        raise ValueError("its latitudes and longitudes are not on the globe")
    if not 0 <= (instance.opens_at or 0) <= 86400 or math.isinf(instance.epoch):
        raise ValueError("its opening is no time of the day")
    return instance


def _digest(data: object, instance: Instance, arrays: tuple[str, ...]) -> str:
    digest = hashlib.sha256(json.dumps(data).encode())
    for array in (getattr(instance, name) for name in arrays):
        if array.shape == (len(array),) * 2 and len(array) > matrices.SMALL:
            digest.update(matrix_digest(array).encode())
        else:
            digest.update(np.ascontiguousarray(array, dtype="<f8").data)
    return digest.hexdigest()


def _array_in_digest(array: Floats) -> Any:
    if array.ndim == 1 or array.shape[1] <= MAX_LOADS:
        return as_lists(array)
    return matrix_digest(array)


def _digest_writer(kind: Any) -> Callable[[Any], dict[str, Any]]:
    left_out: dict[str, Any] = dict.fromkeys((*_MATRICES, "notes"), override(omit=True))
    write = make_dict_unstructure_fn(kind, _for_digests, **left_out)

    def without_unset(value: Any) -> dict[str, Any]:
        data = write(value)
        for field in fields(kind):
            default = field.default_factory() if callable(field.default_factory) else field.default
            own = getattr(value, field.name)
            if field.name not in _FORMAT_2[kind] and type(own) is not np.ndarray and own == default:
                data.pop(field.name, None)
        return data

    return without_unset


_for_digests = json_converter(_array_in_digest)
_for_digests.register_unstructure_hook_factory(lambda kind: kind in _FORMAT_2, _digest_writer)
