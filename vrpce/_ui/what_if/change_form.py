"""The changes to try, each with its amount."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from vrpce._model.errors import InputError
from vrpce._model.instance import Instance, roster
from vrpce._model.rules import has_costs
from vrpce._planning.what_if.changes import Change
from vrpce._ui.frame import as_text

Fields = dict[str, Any]  # of a `Change`

_USUAL = {1: "The commonest kind", -1: "Any that can be spared"}


def change_form(day: Instance) -> tuple[Callable[[], list[Change]], int]:
    """Returns what reads it, which may raise `InputError`, and how many changes that gives."""
    picked = st.multiselect("Changes", _FORMS, ["A vehicle more", "Wider windows"], key="changes")
    given = []
    for name in picked:
        with st.container(border=True, gap="xsmall"):
            st.markdown(f"**{name}**")
            given.append(_FORMS[name](day))
    together = len(picked) > 1 and st.toggle("Also try them all together")

    def read() -> list[Change]:
        if any(fields.get("depot") == "" for fields in given):
            raise InputError("Give the depot's new place, or take that change off the list.")
        names = [name for fields in given for name in fields]
        if together and len(set(names)) < len(names):
            raise InputError("Two of these change the same thing. Try them apart, or drop one.")
        joint = {name: value for fields in given for name, value in fields.items()}
        return [Change(**fields) for fields in (*given, *[joint] * together)]

    return read, len(given) + together


def _vehicles(day: Instance, sign: int) -> Fields:
    count = st.number_input("How many", 1, 50, key=f"vehicles {sign}")
    names = [vehicle.name for vehicle in roster(day)] if day.vehicles else []
    like = st.selectbox("Like", [_USUAL[sign], *names], key=f"like {sign}") if names else ""
    return {"vehicles": sign * count, "like": "" if like == _USUAL[sign] else like}


def _another_kind(day: Instance) -> Fields:
    names = [vehicle.name for vehicle in roster(day)]
    swap = st.selectbox("In place of", names, key="swap")
    like = st.selectbox("A vehicle like", names, len(names) - 1, key="swap like")
    labels = {"capacity": f"Capacity {as_text(day.loads[0])}".strip()}
    if has_costs(day):
        labels |= {"fixed_cost": "Fixed cost", "cost_per_km": "Cost per km"}
        labels |= {"cost_per_hour": "Cost per hour"}
    own = {
        name: st.number_input(label, 0.0, 1e9, None, format="%g", placeholder="As it has", key=name)
        for name, label in labels.items()
    }
    return {"swap": swap, "like": like, **own}


def _time(day: Instance, name: str, label: str, minutes: int) -> Fields:
    unit, factor = (" (min)", 60) if day.metric else ("", 1)
    hint = "Below 0 for less"
    return {
        name: factor * st.number_input(label + unit, -600, 1440, minutes, 15, key=name, help=hint)
    }


def _orders(sign: int) -> Fields:
    most = 100 if sign > 0 else 90
    return {
        "orders": sign * st.number_input("Per cent", 1, most, 10, 5, key=f"orders {sign}") / 100
    }


def _depot(day: Instance) -> Fields:
    hint = "An address, " * bool(day.roads) + "a customer, or coordinates"
    return {"depot": st.text_input("Its place", placeholder=hint.capitalize(), key="depot").strip()}


_FORMS: dict[str, Callable[[Instance], Fields]] = {
    "A vehicle more": lambda day: _vehicles(day, 1),
    "A vehicle fewer": lambda day: _vehicles(day, -1),
    "Another kind of vehicle": _another_kind,
    "Wider windows": lambda day: _time(day, "windows", "At each end", 30),
    "Longer shifts": lambda day: _time(day, "shifts", "Ending later by", 60),
    "More orders": lambda _: _orders(1),
    "Fewer orders": lambda _: _orders(-1),
    "Another place for the depot": _depot,
}
