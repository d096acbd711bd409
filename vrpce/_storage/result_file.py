"""The result file: a front with all that is needed to reopen its run."""

import hashlib
import json
import math
import os
import re
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from vrpce._files import read_bytes, write_atomically
from vrpce._model.bounds import is_proven_best
from vrpce._model.current import current_plan
from vrpce._model.edited import broken_rules
from vrpce._model.errors import InputError
from vrpce._model.front import filter_dominated
from vrpce._model.instance import Instance
from vrpce._model.measures import Objective
from vrpce._model.plan import Plan, measures_of, names_vehicles, pack
from vrpce._model.result import Result
from vrpce._model.tour import to_tour
from vrpce._storage.course import course_from_json, course_to_json
from vrpce._storage.instance_file import instance_from_json, instance_to_json
from vrpce._storage.measure_columns import LABELS, UNNAMED
from vrpce._storage.plan_data import (
    kept_plan_to_json,
    numbers_from_json,
    plan_from_json,
    plan_to_json,
)
from vrpce._storage.versioned import damage_reported, field, parse_versioned

FORMAT = 4

# Room for a front of 10,000 customers, with two matrices that hardly deflate.
MAX_BYTES = 2000 * 2**20

_EXACT_IN_FORMAT_1 = 7  # customers, up to which every route was tried


class Pin(NamedTuple):
    """A plan on the shortlist. It stays there when a longer search beats it."""

    letter: str
    plan: Plan
    note: str = ""


class RunFile(NamedTuple):
    """A result, with what a user has added to it in the dashboard."""

    result: Result
    title: str = ""
    shortlist: tuple[Pin, ...] = ()


def write_result(result: Result, path: str | os.PathLike[str]) -> None:
    """Save a result as JSON, with its instance and settings."""
    write_atomically(Path(path), result_to_bytes(result))


def read_result(path: str | os.PathLike[str]) -> Result:
    """Open a result file of any release. If it was edited, its plans are evaluated again."""
    return result_from_bytes(read_bytes(Path(path), MAX_BYTES), Path(path).name)


def is_result_file(data: bytes) -> bool:
    """By its beginning, which every release has written alike."""
    return bool(re.match(rb'\s*\{\s*"format":\s*\d+,\s*"title":', data[:100]))


def result_to_bytes(result: Result) -> bytes:
    return run_to_bytes(RunFile(result))


def result_from_bytes(data: bytes, place: str) -> Result:
    return run_from_bytes(data, place).result


def run_to_bytes(run: RunFile) -> bytes:
    document = {
        "format": FORMAT,
        "title": run.title,
        "travel_source": run.result.instance.travel_source,
        **course_to_json(run.result),
        "solutions": [plan_to_json(plan) for plan in run.result.plans],
        "shortlist": shortlist_to_json(run.shortlist),
        **_current_to_json(run.result.instance),
        "instance": instance_to_json(run.result.instance),
    }
    document["checksum"] = _checksum(document)
    # One entry a line keeps the head of a large file readable.
    entries = (f'"{key}": {json.dumps(value, allow_nan=False)}' for key, value in document.items())
    return ("{\n" + ",\n".join(entries) + "\n}\n").encode()


def run_from_bytes(data: bytes, place: str) -> RunFile:
    document = parse_versioned(data, FORMAT, place, "result file")
    with damage_reported(place):
        instance = instance_from_json(field(document, "instance", dict), place)
        result = course_from_json(document, instance)
        unchanged = document.get("checksum") == _checksum(document)
        plans = [
            _as_stated(solution, instance)
            if unchanged
            else plan_from_json(solution, instance, f"plan {number}")
            for number, solution in enumerate(field(document, "solutions", list), 1)
        ]
        if not plans:
            raise InputError("it holds no plan. Run the search again.")
        result = replace(result, plans=tuple(filter_dominated(plans, result.objectives)))
        if result.status == "optimal" and not (unchanged or _is_still_proven(document, result)):
            result = replace(result, status="finished")
        shortlist = shortlist_from_json(field(document, "shortlist", list), instance)
        return RunFile(result, field(document, "title", str), shortlist)


def _current_to_json(instance: Instance) -> dict[str, Any]:
    """For whoever reads the file. On opening, it is worked out again from the instance."""
    plan = current_plan(instance)
    return {"current": plan_to_json(plan) | {"broken_rules": broken_rules(plan)}} if plan else {}


def _as_stated(solution: dict[str, Any], instance: Instance) -> Plan:
    """A large front would take many seconds to evaluate."""
    rows = [[instance.row(stop) for stop in route] for route in solution["routes"]]
    numbers = numbers_from_json(solution, instance)
    named = names_vehicles(instance) or numbers != list(range(len(rows)))
    tour = to_tour(rows, numbers if named else None, instance.depots)
    values = solution["values"]
    return pack(
        instance, tour, [field(values, z, float) if z in values else math.nan for z in LABELS]
    )


def shortlist_to_json(shortlist: tuple[Pin, ...]) -> list[dict[str, Any]]:
    return [{"letter": p.letter, "note": p.note, **kept_plan_to_json(p.plan)} for p in shortlist]


def shortlist_from_json(entries: list[dict[str, Any]], instance: Instance) -> tuple[Pin, ...]:
    pins: dict[str, Pin] = {}
    for entry in entries:
        letter = field(entry, "letter", str)
        if not re.fullmatch("[A-Z]", letter) or letter in pins:
            raise ValueError("each pinned plan needs a letter of its own, A to Z")
        plan = plan_from_json(entry, instance, f"pinned plan {letter}", is_kept=True)
        pins[letter] = Pin(letter, plan, field(entry, "note", str))
    return tuple(pins.values())


def _checksum(document: dict[str, Any]) -> str:
    """It shows an edit, though not a forgery. Every version works it out alike."""
    parts = [document.get(key) for key in ("objectives", "status", "solutions", "instance")]
    text = json.dumps([len(UNNAMED), *parts], sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()[:24]


def _is_still_proven(document: dict[str, Any], result: Result) -> bool:
    if document["format"] == 1 and result.instance.customers <= _EXACT_IN_FORMAT_1:
        stated = [plan.get("values") for plan in document["solutions"]]
        return stated == [{z.label: plan.values[z] for z in Objective} for plan in result.plans]
    return is_proven_best(result.instance, measures_of(result.plans[0]), result.objectives)
