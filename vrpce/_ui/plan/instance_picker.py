"""The choice of deliveries to plan."""

import streamlit as st

from vrpce._model.errors import InputError
from vrpce._model.instance import Instance
from vrpce._model.memory import give_way
from vrpce._readers.benchmark import ArchiveMissingError
from vrpce._readers.catalogue import entries, load_named, revision
from vrpce._readers.examples import DAY
from vrpce._runs.live_runs import Run
from vrpce._ui.archive import archive_upload
from vrpce._ui.frame import as_text, show_error
from vrpce._ui.plan.open_run import close_run

_PAPERS = "50_d1_tw4"  # the instance of its Point D


def pick_instance(run: Run | None) -> Instance | None:
    """The picked instance, from a box in the sidebar. If it cannot be read, the page says why."""
    described = {entry.name: entry.description for entry in entries()}
    # An imported run brings its own instance, and so does one whose instance was deleted.
    own = run.result.instance if run and run.result.instance.name not in described else None
    if own:
        described = {own.name: own.description or "Kept with this run", **described}
    if (wanted := st.session_state.get("instance")) not in described:
        if wanted and wanted == st.query_params.get("instance"):
            show_error(f"There are no deliveries called “{wanted}”. Pick some in the sidebar.")
        st.session_state["instance"] = DAY
    name = st.sidebar.selectbox(
        "Deliveries",
        list(described),
        format_func=lambda name: f"{name}  ·  {described[name]}",
        key="instance",
        on_change=lambda: close_run(st.session_state["instance"]),
        filter_mode="contains",
        persist_state="session",
        help="Examples, the Tenerife benchmark, and whatever you save on the Data page.",
    )
    st.sidebar.caption(as_text(described[name]))
    if name == DAY and not run:
        st.sidebar.button(
            "The paper's problem",
            type="tertiary",
            icon=":material/science:",
            on_click=close_run,
            args=[_PAPERS],
        )
    if own:
        return own
    try:
        return _load(name, revision(name))
    except ArchiveMissingError as error:
        if run:
            return run.result.instance
        archive_upload(error)
    except InputError as error:
        show_error(error)
    return None


@st.cache_resource(max_entries=6, show_spinner="Reading the deliveries…")
def _load(name: str, revision: int) -> Instance:
    """Shared by all sessions. `revision` tells a saved instance from the one that it replaced."""
    return load_named(name)


give_way(lambda: _load.clear())
