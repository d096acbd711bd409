"""The grammar of days of the week: "Mon-Fri", "Sat, Sun", "weekdays"."""

import re
from collections.abc import Collection
from itertools import groupby

from vrpce._model.rush_table import WEEKDAYS, WORKING_DAYS
from vrpce._model.week import DAYS
from vrpce._readers.numbers import CellError
from vrpce._readers.tables.headers.grammar import words_of
from vrpce._readers.text import quoted

# In English, Spanish and German. Two letters of a name will do, where they leave no doubt.
_NAMES = (
    "mondays lunes montags",
    "tuesdays martes dienstags",
    "wednesdays weds miercoles mittwochs",
    "thursdays jueves donnerstags",
    "fridays viernes freitags",
    "saturdays sabados samstags",
    "sundays domingos sonntags",
)
_SETS = {
    "(week|work|working|business)days?|(dias)?laborables?|wochentags": WORKING_DAYS,
    "weekends?|fin(es)?desemana|wochenende": (5, 6),
    "all(days|week)?|any(day)?|daily|everyday|always|todos(losdias)?|diario|taglich": range(7),
}
_INITIALS = (
    {"M": "Mon", "T": "Tue", "Tu": "Tue", "W": "Wed", "Th": "Thu", "TH": "Thu", "R": "Thu"}
    | {"F": "Fri", "Sa": "Sat", "SA": "Sat", "Su": "Sun", "SU": "Sun", "TU": "Tue"},
    dict(zip("LMXJVSD", DAYS, strict=True)),
)
EXCEPT = re.compile(r"\b(?:but not|not|except|but|excepto|salvo|menos|au(?:ss|ß)er|nicht)\b")
_FILLERS = re.compile(r"^((on|every|each|only|from|de|los|el|cada|solo|am|von|jeden|nur) )+(?!day)")
_AND = re.compile(r" ?[,;/+&|] ?| (?:and|y|und) ")
_TO = re.compile(r" ?(?:[-–—−]|\.\.+) ?| (?:to|through|thru|until|a|bis) ")


def parse_weekdays(cell: str) -> tuple[int, ...]:
    """With Monday as 0."""
    wanted, *barred = EXCEPT.split(with_whole_names(cell[:200]).lower(), 1)
    days = _days(wanted) if words_of(wanted) or not barred else set(range(7))
    never = _days(barred[0]) if barred else set()
    if min(days - never, default=-1) < 0 or -1 in never or (barred and not never):
        raise CellError(f'{quoted(cell)} is not known. Write Mon-Fri, "Sat, Sun" or weekdays.')
    return tuple(sorted(days - never))


def with_whole_names(cell: str) -> str:
    """Where a cell has only capital initials, as in "MWF", "T/Th" or the Spanish "L-V"."""
    for initials in _INITIALS:
        letter = "|".join(sorted(initials, key=len, reverse=True))
        if re.fullmatch(rf"(({letter})[ ,;/+&.-]*){{2,14}}", cell) and weekday_named(cell) < 0:
            parts = re.split(f"({letter})", cell.replace(".", ""))
            return " ".join(" ".join(initials.get(part, part) for part in parts).split())
    return cell


def names_days(word: str) -> bool:
    """Whether one word among times does. "Always" and "any" are about the times there."""
    name = "".join(words_of(word))
    return (
        weekday_named(name) >= 0
        or any(re.fullmatch(s, name) for s in [*_SETS][:2])
        or name == "daily"
    )


def _days(text: str) -> set[int]:
    """With -1 for what is not known."""
    days: set[int] = set()
    for part in filter(None, _AND.split(text.strip(" ()"))):
        part = _FILLERS.sub("", part.strip())
        name = "".join(words_of(part))
        if named := [each for names, each in _SETS.items() if re.fullmatch(names, name)]:
            days.update(named[0])
            continue
        for span in _TO.sub("-", part).split():
            ends = [weekday_named(end) for end in span.split("-")]
            if len(ends) > 2 or min(ends) < 0:
                days.add(-1)
            else:
                days.update((ends[0] + k) % 7 for k in range((ends[-1] - ends[0]) % 7 + 1))
    return days


def weekdays_text(days: Collection[int]) -> str:
    """As `parse_weekdays` reads it back."""
    runs = groupby(enumerate(sorted(days)), key=lambda pair: pair[1] - pair[0])
    names = ([WEEKDAYS[day][:3] for _, day in run] for _, run in runs)
    return " + ".join("-".join(dict.fromkeys((run[0], run[-1]))) for run in names)


def weekday_named(text: str) -> int:
    """With Monday as 0, and -1 for none."""
    word = "".join(words_of(text))
    found = [k for k, names in enumerate(_NAMES) if re.search(rf"\b{re.escape(word)}", names)]
    if word == "do":
        return 3  # as in the German "Mo-Do"; Spanish has "dom"
    return found[0] if len(word) > 1 and len(found) == 1 else -1
