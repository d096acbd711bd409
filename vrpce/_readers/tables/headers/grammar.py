"""The grammar of a header: a name, and perhaps a unit, a format, a rate and remarks.

In "Unloading 2 (min per pallet, estimated)" the name is "unloading", the number 2, the unit "min",
the rate "pallet" and the remark "estimated". A unit is a whole word in a unit's place: alone in
brackets, or at an end of the name.
"""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple


def word_set(words: str) -> frozenset[str]:
    return frozenset(words.split())


def by_word(groups: Mapping[str, float]) -> dict[str, float]:
    return {word: value for words, value in groups.items() for word in words.split()}


SECONDS = by_word(
    {
        "ms millisecond milliseconds": 0.001,
        "s sec secs second seconds seg segs segundo segundos sek sekunden secondes": 1,
        "m min mins mn minute minutes minuto minutos minuten minuti": 60,
        "h hr hrs hs hour hours hora horas std stunden heure heures": 3600,
        "d day days dia dias": 86400,
    }
)
KILOMETRES = by_word(
    {
        "m metre metres meter meters metro metros mts": 0.001,
        "km kms kilometre kilometres kilometer kilometers kilometro kilometros": 1,
        "mi mile miles milla millas": 1.609344,
        "ft feet": 0.0003048,
        "yd yds yards": 0.0009144,
    }
)
DEGREES = frozenset(("deg", "degree", "degrees", "grados", "wgs84", "dd"))
UNITS = frozenset((*SECONDS, *KILOMETRES, *DEGREES))
# At the start of a name these are units. "Hora inicio" and "Second window" start otherwise.
LEADING_UNITS = frozenset(["seconds", "minutes", "mins", "hours", "segundos", "minutos", "horas"])
_FILLERS = word_set(
    "in en approx aprox approximate avg average est estimated estimado decimal decimals "
    "decimales whole total max local time as format formato"
)
_FORMS = {
    "h:mm": r"(hh?|hrs?|hours?|horas?) ?: ?(mm?|mins?|minutes|minutos)( ?: ?(ss?|sec))?|hh[ _]mm",
    "mm:ss": r"(mm?|mins?|minutes|minutos) ?[:'_] ?(ss?|secs?|seg|seconds|segundos)",
    "mm.ss": r"(mm?|min)[.,](ss|sec|seg)",
    "h.mm": r"(hh?|hrs?|hours|horas)[.,](mm|mins?|minutes|minutos)",
    "hhmmss": r"hhmmss",
    "hhmm": r"hh?mm|military|militar",
    "24h": r"24[ -]?(h|hrs?|hours?|horas)( clock)?",
    "12h": r"12[ -]?(h|hrs?|hours?|horas)( clock)?|am ?/ ?pm",
    "pm": r"(?<=\()p\.? ?m\.?(?=\))",
    "am": r"(?<=\()a\.? ?m\.?(?=\))",
}
_BRACKET = re.compile(r"[(\[{]([^)\]}]*)[)\]}]?")
_PLURAL = re.compile(
    r"\b(min|minute|minuto|hr|hour|hora|sec|second|pallet|crate|box|unit|item|parcel)\(e?s\)"
)
_RATE = re.compile(
    r"(?<![^\W_])(?:per|por|each)(?![^\W_])"
    r"|(?:(?<=[€$£])|(?<=cost)|(?<=coste)|(?<=eur)|(?<=usd)|(?<=min)|(?<=mins)|(?<=minutes)"
    r"|(?<=sec)|(?<=kg)|(?<=\bh)|(?<=\bs)|(?<=time)) ?/"
)


class Header(NamedTuple):
    text: str
    words: tuple[str, ...]  # outside the brackets
    number: int  # of "Window 2"; otherwise 0
    unit: str  # a word of `UNITS`, or ""
    form: str  # a key of `_FORMS`, or ""
    per: tuple[str, ...]
    remarks: tuple[str, ...]  # whatever else stands in brackets

    def size(self, units: Mapping[str, float]) -> float | None:
        return units.get(self.unit)


def words_of(text: str) -> list[str]:
    """ "Tiempo de servicio" and "tiempoServicio" give the same words."""
    if not text or (text.isascii() and text.isdecimal()):  # as most cells of a long table are
        return [text] if text else []
    return re.findall(r"[^\W_]+(?:['’]s)?", _folded(text))


def name_words(text: str) -> list[str]:
    return [word for word in words_of(text) if word not in ("de", "del", "of", "the")]


@lru_cache(maxsize=4096)
def parse_header(text: str) -> Header:
    rest = _PLURAL.sub(r"\1s", _folded(text).replace("#", " no ").replace("n°", " no "))
    rest, form = re.sub(r"\b1 ?[&+] ?2\b", " ", rest), ""  # both lines of an address
    for key, pattern in _FORMS.items():
        rest, found = re.subn(rf"(?<![^\W_])(?:{pattern})(?![^\W_])", " ", rest)
        form = form or (key if found else "")
    name, per = _split_rate(_BRACKET.sub(" ", rest))
    unit, remarks = "", []
    for part in re.split("[,;]", ",".join(_BRACKET.findall(rest))):
        words, rate = _split_rate(part)
        own_unit, per = _unit_among(words), per or rate
        unit = unit or own_unit
        if (words := [word for word in words if word not in _FILLERS]) not in ([], [own_unit]):
            remarks.append(" ".join(words))
    number = 0
    if len(name) > 1 and (digits := [word for word in name if re.fullmatch("[1-9]", word)]):
        number = int(digits[0])
        name.remove(digits[0])
    if not unit and name:
        unit = name[-1] if name[-1] in UNITS else name[0] if name[0] in LEADING_UNITS else ""
    return Header(text, tuple(name), number, unit, form, tuple(per), tuple(remarks))


def is_unit(text: str) -> bool:
    """Whether a cell could stand in a row of units under the header."""
    header = parse_header(f"_ ({text.strip('()[]')})")
    known = all(remark in ("kg", "t", "m3", "l", "units") for remark in header.remarks)
    return known or (text[:1] in "([" and not any(map(str.isdigit, text)))


def _folded(text: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:200])
    bare = "".join(c for c in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(c))
    return bare.lower().replace("ß", "ss")


def _split_rate(text: str) -> tuple[list[str], list[str]]:
    before, *after = _RATE.split(re.sub(r"(?<=[a-z]{2})(?<!wgs)(?=[1-9]\b|[1-9]_)", " ", text), 1)
    return name_words(before), name_words("".join(after))


def _unit_among(words: list[str]) -> str:
    """ "minutes after midnight" names a unit, but "driver's note" and "half hours" do not."""
    first, *others = [word for word in words if word not in _FILLERS] or [""]
    if not others or others[0] in ("after", "since", "from", "desde"):
        return first if first in UNITS else ""
    ends = [first, *words[-1:] * (words[-2] in ("in", "en"))]
    return next((w for w in ends if w in UNITS and len(w) > 1 and w not in ("second", "day")), "")
