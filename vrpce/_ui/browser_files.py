"""Scripts for the browser, served as files so that each is sent once and needs no network."""

from pathlib import Path

import streamlit as st
from streamlit.components.v1 import declare_component
from streamlit.runtime import get_instance

from vrpce._views.assets import read_asset

ASSETS = Path(__file__).parent / "assets"


def scripts(*names: str) -> str:
    """These files of `ASSETS` as one module, since a component takes no more."""
    return "\n".join(read_asset(ASSETS / name) for name in names)


def offered(text: str, slot: str) -> str:
    """An address from which this session's browser can fetch a JSON text, once for each text."""
    files = get_instance().media_file_mgr
    return files.add(text.encode(), "application/json", f"offered {slot}").lstrip("/")


@st.cache_resource(show_spinner=False)
def served(path: Path) -> str:
    """The address of a local file, relative to the page, so that it holds behind a proxy."""
    # Declaring a component is the way to have Streamlit serve a folder outside the app's own.
    folder = declare_component(path.stem.replace(".", "_"), path=path.parent)
    return f"component/{folder.name}/{path.name}?v={path.stat().st_mtime_ns}"
