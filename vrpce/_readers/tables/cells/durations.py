"""The grammar of a duration, for tables, matrices and flags: 10, 90 s, 1h 15m, 1:15, PT15M."""

import re
import unicodedata

from vrpce._readers.numbers import CellError, parse_number
from vrpce._readers.tables.headers.grammar import SECONDS
from vrpce._readers.text import quoted

HOUR, DAY = 3600, 86400
LONGEST_CELL = 1000  # characters, enough for the most windows with their dates
NUMBER = re.compile(r"[-+]?(?=.*\d)[\d.,' ]*\d[.,]?(e[-+]?\d+)?")

_LONGEST = 366 * DAY
_COLONS = re.compile(r"(\d{1,4}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))? ?([a-z]*)\.?")
_PART = re.compile(r"(\d[\d.,]*|[.,]\d+) ?([a-z]+|''|['′’\"″]|$)\.?,? ?(?:and |y )?")
_SIZES = SECONDS | dict.fromkeys("'′’", 60) | dict.fromkeys(("''", '"', "″"), 1)
# How ODS keeps a time, and how pandas and Python print a duration.
_ISO = re.compile(r"pt(\d+)h(\d\d)m(\d\d)(?:\.\d+)?s")
_DAYS = re.compile(r"(\d) days?,? (\d\d?)(:\d\d:\d\d)")


def normal(cell: str) -> str:
    """A time as people type it, from the forms in which programs write it."""
    text = unicodedata.normalize("NFKC", cell[:LONGEST_CELL]).lower().strip()
    if iso := _ISO.fullmatch(text):
        return ":".join(iso.groups())
    if days := _DAYS.fullmatch(text):
        return f"{24 * int(days[1]) + int(days[2]):02}{days[3]}"
    return text


def parse_duration(cell: str, unit: float = 60, form: str = "", mark: str | None = ".") -> float:
    """In seconds. A bare number counts in `unit` seconds, unless `form` gives it two parts."""
    text = normal(cell)
    if NUMBER.fullmatch(text):
        seconds = from_number(parse_number(text, mark), unit, form)
    elif colons := _COLONS.fullmatch(text):
        seconds = _from_colons(colons, form)
    else:
        seconds = _from_parts(text.removeprefix("pt"), mark)
    if seconds is None:
        raise CellError(f"{quoted(cell)} is not a duration. Write it as 10 min, 1h15m or 1:15.")
    if not 0 <= seconds <= _LONGEST:
        raise CellError(f"{quoted(cell)} is negative or far too large. Write it as 10 min.")
    return round(seconds, 3)


def from_number(number: float, unit: float, form: str) -> float | None:
    """None where it does not fit the form, as 875 does not fit hhmm."""
    if form == "hhmmss":
        minutes = from_number(number // 100, unit, "hhmm")
        return None if minutes is None or number % 100 >= 60 else minutes + number % 100
    if form not in ("hhmm", "h.mm", "mm.ss"):
        return number * unit
    digits = round(number if form == "hhmm" else number * 100, 6)
    large, small = divmod(digits, 100)
    if small >= 60 or small % 1:
        return None
    return (60 * large + small) * (1 if form == "mm.ss" else 60)


def _from_colons(match: re.Match[str], form: str) -> float | None:
    first, second, third, unit = match.groups()
    if unit and SECONDS.get(unit) != HOUR:
        return None  # "1:30 min" is used for 90 seconds and for 90 minutes
    seconds = float((third or "0").replace(",", "."))
    # A spreadsheet turns 10:30 into 10:30:00, whatever was meant.
    if not unit and (form == "mm:ss:00" or (form == "mm:ss" and third is None)):
        return 60 * int(first) + int(second)
    return HOUR * int(first) + 60 * int(second) + seconds


def _from_parts(text: str, mark: str | None) -> float | None:
    """Each part has a smaller unit than the last. In "1h15" the last unit is understood."""
    total, at, last = 0.0, 0, float("inf")
    while at < len(text):
        if (part := _PART.match(text, at)) is None:
            return None
        size = _SIZES.get(part[2]) if part[2] else {HOUR: 60, 60: 1}.get(int(min(last, DAY)))
        if size is None or size >= last:
            return None
        total, at, last = total + parse_number(part[1], mark) * size, part.end(), size
    return total if at else None
