"""A Plotly chart that keeps its zoom and loses no click while its figure changes.

`st.plotly_chart` starts afresh with every new figure, and drops a click that is under way.
"""

from collections.abc import Callable

import streamlit as st

from vrpce._ui.browser_files import ASSETS, served
from vrpce._views.assets import PLOTLY_JS, read_asset
from vrpce._views.charts.figures import Figure

_chart = st.components.v2.component(
    "chart", js=read_asset(ASSETS / "chart.js"), isolate_styles=False
)


def show_chart(figure: Figure, key: str, on_pick: Callable[[str], object] | None = None) -> None:
    """Draw `figure`. A click calls `on_pick` with the `customdata` of the nearest point."""
    _chart(
        key=key,
        data={"figure": figure.json, "library": served(PLOTLY_JS)},
        height=figure.height,
        on_picked_change=lambda: report_pick(key, on_pick),
    )


def report_pick(key: str, on_pick: Callable[[str], object] | None) -> None:
    """Pass on a component's latest pick.

    It is a state with a time in it. Of two triggers in quick succession, one can be lost.
    """
    if on_pick and (picked := st.session_state[key].get("picked")):
        on_pick(picked["key"])
