"""The ways to take an address apart. No order of its parts is assumed: the map decides."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from vrpce._roads.addresses.house_numbers import Number, continues_number, flat_first, number_of
from vrpce._roads.addresses.street_names import StreetName, as_typed, street_name
from vrpce._roads.addresses.towns import Towns, town_key
from vrpce._roads.addresses.vocabulary import BEFORE_NUMBER, IDLE, WITHIN_A_HOUSE
from vrpce._roads.addresses.words import Word, joined, words_of

_MOST_WORDS = 30
_LONGEST_NAME = 9  # words
_LONGEST_PHRASE = 6  # of a town, a postcode or a house number
_FLAT_FIRST = 0.13  # of cost: a house that is numbered 12/87 comes first
_AGAINST_THE_MARK = 1.0  # for Unit 12/87 as number 12: worse than a place on the street near 87
_POSTCODE = re.compile(
    r"\d{5} \d{4}|\d{4,5} \d{3}|\d{4} [a-z]{2}|\d{4,7}|\d{3} \d{2,4}|\d{2} \d{3}"
    r"|[a-z]{1,2} \d{1,2}( [a-z])? \d [a-z]{2}|[a-z] \d [a-z] \d [a-z] \d"
)


@dataclass
class Rest:
    """What an address holds besides its street and number."""

    towns: list[tuple[str, frozenset[str]]] = field(default_factory=list)  # as typed, and keys
    postcodes: list[str] = field(default_factory=list)
    unknown: list[str] = field(default_factory=list)
    touching: bool = False  # an unknown word may be part of the street's name
    cost: float = 0


class Reading(NamedTuple):
    street: StreetName
    number: Number
    typed_number: str
    number_first: bool
    rest: Rest
    doubt: str = ""  # if the number can be read another way
    unless_exact: bool = False  # no doubt is left where the map has the number just so


def readings_of(address: str, towns: Towns) -> list[Reading]:
    """Those that leave least unexplained come first."""
    readings = _as_typed(address[:500], towns)
    if flat := flat_first(address[:500]):
        doubt = f"either part of {flat.typed} may be the house number"
        for k, reading in enumerate(readings):
            if reading.number_first and reading.number == flat.as_one:
                reading.rest.cost += _AGAINST_THE_MARK * flat.certain
                readings[k] = reading._replace(doubt=doubt, unless_exact=True)
        for reading in _as_typed(flat.address, towns):
            if reading.number_first and reading.number == flat.house:
                reading.rest.cost += 0 if flat.certain else _FLAT_FIRST
                readings.append(reading._replace(doubt="" if flat.certain else doubt))
    return sorted(readings, key=lambda reading: reading.rest.cost)


def _as_typed(address: str, towns: Towns) -> list[Reading]:
    words = words_of(address)[:_MOST_WORDS]
    readings = []
    for street, number, used in _splits(words):
        rest = rest_of(words, street, used, towns)
        digits = [words[k] for k in number]
        if not digits:
            rest.cost += 0.2
        elif joined(digits[:1]) in towns.postcodes:
            rest.cost += 0.6
        typed = "".join(word.gap.strip(",") + word.typed for word in digits).strip(" -/")
        name = street_name(as_typed(words[street.start : street.stop]))
        readings.append(Reading(name, number_of(digits), typed, number.start < street.start, rest))
    return readings


class Split(NamedTuple):
    street: StreetName
    number: Number
    number_first: bool
    others: list[Word]


def splits_of(address: str) -> Iterator[Split]:
    """Each street and number that an address may hold, with its other words. It needs no map."""
    words = words_of(address[:500])[:_MOST_WORDS]
    for street, number, used in _splits(words):
        name = street_name(as_typed(words[street.start : street.stop]))
        others = [word for k, word in enumerate(words) if k not in used]
        yield Split(
            name, number_of([words[k] for k in number]), number.start < street.start, others
        )


def _splits(words: list[Word]) -> Iterator[tuple[range, range, set[int]]]:
    """A street beside a number, or alone; and all the words that the two take up."""
    size = len(words)
    names = [
        range(start, stop)
        for start in range(size)
        for stop in range(start + 1, min(start + _LONGEST_NAME, size) + 1)
        if all(word.gap != "," for word in words[start + 1 : stop])
        and not joined(words[start:stop]).isdigit()
    ]
    for name in names:
        yield name, range(0), set(name)
    for first in (k for k, word in enumerate(words) if word.text.isdigit()):
        before = words[first - 1] if first else None
        if before and words[first].gap in ("/", "-") and before.text.isdigit():
            continue
        if before and words[first].gap != "," and _is_flat(before):
            continue
        marked = {first - 1} if before and before.text in BEFORE_NUMBER else set()
        for stop in range(first + 1, min(first + _LONGEST_PHRASE, size) + 1):
            if stop > first + 1 and not continues_number(words[stop - 1]):
                break
            if any(_is_postcode(words[k:stop]) for k in range(first + 1, stop)):
                break
            if stop < size and _is_attached(words[stop]):
                continue
            number = range(first, stop)
            for name in names:
                if name.start == stop or name.stop == first - len(marked):
                    yield name, number, {*name, *number, *marked}
                elif name.stop == first:
                    yield name, number, {*name, *number}


def _is_flat(word: Word) -> bool:
    """Short ones may as well end a street's name: Ferenciek tere, Rákóczi tér."""
    return word.text in WITHIN_A_HOUSE and word.gap == "," and len(word.text) > 1


