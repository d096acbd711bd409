"""From a study's description to its runs."""

import hashlib
import math
import threading
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, replace
from functools import lru_cache
from itertools import product
from typing import Any, NamedTuple

from vrpce._model.departure import suits_safe
from vrpce._model.errors import InputError
from vrpce._model.instance import Instance
from vrpce._model.measures import FleetMeasure, Measure
from vrpce._model.objectives import PAPER_PAIRS
from vrpce._model.rules import fleet_rules
from vrpce._model.settings import Settings
from vrpce._planning.carry_over import NamedRoutes, mended
from vrpce._planning.solve import solve
from vrpce._runs.faults import failure_text, is_shutdown
from vrpce._storage.instance_file import (
    fingerprint,
    fleet_digest,
    instance_from_json,
    instance_to_json,
)
from vrpce._storage.packing import pack_json, unpack_json
from vrpce._storage.result_file import result_to_bytes
from vrpce._storage.study_file import PARAMETERS, StudyRow

MAX_RUNS = 100_000

_FRACTIONS = ("alpha", "epsilon", "seconds")


class Task(NamedTuple):
    """All that a worker needs for one run, so that workers share no disk."""

    row: StudyRow  # without the outcome
    instance: bytes
    objectives: tuple[Measure, ...]
    settings: Settings
    starts: tuple[NamedRoutes, ...] = ()  # of this instance, or of one like it
    stops: int = 0


# A result file, or why there is none.
Outcome = bytes | str


def parse_varied(given: Iterable[str]) -> dict[str, list[float]]:
    """Settings and their values, from texts such as "alpha=0.5,0.7,0.9"."""
    varied: dict[str, list[float]] = {}
    for text in given:
        name, _, values = text.partition("=")
        name = name.strip().replace("-", "_")
        if name not in PARAMETERS:
            known = ", ".join(PARAMETERS)
            raise InputError(f"vary {text}: {name!r} cannot be varied. Choose from {known}.")
        kind, what = (float, "numbers") if name in _FRACTIONS else (int, "whole numbers")
        try:
            varied.setdefault(name, []).extend(map(kind, values.split(",")))
        except ValueError:
            raise InputError(f"vary {text}: give {what} with commas between them.") from None
    return varied


def combinations(base: Settings, varied: Mapping[str, Sequence[Any]], runs: int) -> list[Settings]:
    """Every combination of the varied values, for `runs` seeds from that of `base` on."""
    if not 1 <= runs * math.prod(map(len, varied.values())) <= MAX_RUNS:
        raise InputError(f"runs is {runs}. A study has 1 to {MAX_RUNS:,} runs in all.")
    choices = {"seed": range(base.seed, base.seed + runs), **varied}
    return [
        replace(base, **dict(zip(choices, values, strict=True)))
        for values in product(*choices.values())
    ]


def objectives_cell(objectives: Iterable[Measure]) -> str:
    """As in "Z2-Z5". A hyphen parts the measures, so within one it becomes "cost-late_stops"."""
    return "-".join(z.label.replace("-", "_") for z in objectives)


def study_tasks(
    instances: Sequence[Instance],
    pairs: Sequence[tuple[Measure, ...]],
    settings: Sequence[Settings],
) -> list[Task]:
    if len(instances) * len(pairs) * len(settings) > MAX_RUNS:
        raise InputError(f"A study has at most {MAX_RUNS:,} runs. Split this one.")
    tasks, packs = {}, dict[tuple[Instance, str], bytes]()
    for given, objectives in product(instances, pairs):
        instance = _as_studied(given, objectives)
        if (key := (given, instance.departure)) not in packs:
            packs[key] = pack_json(instance_to_json(instance))
        rules: dict[str, Any] = {
            "vehicles": int(instance.fleet),
            "capacity": None if math.isinf(instance.capacity) else float(instance.capacity),
            "max_late": None if math.isinf(instance.max_late) else float(instance.max_late),
            "departure": instance.departure,
        }
        data = _digest(fingerprint(instance), *rules.values())
        if fleet := fleet_digest(instance):
            data = _digest(data, fleet)
        for chosen in settings:
            values = asdict(chosen)
            values |= {name: float(values[name]) for name in _FRACTIONS if values[name] is not None}
            labels = objectives_cell(objectives)
            # These names are part of the format: a finished run must keep its digest.
            defining = (values[name] for name in ("method", "seed", *PARAMETERS))
            run = _digest(instance.name, data, labels, *defining)
            values |= {"instance": instance.name, "objectives": labels, "data": data, "run": run}
            row = StudyRow(**values, **rules, status="running")
            tasks[run] = Task(row, packs[key], objectives, chosen, stops=len(instance.ids))
    return list(tasks.values())


def _as_studied(instance: Instance, objectives: Sequence[Measure]) -> Instance:
    """One rule for both methods, so that they compare. Only reliability gets the safe default."""
    if not instance.fallback_departure or instance.departure != "safe":
        return instance
    is_safe = FleetMeasure.EXPECTED_LATE in objectives and suits_safe(objectives, "hybrid")
    return instance.with_rules(departure="safe" if is_safe else instance.fallback_departure)


def possible_tasks(
    instances: Sequence[Instance], pairs: Sequence[tuple[Measure, ...]], settings: list[Settings]
) -> list[Task]:
    """All the runs, but for those that the paper's method would refuse."""
    classic = {instance.name for instance in instances if not fleet_rules(instance)}
    tasks = [
        task
        for task in study_tasks(instances, pairs, settings)
        if task.settings.method != "paper"
        or (task.row.instance in classic and task.objectives in PAPER_PAIRS)
    ]
    if not tasks:
        raise InputError("The paper's method takes no real fleet and no cost. Add hybrid.")
    return tasks


def perform(task: Task, stop: threading.Event | None = None) -> Outcome:
    try:
        instance = _unpacked(task.instance)
        start = [plan for routes in task.starts if (plan := mended(instance, routes))]
        result = solve(instance, task.objectives, task.settings, start=start, stop=stop)
        return result_to_bytes(result)
    except Exception as error:
        if stop and is_shutdown(error):
            stop.set()
            return "The server was ended."
        return failure_text(error)


@lru_cache(maxsize=1)
def _unpacked(instance: bytes) -> Instance:
    return instance_from_json(unpack_json(instance), "the study")


def _digest(*parts: object) -> str:
    # The letter keeps a spreadsheet from taking a digest such as 123e45 for a number.
    return "a" + hashlib.sha256(ascii(parts).encode()).hexdigest()[:15]
