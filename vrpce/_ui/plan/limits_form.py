"""The Limits form above the chart: the most of each measure that the user accepts."""

import datetime
import math
from collections.abc import Mapping, Sequence
from functools import partial

import streamlit as st

from vrpce._model.instance import Instance
from vrpce._model.measures import MEASURES, FleetMeasure, Measure
from vrpce._storage.preferences import Amounts
from vrpce._ui.frame import as_text
from vrpce._ui.plan.kept_fields import kept, preferences, set_amount, set_form
from vrpce._views.words.instance_words import Notation
from vrpce._views.words.measure_words import shown_measures

_DAY = 24 * 3600
_MOST = 1e12
_SELDOM = {FleetMeasure.HOURS, FleetMeasure.UNSERVED}  # asked for only as objectives


def limit_fields(notation: Notation, objectives: Sequence[Measure]) -> tuple[float, ...]:
    """A limit for each of `MEASURES`."""
    instance, stored = notation.instance, preferences().limits
    shown = {*shown_measures(instance, objectives)} - _SELDOM | {*objectives}
    names = {z: _name(notation, z) for z in MEASURES if z in shown or z.unit == "moment"}
    amounts = stored.get(instance.name, {})
    given = sum(name in amounts for name in names.values())
    limits = dict.fromkeys(MEASURES, math.inf)
    label = f"Limits ({given})" if given else "Limits"
    with st.popover(label, icon=":material/filter_alt:", key="limits"):
        st.caption("Plans that break a limit turn grey.")
        columns = st.columns(2)
        for place, (z, name) in enumerate(names.items()):
            with columns[place % 2]:
                if name == "clock":
                    limits[z] = _back_by(instance, amounts.get(name))
                else:
                    limits[z] = _most(notation, z, name, amounts.get(name))
        if given:
            clear = ["limits", instance.name, {}]
            st.button("Clear limits", type="tertiary", on_click=set_form, args=clear)
        else:
            _offer_latest(instance, stored, set(names.values()))
    return tuple(limits.values())


def _name(notation: Notation, measure: Measure) -> str:
    """What a limit is stored under. It tells the unit, so that no limit is read in another."""
    instance, unit = notation.instance, notation.unit(measure)
    if unit == "moment" and instance.metric and instance.closing < _DAY:
        return "clock"
    own = "" if instance.metric or unit in ("count", "money") else " of the file"
    return f"{measure.label}, {unit}{own}"


def _most(notation: Notation, measure: Measure, name: str, amount: float | None) -> float:
    instance, unit = notation.instance, notation.unit(measure)
    scale, said = 1, {"money": as_text(notation.currency)}.get(unit, "")
    if instance.metric and unit == "distance":
        said = "km"
    elif instance.metric and unit in ("duration", "moment"):
        in_hours = measure.is_largest or measure is FleetMeasure.HOURS
        scale, said = (3600, "hours") if in_hours else (60, "minutes")
    total = f"Total {measure.title.lower()}" if said == "minutes" else measure.title
    label = "All back by" if unit == "moment" else f"{total}, at most"
    said += " after opening" if unit == "moment" and said else ""
    change = partial(set_amount, "limits", instance.name, name)
    amount = st.number_input(
        f"{label} ({said})" if said else label,
        0.0,
        _MOST,
        None,
        step=1.0 if unit == "count" or said.startswith("hours") else 10.0,
        format="%g",
        placeholder="Any",
        **kept(f"limit {name} {instance.name}", amount and min(amount, _MOST), change),
    )
    return math.inf if amount is None else amount * scale


def _back_by(instance: Instance, seconds: float | None) -> float:
    def change(time: datetime.time | None) -> None:
        clock = None if time is None else time.hour * 3600 + time.minute * 60
        set_amount("limits", instance.name, "clock", clock)

    label = "All back by" + (" (hours after opening)" if instance.opens_at is None else "")
    time = None if seconds is None else datetime.time(*divmod(int(seconds % _DAY) // 60, 60))
    st.time_input(label, None, **kept(f"limit clock {instance.name}", time, change))
    if seconds is None:
        return math.inf
    since_opening = seconds - (instance.opens_at or 0)
    # A night shift's 02:00 is on the next day.
    overnight = (instance.opens_at or 0) + instance.closing >= _DAY
    return since_opening % _DAY if overnight else since_opening


def _offer_latest(instance: Instance, stored: Mapping[str, Amounts], names: set[str]) -> None:
    """Yesterday's limits are offered and not imposed: other deliveries may be far larger."""
    for other, amounts in reversed(list(stored.items())):
        if usable := {name: amount for name, amount in amounts.items() if name in names}:
            label, use = f"Use the limits of {as_text(other)}", ["limits", instance.name, usable]
            st.button(label, type="tertiary", on_click=set_form, args=use)
            return
