"""The rows of an XLSX, XLS or ODS file."""

import io
import json
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from pathlib import Path

from vrpce._files import MAX_UNPACKED_BYTES, MEGABYTE, Document
from vrpce._model.errors import InputError
from vrpce._readers.tables.sheets.grid import Grid, Row

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SECONDS = 60
_TOO_LARGE = (
    "a sheet is too large, or has a stray cell far from the others. "
    "Copy only the table into a new workbook."
)
_DAMAGED = (
    "this is not a workbook, or it is damaged. If it is an archive, unpack it; "
    "otherwise open it and save it again as XLSX or CSV."
)


def is_workbook(document: Document) -> bool:
    return document.data.startswith((_ZIP, _OLE))


def workbook_grids(document: Document) -> list[Grid]:
    """The visible sheets that hold anything."""
    _check_unpacked_size(document)
    sheets: list[Grid] = []
    for line in io.BytesIO(_convert(document)):
        if line.startswith(b"{"):
            rows: list[bytes] = []
            sheets.append(Grid(_rows(rows), **json.loads(line)))
        else:
            rows.append(line)
    if not sheets:
        raise InputError(f"{document.name}: the workbook is empty. Save it again with its content.")
    return sheets


def _rows(lines: list[bytes]) -> Iterator[Row]:
    for line in lines:
        number, *cells = json.loads(line)
        yield Row(number, cells)


def _check_unpacked_size(document: Document) -> None:
    if not document.data.startswith(_ZIP):
        return
    try:
        with zipfile.ZipFile(io.BytesIO(document.data)) as archive:
            size = sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OverflowError) as error:
        raise InputError(f"{document.name}: {_DAMAGED}") from error
    if size > MAX_UNPACKED_BYTES:
        raise InputError(
            f"{document.name}: it unpacks to {size / MEGABYTE:,.0f} MB, above the limit of "
            f"{MAX_UNPACKED_BYTES // MEGABYTE} MB. Copy only the table into a new workbook."
        )


def _convert(document: Document) -> bytes:
    # -P keeps this folder off the script's import path.
    command = [sys.executable, "-P", str(Path(__file__).with_name("workbook_process.py"))]
    try:
        done = subprocess.run(command, input=document.data, capture_output=True, timeout=_SECONDS)
    except subprocess.TimeoutExpired as error:
        raise InputError(f"{document.name}: {_TOO_LARGE}") from error
    if done.returncode == 0:
        return done.stdout
    if done.stderr.strip() == b"password":
        raise InputError(f"{document.name}: it has a password. Save a copy without one.")
    too_large = any(sign in done.stderr for sign in (b"memory allocation", b"limit exceeded"))
    cause = _TOO_LARGE if too_large else _DAMAGED
    raise InputError(f"{document.name}: {cause}")
