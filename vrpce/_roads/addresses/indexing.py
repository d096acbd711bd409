"""Gathering a map's houses, streets and towns into a database, once for each map."""

import sqlite3
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np
import osmium
import shapely

from vrpce._model.arrays import Floats
from vrpce._roads.addresses.interpolation import interpolate
from vrpce._roads.addresses.street_names import street_name
from vrpce._roads.addresses.words import landmark_key, plain, spellings
from vrpce._roads.map_file import MapFile
from vrpce._roads.progress import report
from vrpce._roads.shapes import points_of

DATABASE = "addresses.sqlite"
VERSION = 3  # rises whenever the tables or the keys of names change
CELLS_A_DEGREE = 700  # a street is kept as a point every 150 m or so

_STEP = "Reading the map's addresses"
_SCHEMA = """
PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF;
-- A house, or with no number a point of a street. `node` is OpenStreetMap's id.
CREATE TABLE spots (street INT, name, number, lat, lon, town, suburb, postcode, path, node INT);
CREATE TABLE spellings (key, words, street INT, PRIMARY KEY (key, words, street)) WITHOUT ROWID;
-- Shops and houses by their `title`. `name` is their street's.
CREATE TABLE landmarks (key, title, name, number, lat, lon, town, suburb, postcode, path);
-- `kind` is a place's, "level 8" for a boundary, or "postcode". A boundary cut off has no shape.
CREATE TABLE areas (kind, name, aliases, shape);
"""
_STREET_KEYS = ("street", "place", "neighbourhood", "quarter", "hamlet", "suburb", "city")
_NAME_KEYS = {"name", "alt_name", "official_name", "short_name", "int_name", "loc_name"}
_TITLE_KEYS = ("name", "addr:housename")
_NO_STREETS = {"bus_stop", "platform", "proposed", "construction", "motorway", "raceway"}

_PATHS = {"path", "track", "footway", "cycleway", "steps", "bridleway"}
_LANDMARK_KEYS = {
    *("shop", "amenity", "office", "craft", "tourism", "healthcare", "leisure", "industrial"),
    *("building", "addr:housenumber"),
}
_SAID_FIRST = {"hotel", "restaurant", "cafe", "bar"}
# These bear the name of something else nearby, and get no deliveries.
_NO_LANDMARKS = {
    *("parking", "parking_entrance", "bicycle_parking", "bicycle_rental", "car_sharing", "taxi"),
    *("atm", "charging_station", "post_box", "recycling", "shelter", "bench", "fountain"),
    *("information", "artwork", "viewpoint", "nature_reserve", "vending_machine"),
}

Tags = dict[str, str]


def write_index(map_file: MapFile, folder: Path) -> None:
    report(_STEP)
    with closing(sqlite3.connect(folder / DATABASE)) as database:
        database.executescript(_SCHEMA)
        with map_file.reading(folder) as locations:
            gatherer = _Gatherer(database)
            gatherer.read(map_file, locations)
        if not gatherer.ways:
            raise map_file.without_roads()
        database.execute("CREATE INDEX by_street ON spots (street)")
        database.execute("CREATE INDEX by_key ON landmarks (key)")
        database.commit()


