"""The Data page before an upload: what to bring, a template, and what was saved earlier."""

from functools import partial

import streamlit as st

from vrpce._files import MAX_FILE_BYTES, MEGABYTE, Document
from vrpce._model.errors import InputError
from vrpce._model.instance import MAX_CUSTOMERS
from vrpce._readers.formats import missing_files
from vrpce._readers.tables.sheets.book import orders_and_fleet
from vrpce._readers.tables.template import (
    example_csv,
    shipments_workbook,
    template_csv,
    template_workbook,
    week_workbook,
)
from vrpce._roads.map_file import is_map, keep_map
from vrpce._storage.saved import delete_saved, saved_descriptions
from vrpce._ui.data.upload import start_upload
from vrpce._ui.frame import as_text, go_to_plan, show_error

_COLUMNS = """
| Column | What it holds | Example | If you leave it out |
|---|---|---|---|
| **address**, or **latitude** and **longitude** | Where it is | Calle Mayor 12, Adeje | Required |
| **id** | Your own code; `depot` marks the depot | 007 | You are asked for the depot |
| **name** | What drivers call it | Bar Central | No name |
| **demand** | How much it gets, in any one unit | 12 | Nothing to carry |
| **ready**, **due** | When service may start | 8:30, 2 PM | Open all day |
| **service** | Minutes spent there | 10 | No time |
"""
_FURTHER = """
| Column | What it holds | Example |
|---|---|---|
| **Demand (kg)**, **Demand (crates)** | Loads that must each fit | 120, 4 |
| **Pickup** | What is collected there | 3 |
| **Pickup address**, **Pickup window** | Makes it a shipment, collected there | Calle Sol 3 |
| **Pair**, **Type** | Or a shipment as two rows, pickup and delivery | J1, pickup |
| **Max ride (min)** | How long a shipment may be on board | 45 |
| **Window** | One window or several | 9:00-13:00, 16:00-19:00 |
| **Needs** | What the vehicle must have | fridge, tail lift |
| **Priority** | The higher, the later it is left out | 2 |
| **Prize** | Makes it optional, at this cost if left out | 25 |
| **Release** | When its goods can leave the depot | 10:00 |
| **Customer no** | Who it is from day to day, for the list of customers | K1001 |
| **Delivery date** | Lets you pick one day of several, or a week | 2027-01-12 |
| **Days** | In a week, a visit on each day of one of these sets | Mon+Thu / Tue+Fri |
| **Visits a week** | So many, spread evenly | 2 |
| **Usual driver** | The vehicle that it would rather have | Van 2 |
| **Phone**, **Notes** | For the driver | Ring twice |
"""


def show_start() -> None:
    files = st.file_uploader(
        "Upload your orders: a spreadsheet, or an export just as it is",
        accept_multiple_files=True,
        max_upload_size=MAX_FILE_BYTES // MEGABYTE,
        key="data-files",
    )
    documents = [Document(file.name, file.getvalue()) for file in files]
    maps = [document for document in documents if is_map(document)]
    if maps and maps == documents:
        st.info("That is a map. Add your spreadsheet of orders too.")
    elif documents := [document for document in documents if document not in maps]:
        if missing := missing_files(documents):
            st.info(as_text(f"This form has three files. Add {' and '.join(missing)}."))
        else:
            _start(documents, maps)
    st.caption(
        f"Excel (XLSX, XLS), ODS, CSV or TSV, with up to {MAX_CUSTOMERS:,} customers. "
        "Vehicles may be a second sheet or a second file. VROOM, Solomon and VRPLIB files work too."
    )
    _show_saved()
    st.subheader("What the spreadsheet needs")
    st.markdown(_COLUMNS)
    st.caption("Other headers, in English or Spanish, are recognised, or you can pick the columns.")
    with st.expander("Shipments, a whole week, several loads and more"):
        st.markdown(_FURTHER)
        st.download_button(
            "Excel template for a week",
            week_workbook,
            "week.xlsx",
            icon=":material/download:",
            on_click="ignore",
        )
    with st.container(horizontal=True):
        for label, content, name in (
            ("Excel template", template_workbook, "deliveries.xlsx"),
            (
                "Excel template with vehicles",
                partial(template_workbook, vehicles=True),
                "deliveries.xlsx",
            ),
            ("Excel template for shipments", shipments_workbook, "shipments.xlsx"),
            ("CSV template", template_csv, "deliveries.csv"),
        ):
            st.download_button(label, content, name, icon=":material/download:", on_click="ignore")
        with st.popover("The example day", icon=":material/download:"):
            for label, name in (
                ("Orders", "example-day.csv"),
                ("Vehicles", "example-day-vehicles.csv"),
            ):
                st.download_button(label, partial(example_csv, name), name, on_click="ignore")


def _start(documents: list[Document], maps: list[Document]) -> None:
    try:
        start_upload(*orders_and_fleet(documents), keep_map(*maps[0]).name if maps else "")
    except InputError as error:
        show_error(error)
    else:
        st.rerun()


def _show_saved() -> None:
    if not (saved := saved_descriptions()):
        return
    st.subheader("Saved")
    for name, description in saved.items():
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"**{as_text(name)}** · {as_text(description)}", width="stretch")
            if st.button("Plan", icon=":material/route:", key=f"data-plan {name}"):
                go_to_plan(instance=name)
            with st.popover("Delete", icon=":material/delete:", key=f"data-ask {name}"):
                st.write("Its runs stay on the Runs page.")
                if st.button("Delete for good", type="primary", key=f"data-delete {name}"):
                    _delete(name)


def _delete(name: str) -> None:
    try:
        delete_saved(name)
    except InputError as error:
        show_error(error)
    else:
        st.rerun()
