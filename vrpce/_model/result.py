"""What a run has found, so far or in the end."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Literal, NamedTuple

from vrpce._model.arrays import Floats
from vrpce._model.edited import Edited
from vrpce._model.errors import NoPlanError
from vrpce._model.front import knee, points_of
from vrpce._model.instance import Instance
from vrpce._model.measures import DEAR, Measure
from vrpce._model.plan import Plan, with_measures
from vrpce._model.prices import default_prices, recommend
from vrpce._model.settings import Settings

Status = Literal["running", "finished", "stopped", "optimal"]


class Stage(NamedTuple):
    """The front as it stood earlier in a run."""

    seconds: float
    loop: int
    values: Floats  # (plans, `MEASURES`); thinned where the front is large


@dataclass(frozen=True)
class PendingLocks:
    """Set by hand on a run's plans, for the next search. Stops and vehicles are given by id."""

    stops: Mapping[str, str]
    routes: tuple[str, ...]  # each as the chosen plan has it
    off_road: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # by an edit's `plan_key`


@dataclass(frozen=True, eq=False, kw_only=True)
class Result:
    """A front, with the problem and the settings that gave it."""

    instance: Instance
    objectives: tuple[Measure, ...]
    settings: Settings
    plans: tuple[Plan, ...] = field(repr=False)  # none dominated or repeated; sorted by objectives
    status: Status = "finished"  # "optimal": lower bounds prove that no better front exists
    seconds: float = 0.0  # without compiling
    loops: int = 0
    evaluations: int = 0  # complete plans
    progress: float = 1.0  # the share of the budget that is spent
    edited: tuple[Edited, ...] = field(default=(), repr=False)  # kept beside the front
    _history: tuple[Stage, ...] = field(default=(), repr=False)
    _before_locks: Floats | None = field(default=None, repr=False)
    _before_promises: Floats | None = field(default=None, repr=False)
    _on_paper: Plan | None = field(default=None, repr=False)
    _pending_locks: PendingLocks | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        # Plans from an edit, a remedy or another run lack the objectives that are dear to work out.
        if dear := [z for z in self.objectives if z in DEAR]:
            measured = partial(with_measures, wanted=dear)
            edited = (Edited(*map(measured, pair)) for pair in self.edited)
            object.__setattr__(self, "plans", tuple(map(measured, self.plans)))
            object.__setattr__(self, "edited", tuple(edited))
            object.__setattr__(self, "_on_paper", self._on_paper and measured(self._on_paper))

    @property
    def knee(self) -> Plan:
        """The balanced plan. Raises `NoPlanError` while there is none."""
        return self.plans[knee(points_of(self._found(), self.objectives))]

    @property
    def recommended(self) -> Plan:
        """The cheapest plan once lateness is priced. Raises `NoPlanError` while there is none.

        Wherever the front allows it, at most 10% of its stops are late, none by over 30 minutes.
        With the objective "expected-late", it also expects at most 2% to be late, unless that
        costs over 5% more than being on time on paper.
        After a `replan` with no news it is the baseline.
        """
        prices = default_prices(self.instance, self.objectives)
        return recommend(self.instance, self._found(), prices)

    def _found(self) -> tuple[Plan, ...]:
        if not self.plans:
            raise NoPlanError(f"{self.instance.name}: the run has found no plan yet.")
        return self.plans


def history(result: Result) -> tuple[Stage, ...]:
    """Earlier fronts, oldest first; a long run keeps a few dozen."""
    return result._history


def on_paper(result: Result) -> Plan | None:
    """The cheapest plan found with no late stop on paper, if `expected-late` was an objective.

    It is mostly beaten, and so not on the front.
    """
    return result._on_paper


def before_promises(result: Result) -> Floats | None:
    """As `before_locks`: the front that ignored the promises, if this run is to price them."""
    return result._before_promises


def before_locks(result: Result) -> Floats | None:
    """(plans, `MEASURES`): the front that this run's locks were set on, if it began from one."""
    return result._before_locks
