"""What a file does not say, beside its map: the fleet, the working day and the travel times."""

import math
from datetime import time

import streamlit as st

from vrpce._files import Document
from vrpce._model.units import number_text
from vrpce._readers.draft import Draft
from vrpce._readers.rounding import ROUNDINGS
from vrpce._readers.tables.cells.durations import DAY, HOUR
from vrpce._readers.tables.orders.pickups import needs_a_map
from vrpce._readers.tables.set_up import is_address
from vrpce._readers.tables.sheets.table import Table
from vrpce._readers.tables.sheets.workbook import is_workbook
from vrpce._readers.tables.travel.travel_choice import TravelChoice
from vrpce._readers.tables.vehicles.kinds import profiles_in
from vrpce._roads.network import PROFILES, Profile
from vrpce._roads.osrm_server import is_configured
from vrpce._roads.travel import default_speed
from vrpce._ui.data.maps import known_positions, map_field, suggests_map
from vrpce._ui.data.upload import Upload
from vrpce._ui.frame import as_text

_MAP, _SERVER, _ESTIMATE, _OWN = "Roads from a map", "Road server", "Estimate", "My own matrices"
_STORED = {_MAP: "map", _SERVER: "server", _ESTIMATE: "estimate", _OWN: "own"}
_MATRICES = {"distances": "Distances (km)", "times": "Times (minutes)"}


def fleet_fields(upload: Upload, draft: Draft) -> tuple[int | None, float | None]:
    """The number of vehicles and their capacity. None leaves the file's own."""
    own = draft.instance if upload.sheet is None else None
    row = st.container(horizontal=True)
    own_capacity = max(float(own.capacity), 0.001) if own and own.capacity < math.inf else None
    upload.count = row.number_input(
        "Vehicles",
        1,
        value=upload.count or (own.fleet if own else None),
        placeholder="As many as needed",
        help="The most that a plan may use.",
        key=upload.key("vehicles"),
        persist_state="session",
    )
    demand = number_text(sum(stop.demand for stop in draft.stops), 3)
    upload.capacity = row.number_input(
        "Capacity of each",
        0.001,
        value=upload.capacity or own_capacity,
        step=1.0,
        format="%g",
        placeholder="No limit",
        help=f"In the unit of the demand, which is {demand} in all.",
        key=upload.key("capacity"),
        persist_state="session",
    )
    return upload.count, upload.capacity


