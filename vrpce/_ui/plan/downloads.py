"""The download buttons. A file is made only when its button is pressed."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from vrpce._exports import FORMATS, front_csv, vehicle_table_csv
from vrpce._exports.driver_pages import driver_page, page_names
from vrpce._exports.week import WEEK_FORMATS, visit_days_csv
from vrpce._model.plan import plan_key, vehicle_numbers
from vrpce._storage.result_file import RunFile, run_to_bytes
from vrpce._ui.frame import as_text, go_to_today
from vrpce._ui.memory import remembered
from vrpce._ui.plan.linked_plans import keep_linked
from vrpce._ui.plan.usual_drivers import offer_usual_drivers
from vrpce._ui.plan.view import PlanView
from vrpce._views.plan_file import download_name
from vrpce._views.report import report_html

_FOR_DRIVERS = ("zip", "xlsx")
_OF_A_WEEK = {
    "xlsx": "The week, visit days and stops (Excel)",
    "csv": "Stop list of all days (CSV)",
    "zip": "Drivers' pages of all days (ZIP)",
}
_OF_THE_RUN = ("front.csv", "result.json")


def show_downloads(view: PlanView) -> None:
    if view.notation.instance.week:
        _of_a_week(view)
        return
    _offer_format(view, "csv", "Download CSV", icon=":material/download:")
    with st.popover("Drivers", key="drivers"), st.container(gap=None):
        _for_drivers(view)
        offer_usual_drivers(view.plan)
    with st.popover("Print and export", key="exports"), st.container(gap=None):
        _exports(view)


def _of_a_week(view: PlanView) -> None:
    visits = partial(visit_days_csv, view.week)
    offer(
        view, "Visit days (CSV)", "visit-days.csv", "text/csv", visits, icon=":material/download:"
    )
    with st.popover("Print and export", key="exports"), st.container(gap=None):
        st.caption("The chosen week")
        _offer_report(view)
        for extension, title in _OF_A_WEEK.items():
            write = partial(WEEK_FORMATS[extension], view.week)
            offer(view, title, f"week.{extension}", FORMATS[extension].mime, write)
        st.caption("A day has further formats, and is sent out on its own.")
        offer_usual_drivers(view.plan)
        _of_the_run(view)


def _for_drivers(view: PlanView) -> None:
    instance, plan = view.notation.instance, view.plan
    if instance.metric and plan.vehicles:
        if st.button("Send out", type="primary", icon=":material/send:", width="stretch"):
            keep_linked(view.run.id, plan)
            go_to_today(send=view.run.id, plan=plan_key(plan))
        st.space("xsmall")
        st.caption("A link for each driver, to report on. You follow the day under Today.")
        st.space("small")
    st.caption("Files for all drivers")
    for extension in _FOR_DRIVERS:
        _offer_format(view, extension)
    st.space("xsmall")
    names = dict(zip(plan.vehicles, map(view.notation.vehicle, vehicle_numbers(plan)), strict=True))
    # A button apiece would slow every drawing of a large fleet.
    vehicle = st.selectbox("One driver", list(names), format_func=names.__getitem__, key="driver")
    if vehicle is not None:
        file = remembered("page names", page_names, instance, plan)[vehicle]
        page = partial(driver_page, instance, plan, vehicle)
        offer(view, f"Page for {as_text(names[vehicle])}", file, "text/html", page)


def _exports(view: PlanView) -> None:
    plan, instance = view.plan, view.notation.instance
    st.caption("The chosen plan")
    _offer_report(view)
    for extension, form in FORMATS.items():
        elsewhere = extension in ("csv", *_FOR_DRIVERS)
        if not elsewhere and (instance.geographic or not form.needs_geography):
            _offer_format(view, extension)
    table = partial(vehicle_table_csv, instance, plan)
    offer(view, "Vehicle table (CSV)", "vehicles.csv", "text/csv", table)
    _of_the_run(view)


def _offer_report(view: PlanView) -> None:
    shown = (view.choice.criteria, view.backdrop.pins, view.notation.currency, view.week.changed)
    report = partial(report_html, view.run.result, view.plan, *shown)
    offer(view, "Report to print or send (HTML)", "report.html", "text/html", report)


def _of_the_run(view: PlanView) -> None:
    run = view.run
    st.space("xsmall")
    st.caption("The whole run")
    offer(view, "All plans (CSV)", "front.csv", "text/csv", partial(front_csv, run.result))
    whole = partial(run_to_bytes, RunFile(run.result, run.title, run.shortlist))
    offer(view, "Result file, to open again (JSON)", "result.json", "application/json", whole)


def _offer_format(view: PlanView, extension: str, label: str = "", **look: Any) -> None:
    form = FORMATS[extension]
    write = partial(form.write, view.notation.instance, view.plan)
    offer(view, label or form.title, f"plan.{extension}", form.mime, write, **look)


def offer(
    view: PlanView, label: str, name: str, mime: str, write: Callable[[], bytes], **look: Any
) -> None:
    """`name` ends the file's name, which also says whose day, run and plan it is."""
    if name in _OF_THE_RUN:
        title, key = "run", view.run.id
    else:
        title = next((title for title, plan in view.named.items() if plan == view.plan), "")
        key = view.run.id + plan_key(view.plan)
    file = download_name(view.notation.instance, title, key, name)
    look = look or {"type": "tertiary"}
    st.download_button(label, write, file, mime, label, on_click="ignore", **look)
