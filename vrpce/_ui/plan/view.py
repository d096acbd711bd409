"""Everything that one drawing of the main screen is about."""

import time
from collections import ChainMap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import streamlit as st

from vrpce._model.edited import Edited, broken_rules
from vrpce._model.plan import Plan, plan_key, with_measures
from vrpce._planning.choice import RECOMMENDED, Choice
from vrpce._planning.week import PlannedWeek
from vrpce._runs.changed_days import DaySince, as_it_stands
from vrpce._runs.live_runs import Run
from vrpce._ui.memory import remembered
from vrpce._ui.plan.open_run import selection
from vrpce._views.charts.front_chart import Backdrop
from vrpce._views.words.notation import Notation

_STEADY = 3  # seconds


class PlanView(NamedTuple):
    run: Run
    notation: Notation
    choice: Choice
    backdrop: Backdrop
    plan: Plan  # the chosen one
    best_known: Sequence[Plan]  # whether the backdrop shows them or not
    areas: bool = False  # whether maps shade each vehicle's area
    days: Mapping[str, DaySince] = {}  # of a week: those of the chosen plan that were worked on

    @property
    def week(self) -> PlannedWeek:
        return as_it_stands(self.plan, self.days)

    @property
    def named(self) -> dict[str, Plan]:
        """The plans that have a name on the chart."""
        return {
            **{f"Pin {letter}": plan for letter, plan in self.backdrop.pins.items()},
            **{f"Edit {n}": edit.plan for n, edit in enumerate(self.backdrop.edited, 1)},
            **self.choice.named,
            **{f"Paper {letter}": plan for letter, plan in self.backdrop.paper.items()},
        }

    @property
    def edited(self) -> Edited | None:
        """Where the chosen plan came from, if it was changed by hand."""
        return next((edit for edit in self.backdrop.edited if edit.plan == self.plan), None)

    @property
    def faults(self) -> list[str]:
        """The rules that the chosen plan breaks. A plan of the front keeps them all."""
        on_front = plan_key(self.plan) in self.choice.plans
        return [] if on_front or self.is_shipped else remembered("faults", broken_rules, self.plan)

    @property
    def is_shipped(self) -> bool:
        """Whether the chosen plan is a reference plan, which no search may start from."""
        shipped = (*self.backdrop.paper.values(), *self.best_known)
        return self.plan in shipped and plan_key(self.plan) not in self.choice.plans

    @property
    def is_settled(self) -> bool:
        """Whether the chosen plan will stay until the user picks another."""
        return not self.run.live or selection().plan is not None


def steadied(run: Run, choice: Choice) -> Choice:
    """While a run is live, suggestions last a few seconds: long enough to read their routes."""
    if not run.live:
        return choice
    question = (run.id, choice.criteria, len(choice.plans) > 1)
    asked, until, earlier = st.session_state.get("suggested", (None, 0, None))
    if asked == question and time.monotonic() < until:
        return replace(
            choice,
            suggestions=earlier.suggestions,
            by_prices=earlier.by_prices,
            on_paper=earlier.on_paper,
        )
    st.session_state["suggested"] = (question, time.monotonic() + _STEADY, choice)
    return choice


def chosen_plan(run: Run, choice: Choice, others: Sequence[Plan]) -> Plan:
    """The plan that was clicked or linked to, on the front or among `others`; else a suggestion."""
    chosen = selection()
    by_key = remembered("other plans", _by_key, others)
    chosen.on_screen.appendleft(ChainMap(choice.plans, by_key, _by_key(choice.named.values())))
    linked, chosen.linked = chosen.linked, None
    if linked and not chosen.pick(linked):
        st.toast("The linked plan has left the front since: better ones were found.")
    followed = chosen.suggestion if chosen.suggestion in choice.suggestions else RECOMMENDED
    plan = chosen.plan or choice.suggestions[followed]
    # A plan that changes by the second would fill the browser's history.
    chosen.write_address(None if run.live and chosen.plan is None else plan)
    return with_measures(plan, choice.objectives)


def _by_key(plans: Iterable[Plan]) -> dict[str, Plan]:
    return {plan_key(plan): plan for plan in plans}
