"""What to do about the stops that a plan leaves out."""

import math
import time
from dataclasses import dataclass, field
from numbers import Real

from vrpce._model.errors import InputError
from vrpce._model.faults import route_faults
from vrpce._model.fleet import MAX_VEHICLES
from vrpce._model.instance import Instance, roster
from vrpce._model.plan import Plan
from vrpce._model.rules import may_serve
from vrpce._model.schedule import schedule
from vrpce._planning.remedies.changes import ALL, Change
from vrpce._planning.remedies.gaps import Gaps
from vrpce._planning.remedies.insertion import insertions
from vrpce._planning.remedies.reasons import reasons
from vrpce._planning.remedies.relaxed import alike
from vrpce._planning.remedies.remedy import Remedy, checked, missed
from vrpce._planning.remedies.trials import Trials

_SEARCHES = 8  # about so many share the time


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
    if not isinstance(seconds, Real) or not 0 < seconds < math.inf:
        raise InputError(f"seconds is {seconds!r}. Give a number above 0.")
    left = missed(instance, plan)
    if not left:
        return Advice(reasons(instance, plan))
    # numba is slow to import, and loading the kernels must not eat the time.
    from vrpce._engine.compiling import warm_up

    warm_up("hybrid")
    began = time.monotonic()
    why = reasons(instance, plan)
    own, skills = stop_remedies(instance, plan, began + seconds / 2)
    end = began + seconds
    each = min(
        max(end - time.monotonic(), seconds / 4) / _SEARCHES, 0.05 + instance.customers / 400
    )
    shared = Trials(instance, plan, end, each).remedies(skills)
    shared.sort(key=lambda remedy: (-len(remedy.serves), remedy.cost))
    by_words = {remedy.words: remedy for remedy in reversed(shared)}
    for stop, remedy in own.items():
        # For a lone stop, the search may have found the same change with a better plan.
        if (twin := by_words.get(remedy.words)) and twin.cost < remedy.cost:
            own[stop] = twin
    return Advice(why, tuple(one for one in shared if by_words[one.words] is one), own)


def stop_remedies(
    instance: Instance, plan: Plan, deadline: float = math.inf
) -> tuple[dict[str, Remedy], list[list[Change]]]:
    """A remedy for each stop by its id, and the gifts of skills among them that nobody had."""
    gaps, own, skills = Gaps(instance, plan), {}, {}
    for row in missed(instance, plan):
        if time.monotonic() > deadline:
            break
        for insertion in insertions(gaps, row):
            routes = gaps.routes | {insertion.route.vehicle: insertion.rows}
            if remedy := checked(instance, plan, insertion.changes, routes, of=1):
                own[instance.ids[row]] = remedy
                gifts = [change for change in insertion.changes if change.rule == "skill"]
                if gifts and not may_serve(instance)[:, row].any():
                    skills[instance.needs[instance.ids[row]]] = gifts
                break
        else:
            if remedy := _on_its_own(gaps, plan, row):
                own[instance.ids[row]] = remedy
    return own, list(skills.values())


def _on_its_own(gaps: Gaps, plan: Plan, row: int) -> Remedy | None:
    """The last resort: one more vehicle, for this stop alone."""
    instance, new = gaps.instance, len(roster(gaps.instance))
    alone = [schedule(instance, [row], group[0]) for group in alike(instance)]
    able = [route for route in alone if not any(route_faults(instance, route))]
    if not able or instance.fleet != new or new >= min(MAX_VEHICLES, instance.customers):
        return None
    who = min(able, key=lambda route: route.cost).vehicle if instance.vehicles else ALL
    return checked(instance, plan, [Change("vehicles", who, 1)], gaps.routes | {new: [row]}, of=1)
