"""The Folium page under a plan: tiles, coast and streets, and the layer for routes."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import folium
import numpy as np
from folium.map import CustomPane
from folium.template import Template

from vrpce._model.instance import Instance
from vrpce._roads.coastline import coastline
from vrpce._roads.lines import streets_around
from vrpce._roads.streets import Line
from vrpce._views.assets import LEAFLET, VIEW_ASSETS
from vrpce._views.maps.tiles import add_tiles

_NEARBY = 0.3  # degrees around the stops in which land is drawn


class Area(NamedTuple):
    west: float
    south: float
    east: float
    north: float


class _RouteLayer(folium.MacroElement):
    """Gives the page `routeMap` and `drawRoutes(content)`.

    Stops reach it as data and never pass through Folium, which would evaluate `{{7*7}}` in a name.
    """

    _template = Template(
        "{% macro script(this, kwargs) %}"
        "window.routeMap = {{ this._parent.get_name() }};"
        "window.drawRoutes = routeLayer(window.routeMap);"
        "{% endmacro %}"
    )


def _area_of(instance: Instance) -> Area | None:
    """The part of the world around the stops; None where they lie on a plain sheet."""
    if not instance.geographic or instance.coordinates is None:
        return None
    south, west = instance.coordinates.min(axis=0) - _NEARBY
    north, east = instance.coordinates.max(axis=0) + _NEARBY
    return Area(west, south, east, north)


def map_page(instance: Instance, address: Callable[[Path], str], *, tiles: bool = True) -> str:
    """A whole HTML page. `address` says where the browser finds a local script or style."""
    area = _area_of(instance)
    page = folium.Map(
        tiles=None,
        crs="EPSG3857" if area else "Simple",
        zoom_snap=0.1,
        marker_zoom_animation=False,
    )
    # Folium's own lists name a CDN, and offline the map would be blank.
    scripts = (LEAFLET / "leaflet.js", VIEW_ASSETS / "routes.js")
    styles = (LEAFLET / "leaflet.css", VIEW_ASSETS / "routes.css")
    page.default_js = [(path.name, address(path)) for path in scripts]
    page.default_css = [(path.name, address(path)) for path in styles]
    if area:
        if land := _land_in(area):
            CustomPane("land", z_index=150).add_to(page)
            shapes = {"type": "MultiPolygon", "coordinates": land}
            folium.GeoJson(shapes, pane="land", class_name="land", interactive=False).add_to(page)
        CustomPane("streets", z_index=160).add_to(page)
        for kind, lines in streets_around(instance).items():
            if lines:
                style = f"street {kind}"
                folium.GeoJson(
                    _shape(lines), pane="streets", class_name=style, interactive=False
                ).add_to(page)
        if tiles:
            add_tiles(page)
    _RouteLayer().add_to(page)
    return page.get_root().render()


def _shape(lines: list[Line]) -> dict[str, Any]:
    points = [[(round(lon, 5), round(lat, 5)) for lat, lon in line] for line in lines]
    return {"type": "MultiLineString", "coordinates": points}


def _land_in(area: Area) -> list[Any]:
    """The polygons of the bundled coastline that reach into `area`."""
    low, high = area[:2], area[2:]
    polygons: list[Any] = []
    for feature in coastline()["features"]:
        shape = feature["geometry"]
        polygons += [shape["coordinates"]] if shape["type"] == "Polygon" else shape["coordinates"]
    return [
        polygon
        for polygon in polygons
        if (np.max(polygon[0], axis=0) > low).all() and (np.min(polygon[0], axis=0) < high).all()
    ]
