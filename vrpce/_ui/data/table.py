"""Correcting a spreadsheet on the page: its sheet, which column is which, the depot, and cells."""

from contextlib import suppress
from dataclasses import replace

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from vrpce._model.errors import InputError
from vrpce._readers.customer_list import KnownCells
from vrpce._readers.tables.edits import apply_edits, editor_columns, is_numeric, understood
from vrpce._readers.tables.headers.columns import Loads, choose_columns, select_columns
from vrpce._readers.tables.headers.fields import GLOBE, ORDERS, PICKUP, PLANE
from vrpce._readers.tables.orders.depot import find_depots
from vrpce._readers.tables.orders.selection import chosen_rows
from vrpce._readers.tables.sheets.sheet import Sheet
from vrpce._readers.tables.sheets.table import Table
from vrpce._readers.tables.vehicles.kinds import limited_loads
from vrpce._readers.tables.week.choices import is_week, selection_of
from vrpce._ui.data.upload import Upload, edits_in
from vrpce._ui.memory import remembered

_USUAL = ("id", "name", "address", *GLOBE, "demand", "ready", "due", "service")
_TITLES = {"ready": "Opens", "due": "Closes", "x": "x", "y": "y", "number": "House number"}
_TITLES |= {"visits": "Visits a week"}
_TITLES |= {PICKUP + field: f"Pickup {title.lower()}" for field, title in _TITLES.items()}
_WIDTHS = {"name": 155, "days": 140}
_HELP = {
    "days": "Mon+Thu is a visit on both days, and Mon+Thu / Tue+Fri a choice. "
    '"any" lets an order with a date move to any day.',
    "visits": "Spread evenly over the week, or over its days.",
}


def edited_table(upload: Upload, customers: KnownCells) -> Table:
    """The table with the user's corrections. Raises `InputError` while columns are missing."""
    assert upload.sheet is not None
    if (edits := edits_in(_editor_key(upload))) is None:
        upload.settle()
    else:
        shown = choose_columns(upload.sheet, upload.columns, ORDERS, upload.loads)
        upload.edited = apply_edits(shown, upload.columns, edits.among(upload.editor_rows))
    if upload.loads != (loads := limited_loads(upload.fleet)):
        upload.settle()  # other loads bring other columns
        upload.loads = loads
    sheet, columns = upload.edited or (upload.sheet, upload.columns)
    table = remembered("data columns", select_columns, sheet, columns, upload.loads, customers)
    return replace(table, depot=upload.depot)


def choose_sheet(upload: Upload) -> None:
    if upload.sheet is None or len(upload.titles) < 2:
        return
    key = upload.key(f"sheet-{upload.sheet.title}")
    st.selectbox(
        "Sheet of orders",
        upload.titles,
        upload.titles.index(upload.sheet.title),
        key=key,
        on_change=lambda: upload.open_sheet(st.session_state[key]),
        width=200,
    )


def show_mapping(upload: Upload, *, expanded: bool) -> DeltaGenerator:
    assert upload.sheet is not None
    sheet, columns = upload.edited or (upload.sheet, upload.columns)
    table = choose_columns(sheet, columns, ORDERS, upload.loads)

    def change(field: str, key: str) -> None:
        upload.settle()
        header = st.session_state[key] or ""
        kept = {other: used for other, used in upload.columns.items() if used != header or not used}
        if field in (*GLOBE, "position"):
            kept = {other: used for other, used in kept.items() if other not in PLANE}
        upload.columns = kept | {field: header}
        upload.keep_corrections()

    label = "Choose the columns and the depot" + " (as last time)" * upload.recalled
    box = st.expander(label, expanded, icon=":material/view_column:")
    fields = box.container(horizontal=True)
    every = box.toggle("Show every field", key=upload.key("every-field"))
    for field in ORDERS:
        found = table.all(field)
        if every or found or field in _USUAL or field in columns:
            # Of several loads or windows, the first is shown. Choosing one leaves out the others.
            index = found[0].at + 1 if found and not (expanded and found[1:]) else 0
            key = upload.key(f"column-{field}-{index}-{upload.editor}")
            fields.selectbox(
                _title(field),
                ["", *sheet.headers],
                index,
                format_func=lambda header: header or "—",
                key=key,
                on_change=change,
                args=(field, key),
                width=170,
            )
    if upload.recalled:
        box.button("Forget my choices for these headers", on_click=_forget, args=(upload,))
    return box


def _forget(upload: Upload) -> None:
    upload.settle()
    upload.columns = {f: h for f, h in upload.columns.items() if h and h not in upload.headers}
    upload.recalled = False
    upload.keep_corrections()


def choose_depot(upload: Upload, table: Table) -> None:
    called = {table.number(r): table.text("name", r) or table.text("id", r) for r in table.rows}
    labels = {number: f"Row {number}: {name}" for number, name in called.items()}
    if not labels:
        return
    index = None if upload.depot_place else (find_depots(table) or [0])[0]
    key = upload.key(f"depot-{index}-{hash(tuple(labels))}")
    st.selectbox(
        "Depot",
        labels,
        index,
        labels.__getitem__,
        key,
        on_change=lambda: upload.set_depot(row=st.session_state[key]),
        placeholder="Not in the file",
        width=355,
    )


def show_editor(upload: Upload, day: str) -> None:
    """With a `day`, which may be a week, only its rows."""
    if day != upload.editor_day:
        upload.settle()
        upload.editor_day = day
    st.caption(
        "The stops as understood. Double-click a cell to correct it, add a stop at the bottom, "
        "or tick rows to delete them."
    )
    frame, titles, upload.editor_rows = remembered(
        "data frame", _frame, upload.sheet, upload.columns, upload.loads, day
    )
    config = {
        key: st.column_config.NumberColumn(title, format="%.5f" if key.endswith(GLOBE) else "%.10g")
        if is_numeric(key)
        else st.column_config.TextColumn(title, width=_WIDTHS.get(key), help=_HELP.get(key))
        for key, title in titles.items()
    }
    st.data_editor(
        frame,
        column_config={"row": st.column_config.NumberColumn("Row", width=50), **config},
        disabled=["row"],
        num_rows="dynamic",
        hide_index=True,
        placeholder="",
        key=_editor_key(upload),
    )


def _editor_key(upload: Upload) -> str:
    return upload.key(f"editor-{upload.editor}")


def _title(field: str) -> str:
    return _TITLES.get(field, field.capitalize().replace("-", " "))


def _frame(
    sheet: Sheet, own: dict[str, str], loads: Loads, day: str
) -> tuple[pd.DataFrame, dict[str, str], list[int]]:
    """The editor's cells and titles, by key, and the places of its rows in the sheet."""
    table, titles = choose_columns(sheet, own, ORDERS, loads), {}
    for key, column in editor_columns(table, week=is_week(day)).items():
        titles[key] = _title(key) + " (min)" * (ORDERS[key.split()[0]].kind == "span")
        if column and (column.field in PLANE or column.header.per or table.all(column.field)[1:]):
            titles[key] = column.header.text if key != "service" else "Service (min each)"
    cells = {
        key: pd.Series(values, dtype=float if is_numeric(key) else "str")
        for key, values in understood(table, week=is_week(day)).items()
    }
    frame = pd.DataFrame({"row": [table.number(row) for row in table.rows]} | cells)
    if day:
        with suppress(InputError):  # the day may exist only through an edit
            chosen = chosen_rows(table, selection_of(day))
            frame = frame[frame["row"].isin([row.number for row in chosen.sheet.rows])]
    return frame.reset_index(drop=True), titles, frame.index.tolist()
