"""Buttons' callbacks. They run before the page is drawn, so a refusal waits for the drawing."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from vrpce._model.errors import InputError
from vrpce._ui.frame import as_text


def attempt(action: Callable[..., object], *arguments: Any) -> None:
    try:
        action(*arguments)
    except InputError as error:
        st.session_state["today refusal"] = str(error)


def show_refusal() -> None:
    """As a toast, which outlasts the next refresh."""
    if refusal := st.session_state.pop("today refusal", None):
        st.toast(as_text(refusal), icon=":material/error:", duration="long")


def show_view(**address: str) -> None:
    st.query_params.from_dict(address)
