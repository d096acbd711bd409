"""What a study on the dashboard is to run, so that it can go on after a restart."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import NamedTuple

from vrpce._files import MAX_FILE_BYTES, read_bytes, write_atomically
from vrpce._model.measures import Measure
from vrpce._model.objectives import parse_objectives
from vrpce._model.settings import Settings
from vrpce._storage.versioned import damage_reported, field, parse_versioned

FORMAT = 1


class Design(NamedTuple):
    instances: list[str]  # by name
    objectives: list[tuple[Measure, ...]]
    settings: list[Settings]
    runs: list[str]  # the digests of those combinations that are wanted


def write_design(study: Path, design: Design) -> None:
    """Beside the `study`'s CSV."""
    document = design._asdict() | {
        "format": FORMAT,
        "objectives": [[z.label for z in objectives] for objectives in design.objectives],
        "settings": [asdict(settings) for settings in design.settings],
    }
    write_atomically(study.with_suffix(".json"), json.dumps(document).encode())


def read_design(study: Path) -> Design | None:
    """None for a study that the command or an earlier release has written."""
    path = study.with_suffix(".json")
    if not path.is_file():
        return None
    document = parse_versioned(read_bytes(path, MAX_FILE_BYTES), FORMAT, str(path), "study")
    with damage_reported(str(path)):
        return Design(
            [str(name) for name in field(document, "instances", list)],
            [parse_objectives(labels) for labels in field(document, "objectives", list)],
            [Settings(**settings) for settings in field(document, "settings", list)],
            [str(run) for run in field(document, "runs", list)],
        )
