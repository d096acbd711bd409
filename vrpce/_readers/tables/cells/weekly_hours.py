"""The grammar of hours that go by the weekday: "Mon-Fri 8-12; Sat 9-11", "8-12, closed Wed"."""

import re
from functools import lru_cache

from vrpce._model.week import DAYS
from vrpce._readers.numbers import CellError
from vrpce._readers.tables.cells.clock import with_iso_dates
from vrpce._readers.tables.cells.weekdays import names_days, parse_weekdays
from vrpce._readers.text import quoted

ANY_TIME = "any time"
CLOSED = re.compile(r"\b(closed|off|shut|cerrad[oa]|geschlossen|ruhetag)( on| los| el| am)?$")

_LONGEST = 800  # characters
_WORD = re.compile(r"[^\W\d_]+")
_BETWEEN_DAYS = re.compile(r"\.? ?([-–—−,/+&]|to|through|thru|and|a|y|bis|und)? ?")
_MARKS = " .,;:|/()\n"
_JOINT = re.compile(r"(^| )(and|on|but|y|und)$")


@lru_cache(maxsize=4096)
def parse_weekly_hours(cell: str) -> dict[str, str] | None:
    """For each day on which it is open, the text of its hours. None if it names no day."""
    text = with_iso_dates(cell[:_LONGEST].lower())
    if not (runs := _runs_of_days(text)):
        return None
    ends = [0, *(at for run in runs for at in run), len(text)]
    pieces = [_trimmed(text[start:end]) for start, end in zip(ends[::2], ends[1::2], strict=True)]
    for at in range(1, len(pieces)):
        if not pieces[at] and (closed := CLOSED.search(pieces[at - 1])):
            pieces[at - 1], pieces[at] = _trimmed(pieces[at - 1][: closed.start()]), "closed"
    if not any(pieces):
        pieces[1:] = [ANY_TIME] * len(runs)
    elif not pieces[-1]:
        pieces = ["", *pieces[:-1]]  # "8-12 Mon-Fri"
    usual, *hours = pieces
    if not all(hours) or CLOSED.search(usual) or len(cell) > _LONGEST:
        raise CellError(
            f"{quoted(cell)} does not say which hours are for which days. "
            'Write "Mon-Fri 8:00-12:00; Sat 9:00-11:00".'
        )
    if not usual and all(map(CLOSED.fullmatch, hours)):
        usual = ANY_TIME
    said: dict[tuple[int, ...], list[str]] = {}
    for (start, end), own in zip(runs, hours, strict=True):
        said.setdefault(parse_weekdays(text[start:end]), []).append(own)
    # What is said of fewer days is the exception.
    by_day = dict.fromkeys(DAYS, usual)
    for days in sorted(said, key=len, reverse=True):
        by_day |= {DAYS[day]: ", ".join(said[days]) for day in days}
    return {day: own for day, own in by_day.items() if own and not CLOSED.fullmatch(own)}


def _runs_of_days(text: str) -> list[tuple[int, int]]:
    """Where each list of days, such as "Mon-Wed, Fri", begins and ends."""
    runs: list[tuple[int, int]] = []
    for word in (word for word in _WORD.finditer(text) if names_days(word[0])):
        joined = runs and _BETWEEN_DAYS.fullmatch(text[runs[-1][1] : word.start()])
        runs.append((runs.pop()[0] if joined else word.start(), word.end()))
    return runs


def _trimmed(text: str) -> str:
    return _JOINT.sub("", text.strip(_MARKS)).strip(_MARKS)
