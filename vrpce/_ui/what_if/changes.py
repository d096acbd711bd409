"""What if? and How many vehicles?"""

from collections.abc import Callable, Sequence
from functools import partial

import streamlit as st

from vrpce._model.errors import InputError
from vrpce._model.instance import Instance
from vrpce._model.settings import EFFORTS, Settings
from vrpce._model.units import counted
from vrpce._planning.what_if.changes import Change
from vrpce._planning.what_if.effects import WhatIf
from vrpce._runs.study import saved_what_ifs as saved
from vrpce._runs.study.background import BackgroundStudy, latest_study, study_threads
from vrpce._runs.study.what_if import MAX_REPEATS, REPEATS, most_runs, question_of, search_seconds
from vrpce._ui.chart_panel import show_chart
from vrpce._ui.frame import as_text, show_error
from vrpce._ui.what_if.change_form import change_form
from vrpce._ui.what_if.days import day_names, days_a_year, days_called, notation_of
from vrpce._views.tables.plan_tables import html_table
from vrpce._views.what_if import effects as view
from vrpce._views.words.notation import time_span


def show_changes() -> None:
    st.caption("What a change to the fleet, the windows, the orders or the depot would cost.")
    if days := _pick_days():
        with st.sidebar:
            read, count = change_form(days[0])
            with_sizes = st.toggle("Also ask how many vehicles", help="For one report on both")
        sizes = _pick_sizes(days) if with_sizes else range(0)
        _offer_start(saved.CHANGES, days, read, count, sizes)
    _show_saved(saved.CHANGES)


def show_fleet_sizes() -> None:
    st.caption("The cost and the late stops to expect, against the size of the fleet.")
    if days := _pick_days():
        _offer_start(saved.FLEET_SIZES, days, list, 0, _pick_sizes(days))
    _show_saved(saved.FLEET_SIZES)


def _pick_sizes(days: list[Instance]) -> range:
    now = max(day.fleet for day in days)
    usual = (max(1, now - 3), now + 1)
    least, most = st.sidebar.slider("Vehicles", 1, now + 10, usual, key=f"sizes {now}")
    return range(least, most + 1)


def _pick_days() -> list[Instance]:
    names = day_names()
    picked = st.sidebar.multiselect("Days", names, names[:1], key="asked days")
    days = [days_called(name) for name in picked]
    if any(own[1:] for own in days):
        st.sidebar.caption(
            "A week stands for its days, each on its own: hours a week do not count."
        )
    return [day for own in days for day in own] if all(days) else []


def _offer_start(
    kind: str,
    days: list[Instance],
    read: Callable[[], list[Change]],
    changes: int,
    sizes: Sequence[int],
) -> None:
    versions = changes + len({*sizes} - {days[0].fleet})
    with st.sidebar:
        with st.expander("Effort"):
            effort = st.selectbox("Each search", EFFORTS, key="what if effort")
            repeats = st.number_input("Repeats", 2, MAX_REPEATS, REPEATS, key="repeats")
        running, seconds = latest_study(), search_seconds(effort, days)
        is_barred = not versions or (running is not None and running.live)
        start = st.button("Find out", type="primary", width="stretch", disabled=is_barred)
        runs = most_runs(len(days), versions, repeats)
        st.caption(f"{counted(runs, 'run')}, about {time_span(runs * seconds)}." * bool(versions))
    if start:
        try:
            settings = Settings(seconds=seconds, threads=study_threads())
            asked = question_of(days, read(), sizes, settings, repeats, saved.known_plans(days))
            st.session_state[kind] = saved.start_what_if(kind, asked).stem
        except InputError as error:
            show_error(error)
        else:
            st.rerun()


def _show_saved(kind: str) -> None:
    year, running = days_a_year(), latest_study()
    paths = {path.stem: path for path in saved.saved_what_ifs(kind)}
    if st.session_state.get(kind) not in paths:
        st.session_state.pop(kind, None)
    if running and running.live:
        _follow(running)
    if not paths:
        st.info("Choose on the left what to try, and press Find out. It runs in the background.")
        return
    top = st.container(horizontal=True, vertical_alignment="bottom")
    name = top.selectbox("Asked on", paths, format_func=_asked_on, key=kind, width=220)
    if running and running.live and running.path == paths[name]:
        return
    with top.popover("Delete"):
        st.button("Delete this answer", on_click=saved.delete_what_if, args=[paths[name]])
    done, total = saved.progress_of(paths[name])
    if done < total:
        own_error = running.error if running and running.path == paths[name] else ""
        if failure := saved.failure_of(paths[name]) or own_error:
            show_error(failure)
        st.warning(f"It was stopped after {done} of {counted(total, 'run')}.")
        if st.button("Go on", disabled=bool(running and running.live)):
            saved.resume_what_if(paths[name])
            st.rerun()
        return
    with st.spinner("Comparing the plans…"):
        answer = saved.answer_of(paths[name])
    report = partial(view.report_html, answer, notation_of(answer.days[0]).currency, year)
    top.download_button("Report to print", report, "what-if.html", "text/html", on_click="ignore")
    st.caption(as_text(view.days_note(answer)))
    if answer.effects:
        _show_effects(answer, year)
    if answer.fleet_sizes:
        _show_sizes(answer, year)
    st.caption(as_text(view.method_note(answer)))


def _asked_on(name: str) -> str:
    day, time = name.split()[-2:]
    return f"{day} {time.replace('.', ':')}"


@st.fragment(run_every=2)
def _follow(study: BackgroundStudy) -> None:
    if not study.live:
        st.rerun()
    pause = " Paused while plans are being searched for." if study.giving_way else ""
    done = f"{study.done} of {counted(study.total, 'run')} done. You may leave this page.{pause}"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.progress(study.done / study.total, done)
        st.button("Stop", on_click=study.stop.set)


def _show_effects(answer: WhatIf, year: int) -> None:
    notation = notation_of(answer.days[0])
    for effect in answer.effects:
        sentence = view.effect_sentence(notation, answer, effect, year)
        st.markdown(f"**{as_text(effect.title)}.** {as_text(sentence)}")
    st.html(html_table(view.effect_rows(notation, [answer.as_it_is, *answer.effects], "What if")))
    names = [day.name for day in answer.days]
    name = st.selectbox("The plans for", names, width=320) if names[1:] else names[0]
    show_chart(view.fronts_chart(notation, answer, names.index(name)), "what-if-fronts")


def _show_sizes(answer: WhatIf, year: int) -> None:
    notation = notation_of(answer.days[0])
    first, *others = view.fleet_sentences(notation, answer, year)
    st.markdown(f"**{as_text(first)}**" + "".join(f"\n- {as_text(line)}" for line in others))
    charts = view.fleet_charts(notation, answer)
    for number, (column, chart) in enumerate(zip(st.columns(2), charts, strict=True)):
        with column:
            show_chart(chart, f"fleet-sizes-{number}")
    st.html(html_table(view.effect_rows(notation, list(answer.fleet_sizes.values()), "Fleet")))
