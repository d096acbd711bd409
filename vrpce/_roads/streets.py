"""A map's streets as lines, for drawing where there are no tiles."""

import json
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple
from zipfile import BadZipFile

import numpy as np
from numpy.typing import NDArray

from vrpce._model.arrays import Floats
from vrpce._roads.shapes import points_of

Line = list[tuple[float, float]]  # latitudes and longitudes

_RANKS = {
    kind: rank
    for rank, kinds in enumerate(
        (
            "motorway trunk primary",
            "secondary tertiary",
            "residential unclassified living_street pedestrian road",
            "service cycleway track",
        )
    )
    for kind in kinds.split()
}
_MAJOR = 1
_EDGE = 0.02  # degrees beyond the outermost street
_BEND = 2e-5  # degrees, about 2 m: smaller bends are not drawn


class DamagedStreetsError(Exception):
    """Only in a crop of an earlier release, which has no checksums."""


class Street(NamedTuple):
    name: str
    major: bool
    line: Line


class StreetWriter:
    def __init__(self) -> None:
        self._lines: list[Floats] = []
        self._ranks: list[int] = []
        self._names: list[str] = []

    def add(self, way: Any) -> None:
        rank = _RANKS.get(way.tags.get("highway", "").removesuffix("_link"))
        if rank is not None and len(points := points_of(way)) > 1:
            self._lines.append(points)
            self._ranks.append(rank)
            self._names.append(way.tags.get("name", ""))

    def save(self, folder: Path) -> None:
        import shapely

        lines = shapely.simplify([shapely.linestrings(line) for line in self._lines], _BEND)
        np.savez(
            folder / "streets.npz",
            points=shapely.get_coordinates(lines).round(5),
            ends=np.cumsum(shapely.get_num_coordinates(lines)),
            boxes=shapely.bounds(lines).reshape(-1, 4),
            ranks=np.array(self._ranks),
        )
        (folder / "streets.json").write_text(json.dumps(self._names))


def within(crop: Path, positions: Floats) -> NDArray[np.bool_]:
    """Which of `positions` lie in the box around a crop's streets."""
    points = _stored(crop)["points"]
    low, high = points.min(axis=0, initial=np.inf), points.max(axis=0, initial=-np.inf)
    return np.all((low - _EDGE < positions) & (positions < high + _EDGE), axis=1)


def streets_near(crop: Path, positions: Floats, most_points: int = 40_000) -> list[Street]:
    """The streets around `positions`. Where there are too many, the small and far ones go."""
    stored = _stored(crop)
    boxes, ends, ranks = stored["boxes"], stored["ends"], stored["ranks"]
    away = np.full(len(boxes), np.inf)
    for position in positions[:: len(positions) // 200 + 1]:
        gap = np.maximum(boxes[:, :2] - position, position - boxes[:, 2:]).clip(0)
        np.minimum(away, np.hypot(*gap.T), out=away)
    order = np.argsort((away + 0.002) * 3.0**ranks, kind="stable")
    counts = np.diff(ends, prepend=0)
    return [
        Street(
            stored["names"][k],
            bool(ranks[k] <= _MAJOR),
            list(map(tuple, stored["points"][ends[k] - counts[k] : ends[k]].tolist())),
        )
        for k in order[np.cumsum(counts[order]) <= most_points]
    ]


@lru_cache(maxsize=2)
def _stored(crop: Path) -> dict[str, Any]:
    try:
        with np.load(crop / "streets.npz") as arrays:
            return {**arrays, "names": json.loads((crop / "streets.json").read_bytes())}
    except (OSError, ValueError, EOFError, NotImplementedError, BadZipFile) as error:
        raise DamagedStreetsError from error
