"""Which day is open, the service that phones reach, and how long personal data is kept."""

import time
from datetime import date
from typing import Any, Literal

import streamlit as st

from vrpce._model.errors import InputError
from vrpce._planning.sent_day.day import DayFacts
from vrpce._runs.demonstration import search_for_demonstration
from vrpce._runs.dispatch import dispatch
from vrpce._service import listener
from vrpce._storage.access import MAX_KEEP_DAYS
from vrpce._ui.frame import as_text, show_error
from vrpce._ui.today.actions import attempt, show_refusal, show_view
from vrpce._views.today.words import day_label

_EVERYWHERE = "0.0.0.0"
_TIDY_EVERY = 3600  # seconds

_FOR_PHONES = (
    "A phone cannot reach this computer's own address. It needs a public address with HTTPS, from "
    "a proxy that passes requests on to this port. Only then does a driver's page open again with "
    "no signal."
)
_ON_THE_NETWORK = (
    "Enough to try it on your own Wi-Fi. Without HTTPS, others on that network can read the links."
)


def show_sidebar() -> DayFacts | None:
    """Returns the day that is picked."""
    show_refusal()
    with st.sidebar:
        _delete_old_data()
        day = _pick_day(dispatch().days())
        _service()
        with st.expander("Personal data"):
            _personal_data(day)
        st.button(
            "Learn from driven days",
            icon=":material/school:",
            type="tertiary",
            on_click=_open_learning,
        )
        if day:
            demonstration_button("tertiary")
    return day


def _open_learning() -> None:
    st.session_state.pop("lessons", None)
    show_view(learn="1")


def demonstration_button(look: Literal["primary", "tertiary"]) -> None:
    def start() -> None:
        show_view(demonstration=search_for_demonstration(dispatch()))

    icon = ":material/play_circle:"
    st.button("Watch a demonstration", icon=icon, type=look, on_click=attempt, args=[start])


def _delete_old_data() -> None:
    if time.time() > st.session_state.get("tidied", 0) + _TIDY_EVERY:
        st.session_state["tidied"] = time.time()
        try:
            dispatch().delete_old_personal_data()
        except InputError as error:
            show_error(error)


def _pick_day(days: list[DayFacts]) -> DayFacts | None:
    """That of the address; or today's, so that tomorrow's does not hide it; or the newest."""
    known, wanted = {facts.id: facts for facts in days}, st.query_params.get("day")
    if wanted and wanted not in known:
        st.query_params.pop("day")
        st.toast("That day has been deleted.")
    if not days:
        return None
    todays = (
        f for f in days if f.date == str(date.today()) and f.edition and not f.is_demonstration
    )
    day = known.get(wanted or st.session_state.get("open day", "")) or next(todays, days[0])
    is_aside = any(view in st.query_params for view in ("send", "learn", "demonstration"))
    if not is_aside:  # a day that a program sends in must not replace it under the user's hand
        st.session_state["open day"] = st.query_params["day"] = day.id
    st.session_state["day"] = None if is_aside else day.id
    st.selectbox(
        "Day",
        list(known),
        format_func=lambda day_id: day_label(known[day_id]),
        key="day",
        placeholder="Open a day",
        on_change=lambda: show_view(day=st.session_state["day"]),
    )
    return day


def _service() -> None:
    address, settings = listener.running_at(), dispatch().access.settings()
    if not address:
        st.markdown(":small[:material/cloud_off: The service is off, so no link works.]")
        start_button("start service")
    else:
        st.markdown(f":small[:material/cloud_done: The service is on at {as_text(address)}]")
        if listener.is_in_background():
            st.button("Stop the service", on_click=listener.stop_in_background, width="stretch")
        else:
            st.caption("It was started with `vrpce serve`, and is stopped there.")
    with st.expander("What phones need"):
        st.caption(_FOR_PHONES)
        st.text_input(
            "Public address",
            settings.public_url,
            placeholder="https://vans.example.com",
            help="Links begin with it.",
            key=f"public_url {settings.public_url}",
            on_change=_keep_setting,
            args=["public_url", f"public_url {settings.public_url}"],
        )
        kept: dict[str, Any] = {"disabled": bool(address), "persist_state": "session"}
        st.number_input("Port", 1, 65535, _last_port(), key="service port", **kept)
        st.checkbox("Let other computers reach it", key="service open", **kept)
        st.caption(_ON_THE_NETWORK)


def start_button(key: str) -> None:
    def start() -> None:
        host = _EVERYWHERE if st.session_state.get("service open") else listener.LOOPBACK
        listener.start_in_background(host, st.session_state.get("service port") or _last_port())

    st.button("Start the service", key, on_click=attempt, args=[start], width="stretch")


def _last_port() -> int:
    """Links that are out already name it."""
    return int(dispatch().access.settings().listening_at.rpartition(":")[2])


def _keep_setting(name: str, key: str) -> None:
    attempt(lambda: dispatch().access.change_settings(**{name: st.session_state[key]}))


def _personal_data(day: DayFacts | None) -> None:
    office, kept = dispatch(), dispatch().access.settings().keep_days
    label = "Days to keep photos, signatures and phone numbers"
    days = st.number_input(label, 0, MAX_KEEP_DAYS, kept, key=f"keep_days {kept}")
    if days != kept:
        st.caption(f"Those of days that ended over {days:,} days ago are then deleted for good.")
        if st.button("Save"):
            office.access.change_settings(keep_days=days)
            st.session_state["tidied"] = 0
            st.rerun()
    if day and "day" in st.query_params:
        if st.button("Delete this day's now", type="tertiary", icon=":material/delete:"):
            _confirm(day, is_whole=False)
        if st.button("Delete the whole day", type="tertiary", icon=":material/delete_forever:"):
            _confirm(day, is_whole=True)


@st.dialog("Delete for good?")
def _confirm(day: DayFacts, *, is_whole: bool) -> None:
    name = as_text(day_label(day))
    if is_whole:
        st.markdown(f"**{name}** goes, with its reports and proofs, and its links stop working.")
        st.caption("Its plans stay on the Runs page.")
    else:
        st.markdown(f"The photos and signatures of **{name}** go, and its phone numbers.")
        st.caption("Saved deliveries and the list of customers keep theirs.")
    if st.button("Delete", type="primary"):
        try:
            (dispatch().delete if is_whole else dispatch().delete_personal_data)(day.id)
        except InputError as error:
            show_error(error)
            return
        if is_whole:
            show_view()
        st.rerun()
