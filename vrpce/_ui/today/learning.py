"""Learning from the drivers' reports or from a log. Nothing changes until it is accepted."""

import streamlit as st

from vrpce._files import MAX_FILE_BYTES, MEGABYTE, Document
from vrpce._model.units import listed
from vrpce._planning.learning.lessons import Lessons
from vrpce._readers.tables.travel.rush_sheet import rush_hours_csv
from vrpce._runs.dispatch import dispatch
from vrpce._runs.learning import (
    PARTS,
    accept,
    last_travel,
    lessons_of_drivers,
    lessons_of_file,
    offered,
)
from vrpce._storage.spreads import keep_spreads, read_spreads
from vrpce._ui.frame import as_text
from vrpce._ui.today.actions import attempt
from vrpce._views.tables.plan_tables import html_table
from vrpce._views.words import learning_words

_MOST_CUSTOMERS = 200


def show_learning() -> None:
    st.subheader("Learn from driven days", anchor=False)
    with st.expander("Use a tracker's log instead of the drivers' reports"):
        upload = st.file_uploader(
            "A table with date, vehicle, id, latitude, longitude, arrival and departure",
            max_upload_size=MAX_FILE_BYTES // MEGABYTE,
        )
    with st.spinner("Learning…"):
        lessons = _lessons(Document(upload.name, upload.getvalue()) if upload else None)
    st.markdown(as_text(" ".join(learning_words.log_lines(lessons))))
    top = st.container(horizontal=True, vertical_alignment="center")
    sections = (
        learning_words.hours_section(lessons),
        learning_words.stays_section(lessons, _MOST_CUSTOMERS),
        learning_words.spreads_section(lessons),
    )
    chosen = []
    for part, section, column in zip(PARTS, sections, st.columns(3, border=True), strict=True):
        with column:
            if part not in offered(lessons):
                st.markdown(f"**{section.title}**")
            elif st.checkbox(f"**{section.title}**", value=True):
                chosen.append(part)
            st.markdown(as_text(section.verdict))
            for note in section.notes:
                st.caption(as_text(note))
            if section.rows:
                st.html(html_table(section.rows))
    with top:
        _buttons(lessons, chosen)


def _lessons(log: Document | None) -> Lessons:
    """Once a visit, so that what is accepted is what was shown."""
    known = st.session_state.get("lessons")
    if not known or known[0] != log:
        found = lessons_of_file(log, last_travel()) if log else lessons_of_drivers(dispatch())
        st.session_state["lessons"], st.session_state["accepted"] = (log, found), {}
    return st.session_state["lessons"][1]


def _buttons(lessons: Lessons, chosen: list[str]) -> None:
    accepted = st.session_state["accepted"]
    waiting = [part for part in chosen if part not in accepted]

    def take() -> None:
        for part in waiting:
            accepted[part] = accept(lessons, part)

    if offered(lessons):
        st.button("Accept", type="primary", disabled=not waiting, on_click=attempt, args=[take])
    if lessons.hours:
        table = rush_hours_csv(lessons.hours.spans)
        st.download_button("Rush hours (CSV)", table, "rush-hours.csv", on_click="ignore")
    if read_spreads():
        st.button("Back to the assumed spreads", type="tertiary", on_click=attempt, args=[_forget])
    if accepted:
        st.success(f"Later days are planned with {listed(list(accepted.values()))}.")
    elif offered(lessons):
        st.caption("Nothing changes until you accept. It then holds for the orders you read in.")


def _forget() -> None:
    keep_spreads(None)
    st.session_state.pop("lessons", None)
