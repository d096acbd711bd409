"""The places that one reading of an address may mean, each with its cost and its doubt."""

from collections.abc import Iterator
from typing import NamedTuple

from vrpce._roads.addresses.house_numbers import Fit, Number, fit, leading, numbers_in
from vrpce._roads.addresses.index import Index, Spot, Stretch, metres
from vrpce._roads.addresses.match import Candidate, Position
from vrpce._roads.addresses.readings import Reading, Rest
from vrpce._roads.addresses.street_names import SURE, USABLE
from vrpce._roads.addresses.towns import Locality, Towns, town_key

ONE_PLACE = 100  # metres: a building, its doors and its shops all carry its number

_NUMBER_COSTS = {Fit.EXACT: 0, Fit.WITHIN: 0.15, Fit.NEXT_DOOR: 0.4, Fit.NONE: 1.1}
_HOUSE_FIRST = 0.2  # of cost, for 12/87 before a street as flat 87 of number 12
_NEIGHBOURING = 2  # km from the town that was named, within which it may be a slip


class Option(NamedTuple):
    candidate: Candidate
    cost: float  # of the words, whatever the number
    fit: Fit
    doubt: str  # about the words
    usable: bool
    stretch: Stretch
    reading: Reading

    @property
    def total(self) -> float:
        return self.cost + _NUMBER_COSTS[self.fit]

    @property
    def is_house(self) -> bool:
        return self.fit <= Fit.WITHIN


def options_of(reading: Reading, index: Index, street: int, name_cost: float) -> Iterator[Option]:
    rest = reading.rest
    for stretch in index.stretches(street):
        for spot, how in _places(reading.number, stretch):
            if how is Fit.NONE and rest.unknown and index.towns.named(town_key(spot.name)):
                continue  # houses with no street are listed under their town, which is no clue
            locality = stretch.locality
            if how is not Fit.NONE:
                locality = index.towns.of_house(
                    spot.position, spot.town, spot.suburb, spot.postcode
                )
            cost, doubt, usable = judge_town(rest, locality, spot.position, index.towns)
            if name_cost > SURE or rest.touching:
                doubt = "the map has no street of quite that name"
            if not (reading.unless_exact and how is Fit.EXACT):
                doubt = doubt or reading.doubt
                cost += _HOUSE_FIRST * reading.unless_exact
            number = "" if how is Fit.NONE else spot.number
            name = " ".join((spot.name, number)[:: -1 if reading.number_first else 1]).strip()
            misfit = name_cost + (rest.cost if how is Fit.NONE else 1.5 * rest.touching)
            town = f"{spot.postcode if how is not Fit.NONE else ''} {locality.town}".strip()
            position = round(spot.position[0], 6), round(spot.position[1], 6)
            yield Option(
                Candidate(f"{name}, {town}" if town else name, position),
                name_cost + rest.cost + cost,
                how,
                doubt,
                usable and misfit <= USABLE,
                stretch,
                reading,
            )


def _places(number: Number, stretch: Stretch) -> Iterator[tuple[Spot, Fit]]:
    """The houses that fit `number` best, one for each place; or else a point of the street."""
    fits = [
        (min((fit(number, each) for each in numbers_in(spot.number)), default=Fit.NONE), spot)
        for spot in (stretch.spots if number else ())
    ]
    best = min((how for how, _ in fits), default=Fit.NONE)
    if best is Fit.NONE:
        yield _estimate(leading(number), stretch.spots), best
        return
    houses = [spot for how, spot in fits if how is best]
    while houses:
        middle = _middle(houses)
        here = [spot for spot in houses if metres(spot.position, middle.position) <= ONE_PLACE]
        fullest = max(here, key=lambda spot: bool(spot.town) + bool(spot.postcode))
        yield fullest._replace(position=middle.position), best
        houses = [spot for spot in houses if spot not in here]


def _middle(spots: list[Spot]) -> Spot:
    some = spots[:: len(spots) // 30 + 1]
    return min(some, key=lambda spot: sum(metres(spot.position, s.position) for s in some))


def _estimate(number: int | None, spots: list[Spot]) -> Spot:
    """Between the nearest numbers on either side, or at the nearest, or in the street's middle."""
    known = {n: s for s in spots for each in numbers_in(s.number) if (n := leading(each))}
    if number is None or not known:
        return _middle([spot for spot in spots if not spot.number] or spots)
    side = [n for n in known if n % 2 == number % 2] or list(known)
    below, above = (
        max((n for n in side if n < number), default=0),
        min((n for n in side if n > number), default=0),
    )
    if below and above and metres(a := known[below].position, b := known[above].position) < 400:
        share = (number - below) / (above - below)
        between = a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])
        return known[below]._replace(position=between)
    return known[min(known, key=lambda n: abs(n - number) + 2 * (n not in side))]


def judge_town(
    rest: Rest, here: Locality, position: Position, towns: Towns
) -> tuple[float, str, bool]:
    """The cost of a place's town and postcode, the doubt that they raise, and if it is usable."""
    other_towns = [(typed, keys) for typed, keys in rest.towns if not keys & here.towns]
    # A sparse map knows few of the postcodes that stand for one side of one street.
    right_codes = [
        code
        for code in rest.postcodes
        if code in here.postcodes or any(_same_district(code, c, towns) for c in here.postcodes)
    ]
    other_codes = [code for code in rest.postcodes if code not in right_codes]
    confirmed = len(other_towns) < len(rest.towns) or bool(right_codes)
    if other_towns:
        typed, keys = other_towns[0]
        usable = confirmed or towns.km_to(keys, position) <= _NEIGHBOURING
        return 1.2 if confirmed else 2, f"the map does not have it in {typed}", usable
    known = [code for code in other_codes if code in towns.postcodes]
    if known:
        usable = confirmed or towns.km_to(frozenset(known), position) <= _NEIGHBOURING
        doubt = f"the map does not have it under the postcode {known[0].upper()}"
        return 0.8 if confirmed else 1.5, doubt, usable
    unknown = " ".join(rest.unknown)
    if not here.town and town_key(unknown) in towns.cut_off:
        unknown = ""
    if other_codes and not confirmed and towns.postcodes:
        if unknown:
            return 2, f"the map does not know {other_codes[0].upper()} {unknown}", False
        return (
            0.5 * bool(here.postcodes),
            f"the map does not know the postcode {other_codes[0].upper()}",
            True,
        )
    if unknown and not confirmed:
        return 0, f'the map does not know "{unknown}"', True
    return 0, "", True


def _same_district(typed: str, mapped: str, towns: Towns) -> bool:
    if len(typed) > 3 and mapped.startswith(typed):
        return True
    return len(typed) > 5 and typed not in towns.postcodes and typed[:-2] == mapped[:-2]
