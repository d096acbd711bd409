"""Drawing a fragment again and again, no faster than the browser can follow.

`run_every` asks by the clock, so on a busy machine the answers pile up in front of every click.
"""

import time

import streamlit as st

from vrpce._ui.browser_files import ASSETS
from vrpce._views.assets import read_asset

_REST = 3  # times as long as the drawing took
_QUICK_TO_DRAW = 1100  # stops

_pacer = st.components.v2.component("pacer", js=read_asset(ASSETS / "pacer.js"))


def draw_again(seconds: float, *, crowded: bool, stops: int = 0) -> None:
    """The last call of a fragment: run it again `seconds` after this run was asked for.

    On a `crowded` server, a slow drawing is followed by a rest that leaves time for clicks.
    A day of thousands of `stops` is drawn more seldom, or drawing would take the search's time.
    """
    seconds *= max(1, stops // _QUICK_TO_DRAW)
    _pacer(
        key="pacer",
        data={"interval": 1000 * seconds, "rest": _REST * crowded, "drawing": time.time()},
        on_asked_change=lambda: None,
    )