class _Gatherer:
    def __init__(self, database: sqlite3.Connection) -> None:
        self.ways = 0
        self._database = database
        self._streets: dict[str, int] = {}  # by name, and by its plain words
        self._aliases: set[tuple[int, str]] = set()
        self._street_of: dict[tuple[str, int], str] = {}  # the members of a street's relation
        self._shaped: list[tuple[Tags, int, list[int]]] = []  # relations, and their ways
        self._ranges: list[tuple[Tags, list[int], Floats]] = []

    def read(self, map_file: MapFile, locations: Any) -> None:
        item: Any
        for item in osmium.FileProcessor(map_file.source(), osmium.osm.RELATION):
            self._relation(item)
        keys = ("addr:housenumber", "addr:interpolation", "addr:conscriptionnumber", "place")
        reader = osmium.FileProcessor(map_file.source(), osmium.osm.NODE | osmium.osm.WAY)
        reader.with_filter(osmium.filter.KeyFilter(*keys, "highway", "boundary", *_TITLE_KEYS))
        for count, item in enumerate(reader.with_locations(locations)):
            if count % 20_000 == 0:
                report(_STEP)
            if item.is_way():
                self._way(item)
            elif item.location.valid():
                self._node(item)
        self._shapes(map_file, locations)
        if self._ranges:
            self._database.execute("CREATE INDEX by_node ON spots (node) WHERE node NOT NULL")
        for tags, nodes, points in self._ranges:
            for found, position in interpolate(self._database, tags, nodes, points):
                self._house(found, position)

    def _relation(self, relation: Any) -> None:
        tags = dict(relation.tags)
        if tags.get("type") in ("associatedStreet", "street") and "name" in tags:
            self._street_of |= {(m.type, m.ref): tags["name"] for m in relation.members}
        elif "addr:housenumber" in tags or _area_kind(tags) or _titles(tags):
            ways = [member.ref for member in relation.members if member.type == "w"]
            self._shaped.append((tags, relation.id, ways))

    def _node(self, node: Any) -> None:
        tags, position = dict(node.tags), (node.lat, node.lon)
        self._house(self._completed(tags, "n", node.id), position, node.id)
        if "place" in tags:
            self._area(tags, shapely.Point(position))

    def _way(self, way: Any) -> None:
        self.ways += 1
        tags = self._completed(dict(way.tags), "w", way.id)
        if not len(points := points_of(way)):
            return
        if tags.get("addr:interpolation") in ("odd", "even", "all") and not way.is_closed():
            known = [node for node in way.nodes if node.location.valid()]
            places = np.array([(node.lat, node.lon) for node in known])
            self._ranges.append((tags, [node.ref for node in known], places))
            return
        closed = way.is_closed() and len(points) > 3
        if "addr:housenumber" in tags or "addr:conscriptionnumber" in tags or _titles(tags):
            self._house(tags, (points[closed:].sum(axis=0) / (len(points) - closed)).tolist())
        is_street = "highway" in tags and tags["highway"] not in _NO_STREETS
        if "name" in tags and (is_street or tags.get("place") == "square"):
            street = self._street(tags["name"], _aliases(tags))
            cells = {
                (int(a * CELLS_A_DEGREE), int(b * CELLS_A_DEGREE)): (a, b)
                for a, b in points.tolist()
            }
            for point in cells.values():
                self._spot(
                    street,
                    tags["name"],
                    "",
                    *point,
                    "",
                    "",
                    tags.get("postal_code", ""),
                    tags.get("highway") in _PATHS,
                    None,
                )
        elif closed and _area_kind(tags):
            self._area(tags, shapely.make_valid(shapely.Polygon(points)))

    def _shapes(self, map_file: MapFile, locations: Any) -> None:
        """Boundaries, and houses with courtyards, are relations of ways."""
        report(_STEP)
        placer = osmium.NodeLocationsForWays(locations)
        placer.ignore_errors()
        reader = osmium.FileProcessor(map_file.source(), osmium.osm.WAY)
        reader.with_filter(osmium.filter.IdFilter(w for _, _, ways in self._shaped for w in ways))
        lines = {}
        way: Any
        for way in reader.with_filter(placer):
            if len(points := points_of(way)) > 1:
                lines[way.id] = shapely.LineString(points)
        for tags, number, ways in self._shaped:
            present = shapely.MultiLineString([lines[way] for way in ways if way in lines])
            if not present.is_empty:
                self._house(self._completed(tags, "r", number), present.centroid.coords[0])
            if _area_kind(tags):
                whole = len(present.geoms) == len(ways)
                self._area(tags, shapely.build_area(present) if whole else None)

    def _completed(self, tags: Tags, kind: str, number: int) -> Tags:
        if "addr:street" not in tags and (kind, number) in self._street_of:
            tags["addr:street"] = self._street_of[kind, number]
        return tags

    def _house(self, tags: Tags, position: Any, node: int | None = None) -> None:
        number = tags.get("addr:housenumber") or tags.get("addr:conscriptionnumber")
        if number and (block := tags.get("addr:block_number")):
            number = f"{block}-{number}"
        town, suburb = (
            "" if (name := tags.get(key, "")).isdigit() else name  # a mapper's slip
            for key in ("addr:city", "addr:suburb")
        )
        rest = (*position, town, suburb, tags.get("addr:postcode", ""), False, node)
        self._landmark(tags, number or "", rest[:-1])
        if not number:
            return
        name = next((tags[f"addr:{key}"] for key in _STREET_KEYS if f"addr:{key}" in tags), "")
        others = [value for key, value in tags.items() if key.startswith("addr:street:")]
        others = [] if "addr:street:name" in tags or "addr:street:type" in tags else others
        self._spot(self._street(name, others), name, number, *rest)
        for prefix in ("addr2:", "addr:"):  # a corner house has two addresses
            street = tags.get("addr2:street" if prefix == "addr2:" else "addr:street2")
            second = tags.get("addr2:housenumber" if prefix == "addr2:" else "addr:housenumber2")
            if street and second:
                self._spot(self._street(street, []), street, second, *rest[:-1], None)

    def _landmark(self, tags: Tags, number: str, place: tuple[Any, ...]) -> None:
        titles, street = _titles(tags), tags.get("addr:street", tags.get("addr:place", ""))
        keys = {landmark_key(each): title for title in titles[::-1] for each in spellings(title)}
        self._database.executemany(
            "INSERT INTO landmarks VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            [(key, title, street, number, *place) for key, title in keys.items() if len(key) > 2],
        )

    def _spot(self, *row: Any) -> None:
        self._database.execute("INSERT INTO spots VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", row)

    def _street(self, name: str, aliases: list[str]) -> int:
        if name not in self._streets:
            self._streets[name] = self._streets.setdefault(plain(name), len(self._streets))
        street = self._streets[name]
        for alias in (name, *aliases):
            if (street, alias) not in self._aliases:
                self._aliases.add((street, alias))
                rows = [(k, s, street) for s in spellings(alias) for k in street_name(s).keys]
                self._database.executemany("INSERT OR IGNORE INTO spellings VALUES (?, ?, ?)", rows)
        return street

    def _area(self, tags: Tags, shape: Any) -> None:
        kind = _area_kind(tags)
        stored = None if shape is None or shape.is_empty else shape.wkb
        rows = [("postcode", code, "", stored) for code in tags.get("postal_code", "").split(";")]
        if kind and kind != "postcode":
            codes = [value for key, value in tags.items() if key.startswith("ISO3166-1")]
            rows.append((kind, tags["name"], "\n".join(_aliases(tags) + codes), stored))
        self._database.executemany(
            "INSERT INTO areas VALUES (?, ?, ?, ?)", [r for r in rows if r[1]]
        )


