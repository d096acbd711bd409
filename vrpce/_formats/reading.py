"""Which reader a file needs. Its content decides, since extensions vary."""

from collections.abc import Sequence

from vrpce._formats.draft import Draft, Findings
from vrpce._formats.files import Document, check_size
from vrpce._formats.solomon import THREE_FILES, is_solomon, read_solomon, read_three_files
from vrpce._formats.tables.workbook import is_workbook
from vrpce._formats.text import decode
from vrpce._formats.vrplib_file import read_vrplib
from vrpce._formats.vrplib_sections import is_vrplib
from vrpce._model.errors import InputError


def read_standard(documents: Sequence[Document], rounding: str = "none") -> Draft | None:
    """A Solomon file, a VRPLIB file or the benchmark's three files. None for anything else."""
    for document in documents:
        check_size(document.name, len(document.data))
    if len(documents) > 1 or three_file_stem(documents[0].name) is not None:
        return read_three_files(*_three_files(documents))
    (document,) = documents
    if is_workbook(document):
        return None
    findings = Findings()
    text = decode(document, findings)
    if is_solomon(text):
        return read_solomon(document.name, text, rounding, findings)
    if is_vrplib(text):
        return read_vrplib(document.name, text, rounding, findings)
    return None


def three_file_stem(name: str) -> str | None:
    """What the three files' names share, if `name` is one of them."""
    return next((name.removesuffix(end) for end in THREE_FILES if name.endswith(end)), None)


def _three_files(documents: Sequence[Document]) -> list[Document]:
    by_name = {document.name: document for document in documents}
    stems = {three_file_stem(name) for name in by_name}
    if None in stems or len(stems) > 1:
        raise InputError(
            f"{', '.join(by_name)}: these files do not belong together. Give one file of "
            f"deliveries, or three whose names differ only in ending in {', '.join(THREE_FILES)}."
        )
    (stem,) = stems
    names = [f"{stem}{ending}" for ending in THREE_FILES]
    if missing := [name for name in names if name not in by_name]:
        raise InputError(
            f"{documents[0].name}: this form has three files. Add {' and '.join(missing)}."
        )
    return [by_name[name] for name in names]
