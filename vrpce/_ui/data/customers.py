"""The list of customers on the Data page: edited in a table, imported, exported and pruned."""

import uuid
from dataclasses import dataclass, field

import pandas as pd
import streamlit as st

from vrpce._files import MAX_FILE_BYTES, MEGABYTE, Document
from vrpce._model.errors import InputError
from vrpce._model.units import counted
from vrpce._readers.customer_list import put_entries, replace_customers
from vrpce._readers.tables.customer_table import (
    HEADERS,
    cells_of,
    customers_csv,
    edit_customers,
    entries_in_file,
)
from vrpce._storage.customers import Customers, read_customers
from vrpce._ui.data.findings import for_page
from vrpce._ui.data.upload import edits_in
from vrpce._ui.frame import as_text, show_error

_KEY = "data customers"
_NUMBERS = {"Latitude": "%.5f", "Longitude": "%.5f", "Service (min)": "%.10g"}
_HELP = {
    "Latitude": "Without coordinates, the address is looked up.",
    "Opening hours": "Such as 7:00-12:00, 14:00-16:00.",
    "Service (min)": "The time at the stop, however many orders it gets.",
    "Needs": 'What the vehicle must have, such as "fridge, tail lift".',
    "Usual driver": "As the vehicles are named. It is a wish, not a rule.",
}


@dataclass
class _Editing:
    opened: Customers  # as the list was when this view was opened, to go back to
    shown: Customers  # as the editor was first given it
    saved: Customers  # with those of this view's changes that are on the disk
    said: list[str] = field(default_factory=list)  # of the last import
    key: str = field(default_factory=lambda: f"data-customers-{uuid.uuid4().hex[:8]}")


def customers_button() -> None:
    st.button("Customers", icon=":material/contacts:", on_click=_open)


def _open() -> None:
    st.session_state.pop(_KEY, None)
    st.query_params["customers"] = "list"


def _close() -> None:
    st.query_params.pop("customers", None)


def _start(opened: Customers | None = None, said: list[str] | None = None) -> _Editing:
    now = read_customers()
    st.session_state[_KEY] = _Editing(now if opened is None else opened, now, now, said or [])
    return st.session_state[_KEY]


def show_customers() -> None:
    top = st.container(horizontal=True, vertical_alignment="bottom")
    title = top.container(width="stretch")
    tools = top.container(horizontal=True, width="content")
    top.button("Done", type="primary", on_click=_close)
    st.caption(
        "What a file of orders leaves blank is taken from here, by its column “Customer no”. "
        "Double-click a cell to change it, or add a customer at the bottom. Each change is saved."
    )
    messages = st.container()
    try:
        editing = st.session_state.get(_KEY) or _start()
    except InputError as error:
        show_error(error)
        return
    try:
        if (edits := edits_in(editing.key)) is None:
            editing.shown = editing.saved
        else:
            edited = edit_customers(list(editing.shown.values()), edits)
            replace_customers(editing.saved, edited)
            editing.saved = edited
    except InputError as error:
        with messages:
            show_error(f"Not saved yet. {for_page('The list', str(error))}")
    if editing.said:
        messages.info("  \n".join(map(as_text, editing.said[:20])))
    title.subheader(counted(len(editing.saved), "customer").capitalize(), anchor=False)
    _show_editor(editing)
    try:
        with tools:
            _show_tools(editing)
    except InputError as error:
        with messages:
            show_error("\n".join(str(error).splitlines()[:20]))


def _show_editor(editing: _Editing) -> None:
    frame = pd.DataFrame(map(cells_of, editing.shown.values()), columns=list(HEADERS), dtype=object)
    for header in HEADERS:
        column = frame[header]
        frame[header] = (
            pd.to_numeric(column).astype(float) if header in _NUMBERS else column.astype("str")
        )
    st.data_editor(
        frame,
        column_config={
            header: st.column_config.NumberColumn(format=_NUMBERS[header], help=_HELP.get(header))
            if header in _NUMBERS
            else st.column_config.TextColumn(help=_HELP.get(header))
            for header in HEADERS
        },
        height=600 if len(frame) > 15 else "auto",
        num_rows="dynamic",
        hide_index=True,
        placeholder="",
        key=editing.key,
    )


def _show_tools(editing: _Editing) -> None:
    saved = editing.saved
    if saved != editing.opened and st.button(
        "Undo my changes", "data-undo", icon=":material/undo:"
    ):
        _change_to(editing, editing.opened)
    with st.popover("Import", icon=":material/upload:"):
        file = st.file_uploader(
            "A table with a column “Customer no”",
            help="A file of orders will do. Its columns replace those of the customers in it.",
            max_upload_size=MAX_FILE_BYTES // MEGABYTE,
            key=f"{editing.key}-file",
        )
    st.download_button(
        "Export",
        lambda: customers_csv(read_customers().values()),
        "customers.csv",
        "text/csv",
        icon=":material/download:",
        on_click="ignore",
    )
    with st.popover("Delete", icon=":material/delete:", disabled=not saved):
        gone = st.multiselect(
            "Customers to delete",
            saved,
            format_func=lambda key: (
                f"{saved[key].number} {saved[key].name}" if key in saved else key
            ),
            key=f"{editing.key}-gone",
        )
        if st.button("Delete them", disabled=not gone):
            _change_to(editing, {key: each for key, each in saved.items() if key not in gone})
    if file:
        entries, warnings = entries_in_file(Document(file.name, file.getvalue()))
        _start(editing.opened, [str(put_entries(entries)), *warnings])
        st.rerun()


def _change_to(editing: _Editing, customers: Customers) -> None:
    replace_customers(editing.saved, customers)
    _start(editing.opened)
    st.rerun()
