"""Pinned plans: the button that pins one, and the list with their notes."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from vrpce._model.errors import InputError
from vrpce._model.plan import Plan, plan_key
from vrpce._runs.live_runs import Pin, Run, live_runs
from vrpce._ui.frame import as_text
from vrpce._ui.plan.open_run import selection
from vrpce._ui.plan.view import PlanView
from vrpce._views.words.tiles import plan_tiles

_LONGEST_NOTE = 300


def pin_button(run: Run, plan: Plan) -> None:
    pinned = next((pin.letter for pin in run.shortlist if pin.plan == plan), None)
    st.button(
        f"Pinned as {pinned}" if pinned else "Pin",
        key="pin",
        icon=":material/push_pin:",
        disabled=bool(pinned),
        on_click=_pin,
        args=[run.id, plan],
    )


def _pin(run_id: str, plan: Plan) -> None:
    selection().choose(plan)  # a suggestion would move on with a live front
    _attempt(live_runs().pin, run_id, plan)


def show_shortlist(view: PlanView) -> None:
    if not view.run.shortlist:
        st.caption("Press Pin to keep the chosen plan here. It gets a letter on the chart.")
    for pin in view.run.shortlist:
        with st.container(horizontal=True, vertical_alignment="center", key=f"pin-{pin.letter}"):
            _show_pin(view, pin)


def _show_pin(view: PlanView, pin: Pin) -> None:
    run_id, letter = view.run.id, pin.letter
    st.button(f"Show {letter}", on_click=selection().choose, args=[pin.plan])
    tiles = plan_tiles(view.notation, pin.plan, view.choice.objectives)
    values = (f"{tile.title} **{as_text(tile.value)}**" for tile in tiles)
    st.markdown(f":small[{' · '.join(values)}]", width="stretch")
    # With the note in its key, the box also shows what another tab has written.
    key = f"note {run_id} {plan_key(pin.plan)} {hash(pin.note)}"
    st.text_input(
        f"Note on {letter}",
        pin.note,
        max_chars=_LONGEST_NOTE,
        key=key,
        placeholder="Add a note",
        label_visibility="collapsed",
        width=260,
        on_change=lambda: _attempt(live_runs().set_note, run_id, letter, st.session_state[key]),
    )
    unpin = [live_runs().unpin, run_id, letter]
    st.button(f"Unpin {letter}", type="tertiary", on_click=_attempt, args=unpin)


def _attempt(change: Callable[..., None], *arguments: Any) -> None:
    """A callback cannot draw, so its refusal waits for the next drawing of the screen."""
    try:
        change(*arguments)
    except InputError as error:
        selection().refusal = as_text(str(error))
