"""Which reader a file needs. Its content decides, since extensions vary."""

import re
from collections.abc import Sequence

from vrpce._files import MAX_FILE_BYTES, MAX_MATRIX_BYTES, Document, check_size
from vrpce._model.errors import InputError
from vrpce._readers.draft import Draft, Findings
from vrpce._readers.solomon import THREE_FILES, is_solomon, read_solomon, read_three_files
from vrpce._readers.tables.sheets.records import is_records
from vrpce._readers.tables.sheets.workbook import is_workbook
from vrpce._readers.tables.travel.travel_choice import TravelChoice
from vrpce._readers.text import decode
from vrpce._readers.vroom.problem import read_vroom
from vrpce._readers.vrplib_file import read_vrplib
from vrpce._readers.vrplib_sections import is_vrplib

HEAD = 100_000  # bytes, which tell what kind of file it is

# How two families of test problems begin. Neither has a header to say what it is.
_HEADERLESS = {
    r"\s*(\d+[ \t]+){2}\d+\s*\n\s*0([ \t]+[-\d.]+){8}\s*\n": "a Li and Lim file with pickups",
    r"\s*[26]([ \t]+\d+){3}\s*\n\s*\d+[ \t]+\d+\s*\n": "a Cordeau file with several depots",
}


def read_standard(
    documents: Sequence[Document], rounding: str = "none", choice: TravelChoice | None = None
) -> Draft | None:
    """A Solomon, VRPLIB or VROOM file, or the benchmark's three files. None for anything else.

    `choice` is for a VROOM file without matrices.
    """
    for document in documents:
        check_size(document.name, len(document.data), size_limit(document))
    if len(documents) > 1 or three_file_stem(documents[0].name) is not None:
        return read_three_files(*_three_files(documents))
    (document,) = documents
    if is_workbook(document) or is_records(document):
        return None
    findings = Findings()
    text = decode(document, findings)
    if is_vroom(document):
        return read_vroom(document.name, text, choice, findings)
    if is_solomon(text):
        return read_solomon(document.name, text, rounding, findings)
    if is_vrplib(text):
        return read_vrplib(document.name, text, rounding, findings)
    for start, variant in _HEADERLESS.items():
        if re.match(start, text[:500]):
            raise InputError(
                f"{document.name}: this looks like {variant}, which vrpce does not read. "
                "Use a Solomon, VRPLIB or VROOM file."
            )
    return None


def size_limit(document: Document) -> int:
    """In bytes, from its name and its beginning. A file that may hold a matrix has more room."""
    has_matrix = (
        document.name.endswith(THREE_FILES[1:])
        or re.search(rb"(?i)EDGE_WEIGHT_TYPE\s*:\s*EXPLICIT", document.data[:HEAD])
        or (is_vroom(document) and not is_records(document))
    )
    return MAX_MATRIX_BYTES if has_matrix else MAX_FILE_BYTES


def is_vroom(document: Document) -> bool:
    """Whether it is called JSON, or begins as JSON does in any encoding."""
    head = document.data[:4000].translate(None, b"\0\xef\xbb\xbf\xfe\xff")
    return document.name.lower().endswith(".json") or bool(re.match(rb"\s*(\[\s*)?\{", head))


def three_file_stem(name: str) -> str | None:
    """What the three files' names share, if `name` is one of them."""
    return next((name.removesuffix(end) for end in THREE_FILES if name.endswith(end)), None)


def missing_files(documents: Sequence[Document]) -> list[str]:
    """The rest of the three files, if `documents` are some of them and nothing else."""
    names = {document.name for document in documents}
    stem, *others = {three_file_stem(name) for name in names}
    if stem is None or others:
        return []
    return [stem + ending for ending in THREE_FILES if stem + ending not in names]


def _three_files(documents: Sequence[Document]) -> list[Document]:
    by_name = {document.name: document for document in documents}
    stem = three_file_stem(documents[0].name)
    names = [f"{stem}{ending}" for ending in THREE_FILES]
    if sorted(by_name) != sorted(names):
        raise InputError(
            f"{', '.join(by_name)}: give one file of orders, and perhaps one of vehicles under "
            "headers such as Name, Count and Capacity. Matrices for a table are added afterwards."
            if stem is None
            else f"{', '.join(by_name)}: give three files whose names differ only in ending in "
            f"{', '.join(THREE_FILES)}."
        )
    return [by_name[name] for name in names]
