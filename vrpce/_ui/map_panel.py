"""The map on a page. It keeps its view when the plan changes, and panning reruns nothing."""

import json

import streamlit as st

from vrpce._model.instance import Instance
from vrpce._model.plan import Plan, route_rows
from vrpce._roads.osrm import road_lines
from vrpce._ui.browser_files import ASSETS, served
from vrpce._ui.memory import remembered
from vrpce._views.assets import read_asset
from vrpce._views.front_figure import HEIGHT
from vrpce._views.map_content import map_content
from vrpce._views.map_page import area_of, map_page
from vrpce._views.words import Notation

_map = st.components.v2.component("map", js=read_asset(ASSETS / "map.js"), isolate_styles=False)


def show_stops(instance: Instance, key: str) -> None:
    """A map of the customers."""
    show_map(Notation(instance), None, key)


def show_map(notation: Notation, plan: Plan | None, key: str, *, roads: bool = True) -> None:
    """A map of `plan`. Without `roads`, it asks no road server and draws straight lines."""
    page = remembered(f"{key} page", map_page, area_of(notation.instance), served)
    content = remembered(f"{key} content", _content, notation, plan, roads)
    _map(key=key, data={"page": page, "content": content}, height=HEIGHT)


def _content(notation: Notation, plan: Plan | None, roads: bool) -> str:
    lines = road_lines(notation.instance, route_rows(plan)) if plan and roads else None
    return json.dumps(map_content(notation, plan, lines))
