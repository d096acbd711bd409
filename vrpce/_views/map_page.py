"""The Folium page under a plan: tiles or a plain sheet, a coastline, and the layer for routes."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import folium
import numpy as np
from folium.map import CustomPane
from folium.template import Template

from vrpce._formats.coastline import coastline
from vrpce._model.arrays import Floats
from vrpce._model.instance import Instance
from vrpce._views.assets import LEAFLET, VIEW_ASSETS

_NEARBY = 0.3  # degrees around the stops in which land is drawn


class _RouteLayer(folium.MacroElement):
    """Gives the page `drawRoutes(content)`.

    Stops reach it as data and never pass through Folium, which would evaluate `{{7*7}}` in a name.
    """

    _template = Template(
        "{% macro script(this, kwargs) %}"
        "window.drawRoutes = routeLayer({{ this._parent.get_name() }});"
        "{% endmacro %}"
    )


def map_page(instance: Instance, address: Callable[[Path], str], *, tiles: bool = True) -> str:
    """A whole HTML page. `address` says where the browser finds a local script or style."""
    page = folium.Map(
        tiles=None,
        crs="EPSG3857" if instance.geographic else "Simple",
        zoom_snap=0.1,
        marker_zoom_animation=False,
    )
    # Folium's own lists name a CDN, and offline the map would be blank.
    scripts = (LEAFLET / "leaflet.js", VIEW_ASSETS / "routes.js")
    styles = (LEAFLET / "leaflet.css", VIEW_ASSETS / "routes.css")
    page.default_js = [(path.name, address(path)) for path in scripts]
    page.default_css = [(path.name, address(path)) for path in styles]
    if instance.geographic and instance.coordinates is not None:
        if land := _land_near(instance.coordinates):
            CustomPane("land", z_index=150).add_to(page)
            shapes = {"type": "MultiPolygon", "coordinates": land}
            folium.GeoJson(shapes, pane="land", class_name="land", interactive=False).add_to(page)
        if tiles:
            folium.TileLayer("OpenStreetMap").add_to(page)
    _RouteLayer().add_to(page)
    return page.get_root().render()


def _land_near(coordinates: Floats) -> list[Any]:
    """The polygons of the bundled coastline that lie around the stops."""
    places = coordinates[:, ::-1]
    low, high = places.min(axis=0) - _NEARBY, places.max(axis=0) + _NEARBY
    polygons: list[Any] = []
    for feature in coastline()["features"]:
        shape = feature["geometry"]
        polygons += [shape["coordinates"]] if shape["type"] == "Polygon" else shape["coordinates"]
    return [
        polygon
        for polygon in polygons
        if (np.max(polygon[0], axis=0) > low).all() and (np.min(polygon[0], axis=0) < high).all()
    ]
