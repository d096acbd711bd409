"""What a matrix says of itself in its corner, its titles and its sheet's name."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from vrpce._readers.tables.headers.grammar import (
    KILOMETRES,
    SECONDS,
    parse_header,
    word_set,
    words_of,
)

ORIGIN = re.compile(r"from|origins?|origen|sources?|src|desde|start|departure|von")
DESTINATION = re.compile(r"to|dest|destinations?|destinos?|targets?|dst|hasta|end|arrival|nach")


class Quantity(NamedTuple):
    plural: str
    units: Mapping[str, float]
    usual: float
    words: frozenset[str]


DISTANCES = Quantity(
    "distances", KILOMETRES, 1, word_set("distance distances dist distancia distancias")
)
TIMES = Quantity("times", SECONDS, 60, word_set("time times duration durations tiempo tiempos"))


def other_than(quantity: Quantity) -> Quantity:
    return TIMES if quantity is DISTANCES else DISTANCES


def unit_named(label: str, quantity: Quantity) -> str:
    """ "Kilometres at 8 a.m." names km. A speed, "8 h" or "day" names no unit of the values."""
    label = re.sub(
        r"(?i)\w+ ?(/|per |por ) ?(h|hr|hour|hora)\b|\d+ ?[a-z.]+|\brush hours?", " ", label
    )
    header = parse_header(label)
    words = [header.unit] + [word for word in words_of(label) if len(word) > 1]
    unclear = ("d", "day", "days", "dia", "dias", "hour", "hora", "second", "mi", "ms", "std")
    exact = words_of(label) == [header.unit] or f"({header.unit})" in label.lower()
    return next((w for w in words if w in quantity.units and (exact or w not in unclear)), "")


def says(label: str, quantity: Quantity) -> str:
    """The word that shows a label to be of this quantity, if it has one."""
    unit = unit_named(label, quantity)
    return unit * (unit != "m") or next((w for w in words_of(label) if w in quantity.words), "")


def is_turned(corner: str, titles: list[str]) -> bool:
    """Whether the columns are where from: "To \\ From", or a title that says so."""
    ends = [bool(DESTINATION.fullmatch(w)) for w in words_of(corner) if _is_end(w)]
    text = " ".join(words_of(" ".join(titles)))
    said = rf"\b(columns? (are |is )?({ORIGIN.pattern})|rows? (are |is )?({DESTINATION.pattern}))\b"
    return ends == [True, False] or re.search(said, text) is not None


def _is_end(word: str) -> bool:
    return bool(ORIGIN.fullmatch(word) or DESTINATION.fullmatch(word))
