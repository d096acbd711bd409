"""The Prices and Limits forms, whose values outlast a restart and are the same in every tab."""

import datetime
import math
import secrets
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, Literal

import streamlit as st

from vrpce._model.errors import InputError
from vrpce._model.instance import Instance
from vrpce._model.measures import MEASURES, FleetMeasure, Measure
from vrpce._model.prices import Prices, default_prices
from vrpce._model.rules import has_costs
from vrpce._planning.choice import DAY, since_opening
from vrpce._planning.questions import shown_measures
from vrpce._storage.preferences import (
    Amounts,
    Preferences,
    change_preferences,
    currency_sign,
    read_preferences,
)
from vrpce._ui.frame import as_text
from vrpce._ui.memory import remembered
from vrpce._ui.plan.open_run import selection
from vrpce._views.words.notation import Notation
from vrpce._views.words.sentences import service_level

_MOST = 1e12
_SELDOM = {FleetMeasure.HOURS, FleetMeasure.UNSERVED}  # asked for only as objectives

Form = Literal["prices", "limits"]


def own_prices(instance: Instance, objectives: Sequence[Measure]) -> Prices:
    """The defaults, with the user's changes."""
    usual = remembered("default prices", default_prices, instance, objectives)
    labels, stored = _labels(instance, objectives), preferences().prices.get(_scope(instance), {})
    own: dict[str, Any] = {name: min(stored[name], _MOST) for name in labels if name in stored}
    return usual._replace(**own, service_level=bool(stored.get("service_level", True)))


def _scope(instance: Instance) -> str:
    return "metric" if instance.metric else "the file's units"


def price_fields(instance: Instance, objectives: Sequence[Measure]) -> Prices | None:
    """The user's prices; None while they are the defaults."""
    usual = remembered("default prices", default_prices, instance, objectives)
    labels, scope = _labels(instance, objectives), _scope(instance)
    prices = own_prices(instance, objectives)
    with st.popover("Prices", icon=":material/payments:", key="prices"):
        rest = " The vehicles' own costs come with the data." if has_costs(instance) else ""
        among = ", of those that keep the service level below" if prices.service_level else ""
        st.caption(f"Recommended is the cheapest plan at these prices{among}.{rest}")
        columns = st.columns(2)
        for place, (name, label) in enumerate(labels.items()):
            change = partial(set_amount, "prices", scope, name)
            field = _stored_field(f"price {name}", getattr(prices, name), change)
            step = 0.1 if name == "distance" else 1.0
            columns[place % 2].number_input(label, 0.0, _MOST, step=step, format="%g", **field)
        with columns[len(labels) % 2]:
            st.text_input(
                "Currency",
                max_chars=4,
                **_stored_field("currency", preferences().currency, _set_currency),
            )
        st.checkbox(
            f"Service level: if it can be, {service_level(instance, prices)}",
            **_stored_field(
                "service level",
                prices.service_level,
                lambda keeps: set_amount("prices", scope, "service_level", None if keeps else 0),
            ),
        )
        if prices != usual:
            st.button(
                "Reset prices", type="tertiary", on_click=set_form, args=["prices", scope, {}]
            )
    return None if prices == usual else prices


def _labels(instance: Instance, objectives: Sequence[Measure]) -> dict[str, str]:
    """The fields of `Prices` that bear on this instance."""
    km, hour = ("km", "An hour") if instance.metric else ("unit driven", "A unit")
    labels = {"lateness": f"{hour} late", "late_stop": "A late stop"}
    if instance.allow_unserved:
        labels["left_out"] = "A stop left out"
    if FleetMeasure.UNFAMILIAR in objectives:
        labels["unfamiliar"] = "A stop with another driver"
    if FleetMeasure.EXPECTED_LATE in objectives:
        labels = {"expected_late": "A late stop to expect", **labels}
        labels["late_stop"] = "A stop late on paper"
    if FleetMeasure.OVERLAP in objectives:
        labels = {"overlap": "A stop in another's area", **labels}
    if FleetMeasure.LONGEST_WEEK in objectives:
        labels = {"longest_week": f"{hour} of the busiest driver's week", **labels}
    if not has_costs(instance):
        vehicle = "A vehicle's day" if instance.week else "A vehicle"
        labels |= {"vehicle": vehicle, "distance": f"A {km}", "waiting": f"{hour} of waiting"}
    return labels


def _set_currency(text: str) -> None:
    keep(lambda present: present._replace(currency=currency_sign(text)))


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
            with columns[place % 2].container(
                horizontal=True, wrap=False, gap="xxsmall", vertical_alignment="bottom"
            ):
                if name == "clock":
                    limits[z] = _back_by(instance, amounts.get(name))
                else:
                    limits[z] = _most(notation, z, name, amounts.get(name))
                if name in amounts:  # a field that began with a value cannot be emptied
                    lift = ["limits", instance.name, name, None]
                    st.button(
                        "Lift", f"lift {name}", type="tertiary", on_click=set_amount, args=lift
                    )
        if given:
            clear = ["limits", instance.name, {}]
            st.button("Clear limits", type="tertiary", on_click=set_form, args=clear)
        else:
            _offer_latest(instance, stored, set(names.values()))
    return tuple(limits.values())


