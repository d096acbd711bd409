"""A script that turns the workbook on its input into lines of JSON on its output.

It runs in a process of its own because the parser allocates a sheet's whole rectangle, and aborts
the process when it cannot: one stray cell in a small file would end the dashboard for everyone.
It imports nothing from vrpce, so that it starts at once.
"""

import contextlib
import io
import json
import sys
from datetime import date, datetime, time, timedelta

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

_MEMORY = 2**30  # bytes
_CELLS = 5_000_000  # a little over the largest matrix
_DAY_ZERO = datetime(1899, 12, 31)  # a time of 24:00 or more arrives as a date just after this


def _cell(value: object) -> str | float:
    """A number stays a number. Times become the text that a user could have typed."""
    if isinstance(value, bool | str):
        return str(value)
    if isinstance(value, int | float):
        return float(value)
    if isinstance(value, time):
        value = datetime.combine(_DAY_ZERO, value)
    elif isinstance(value, date) and not isinstance(value, datetime):
        value = datetime.combine(value, time())
    if isinstance(value, datetime):
        if value.year > 1904:
            return (value + timedelta(seconds=0.5)).strftime("%Y-%m-%d %H:%M:%S")
        start = _DAY_ZERO if value.year == 1900 else datetime.combine(value, time())
        value = value - start
    assert isinstance(value, timedelta)
    minutes, seconds = divmod(round(value.total_seconds()), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"


def _write_sheets(data: bytes) -> None:
    """An object starts a sheet; each list after it is a row that is not empty, after its number."""
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    cells = 0
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet or about.visible != SheetVisibleEnum.Visible:
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        if sheet.start is None:
            continue
        if (cells := cells + sheet.height * sheet.width) > _CELLS:
            raise MemoryError
        print(json.dumps({"sheet": about.name}))
        margin = [""] * sheet.start[1]
        for number, row in enumerate(sheet.to_python(), sheet.start[0] + 1):
            if row.count("") < len(row):
                print(json.dumps([number, *margin, *map(_cell, row)]))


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
