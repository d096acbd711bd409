"""The jobs of a VROOM file, and the pickups and deliveries of its shipments."""

import math
from collections.abc import Collection, Iterator
from difflib import get_close_matches
from typing import Any, NamedTuple

import numpy as np

from vrpce._model.shipments import Shipment
from vrpce._model.windows import merged
from vrpce._readers.draft import Findings
from vrpce._readers.text import quoted
from vrpce._readers.vroom.entries import Entries, Entry
from vrpce._readers.vroom.vehicles import since, windows_in

_HALVES = ("pickup", "delivery")


class Task(NamedTuple):
    kind: str  # "job", "pickup" or "delivery". Each kind has ids of its own
    entry: Entry  # with a shipment's `amount`, `skills` and `priority` on both of its halves
    id: str  # of its stop


def list_tasks(entries: Entries, file: Entry) -> list[Task]:
    """The jobs, and then each shipment's pickup followed by its delivery."""
    jobs = entries.each(file.place, "job", file.keys.get("jobs", []))
    tasks = [Task("job", _one_amount(e, entries.findings), e.keys.get("id", "")) for e in jobs]
    taken = {task.id for task in tasks}
    for kind, half in _halves(entries, file):
        known_as = f"{kind} {half.keys.get('id')}"
        while known_as in taken:
            known_as += "'"
        tasks.append(Task(kind, half, known_as))
    return tasks


def _one_amount(job: Entry, findings: Findings) -> Entry:
    """The old `amount` is a delivery, unless the job has either of the keys that replaced it."""
    newer = [key for key in _HALVES if key in job.keys]
    if "amount" not in job.keys or not newer:
        return job
    findings.warn(job.place, f'it has a "{newer[-1]}", so its "amount" is ignored.')
    return job._replace(keys={key: value for key, value in job.keys.items() if key != "amount"})


def _halves(entries: Entries, file: Entry) -> Iterator[tuple[str, Entry]]:
    seen: dict[str, set[str]] = {kind: set() for kind in _HALVES}
    for number, given in enumerate(file.keys.get("shipments", []), 1):
        place, keys, is_sound = entries.one(f"{file.place}, shipment {number}", "shipment", given)
        shared = {key: value for key, value in keys.items() if key not in _HALVES}
        for kind in _HALVES:
            if kind in keys:
                half = entries.with_id(place, kind, keys[kind], seen[kind])
                yield kind, half._replace(keys=half.keys | shared)
            elif is_sound:
                remedy = 'Add it, or write what starts or ends at the depot as one of the "jobs".'
                entries.findings.problem(place, f'it has no "{kind}". {remedy}')


def task_fields(
    tasks: list[Task], depots: int, loads: int, epoch: float, findings: Findings
) -> dict[str, Any]:
    """The fields of an instance whose first rows are so many `depots`."""
    windows = {}
    for task in tasks:
        try:
            windows[task.id] = merged(since(epoch, windows_in(task.entry)))
        except ValueError as cause:
            findings.problem(task.entry.place, f"{cause}.")
    no_keys: list[dict[str, Any]] = [{}] * depots
    rows = no_keys + [task.entry.keys for task in tasks]
    jobs = no_keys + [task.entry.keys if task.kind == "job" else {} for task in tasks]
    halves, nothing = [task for task in tasks if task.kind != "job"], (0.0,) * loads
    return {
        "loads": ("",) if loads == 1 else tuple(f"load {k + 1}" for k in range(loads)),
        "demand": np.array([job.get("delivery", job.get("amount")) or nothing for job in jobs]),
        "pickup": np.array([job.get("pickup") or nothing for job in jobs]),
        **{
            k: np.array([row.get(k, 0.0) for row in rows]) for k in ("service", "setup", "priority")
        },
        "ready": np.zeros(len(rows)),
        "due": np.full(len(rows), math.inf),
        "windows": windows,
        "needs": {task.id: task.entry.keys.get("skills") for task in tasks},
        "shipments": [
            Shipment(pickup=first.id, delivery=second.id, amount=first.entry.keys.get("amount", ()))
            for first, second in zip(halves[::2], halves[1::2], strict=True)
        ],
    }


def times_by_type(
    tasks: list[Task], types: Collection[str], findings: Findings
) -> dict[str, dict[str, tuple[float, float]]]:
    """For those of the vehicles' `types` that any task names."""
    found: dict[str, dict[str, tuple[float, float]]] = {}
    strays: dict[str, str] = {}
    for task in tasks:
        keys = task.entry.keys
        service, setup = (keys.get(f"{name}_per_type", {}) for name in ("service", "setup"))
        strays = dict.fromkeys([*service, *setup], task.entry.place) | strays
        for kind in sorted((service.keys() | setup.keys()) & set(types)):
            found.setdefault(kind, {})[task.id] = (
                service.get(kind, keys.get("service", 0.0)),
                setup.get(kind, keys.get("setup", 0.0)),
            )
    unnamed = {kind.casefold(): kind for kind in types if kind not in found}
    for kind, place in strays.items():
        if kind not in types and (
            alike := get_close_matches(kind.casefold()[:50], unnamed, 1, 0.8)
        ):
            cause = f"no vehicle has the type {quoted(kind)}, so its times are not used."
            findings.warn(place, f"{cause} Did you mean {quoted(unnamed[alike[0]])}?")
    return found
