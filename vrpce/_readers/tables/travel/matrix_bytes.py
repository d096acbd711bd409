"""The forms in which a large matrix comes besides plain text: gzip, and NumPy's .npy."""

import gzip
import io
import math
import zlib
from pathlib import PurePath
from tokenize import TokenError

import numpy as np
from numpy.lib import format as npy

from vrpce._files import MAX_MATRIX_BYTES, MEGABYTE, Document, check_size
from vrpce._model.errors import InputError

_GZIP = b"\x1f\x8b"


def stem_of(name: str) -> str:
    """Of "times.csv" and of "times.csv.gz"."""
    return PurePath(name.removesuffix(".gz")).stem


def unpacked(document: Document) -> Document:
    if not document.data.startswith(_GZIP):
        return document
    whole = io.BytesIO()
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(document.data)) as file:
            while whole.write(file.read(MEGABYTE)):
                check_size(f"{document.name}, unpacked", whole.tell(), MAX_MATRIX_BYTES)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(
            f"{document.name}: it is cut short or damaged. Get a whole copy, or pack it again."
        ) from error
    return Document(document.name, whole.getvalue())


def is_array(document: Document) -> bool:
    return document.data.startswith(npy.MAGIC_PREFIX)


def array_in(document: Document, stops: int) -> np.ndarray:
    """A view of the file's own bytes, of any type of number."""
    file = io.BytesIO(document.data)
    try:
        is_first = npy.read_magic(file) == (1, 0)
        read = npy.read_array_header_1_0 if is_first else npy.read_array_header_2_0
        shape, by_columns, kind = read(file)
    except (ValueError, TypeError, SyntaxError, TokenError) as error:
        raise InputError(
            f"{document.name}: it is damaged. Save it again with numpy.save."
        ) from error
    if kind.kind not in "iuf" or shape != (stops, stops):
        raise InputError(
            f"{document.name}: it holds {kind.name} values in the shape {shape}. Give {stops:,} "
            f"rows of {stops:,} numbers, one for each stop in the order of the table's rows."
        )
    if len(document.data) - file.tell() < math.prod(shape) * kind.itemsize:
        raise InputError(f"{document.name}: it is cut short. Get a whole copy.")
    cells = np.frombuffer(document.data, kind, math.prod(shape), file.tell())
    return cells.reshape(shape, order="F" if by_columns else "C")