def day_fields(upload: Upload, draft: Draft) -> None:
    """They show the file's own day until the user changes it."""
    depot = draft.stops[0]
    shown = (depot.ready, DAY if math.isinf(depot.due) else depot.due)
    keys = [upload.key(end) for end in ("opens", "closes")]

    def change() -> None:
        clocks = [st.session_state[key] for key in keys]
        opens, closes = (clock.hour * HOUR + clock.minute * 60 for clock in clocks)
        upload.working_day = (opens, closes if closes > opens else closes + DAY)

    later = " (next day)" if depot.due > DAY else ""
    labels = ("Working day starts", f"All back by{later}")
    row = st.container(horizontal=True)
    for label, seconds, key in zip(labels, shown, keys, strict=True):
        st.session_state[key] = time(*divmod(int(seconds % DAY // 60), 60))
        row.time_input(label, key=key, on_change=change)


def travel_fields(upload: Upload, table: Table) -> TravelChoice:
    geographic, set_up = table.geographic, upload.set_up
    addresses = needs_a_map(table) or is_address(table, upload.depot_place)
    sources = (
        [*[_SERVER] * (is_configured() and not addresses), _ESTIMATE, _MAP]
        if geographic
        else [_ESTIMATE]
    )
    sources.append(_OWN)
    usual = _MAP if geographic and suggests_map(upload, table) else sources[0]
    chosen = next((each for each in sources if _STORED[each] == set_up.travel), usual)
    row = st.container(horizontal=True)
    source = row.selectbox(
        "Travel times",
        sources,
        sources.index(chosen),
        help="An estimate comes from straight lines and your speed, and can be far off. A free "
        "map of your area gives the times on the real roads.",
        key=upload.key("travel"),
        persist_state="session",
    )
    # An estimate for want of a map is no choice, and gives way once there is one.
    set_up.travel = _STORED[source] if source != usual or source == _MAP else ""
    matrices = upload.matrices if source == _OWN else {}
    speed, profile = None, PROFILES[0]
    if source == _MAP:
        with row:
            profile = profile_field(upload)
    else:
        speed = row.number_input(
            "Average speed (km/h)",
            1.0,
            200.0,
            min(max(set_up.speed or default_speed(geographic), 1.0), 200.0),
            step=5.0,
            format="%g",
            disabled=source == _SERVER or "times" in matrices,
            key=upload.key("speed"),
            persist_state="session",
        )
        set_up.speed = None if speed == default_speed(geographic) else speed
    if source == _OWN:
        st.caption("A square table of ids, where a row is where from, or a list of pairs.")
        for kind in _MATRICES:
            _matrix_field(upload, kind)
    map_file = map_field(upload, known_positions(table)) if source == _MAP or addresses else None
    set_up.map = map_file.name if map_file else set_up.map
    roads = source == _SERVER or (source == _MAP and map_file is not None)
    distances, times = map(matrices.get, _MATRICES)
    others = _profile_matrices(upload, asked=source == _OWN)
    return TravelChoice(speed, distances, times, roads, map_file, profile, others=others)


def _profile_matrices(upload: Upload, *, asked: bool) -> tuple[Document, ...]:
    """The files that may hold them. More can be added where a profile is the name of a matrix."""
    if not (names := profiles_in(upload.fleet)):
        return ()
    for name in list(upload.profile_files):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(as_text(f"A profile's matrix: {name}"), width="stretch")
            remove = upload.profile_files.__delitem__
            st.button("Remove", key=upload.key(f"no-file-{name}"), on_click=remove, args=(name,))
    if asked or not names <= set(PROFILES):
        file = st.file_uploader(
            "A profile's matrix",
            help='Call the file or its sheet as the profile, such as "truck times".',
            key=upload.key(f"profile-file-{upload.profile_uploader}"),
        )
        if file:
            upload.profile_files[file.name] = Document(file.name, file.getvalue())
            upload.profile_uploader += 1
            st.rerun()
    books = filter(
        is_workbook,
        filter(None, (upload.documents[0], upload.fleet_file, *upload.matrices.values())),
    )
    return (*upload.profile_files.values(), *books)


def profile_field(upload: Upload) -> Profile:
    set_up, key = upload.set_up, upload.key("profile")
    index = [*map(str, PROFILES)].index(set_up.profile) if set_up.profile in PROFILES else 0
    profile = st.selectbox("By", PROFILES, index, str.capitalize, key, persist_state="session")
    set_up.profile = profile
    return profile


def _matrix_field(upload: Upload, kind: str) -> None:
    """An uploader forgets its file when the page is left, so the file moves to `upload`."""
    if document := upload.matrices.get(kind):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(as_text(f"{kind.capitalize()}: {document.name}"), width="stretch")
            st.button(
                "Remove",
                key=upload.key(f"no-{kind}"),
                on_click=upload.matrices.__delitem__,
                args=(kind,),
            )
    elif file := st.file_uploader(_MATRICES[kind], key=f"data-{kind}"):
        upload.matrices[kind] = Document(file.name, file.getvalue())
        st.rerun()


def rounding_field(upload: Upload) -> str:
    return st.selectbox(
        "Distances and times",
        list(ROUNDINGS),
        format_func=lambda name: f"{ROUNDINGS[name].capitalize()} ({name})",
        help="Published costs use dimacs for files with time windows, and round for the others.",
        key=upload.key("rounding"),
        persist_state="session",
    )
