"""Looking streets and their houses up in a map's database."""

import math
import sqlite3
from collections import defaultdict
from contextlib import closing
from functools import cached_property, lru_cache, partial
from pathlib import Path
from typing import Literal, NamedTuple

from rapidfuzz import fuzz, process
from rapidfuzz.distance import OSA

from vrpce._roads import cache
from vrpce._roads.addresses.indexing import DATABASE, VERSION, write_index
from vrpce._roads.addresses.match import Position
from vrpce._roads.addresses.street_names import (
    WORTH_SHOWING,
    StreetName,
    difference,
    mended,
    street_name,
)
from vrpce._roads.addresses.towns import Locality, Towns
from vrpce._roads.map_file import MapFile

_COLUMNS = "name, number, town, suburb, postcode, path"
_EDGE = 0.02  # degrees beyond the outermost street
_ALIKE = 68  # per cent
_MOST_ALIKE = 12
_MOST_SHARING = 300  # names: a word in more of them tells nothing
_CELLS_A_DEGREE = 300

Likeness = Literal["same", "typo", "part"]


class Spot(NamedTuple):
    """A house, or with no number a point of a street."""

    name: str
    number: str
    position: Position
    town: str
    suburb: str
    postcode: str
    on_path: bool  # where few people live


class Landmark(NamedTuple):
    """A shop, an inn, a house with a name."""

    name: str
    spot: Spot  # its street and number are "" unless the map gives them


class Stretch(NamedTuple):
    """A street in one town, apart from its namesakes."""

    spots: list[Spot]
    locality: Locality


def metres(a: Position, b: Position) -> float:
    return 111_195 * math.hypot(a[0] - b[0], (a[1] - b[1]) * math.cos(math.radians(a[0])))


def index_of(map_file: MapFile) -> "Index":
    name = f"map-{map_file.digest}-addresses-{VERSION}"
    return _opened(cache.built(name, partial(write_index, map_file)))


@lru_cache(maxsize=2)
def _opened(folder: Path) -> "Index":
    return Index(folder / DATABASE)


class Index:
    def __init__(self, path: Path) -> None:
        self._uri = f"{path.as_uri()}?mode=ro"
        self._by_key: dict[str, list[tuple[str, int]]] = defaultdict(list)
        self._by_word: dict[str, set[tuple[str, int]]] = defaultdict(set)
        with self._connection() as database:
            self.towns = Towns(database)
            for key, words, street in database.execute("SELECT * FROM spellings"):
                self._by_key[key].append((words, street))
                for word in words.split():
                    self._by_word[word].add((words, street))
            extremes = (
                "SELECT min(lat), min(lon), max(lat), max(lon), avg(lat), avg(lon) FROM spots"
            )
            *self._bounds, latitude, longitude = database.execute(extremes).fetchone()
        self.middle: Position | None = None if latitude is None else (latitude, longitude)
        self._keys = list(self._by_key)
        self.streets_like = lru_cache(maxsize=20_000)(self._streets_like)
        self.stretches = lru_cache(maxsize=2000)(self._stretches)

    def covers(self, position: Position) -> bool:
        if self.middle is None:
            return True  # a map with no names cannot tell
        south, west, north, east = self._bounds
        latitude, longitude = position
        return south - _EDGE < latitude < north + _EDGE and west - _EDGE < longitude < east + _EDGE

    def has_street(self, words: str) -> bool:
        """Whether a street is spelt just so, in plain words."""
        return any(words == each for each, _ in self._by_key.get(street_name(words).whole, ()))

    def landmarks(self, key: str, likeness: Likeness) -> list[Landmark]:
        """Those whose name has this `landmark_key`, or one like it."""
        known = self._landmark_keys.keys()
        if likeness == "typo":
            alike = process.extract(key, known, scorer=OSA.distance, score_cutoff=1)
            keys = [each for each, _, _ in alike]
        elif likeness == "part":
            keys = [each for each in known if each.startswith(key) or each.endswith(key)]
            keys = keys if len(keys) <= _MOST_ALIKE else []
        else:
            keys = [key] if key in known else []
        if not keys:
            return []
        query = f"SELECT title, lat, lon, {_COLUMNS} FROM landmarks WHERE key = ?"
        with self._connection() as database:
            rows = [row for each in keys for row in database.execute(query, (each,))]
        return [
            Landmark(title, Spot(name, number, (lat, lon), *rest))
            for title, lat, lon, name, number, *rest in rows
        ]

    @cached_property
    def _landmark_keys(self) -> dict[str, None]:
        with self._connection() as database:
            rows = database.execute("SELECT DISTINCT key FROM landmarks ORDER BY key")
            return dict.fromkeys(key for (key,) in rows)

    def _connection(self) -> closing[sqlite3.Connection]:
        return closing(sqlite3.connect(self._uri, uri=True))

    def _streets_like(self, name: StreetName, thorough: bool) -> dict[int, float]:
        """Streets, and how far their names differ. Unless `thorough`, no typo is allowed for."""
        keys = set(name.keys)
        found: set[tuple[str, int]] = set()
        if thorough:
            keys.update(*(each.keys for each in mended(name)))
            for key in name.keys:
                alike = process.extract(
                    key, self._keys, scorer=fuzz.ratio, score_cutoff=_ALIKE, limit=_MOST_ALIKE
                )
                keys.update(each for each, _, _ in alike)
            for word in {word.rstrip(".") for form in name.forms for word in form.own}:
                if len(word) > 2 and len(sharing := self._by_word.get(word, ())) <= _MOST_SHARING:
                    found.update(sharing)
        found.update(each for key in keys for each in self._by_key.get(key, ()))
        costs: dict[int, float] = {}
        for words, street in sorted(found):
            cost = difference(name, street_name(words))
            if cost <= costs.get(street, WORTH_SHOWING):
                costs[street] = cost
        return costs

    def _stretches(self, street: int) -> list[Stretch]:
        query = f"SELECT lat, lon, {_COLUMNS} FROM spots WHERE street = ?"
        cells = defaultdict(list)
        with self._connection() as database:
            for lat, lon, name, number, *rest in database.execute(query, (street,)):
                cell = round(lat * _CELLS_A_DEGREE), round(lon * _CELLS_A_DEGREE)
                cells[cell].append(Spot(name, number, (lat, lon), *rest))
        places = {cell: self.towns.around(spots[0].position)[0] for cell, spots in cells.items()}
        stretches = []
        while cells:
            group = [next(iter(cells))]
            spots, town = cells.pop(group[0]), places[group[0]].town
            for row, column in group:  # it grows by the cells of that town within a km or so
                for cell in ((row + a, column + b) for a in range(-3, 4) for b in range(-4, 5)):
                    if cell in cells and places[cell].town == town:
                        group.append(cell)
                        spots += cells.pop(cell)
            towns = frozenset().union(*(places[cell].towns for cell in group))
            postcodes = frozenset().union(*(places[cell].postcodes for cell in group))
            stretches.append(Stretch(spots, Locality(town, towns, postcodes)))
        return stretches
