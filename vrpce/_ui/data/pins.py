"""The doubtful addresses in a list beside a map, to pick a candidate or to place a pin."""

from collections import Counter
from collections.abc import Callable
from functools import partial

import numpy as np
import streamlit as st

from vrpce._model.errors import InputError
from vrpce._readers.addresses import NO_MAP, Placed, remember_place
from vrpce._readers.draft import Draft
from vrpce._roads.addresses.match import Grade, Position
from vrpce._roads.crop import crop_for
from vrpce._roads.map_file import MapFile
from vrpce._roads.streets import Street, streets_near
from vrpce._storage.address_book import Entry, forget
from vrpce._ui.browser_files import served
from vrpce._ui.data.upload import Upload
from vrpce._ui.frame import as_text, show_error
from vrpce._ui.memory import remembered
from vrpce._views.maps.pin_map import pin_map

_HEIGHT = 400
_NOT_PLANNED = " Until you place it, it is not planned."
_URGENCY = (Grade.NOT_FOUND, Grade.SEVERAL, Grade.STREET, Grade.CONFIRMED, Grade.HOUSE)
_COLOURS = dict(zip(_URGENCY, ("red", "orange", "orange", "green", "green"), strict=True))


def show_pins(upload: Upload, draft: Draft, map_file: MapFile | None) -> None:
    placed, others = draft.placed, [stop.position for stop in draft.stops if stop.position]
    if not placed or any(each.match.doubt == NO_MAP for each in placed):
        return
    doubtful = [each for each in placed if each.match.doubtful]
    box = st.container(border=True, key="pins")
    head = box.container(horizontal=True, vertical_alignment="center")
    if doubtful:
        summary = f"**Check {len(doubtful):,} of {len(placed):,} addresses.** "
        summary += "Your choice goes into the address book, for later days too."
    else:
        summary = f":green[:material/check:] Every address is placed ({len(placed):,})."
    head.markdown(summary, width="stretch")
    every = head.toggle("Show all", key=upload.key("every-address"))
    listed = sorted(placed if every else doubtful, key=lambda p: _URGENCY.index(p.match.grade))
    if not listed:
        return
    rows, choices, canvas = box.columns([3, 3, 5])
    labels = {f"{each.address.place} {each.address.text}": each for each in listed}
    titles = dict(zip(labels, _titles(list(labels.values())), strict=True))
    key = upload.key("address")
    if st.session_state.get(key) not in labels:
        st.session_state[key] = next(iter(labels))
    with rows.container(height=_HEIGHT, border=False):
        label = st.radio(
            "Addresses",
            labels,
            format_func=lambda label: as_text(titles[label]),
            captions=[_caption(each) for each in labels.values()],
            key=key,
            label_visibility="collapsed",
        )
    with canvas:
        pin = _show_map(labels[label], others, map_file, upload.key(f"pin {label}"))
    with choices:
        _show_choices(labels[label], pin, map_file)


def _titles(listed: list[Placed]) -> list[str]:
    """No two are alike, since Streamlit knows an option by the text that it shows."""
    texts = [each.address.text[:80].strip() for each in listed]
    alike = Counter(texts)
    return [
        f"{text}: {_row(each)}" if alike[text] > 1 else text
        for text, each in zip(texts, listed, strict=True)
    ]


def _row(placed: Placed) -> str:
    return placed.address.place.split(", ", 1)[-1]


def _caption(placed: Placed) -> str:
    grade, row = placed.match.grade, _row(placed)
    return f":{_COLOURS[grade]}[{grade.capitalize()}] · {as_text(row)}"


def _show_choices(placed: Placed, pin: Position | None, map_file: MapFile | None) -> None:
    address, match = placed.address, placed.match

    def keep(position: Position) -> None:
        _change(partial(remember_place, map_file), Entry(address.text, address.name, position))

    whose = f"{address.name[:80]}: " * bool(address.name)
    st.markdown(f"**{as_text(whose + address.text[:200])}**")
    if match.doubt:
        taken = " Until you choose, the first is used." if match.position else _NOT_PLANNED
        st.caption(as_text(f"{match.doubt[0].upper()}{match.doubt[1:]}.{taken}"))
    for number, candidate in enumerate(match.candidates, 1):
        if st.button(f"**{number}** · {as_text(candidate.label)}", width="stretch"):
            keep(candidate.position)
    st.caption(f"{'Or click' if match.candidates else 'Click'} its place on the map.")
    if st.button("Use my pin", icon=":material/location_on:", type="primary", disabled=not pin):
        assert pin
        keep(pin)
    if placed.entry and st.button("Remove from the address book"):
        _change(forget, placed.entry)


def _change(change: Callable[[Entry], None], entry: Entry) -> None:
    try:
        change(entry)
    except InputError as error:
        show_error(error)
    else:
        st.rerun()


def _show_map(
    placed: Placed, others: list[Position], map_file: MapFile | None, key: str
) -> Position | None:
    """Where the user has clicked."""
    from streamlit_folium import st_folium  # slow to import

    candidates = [candidate.position for candidate in placed.match.candidates]
    if map_file and not (candidates or others):
        from vrpce._roads.addresses.index import index_of

        others = list(filter(None, [index_of(map_file).middle]))
    try:
        streets = remembered("data streets", _streets, map_file, others, candidates)
    except InputError as error:
        show_error(error)
        streets = []
    # The map's frame lies two folders below the page.
    page = pin_map(streets, others, candidates, lambda path: f"../../{served(path)}")
    state = st_folium(
        page, key, _HEIGHT, use_container_width=True, returned_objects=["last_clicked"]
    )
    if not (click := (state or {}).get("last_clicked")):
        return None
    return round(click["lat"], 6), round((click["lng"] + 180) % 360 - 180, 6)


def _streets(
    map_file: MapFile | None, others: list[Position], candidates: list[Position]
) -> list[Street]:
    if not (map_file and (others or candidates)):
        return []
    crop = crop_for(map_file, np.array(others or candidates[:1]))
    return streets_near(crop, np.array(candidates or others), most_points=25_000)
