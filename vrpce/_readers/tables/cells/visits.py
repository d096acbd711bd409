"""The grammar of when an order is visited: "Mon+Thu / Tue+Fri", "Mon or Tue", "twice a week"."""

import re
from functools import lru_cache
from typing import NamedTuple

from vrpce._model.week import DAYS, Days, in_order, spread_evenly
from vrpce._readers.numbers import CellError
from vrpce._readers.tables.cells.weekdays import EXCEPT, parse_weekdays, with_whole_names
from vrpce._readers.tables.headers.grammar import by_word, words_of
from vrpce._readers.text import quoted

DAILY = -1  # as a number of visits: on each day that there is

_ANY_ONE = tuple((day,) for day in DAYS)
_OR = re.compile(r",? (?:or|o|oder) ")
_SLASH, _COMMA, _PLUS = re.compile(r"[/|]"), re.compile("[,;]"), re.compile(r"[+&]| (and|y|und) ")
_ANY_DAY = re.compile(
    r"(any( ?day)?|flexible|free|cualquiera?( d[ií]a)?|indiferente|libre|egal|beliebig)?"
)
_ONE_OF = re.compile(r"(any( day| one)?|one|either)( of| from)? ")
_EVERY_DAY = re.compile(
    r"daily|(every|each) ?day|all( days| week)?|always|diari[oa]|todos( los dias)?|taglich"
)
_A_WEEK = re.compile(
    r"( ?(x|times?|visits?|days?|veces|vez|visitas?|dias?|mal))?"
    r"(( a la| a| per| por| pro| each| in der)? (week|wk|weekly|semana|semanal|woche))?$"
)
_COUNTS = by_word(
    {
        "once one weekly una semanal ein wochentlich": 1,
        "twice two dos zwei": 2,
        "thrice three tres drei": 3,
        "four cuatro vier": 4,
        "five cinco funf": 5,
        "six seis sechs": 6,
        "seven siete sieben": 7,
    }
)


class Visits(NamedTuple):
    """When an order is to be visited, before it is known which days are worked."""

    sets: tuple[Days, ...] = _ANY_ONE  # one of them, on each of its days
    is_named: bool = False  # or else it takes the days that there are, as "daily" does
    a_week: int = 0  # so many of those days

    @property
    def days(self) -> Days:
        return in_order(day for days in self.sets for day in days)

    def once(self) -> "Visits":
        """On any one of its days."""
        return Visits(tuple((day,) for day in self.days), self.is_named)

    def times(self, a_week: int) -> "Visits":
        """So many of its days. Where these are several sets, of one set."""
        sets = self.sets if any(days[1:] for days in self.sets) else (self.days,)
        return Visits(sets, self.is_named, max(a_week, 0))

    def among(self, possible: Days) -> tuple[Days, ...]:
        """The sets that it can have where only these days are `possible`."""
        cut = [tuple(day for day in days if day in possible) for days in self.sets]
        if self.a_week:
            cut = [chosen for days in cut for chosen in spread_evenly(self.a_week, days)]
        elif self.is_named:
            cut = [days for days in self.sets if set(days) <= set(possible)]
        return tuple(dict.fromkeys(filter(None, cut)))


@lru_cache(maxsize=1024)
def parse_days(cell: str) -> Visits:
    text = with_whole_names(cell[:400]).lower().strip(" .")
    if re.fullmatch(r"[\d ,.+/-]+", text):
        raise CellError(
            f"{quoted(cell)} has no day's name. Write Mon+Thu, or give a number of visits under "
            '"Visits a week".'
        )
    if re.search(r"\d|once|twice|weekly", text):
        return Visits().times(parse_visits(cell))
    try:
        wanted, *barred = EXCEPT.split(text, 1)
        visits, never = _visits(wanted.strip(" ,;(")), _names(*barred) if barred else ()
    except CellError:
        raise CellError(
            f"{quoted(cell)} is not known. Write Mon+Thu for a visit on both days, Mon / Tue for "
            "a choice, or Mon+Thu / Tue+Fri."
        ) from None
    sets = (tuple(day for day in days if day not in never) for days in visits.sets)
    if not (left := tuple(dict.fromkeys(filter(None, sets)))):
        raise CellError(f"{quoted(cell)} leaves no day. Name one, or delete the row.")
    return visits._replace(sets=left)


def _visits(text: str) -> Visits:
    if _ANY_DAY.fullmatch(text):
        return Visits()
    if _EVERY_DAY.fullmatch(" ".join(words_of(text))):
        return Visits((DAYS,))
    if (one_of := _ONE_OF.match(text)) and not _PLUS.search(text):
        return Visits((_names(_OR.sub(",", text[one_of.end() :])),), True).once()
    return Visits(tuple(map(_names, _choices(text.removeprefix("either ")))), True)


def _choices(text: str) -> list[str]:
    if _OR.search(text):
        *firsts, last = _OR.split(text)
        if len(_names(last)) == 1:  # "Mon, Tue or Wed"
            firsts = [part for first in firsts for part in re.split("[,;/|]", first)]
        return [*firsts, last]
    if _SLASH.search(text):
        return list(filter(str.strip, _SLASH.split(text))) or [text]
    parts = _COMMA.split(text)
    return parts if all(map(_PLUS.search, parts)) else [text]  # "Mon+Thu, Tue+Fri"


def _names(text: str) -> Days:
    return tuple(DAYS[day] for day in parse_weekdays(_OR.sub(",", text).strip(" ()")))


def parse_visits(cell: str) -> int:
    """How many a week, or `DAILY`."""
    if re.fullmatch(r"\d+[.,]0+", cell):
        cell = re.split("[.,]", cell)[0]
    text = " ".join(words_of(cell.replace("×", "x")))
    if _EVERY_DAY.fullmatch(text):
        return DAILY
    word = _A_WEEK.sub("", text, count=1).removeprefix("x")
    if word in _COUNTS:
        return int(_COUNTS[word])
    if not re.fullmatch("[0-9]+", word) or cell[0] in "-−.,":
        raise CellError(f"{quoted(cell)} is no whole number of visits a week. Give 1 to 7.")
    if int(word) == 0:
        raise CellError("is 0. Give 1 to 7, or delete the row.")
    if int(word) > len(DAYS):
        raise CellError(f"is {word}, which is more visits than a week has days. Give 1 to 7.")
    return int(word)
