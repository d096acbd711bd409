"""How far a street's name as it was typed is from a name on the map. A typo costs 1."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from rapidfuzz.distance import OSA, LCSseq

from vrpce._roads.addresses.vocabulary import (
    ENDINGS,
    MEANINGS,
    NUMERALS,
    QUALIFIERS,
    SPELT_NUMBERS,
    TENS,
    Role,
)
from vrpce._roads.addresses.words import Word

SURE = 1.35  # a typo and a trifle
USABLE = 2.1
WORTH_SHOWING = 3.2

_LEFT_OUT = {Role.PARTICLE: 0.15, Role.TITLE: 0.6, Role.TYPE: 0.6, Role.QUALIFIER: 1.5}
_ADDED = _LEFT_OUT | {Role.TYPE: 0.3}  # Polish and Greek maps leave the word for street out
_SWAPPED = {Role.PARTICLE: 0.7, Role.TITLE: 0.6, Role.TYPE: 1.3, Role.QUALIFIER: 0}
_ENDING = 1.4  # Berg and Bergstrasse are seldom one place


class Form(NamedTuple):
    """A name taken apart. A dot at a word's end marks an abbreviation."""

    own: tuple[str, ...]
    common: tuple[str, ...]  # the words of the vocabulary
    ending: str = ""  # the one of those that was written onto another word

    @property
    def key(self) -> str:
        return "".join(self.own).replace(".", "")


class StreetName(NamedTuple):
    whole: str
    forms: tuple[Form, ...]
    typed_first: bool  # Via Roma, not Main Street: there, people leave out a person's first names
    has_type: bool
    words: tuple[str, ...]

    @property
    def keys(self) -> set[str]:
        return {self.whole, *(form.key for form in self.forms)}


def as_typed(words: Sequence[Word]) -> str:
    """What `street_name` takes. P.za and пр-т are one word each."""
    texts: list[str] = []
    for k, word in enumerate(words):
        before = words[k - 1]
        split = k and (word.gap == "-" or (before.dotted and word.text not in MEANINGS))
        if split and len(before.text) <= 2 and _is_type(before.text + word.text):
            texts[-1] = before.text + word.text
        elif not (k and before.text.isdigit() and (word.gap, word.text) == ("", "e")):  # 2e
            texts.append(word.text + "." * word.dotted)
    return " ".join(texts)


@lru_cache(maxsize=50_000)
def street_name(text: str) -> StreetName:
    """`text` is in plain words."""
    words = _with_digits(text.split())
    bare = [word.rstrip(".") for word in words]
    types = [k for k, word in enumerate(bare) if _is_type(word)]
    common = [k for k, word in enumerate(bare) if word in MEANINGS]
    if len(common) == len(words):  # Avenue D, Via del Corso, North Street
        common = _around_own_word(bare, types)
    own = [w.rstrip(".") if w[0].isdigit() else w for k, w in enumerate(words) if k not in common]
    forms = [Form(tuple(own), tuple(bare[k] for k in common))]
    for k, word in enumerate(own):
        if stem := _stem(word):
            ending = word.rstrip(".")[len(stem) :]
            forms.append(Form((*own[:k], stem, *own[k + 1 :]), (*forms[0].common, ending), ending))
    has_type = len(forms) > 1 or any(_is_only_type(bare[k], k) for k in common)
    # A typo in "de la", "Saint" or the Court of Court Street makes an unknown word of it. So all
    # but one word for street can count as letters too.
    qualifiers = [k for k in common if _role(bare[k]) is Role.QUALIFIER]
    for chosen in [[k] for k in types if _is_only_type(bare[k], k)] or [[]]:
        frame = sorted({*chosen, *qualifiers})
        if frame != common and len(frame) < len(bare):
            letters = "".join(word for k, word in enumerate(bare) if k not in frame)
            forms.append(Form((letters,), tuple(bare[k] for k in frame)))
    for k in (k for k in common if len(words[k]) == 2 and words[k][1] == "."):  # or an initial
        forms.append(Form((words[k], *own), tuple(bare[j] for j in common if j != k)))
    whole = re.sub(r"(\D)\1\1+", r"\1\1", "".join(bare))  # Schlossstrasse, or Schlosstrasse
    return StreetName(whole, tuple(forms), not has_type or 0 in types, has_type, tuple(words))


def _with_digits(words: list[str]) -> list[str]:
    """Thirteenth as 13, and Twenty-First as 21."""
    found: list[str] = []
    for word in words:
        numeral = NUMERALS.get(word, word)
        if found and found[-1] in TENS and numeral != word and len(numeral) == 1:
            found[-1] = str(TENS[found[-1]] + int(numeral))
        else:
            found.append(numeral)
    return found


def _around_own_word(words: list[str], types: list[int]) -> list[int]:
    """The common words of a name whose own word looks common too, as the K of K Street NW."""
    if not types or len(words) == 1:
        return []
    kind = max(types, key=lambda k: len(words[k]) > 1)
    own = kind - 1 if kind else 1
    qualifiers = {k for k, word in enumerate(words) if _role(word) is Role.QUALIFIER}
    return sorted({kind, *qualifiers} - {own})


