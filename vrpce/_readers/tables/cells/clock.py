"""The grammar of a time of day, and of windows: 8:30, 2 PM, 8h30, "9-1 and 4-7", "before noon"."""

import contextlib
import re
from collections.abc import Collection
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from vrpce._readers.numbers import CellError
from vrpce._readers.tables.cells.durations import (
    DAY,
    HOUR,
    LONGEST_CELL,
    NUMBER,
    normal,
    parse_duration,
)
from vrpce._readers.text import quoted

# The first three letters of each name, in English, Spanish and German.
MONTH_STEMS = "jan ene|feb|mar|apr abr|may mai|jun|jul|aug ago|sep|oct okt|nov|dec dic dez"

_MONTHS = {stem: k for k, own in enumerate(MONTH_STEMS.split("|"), 1) for stem in own.split()}
_MONTH = rf"({'|'.join(_MONTHS)})[a-z]*\.?"
_DAY_IN_WORDS = re.compile(
    rf"\b(?:(\d\d?)\.?[ -]{_MONTH}|{_MONTH} (\d\d?)),?[ -](\d{{4}}|(?<=-)\d\d)\b(?!:)"
)
_DATE = r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?/\d\d?/\d{2,4}|\d\d?[-.]\d\d?[-.]\d{4}"
_DATED = re.compile(rf"({_DATE}|\d\d?[-.]\d\d?[-.]\d\d(?= \d\d?:))(?:,?[ t](.+))?")
_ZONE = re.compile(r"(.*:\d\d(?:\.\d+)?) ?((?:utc|gmt)? ?[+-]\d\d:?\d\d|z|utc|gmt|[cwe]es?t|bst)")
_CLOCK = re.compile(
    r"(?P<hours>\d{1,3}?)(?:(?:[:.]| ?h ?|(?=\d\d ?[ap]))(?P<minutes>[0-5]\d)"
    r"(?:[:.](?P<seconds>[0-5]\d(?:[.,]\d+)?))?)?"
    r" ?(?:(?P<half>[ap])\.? ?(?:m\.?)?|(?P<unit>h|hs|hrs?|hours?|horas?|uhr|o'?clock)\.?)?"
    r"(?: ?\(?\+(?P<days>\d)(?: ?d| day)?\)?)?"
)
_IN_HOURS = re.compile(r"(\d{3,4}|\d\d?[.,]\d+) ?(?:h|hs|hrs?|hours?|horas?|uhr)\.?")
_NOON = re.compile(r"(12(:00)? ?)?(noon|midday|mediod[ií]a)|12(:00)? ?(m|m\.? ?d|n|nn)\.?")
_MIDNIGHT = re.compile(r"(12(:00)? ?)?(midnight|medianoche)|12(:00)? ?m\.? ?n\.?")
_ANY_TIME = re.compile(
    r"(open |abierto )?(24 ?(h|hs|hrs?|hours?|horas)\.?|24 ?[/x] ?7|all[ -]?day|todo el d[ií]a)"
    r"|any( ?time)?|open|always|flexible|no (limit|window|preference)|cualquier hora|libre"
    r"|indiferente|sin (horario|l[ií]mite)"
)
_FROM = re.compile(r"(?:from|after|not before|desde(?: las?)?|a partir de(?: las?)?|>=?) ?(.+)")
_UNTIL = re.compile(r"(?:by|before|until|till|hasta(?: las?)?|antes de(?: las?)?|<=?) ?(.+)")
_OPENER = re.compile(r"^(?:from|between|de|desde|entre)(?: las?)? ")
_TO = re.compile(r" ?(?:[-–—−~→]|\.\.+) ?| ?to ?| (?:until|till|and|y|a|hasta|bis)(?: las?)? |/")
_AND = re.compile(r" ?[;,&/|+] ?| (?:and|or|y|o) | ")
_BOTH_ENDS = re.compile(r"(\d\d?:\d\d[^,;]*?) ?[,;] ?(\d\d?:\d\d[^,;]*)")  # 10:00,12:30
_LONGEST_WINDOW = 80  # characters

Span = tuple[float | None, float | None]  # seconds after midnight


class Time(NamedTuple):
    seconds: float  # after midnight
    date: str = ""  # as it was written
    zone: str = ""
    half: str = ""  # "a" or "p" as written, or "?" where a 12-hour clock may be meant
    bare: str = ""  # a number that only its column can give a meaning; `seconds` is then unset
    in_hours: bool = False  # that number is followed by "h"
    whole_day: bool = False  # a date alone


class Window(NamedTuple):
    ready: Time | None = None
    due: Time | None = None
    one_cell: bool = False


@lru_cache(maxsize=4096)  # a long table has few times
def parse_clock(cell: str) -> Time | None:
    """None for words that set no limit, such as "any time"."""
    text = with_iso_dates(normal(cell))
    if (time := _clock(text)) is None and not _ANY_TIME.fullmatch(text):
        raise CellError(f"{quoted(cell)} is not a time. Write it as 8:30 or 2 PM.")
    return time


def parse_windows(cell: str) -> list[Window]:
    text = with_iso_dates(normal(cell)).strip("()[]")
    if _ANY_TIME.fullmatch(text):
        return []
    if len(cell) <= LONGEST_CELL and (windows := _windows(text, {})):
        return windows
    if re.search("closed|cerrado", text):
        raise CellError(
            f"{quoted(cell)} leaves no time for a visit. Delete the row, or give hours."
        )
    raise CellError(
        f"{quoted(cell)} lacks a clear start and end. Write 9:00-12:00, or "
        '"9:00-12:00, 15:00-17:00" for two, or "before 12:00".'
    )


