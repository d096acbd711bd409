"""The map on a page. It keeps its view when the plan changes, and panning reruns nothing."""

import json
import re

import streamlit as st

from vrpce._model.instance import Instance
from vrpce._model.plan import Plan
from vrpce._planning.replay import Replay
from vrpce._ui.browser_files import offered, scripts, served
from vrpce._ui.changes.pointing import Pointing
from vrpce._ui.memory import remembered
from vrpce._views.charts.front_chart import HEIGHT
from vrpce._views.maps.map_content import map_content
from vrpce._views.maps.map_page import map_page
from vrpce._views.words.notation import Notation

_MOST_SENT_AGAIN = 400_000  # characters. A larger plan is fetched once, and not with every click

_map = st.components.v2.component(
    "map", js=scripts("commands.js", "map_editing.js", "map.js"), isolate_styles=False
)


def show_stops(instance: Instance, key: str) -> None:
    """A map of the customers."""
    show_map(Notation(instance), None, key)


def show_map(
    notation: Notation,
    plan: Plan | None,
    key: str,
    held: Replay | None = None,
    *,
    roads: bool = True,
    areas: bool = False,
    pointing: Pointing | None = None,
) -> None:
    """A map of `plan`. Without `roads`, it asks no road server and draws straight lines."""
    content = remembered(f"{key} content", _content, notation, plan, held, roads, areas)
    draw_map(notation.instance, content, key, pointing)


def draw_map(instance: Instance, content: str, key: str, pointing: Pointing | None = None) -> None:
    """`content` is a `map_content` as JSON."""
    page = remembered(f"{key} page", _page, instance)
    editing, obey = pointing or (None, lambda: None)
    data: dict[str, object] = {"page": page, "content": content, "editing": editing}
    if len(content) > _MOST_SENT_AGAIN:
        data |= {"content": None, "address": offered(content, key)}
    _map(key=key, data=data, height=HEIGHT, on_commands_change=obey)


def _page(instance: Instance) -> str:
    """Folium names its parts at random, and a page that differs would be loaded again."""
    numbers: dict[str, int] = {}
    return re.sub(
        r"_[0-9a-f]{32}",
        lambda name: f"_{numbers.setdefault(name[0], len(numbers))}",
        map_page(instance, served),
    )


def _content(
    notation: Notation, plan: Plan | None, held: Replay | None, roads: bool, areas: bool
) -> str:
    return json.dumps(map_content(notation, plan, held, roads=roads, areas=areas))
