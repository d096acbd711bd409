"""The fields of an order that has just come in."""

from collections.abc import Callable

import numpy as np
import streamlit as st

from vrpce._model.instance import Instance, customer_rows, roster
from vrpce._readers.added_orders import Order, typed_window
from vrpce._ui.frame import as_text
from vrpce._views.words.notation import Notation


def order_fields(instance: Instance, number: int) -> Callable[[], Order]:
    """Returns what reads them, which raises `InputError` for a time that is none."""
    key, unit = f"order {number}", 60 if instance.metric else 1
    known = {Notation(instance).stop(row): row for row in customer_rows(instance)}
    typed = "or type an address or coordinates" if instance.roads else "or type coordinates"
    with st.container(border=True, horizontal=True, gap="xsmall", key=f"order-{number}"):
        name = st.text_input("Customer", max_chars=80, key=f"{key} name", width=230).strip()
        place = st.selectbox(
            "Place",
            list(known),
            index=None,
            key=f"{key} place",
            placeholder=f"As at another stop, {typed}",
            accept_new_options=True,
            filter_mode="contains",
            width=420,
        )
        amounts = [
            st.number_input(
                as_text(load) or "Demand", 0.0, 1e12, 0.0, 1.0, "%g", f"{key} load {k}", width=90
            )
            for k, load in enumerate(instance.loads)
        ]
        usual = round(float(np.median(instance.service[instance.depots :])) / unit, 1)
        label = "Service (min)" if instance.metric else "Service"
        service = st.number_input(label, 0.0, 1e9, usual, 1.0, "%g", f"{key} service", width=90)
        opens, closes = (
            st.text_input(end, key=f"{key} {end}", placeholder="Any time", width=90).strip()
            for end in ("From", "Until")
        )
        skills = sorted(set().union(*(vehicle.skills for vehicle in roster(instance))))
        needs = st.multiselect("Needs", skills, key=f"{key} needs", width=160) if skills else []

    def read() -> Order:
        window = typed_window(instance, opens, closes, name)
        where = known.get(place or "", place or "")
        same = instance.names[where] if isinstance(where, int) else ""
        return Order(name or same, where, amounts, service * unit, window, needs)

    return read
