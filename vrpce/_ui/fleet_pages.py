"""A large fleet in parts, since a browser is slow to lay out thousands of stops."""

import streamlit as st

_MOST_VEHICLES = 60
_VEHICLES_A_PAGE = 20


def page_of_fleet(routes: int, key: str = "fleet-page") -> range:
    """The routes to show. A box chooses them, unless all can be shown."""
    fleet, size = range(routes), _VEHICLES_A_PAGE
    if routes <= _MOST_VEHICLES:
        return fleet
    first = st.selectbox(
        "Vehicles shown",
        fleet[::size],
        format_func=lambda k: f"Vehicles {k + 1} to {min(k + size, routes)}",
        key=key,
        label_visibility="collapsed",
        width=240,
    )
    return fleet[first : first + size]
