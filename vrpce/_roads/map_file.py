"""An OpenStreetMap file, known by its content."""

import contextlib
import hashlib
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from vrpce import _paths
from vrpce._files import MEGABYTE, Document, safe_name, write_atomically
from vrpce._model.errors import InputError
from vrpce._roads import cache
from vrpce._roads.progress import report

_QUICK_TO_HASH = 30 * MEGABYTE
_FITS_IN_MEMORY = 500 * MEGABYTE
_SIGNS = {b"\x1f\x8b": "osm.gz", b"BZh": "osm.bz2", b"<": "osm", b"\xef\xbb\xbf<": "osm"}
_GET_ANOTHER = "Download it again, as an .osm.pbf file, for instance from download.geofabrik.de."


class MapFile(NamedTuple):
    path: Path
    digest: str
    size: int
    format: str  # as osmium calls it

    @property
    def name(self) -> str:
        return self.path.name

    def source(self) -> Any:
        """What osmium's readers take."""
        import osmium

        return osmium.io.File(str(self.path.absolute()), self.format)

    @contextlib.contextmanager
    def reading(self, scratch: Path) -> Iterator[Any]:
        """A store for the nodes' locations. Within it, osmium's faults become clear messages."""
        import osmium

        on_disk = scratch / "locations"
        kind = f"sparse_file_array,{on_disk}" if self.size > _FITS_IN_MEMORY else "flex_mem"
        with _faults_named(self.name):
            yield osmium.index.create_map(kind)
        with contextlib.suppress(OSError):
            on_disk.unlink()

    def without_roads(self) -> InputError:
        return _without_roads(self.name)


def open_map(path: str | os.PathLike[str]) -> MapFile:
    path = Path(path)
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{path}: this is a folder or a device. Name a map file (.osm.pbf).")
        with path.open("rb") as file:
            kind = _format(path.name, file.read(2000))
        return MapFile(path, _digest(path), path.stat().st_size, kind)
    except OSError as error:
        raise InputError(
            f"{path}: the map cannot be read ({error.strerror}). Check its name and permissions."
        ) from error


def maps_folder() -> Path:
    """Where the dashboard keeps the maps that were uploaded or downloaded."""
    return _paths.home() / "maps"


def kept_maps() -> list[Path]:
    """The newest first."""
    paths = [path for path in maps_folder().glob("[!.]*") if path.is_file()]
    return sorted(paths, key=lambda path: -path.stat().st_mtime)


def is_map(document: Document) -> bool:
    return document.name.lower().endswith((".pbf", ".osm", ".osm.gz", ".osm.bz2"))


def keep_map(name: str, content: bytes) -> Path:
    """Store an upload. It replaces an earlier map of that name only if it is whole."""
    import osmium

    kind, (stem, dot, ending) = _format(name, content[:2000]), name.strip(". ").partition(".")
    path = maps_folder() / (safe_name(stem, 60, "-()") or "map")
    path = path.with_name(path.name + (dot + safe_name(ending, 30, "-().")).rstrip("."))
    with contextlib.suppress(OSError), path.open("rb") as earlier:
        # A file that is cut between two of its blocks looks whole.
        if path.stat().st_size > len(content) and earlier.read(len(content)) == content:
            raise InputError(f"{name}: this is only the start of the stored map, which is kept.")
    check_whole(name, osmium.io.FileBuffer(content, kind))
    write_atomically(path, content)
    return path


def check_whole(name: str, source: Any) -> None:
    """Read a map to its end. `source` is what osmium's readers take."""
    import osmium

    report("Checking the map")
    with _faults_named(name):
        roads = (
            osmium.FileProcessor(source)
            .with_filter(osmium.filter.EntityFilter(osmium.osm.WAY))
            .with_filter(osmium.filter.KeyFilter("highway"))
        )
        if not sum(1 for _ in roads):
            raise _without_roads(name)


@contextlib.contextmanager
def _faults_named(name: str) -> Iterator[None]:
    import osmium

    try:
        yield
    except InputError:
        raise
    except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
        if re.search("No space|Write failed|quota|File too large", str(error)):
            raise cache.no_room("the disk is full") from error
        raise InputError(
            f"{name}: the map is damaged or cut short ({str(error)[:80]}). {_GET_ANOTHER}"
        ) from error


def _without_roads(name: str) -> InputError:
    return InputError(f"{name}: the map holds no roads, or is cut short. {_GET_ANOTHER}")


def _format(name: str, start: bytes) -> str:
    if b"OSMHeader" in start[:40]:
        return "pbf"
    for sign, kind in _SIGNS.items():
        if start.lstrip().startswith(sign) and (kind != "osm" or b"<osm" in start):
            return kind
    raise InputError(f"{name}: this is not an OpenStreetMap file, or is damaged. {_GET_ANOTHER}")


def _digest(path: Path) -> str:
    """A large file is read again only once it has changed."""
    facts = path.stat()
    identity = f"{path.resolve()!a} {facts.st_size} {facts.st_mtime_ns} {facts.st_ctime_ns}"
    note = cache.root() / "digests" / hashlib.sha256(identity.encode()).hexdigest()[:32]
    with contextlib.suppress(OSError, ValueError):
        if re.fullmatch("[0-9a-f]{20}", known := note.read_text()):
            return known
    report("Reading the map")
    with path.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256").hexdigest()[:20]
    if facts.st_size > _QUICK_TO_HASH:
        with contextlib.suppress(InputError):
            write_atomically(note, digest.encode())
    return digest
