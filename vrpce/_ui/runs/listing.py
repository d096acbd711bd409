"""The list of runs, and what can be done with each."""

import math
from collections.abc import Callable
from datetime import timedelta, timezone
from functools import partial

import streamlit as st

from vrpce._files import safe_name
from vrpce._model.errors import InputError
from vrpce._model.units import counted
from vrpce._runs.live_runs import MAX_TITLE, RunSummary, live_runs
from vrpce._storage.run import LIVE
from vrpce._ui.frame import as_text, go_to_plan, show_error
from vrpce._views.words.notation import trade_off

_A_PAGE = 8

_BADGES = {
    "queued": ":orange-badge[Waiting]",
    "compiling": ":blue-badge[Starting]",
    "running": ":blue-badge[Running]",
    "failed": ":red-badge[Failed]",
}


def show_import() -> None:
    # A new key empties the uploader, so that a rerun does not import the file twice.
    key = f"runs-upload-{st.session_state.setdefault('runs-imports', 0)}"
    upload = st.file_uploader(
        "Import a run",
        type="json",
        key=key,
        help="A file from Export on this page, or from `vrpce solve --out`.",
    )
    if upload is None:
        return
    st.session_state["runs-imports"] += 1
    try:
        with st.spinner("Checking every plan"):
            run = live_runs().get(live_runs().import_run(upload.getvalue(), upload.name))
        st.session_state["runs-notice"] = f"Imported {run.title}. Every plan was checked again."
        st.session_state["runs-page"] = 1
    except InputError as error:
        st.session_state["runs-notice"] = error
    st.rerun()


def show_runs(wanted: str) -> None:
    """The runs whose title or instance holds `wanted`, kept up to date while any is live."""
    notice = st.session_state.pop("runs-notice", None)
    with st.container():
        if isinstance(notice, InputError):
            show_error(notice)
        elif notice:
            st.success(as_text(notice))
    polling = live_runs().busy
    st.fragment(_list, run_every=1 if polling else None)(wanted.strip().casefold(), polling)


def _list(wanted: str, polling: bool) -> None:
    if polling != live_runs().busy or "runs-notice" in st.session_state:
        st.rerun()
    runs = live_runs().saved()
    if problem := live_runs().problem:
        show_error(problem)
    elif not runs:
        st.info("No run yet. Start one on the Plan page, and it will be kept here.")
        if st.button("Go to the Plan page", type="primary"):
            go_to_plan()
    found = [run for run in runs if wanted in f"{run.title}\n{run.instance_name}".casefold()]
    if runs and not found:
        st.info("No run has that in its name.")
    pages = max(1, math.ceil(len(found) / _A_PAGE))
    page = st.session_state["runs-page"] = min(st.session_state.get("runs-page", 1), pages)
    for run in found[(page - 1) * _A_PAGE : page * _A_PAGE]:
        with st.container(border=True, key=f"run-{run.id}"):
            _entry(run)
    if pages > 1:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button("Newer", disabled=page == 1, on_click=_set, args=("runs-page", page - 1))
            st.button("Older", disabled=page == pages, on_click=_set, args=("runs-page", page + 1))
            st.caption(f"Page {page} of {pages}, {counted(len(found), 'run')}")


def _entry(run: RunSummary) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        badges = _BADGES.get(run.state, "") + (" :red-badge[Not saved]" if run.unsaved else "")
        st.markdown(
            f"**{as_text(run.title)}** {badges}  \n:small[{as_text(_facts(run))}]", width="stretch"
        )
        with st.container(horizontal=True, width="content"):
            _buttons(run)
    if run.unsaved and not live_runs().problem and (error := _save_error(run)):
        show_error(f"{error} Export this run to keep it.")
    asking = st.session_state.get("runs-asking")
    if asking == ("rename", run.id):
        _ask_name(run)
    elif asking == ("delete", run.id):
        _ask_to_delete(run)


def _buttons(run: RunSummary) -> None:
    if st.button("Open", key=f"open-{run.id}", type="primary"):
        go_to_plan(run=run.id)
    if run.state in LIVE:
        st.button("Stop", key=f"stop-{run.id}", on_click=live_runs().stop, args=(run.id,))
    st.button("Rename", key=f"rename-{run.id}", on_click=partial(_ask, "rename", run.id))
    st.download_button(
        "Export",
        partial(live_runs().export, run.id),
        file_name=f"{'-'.join(['run', *safe_name(run.title, 60).split()])}.json",
        mime="application/json",
        key=f"export-{run.id}",
        on_click="ignore",
        disabled=not run.plans,
        help="The whole run as one file, to keep or to import elsewhere",
    )
    st.button("Delete", key=f"delete-{run.id}", on_click=partial(_ask, "delete", run.id))


def _facts(run: RunSummary) -> str:
    zone = timezone(-timedelta(minutes=st.context.timezone_offset or 0))
    facts = [
        f"{run.created.astimezone(zone):%d %b %Y, %H:%M}",
        run.instance_name,
        trade_off(run.objectives),
        counted(run.plans, "plan") + f" in {run.seconds:,.0f} s" * bool(run.seconds),
    ]
    return " · ".join(facts + (["the paper's method"] if run.method == "paper" else []))


def _save_error(run: RunSummary) -> str | None:
    try:
        return live_runs().get(run.id).save_error
    except InputError:
        return None  # deleted in another tab just now


def _ask_name(run: RunSummary) -> None:
    key = f"title-{run.id}"

    def rename() -> None:
        _carry_out(lambda: live_runs().rename(run.id, st.session_state[key]))

    with st.form(f"naming-{run.id}", border=False):
        st.text_input("New name", run.title, max_chars=MAX_TITLE, key=key)
        with st.container(horizontal=True):
            st.form_submit_button("Save name", type="primary", on_click=rename)
            st.form_submit_button("Cancel", on_click=_set, args=("runs-asking", None))


def _ask_to_delete(run: RunSummary) -> None:
    st.warning("Delete this run, with its plans and its shortlist? This cannot be undone.")
    with st.container(horizontal=True):
        st.button(
            "Yes, delete it", on_click=_carry_out, args=(partial(live_runs().delete, run.id),)
        )
        st.button("Keep it", type="primary", on_click=_set, args=("runs-asking", None))


def _ask(question: str, run_id: str) -> None:
    _set("runs-asking", (question, run_id))


def _carry_out(action: Callable[[], None]) -> None:
    try:
        action()
        _set("runs-asking", None)
    except InputError as error:
        _set("runs-notice", error)


def _set(key: str, value: object) -> None:
    st.session_state[key] = value
