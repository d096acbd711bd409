"""Text in any script and case as plain lower-case words and numbers."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from anyascii import anyascii

_IDEOGRAPH = "\u3400-\u9fff"  # each is a word, since these scripts have no spaces
_WORD = re.compile(rf"\d+|[{_IDEOGRAPH}]|[^\W\d_{_IDEOGRAPH}]+")
_ORDINAL = re.compile(
    r"(?<=\d)(\.?[ºª°]|(st|nd|rd|th|er|re|ère|ere|ème|eme|ste|de|-?(ая|ый|ой|ий|ое|го)|-[яй]|-?go|й)\b)",
    re.IGNORECASE,
)
# Punctuation that does not part words, and what says nothing of the place.
_REWRITES = {
    re.compile(pattern, re.IGNORECASE): replacement
    for pattern, replacement in {
        r"(?<=\w)['’`´](?=s\b)": "",
        r"(?<=[a-z])\.?([ºª])\.?": r"\1. ",  # n.º, Mª
        r"\b([vp](?=\.le)|f(?=\.lli))\.(le|lli)\b": r"\1\2.",
        r"\b([ns])\.([ew])\.": r"\1\2",
        r"\bv[./]?d\b\.?": "van de ",
        r"\b(rond|rd)[- ](point|pt)\b": "rpt",
        r"\bdos(?= de )": "2",  # in Portuguese it is a particle
        r"\bc/o [^,\d]*,|\br/c\b|\b(bp|b\.p\.|lgh) ?\d+\b|\bh0\d{3}\b": ",",
    }.items()
}
_OPTIONAL = {"the", "and", "und", "et", "ag", "gmbh", "ltd", "llc", "inc", "sa", "srl", "bv", "oy"}
_BREAK = re.compile(r"[,;()#\n|،、]| [-–] ")


class Word(NamedTuple):
    text: str
    typed: str
    gap: str  # before it: "," for a break, "-" or "/" for a link, " ", or "" as in 12a
    dotted: bool  # as an abbreviation is


def words_of(text: str) -> list[Word]:
    for pattern, replacement in _REWRITES.items():
        text = pattern.sub(replacement, text)
    text = unicodedata.normalize("NFKC", _ORDINAL.sub(" ", text))
    words: list[Word] = []
    end = 0
    for found in _WORD.finditer(text):
        if folded := _fold(found[0]):
            between, end = text[end : found.start()], found.end()
            gap = _gap(between) if words else ","
            words.append(Word(folded, found[0], gap, text[end : end + 1] == "."))
    return words


def plain(text: str) -> str:
    """The same for all ways of typing the same words."""
    return " ".join(word.text for word in words_of(text))


def landmark_key(plain_name: str) -> str:
    """The same with or without "The", "and", "Ltd" and spaces."""
    return "".join(word for word in plain_name.split() if word not in _OPTIONAL)


def joined(words: Iterable[Word]) -> str:
    return "".join(word.text for word in words)


def spellings(name: str) -> set[str]:
    """A name in plain words: ü as u and as ue, and each half of a name in two languages."""
    names = {name, *re.split(r" - | / |;", name), re.sub(r"\(.*\)", "", name)}
    table = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa", "đ": "dj"})
    return {plain(each) for each in names | {n.lower().translate(table) for n in names}} - {""}


@lru_cache(maxsize=100_000)
def _fold(word: str) -> str:
    return re.sub("[^a-z0-9]", "", anyascii(word.casefold()).lower())


def _gap(between: str) -> str:
    if _BREAK.search(between):
        return ","
    return "/" if "/" in between else "-" if set(between) & set("-–") else " " if between else ""
