"""What to do about the stops that a plan leaves out."""

import math
import time
from dataclasses import dataclass, field
from itertools import chain
from numbers import Real

from vrpce._model.errors import InputError
from vrpce._model.instance import Instance
from vrpce._model.plan import Plan
from vrpce._planning.remedies.changes import Change
from vrpce._planning.remedies.excerpt import excerpt_of
from vrpce._planning.remedies.insertion import stop_remedies
from vrpce._planning.remedies.reasons import reasons
from vrpce._planning.remedies.remedy import Remedy, wanted
from vrpce._planning.remedies.trials import Trials
from vrpce._planning.solve import kernels_for
from vrpce._planning.week import refuse_week

_SEARCHES = 8  # about so many share the time
_STOPS_A_SECOND, _FEWEST_STOPS = 150, 300  # that they take on; more are searched in an excerpt


@dataclass(frozen=True, eq=False)
class Advice:
    reasons: dict[str, str]  # by the id of each stop that is left out
    remedies: tuple[Remedy, ...] = ()  # for the day as a whole; the one that serves most first
    _own: dict[str, Remedy] = field(default_factory=dict, repr=False)

    def remedy_for(self, stop: str) -> Remedy | None:
        """The smallest change found that fits this stop."""
        shared = (remedy for remedy in reversed(self.remedies) if stop in remedy.serves)
        return self._own.get(stop) or next(shared, None)


def advise(instance: Instance, plan: Plan, *, seconds: float = 4) -> Advice:
    """Why `plan` leaves stops out, and remedies with their price, in at most about `seconds`.

    Each remedy was checked on the plan that it carries. Optional stops get a reason only.
    """
    refuse_week(instance, "advice")
    if not isinstance(seconds, Real) or not 0 < seconds < math.inf:
        raise InputError(f"seconds is {seconds!r}. Give a number above 0.")
    if not wanted(instance, plan):
        return Advice(reasons(instance, plan))
    from vrpce._engine.compiling import USUAL, warm_up  # numba is slow to import

    warm_up(*USUAL, *kernels_for(instance, (), "hybrid"))  # that must not eat the time
    end = time.monotonic() + seconds
    why = reasons(instance, plan)
    own, skills = stop_remedies(instance, plan, (time.monotonic() + end) / 2)
    shared = _for_the_day(instance, plan, skills, end, seconds)
    shared.sort(key=lambda remedy: (-len(remedy.serves), remedy.cost))
    by_words = {remedy.words: remedy for remedy in reversed(shared)}
    for stop, remedy in own.items():
        # For a lone stop, the search may have found the same change with a better plan.
        if (twin := by_words.get(remedy.words)) and twin.cost < remedy.cost:
            own[stop] = twin
    return Advice(why, tuple(one for one in shared if by_words[one.words] is one), own)


def _for_the_day(
    instance: Instance, plan: Plan, skills: list[list[Change]], end: float, seconds: float
) -> list[Remedy]:
    def tried(day: Instance, start: Plan, gifts: list[list[Change]]) -> list[Remedy]:
        each = max(end - time.monotonic(), seconds / 4) / _SEARCHES
        return Trials(day, start, end, min(each, 0.05 + day.customers / 400)).remedies(gifts)

    stops = max(_FEWEST_STOPS, int(_STOPS_A_SECOND * seconds))
    if not (part := excerpt_of(instance, plan, stops, [*chain(*skills)])):
        return tried(instance, plan, skills)
    found = tried(part.instance, part.plan, [*map(part.own, skills)])
    checked: list[Remedy] = []
    for remedy in sorted(found, key=lambda remedy: -len(remedy.serves)):
        if not checked or time.monotonic() < end + seconds / 4:
            checked += [*filter(None, [part.for_the_whole(remedy)])]
    return checked
