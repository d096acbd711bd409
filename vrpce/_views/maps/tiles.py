"""The tiles under a map: OpenStreetMap's, or those that the operator names."""

import logging
import os
import re
from functools import cache

import folium

from vrpce._roads.lines import CREDIT


def add_tiles(page: folium.Map) -> None:
    url = os.environ.get("VRPCE_TILE_URL", "").strip()
    if not url:
        folium.TileLayer("OpenStreetMap").add_to(page)
    elif url.lower() != "none" and _is_usable(url):
        credit = os.environ.get("VRPCE_TILE_CREDIT", "").strip() or CREDIT
        as_text = re.sub(r"[^\w ]", lambda sign: f"&#{ord(sign[0])};", credit)
        folium.TileLayer(url, attr=as_text, max_zoom=19).add_to(page)


@cache
def _is_usable(url: str) -> bool:
    """A wrong address gives no tiles: whoever set it may not want OpenStreetMap to be asked."""
    fields = set(re.findall(r"\{(-?\w*)\}", url.replace("{-y}", "{y}")))
    rest = re.sub(r"\{-?\w\}", "", url)
    if {*"xyz"} <= fields <= {*"xyzsr"} and re.fullmatch(r"https?://[^\s{}]+", rest):
        return True
    logging.getLogger("vrpce").warning(
        "VRPCE_TILE_URL is no address of tiles, so maps have none. Write it like "
        "https://tiles.example/{z}/{x}/{y}.png, or as none."
    )
    return False
