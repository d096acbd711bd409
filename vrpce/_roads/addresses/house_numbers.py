"""House numbers: 12a, 4 bis, 4-6, 1523/7, 12 к2, and the flat that may follow."""

import re
import string
from collections.abc import Sequence
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from vrpce._roads.addresses.vocabulary import AFTER_NUMBER, BUILDING, WITHIN_A_HOUSE
from vrpce._roads.addresses.words import Word, words_of

Number = tuple[str, ...]  # ("12", "a"), ("4", "-", "6"); a flat follows a "/"

_WIDEST_RANGE = 40
_WIDEST_TYPED_RANGE = 8  # 12-14 are neighbours, and 12-40 may be a flat in number 40
_FLAT_FIRST = re.compile(
    r"""(?<![\w/-])
    (?P<mark>(\#|u|unit|apt|apartment|app|appt|flat|suite|ste|shop|office|room|level)\.?\ ?\#?)?
    (?P<both>(?P<flat>[a-z]?\d{1,5}[a-z]?|[a-z]) (?P<link>\ ?/\ ?|[-–])
    (?P<house>\d{1,6}[a-z]?([-–]\d{1,6})?))
    (?=(?P<comma>,?)\ +\w)""",
    re.IGNORECASE | re.VERBOSE,
)


class Fit(IntEnum):
    EXACT = 0
    WITHIN = 1  # a flat of that house, or one number of its range
    NEXT_DOOR = 2  # 12a for 12
    NONE = 3


class FlatFirst(NamedTuple):
    """12/87 before a street, read as Australians and Canadians do: flat 12 of number 87."""

    address: str  # without the flat
    house: Number
    typed: str
    as_one: Number  # the other reading: flat 87 of number 12, or a range
    certain: bool  # a word such as Unit says which is the flat


def flat_first(address: str) -> FlatFirst | None:
    if not (found := _FLAT_FIRST.search(address)):
        return None
    flat, house, marked = found["flat"], found["house"], bool(found["mark"])
    width = int(house) - int(flat) if (flat + house).isdecimal() else 0
    is_range = "/" not in found["link"] and 0 < width <= _WIDEST_TYPED_RANGE
    if not marked and (is_range or flat.isalpha()):  # C/45 is a street, and D-80331 a postcode
        return None
    return FlatFirst(
        f"{address[: found.start()]}, {address[found.start('house') :]}",
        number_of(words_of(house)),
        found["both"],
        number_of(words_of(found["both"].lstrip(string.ascii_letters))),
        marked and not (is_range or found["comma"]),
    )


def continues_number(word: Word) -> bool:
    if word.gap == ",":
        return word.text in BUILDING and len(word.text) > 1
    if word.text.isdigit():
        return len(word.text) < 4 or word.gap in ("/", "-")
    return len(word.text) <= 2 or word.text in AFTER_NUMBER or word.text in BUILDING


def number_of(words: Sequence[Word]) -> Number:
    parts: list[str] = []
    for k, word in enumerate(words):
        before_digits = k + 1 < len(words) and words[k + 1].text.isdigit()
        if word.text.isdigit():
            if k and words[k - 1].text.isdigit():
                parts.append("-" if word.gap == "-" else "/")
            elif parts and parts[-1] not in ("k", "s", "/") and words[k - 1].text not in BUILDING:
                # 12 B 34 is a staircase and a flat; 12b/34 is a flat in 12b.
                parts.insert(len(parts) - (words[k - 1].gap == " "), "/")
            parts.append(word.text.lstrip("0") or "0")
        elif word.text in BUILDING and (
            len(word.text) > 1 or (before_digits and _packed(words, k))
        ):
            parts += filter(None, [BUILDING[word.text]])
        elif word.text in WITHIN_A_HOUSE and k and (before_digits or len(word.text) > 1):
            parts.append("/")
        else:
            parts.append(word.text[0] if word.text in AFTER_NUMBER else word.text)
    return tuple(parts)


def _packed(words: Sequence[Word], k: int) -> bool:
    """A Latin C before a flat is a staircase; in 12c1 it stands for the Cyrillic letter."""
    return words[k].text != "c" or words[k + 1].gap == ""


@lru_cache(maxsize=50_000)
def numbers_in(tag: str) -> tuple[Number, ...]:
    """The numbers of one house on the map, which may list several."""
    parts = [tag] if re.search(r",\s*\D", tag) else re.split("[;,]", tag)
    return tuple(filter(None, (number_of(words_of(part)) for part in parts)))


def leading(number: Number) -> int | None:
    return next((int(part[:9]) for part in number if part.isdigit()), None)


def fit(typed: Number, mapped: Number) -> Fit:
    if _bare(typed) == _bare(mapped):
        return Fit.EXACT
    house, mapped_house = _house(typed), _house(mapped)
    if _bare(house) == _bare(mapped) or typed == mapped_house or _in_range(house, mapped_house):
        return Fit.WITHIN
    if len(typed) > len(mapped) and _bare(typed)[: len(_bare(mapped))] == _bare(mapped):
        is_flat = typed[len(mapped)] in ("/", "-") or typed[len(mapped)] == mapped[-1]
        return Fit.WITHIN if is_flat else Fit.NEXT_DOOR
    if mapped[1:2] == ("/",) and typed in (mapped[2:], (*mapped[2:], "/", mapped[0])):
        return Fit.WITHIN  # 1523/7 is a number in the land register, and one in the street
    if typed[1:2] in (("/",), ("-",)) and typed[2:] == mapped:
        return Fit.NEXT_DOOR  # some countries write the flat first
    return Fit.NEXT_DOOR if typed[0] == mapped[0] or _in_range(typed[:1], mapped) else Fit.NONE


def _bare(number: Number) -> Number:
    return tuple(part for part in number if part not in ("/", "-"))


def _house(number: Number) -> Number:
    return number[: number.index("/")] if "/" in number else number


def _in_range(typed: Number, mapped: Number) -> bool:
    if len(typed) != 1 or mapped[1:2] != ("-",) or not "".join((*typed, *mapped[::2])).isdigit():
        return False
    number, first, last = (int(part[:9]) for part in (typed[0], mapped[0], mapped[2]))
    step = 1 if (last - first) % 2 else 2
    return last - first <= _WIDEST_RANGE and number in range(first, max(first, last) + 1, step)
