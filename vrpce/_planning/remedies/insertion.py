"""Putting one stop into a plan as it stands, with the least change of the rules."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from vrpce._model.faults import route_faults
from vrpce._model.instance import Instance, windows_of
from vrpce._model.prices import grace
from vrpce._model.schedule import Schedule, schedule
from vrpce._planning.remedies.changes import Change, burden, needed, round_up
from vrpce._planning.remedies.gaps import Estimate, Gaps
from vrpce._planning.remedies.relaxed import relaxed

# More changes than this for one stop are no advice.
_MOST_CHANGES = 3

# Gaps that are driven exactly.
_TRIED_AT_LEAST, _TRIED_AT_MOST = 4, 24


class Insertion(NamedTuple):
    burden: float  # with the added lateness
    cost: float  # added
    changes: list[Change]
    route: Schedule

    @property
    def rows(self) -> list[int]:
        return [visit.row for visit in self.route.visits]


def insertion_as_is(gaps: Gaps, row: int, estimate: Estimate) -> Insertion | None:
    """A place for the stop that breaks no rule, if one is found."""
    order = np.lexsort((estimate.detour, estimate.time + estimate.limits))
    possible = estimate.allowed & (estimate.skill + estimate.load == 0)
    tried = (_insert(gaps, gap, row, []) for gap in order[possible[order]][:_TRIED_AT_LEAST])
    fits = (one for one in tried if not any(route_faults(gaps.instance, one.route)))
    return min(fits, key=lambda one: one[:2], default=None)


def insertions(gaps: Gaps, row: int) -> list[Insertion]:
    """Promising places for the stop with the changes that each needs, the lightest first."""
    if not gaps.all:
        return []
    estimate = gaps.estimate(row)
    guesses = np.array([estimate.time, estimate.hurried])
    guesses += estimate.skill + estimate.load + estimate.limits
    guesses[:, ~estimate.allowed] = np.inf
    order = np.lexsort((np.tile(estimate.detour, 2), guesses.ravel()))[:_TRIED_AT_MOST]
    found, lightest = [], np.inf
    for tried, (hurried, gap) in enumerate(
        zip(*np.unravel_index(order, guesses.shape), strict=True)
    ):
        guess = guesses[hurried, gap]
        if guess == np.inf or (guess >= lightest and tried >= _TRIED_AT_LEAST):
            break
        wider = _wider_window(gaps.instance, row, estimate, gap) if hurried else []
        one = _insert(gaps, gap, row, wider)
        if len(one.changes) <= _MOST_CHANGES:
            found.append(one)
            lightest = min(lightest, one.burden)
    return sorted(found, key=lambda one: one[:2])


def _wider_window(instance: Instance, row: int, estimate: Estimate, gap: int) -> list[Change]:
    """The smaller of keeping the last window open and opening the next one sooner."""
    arrival, latest = float(estimate.arrival[gap]), float(estimate.latest[gap])

    def options() -> Iterator[Change]:
        for part, (opens, closes) in enumerate(windows_of(instance, row)):
            if closes < arrival:
                yield Change("closes", row, round_up(instance, "closes", arrival - closes), part)
            if opens > latest:
                sooner = min(opens, round_up(instance, "opens", opens - latest))
                yield Change("opens", row, sooner, part)

    return sorted(options(), key=lambda change: change.amount)[:1]


def _insert(gaps: Gaps, number: int, row: int, given: list[Change]) -> Insertion:
    gap, instance = gaps.all[number], relaxed(gaps.instance, given)
    route = schedule(instance, [*gap.head, row, *gap.tail], gap.vehicle)
    changes, before = [*given, *needed(instance, [route])], gaps.driven.get(gap.vehicle)
    cost, delay = (
        (route.cost - before.cost, route.delay - before.delay)
        if before
        else (route.cost, route.delay)
    )
    forgiven = sum(change.amount for change in changes if change.rule == "closes")
    lateness = max(0.0, delay - forgiven) / grace(instance)
    # A customer who is about to be left out agrees more readily than one who is not.
    others = sum(change.rule == "closes" and change.who != row for change in changes)
    return Insertion(burden(gaps.instance, changes) + lateness + others, cost, changes, route)
