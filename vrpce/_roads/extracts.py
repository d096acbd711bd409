"""Geofabrik's maps of regions. Nothing is fetched until the user asks."""

import contextlib
import hashlib
import json
import os
import re
import shutil
import time
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from vrpce import _paths
from vrpce._files import MEGABYTE, replacing, write_atomically
from vrpce._model.arrays import Floats
from vrpce._model.errors import InputError
from vrpce._roads.map_file import check_whole, maps_folder, open_map
from vrpce._roads.pacing import user_agent
from vrpce._roads.progress import report

_SITE = "https://download.geofabrik.de"
_KEEP = 30 * 86400  # seconds, for the list of regions
_TIMEOUT = 30


class Region(NamedTuple):
    name: str  # "Bayern (Germany)"
    url: str
    shape: Any  # in longitude and latitude

    @property
    def file_name(self) -> str:
        """With its parents' names, as there are two Georgias."""
        path = self.url.removeprefix(_site()).strip("/").removesuffix("-latest.osm.pbf")
        return re.sub(r"[^a-z0-9]+", "-", "-".join(path.lower().split("/")[-2:])) + ".osm.pbf"


def regions() -> list[Region]:
    """All of them, by name. The request says nothing of the stops."""
    site = _site()
    path = _paths.cache() / f"regions-{hashlib.sha256(site.encode()).hexdigest()[:8]}.json"
    with contextlib.suppress(OSError, InputError):
        if time.time() - path.stat().st_mtime < _KEEP:
            return _read_regions(path.read_bytes(), site)
    with _answer("GET", f"{site}/index-v1.json") as response:
        body = response.content
    found = _read_regions(body, site)
    with contextlib.suppress(InputError):
        write_atomically(path, body)
    return found


def smallest_around(positions: Floats, among: list[Region]) -> Region | None:
    import shapely

    stops = shapely.multipoints(positions[:, ::-1])
    covering = [region for region in among if region.shape.covers(stops)]
    return min(covering, key=lambda region: region.shape.area, default=None)


def size_of(region: Region) -> int | None:
    """In bytes, if the server says."""
    with _answer("HEAD", region.url) as response:
        return _length(response)


def download(region: Region) -> Path:
    """The map's file. An earlier one of that region stays until the new one is whole."""
    path = maps_folder() / region.file_name
    try:
        with replacing(path) as draft:
            _fetch(region, draft)
            draft.flush()
            try:
                check_whole(path.name, open_map(draft.name).source())
            except InputError:
                raise _failure("sent something that is not a map, or not a whole one") from None
    except OSError as error:
        raise InputError(
            f"{path}: the map cannot be stored ({error.strerror}). Free some space."
        ) from error
    return path


def _fetch(region: Region, draft: BinaryIO) -> None:
    checksum, done = hashlib.md5(usedforsecurity=False), 0
    with _answer("GET", region.url) as response:
        size, source = _length(response), response.url
        if size and size > shutil.disk_usage(maps_folder()).free:
            raise InputError(
                f"The map of {region.name} needs {size / MEGABYTE:,.0f} MB, more than is free in "
                f"{maps_folder()}. Free some space, or pick a smaller region."
            )
        for piece in response.iter_content(MEGABYTE):
            done += draft.write(piece)
            checksum.update(piece)
            report(f"Downloading {region.name}", min(done / size, 1) if size else None)
    published = ""
    with contextlib.suppress(InputError), _answer("GET", f"{source}.md5") as response:
        published = response.text[:32]
    if re.fullmatch("[0-9a-f]{32}", published) and published != checksum.hexdigest():
        raise _failure("sent a map that arrived damaged")


def _site() -> str:
    return (os.environ.get("VRPCE_MAPS_URL", "").strip() or _SITE).rstrip("/")


@lru_cache(maxsize=1)
def _read_regions(body: bytes, site: str) -> list[Region]:
    import shapely

    try:
        features = json.loads(body)["features"]
        names = {each["properties"]["id"]: _name(each["properties"]["name"]) for each in features}
        found = []
        for each in features:
            facts = each["properties"]
            url = facts["urls"].get("pbf", "").replace(_SITE, site, 1)
            if url.startswith(f"{site}/") and each.get("geometry"):
                # A state of the US has the id us/ohio, and the continent as its parent.
                above = facts["id"].rpartition("/")[0] or facts.get("parent")
                parent = f" ({names[above]})" if above in names else ""
                shape = shapely.make_valid(shapely.geometry.shape(each["geometry"]))
                found.append(Region(names[facts["id"]] + parent, url, shape))
    except (ValueError, LookupError, TypeError, AttributeError, shapely.errors.ShapelyError):
        raise _failure("sent a list of regions that cannot be read") from None
    return sorted(found, key=lambda region: region.name)


def _name(text: str) -> str:
    if state := re.fullmatch("[a-z]+/([a-z-]+)", text):  # named by its id, as us/new-york
        text = state[1].replace("-", " ").title().replace(" Of ", " of ").replace("Us ", "US ")
    return " ".join(re.sub("<[^>]*>", " ", text).split())


@contextlib.contextmanager
def _answer(method: str, url: str) -> Iterator[Any]:
    import requests

    headers = {"User-Agent": user_agent()}
    try:
        with requests.request(method, url, headers=headers, timeout=_TIMEOUT, stream=True) as reply:
            if reply.status_code != 200:
                raise _failure(f"refused the request (status {reply.status_code})")
            yield reply
    except requests.RequestException:
        raise _failure("cannot be reached, or broke off") from None


def _length(response: Any) -> int | None:
    length = response.headers.get("Content-Length", "")
    return int(length) if length.isdecimal() else None


def _failure(cause: str) -> InputError:
    return InputError(
        f"The server of maps {cause}. Try again later, or fetch an .osm.pbf file yourself from "
        "download.geofabrik.de and give that."
    )