@lru_cache(maxsize=50_000)
def mended(name: StreetName) -> tuple[StreetName, ...]:
    """What `name` is if one of its words is North, Upper or the like, with a typo."""
    return tuple(
        street_name(" ".join((*name.words[:k], qualifier, *name.words[k + 1 :])))
        for k, word in enumerate(name.words)
        if len(name.words) > 1 and word.rstrip(".") not in MEANINGS
        for qualifier in QUALIFIERS
        if OSA.distance(word.rstrip("."), qualifier, score_cutoff=1) == 1
    )


@lru_cache(maxsize=50_000)
def difference(typed: StreetName, mapped: StreetName) -> float:
    return min([_as_spelt(typed, mapped), *(1 + _as_spelt(n, mapped) for n in mended(typed))])


def _as_spelt(typed: StreetName, mapped: StreetName) -> float:
    if typed.whole == mapped.whole:
        return 0 if typed.forms[0].key == mapped.forms[0].key else 0.02
    # A typo in the word for street hides that word, and then only the whole can be compared.
    whole = math.inf if typed.has_type and mapped.has_type else _typos(typed.whole, mapped.whole)
    return min(
        whole,
        *(
            _common_words(a, b)
            + min(_typos(a.key, b.key), _own_words(a.own, b.own, mapped.typed_first))
            for a in typed.forms
            for b in mapped.forms
        ),
    )


def _is_type(word: str) -> bool:
    return any(role is Role.TYPE for role, _ in MEANINGS.get(word, ()))


def _is_only_type(word: str, position: int) -> bool:
    return _role(word) is Role.TYPE or (position == 0 and _is_type(word))


def _stem(word: str) -> str:
    word = word.rstrip(".")
    ending = next((e for e in ENDINGS if word.endswith(e) and len(word) > len(e) + 1), "")
    return word[: -len(ending)] if ending else ""


def _typos(typed: str, mapped: str) -> float:
    if typed == mapped:
        return 0
    edits, length = OSA.distance(typed, mapped), max(len(typed), len(mapped))
    if edits > max(1, length // 3) or length < 3:
        return math.inf
    if re.findall(r"\d+", typed) != re.findall(r"\d+", mapped):
        return math.inf
    return edits + 0.5 * (length < 4) if edits <= max(1, length // 5) else 3


def _common_words(typed: Form, mapped: Form) -> float:
    added, left_out = [], list(mapped.common)
    for word in sorted(typed.common, key=lambda word: len(MEANINGS[word])):
        twin = next((other for other in left_out if MEANINGS[word] & MEANINGS[other]), None)
        if twin:
            left_out.remove(twin)
        else:
            added.append(word)
    cost = sum(_ENDING if word == typed.ending else _ADDED[_role(word)] for word in added)
    cost += sum(_ENDING if word == mapped.ending else _LEFT_OUT[_role(word)] for word in left_out)
    cost += sum(_SWAPPED[role] for role in {*map(_role, added)} & {*map(_role, left_out)})
    return cost


def _role(word: str) -> Role:
    """Of a word that has several, the one that weighs most, unless it is a plain particle."""
    roles = {role for role, _ in MEANINGS[word]}
    return next(r for r in (Role.PARTICLE, Role.QUALIFIER, Role.TYPE, Role.TITLE) if r in roles)


def _own_words(typed: tuple[str, ...], mapped: tuple[str, ...], may_shorten: bool) -> float:
    """Word by word and in any order, with initials and abbreviations."""
    left_out, cost, letters = list(mapped), 0.0, 0
    for word in sorted(typed, key=len, reverse=True):
        price, twin = min(((_word(word, w), w) for w in left_out), default=(math.inf, ""))
        if price < math.inf:
            left_out.remove(twin)
            letters += len(word.rstrip("."))
        elif (at := _initials_at(word.rstrip("."), left_out)) >= 0:
            del left_out[at : at + len(word.rstrip("."))]
            price = 0.4
        elif len(word.rstrip(".")) == 1 and word[0].isalpha():
            price = 1.4
        cost += price
    if letters < 3 and cost > 0:
        return math.inf
    if left_out:
        first_names = may_shorten and mapped[-1] not in left_out and "".join(left_out).isalpha()
        cost += (0.6 if first_names else 1.4) + 0.2 * len(left_out)
    return cost


def _initials_at(letters: str, words: list[str]) -> int:
    """Where JJ stands for Jean-Jacques, or -1."""
    return "".join(word[0] for word in words).find(letters) if letters.isalpha() else -1


def _word(typed: str, mapped: str) -> float:
    short = typed.rstrip(".")
    if short == mapped or MEANINGS.get(short, frozenset()) & MEANINGS.get(mapped, frozenset()):
        return 0
    if short.isdigit() or mapped.isdigit():
        same = SPELT_NUMBERS.get(short, short) == SPELT_NUMBERS.get(mapped, mapped)
        return 0.1 if same else math.inf
    shortened = typed != short or len(short) == 1 or 0 < len(_stem(mapped)) < len(short)
    if (shortened and mapped.startswith(short)) or (len(mapped) == 1 and short[0] == mapped):
        return 0.2
    if (
        typed != short
        and short[-1] == mapped[-1]
        and LCSseq.similarity(short, mapped) == len(short)
    ):
        return 0.3  # Fco. for Francisco
    if typed != short and len(short) > 6:
        return min(_typos(short, mapped[: len(short) + k]) for k in (-1, 0, 1)) + 0.2
    return _typos(short, mapped)
