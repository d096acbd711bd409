"""A change to the business as it is typed, and a depot at another place."""

import re
from dataclasses import fields, replace
from typing import Any

import numpy as np

from vrpce._model.errors import InputError
from vrpce._model.instance import MAX_CUSTOMERS, Instance
from vrpce._model.rows import fields_of_rows
from vrpce._planning.what_if.changes import Change
from vrpce._readers.added_orders import Order, with_order
from vrpce._readers.numbers import CellError, parse_number
from vrpce._readers.tables.cells.durations import parse_duration

_NAMES = [field.name for field in fields(Change)]
_OF_PLACES = (
    *("name", "ids", "names", "details", "coordinates", "geographic", "warnings"),
    *("distance", "travel_time", "profiles", "travel_source", "roads"),
)


def parse_change(text: str, metric: bool) -> Change:
    """From a text such as "vehicles=-1; shifts=1h". "none" changes nothing."""
    given: dict[str, Any] = {}
    try:
        for part in filter(str.strip, text.split(";")) if text.strip() != "none" else ():
            name, _, value = (word.strip() for word in part.partition("="))
            name = name.lower().replace("-", "_")
            if name not in _NAMES or not value or name in given:
                raise InputError(f"Write NAME=VALUE, once each, for any of {', '.join(_NAMES)}.")
            given[name] = _value(name, value, metric)
        return Change(**given)
    except (CellError, InputError) as error:
        raise InputError(f"The change {text!r}: {error}") from None


def _value(name: str, text: str, metric: bool) -> str | float:
    if name in ("swap", "like", "depot"):
        return text
    sign, size = -1 if text[0] == "-" else 1, text[text[0] in "+-" :]
    if name == "vehicles" and re.fullmatch("[0-9]{1,6}", size):
        return sign * int(size)
    if name == "orders":
        if not size.endswith("%"):
            raise InputError("Give the orders in per cent, as in orders=+10%.")
        return sign * parse_number(size[:-1], ".") / 100
    is_time = metric and name in ("windows", "shifts")
    return sign * (parse_duration(size) if is_time else parse_number(size, "."))


def _places_of(instance: Instance) -> Instance:
    """Without work or rules. On a full day one stop counts as a depot, to leave room for one."""
    zeros, is_full = np.zeros(len(instance.ids)), instance.customers == MAX_CUSTOMERS
    work: dict[str, Any] = dict.fromkeys(("demand", "ready", "due", "service"), zeros)
    kept = {name: getattr(instance, name) for name in _OF_PLACES}
    return Instance(**kept, **work, depots=instance.depots + is_full)


def with_depot_at(instance: Instance, place: str) -> Instance:
    """The first depot at a stop, at coordinates or at an address."""
    try:
        grown = with_order(_places_of(instance), Order("", place, [0.0], 0.0))
    except InputError as error:
        raise InputError(str(error).replace("New order", f"The depot at {place}", 1)) from None
    moved = fields_of_rows(grown, [len(instance.ids), *range(1, len(instance.ids))])
    travel = {"distance", "travel_time", "coordinates", "profiles"} & moved.keys()
    notes = (text.replace("New order", "The new depot", 1) for text in grown.warnings)
    return replace(instance, **{name: moved[name] for name in travel}, warnings=tuple(notes))