def with_iso_dates(text: str) -> str:
    """In place of "13 jan 2027", "jan 13, 2027" and "13-jan-27"."""

    def iso(found: re.Match[str]) -> str:
        day, month, year = found[1] or found[4], _MONTHS[found[2] or found[3]], found[5]
        return f"{'20' * (len(year) == 2)}{year}-{month:02}-{int(day):02}"

    return _DAY_IN_WORDS.sub(iso, text)


def clock_text(seconds: float) -> str:
    """A time of day that `parse_clock` reads back: "08:30", "01:00 +1 d"."""
    days, rest = divmod(round(seconds), DAY)
    text = f"{rest // HOUR:02}:{rest % HOUR // 60:02}" + (f":{rest % 60:02}" if rest % 60 else "")
    return text + (f" +{days} d" if days else "")


def day_offsets(dates: Collection[str]) -> dict[str, int] | None:
    """Each date's days after the earliest, or None if these are no dates.

    03/04 and 04/04 may be a day or a month apart. Deliveries are planned a day at a time, so the
    order of day and month that keeps the dates closest is the one that was meant.
    """
    readings = []
    for order in ("dmy", "mdy", "ymd"):
        with contextlib.suppress(ValueError):
            days = {text: _ordinal(text, order) for text in dates}
            first = min(days.values(), default=0)
            readings.append({text: day - first for text, day in days.items()})
    return min(readings, key=lambda days: max(days.values(), default=0), default=None)


def _ordinal(text: str, order: str) -> int:
    numbers = re.split("[-/.]", text)
    parts = dict(zip("ymd" if len(numbers[0]) == 4 else order, map(int, numbers), strict=True))
    return date(parts["y"] + (2000 if parts["y"] < 100 else 0), parts["m"], parts["d"]).toordinal()


def _clock(text: str) -> Time | None:
    day = zone = ""
    if dated := _DATED.fullmatch(text):
        day, text = dated.groups()
        if text is None:
            return Time(0, day, whole_day=True)
    # After a time alone, "-12:00" is the end of a window.
    if (zoned := _ZONE.fullmatch(text)) and (day or "-" not in zoned[2]):
        text, zone = zoned.groups()
    if _NOON.fullmatch(text) or _MIDNIGHT.fullmatch(text):
        return Time(12 * HOUR, day, half="p") if _NOON.fullmatch(text) else Time(0, day, half="a")
    if not day and NUMBER.fullmatch(text):
        return Time(0, bare=text)
    if not day and (number := _IN_HOURS.fullmatch(text)):
        return Time(0, bare=number[1], in_hours=True)
    if clock := _CLOCK.fullmatch(text):
        return _from_parts(clock, day, zone)
    with contextlib.suppress(CellError):
        # "510 min" counts from midnight.
        return None if day or ":" in text else Time(parse_duration(text))
    return None


def _from_parts(clock: re.Match[str], day: str, zone: str) -> Time | None:
    hours, half = int(clock["hours"]), clock["half"] or ""
    if (half == "a" and hours > 12) or not any(clock.group("minutes", "half", "unit", "days")):
        return None
    if half and hours <= 12:
        hours = hours % 12 + 12 * (half == "p")
    elif 1 <= hours <= 12 and clock["hours"][0] != "0" and not (zone or clock["days"]):
        half = "?"
    minutes = 60 * (24 * int(clock["days"] or 0) + hours) + int(clock["minutes"] or 0)
    return Time(60 * minutes + float((clock["seconds"] or "0").replace(",", ".")), day, zone, half)


def _windows(text: str, known: dict[str, list[Window]]) -> list[Window]:
    """Tries each place where one window could end. `known` keeps that from taking long."""
    if text not in known:
        known[text] = [window] if (window := _window(text)) else []
        joints = () if window else _AND.finditer(text[:_LONGEST_WINDOW])
        for joint in sorted(joints, key=lambda each: each[0] == " "):  # a space is least sure
            first = _window(text[: joint.start()])
            rest = re.sub("^(and|y) ", "", text[joint.end() :])
            if first and (others := _windows(rest, known)):
                known[text] = [first, *others]
                break
    return known[text]


def _window(text: str) -> Window | None:
    if len(text) > _LONGEST_WINDOW:
        return None
    span = _OPENER.sub("", text)
    if both := _BOTH_ENDS.fullmatch(span):
        span = "-".join(both.groups())
    for joint in _TO.finditer(span):
        start, end = span[: joint.start()], span[joint.end() :]
        if (ready := _end(start)) and (due := _end(end)):
            return Window(ready, due._replace(date=due.date or ready.date), one_cell=True)
    if (after := _FROM.fullmatch(text)) and (ready := _end(after[1])):
        return Window(ready=ready)
    if (before := _UNTIL.fullmatch(text)) and (due := _end(before[1])):
        return Window(due=due)
    return None


def _end(text: str) -> Time | None:
    """One end of a window. Its numbers have no signs, spaces or thousands."""
    time = _clock(text)
    return None if time and time.bare and not re.fullmatch(r"\d+([.,]\d\d?)?", time.bare) else time
