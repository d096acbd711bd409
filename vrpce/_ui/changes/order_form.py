"""The fields of an order that has just come in."""

import math
from collections.abc import Callable

import numpy as np
import streamlit as st

from vrpce._model.instance import Instance, customer_rows, roster
from vrpce._model.windows import Window
from vrpce._readers.added_orders import Order, Pickup, typed_window
from vrpce._ui.frame import as_text
from vrpce._views.words.notation import Notation


def order_fields(instance: Instance, number: int) -> Callable[[], Order]:
    """Returns what reads them, which raises `InputError` for a time that is none."""
    key, box = f"order {number}", st.container(border=True, gap="xsmall", key=f"order-{number}")
    with box.container(horizontal=True, gap="xsmall", vertical_alignment="bottom"):
        name = st.text_input("Customer", max_chars=80, key=f"{key} name", width=170).strip()
        amounts = [
            st.number_input(
                as_text(load) or "Demand", 0.0, 1e12, 0.0, 1.0, "%g", f"{key} load {k}", width=90
            )
            for k, load in enumerate(instance.loads)
        ]
        skills = sorted(set().union(*(vehicle.skills for vehicle in roster(instance))))
        needs = st.multiselect("Needs", skills, key=f"{key} needs", width=130) if skills else []
        tip = "Otherwise the goods come from the depot."
        is_shipment = st.toggle("Collect it first", bool(instance.shipments), f"{key} pair", tip)
        ride = _ride_field(instance, key) if is_shipment else math.inf
    if is_shipment:
        with box.container(horizontal=True, gap="xsmall"):
            pickup = _stop_fields(instance, f"{key} pickup", "Collect at")
    with box.container(horizontal=True, gap="xsmall"):
        delivery = _stop_fields(instance, key, "Deliver at" if is_shipment else "Place")

    def read() -> Order:
        first = Pickup(*pickup(f"{name}, pickup".strip(", ")), ride) if is_shipment else None
        place, service, window = delivery(name)
        return Order(name, place, amounts, service, window, needs, first)

    return read


def _stop_fields(
    instance: Instance, key: str, label: str
) -> Callable[[str], tuple[int | str, float, Window]]:
    """Returns what reads the place, the service and the window, given the order's name."""
    known = {Notation(instance).stop(row): row for row in customer_rows(instance)}
    typed = "an address or coordinates" if instance.roads else "coordinates"
    place = st.selectbox(
        label,
        list(known),
        index=None,
        key=f"{key} place",
        placeholder=f"A stop, or type {typed}",
        accept_new_options=True,
        filter_mode="contains",
        width=330,
    )
    usual = round(float(np.median(instance.service[instance.depots :])) / _unit(instance), 1)
    title = "Service (min)" if instance.metric else "Service"
    service = st.number_input(title, 0.0, 1e9, usual, 1.0, "%g", f"{key} service", width=90)
    opens, closes = (
        st.text_input(end, key=f"{key} {end}", placeholder="Any time", width=90).strip()
        for end in ("From", "Until")
    )
    where = known.get(place or "", place or "")
    return lambda name: (
        where,
        service * _unit(instance),
        typed_window(instance, opens, closes, name),
    )


def _ride_field(instance: Instance, key: str) -> float:
    label = "Max ride (min)" if instance.metric else "Max ride"
    ride = st.number_input(
        label, 0.0, 1e9, None, 5.0, "%g", f"{key} ride", placeholder="Any", width=100
    )
    return math.inf if ride is None else ride * _unit(instance)


def _unit(instance: Instance) -> int:
    return 60 if instance.metric else 1
