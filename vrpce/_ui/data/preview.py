"""The Data page with a file open: its problems and stops, with the fleet and a map beside them."""

from pathlib import PurePath
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from vrpce._model.errors import InputError
from vrpce._readers.catalogue import MAX_NAME_LENGTH, save_as
from vrpce._readers.customer_list import cells_for_blanks, put_entries
from vrpce._readers.draft import Draft
from vrpce._readers.formats import read_standard
from vrpce._readers.tables.customer_table import Entries
from vrpce._readers.tables.deliveries import read_deliveries
from vrpce._readers.tables.orders.depot import has_load
from vrpce._readers.tables.orders.selection import todays_orders
from vrpce._readers.tables.set_up import main_depot
from vrpce._readers.tables.sheets.table import Table
from vrpce._readers.tables.travel.travel_choice import UNKNOWN
from vrpce._readers.tables.week.choices import WEEK, selection_of
from vrpce._readers.text import tidy
from vrpce._runs.sent_days import Kept, with_kept
from vrpce._storage.address_book import book_revision
from vrpce._storage.customers import read_customers
from vrpce._storage.saved import is_saved
from vrpce._storage.spreads import with_learnt_spreads
from vrpce._ui.data import fields, today, vehicles
from vrpce._ui.data.customers import customers_button
from vrpce._ui.data.findings import for_page, show_understood, show_verdict
from vrpce._ui.data.maps import progress_in
from vrpce._ui.data.pins import show_pins
from vrpce._ui.data.rush_hours import keep_chosen_rush_hours, with_chosen_rush_hours
from vrpce._ui.data.table import choose_depot, choose_sheet, edited_table, show_editor, show_mapping
from vrpce._ui.data.upload import Upload, close_upload
from vrpce._ui.frame import as_text, go_to_plan, show_error
from vrpce._ui.map_panel import show_stops
from vrpce._ui.memory import remembered
from vrpce._views.tables.instance_tables import stop_list
from vrpce._views.words.notation import data_note


class _Layout(NamedTuple):
    pins: DeltaGenerator
    verdict: DeltaGenerator
    understood: DeltaGenerator
    columns: DeltaGenerator
    vehicles: DeltaGenerator
    stops: DeltaGenerator
    today: DeltaGenerator
    offer: DeltaGenerator
    fleet: DeltaGenerator
    day: DeltaGenerator
    more: DeltaGenerator
    travel: DeltaGenerator
    save: DeltaGenerator
    map: DeltaGenerator


def show_preview(upload: Upload) -> None:
    top = st.container(horizontal=True, vertical_alignment="bottom")
    top.subheader(as_text(upload.documents[0].name), anchor=False, width="stretch")
    sheets = top.container(width="content")
    with top:
        customers_button()
    top.button("Use another file", icon=":material/upload:", on_click=close_upload)
    layout = _lay_out()
    try:
        if upload.sheet is None and not remembered("data file", read_standard, upload.documents):
            upload.open_sheet()
        with sheets:
            choose_sheet(upload)
        orders = None
        if upload.sheet:
            orders, draft = _table_draft(upload, layout)
        else:
            draft = _standard_draft(upload, layout)
        count, capacity = _simple_fleet(upload, draft, layout)
        with layout.travel:
            draft = with_chosen_rush_hours(upload, draft) if draft.metric else draft
        draft = remembered("data ruled", _under, draft, count, capacity)
    except InputError as error:
        with layout.verdict:
            show_error(for_page(upload.documents[0].name, str(error)))
        return
    with layout.verdict:
        show_verdict(
            draft, lacks_depot=bool(orders and draft.depot_is_guessed and has_load(orders, 0))
        )
    with layout.understood:
        show_understood(draft)
    with layout.map:
        _show_map(draft)
    with layout.save:
        new = today.offer_new_customers(upload, orders) if orders else {}
        kept = today.offer_kept_orders(upload, draft)
        if (name := _ask_name(upload, draft)) is not None:
            _save(upload, orders, draft, name, new, kept)


def _simple_fleet(upload: Upload, draft: Draft, layout: _Layout) -> tuple[int | None, float | None]:
    """How many and how big, where the vehicles are not listed."""
    if upload.fleet or (draft.instance and draft.instance.vehicles):
        return None, None
    with layout.fleet:
        count, capacity = fields.fleet_fields(upload, draft)
    if upload.sheet:
        with layout.day:
            fields.day_fields(upload, draft)
        with layout.more:
            vehicles.offer_table(upload, draft, count, capacity)
        if not (count or capacity or upload.working_day):
            with layout.offer:
                vehicles.offer_last_fleet(upload)
    return count, capacity


def _lay_out() -> _Layout:
    """The parts are filled in the order in which they depend on each other, not top to bottom."""
    pins = st.container()
    halves = st.container(key="pair").columns([5, 3], gap="medium")
    left, right = (half.container() for half in halves)
    return _Layout(pins, *(half.container() for half in [left] * 5 + [right] * 8))


