"""A Nominatim or Photon server that the operator names, for what the map cannot place.

Their rules: one request at a time and a second, a User-Agent that names us, answers kept, and no
personal data. So only the address and the day's rough area are sent, never a customer's name.
"""

import contextlib
import hashlib
import json
import math
import os
import re
import threading
import time
from collections.abc import Sequence
from typing import Any, NamedTuple

from vrpce import _paths
from vrpce._files import write_atomically
from vrpce._model.errors import InputError
from vrpce._roads.addresses.house_numbers import Fit, fit, flat_first, numbers_in
from vrpce._roads.addresses.index import metres
from vrpce._roads.addresses.match import Candidate, Grade, Match, Position
from vrpce._roads.addresses.options import ONE_PLACE
from vrpce._roads.addresses.readings import Split, splits_of
from vrpce._roads.addresses.street_names import SURE, difference, street_name
from vrpce._roads.addresses.vocabulary import IDLE, WITHIN_A_HOUSE
from vrpce._roads.addresses.words import plain
from vrpce._roads.pacing import user_agent, wait_for_turn

_SETTINGS = ("VRPCE_NOMINATIM_URL", "VRPCE_PHOTON_URL")
_KEEP = 90 * 86400  # seconds
_TIMEOUT = 15
_GRID = 0.5  # degrees: the area is no finer, so that it tells little and answers can be kept
_STREETS = ("road", "pedestrian", "street", "place", "square")
# Where houses are numbered through a village, the smallest of these stands for the street.
_SETTLEMENTS = (
    *("farm", "isolated_dwelling", "city_block", "residential", "neighbourhood", "locality"),
    *("quarter", "hamlet", "suburb", "district", "village", "town", "city"),
)
_TOWNS = ("village", "town", "city", "municipality", "suburb", "district", "state", "country")
_TECHNICAL = ("osm_id", "osm_type", "osm_key", "osm_value", "type", "extent")  # Photon's
_ALWAYS_FITTING = {"county", "usa", *IDLE}
_HASHED_FLAT = re.compile(r"# ?\w+(-\w+)?")

_one_at_a_time = threading.Lock()


class _Found(NamedTuple):
    streets: list[str]  # its street; or, for a house without one, the places that it lies in
    number: str
    postcode: str
    town: str
    words: frozenset[str]  # all that the server says of where it is
    position: Position


def setting() -> str | None:
    """The variable that names a server, if one does."""
    return next((name for name in _SETTINGS if os.environ.get(name, "").strip()), None)


def ask(address: str, around: Sequence[Position] = ()) -> Match:
    """Places near `around` are preferred. A server always offers something, so it is checked."""
    found = _answer(address, around)
    if not found:
        return Match(Grade.NOT_FOUND, (), "the address server does not know it")
    houses = [each for each in found if _is_the_house(each, address)]
    places: list[_Found] = []
    for each in houses or found:
        if all(metres(each.position, other.position) > ONE_PLACE for other in places):
            places.append(each)
    candidates = tuple(Candidate(_label(each), each.position) for each in places)
    if houses and len(places) == 1:
        return Match(Grade.HOUSE, candidates)
    if not any(each.streets for each in places):
        return Match(Grade.NOT_FOUND, candidates, "the address server knows no such street")
    if len(places) == 1 and not places[0].number:
        return Match(Grade.STREET, candidates, "the address server has only a street for it")
    doubt = "it fits several places" if houses else "the address server has nothing quite like it"
    if not houses and (flat := flat_first(address)) and not flat.certain:
        doubt = f"either part of {flat.typed} may be the house number"
    return Match(Grade.SEVERAL, candidates, doubt)


def _label(found: _Found) -> str:
    parts = " ".join([*found.streets[:1], found.number]), f"{found.postcode} {found.town}"
    return ", ".join(filter(None, map(str.strip, parts)))


def _is_the_house(found: _Found, address: str) -> bool:
    flat = flat_first(address)
    texts = {address, _HASHED_FLAT.sub(",", address)}
    for text in texts | ({flat.address} if flat and flat.certain else set()):
        for split in splits_of(text):
            two_ways = flat and split.number_first and split.number == flat.as_one
            if _fits(found, split, Fit.EXACT if two_ways else Fit.WITHIN):
                return True
    return False


def _fits(found: _Found, split: Split, worst: Fit) -> bool:
    return (
        bool(split.number)
        and any(fit(split.number, each) <= worst for each in numbers_in(found.number))
        and any(difference(split.street, street_name(plain(s))) <= SURE for s in found.streets)
        and _explains(found, [word.text for word in split.others])
    )


