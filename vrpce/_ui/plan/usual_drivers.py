"""The button that makes the chosen plan's drivers the usual ones."""

import streamlit as st

from vrpce._model.errors import InputError
from vrpce._model.plan import Plan
from vrpce._model.units import counted
from vrpce._readers.customer_list import drivers_in, remember_drivers, why_no_drivers
from vrpce._storage.customers import read_customers
from vrpce._ui.frame import show_error


def offer_usual_drivers(plan: Plan) -> None:
    if why_no_drivers(plan):
        return
    st.space("xsmall")
    try:
        known, drivers = read_customers(), drivers_in(plan)
        usual = {key: known[key].driver if key in known else "" for key in drivers}
        others = [usual[key] for key, entry in drivers.items() if usual[key] != entry["driver"]]
        if not others:
            st.caption(":material/check: These are the usual drivers in your list of customers.")
            return
        replaced = f" It replaces {sum(map(bool, others)):,}." * any(others)
        if st.button("Remember these drivers", type="tertiary", icon=":material/contacts:"):
            remember_drivers(plan)
            st.rerun()
        st.caption(f"As the usual ones of {counted(len(drivers), 'customer')}.{replaced}")
    except InputError as error:
        show_error(error)
