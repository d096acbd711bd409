"""What the Data page keeps for tomorrow: the last fleet, and choices for a set of headers."""

import contextlib
import hashlib
import json
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from vrpce import _paths
from vrpce._files import MAX_FILE_BYTES, read_bytes, write_atomically
from vrpce._model.errors import InputError
from vrpce._storage.json_values import from_json, to_json
from vrpce._storage.versioned import damage_reported, field, parse_versioned

FORMAT = 2  # a set-up of format 1 has no `default_service`

_MOST_LAYOUTS = 100


class LastFleet(NamedTuple):
    """Either a table of vehicles, header first, or the three simple fields."""

    table: list[list[str | float]] | None = None
    vehicles: int | None = None
    capacity: float | None = None
    working_day: tuple[float, float] | None = None
    separator: str | None = None  # of the table's file, which helps to tell its decimal mark


class Corrections(NamedTuple):
    columns: dict[str, str]  # a header for each field
    depot: str = ""  # its id or name, from before a `SetUp` held its place


@dataclass(kw_only=True)
class SetUp:
    """What a table of orders does not say, but for its vehicles."""

    geographic: bool = True
    depot: tuple[float, float] | None = None
    depot_name: str = ""
    is_depot_chosen: bool = False  # by the user, and not by the file
    day: str | None = None  # of several; "" is all of them as one
    service_once: bool = False
    default_service: float = 0.0  # seconds
    adds_customers: bool = False  # to their list
    travel: str = ""  # the source of travel times
    speed: float | None = None
    map: str = ""
    profile: str = ""


def last_fleet() -> LastFleet | None:
    with contextlib.suppress(InputError), damage_reported("fleet"):
        return _fleet(_read("fleet"))
    return None


def _fleet(stored: dict[str, Any]) -> LastFleet | None:
    rows, day = stored["table"], stored["working_day"]
    if rows is not None:
        rows = [[c if isinstance(c, str) else float(c) for c in row] for row in rows]
        return LastFleet(rows, separator=stored["separator"]) if rows[0] and rows[1] else None
    return LastFleet(
        None,
        stored["vehicles"] and field(stored, "vehicles", int),
        stored["capacity"] and float(field(stored, "capacity", float)),
        day and (float(day[0]), float(day[1])),
    )


def keep_fleet(fleet: LastFleet) -> None:
    if fleet != last_fleet():
        _write("fleet", fleet._asdict())


def corrections_for(headers: Iterable[str]) -> Corrections:
    with contextlib.suppress(InputError), damage_reported("columns"):
        stored = _read("columns")["layouts"][layout_key(headers)]
        columns = {name: field(stored["columns"], name, str) for name in stored["columns"]}
        return Corrections(columns, field(stored, "depot", str))
    return Corrections({})


def keep_corrections(headers: Iterable[str], corrections: Corrections) -> None:
    _keep_layout("columns", headers, corrections._asdict())


def set_ups() -> dict[str, tuple[SetUp, LastFleet | None]]:
    """By `layout_key`, the latest last."""
    found = {}
    for key, stored in _layouts("set-ups").items():
        with contextlib.suppress(InputError), damage_reported("set-ups"):
            found[key] = from_json(stored, SetUp), _fleet(stored["fleet"])
    return found


def keep_set_up(headers: Iterable[str], set_up: SetUp, fleet: LastFleet) -> None:
    _keep_layout("set-ups", headers, to_json(set_up) | {"fleet": fleet._asdict()})
    if any(fleet):
        keep_fleet(fleet)


def _layouts(name: str) -> dict[str, Any]:
    with contextlib.suppress(InputError), damage_reported(name):
        return field(_read(name), "layouts", dict)
    return {}


def _keep_layout(name: str, headers: Iterable[str], content: dict[str, Any]) -> None:
    key = layout_key(headers)
    others = [(other, kept) for other, kept in _layouts(name).items() if other != key]
    _write(name, {"layouts": dict(others[-_MOST_LAYOUTS:]) | {key: content}})


def layout_key(headers: Iterable[str]) -> str:
    """The same in any order and letter case."""
    text = "\n".join(sorted(header.casefold() for header in headers))
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]


def _read(name: str) -> dict[str, Any]:
    """A file that is missing or damaged only means that nothing is offered."""
    return parse_versioned(read_bytes(_path(name), MAX_FILE_BYTES), FORMAT, name, name)


def _write(name: str, content: dict[str, Any]) -> None:
    write_atomically(_path(name), json.dumps({"format": FORMAT, **content}).encode())


def _path(name: str) -> Path:
    return _paths.home() / f"last-{name}.json"
