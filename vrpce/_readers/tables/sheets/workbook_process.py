"""A script that turns the workbook on its input into lines of JSON on its output.

It runs in a process of its own because the parser allocates a sheet's whole rectangle, and aborts
the process when it cannot: one stray cell in a small file would end the dashboard for everyone.
It imports nothing from vrpce, so that it starts at once.
"""

import contextlib
import html
import io
import json
import re
import sys
import zipfile
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from functools import reduce
from typing import NamedTuple
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

_MEMORY = 2**30  # bytes
_CELLS = 5_000_000  # a little over the largest matrix
_DAY_ZERO = datetime(1899, 12, 31)
# A time of 24:00 or more arrives as an early date. From each first date on, the second is day 0:
# Excel counts a 29 February 1900, and old Macs start in 1904.
_DAYS_ZERO = (
    (_DAY_ZERO, _DAY_ZERO),
    (datetime(1900, 3, 1), datetime(1899, 12, 30)),
    (datetime(1904, 1, 1), datetime(1904, 1, 1)),
    (datetime(1904, 1, 26), datetime(1899, 12, 30)),
)
_HIDDEN = re.compile(rb'<row(?=[^<>]* hidden="(?:1|true)")[^<>]* r="(\d{1,7})"')
_FAILED = re.compile(
    rb'<c r="([A-Z]{1,3})(\d{1,7})"(?:[^<>]*? t="e"'
    rb'|(?![^<>]*? t="str")[^<>]*><f[^<>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>)'
)


class _About(NamedTuple):
    active: bool
    hidden: list[int]  # row numbers
    failed: list[tuple[int, int]] | None  # errors and uncalculated formulas, which parse as blanks


def _cell(value: object) -> str | float:
    """A number stays a number. Times become the text that a user could have typed."""
    if isinstance(value, bool | str):
        return str(value)
    if isinstance(value, int | float):
        return float(value)
    if isinstance(value, time):
        value = datetime.combine(_DAY_ZERO, value)
    elif isinstance(value, date) and not isinstance(value, datetime):
        if value.year > 1909:
            return value.isoformat()
        value = datetime.combine(value, time())
    if isinstance(value, datetime):
        if value.year > 1909:
            return (value + timedelta(seconds=0.5)).isoformat(" ", "seconds")
        value -= max((zero for zero in _DAYS_ZERO if zero[0] <= value), default=(value, value))[1]
    assert isinstance(value, timedelta)
    days = value.total_seconds() / 86400
    if days >= 3 and round(days * 20, 6) % 1 == 0:
        return round(days, 2)  # a plain number such as 12, typed into a cell formatted for times
    minutes, seconds = divmod(round(value.total_seconds()), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"


def _xlsx_sheets(book: zipfile.ZipFile) -> Iterator[tuple[str, _About]]:
    links = ElementTree.fromstring(book.read("xl/_rels/workbook.xml.rels"))
    parts = {link.get("Id"): link.get("Target", "") for link in links}
    root = ElementTree.fromstring(book.read("xl/workbook.xml"))
    active = [view.get("activeTab", "0") for view in root.iterfind(".//{*}workbookView")]
    for index, sheet in enumerate(root.iterfind(".//{*}sheet")):
        part = parts[next((v for key, v in sheet.items() if key.endswith("}id")), None)]
        xml = book.read(part[1:] if part.startswith("/") else f"xl/{part}")
        failed = [
            (int(row) - 1, reduce(lambda sum_, letter: 26 * sum_ + letter - 64, letters, 0) - 1)
            for letters, row in _FAILED.findall(xml)
        ]
        hidden = [int(number) for number in _HIDDEN.findall(xml)]
        yield sheet.get("name", ""), _About(str(index) in active, hidden, failed)


def _ods_sheets(book: zipfile.ZipFile) -> Iterator[tuple[str, _About]]:
    settings = book.read("settings.xml") if "settings.xml" in book.namelist() else b""
    active = re.findall(rb'"ActiveTable"[^<>]*>([^<>]*)<', settings)
    for xml in book.read("content.xml").split(b"<table:table ")[1:]:
        name = b"".join(re.findall(rb'table:name="([^"]*)"', xml[:1000])[:1])
        number, hidden = 1, list[int]()
        for tag in re.findall(rb"<table:table-row(?: [^<>]*)?>", xml):
            count = int(b"".join(re.findall(rb'rows-repeated="(\d{1,7})"', tag)[:1]) or 1)
            if re.search(rb'visibility="(collapse|filter)"', tag):
                hidden += range(number, number + min(count, 100))
            number += count
        yield html.unescape(name.decode(errors="replace")), _About(name in active, hidden, None)


def _about_sheets(data: bytes) -> dict[str, _About]:
    """What the parser does not tell."""
    with (
        contextlib.suppress(KeyError, zipfile.BadZipFile),
        zipfile.ZipFile(io.BytesIO(data)) as book,
    ):
        return dict((_ods_sheets if "content.xml" in book.namelist() else _xlsx_sheets)(book))
    return {}


def _write_sheets(data: bytes) -> None:
    """An object starts a sheet; each list after it is a row that is not empty, after its number."""
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    cells, known = 0, _about_sheets(data)
    for tab in workbook.sheets_metadata:
        if tab.typ != SheetTypeEnum.WorkSheet or tab.visible != SheetVisibleEnum.Visible:
            continue
        sheet = workbook.get_sheet_by_name(tab.name)
        if sheet.start is None:
            continue
        if (cells := cells + sheet.height * sheet.width) > _CELLS:
            raise MemoryError
        about = known.get(tab.name, _About(False, [], None))
        rows, (top, left) = sheet.to_python(), sheet.start
        for row_index, column in about.failed or ():
            if 0 <= row_index - top < len(rows) and 0 <= column - left < sheet.width:
                rows[row_index - top][column - left] = "#FORMULA?"
        # A cell merged down several rows holds for each of them.
        merged = []
        for (first, column), (last, _) in sheet.merged_cell_ranges or ():
            if last > first >= top and 0 <= column - left < sheet.width:
                merged.append((first + 1, last + 1, column))
                for row in rows[first - top + 1 : last - top + 1]:
                    row[column - left] = rows[first - top][column - left]
        facts = {"active": about.active, "hidden": about.hidden, "merged": merged}
        print(json.dumps({"title": tab.name, "exact_blanks": about.failed is not None, **facts}))
        for number, row in enumerate(rows, top + 1):
            if row.count("") < len(row):
                print(json.dumps([number, *[""] * left, *map(_cell, row)]))


def _main() -> None:
    if sys.platform != "win32":
        import resource

        with contextlib.suppress(ValueError, OSError):  # macOS may not grant it
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    try:
        _write_sheets(sys.stdin.buffer.read())
    except PasswordError:
        sys.exit("password")
    except MemoryError:
        sys.exit("memory allocation")


if __name__ == "__main__":
    _main()
