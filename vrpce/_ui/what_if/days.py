"""What the questions share: the days to ask about, and a search that they wait for."""

from collections.abc import Sequence

import streamlit as st

from vrpce._model.errors import InputError
from vrpce._model.instance import Instance
from vrpce._model.memory import give_way
from vrpce._planning.week import days_of
from vrpce._planning.what_if.saving import DAYS_A_YEAR
from vrpce._readers.catalogue import entries, load_named, revision
from vrpce._readers.examples import DAY
from vrpce._runs.live_runs import Run, live_runs
from vrpce._storage.instance_file import fingerprint
from vrpce._storage.preferences import read_preferences
from vrpce._ui.data.findings import for_page
from vrpce._ui.frame import as_text
from vrpce._ui.memory import remembered
from vrpce._views.words.notation import Notation


def day_names(of_runs: Sequence[str] = ()) -> list[str]:
    """Those `of_runs`, the saved days with the latest first, and then the examples."""
    own = [entry.name for entry in entries() if entry.kind == "saved"]
    if not own and {*of_runs} <= {DAY}:
        st.sidebar.caption(
            f"You have saved no day yet, so {as_text(DAY)}, a made-up one, stands in. "
            "Upload your orders on the Data page, and save them."
        )
    examples = [entry.name for entry in entries() if entry.kind == "example"]
    return list(dict.fromkeys((*of_runs, *sorted(own, key=revision, reverse=True), *examples)))


def orders_called(name: str) -> Instance:
    return _load(name, revision(name))


def days_called(name: str) -> list[Instance]:
    """One, or those of a week, as its latest run has them."""
    if not (orders := orders_called(name)).week:
        return [orders]
    runs = (live_runs().get(run.id).result for run in live_runs().saved(fingerprint(orders)))
    plans = next((run.plans for run in runs if run.instance.week == orders.week), ())
    try:
        return remembered(f"days of {name}", days_of, orders, plans)
    except InputError as error:
        st.info(as_text(for_page("", str(error))))
        return []


def days_a_year() -> int:
    return st.sidebar.number_input(
        "Working days a year", 1, 366, DAYS_A_YEAR, key="days", bind="query-params"
    )


def notation_of(instance: Instance) -> Notation:
    return Notation(instance, currency=read_preferences().currency)


def show_answer(sentences: Sequence[str]) -> None:
    """The first in bold."""
    st.markdown(f"**{as_text(sentences[0])}**")
    if sentences[1:]:
        st.markdown(as_text(" ".join(sentences[1:])))


@st.fragment(run_every=1)
def wait_for(run_id: str) -> None:
    """The page starts again when the search has ended."""
    run: Run = live_runs().get(run_id)
    if not run.live:
        st.rerun()
    doing = {"queued": "Waiting for another search…", "compiling": "Preparing the first search…"}
    st.progress(run.result.progress, doing.get(run.state, "Searching for plans…"))


@st.cache_resource(max_entries=8, show_spinner="Reading the deliveries…")
def _load(name: str, revision: int) -> Instance:
    """`revision` tells a saved day from the one that it replaced."""
    return load_named(name)


give_way(lambda: _load.clear())
