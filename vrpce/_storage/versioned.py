"""What the stored JSON formats share: a version, one message for any damage, safe changes."""

import json
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from vrpce._files import write_atomically
from vrpce._model.errors import InputError

_PATIENCE = 10  # seconds to wait for another writer


def refuse_newer(version: object, known: int, place: str) -> None:
    if isinstance(version, int) and version > known:
        raise InputError(
            f"{place}: it was written by a newer vrpce (format {version}; this one reads up to "
            f"{known}). Upgrade vrpce to open it."
        )


def parse_versioned(data: bytes, known: int, place: str, kind: str) -> dict[str, Any]:
    """A JSON object whose "format" is at most `known`."""
    try:
        document = json.loads(data)
    except (ValueError, RecursionError):
        document = None
    version = document.get("format") if isinstance(document, dict) else None
    if type(version) is not int or version < 1:
        raise InputError(f"{place} is not a vrpce {kind}, or is cut short. Choose another file.")
    refuse_newer(version, known, place)
    return document


@contextmanager
def damage_reported(place: str) -> Iterator[None]:
    """Turn whatever a misshapen document raises into an `InputError`."""
    remedy = "Use an unchanged copy of it."
    try:
        yield
    except InputError as error:
        lines = str(error).splitlines()
        named = (line if line.startswith(place) else f"{place}: {line}" for line in lines)
        raise type(error)("\n".join(named)) from None
    except KeyError as error:
        raise InputError(f"{place} is damaged: {error} is missing. {remedy}") from None
    except (TypeError, ValueError, IndexError, AttributeError, OverflowError, zlib.error) as error:
        raise InputError(f"{place} is damaged: {str(error)[:200]}. {remedy}") from None


def field(document: dict[str, Any], key: str, kind: type) -> Any:
    """One entry of the given type. A number must be finite and not negative."""
    value = document[key]
    if kind in (int, float):
        if type(value) not in (int, kind) or not 0 <= value < 2**63:
            raise ValueError(f"{key!r} is not a number from 0 up")
    elif not isinstance(value, kind):
        raise ValueError(f"{key!r} is of the wrong type")
    elif isinstance(value, str):
        value.encode()  # JSON can spell half a surrogate pair, which nothing can store.
    return value


def revision_of(path: Path) -> tuple[int, int, int] | None:
    """It differs after every change. None while there is no such file."""
    try:
        facts = path.stat()
    except OSError:
        return None
    return facts.st_mtime_ns, facts.st_size, facts.st_ino


def change_file(path: Path, kind: str, document: Callable[[], object]) -> None:
    """Write what `document` gives. No other process writes in between, so it may read the file."""
    from filelock import FileLock

    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(path.with_suffix(".lock"), timeout=_PATIENCE):
            write_atomically(path, json.dumps(document(), indent=1, ensure_ascii=False).encode())
    except OSError as error:
        raise InputError(
            f"{path}: the {kind} cannot be changed ({error.strerror or 'it is in use'}). "
            "Try again, or set VRPCE_HOME to a folder that you can write to."
        ) from None
