"""Following a study, and reading its results."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import pandas as pd
import streamlit as st

from vrpce._files import MAX_FILE_BYTES, read_bytes
from vrpce._model.errors import InputError
from vrpce._model.objectives import parse_objectives
from vrpce._model.units import counted
from vrpce._runs.study.background import (
    BackgroundStudy,
    latest_study,
    resume_study,
    saved_progress,
    saved_studies,
)
from vrpce._storage.study_file import PARAMETERS, StudyRow, study_from_bytes, study_to_bytes
from vrpce._ui.browser_files import ASSETS
from vrpce._ui.chart_panel import show_chart
from vrpce._ui.frame import as_text, show_error
from vrpce._ui.memory import remembered
from vrpce._views.charts.figures import Figure
from vrpce._views.charts.study_charts import methods_chart, sweep_chart
from vrpce._views.tables.plan_tables import html_table
from vrpce._views.tables.study_tables import (
    comparable_runs,
    hyperarea_table,
    method_table,
    scored_runs,
    sweep,
)
from vrpce._views.words.notation import trade_off

_ALL = "All cases"


class Scored(NamedTuple):
    rows: list[StudyRow]
    runs: pd.DataFrame


def show_studies() -> None:
    st.html(ASSETS / "study.css")
    saved = {path.stem: path for path in saved_studies()}
    if st.session_state.get("study-shown") not in saved:
        st.session_state.pop("study-shown", None)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.selectbox("Study to show", saved, key="study-shown", width=320) if saved else None
        with st.popover("Open a study's CSV"):
            upload = st.file_uploader(
                "A file from `vrpce study --out`",
                type="csv",
                max_upload_size=MAX_FILE_BYTES // 2**20,
            )
    source: Callable[[], bytes] | None = None
    if upload is not None:
        name, source = upload.name, upload.getvalue
        st.caption(f"Showing the file {as_text(name)}. Remove it to see the saved studies again.")
    elif name:
        source = partial(read_bytes, saved[name], MAX_FILE_BYTES)
    study = latest_study()
    polling = study is not None and study.live
    with st.container():
        if upload is None and name and not (study and study.live and study.path == saved[name]):
            _offer_to_go_on(saved[name], is_barred=polling)
    st.fragment(_follow, run_every=2 if polling else None)(name or "", source, polling)


def _follow(name: str, source: Callable[[], bytes] | None, polling: bool) -> None:
    study = latest_study()
    if polling != (study is not None and study.live):
        st.rerun()
    with st.container():
        if study:
            _progress(study)
    if source is None:
        st.info("No study yet. Describe one on the left and press Start the study.")
        return
    try:
        _results(remembered("study", _scored, source(), name))
    except InputError as error:
        show_error(error)


def _offer_to_go_on(path: Path, *, is_barred: bool) -> None:
    """How far a study that is not running has got."""
    try:
        done, total = saved_progress(path) or (0, 0)
        if done < total:
            st.warning(f"{_done_text(path, done, total)} The figures below are of those only.")
            if st.button("Go on with the study", disabled=is_barred):
                resume_study(path)
                st.rerun()
        elif total:
            st.caption(_done_text(path, done, total))
    except InputError as error:
        show_error(error)


def _done_text(path: Path, done: int, total: int) -> str:
    return f"{as_text(path.stem)}: {done:,} of {counted(total, 'run')} done."


def _progress(study: BackgroundStudy) -> None:
    text = _done_text(study.path, study.done, study.total)
    if study.error:
        show_error(study.error)
    if not study.live:
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        pause = " Paused while plans are being searched for." if study.giving_way else ""
        st.progress(study.done / study.total, text + pause)
        st.button("Stop the study", on_click=study.stop.set)


def _scored(data: bytes, name: str) -> Scored:
    rows = study_from_bytes(data, name)
    return Scored(rows, scored_runs(rows))


def _results(study: Scored) -> None:
    rows, runs = study
    with st.container():
        if failed := [row for row in rows if row.failed]:
            first = f"{failed[0].instance}, seed {failed[0].seed}: {failed[0].error}"
            show_error(f"{counted(len(failed), 'run')} failed. The first was {first}")
    if runs.empty:
        st.info("No run of this study has a front yet.")
        return
    table, methods, sweeps = st.tabs(
        ["Hyperareas (Table 2)", "Methods side by side", "Settings (Figure 2)"]
    )
    with table:
        pairs = sorted(set(runs["objectives"]))
        st.caption(
            "The best, average and worst over the seeds. Compare figures only within one instance "
            f"and column. {'; '.join(f'{pair}: {_words(pair)}' for pair in pairs)}."
        )
        st.html(remembered("study-table", lambda _: _table(hyperarea_table(runs), 3), rows))
    with methods:
        _methods(study)
    with sweeps:
        _sweeps(study)
    csv = partial(study_to_bytes, rows)
    st.download_button("Download the study (CSV)", csv, "study.csv", "text/csv", on_click="ignore")


def _methods(study: Scored) -> None:
    case, runs, measure = _pick_case(study.runs, "study-methods-case")

    def views(*_: object) -> tuple[Figure, pd.DataFrame]:
        return methods_chart(comparable_runs(runs), measure), method_table(runs)

    chart, table = remembered("study-methods", views, study.rows, case)
    if table.empty:
        st.info("No case has been run with every method yet. Choose one case above.")
        return
    st.caption("Each dot is a seed; further right is better. A share of 1 is the best run.")
    show_chart(chart, "study-methods")
    st.html(_table(table, 1))


def _sweeps(study: Scored) -> None:
    case, runs, measure = _pick_case(study.runs, "study-sweeps-case")

    def views(*_: object) -> dict[str, Figure]:
        swept = {name: sweep(runs, name, measure) for name in PARAMETERS}
        return {name: sweep_chart(s, name, measure) for name, s in swept.items() if not s.empty}

    charts = remembered("study-sweeps", views, study.rows, case)
    if not charts:
        st.info("This study varies no setting. Choose α or N under Vary, and start it again.")
        return
    st.caption("The mean over the seeds, with a bar from the worst seed to the best.")
    columns = st.container(key="sweeps").columns(min(2, len(charts)))
    for position, (name, chart) in enumerate(charts.items()):
        with columns[position % 2]:
            show_chart(chart, f"study-sweep-{name}")


def _pick_case(runs: pd.DataFrame, key: str) -> tuple[str, pd.DataFrame, str]:
    """One case can be shown in hyperareas. Several have only their shares in common."""
    names = runs["instance"] + ", " + runs["objectives"]
    if names.nunique() == 1:
        return _ALL, runs, "hyperarea"
    case = st.selectbox("Instance and trade-off", [_ALL, *sorted(set(names))], key=key, width=320)
    return (case, runs, "share") if case == _ALL else (case, runs[names == case], "hyperarea")


def _table(table: pd.DataFrame, labels: int) -> str:
    """As HTML, with `labels` columns of words before the figures."""
    rows = [dict(zip(table.columns, row, strict=True)) for row in table.to_numpy()]
    for row in rows:
        if row.get("Hyperarea") in ("average", "worst"):
            row |= {"Instance": "", "Method": ""}
    return f'<div class="study-table labels-{labels}">{html_table(rows)}</div>'


def _words(pair: str) -> str:
    return trade_off(parse_objectives(pair.split("-"))).lower()
