"""The part of a map that a day's stops need: its roads for OSRM, and its streets for drawing."""

import contextlib
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from vrpce._files import MEGABYTE
from vrpce._model.arrays import Floats
from vrpce._roads import cache
from vrpce._roads.map_file import MapFile
from vrpce._roads.progress import report
from vrpce._roads.streets import DamagedStreetsError, StreetWriter, within

ROADS = "roads.osm.pbf"

_SMALL = 10 * MEGABYTE  # such a map is built whole
_MARGIN = 15  # km of roads that the stops must have around them; a new crop takes twice that
_KM_A_DEGREE = 111
# A way with none of these is of no use to any of OSRM's profiles.
_WAY_KEYS = (
    *("highway", "route", "railway", "man_made", "amenity", "public_transport", "bridge"),
    *("leisure", "platform"),
)


class Box(NamedTuple):
    """In tenths of a degree, so that it can be part of a folder's name."""

    south: int
    west: int
    north: int
    east: int

    def covers(self, other: "Box") -> bool:
        return bool((np.subtract(other, self) * (1, 1, -1, -1) >= 0).all())


_WORLD = Box(-900, -1800, 900, 1800)


def crop_for(map_file: MapFile, positions: Floats) -> Path:
    """The folder of a crop with room around `positions`. An earlier one is used if it has that."""
    prefix = f"map-{map_file.digest}-crop_"
    needed = _around(positions, 1)
    box = _WORLD if map_file.size <= _SMALL else _around(positions, 2)
    for folder in sorted(cache.root().glob(f"{prefix}*[0-9]")):
        # A damaged one is made again under its name, which saved days refer to.
        if (earlier := Box(*map(int, folder.name.split("_")[1:]))).covers(needed):
            box = earlier
            break
    return cache.built(prefix + "_".join(map(str, box)), partial(_crop, map_file, box))


def has_served(map_file: MapFile, positions: Floats) -> bool:
    """Whether the map has been used before, and has streets all around `positions`."""
    crops = filter(cache.is_whole, cache.root().glob(f"map-{map_file.digest}-crop_*[0-9]"))
    with contextlib.suppress(DamagedStreetsError):
        return any(within(crop, positions).all() for crop in crops)
    return False


def _around(positions: Floats, margins: int) -> Box:
    """Stops that lie far apart get a wider margin, since their detours are longer."""
    low, high = positions.min(axis=0), positions.max(axis=0)
    km = _KM_A_DEGREE * np.array([1, max(np.cos(np.radians(np.abs(positions[:, 0]).max())), 0.01)])
    margin = margins * max(_MARGIN, 0.15 * ((high - low) * km).max()) / km
    corners = np.concatenate([np.floor((low - margin) * 10), np.ceil((high + margin) * 10)])
    return Box(*corners.clip(_WORLD[:2] * 2, _WORLD[2:] * 2).astype(int).tolist())


def _crop(map_file: MapFile, box: Box, folder: Path) -> None:
    import osmium

    step = "Cutting the roads out of the map"
    report(step)
    kept, streets, ways = osmium.IdTracker(), StreetWriter(), 0
    with map_file.reading(folder) as locations:
        candidates = (
            osmium.FileProcessor(map_file.source())
            .with_locations(locations)
            .with_filter(osmium.filter.EntityFilter(osmium.osm.WAY))
            .with_filter(osmium.filter.KeyFilter(*_WAY_KEYS))
        )
        way: Any
        for ways, way in enumerate(candidates, 1):
            if ways % 20_000 == 0:
                report(step)
            if box == _WORLD or _reaches_into(way.nodes, box):
                kept.add_way(way.id)
                kept.add_references(way)
                streets.add(way)
        if not ways:
            raise map_file.without_roads()
        for relation in osmium.FileProcessor(map_file.source(), osmium.osm.RELATION).with_filter(
            kept.contains_filter()
        ):
            if str(relation.tags.get("type")).startswith(("restriction", "route", "manoeuvre")):
                kept.add_relation(relation.id)
        report(step)
        with osmium.SimpleWriter(folder / ROADS) as writer:
            osmium.apply(map_file.source(), kept.id_filter(), writer)
    streets.save(folder)


def _reaches_into(nodes: Any, box: Box) -> bool:
    """By a way's ends and middle: one that only brushes the margin may as well be left out."""
    count = len(nodes)
    for k in (0, count - 1, count // 2) if count else ():
        at = nodes[k].location
        if at.valid() and box.south <= at.lat * 10 <= box.north:  # noqa: SIM102
            if box.west <= at.lon * 10 <= box.east:
                return True
    return False
