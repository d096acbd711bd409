"""The Folium map on which the user places an address."""

import json
import re
from collections.abc import Callable, Sequence
from pathlib import Path

import folium
from folium.template import Template

from vrpce._roads.addresses.match import Position
from vrpce._roads.streets import Street
from vrpce._views.assets import LEAFLET, VIEW_ASSETS
from vrpce._views.maps.tiles import add_tiles


class _PinLayer(folium.MacroElement):
    _template = Template(
        "{% macro script(this, kwargs) %}"
        "pinLayer({{ this._parent.get_name() }}, {{ this.content }});"
        "{% endmacro %}"
    )

    def __init__(self, content: str) -> None:
        super().__init__()
        self.content = content


def pin_map(
    streets: Sequence[Street],
    others: Sequence[Position],
    candidates: Sequence[Position],
    address: Callable[[Path], str],
) -> folium.Map:
    """`others` are the day's other stops. `address` says where the browser finds a local file."""
    page = folium.Map((0, 0), zoom_start=2, tiles=None)
    # Folium's own lists name a CDN, and offline the map would be blank.
    scripts = (LEAFLET / "leaflet.js", VIEW_ASSETS / "pins.js")
    styles = (LEAFLET / "leaflet.css", VIEW_ASSETS / "pins.css")
    page.default_js = [(path.name, address(path)) for path in scripts]
    page.default_css = [(path.name, address(path)) for path in styles]
    add_tiles(page)
    listed = ",".join(
        f"{{name: {_quoted(name)}, major: {json.dumps(major)}, line: {json.dumps(line)}}}"
        for name, major, line in streets
    )
    places = f"others: {json.dumps(others)}, candidates: {json.dumps(candidates)}"
    _PinLayer(f"{{streets: [{listed}], {places}}}").add_to(page)
    return page


def _quoted(name: str) -> str:
    """A JavaScript string with no punctuation, since Folium would evaluate `{{7*7}}` in it."""
    return '"' + re.sub(r"[ -/:-@\[-`{-~]|\s", lambda m: f"\\u{ord(m[0]):04x}", name) + '"'
