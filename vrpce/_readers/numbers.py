"""Numbers as people write them: 1234.5, 1.234,5 or 1 234,5."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from vrpce._model.arrays import Floats
from vrpce._readers.text import quoted

LARGEST = 1e12  # sums of larger values lose the decimals that objective values keep

_UNGROUPED = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_SIMPLE = re.compile(r"-?[0-9]{1,11}(\.([0-9]{1,2}|[0-9]{4,20}))?")  # with one meaning only
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([,' ’]\d{3})+(\.\d*)?")
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_SWAP_MARKS = str.maketrans(".,", ",.")
_SIGNS = str.maketrans("−–－．", "---.")


class CellError(ValueError):
    """Why one value cannot be read, and the remedy. The caller knows its place."""


def parse_number(text: str, mark: str | None = None) -> float:
    """`mark` is the file's decimal mark. It decides only what could be read either way: 1,234."""
    if _SIMPLE.fullmatch(text):
        return float(text) + 0.0
    text = text.translate(_SIGNS)
    readings = _readings(text)
    if not readings:
        raise CellError(f"{quoted(text)} is not a number. Write digits only, such as 12.5.")
    if is_ambiguous(text) and mark is None:
        low, high = sorted(readings.values(), key=abs)
        raise CellError(
            f"{quoted(text)} could mean {high:.0f} or a little over {int(low)}. "
            f"Write {high:.0f}, or give it a fourth decimal: {text}0."
        )
    return bounded(readings.get(mark or ".", next(iter(readings.values()))))


def bounded(value: float) -> float:
    if not abs(value) <= LARGEST:
        raise CellError(f"{value:g} is too large. Use a larger unit.")
    return value + 0.0  # without the sign of -0


def is_ambiguous(text: str) -> bool:
    return _EITHER_WAY.fullmatch(text) is not None


def decimal_mark(cells: Iterable[object]) -> str | None:
    """The decimal mark that these cells prove, or None if they prove neither or both."""
    marks: set[str] = set()
    for cell in set(cells):
        if not isinstance(cell, str) or cell.isdecimal():
            continue
        if _SIMPLE.fullmatch(cell):
            marks.update("." * ("." in cell))
        elif len(readings := _readings(cell.translate(_SIGNS))) == 1:
            marks.update(readings)
    return marks.pop() if len(marks) == 1 else None


def standard_mark(text: str) -> str | None:
    """The standard formats write decimal points, so only a comma can leave a doubt."""
    return None if "," in text else "."


def parse_amounts(cells: Sequence[str | float], mark: str | None) -> Floats:
    """A row of a matrix, with NaN for whatever is not a number from 0 up."""
    values = _parse_at_once(cells, mark)
    if values is None:
        values = np.array([_or_nan(cell, mark) for cell in cells])
    return np.where((values >= 0) & (values <= LARGEST), values + 0.0, np.nan)


def _parse_at_once(cells: Sequence[str | float], mark: str | None) -> Floats | None:
    """Ten times as fast as cell by cell, where all are written plainly."""
    if all(isinstance(cell, str) for cell in cells[:1]):
        try:
            text = "\n".join(cells)  # type: ignore[arg-type]
        except TypeError:  # a workbook's row of texts and numbers
            text = "\n".join(map(str, cells))
        if "_" in text or ("." in text and mark != "."):
            return None
        if mark == "," and text.count("\n") == len(cells) - 1:
            cells = text.replace(",", ".").split("\n")
    elif not all(isinstance(cell, float) for cell in cells):
        return None
    try:
        return np.array(cells, dtype=float)
    except ValueError:
        return None


def _or_nan(cell: str | float, mark: str | None) -> float:
    if not isinstance(cell, str):
        return cell
    text = " ".join(cell.split())
    if is_ambiguous(text) and (mark is None or mark not in text):
        return np.nan  # among so many cells, a note about one guess would be missed
    try:
        return parse_number(text, mark)
    except CellError:
        return np.nan


def _readings(text: str) -> dict[str, float]:
    """The value under each decimal mark that makes sense of the text."""
    found = {}
    if len(text) <= 40:
        for mark, spelling in ((".", text), (",", text.translate(_SWAP_MARKS))):
            if _UNGROUPED.fullmatch(spelling):
                found[mark] = float(spelling)
            elif _GROUPED.fullmatch(spelling):
                found[mark] = float(re.sub("[,' ’]", "", spelling))
    return found