def _is_postcode(words: list[Word]) -> bool:
    shaped = _POSTCODE.fullmatch(" ".join(word.text for word in words))
    return bool(shaped) and words[0].gap in (" ", ",")


def _is_attached(word: Word) -> bool:
    return word.gap in ("", "/", "-") and continues_number(word) and word.typed < "\u3400"


def rest_of(words: list[Word], street: range, used: set[int], towns: Towns) -> Rest:
    rest = Rest()
    start = 0
    while start < len(words):
        if start in used:
            start += 1
            continue
        stop = start + 1
        while stop < len(words) and stop not in used and words[stop].gap != ",":
            stop += 1
        length = _explain(words[start : min(stop, start + _LONGEST_PHRASE)], towns, rest)
        if not length:
            word, length = words[start], 1
            touching = (start == street.stop and word.gap != ",") or (
                start + 1 == street.start and words[street.start].gap != ","
            )
            if touching or (len(word.text) > 2 and not word.text.isdigit()):
                rest.unknown.append(word.typed)
                rest.touching |= touching
                rest.cost += 1.5 if touching else 0.7
            else:
                rest.cost += 0.3  # a district's number, a state's letters, a floor
        start += length
    return rest


def _explain(words: list[Word], towns: Towns, rest: Rest) -> int:
    """How many of the first words are something known, which is noted in `rest`."""
    phrases = [words[:length] for length in range(len(words), 0, -1)]
    for phrase in phrases:
        key = town_key(" ".join(word.text for word in phrase))
        if joined(phrase) in towns.postcodes and (len(key) > 2 or len(words) == 1):
            rest.postcodes.append(joined(phrase))
            return len(phrase)
        if len(key) == 4 and f"0{key}" in towns.postcodes:  # a spreadsheet dropped the zero
            rest.postcodes.append(f"0{key}")
            return len(phrase)
        if keys := towns.named(key):
            if key not in towns.countries or towns.named(key) - towns.countries:
                rest.towns.append((" ".join(word.typed for word in phrase), keys))
            return len(phrase)
        if key in towns.countries:
            return len(phrase)
    for phrase in phrases:
        if _POSTCODE.fullmatch(" ".join(word.text for word in phrase)):
            known = [joined(part) for part in phrases if joined(part) in towns.postcodes]
            rest.postcodes.append(known[0] if known else joined(phrase))
            rest.cost += 0.1
            return len(phrase)
    if words[0].text in WITHIN_A_HOUSE and (len(words[0].text) > 1 or words[0].gap == ","):
        rest.cost += 0.05
        return 1 + sum(all(map(continues_number, words[1:k])) for k in (2, 3) if k <= len(words))
    if words[0].text in IDLE:
        rest.cost += 0.05
        return 1
    for phrase in phrases:
        if joined(phrase).isalpha() and (keys := towns.resembling(joined(phrase))):
            rest.towns.append((" ".join(word.typed for word in phrase), keys))
            rest.cost += 0.3
            return len(phrase)
    return 0
