"""What would I save?"""

from functools import partial

import streamlit as st

from vrpce._files import MAX_FILE_BYTES, MEGABYTE, Document
from vrpce._model.current import current_plan
from vrpce._model.instance import Instance
from vrpce._model.memory import give_way
from vrpce._model.result import Result
from vrpce._model.units import counted
from vrpce._planning.what_if.saving import Saving, saving
from vrpce._readers.tables.current_routes import with_current_routes
from vrpce._runs.saving_runs import latest_comparison, start_comparison
from vrpce._ui.chart_panel import show_chart
from vrpce._ui.frame import as_text, go_to_plan, show_error
from vrpce._ui.memory import remembered
from vrpce._ui.what_if.days import (
    day_names,
    days_a_year,
    days_called,
    notation_of,
    show_answer,
    wait_for,
)
from vrpce._views.tables.plan_tables import html_table
from vrpce._views.what_if.saving import routes_form, saving_chart, saving_rows, saving_sentences


def show_saving() -> None:
    st.caption("Your routes as they are driven today, priced beside the best plans for that day.")
    name = st.sidebar.selectbox("Day", day_names(), key="day", bind="query-params")
    if not (own := {each.name.removeprefix(f"{name}, "): each for each in days_called(name)}):
        return
    day = own[st.sidebar.selectbox("Day of the week", own) if len(own) > 1 else next(iter(own))]
    days, run, given = days_a_year(), latest_comparison(day), _with_upload(day)
    known = run.result.instance.current_routes if run else {}
    if given is not day and given.current_routes != known:
        run = None  # its answer is about other routes
    if not (run and run.live) and (current_plan(given) or run):
        label, asked = "Search again" if run else "Compare", run.result.instance if run else given
        if st.sidebar.button(label, type="secondary" if run else "primary", width="stretch"):
            start_comparison(asked, run)
            st.rerun()
    if run is None:
        _say_what_is_next(given)
    elif run.live:
        wait_for(run.id)
    elif run.error:
        show_error(run.error)
    else:
        _show_answer(run.result, saving_of(run.id, run.result.evaluations, run.result), days)
        if st.button("Open these plans", icon=":material/route:"):
            go_to_plan(run=run.id)


@st.cache_resource(max_entries=8, show_spinner="Reordering each driver's own stops…")
def saving_of(run_id: str, evaluations: int, _result: Result) -> Saving:
    return saving(_result)


give_way(lambda: saving_of.clear())


def _with_upload(day: Instance) -> Instance:
    upload = st.sidebar.file_uploader(
        "Routes as driven",
        key=f"routes of {day.name}",
        max_upload_size=MAX_FILE_BYTES // MEGABYTE,
        help="A table with a row for each stop: Driver, Stop no and Order no.",
    )
    if upload is None:
        return day
    document = Document(upload.name, upload.getvalue())
    given = remembered("current routes", with_current_routes, day, document)
    for warning in given.warnings[len(day.warnings) :]:
        st.warning(as_text(warning))
    return given


def _say_what_is_next(day: Instance) -> None:
    if plan := current_plan(day):
        orders = counted(day.customers - len(plan.unserved), "order")
        st.info(f"{counted(len(plan.routes), 'route')} with {orders} were read. Press Compare.")
        return
    st.info(
        "Upload the routes as they were driven on this day: a table with the columns Driver, "
        "Stop no and Order no. Orders that have the columns Driver and Stop no need no upload."
    )
    form = partial(routes_form, day)
    st.download_button("A table to fill in", form, "routes.csv", "text/csv", on_click="ignore")


def _show_answer(result: Result, found: Saving, days: int) -> None:
    notation = notation_of(result.instance)
    show_answer(saving_sentences(notation, found, days))
    st.html(html_table(saving_rows(notation, found)))
    if found.broken_rules:
        faults = "".join(f"\n- {as_text(fault)}" for fault in found.broken_rules[:20])
        st.warning(f"Today's routes break {counted(len(found.broken_rules), 'rule')}:{faults}")
    show_chart(saving_chart(notation, found, result.plans), "saving")