def _name(notation: Notation, measure: Measure) -> str:
    """What a limit is stored under. It tells the unit, so that no limit is read in another."""
    instance, unit = notation.instance, notation.unit(measure)
    if unit == "moment" and instance.metric and instance.closing < DAY:
        return "clock"
    own = "" if instance.metric or unit in ("count", "mean count", "money") else " of the file"
    return f"{measure.label}, {unit}{own}"


def _most(notation: Notation, measure: Measure, name: str, amount: float | None) -> float:
    instance, unit = notation.instance, notation.unit(measure)
    scale, said = 1, {"money": as_text(notation.currency)}.get(unit, "")
    if instance.metric and unit == "distance":
        said = "km"
    elif instance.metric and unit in ("duration", "moment"):
        in_hours = measure.is_largest or measure is FleetMeasure.HOURS
        scale, said = (3600, "hours") if in_hours else (60, "minutes")
    total = f"Total {measure.title.lower()}" if said == "minutes" else notation.title(measure)
    label = "All back by" if unit == "moment" else f"{total}, at most"
    said += " after opening" if unit == "moment" and said else ""
    change = partial(set_amount, "limits", instance.name, name)
    amount = st.number_input(
        f"{label} ({said})" if said else label,
        0.0,
        _MOST,
        step=1.0 if unit.endswith("count") or said.startswith("hours") else 10.0,
        format="%g",
        placeholder="Any",
        **_stored_field(f"limit {name} {instance.name}", amount and min(amount, _MOST), change),
    )
    return math.inf if amount is None else amount * scale


def _back_by(instance: Instance, seconds: float | None) -> float:
    def change(time: datetime.time | None) -> None:
        clock = None if time is None else time.hour * 3600 + time.minute * 60
        set_amount("limits", instance.name, "clock", clock)

    label = "All back by" + (" (hours after opening)" if instance.opens_at is None else "")
    time = None if seconds is None else datetime.time(*divmod(int(seconds % DAY) // 60, 60))
    st.time_input(label, **_stored_field(f"limit clock {instance.name}", time, change))
    return math.inf if seconds is None else since_opening(instance, seconds)


def _offer_latest(instance: Instance, stored: Mapping[str, Amounts], names: set[str]) -> None:
    """Yesterday's limits are offered and not imposed: other deliveries may be far larger."""
    for other, amounts in reversed(list(stored.items())):
        if usable := {name: amount for name, amount in amounts.items() if name in names}:
            label, use = f"Use the limits of {as_text(other)}", ["limits", instance.name, usable]
            st.button(label, type="tertiary", on_click=set_form, args=use)
            return


def preferences() -> Preferences:
    """As they are stored; or this session's own, once storing them has failed."""
    if unsaved := st.session_state.get("unsaved preferences"):
        return unsaved
    try:
        return read_preferences()
    except InputError as error:
        if not st.session_state.get("told of preferences"):
            st.session_state["told of preferences"] = True
            cause = as_text(str(error).split(". ")[0])
            st.toast(f"{cause}. Set your prices and limits again.", duration="long")
        return Preferences()


def keep(change: Callable[[Preferences], Preferences]) -> None:
    """For callbacks."""
    changed = change(preferences())
    try:
        change_preferences(
            (lambda _: changed) if "unsaved preferences" in st.session_state else change
        )
    except InputError as error:
        st.session_state["unsaved preferences"] = changed
        selection().refusal = f"This will not outlast a reload. {as_text(str(error))}"
    else:
        st.session_state.pop("unsaved preferences", None)


def _stored_field(name: str, value: object, on_change: Callable[[Any], None]) -> dict[str, Any]:
    """Arguments that make a widget show the stored `value`, and report a new one.

    A closed popover takes in no value from the session state: when it opens, its fields report
    their defaults. So a value that was not typed into this field makes a new one, as its default.
    """
    fields = st.session_state.setdefault("stored fields", {})
    key, default = fields.get(name, (name, None))
    if key not in st.session_state or st.session_state[key] != value:
        key, default = fields[name] = f"{name} {secrets.token_hex(4)}", value
    return {"key": key, "value": default, "on_change": lambda: on_change(st.session_state[key])}


def set_amount(form: Form, scope: str, name: str, amount: float | None) -> None:
    amounts = {**getattr(preferences(), form).get(scope, {}), name: amount}
    set_form(form, scope, {name: amount for name, amount in amounts.items() if amount is not None})


def set_form(form: Form, scope: str, amounts: Amounts) -> None:
    def change(present: Preferences) -> Preferences:
        others = {name: kept for name, kept in getattr(present, form).items() if name != scope}
        changed: dict[str, Any] = {form: {**others, scope: dict(amounts)}}
        return present._replace(**changed)

    keep(change)
    selection().follow(None)  # a new question, so the best answer to it is shown
