"""Choosing the map file: one that is here already, an upload, or a download from Geofabrik."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from vrpce._files import MEGABYTE
from vrpce._model.arrays import Floats
from vrpce._model.errors import InputError
from vrpce._readers.tables.orders.coordinates import read_positions
from vrpce._readers.tables.orders.pickups import needs_a_map
from vrpce._readers.tables.sheets.table import Table
from vrpce._roads import extracts
from vrpce._roads.crop import has_served
from vrpce._roads.map_file import MapFile, keep_map, kept_maps, maps_folder, open_map
from vrpce._roads.progress import reported_to
from vrpce._ui.data.upload import Upload
from vrpce._ui.frame import as_text, show_error
from vrpce._ui.memory import remembered


@contextmanager
def progress_in(place: DeltaGenerator) -> Iterator[None]:
    bar = place.empty()

    def show(step: str, share: float | None) -> None:
        bar.progress(min(share or 0.0, 1.0), as_text(f"{step}…"))

    with reported_to(show):
        yield
    bar.empty()


def suggests_map(upload: Upload, table: Table) -> bool:
    """Whether the day starts on a map: it needs one, brought one, or lies where one has served."""
    if upload.with_map is None:
        known = known_positions(table)
        for path in kept_maps() if len(known) else ():
            with suppress(InputError):
                if not upload.new_map and has_served(open_map(path), known):
                    upload.new_map = path.name
        upload.with_map = bool(upload.new_map or needs_a_map(table))
    return upload.with_map


def map_field(upload: Upload, known: Floats) -> MapFile | None:
    """The newest map is chosen at first. `known` are the stops' coordinates, if any."""
    paths = {path.name: path for path in kept_maps()}
    key = upload.key("map")
    if st.session_state.get(key) not in paths or upload.new_map in paths:
        st.session_state[key] = (
            upload.new_map if upload.new_map in paths else next(iter(paths), None)
        )
    upload.new_map = ""
    name = None
    if paths:
        name = st.selectbox("Map", paths, key=key, persist_state="session")
    box = st.expander("Add another map", icon=":material/map:") if paths else st.container()
    with box:
        try:
            if path := _uploaded(upload) or _downloaded(upload, known):
                upload.new_map = path.name
                upload.map_uploader += 1
                st.rerun()
        except InputError as error:
            show_error(error)
    return open_map(paths[name]) if name else None


def _uploaded(upload: Upload) -> Path | None:
    file = st.file_uploader(
        "An OpenStreetMap file (.osm.pbf) of your area",
        help=as_text(f"One that is too large to upload can be copied into {maps_folder()}."),
        key=upload.key(f"map-file-{upload.map_uploader}"),
    )
    return keep_map(file.name, file.getvalue()) if file else None


def _downloaded(upload: Upload, known: Floats) -> Path | None:
    if not st.toggle(
        "Find one at Geofabrik",
        key=upload.key(f"geofabrik-{upload.map_uploader}"),
        help="Fetches the list of free maps at download.geofabrik.de. Your stops are not sent.",
    ):
        return None
    regions = extracts.regions()
    offer = extracts.smallest_around(known, regions) if len(known) else None
    by_name = {region.name: region for region in regions}
    name = st.selectbox(
        "Region",
        by_name,
        list(by_name).index(offer.name) if offer else None,
        placeholder="Type the name of your region",
        help="The smaller the region, the sooner it is ready.",
    )
    if name is None:
        return None
    if offer and name == offer.name:
        st.caption("The smallest map that covers the stops.")
    size = remembered("data map size", extracts.size_of, by_name[name])
    amount = "size unknown" if size is None else f"{max(size / MEGABYTE, 1):,.0f} MB"
    if not st.button(f"Download ({amount})", icon=":material/download:"):
        return None
    with progress_in(st.container()):
        return extracts.download(by_name[name])


def known_positions(table: Table) -> Floats:
    found = read_positions(replace(table, findings=table.findings.copy()))
    return np.array([position for position in found if position])
