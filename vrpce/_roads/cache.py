"""Folders that are slow to make, and are either whole or absent."""

import contextlib
import json
import os
import shutil
import sqlite3
import time
import zlib
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path

from vrpce import _paths
from vrpce._model.errors import InputError
from vrpce._roads.progress import report

_LIST = "contents.json"  # of sizes
_CHECKSUMS = "checksums.json"  # earlier releases wrote none
_KEEP = 90 * 86400  # seconds without use
_NEARLY_FULL = 20 * 2**20  # bytes


def root() -> Path:
    """What is made from maps. The number rises whenever its layout or its meaning changes."""
    return _paths.cache().absolute() / "roads-1"


def is_whole(folder: Path) -> bool:
    """Whether every file is there, as it was when the folder was finished."""
    try:
        sizes = json.loads((folder / _LIST).read_bytes())
        whole = all((folder / name).stat().st_size == size for name, size in sizes.items())
        if whole and _CHECKSUMS in sizes:
            checksums = json.loads((folder / _CHECKSUMS).read_bytes())
            whole = all(_checksum(folder / name) == known for name, known in checksums.items())
    except (OSError, ValueError, AttributeError):
        return False
    with contextlib.suppress(OSError):
        os.utime(folder / _LIST)
    return whole


def built(name: str, build: Callable[[Path], None]) -> Path:
    """The folder `name`. Unless its checksums hold, one process has `build` fill it anew."""
    folder = root() / name
    if _is_proven(folder):
        return folder
    from filelock import FileLock, Timeout

    try:
        root().mkdir(parents=True, exist_ok=True)
        lock = FileLock(root() / f"{name}.lock")
        while not lock.is_locked:
            try:
                lock.acquire(timeout=0.5)
            except Timeout:
                report("Waiting for another run that prepares the same map")
        try:
            if not _is_proven(folder):
                _forget_unused()
                _build_aside(folder, build)
        finally:
            lock.release()
    except (OSError, sqlite3.OperationalError) as error:
        raise no_room(getattr(error, "strerror", None) or str(error)) from error
    return folder


def discard(folder: Path) -> None:
    with contextlib.suppress(OSError):
        (folder / _LIST).unlink()
    shutil.rmtree(folder, ignore_errors=True)


def no_room(cause: str) -> InputError:
    return InputError(
        f"{_paths.cache()}: the roads cannot be stored here ({cause}). Free some space, or name "
        "another folder in VRPCE_CACHE."
    )


def _is_proven(folder: Path) -> bool:
    return is_whole(folder) and (folder / _CHECKSUMS).exists()


def _checksum(path: Path) -> int:
    """A process reads a file again only once it has changed."""
    facts = path.stat()
    return _read_checksum(path.resolve(), (facts.st_size, facts.st_mtime_ns, facts.st_ctime_ns))


@lru_cache(maxsize=4096)
def _read_checksum(path: Path, _state: tuple[int, ...]) -> int:
    checksum = 0
    with path.open("rb") as file:
        while piece := file.read(2**20):
            checksum = zlib.crc32(piece, checksum)
    return checksum


def _build_aside(folder: Path, build: Callable[[Path], None]) -> None:
    draft = folder.with_name(f"{folder.name}.part")
    discard(draft)  # left by a build that was killed
    draft.mkdir()
    try:
        build(draft)
        names = [p.relative_to(draft).as_posix() for p in draft.rglob("*") if p.is_file()]
        (draft / _CHECKSUMS).write_text(json.dumps({n: _checksum(draft / n) for n in names}))
        sizes = {}
        for name in (*names, _CHECKSUMS):
            with (draft / name).open("r+b") as file:
                os.fsync(file.fileno())
            sizes[name] = (draft / name).stat().st_size
        (draft / _LIST).write_text(json.dumps(sizes))
        discard(folder)
        draft.rename(folder)
    except InputError:
        # Programs that run out of space blame all kinds of things.
        if shutil.disk_usage(draft).free < _NEARLY_FULL:
            raise no_room("the disk is full") from None
        raise
    finally:
        discard(draft)


def _forget_unused() -> None:
    """And what killed builds left: a living one holds its lock."""
    from filelock import FileLock

    for path in (p for kind in ("map", "table") for p in root().glob(f"{kind}-*/{_LIST}")):
        with contextlib.suppress(OSError):
            if time.time() - path.stat().st_mtime > _KEEP:
                discard(path.parent)
    for draft in root().glob("*.part"):
        with contextlib.suppress(OSError), FileLock(draft.with_suffix(".lock"), timeout=0):
            discard(draft)