def _explains(found: _Found, others: list[str]) -> bool:
    """Whether the words besides street and number say nothing that the answer contradicts."""
    unknown = [
        word
        for before, word in zip(["", *others], others, strict=False)
        if len(word) > 2
        and word not in found.words | _ALWAYS_FITTING | WITHIN_A_HOUSE
        and not (word.isdigit() and before in WITHIN_A_HOUSE)
        and not (re.fullmatch(r"\d{5} \d{4}", f"{before} {word}") and before in found.words)
    ]
    # With the town and the postcode right, a county that the server does not know is harmless.
    typed, code = set(others), plain(re.sub(r"(?<=^\d{5})-\d{4}", "", found.postcode)).split()
    pinned = bool(code and found.town) and {*code, *plain(found.town).split()} <= typed
    return all(pinned and word.isalpha() for word in unknown)


def _area(around: Sequence[Position], photon: bool) -> dict[str, str]:
    """The keys that make a server prefer places there. It may still offer others."""
    if not around:
        return {}
    latitudes, longitudes = zip(*around, strict=True)
    south, west = (math.floor(min(axis) / _GRID - 0.2) * _GRID for axis in (latitudes, longitudes))
    north, east = (math.ceil(max(axis) / _GRID + 0.2) * _GRID for axis in (latitudes, longitudes))
    if photon:
        return {"lat": f"{(south + north) / 2:g}", "lon": f"{(west + east) / 2:g}"}
    corners = max(west, -180), min(north, 90), min(east, 180), max(south, -90)
    return {"viewbox": ",".join(f"{degrees:g}" for degrees in corners)}


def _answer(address: str, around: Sequence[Position]) -> list[_Found]:
    name = setting()
    assert name
    base = os.environ[name].strip().rstrip("/")
    photon = name == "VRPCE_PHOTON_URL"
    url, read = (f"{base}/api", _from_photon) if photon else (f"{base}/search", _from_nominatim)
    query = {"q": address, "limit": "5", **_area(around, photon)}
    query |= {} if photon else {"format": "jsonv2", "addressdetails": "1"}
    path = _paths.cache() / "addresses" / hashlib.sha256(f"{url} {query!a}".encode()).hexdigest()
    misshapen = (ValueError, LookupError, TypeError, AttributeError)
    with contextlib.suppress(OSError, *misshapen):
        if time.time() - path.stat().st_mtime < _KEEP:
            return read(json.loads(path.read_bytes()))
    body = _fetch(name, url, query)
    try:
        found = read(json.loads(body))
    except misshapen:
        raise _failure(name, "gave an answer that cannot be read") from None
    with contextlib.suppress(InputError):
        write_atomically(path, body)
    return found


def _fetch(name: str, url: str, query: dict[str, str]) -> bytes:
    import requests

    try:
        with _one_at_a_time:
            wait_for_turn(url, "VRPCE_ADDRESS_RATE")
            response = requests.get(
                url, query, headers={"User-Agent": user_agent()}, timeout=_TIMEOUT
            )
    except requests.RequestException:
        raise _failure(name, "cannot be reached") from None
    if response.status_code != 200:
        raise _failure(name, f"refused the request (status {response.status_code})")
    return response.content


def _failure(name: str, cause: str) -> InputError:
    return InputError(f"the address server that {name} names {cause}")


def _from_nominatim(answer: Any) -> list[_Found]:
    return [_found(each["address"], "house_number", each["lat"], each["lon"]) for each in answer]


def _from_photon(answer: Any) -> list[_Found]:
    found = []
    for each in answer["features"]:
        parts = {key: value for key, value in each["properties"].items() if key not in _TECHNICAL}
        if each["properties"].get("type") == "street" and "name" in parts:
            parts.setdefault("street", parts["name"])
        found.append(_found(parts, "housenumber", *each["geometry"]["coordinates"][1::-1]))
    return found


def _found(parts: Any, number_key: str, lat: Any, lon: Any) -> _Found:
    if not (abs(float(lat)) <= 90 and abs(float(lon)) <= 180):
        raise ValueError("not on the globe")

    def given(keys: Sequence[str]) -> list[str]:
        return [str(parts[key]) for key in keys if key in parts]

    number = str(parts.get(number_key, ""))
    return _Found(
        given(_STREETS)[:1] or (given(_SETTLEMENTS) if number else []),
        number,
        str(parts.get("postcode", "")),
        next(iter(given(_TOWNS)), ""),
        frozenset(plain(" ".join(given([*parts.keys() - {number_key}]))).split()),
        (float(lat), float(lon)),
    )
