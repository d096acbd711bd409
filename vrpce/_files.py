"""Opening and saving files, apart from the parsers that understand them."""

import contextlib
import re
import sys
import time
import unicodedata
import uuid
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import BinaryIO, NamedTuple

from vrpce._model.errors import InputError

MEGABYTE = 2**20
MAX_FILE_BYTES = 50 * MEGABYTE
MAX_MATRIX_BYTES = 1500 * MEGABYTE  # holds VROOM's two matrices of 10,000 customers as text
MAX_UNPACKED_BYTES = 250 * MEGABYTE  # holds a matrix of 2,000 customers as a workbook's XML

_DRAFTS = f".{'[0-9a-f]' * 32}.part"
_UNLOCKED = 1  # seconds, for which a living writer's draft may be without its lock
_DEVICE = re.compile(r"(con|prn|aux|nul|(com|lpt)[0-9¹²³])(?= *(\.|\Z))", re.IGNORECASE)
_JOINERS = "\u200c\u200d"  # part of the spelling in Persian and in Indian scripts


class Document(NamedTuple):
    """A file's content, from the disk or from an upload."""

    name: str
    data: bytes


def read_document(path: Path, limit: int = MAX_FILE_BYTES) -> Document:
    return Document(path.name, read_bytes(path, limit))


def read_bytes(path: Path, limit: int) -> bytes:
    """A file's content. One larger than `limit` bytes is refused unread."""
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{path}: this is a folder or a device. Name a file.")
        check_size(str(path), path.stat().st_size, limit)
        return path.read_bytes()
    except OSError as error:
        raise InputError(
            f"{path}: the file cannot be read ({error.strerror}). Check its name and permissions."
        ) from error


def check_size(place: str, size: int, limit: int = MAX_FILE_BYTES) -> None:
    if size > limit:
        raise InputError(
            f"{place}: the file is above the limit of {limit / MEGABYTE:,g} MB. "
            "Remove what is not needed, or split it."
        )


def write_atomically(path: Path, data: bytes) -> None:
    """Write a file, and its folder if need be. A failure leaves the earlier file as it was."""
    try:
        if path.exists() and not path.is_file():
            path.write_bytes(data)  # a pipe or a device must be written to, never replaced
            return
        with replacing(path) as draft:
            draft.write(data)
    except OSError as error:
        raise InputError(
            f"{path}: the file cannot be written ({error.strerror}). "
            "Free some space, close any program that has it open, or choose another place."
        ) from error


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A draft beside `path`, which takes its place unless the block fails.

    Drafts that killed writers left in that folder are removed.
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    _remove_abandoned_drafts(path.parent)
    draft = path.parent / f".{uuid.uuid4().hex}.part"
    try:
        with draft.open("wb") as file:
            with contextlib.suppress(OSError):  # some network drives have no locks
                _lock(file)
            yield file
            file.flush()
            if sys.platform == "win32":
                file.close()  # an open file cannot be renamed there
            draft.replace(path)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def _remove_abandoned_drafts(folder: Path) -> None:
    for draft in folder.glob(_DRAFTS):
        with contextlib.suppress(OSError):
            if time.time() - draft.stat().st_mtime > _UNLOCKED:
                with draft.open("r+b") as file:
                    _lock(file)
                draft.unlink()


def _lock(file: BinaryIO) -> None:
    """Until it is closed or its process ends. Windows keeps an open file from being removed."""
    if sys.platform != "win32":
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


def safe_name(text: str, longest: int, signs: str = "-") -> str:
    """The words of `text` and these `signs`, as a name that every file system takes; or ""."""
    kept = (
        sign if unicodedata.category(sign)[0] in "LMN" or sign in f"_{signs}{_JOINERS}" else " "
        for sign in unicodedata.normalize("NFC", text)
    )
    # Excel and Windows count in units of 16 bits.
    units = " ".join("".join(kept).split()).encode("utf-16-le")[: 2 * longest]
    name = units.decode("utf-16-le", errors="ignore").strip(". ")
    return f"_{name}" if _DEVICE.match(name) else name


def distinct_names(names: Sequence[str], taken: Iterable[str] = ()) -> list[str]:
    """For vehicles' files and sheets: safe names that differ in more than letter case."""
    used, safe = {name.casefold() for name in taken}, []
    for name in names:
        unique = stem = safe_name(name, 24) or "Vehicle"
        copies = 1
        while unique.casefold() in used:
            copies += 1
            unique = f"{stem} ({copies})"
        used.add(unique.casefold())
        safe.append(unique)
    return safe
