"""The spreads of travel and service times that a fleet has learnt, for its later days."""

from dataclasses import replace
from pathlib import Path

from vrpce import _paths
from vrpce._files import MEGABYTE, read_bytes
from vrpce._model.errors import InputError
from vrpce._model.instance import Instance
from vrpce._model.traffic import Spreads
from vrpce._storage.json_values import from_json, to_json
from vrpce._storage.versioned import change_file, damage_reported, parse_versioned

FORMAT = 1

_KIND = "file of learnt spreads"


def read_spreads() -> Spreads | None:
    path = _path()
    if not path.is_file():
        return None
    try:
        document = parse_versioned(read_bytes(path, MEGABYTE), FORMAT, str(path), _KIND)
        with damage_reported(str(path)):
            return None if document["spreads"] is None else from_json(document["spreads"], Spreads)
    except InputError as error:
        raise InputError(f"{error} To go back to the assumed spreads, move it away.") from None


def with_learnt_spreads(instance: Instance) -> Instance:
    """For a user's own orders."""
    return replace(instance, spreads=learnt) if (learnt := read_spreads()) else instance


def keep_spreads(spreads: Spreads | None) -> None:
    """None goes back to the assumed ones. A file that is damaged or newer is not written over."""

    def document() -> dict[str, object]:
        read_spreads()
        return {"format": FORMAT, "spreads": spreads and to_json(spreads)}

    change_file(_path(), _KIND, document)


def _path() -> Path:
    return _paths.home() / "spreads.json"
