"""What an export leaves open: its day, its depot, how its service counts, and new customers."""

from contextlib import suppress
from datetime import date

import streamlit as st

from vrpce._model.errors import InputError
from vrpce._model.units import counted
from vrpce._readers.customer_list import KnownCells, new_entries
from vrpce._readers.draft import Draft, some
from vrpce._readers.tables.customer_table import Entries
from vrpce._readers.tables.sheets.table import Table
from vrpce._readers.tables.week.choices import (
    ALL_AS_ONE,
    choices_in,
    is_week,
    likely_choice,
    selection_of,
)
from vrpce._runs.dispatch import dispatch
from vrpce._runs.sent_days import Kept, kept_orders
from vrpce._storage.customers import read_customers
from vrpce._storage.habits import set_ups
from vrpce._ui.data.upload import Upload
from vrpce._ui.frame import as_text
from vrpce._ui.memory import remembered


def choose_day(upload: Upload, table: Table, customers: KnownCells) -> str:
    """A day or a week, as `choices_in` names them. Empty for all of the file as one day."""
    choices = remembered("data days", choices_in, table, upload.fleet, customers)
    if not choices:
        upload.day = None
        return ALL_AS_ONE
    if upload.day not in choices:
        upload.day = likely_choice(list(choices), upload.set_up.day, date.today())
    labels = {
        choice: _label(choice) + (f" · {counted(orders, 'order')}" if orders else "")
        for choice, orders in choices.items()
    }
    key = upload.key(f"day-{hash(tuple(labels.values()))}")
    upload.day = st.selectbox(
        "Day", labels, list(labels).index(upload.day), labels.__getitem__, key
    )
    return upload.day or ALL_AS_ONE


def _label(choice: str) -> str:
    if not is_week(choice):
        return _in_words(choice) or "All days as one"
    monday = _in_words(selection_of(choice).day).removeprefix("Mon ")
    return f"Week of {monday}" if monday else "The whole week"


def _in_words(day: str) -> str:
    with suppress(ValueError):
        return f"{(found := date.fromisoformat(day)):%a} {found.day} {found:%b %Y}"
    return day


def depot_field(upload: Upload) -> None:
    key = upload.key(f"depot-text-{upload.depot_text}")

    def change() -> None:
        upload.set_depot(text=st.session_state[key].strip())

    st.text_input(
        "Depot's address or coordinates",
        upload.depot_text,
        max_chars=200,
        placeholder="Mill Lane 1, or 47.17, 9.50",
        help="For a depot that is not in the file. It is remembered when you save.",
        key=key,
        on_change=change,
    )


def offer_last_depot(upload: Upload) -> None:
    """It was chosen for a file with other headers."""
    chosen = [kept for kept, _ in set_ups().values() if kept.is_depot_chosen and kept.geographic]
    if chosen and not upload.depot_text:
        st.button(
            f"From {as_text(chosen[-1].depot_name)}, as last time",
            type="tertiary",
            icon=":material/history:",
            on_click=upload.recall_depot,
            args=(chosen[-1],),
        )


def offer_service_once(upload: Upload, draft: Draft) -> None:
    if not draft.repeats_service:
        return
    key = upload.key("service-once")
    st.checkbox(
        "Count the service time once a call",
        upload.set_up.service_once,
        help="Some customers have several orders, each with the same service time. Unless you "
        "tick this, those times add up.",
        key=key,
        on_change=lambda: setattr(upload.set_up, "service_once", st.session_state[key]),
    )


def ask_default_service(upload: Upload, draft: Draft) -> None:
    if not draft.lacks_service:
        return
    key = upload.key("default-service")
    st.number_input(
        "Minutes at a stop",
        0.0,
        600.0,
        min(upload.set_up.default_service / 60, 600.0),
        1.0,
        "%g",
        help="For the stops that have no time of their own: to park, hand over and set off again.",
        key=key,
        on_change=lambda: setattr(upload.set_up, "default_service", 60 * st.session_state[key]),
    )


def offer_new_customers(upload: Upload, orders: Table) -> Entries:
    """Those to add to the list when the day is saved."""
    with suppress(InputError):
        if new := remembered("data new customers", new_entries, orders, read_customers()):
            upload.set_up.adds_customers = st.checkbox(
                f"Add {counted(len(new), 'new customer')} to my list",
                upload.set_up.adds_customers,
                help="With their places, hours, needs, notes and drivers. The list then fills in "
                "what a later file leaves blank.",
                key=upload.key("adds-customers"),
            )
            return new if upload.set_up.adds_customers else {}
    return {}


def offer_kept_orders(upload: Upload, draft: Draft) -> list[Kept]:
    """Those to add to the day when it is saved."""
    with suppress(InputError):
        office, orders = dispatch(), draft.instance
        kept = kept_orders(office, orders, date.today()) if orders and orders.metric else []
        taken = []
        for day in sorted({each.day for each in kept}):
            own = [each for each in kept if each.day == day]
            label = f"Add {counted(len(own), 'order')} left over from {_in_words(str(day))}"
            taken += own * st.checkbox(label, key=upload.key(f"kept-{day}"))
            st.caption(as_text(some([each.name for each in own], 8)))
        return taken
    return []


def show_recalled(upload: Upload) -> None:
    if upload.is_set_up_recalled:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(":material/history: Set up as last time.", width="stretch")
            st.button("Start afresh", type="tertiary", on_click=upload.start_afresh)
