"""Describing a study, and starting it."""

from typing import Any

import streamlit as st

from vrpce._model.errors import InputError
from vrpce._model.measures import MEASURES, FleetMeasure, Measure
from vrpce._model.objectives import PAPER_PAIRS
from vrpce._model.settings import Settings
from vrpce._model.units import counted
from vrpce._readers.benchmark import ArchiveMissingError
from vrpce._readers.catalogue import classic_name, entries, load_named
from vrpce._runs.study.background import latest_study, start_study, study_threads
from vrpce._runs.study.tasks import (
    combinations,
    objectives_cell,
    parse_varied,
    possible_tasks,
)
from vrpce._ui.archive import archive_upload
from vrpce._ui.frame import show_error
from vrpce._views.words.notation import time_span

_COST = FleetMeasure.COST
_TRADE_OFFS: tuple[tuple[Measure, ...], ...] = (
    *PAPER_PAIRS,
    (_COST,),
    # A study has no earlier plan for a stop to be moved from.
    *((_COST, other) for other in MEASURES if other not in (_COST, FleetMeasure.CHANGES)),
)

_SWEEPS = {
    "Nothing": None,
    "α, the smoothing": ("alpha", "0.5, 0.6, 0.7, 0.8, 0.9"),
    "N, the sample size": ("sample_size", "500, 1000, 1500, 2000, 2500"),
}


def show_study_form() -> None:
    """The form in the sidebar, and its faults on the page."""
    try:
        with st.sidebar:
            _form()
    except ArchiveMissingError as error:
        st.session_state["study-archive"] = error
    except InputError as error:
        show_error(error)
    missing = st.session_state.pop("study-archive", None)
    if missing:
        archive_upload(missing)
        # Not reached once the archive is taken, as the page then starts again.
        st.session_state["study-archive"] = missing


def _form() -> None:
    name = st.text_input(
        "Name of the study",
        "My study",
        help="Starting a study again under its name resumes it, or adds the new runs to it.",
    )
    known = entries()
    names = st.multiselect("Instances", [entry.name for entry in known], classic_name())
    has_week = any(entry.is_week for entry in known if entry.name in names)
    offered = [pair for pair in _TRADE_OFFS if has_week or FleetMeasure.LONGEST_WEEK not in pair]
    pairs = st.multiselect(
        "Trade-offs", offered, [PAPER_PAIRS[3]], format_func=objectives_cell, key="study-pairs"
    )
    coded = (z for z in MEASURES if z.label.startswith("Z"))
    st.caption(", ".join(f"{z.label} {z.title.lower()}" for z in coded))
    methods = st.multiselect(
        "Methods",
        ("paper", "hybrid"),
        ("paper", "hybrid"),
        help="paper is the cross-entropy method as published; hybrid adds local search to it. "
        "Only hybrid takes a real fleet or cost, so paper skips those.",
    )
    base, seeds = _budget()
    varied: dict[str, Any] = {"method": methods}
    if chosen := _SWEEPS[st.selectbox("Vary", _SWEEPS)]:
        varied |= parse_varied([f"{chosen[0]}={st.text_input('Values', chosen[1])}"])
    settings = combinations(base, varied, seeds) if methods else []
    # The hybrid method has no N, and would only repeat itself.
    settings = [s for s in settings if s.method == "paper" or "sample_size" not in varied]
    total = len(names) * len(pairs) * len(settings)
    running = latest_study()
    busy = running is not None and running.live
    start = st.button(
        "Start the study", type="primary", width="stretch", disabled=busy or not total
    )
    if not total:
        st.caption("Choose an instance, a trade-off and a method. Only paper has an N.")
    else:
        longest = f", about {time_span(total * base.seconds)}" if base.seconds else ""
        st.caption(f"{counted(total, 'run')}{longest}.")
    if start:
        st.session_state.pop("study-archive", None)
        tasks = possible_tasks([load_named(instance) for instance in names], pairs, settings)
        st.session_state["study-shown"] = start_study(name.strip(), tasks).path.stem
        st.rerun()


def _budget() -> tuple[Settings, int]:
    left, right = st.columns(2)
    seeds = left.number_input("Seeds", 1, 100, 5, help="How often each search is repeated")
    if st.toggle("Count loops, not seconds", help="As in the paper. Such runs repeat exactly."):
        loops = right.number_input("Loops a run", 1, 10_000, 10)
        return Settings(loops=loops, threads=study_threads()), seeds
    seconds = right.number_input("Seconds a run", 0.1, 600.0, 2.0, 1.0, "%g")
    return Settings(seconds=seconds, threads=study_threads()), seeds
