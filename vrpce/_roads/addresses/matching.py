"""Choosing among the places that an address may mean, and grading the choice."""

from collections.abc import Sequence

import numpy as np

from vrpce._model.formula import great_circle
from vrpce._roads.addresses.house_numbers import Fit
from vrpce._roads.addresses.index import Index, metres
from vrpce._roads.addresses.landmarks import Named, landmarks_in
from vrpce._roads.addresses.match import Candidate, Grade, Match, Position
from vrpce._roads.addresses.options import ONE_PLACE, Option, options_of
from vrpce._roads.addresses.readings import Reading, readings_of
from vrpce._roads.addresses.street_names import WORTH_SHOWING
from vrpce._roads.progress import report

_MOST_CANDIDATES = 6
_MOST_READINGS = 40
_CLOSE = 0.45  # of cost: such an option is a rival, unless the best is without fault
_FAULTLESS = 0.12
_WELL_MAPPED = 10  # numbers: a street with fewer may well have a house that the map lacks
_SAME_STREET = 300  # metres
_SAME_TOWN = 2500


def match_all(
    addresses: Sequence[str], index: Index, known: Sequence[Position] = ()
) -> list[Match]:
    """Between equal candidates, the one nearest to the sure stops and to `known` comes first."""
    options: dict[str, list[Option]] = {}
    for done, address in enumerate(addresses):
        if done % 50 == 0:
            report("Looking up the addresses", done / len(addresses))
        if address not in options:
            options[address] = _search(address, index)
    matches = {address: _grade(found) for address, found in options.items()}
    named = {
        address: places
        for address, match in matches.items()
        if match.doubtful and (places := landmarks_in(address, index, _search))
    }
    matches |= {address: _with_landmarks(matches[address], named[address], []) for address in named}
    sure = [*known, *(m.position for m in matches.values() if m.position and not m.doubtful)]
    for address, match in matches.items():
        if sure and match.grade is Grade.SEVERAL:
            match = _grade(_nearest_first(options[address], sure) if options[address] else [])
            matches[address] = _with_landmarks(match, named.get(address, []), sure)
    return [matches[address] for address in addresses]


def _search(address: str, index: Index) -> list[Option]:
    readings = readings_of(address, index.towns)[:_MOST_READINGS]
    options = _options(readings, index, thorough=False)
    if options and options[0].is_house and options[0].total < _FAULTLESS:
        return options
    return _options(readings, index, thorough=True)


def _options(readings: list[Reading], index: Index, thorough: bool) -> list[Option]:
    """The best first, without those that are far worse."""
    options: list[Option] = []
    limit = np.inf
    for reading in readings:
        if reading.rest.cost > limit:
            break
        streets = index.streets_like(reading.street, thorough)
        for street in sorted(streets, key=streets.__getitem__):
            if reading.rest.cost + streets[street] <= limit:
                options += options_of(reading, index, street, streets[street])
                limit = min((o.total + _CLOSE for o in options if o.usable), default=limit)
    options = [o for o in options if o.usable or o.is_house or o.cost <= WORTH_SHOWING]
    return sorted(options, key=lambda option: (option.total, not option.usable))


def _nearest_first(options: list[Option], others: list[Position]) -> list[Option]:
    tied = [option for option in options if option.total <= options[0].total + 0.01]
    order = _by_nearness([option.candidate for option in tied], others)
    return [tied[k] for k in order] + options[len(tied) :]


def _by_nearness(candidates: list[Candidate], others: list[Position]) -> list[int]:
    away = great_circle(np.array([each.position for each in candidates]), np.array(others))
    return np.sort(away, axis=1)[:, :5].mean(axis=1).argsort(kind="stable").tolist()


def _with_landmarks(match: Match, named: list[Named], others: list[Position]) -> Match:
    """A name that the rest of the address bears out beats a doubtful street."""
    fitting = [each for each in named if not each.doubt] or named
    if not fitting:
        return match
    if others:
        fitting = [fitting[k] for k in _by_nearness([each.candidate for each in fitting], others)]
    candidates, doubt = tuple(each.candidate for each in fitting), fitting[0].doubt
    if doubt and match.position:
        return match
    if doubt or candidates[1:]:
        doubt = doubt or "several places have that name"
        return Match(Grade.SEVERAL, candidates[:_MOST_CANDIDATES], doubt)
    return Match(Grade.HOUSE, candidates)


def _grade(options: list[Option]) -> Match:
    if not options:
        return Match(Grade.NOT_FOUND, (), "the map has no street of that name")
    best, *others = options
    shown = [best]
    for option in others:
        if len(shown) < _MOST_CANDIDATES and all(_is_apart(option, each) for each in shown):
            shown.append(option)
    candidates = tuple(option.candidate for option in shown)
    if not best.usable:
        return Match(Grade.NOT_FOUND, candidates, best.doubt or "the map has no such street")
    if best.doubt:
        return Match(Grade.SEVERAL, candidates, best.doubt)
    if rivals := [option for option in others if _is_rival(option, best)]:
        fitting = [o.candidate for o in shown if o is best or any(o is each for each in rivals)]
        houses = any(rival.is_house for rival in rivals)
        doubt = "it fits several places" if houses else "several streets have such a name"
        return Match(Grade.SEVERAL, tuple(fitting) if len(fitting) > 1 else candidates, doubt)
    if best.is_house:
        return Match(Grade.HOUSE, candidates[:1])
    number = best.reading.typed_number
    doubt = (
        f"the map has the street, but no number {number}" if number else "it has no house number"
    )
    return Match(Grade.STREET, candidates[:1], doubt)


def _is_apart(option: Option, other: Option) -> bool:
    if option.stretch is other.stretch and option.fit is Fit.NONE:
        return False
    if option.reading.doubt and option.is_house and option.candidate.label != other.candidate.label:
        return True
    return metres(option.candidate.position, other.candidate.position) > ONE_PLACE


def _is_rival(option: Option, best: Option) -> bool:
    margin = _FAULTLESS if best.cost < _FAULTLESS else _CLOSE
    if option.reading.doubt or option.cost > best.cost + margin or not _is_apart(option, best):
        return False
    if option.stretch is best.stretch:
        return option.fit <= best.fit and option.total <= best.total + _FAULTLESS
    if option.is_house:
        return True
    away = min(metres(spot.position, best.candidate.position) for spot in option.stretch.spots)
    if away < _SAME_STREET:
        return False
    if not best.is_house or option.cost < best.cost - _FAULTLESS:
        return True
    towns = {option.stretch.locality.town, best.stretch.locality.town} - {""}
    named = best.reading.rest.towns or best.reading.rest.postcodes
    if (away < _SAME_TOWN) if len(towns) < 2 else named:
        return False
    spots = [spot for spot in option.stretch.spots if not spot.on_path]
    return bool(spots) and len({spot.number for spot in spots} - {""}) < _WELL_MAPPED
