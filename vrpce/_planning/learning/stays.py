"""Each customer's time at the stop: his own stays, drawn towards the fleet's while they are few."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrpce._planning.learning.observations import Stay, Who

LEAST_STAYS = 30
LEAST_VISITS = 3  # of one customer

_OUTLIER = 3.5  # spreads from a customer's median
_LEAST_SPREAD = 0.05


class CustomerTime(NamedTuple):
    who: Who
    seconds: float
    visits: int
    planned: float | None


class StayTimes(NamedTuple):
    customers: Mapping[object, CustomerTime]  # by `Who.key`; those with a number and enough visits
    mean: float  # of all stays
    is_usual: NDArray[np.bool_]  # for each stay that was fitted: it is no outlier

    def as_planned(self, stay: Stay) -> float:
        """Where the plan is not known, one time for all customers stands for it."""
        return self.mean if stay.planned is None else stay.planned

    def as_learnt(self, stay: Stay) -> float:
        own = self.customers.get(stay.who.key)
        return own.seconds if own else self.as_planned(stay)


def fit_stays(stays: Sequence[Stay]) -> StayTimes:
    """In logarithms, a customer's stays vary about his mean, and that about the fleet's."""
    rows = defaultdict(list)
    for row, stay in enumerate(stays):
        rows[stay.who.key].append(row)
    took = np.array([stay.took for stay in stays])
    logs, off = np.log(took), np.log(took / np.median(took))
    repeated = [own for own in rows.values() if len(own) >= LEAST_VISITS]
    for own in repeated:
        off[own] = logs[own] - np.median(logs[own])
    # Steps from visit to visit, since a median of few visits is one of them and hides the spread.
    steps = np.concatenate([np.diff(logs[own]) / np.sqrt(2) for own in repeated] or [off])
    within = max(1.4826 * float(np.median(np.abs(steps))), _LEAST_SPREAD)
    is_usual = np.abs(off) <= _OUTLIER * max(within, 1.4826 * np.median(np.abs(off)))
    kept = {key: [row for row in own if is_usual[row]] for key, own in rows.items()}
    kept = {key: own for key, own in kept.items() if len(own) >= LEAST_VISITS}
    times = StayTimes({}, float(took[is_usual].mean() if is_usual.any() else took.mean()), is_usual)
    if not kept:
        return times
    planned = np.array([max(times.as_planned(stays[own[-1]]), 1.0) for own in kept.values()])
    visits = np.array([len(own) for own in kept.values()])
    over = np.log([took[own].mean() for own in kept.values()]) - np.log(planned)
    usual, noise = np.average(over, weights=visits), within**2 / visits
    trust = (between := max(np.mean((over - usual) ** 2 - noise), 1e-4)) / (between + noise)
    seconds = planned * np.exp(usual + trust * (over - usual))
    customers = {
        key: CustomerTime(last.who, max(6 * round(time / 6), 6), len(own), last.planned)
        for (key, own), time in zip(kept.items(), seconds, strict=True)
        if (last := stays[own[-1]]).who.number
    }
    return times._replace(customers=customers)
