"""How a run went, as JSON: its settings, what it spent, its earlier fronts and its edits."""

from dataclasses import asdict
from itertools import chain
from typing import Any, get_args

import numpy as np

from vrpce._model.arrays import Floats
from vrpce._model.edited import Edited
from vrpce._model.instance import Instance, vehicle_number
from vrpce._model.measures import SHORTFALL, FleetMeasure, Objective
from vrpce._model.objectives import TOLERANCE, parse_objectives
from vrpce._model.plan import Plan
from vrpce._model.result import (
    PendingLocks,
    Result,
    Stage,
    Status,
    before_locks,
    before_promises,
    history,
    on_paper,
)
from vrpce._model.settings import Settings
from vrpce._storage.json_values import from_json, to_json
from vrpce._storage.measure_columns import LABELS, UNNAMED, in_todays_order
from vrpce._storage.plan_data import kept_plan_to_json, plan_from_json, plan_to_json
from vrpce._storage.versioned import field


def course_to_json(result: Result) -> dict[str, Any]:
    """All of a result but its instance and its front."""
    # Settings accept numpy's numbers, which JSON does not.
    settings = {name: np.asarray(value).item() for name, value in asdict(result.settings).items()}
    unlocked, free, paper = before_locks(result), before_promises(result), on_paper(result)
    return {
        "objectives": [z.label for z in result.objectives],
        "method": settings.pop("method"),
        "seed": settings.pop("seed"),
        "settings": settings,
        "status": result.status,
        "seconds": float(result.seconds),
        "loops": int(result.loops),
        "evaluations": int(result.evaluations),
        "measures": list(LABELS),
        "history": [
            {"seconds": float(seconds), "loop": int(loop), "values": _with_nulls(values)}
            for seconds, loop, values in history(result)
        ],
        "edited": [
            {**kept_plan_to_json(plan), "origin": kept_plan_to_json(origin)}
            for plan, origin in result.edited
        ],
        "before_locks": [] if unlocked is None else _with_nulls(unlocked),
        "before_promises": [] if free is None else _with_nulls(free),
        "pending_locks": to_json(result._pending_locks),
        "on_paper": paper and plan_to_json(paper),
    }


def course_from_json(document: dict[str, Any], instance: Instance) -> Result:
    """A result without plans. A run that was saved in mid-course comes back as stopped."""
    status = field(document, "status", str)
    if status not in get_args(Status):
        raise ValueError(f"{status!r} is no status")
    settings = field(document, "settings", dict)
    # Format 1 had none of these, and format 2 did not name its measures.
    document = {"edited": [], "before_locks": [], "measures": list(UNNAMED)} | document
    labels = field(document, "measures", list)
    unlocked = field(document, "before_locks", list)
    free = field({"before_promises": []} | document, "before_promises", list)
    edited = enumerate(field(document, "edited", list), 1)
    return Result(
        instance=instance,
        objectives=parse_objectives(field(document, "objectives", list)),
        settings=Settings(method=document["method"], seed=document["seed"], **settings),
        plans=(),
        status="stopped" if status == "running" else status,
        seconds=field(document, "seconds", float),
        loops=field(document, "loops", int),
        evaluations=field(document, "evaluations", int),
        _history=tuple(_stage(entry, labels) for entry in field(document, "history", list)),
        edited=tuple(_edited(entry, instance, f"edit {number}") for number, entry in edited),
        _before_locks=_values(unlocked, labels) if unlocked else None,
        _before_promises=_values(free, labels) if free else None,
        _pending_locks=_locks(document.get("pending_locks"), instance),
        _on_paper=_on_paper(document, instance),
    )


def _on_paper(document: dict[str, Any], instance: Instance) -> Plan | None:
    if document.get("on_paper") is None:
        return None
    return plan_from_json(field(document, "on_paper", dict), instance, "its plan on paper")


def _locks(data: Any, instance: Instance) -> PendingLocks | None:
    if data is None:
        return None
    locks = from_json(data, PendingLocks)
    for stop in locks.stops:
        instance.row(stop)
    for vehicle in chain(locks.stops.values(), locks.routes, *locks.off_road.values()):
        vehicle_number(instance, vehicle)
    return locks


def _edited(entry: dict[str, Any], instance: Instance, place: str) -> Edited:
    both = (entry, field(entry, "origin", dict))
    return Edited(*(plan_from_json(plan, instance, place, is_kept=True) for plan in both))


def _with_nulls(values: Floats) -> list[list[float | None]]:
    return np.where(np.isnan(values), np.array(None), values).tolist()


def _stage(entry: dict[str, Any], labels: list[str]) -> Stage:
    values = _values(field(entry, "values", list), labels)
    return Stage(field(entry, "seconds", float), field(entry, "loop", int), values)


def _values(rows: list[Any], labels: list[str]) -> Floats:
    """A measure that was not recorded is NaN. Format 1 had the paper's five."""
    given = np.array(rows, dtype=np.float64).reshape(len(rows), -1 if rows else len(labels))
    only_five = given.shape[1] == len(Objective)
    values = in_todays_order(given, UNNAMED[: len(Objective)] if only_five else labels)
    always = [z for z in Objective if z is not Objective.WAITING]
    if ((values < -TOLERANCE) | (values >= 2**63)).any() or np.isnan(values[:, always]).any():
        raise ValueError("an earlier front of it holds a value that is not a number")
    if only_five:
        values[:, FleetMeasure.COST] = values[:, Objective.DISTANCE]
        values[:, [*SHORTFALL, FleetMeasure.CHANGES]] = 0
    return values
