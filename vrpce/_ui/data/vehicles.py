"""Vehicles that differ, edited in a table, and the fleet of last time."""

import pandas as pd
import streamlit as st

from vrpce._files import MAX_FILE_BYTES, MEGABYTE, Document
from vrpce._model.errors import InputError
from vrpce._model.units import counted, number_text
from vrpce._readers.draft import Draft, some
from vrpce._readers.tables.cells.clock import clock_text
from vrpce._readers.tables.headers.columns import choose_columns
from vrpce._readers.tables.headers.fields import VEHICLES
from vrpce._readers.tables.sheets.book import read_fleet_sheet
from vrpce._readers.tables.sheets.grid import cell_text
from vrpce._readers.tables.template import fleet_template_csv
from vrpce._readers.tables.vehicles.fleet_edits import (
    RULES,
    WEEKLY,
    cells_of,
    edit_fleet,
    fleet_sheet,
    rules_in,
    with_rule_of,
    with_rules,
)
from vrpce._storage.habits import LastFleet, last_fleet
from vrpce._ui.data.upload import Upload, edits_in
from vrpce._ui.frame import as_text, show_error

_PLACES = 'The id or name of a row of the orders, or coordinates, or "none".'
_HELP = {
    "count": "How many are alike. 0 keeps them at home today.",
    "has": 'Such as "fridge, tail lift". A stop asks for these in a column "Needs".',
    "start": f"{_PLACES} Blank is the depot.",
    "end": f"{_PLACES} Blank is where it started.",
    "days": "On which it works, such as Mon-Fri or Mon+Wed. Blank is every day.",
    "week hours": "The most that it works in all, where a week is planned.",
    "fixed cost": "What it costs to send one out at all.",
    "cost per hour": "From its departure to its return.",
    "break window": "When the break may start, such as 12:00-14:00.",
    "reload at": 'Where it may load for another trip: "depot", or the ids of several.',
    "speed factor": "0.8 drives at four fifths of the usual speed.",
    "service factor": "1.2 takes a fifth longer at every stop.",
    "profile": '"car", "bicycle" or "foot", or the name of a matrix of its own.',
    "load at": 'Where it fetches its goods if it starts elsewhere, such as "depot".',
    "unload at": 'Where it leaves what it has collected before it ends, such as "depot".',
    "break after": "The break starts before so many hours of work have passed.",
    "paid hours": "Paid at the cost per hour, whether they are worked or not.",
    "overtime after": "After so many hours of work, the overtime rate is paid instead.",
}


def show_vehicles(upload: Upload) -> None:
    """The editor. It comes before the orders are read, since its loads choose their columns."""
    assert upload.vehicles is not None
    if (edits := edits_in(_editor_key(upload))) is None:
        upload.set_vehicles(upload.fleet)
    else:
        upload.edited_vehicles = edit_fleet(upload.vehicles, edits)
    header, *rows = cells_of(upload.vehicles)
    fields = {c.at: c.field for c in choose_columns(upload.vehicles, {}, VEHICLES).columns}
    st.caption("The vehicles, one row a kind. Add a kind at the bottom.")
    st.data_editor(
        pd.DataFrame(
            [list(map(cell_text, row)) for row in rows],
            columns=[str(at) for at in range(len(header))],
            dtype="str",
        ),
        column_config={
            str(at): st.column_config.TextColumn(str(title), help=_HELP.get(fields.get(at, "")))
            for at, title in enumerate(header)
        },
        num_rows="dynamic",
        hide_index=True,
        placeholder="",
        key=_editor_key(upload),
    )
    with st.container(horizontal=True):
        _choose_rules(upload)
        _from_file(upload)
        st.button(
            "Back to vehicles all alike",
            type="tertiary",
            icon=":material/undo:",
            on_click=upload.set_vehicles,
            args=(None,),
        )


def _editor_key(upload: Upload) -> str:
    return upload.key(f"vehicle-editor-{upload.vehicle_editor}")


def _choose_rules(upload: Upload) -> None:
    assert upload.fleet is not None
    present = rules_in(upload.fleet)

    def switch(rule: str) -> None:
        assert upload.fleet is not None
        rules, earlier = {*rules_in(upload.fleet)} ^ {rule}, upload.unticked.pop(rule, None)
        if rule not in rules:
            upload.unticked[rule] = upload.fleet
        elif earlier:
            upload.set_vehicles(with_rule_of(earlier, rule, upload.fleet))
        assert upload.fleet is not None
        upload.set_vehicles(with_rules(upload.fleet, rules))

    with st.popover("More rules", icon=":material/add:"):
        for rule in RULES:
            key = upload.key(f"rule-{rule}")
            st.session_state[key] = rule in present
            st.checkbox(rule, key=key, on_change=switch, args=(rule,))


def _from_file(upload: Upload) -> None:
    with st.popover("From a file", icon=":material/upload:"):
        file = st.file_uploader(
            "A table of vehicles",
            max_upload_size=MAX_FILE_BYTES // MEGABYTE,
            key=upload.key(f"fleet-{upload.vehicle_editor}"),
        )
        st.download_button(
            "Template",
            fleet_template_csv,
            "vehicles.csv",
            icon=":material/download:",
            on_click="ignore",
        )
        if file:
            try:
                upload.set_vehicles(read_fleet_sheet(Document(file.name, file.getvalue())))
            except InputError as error:
                show_error(error)
            else:
                st.rerun()


def offer_table(upload: Upload, draft: Draft, vehicles: int | None, capacity: float | None) -> None:
    """A table that starts from the three fields."""

    def start() -> None:
        loads = draft.instance.loads if draft.instance else ("",)
        limits = [f"Capacity ({load})" if load else "Capacity" for load in loads]
        header = ["Name", "Count", *limits, "Shift start", "Shift end"]
        amounts = [f"{capacity:.10g}" if capacity else "", *[""] * (len(loads) - 1)]
        hours = (clock_text(time) for time in (draft.stops[0].ready, draft.stops[0].due))
        sheet = fleet_sheet([header, ["Van", str(vehicles or 1), *amounts, *hours]])
        upload.set_vehicles(with_rules(sheet, [WEEKLY]) if draft.as_week else sheet)

    st.button(
        "Vehicles differ, or have costs or breaks",
        icon=":material/local_shipping:",
        on_click=start,
    )


def offer_last_fleet(upload: Upload) -> None:
    if (last := last_fleet()) is None:
        return
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        st.markdown(f"Last time: {as_text(describe(last))}", width="stretch")
        st.button("Use these vehicles", on_click=upload.use_fleet, args=(last,))


def describe(fleet: LastFleet) -> str:
    if fleet.table:
        table = choose_columns(fleet_sheet(fleet.table), {}, VEHICLES)
        kinds = ((table.text("count", r), table.text("name", r)) for r in table.rows)
        return some([f"{count} × " * bool(count) + (name or "vehicle") for count, name in kinds])
    words = counted(fleet.vehicles, "vehicle") if fleet.vehicles else "vehicles"
    words += f" carrying {number_text(fleet.capacity, 3)}" if fleet.capacity else ""
    return words + (
        f", {' to '.join(map(clock_text, fleet.working_day))}" if fleet.working_day else ""
    )
