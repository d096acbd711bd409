"""What every page shares: the menu, the style, background failures, and users' text as text."""

import re

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from vrpce._paths import APP_ROOT
from vrpce._runs.faults import dismiss_faults, faults, watch_threads
from vrpce._ui.browser_files import ASSETS
from vrpce._views.assets import VIEW_ASSETS, read_asset

_PAGES = {
    "plan": ":material/route:",
    "today": ":material/local_shipping:",
    "data": ":material/table:",
    "what_if": ":material/help:",
    "runs": ":material/history:",
    "study": ":material/science:",
}

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")

# Streamlit makes emoji, icons, arrows and links of these even when they are escaped.
_STILL_SPECIAL = re.compile(
    r":(?=[\w+/-]*[a-z+][\w+/-]*:|\d{3,}:|-1:|//|material/)|www(?=\.)|@|-(?=[->])|[<>~](?=[=-])",
    re.IGNORECASE,
)
_WORD_JOINER = "\u2060"


def navigation() -> StreamlitPage:
    """Draw the menu, and return the page that the address asks for."""
    st.session_state["has_menu"] = True
    return st.navigation([_page(name) for name in _PAGES], position="top")


def open_page(title: str) -> None:
    """The first call of every page."""
    if "has_menu" not in st.session_state:
        # On a cold server, Streamlit answers a deep link without running app.py.
        navigation()
        st.rerun()
    st.set_page_config(page_title=f"{title} · vrpce", page_icon="🚚", layout="wide")
    st.logo(read_asset(ASSETS / "logo.svg"), size="large")
    styles = read_asset(ASSETS / "page.css") + read_asset(VIEW_ASSETS / "tables.css")
    st.html(f"<style>{styles}</style>")
    watch_threads()
    if failures := faults():
        show_error("\n".join(failures))
        st.button("Dismiss", key="dismiss-faults", on_click=dismiss_faults)


def as_text(text: str) -> str:
    """`text` as Markdown that shows it letter for letter, on one line."""
    broken = _STILL_SPECIAL.sub(rf"\g<0>{_WORD_JOINER}", " ".join(text.split()))
    return _PUNCTUATION.sub(r"\\\g<0>", broken)


def show_error(error: Exception | str) -> None:
    """Show a message that has one problem a line."""
    lines = [as_text(line) for line in str(error).splitlines() if line.strip()]
    st.error(lines[0] if len(lines) == 1 else "\n".join(f"- {line}" for line in lines))


def go_to_plan(run: str | None = None, instance: str | None = None) -> None:
    """Switch to the main screen, with a run open or with an instance ready to run."""
    wanted = {"run": run, "instance": instance}
    st.switch_page(_page("plan"), query_params={k: v for k, v in wanted.items() if v is not None})


def go_to_today(**address: str) -> None:
    st.switch_page(_page("today"), query_params=address)


def _page(name: str) -> StreamlitPage:
    script = APP_ROOT / "pages" / f"{name}.py"
    title = name.replace("_", " ").capitalize()
    return st.Page(script, title=title, icon=_PAGES[name], default=name == "plan")


def several(form: str, label: str, names: dict[str, str]) -> list[str]:
    """The ids that are chosen by their `names`."""
    return st.multiselect(
        label,
        list(names),
        format_func=names.__getitem__,
        key=f"{form} {label}",
        placeholder="None",
        filter_mode="contains",
    )
