"""What the reader has to say: problems, doubts beside their columns, and routine notes."""

import re
from dataclasses import replace

import streamlit as st

from vrpce._model.handling import work_text
from vrpce._model.instance import Instance
from vrpce._model.units import counted
from vrpce._readers.addresses import in_words
from vrpce._readers.draft import Draft, Findings
from vrpce._ui.frame import as_text, show_error
from vrpce._views.tables.instance_tables import vehicle_list

_MOST_SHOWN = 200  # problems; the rest are in a download
_SHORT_LIST = 4


def for_page(file: str, message: str) -> str:
    """Without the file's name, which is the heading, and without hints for the command line."""
    message = message.replace("place it on the Data page", "place it on the map above")
    short = re.sub(rf"(?m)^{re.escape(file)}[,:] (.)", lambda match: match[1].upper(), message)
    return re.sub(r" \(on the command line[^)]*\)", "", short)


def show_verdict(draft: Draft, *, lacks_depot: bool = False) -> None:
    """It `lacks_depot` if an order was taken for one."""
    listed = {
        f"{each.address.place}: {in_words(each)}" for each in draft.placed if each.match.position
    }
    others = [warning for warning in draft.findings.warnings if warning not in listed]
    doubts = _doubts(draft.place, replace(draft.findings, warnings=others))
    problems = [for_page(draft.place, line) for line in draft.findings.problems]
    if problems:
        st.markdown(f"**{counted(len(problems), 'problem')} to mend before planning**")
        with st.container(height=190 if len(problems) > _SHORT_LIST else "content", border=False):
            show_error("\n".join(problems[:_MOST_SHOWN]))
        if len(problems) > _MOST_SHOWN:
            st.download_button(
                f"The first {_MOST_SHOWN} are shown. Download them all",
                "\n".join(problems).encode("utf-8-sig"),
                "problems.txt",
                on_click="ignore",
            )
    elif lacks_depot:
        st.info(
            "**Where is the depot?** The file has none. Give its address or coordinates, or else "
            "the first order stands in for it and is not delivered."
        )
    elif instance := draft.instance:
        if any(each.match.doubtful for each in draft.placed):
            check = "You can plan now, but check the addresses above first."
            served = _served(instance)
            st.info(as_text(f"{served[0].upper()}{served[1:]}. {check}"))
        else:
            see = f" But see {counted(len(doubts), 'warning')} below." * bool(doubts)
            st.success(as_text(f"No problem found: {_served(instance)}.{see}"))
    if doubts:
        # Most of them follow from the wrong depot, and go with it.
        box = (
            st.expander(counted(len(doubts), "warning"))
            if lacks_depot and not problems
            else st.container()
        )
        with box.container(height=170 if len(doubts) > _SHORT_LIST else "content", border=False):
            st.warning("\n".join("- " * (len(doubts) > 1) + doubt for doubt in _cut(doubts)))


def _served(instance: Instance) -> str:
    named = instance.names[0] not in ("", "Depot") and instance.depots == 1
    work = "a week of " * bool(instance.week) + work_text(instance)
    return work + f", served from “{instance.names[0]}”" * named


def show_understood(draft: Draft) -> None:
    findings = draft.findings
    notes = [as_text(for_page(draft.place, note)) for note in findings.notes]
    if not (findings.readings or notes):
        return
    label = "What was understood" + f", with {counted(len(notes), 'note')}" * bool(notes)
    with st.expander(label, icon=":material/fact_check:"):
        if notes:
            st.markdown("\n".join(f"- {note}" for note in _cut(notes)))
        for place in dict.fromkeys(reading.place for reading in findings.readings):
            lines = [as_text(str(each)) for each in findings.readings if each.place == place]
            st.caption("  \n".join([f"**{as_text(place)}**", *lines]))
        if draft.instance and draft.instance.vehicles:
            st.caption("  \n".join(map(as_text, _cut(vehicle_list(draft.instance)))))


def _doubts(file: str, findings: Findings) -> list[str]:
    beside = [
        f"**{as_text(str(reading))}**  \n  {as_text(for_page(file, doubt))}"
        for reading in findings.readings
        for doubt in findings.doubts_about(reading)
    ]
    return beside + [as_text(for_page(file, doubt)) for doubt in findings.other_doubts()]


def _cut(lines: list[str]) -> list[str]:
    more = len(lines) - _MOST_SHOWN
    return lines if more <= 0 else [*lines[:_MOST_SHOWN], f"And {more:,} more."]
