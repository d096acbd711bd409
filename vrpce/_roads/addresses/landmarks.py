"""An address that names a house or a shop, in place of a number or beside one."""

from collections.abc import Callable, Iterator
from typing import NamedTuple, get_args

from vrpce._roads.addresses.house_numbers import Fit, fit, numbers_in
from vrpce._roads.addresses.index import Index, Landmark, Likeness, Spot, metres
from vrpce._roads.addresses.match import Candidate
from vrpce._roads.addresses.options import ONE_PLACE, Option, judge_town
from vrpce._roads.addresses.readings import rest_of
from vrpce._roads.addresses.towns import town_key
from vrpce._roads.addresses.words import Word, landmark_key, plain, words_of

_MOST_WORDS = 30
_LONGEST_NAME = 8  # words
_SHORTEST = {"typo": 8, "part": 5}  # letters
_BESIDE = 200  # metres from a street's points, which lie some 150 m apart
_UP_ITS_DRIVE = 1000  # metres, for a house that names the street as its own
_CLOSE = 0.45  # of cost, for other readings of the street

Search = Callable[[str, Index], list[Option]]


class Named(NamedTuple):
    candidate: Candidate
    doubt: str  # "" if the street, the town or the postcode bears the name out


def landmarks_in(address: str, index: Index, search: Search) -> list[Named]:
    """The places of the longest name that the address holds. `search` finds its street."""
    words = words_of(address[:500])[:_MOST_WORDS]
    for likeness in get_args(Likeness):
        for span, key in _names(words, index, likeness):
            if not (landmarks := index.landmarks(key, likeness)):
                continue
            found: list[Named] = []
            judged = _judged(landmarks, words, span, index, search)
            if likeness == "part":
                doubt = "the map has only a longer name like it"
                judged = (each._replace(doubt=doubt) for each in judged if not each.doubt)
            for named in sorted(judged, key=lambda each: bool(each.doubt)):
                at = named.candidate.position
                if all(metres(at, other.candidate.position) > ONE_PLACE for other in found):
                    found.append(named)
            if found:
                return found
    return []


def _names(words: list[Word], index: Index, likeness: Likeness) -> Iterator[tuple[range, str]]:
    """What may be a name, and its key: the words after a comma, the longest run first."""
    starts = [k for k, word in enumerate(words) if word.gap == ","]
    for length in range(_LONGEST_NAME, 0, -1):
        for span in (range(k, k + length) for k in starts if k + length <= len(words)):
            text = " ".join(words[k].text for k in span)
            key, is_whole = landmark_key(text), span.stop in (*starts, len(words))
            if likeness != "same" and not (is_whole and len(key) >= _SHORTEST[likeness]):
                continue
            # A station or an inn may be named after its town or its street.
            if not (key.isdigit() or index.towns.named(town_key(text)) or index.has_street(text)):
                yield span, key


def _judged(
    landmarks: list[Landmark], words: list[Word], span: range, index: Index, search: Search
) -> Iterator[Named]:
    rest = rest_of(words, span, set(span), index.towns)
    others = "".join(f"{word.gap}{word.typed}" for k, word in enumerate(words) if k not in span)
    options = search(others, index) if rest.unknown else []
    streets = [o for o in options if o.usable and o.total <= options[0].total + _CLOSE]
    for name, spot in landmarks:
        locality = index.towns.of_house(spot.position, spot.town, spot.suburb, spot.postcode)
        if streets:
            doubts = [o.doubt for o in streets if _lies_on(spot, o)]
            doubt, usable = min(doubts, default=""), bool(doubts)
        else:
            _, doubt, usable = judge_town(rest, locality, spot.position, index.towns)
            usable = usable and not rest.touching
            if rest.unknown:
                doubt = doubt or f'the map has the name, but not "{" ".join(rest.unknown)}"'
            elif not (rest.towns or rest.postcodes):
                doubt = doubt or "it is only a name, with no street or town"
        if usable:
            parts = (name, f"{spot.name} {spot.number}".strip(), locality.town)
            position = round(spot.position[0], 6), round(spot.position[1], 6)
            yield Named(Candidate(", ".join(filter(None, parts)), position), doubt)


def _lies_on(spot: Spot, street: Option) -> bool:
    typed = street.reading.number
    if street.is_house:
        return metres(spot.position, street.candidate.position) <= ONE_PLACE
    if typed and {fit(typed, each) for each in numbers_in(spot.number)} == {Fit.NONE}:
        return False
    away = min(metres(spot.position, each.position) for each in street.stretch.spots)
    same_name = plain(spot.name) == plain(street.stretch.spots[0].name)
    return away <= (_UP_ITS_DRIVE if same_name else _BESIDE) and (same_name or not spot.name)