def _table_draft(upload: Upload, layout: _Layout) -> tuple[Table, Draft]:
    """With the day's orders as the file has them."""
    if upload.fleet:
        with layout.vehicles:
            vehicles.show_vehicles(upload)
    customers = remembered("data known cells", cells_for_blanks, list(read_customers().values()))
    try:
        table = edited_table(upload, customers)
    except InputError:
        with layout.columns:
            show_mapping(upload, expanded=True)
        raise
    with layout.today:
        today.show_recalled(upload)
        questions = st.container(horizontal=True)
    with questions:
        day = today.choose_day(upload, table, customers)
    with layout.stops:
        show_editor(upload, day)
    selection = selection_of(day)._replace(
        depot=upload.depot_place,
        service_once=upload.set_up.service_once,
        default_service=upload.set_up.default_service,
        customers=customers,
        needs_weekday=True,  # only a day that has a use is offered
    )
    orders = remembered("data orders", todays_orders, table, selection._replace(customers={}))
    with layout.columns:
        mapping = show_mapping(upload, expanded=False)
    with mapping:
        choose_depot(upload, orders)
    with layout.travel:
        filled = remembered("data filled", todays_orders, table, selection)
        choice = fields.travel_fields(upload, filled)
    hours = None if upload.fleet else upload.working_day
    draft = None
    try:
        with progress_in(layout.verdict):
            arguments = (table, choice, hours, upload.fleet, selection, book_revision())
            draft = remembered("data table", _read, *arguments)
    finally:
        # Also after a refusal, which a depot that was typed may have caused.
        is_asked = bool(upload.depot_place or (draft and draft.depot_is_guessed))
        with questions if is_asked else mapping:
            today.depot_field(upload)
    with layout.today:
        if draft.depot_is_guessed and table.geographic:
            today.offer_last_depot(upload)
        today.offer_service_once(upload, draft)
        today.ask_default_service(upload, draft)
    for note in filled.findings.notes[len(orders.findings.notes) :]:
        layout.understood.caption(f":material/contacts: {as_text(for_page(table.place, note))}")
    if choice.roads and draft.instance and draft.instance.travel_source == UNKNOWN:
        again = "Try the roads again" if choice.map_file else "Ask the road server again"
        layout.travel.button(again, on_click=_forget_draft)
    with layout.pins:
        show_pins(upload, draft, choice.map_file)
    return orders, draft


def _read(*arguments: Any) -> Draft:
    """The last argument only says when to read again."""
    return read_deliveries(*arguments[:-1])


def _forget_draft() -> None:
    remembered("data table", list)


def _standard_draft(upload: Upload, layout: _Layout) -> Draft:
    draft = remembered("data file", read_standard, upload.documents)
    assert draft is not None
    if not draft.metric:
        with layout.travel:
            rounding = fields.rounding_field(upload)
        if rounding != "none":
            draft = remembered("data rounded", read_standard, upload.documents, rounding)
    assert draft is not None and draft.instance is not None
    header, *rows = stop_list(draft.instance)
    layout.stops.dataframe(pd.DataFrame(rows, columns=header), hide_index=True)
    return draft


def _under(draft: Draft, count: int | None, capacity: float | None) -> Draft:
    return draft.under(vehicles=count, capacity=capacity, allow_unserved=True)


def _show_map(draft: Draft) -> None:
    if draft.instance is None:
        st.info("The map appears once the depot and a customer have their places.")
    else:
        show_stops(draft.instance, "data-map")
        st.caption(as_text(data_note(draft.instance)))


def _ask_name(upload: Upload, draft: Draft) -> str | None:
    """The name to save under, once the button is pressed."""
    stem = tidy(draft.instance.name if draft.instance else PurePath(draft.place).stem)
    day = (upload.day or "").replace(f"{WEEK} ", "of " if stem.endswith("week") else "week of ")
    day = f" {day}" if day and day not in stem else ""
    usual = stem[: MAX_NAME_LENGTH - len(day)] + day
    with st.container(horizontal=True, vertical_alignment="bottom"):
        key = upload.key(f"name-{usual}")
        name = st.text_input(
            "Save as",
            usual if upload.name is None else upload.name,
            max_chars=MAX_NAME_LENGTH,
            key=key,
            on_change=lambda: setattr(upload, "name", st.session_state[key]),
        )
        # A button is known by its label, so a click on "Save" cannot replace anything.
        label = "Replace and plan" if is_saved(tidy(name)) else "Save and plan"
        clicked = st.button(label, type="primary", disabled=bool(draft.findings.problems))
    if label.startswith("Replace"):
        st.caption("Deliveries of this name are saved already. Change the name to keep both.")
    return name if clicked else None


def _save(
    upload: Upload,
    orders: Table | None,
    draft: Draft,
    name: str,
    new_customers: Entries,
    kept: list[Kept],
) -> None:
    try:
        instance = with_kept(draft.finish(), kept)
        instance = with_learnt_spreads(instance) if orders else instance
        if new_customers:
            put_entries(new_customers)
        name = save_as(instance, name)
    except InputError as error:
        show_error(error)
        return
    if orders:
        depot = main_depot(orders, draft.stops[: instance.depots])
        upload.keep_set_up(depot, geographic=instance.geographic)
    keep_chosen_rush_hours(upload)
    go_to_plan(instance=name)
