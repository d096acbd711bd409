"""The instances that the user saved: a file each under VRPCE_HOME.

A file is two lines of JSON. The first is short, so that listing reads no matrices.
"""

import contextlib
import hashlib
import json
import re
from pathlib import Path

from vrpce import _paths
from vrpce._files import read_bytes, write_atomically
from vrpce._model.errors import InputError
from vrpce._model.instance import Instance
from vrpce._storage.instance_file import instance_from_json, instance_to_json
from vrpce._storage.result_file import MAX_BYTES
from vrpce._storage.versioned import refuse_newer

FORMAT = 3


def saved_descriptions() -> dict[str, str]:
    """Each saved instance's description, by name."""
    found = {}
    for path in _folder().glob("*.jsonl"):
        # One damaged file must not hide the others. Opening it by name says what is wrong.
        with (
            contextlib.suppress(OSError, ValueError, LookupError, TypeError, RecursionError),
            path.open("rb") as file,
        ):
            label = json.loads(file.readline(10_000))
            if _path(label["name"]) == path:
                found[label["name"]] = str(label["description"])
    return dict(sorted(found.items(), key=lambda item: item[0].casefold()))


def is_saved(name: str) -> bool:
    try:
        return _path(name).is_file()
    except OSError:
        return False


def saved_at(name: str) -> int:
    """When it was saved, in nanoseconds, or 0 if it is gone."""
    try:
        return _path(name).stat().st_mtime_ns
    except OSError:
        return 0


def read_saved(name: str) -> Instance:
    path = _path(name)
    first, _, second = read_bytes(path, MAX_BYTES).partition(b"\n")
    try:
        refuse_newer(json.loads(first)["format"], FORMAT, name)
        return instance_from_json(json.loads(second), name)
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, RecursionError) as error:
        raise InputError(
            f"{name}: its file {path} is damaged. Upload the deliveries and save them again."
        ) from error


def write_saved(instance: Instance) -> None:
    """Replaces an earlier instance of that name. Runs keep their own copy."""
    label = {"format": FORMAT, "name": instance.name, "description": instance.description}
    lines = (json.dumps(part, allow_nan=False) for part in (label, instance_to_json(instance)))
    write_atomically(_path(instance.name), "".join(f"{line}\n" for line in lines).encode())


def delete_saved(name: str) -> None:
    try:
        _path(name).unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"{name} cannot be deleted ({error.strerror}). Check the permissions of {_folder()}."
        ) from error


def _folder() -> Path:
    return _paths.home() / "instances"


def _path(name: str) -> Path:
    """Valid on every system for any name. The hash keeps apart names that differ in case."""
    legible = re.sub("[^a-z0-9]+", "-", str.lower(name))[:40].strip("-")
    digest = hashlib.sha256(name.encode(errors="replace")).hexdigest()[:12]
    return _folder() / f"{legible or 'instance'}-{digest}.jsonl"