def _area_kind(tags: Tags) -> str | None:
    if tags.get("boundary") == "postal_code":
        return "postcode"
    if "name" not in tags:
        return None
    if tags.get("boundary") == "administrative" and tags.get("admin_level", "").isdecimal():
        return f"level {int(tags['admin_level'])}"
    return tags.get("place")


def _titles(tags: Tags) -> list[str]:
    """What a house, a shop or the like is called; nothing for any other thing."""
    titles = [tags["addr:housename"]] if "addr:housename" in tags else []
    kinds = {tags[key] for key in _LANDMARK_KEYS & tags.keys()}
    if "name" in tags and kinds and not kinds & _NO_LANDMARKS and "highway" not in tags:
        titles += [tags["name"], *_aliases(tags), *filter(None, [tags.get("brand")])]
        # People write Hotel Kulm, where the map has a hotel that is called Kulm.
        titles += [f"{kind} {tags['name']}".title() for kind in kinds & _SAID_FIRST]
    return titles


def _aliases(tags: Tags) -> list[str]:
    """Other names, and those in other languages: name:sv but not name:etymology."""
    return [
        value
        for key, value in tags.items()
        if key.partition(":")[0] in _NAME_KEYS and len(key.partition(":")[2].split("-")[0]) <= 3
    ]
