"""What a session has worked out already, so that a poll redoes only what has changed."""

from collections.abc import Callable
from typing import Any, TypeVar

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from vrpce._model.memory import give_way

T = TypeVar("T")


def remembered(slot: str, function: Callable[..., T], *arguments: Any) -> T:
    """`function(*arguments)`, kept until `slot` is asked for with other arguments.

    One answer a slot and session: sessions do not evict each other, and memory ends with them.
    """
    memory = st.session_state.setdefault("memory", {})
    if slot not in memory or memory[slot][0] != arguments:
        memory[slot] = (arguments, function(*arguments))
    return memory[slot][1]


def _forget() -> None:
    """What the session holds that is about to read another large day."""
    if get_script_run_ctx(suppress_warning=True):
        st.session_state.get("memory", {}).clear()


give_way(_forget)
