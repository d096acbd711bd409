"""Rush hours on the Data page: none, a usual town, the user's own table, or the workbook's."""

from dataclasses import replace
from datetime import date

import pandas as pd
import streamlit as st

from vrpce._files import MAX_FILE_BYTES, MEGABYTE, Document
from vrpce._model.errors import InputError
from vrpce._model.rush_table import USUAL_TOWN, WEEKDAYS, RushTable, differs_by_day, usual_weekday
from vrpce._readers.draft import Draft, Findings
from vrpce._readers.rush_hours import draft_with_rush_hours, weekday_of
from vrpce._readers.tables.sheets.book import read_rush_sheet
from vrpce._readers.tables.travel.rush_sheet import (
    HEADERS,
    Cells,
    read_rush_table,
    rush_cells,
    typed_rush_table,
)
from vrpce._storage.rush_hours import KeptRushHours, keep_rush_hours, read_rush_hours
from vrpce._ui.data.upload import RushChoice, Upload
from vrpce._ui.frame import as_text, show_error
from vrpce._ui.memory import remembered
from vrpce._views.charts.rush_chart import rush_chart

_CHOICES = {"none": "None", "usual": "A usual town", "own": "My own table"}
_HELP = {
    "From": "Such as 07:30.",
    "To": "It may be past midnight.",
    "Factor": "1.5 takes half as long again. From 0.2 to 10.",
    "Days": "Such as Mon-Fri. Blank is every day.",
}


def with_chosen_rush_hours(upload: Upload, draft: Draft) -> Draft:
    """Shows the choice."""
    if upload.rush is None:
        upload.rush = _as_last_time(upload)
    rush, said = upload.rush, Findings()
    if rush.fault:
        st.warning(as_text(rush.fault))
    choices = _CHOICES | ({"sheet": "The workbook's sheet"} if upload.rush_sheet else {})
    row = st.container(horizontal=True)
    key = upload.key(f"rush-{rush.choice}")
    row.selectbox(
        "Rush hours",
        choices,
        list(choices).index(rush.choice),
        choices.__getitem__,
        key,
        help="Hours in which driving takes longer. Your choice is remembered when you save.",
        on_change=lambda: setattr(rush, "choice", st.session_state[key]),
    )
    if rush.choice == "none":
        return draft
    chart = st.container()
    if rush.choice == "usual":
        table = USUAL_TOWN
        st.caption("This is an assumption, and not measured where you drive.")
    elif rush.choice == "sheet" and upload.rush_sheet:
        table = read_rush_table(upload.rush_sheet, upload.rush_sheet.place, said)
    else:
        table = typed_rush_table(_edited_cells(upload, rush), said)
    with row:
        weekday = _weekday(upload, rush, draft, table)
    if table.spans:
        chart.html(rush_chart(table.spans, weekday))
    return remembered("data rush hours", draft_with_rush_hours, draft, table, said, weekday)


def keep_chosen_rush_hours(upload: Upload) -> None:
    """Only what was changed here, so that a table learnt meanwhile is not written over."""
    if (rush := upload.rush) is None:
        return
    try:
        kept = before = read_rush_hours()
        if rush.choice not in (rush.first_choice, "sheet"):
            kept = replace(kept, choice=rush.choice)  # type: ignore[arg-type]
        if rush.choice == "own" and rush.edited != rush.first_cells:
            kept = KeptRushHours(
                choice="own", spans=typed_rush_table(rush.edited, Findings()).spans
            )
        if kept != before:
            keep_rush_hours(kept)
    except InputError:
        st.toast("The rush hours hold for this day, but could not be stored for the next file.")


def _as_last_time(upload: Upload) -> RushChoice:
    """A file in a solver's format has all its own rules, so it starts with none."""
    try:
        kept, fault = read_rush_hours(), ""
    except InputError as error:
        kept, fault = KeptRushHours(), str(error)
    choice = "sheet" if upload.rush_sheet else kept.choice if upload.sheet else "none"
    own = rush_cells(kept.spans)
    cells = own or rush_cells(USUAL_TOWN.spans)
    return RushChoice(choice, choice, cells, cells, own, fault)


def _weekday(upload: Upload, rush: RushChoice, draft: Draft, table: RushTable) -> int:
    """It is asked for only where it matters and the file does not say."""
    if (known := weekday_of(draft)) is not None:
        return known
    if draft.as_week:
        return usual_weekday(table.spans)  # for the chart: each day has its own
    if rush.weekday is None:
        rush.weekday = date.today().weekday()
    if differs_by_day(table.spans):
        key = upload.key(f"rush-weekday-{rush.weekday}")
        st.selectbox(
            "As on a",
            range(7),
            rush.weekday,
            WEEKDAYS.__getitem__,
            key,
            help="The file has no date, so today is assumed.",
            on_change=lambda: setattr(rush, "weekday", st.session_state[key]),
        )
    return rush.weekday


def _edited_cells(upload: Upload, rush: RushChoice) -> Cells:
    if upload.key(f"rush-editor-{rush.editor}") not in st.session_state:
        rush.shown, rush.editor = rush.edited, rush.editor + 1  # it has forgotten its changes
    frame = st.data_editor(
        pd.DataFrame(rush.shown, columns=HEADERS, dtype="str"),
        column_config={name: st.column_config.TextColumn(help=_HELP[name]) for name in HEADERS},
        num_rows="dynamic",
        hide_index=True,
        height=250 if len(rush.shown) > 5 else "auto",
        placeholder="",
        key=upload.key(f"rush-editor-{rush.editor}"),
    )
    rush.edited = frame.fillna("").to_numpy().tolist()
    if not rush.first_cells and rush.edited == rush_cells(USUAL_TOWN.spans):
        st.caption("These rows are the usual town's, an assumption. Change them to your own.")
    with st.popover("Rush hours from a file", icon=":material/upload:"):
        _from_file(upload, rush)
    return rush.edited


def _from_file(upload: Upload, rush: RushChoice) -> None:
    file = st.file_uploader(
        "A table with from, to, factor and perhaps days",
        max_upload_size=MAX_FILE_BYTES // MEGABYTE,
        key=upload.key(f"rush-file-{rush.editor}"),
    )
    if not file:
        return
    try:
        said, sheet = Findings(), read_rush_sheet(Document(file.name, file.getvalue()))
        table = read_rush_table(sheet, file.name, said)
        said.refuse_problems()
    except InputError as error:
        show_error(error)
        return
    for warning in said.warnings:
        st.toast(as_text(warning), duration="long")
    rush.edited, rush.editor = rush_cells(table.spans), rush.editor + 1
    st.rerun()
