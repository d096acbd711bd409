"""Rows of cells, and how to get them from text with separators."""

import contextlib
import csv
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from vrpce._model.errors import InputError
from vrpce._readers.text import lines, tidy

Cell = str | float  # a float comes from a workbook, so its decimal mark is in no doubt

MOST_COLUMNS = 500

_BLANKS = ("", "-", "–", "—", "n/a", "na", "nan", "null", "none", "\\n")

_SEPARATORS = "\t;|,"  # the comma last, since it is also a decimal mark
_NUMERIC = re.compile(r"\s*[-−+]?\d[\d.,:]*\s*")
_LONGEST_LINE = 300_000  # characters; a row of the largest matrix, with every digit


class Row(NamedTuple):
    number: int  # as a spreadsheet program shows it
    cells: list[Cell]


class Grid(NamedTuple):
    rows: Iterator[Row]  # without the empty ones; read as needed, since a matrix is large
    title: str = ""  # of a workbook's sheet
    separator: str | None = None  # of a text file
    active: bool = False  # the workbook opens on this sheet
    hidden: Sequence[int] = ()  # the numbers of rows that are hidden or filtered out
    merged: Sequence[Sequence[int]] = ()  # a cell's first row, last row and column
    exact_blanks: bool = True  # a failed formula does not look like a blank


def cell_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def text_grid(place: str, text: str) -> Grid:
    if text[:200].lstrip().lower().startswith(("<?xml", "<html", "<!doctype", "<table", "%pdf")):
        raise InputError(
            f"{place}: this is a web page, XML or PDF, not a table. "
            "Open it in a spreadsheet program and save it as XLSX or CSV."
        )
    if declared := re.match(r"sep=([\t;|,])[ \t;,]*(\r\n?|\n)", text):  # Excel's hint, not a row
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda each: _fit(text[:_LONGEST_LINE], each))
    return Grid(_rows(place, text, separator), separator=separator)


def _fit(sample: str, separator: str) -> tuple[int, int]:
    """The right separator leaves the most whole numbers, and failing that the most cells."""
    cells: list[str] = []
    with contextlib.suppress(csv.Error):
        rows = csv.reader(lines(sample), delimiter=separator, skipinitialspace=True)
        for row in islice(filter(any, rows), 60):
            cells += row[:50] if len(row) > 1 else []
    return sum(_NUMERIC.fullmatch(cell) is not None for cell in cells), len(cells)


def _rows(place: str, text: str, separator: str) -> Iterator[Row]:
    taken: list[str] = []

    def feed() -> Iterator[str]:
        for line in lines(text):
            if len(line) > _LONGEST_LINE:
                raise InputError(
                    f"{place}, row {number + 1}: the row is far too long. Give one row a stop, and "
                    "save the file again as CSV."
                )
            taken.append(line)
            yield line

    number = width = 0
    try:
        for cells in csv.reader(feed(), delimiter=separator, skipinitialspace=True):
            if len(taken) > 1:
                # Either a cell with line breaks, or a stray quote that swallowed other rows.
                list(csv.reader(taken, delimiter=separator, skipinitialspace=True, strict=True))
                if sum(_is_whole_row(line, separator, width) for line in taken) > 1:
                    raise csv.Error
            taken.clear()
            number += 1
            if any(map(str.strip, cells)):
                width = len(cells)
                yield Row(number, list(cells))
    except csv.Error as error:
        raise InputError(
            f'{place}, row {number + 1}: a quote (") is not closed. '
            "Remove the stray quote, or save the file again as CSV."
        ) from error


def _is_whole_row(line: str, separator: str, width: int) -> bool:
    """As wide as the row above and with numbers in it, unlike a line of an address."""
    cells = line.split(separator)
    return len(cells) >= width - 1 and sum(_NUMERIC.fullmatch(c) is not None for c in cells) > 1


def tidy_cell(cell: Cell) -> Cell:
    if not isinstance(cell, str):
        return cell
    text = tidy(cell)
    # ="007" is how exports keep Excel from dropping the zeros.
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text


def as_written(text: str) -> str:
    """Programs that take the column for numbers save 59 as 59.0 or 5.9E+01, or guard it: '059."""
    text = text.removeprefix("'")
    whole = re.fullmatch(r"\d{1,9}[.,]0+|\d([.,]\d{1,15})?[eE]\+0?\d", text)
    return f"{float(text.replace(',', '.')):.0f}" if whole else text


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.casefold() in _BLANKS


def agree(one: Cell, other: Cell) -> bool:
    """Whether two cells say the same, or one says nothing."""
    return is_blank(one) or is_blank(other) or cell_text(one).lower() == cell_text(other).lower()
