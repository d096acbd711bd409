"""What a What if is to run. It holds its days, so that it outlasts a change of the saved ones."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import NamedTuple

from vrpce._files import read_bytes, write_atomically
from vrpce._model.instance import Instance
from vrpce._model.settings import Settings
from vrpce._planning.carry_over import NamedRoutes
from vrpce._planning.what_if.changes import Change
from vrpce._storage.instance_file import instance_from_json, instance_to_json
from vrpce._storage.result_file import MAX_BYTES
from vrpce._storage.versioned import damage_reported, field, parse_versioned

FORMAT = 1


class Question(NamedTuple):
    days: list[Instance]
    changes: list[Change]
    fleet_sizes: list[int]
    settings: Settings  # of each search
    repeats: int
    known: list[list[NamedRoutes]]  # for each day, plans to start from


def write_question(study: Path, question: Question) -> None:
    """Beside the `study`'s CSV."""
    document = question._asdict() | {
        "format": FORMAT,
        "days": [instance_to_json(day) for day in question.days],
        "changes": [asdict(change) for change in question.changes],
        "settings": asdict(question.settings),
    }
    write_atomically(study.with_suffix(".json"), json.dumps(document).encode())


def read_question(study: Path) -> Question:
    path = study.with_suffix(".json")
    document = parse_versioned(read_bytes(path, MAX_BYTES), FORMAT, str(path), "What if")
    with damage_reported(str(path)):
        return Question(
            [instance_from_json(day, str(path)) for day in field(document, "days", list)],
            [Change(**change) for change in field(document, "changes", list)],
            [int(size) for size in field(document, "fleet_sizes", list)],
            Settings(**field(document, "settings", dict)),
            field(document, "repeats", int),
            [[dict(routes) for routes in day] for day in field(document, "known", list)],
        )
