"""The Data page for a day that was planned on estimates: the same day, on a map's roads."""

import streamlit as st

from vrpce._model.errors import InputError
from vrpce._model.instance import Instance
from vrpce._readers.catalogue import MAX_NAME_LENGTH, load_named, revision, save_as
from vrpce._readers.on_roads import moved_to_roads
from vrpce._storage.saved import is_saved
from vrpce._ui.data.fields import profile_field
from vrpce._ui.data.maps import map_field, progress_in
from vrpce._ui.data.upload import Upload
from vrpce._ui.frame import as_text, go_to_plan, show_error
from vrpce._ui.map_panel import show_stops
from vrpce._ui.memory import remembered
from vrpce._views.words.notation import data_note

_SUFFIXES = {"car": " on the roads", "bicycle": " by bicycle", "foot": " on foot"}


def show_on_roads(name: str) -> None:
    """`name` comes from the address, and may be anything."""
    top = st.container(horizontal=True, vertical_alignment="bottom")
    top.subheader(as_text(f"Plan {name[:MAX_NAME_LENGTH]} on the roads"), False, width="stretch")
    top.button("Use a file", icon=":material/upload:", on_click=st.query_params.clear)
    try:
        day = remembered("roads day", _saved_day, name, revision(name))
    except InputError:
        show_error("These deliveries are not saved here. Upload their file together with a map.")
        return
    if not day.geographic:
        show_error("These stops have no latitude and longitude, and so no place on a map.")
        return
    left, right = st.container(key="pair").columns([3, 5], gap="medium")
    with left:
        day = _choose_roads(day)
    with right:
        show_stops(day, "data-map")
        st.caption(as_text(data_note(day)))


def _saved_day(name: str, _revision: int) -> Instance:
    return load_named(name)


def _choose_roads(day: Instance) -> Instance:
    """The day on the chosen map, or as it is until one serves."""
    st.markdown("A free map of your area gives real travel times. Your stops stay on this machine.")
    choices = st.session_state.setdefault("roads choices", Upload([]))
    assert day.coordinates is not None
    try:
        map_file = map_field(choices, day.coordinates)
        profile = profile_field(choices)
        if map_file is None:
            return day
        with progress_in(st.container()):
            moved = remembered("roads moved", moved_to_roads, day, map_file, profile)
        _offer(day, moved, profile)
    except InputError as error:
        show_error(error)
        return day
    return moved


def _offer(day: Instance, moved: Instance, profile: str) -> None:
    if news := [warning for warning in moved.warnings if warning not in day.warnings]:
        st.warning("\n".join(f"- {as_text(warning)}" for warning in news))
    name = day.name[: MAX_NAME_LENGTH - len(_SUFFIXES[profile])].strip() + _SUFFIXES[profile]
    if st.button("Replace and plan" if is_saved(name) else "Save and plan", type="primary"):
        go_to_plan(instance=save_as(moved, name))
    st.caption(as_text(f"It is saved as “{name}”, beside the day with estimated times."))
