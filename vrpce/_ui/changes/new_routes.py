"""The tab of a run that was planned again: who gets a new route, with just their pages."""

from functools import partial

import streamlit as st

from vrpce._exports.driver_pages import driver_page, driver_pages_zip, page_names
from vrpce._model.plan import Plan
from vrpce._planning.by_hand.edit import Edit
from vrpce._planning.choice import Choice
from vrpce._ui.changes.editing import editing
from vrpce._ui.changes.promises import show_promises
from vrpce._ui.frame import as_text
from vrpce._ui.memory import remembered
from vrpce._ui.plan.downloads import offer
from vrpce._ui.plan.view import PlanView
from vrpce._views.words.change_words import (
    change_rows,
    edit_difference,
    lasting_reports,
    new_routes_news,
)
from vrpce._views.words.notation import Notation

TAB = "New routes"

_LOOK = {"icon": ":material/download:"}


def show_new_routes(view: PlanView) -> None:
    instance, plan = view.notation.instance, view.plan
    rows = remembered("new routes", change_rows, view.notation, plan)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(new_routes_news(view.notation, plan), width="content")
        if any(change.drives for change, _, _ in rows):
            pages = partial(driver_pages_zip, instance, plan, changed_only=True)
            label = "Their pages (ZIP)"
            offer(view, label, "new-routes.zip", "application/zip", pages, type="primary", **_LOOK)
    if earlier := lasting_reports(instance):
        st.caption(as_text(earlier))
    show_promises(view)
    files = page_names(instance, plan)
    for number, (change, name, phrases) in enumerate(rows):
        who, what, file = st.container(key=f"new-route-{number}").columns([2, 10, 4])
        who.markdown(f"**{as_text(name)}**")
        with what.container(gap=None):
            st.markdown("  \n".join(map(as_text, phrases)))
            if change.drives and not (change.gains or change.losses or view.run.live):
                _restore_button(view, change.vehicle, f"restore-{number}")
        if change.drives:
            page = partial(driver_page, instance, plan, change.vehicle)
            with file:
                label = f"New page for {as_text(name)}"
                offer(
                    view, label, files[change.vehicle], "text/html", page, type="tertiary", **_LOOK
                )


def _restore_button(view: PlanView, vehicle: str, key: str) -> None:
    """A new order of the same stops may gain too little to be worth a driver's trouble."""
    if price := remembered(
        key, _price_of_old_route, view.notation, view.choice, view.plan, vehicle
    ):
        st.button(
            f"Keep the old route: {as_text(price)}",
            key=key,
            type="tertiary",
            on_click=editing(view.run).change,
            args=[view.plan, partial(Edit.restore, vehicle=vehicle)],
        )


def _price_of_old_route(notation: Notation, choice: Choice, plan: Plan, vehicle: str) -> str:
    """Empty if it would break a rule."""
    edit = Edit(plan)
    edit.restore(vehicle)
    return "" if edit.faults else edit_difference(notation, choice, edit.plan, plan)
