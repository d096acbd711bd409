"""What a log teaches, each part tried on days that it was not learnt from."""

import math
from collections.abc import Iterator, Sequence
from datetime import date
from functools import lru_cache
from typing import NamedTuple, TypeVar

import numpy as np
from threadpoolctl import threadpool_limits

from vrpce._model.arrays import Floats
from vrpce._model.fleet import HOUR
from vrpce._model.rush_table import RushSpan, rush_hours_between
from vrpce._model.traffic import Speeds, Spreads, speeds_of
from vrpce._planning.learning.hours import LEAST_DAYS, Hours, fit_hours, has_enough, tables_for
from vrpce._planning.learning.observations import Leg, Log, Observations, Stay, observe
from vrpce._planning.learning.stays import LEAST_STAYS, StayTimes, fit_stays

_FOLDS = 5
_LEAST_GAIN = 0.05  # of the error. A few weeks of quick days give nearly as much by chance

_Timed = TypeVar("_Timed", Leg, Stay)


class Trial(NamedTuple):
    """Seconds for each leg or stay, predicted with its day left out."""

    days: list[date]
    took: Floats
    before: Floats
    after: Floats

    @property
    def errors(self) -> tuple[float, float]:
        """The mean, before and after."""
        before, after = (np.abs(self.took - said).mean() for said in (self.before, self.after))
        return float(before), float(after)

    @property
    def is_better(self) -> bool:
        before, after = self.errors
        return after < (1 - _LEAST_GAIN) * before

    @property
    def in_use(self) -> Floats:
        """Once the lessons are accepted."""
        return self.after if self.is_better else self.before


class Lessons(NamedTuple):
    """A part is None where there is too little to go on."""

    log: Log
    seen: Observations
    hours: Hours | None
    driving: Trial | None
    stays: StayTimes | None
    staying: Trial | None
    spreads: Spreads | None
    spreads_before: Spreads

    @property
    def days(self) -> list[date]:
        return sorted({leg.date for leg in self.seen.legs} | {s.date for s in self.seen.stays})

    @property
    def changes_hours(self) -> bool:
        return bool(self.driving and self.driving.is_better)

    @property
    def changes_stays(self) -> bool:
        """Against no plan at all, any time that was measured is a gain."""
        if not (self.stays and self.stays.customers and self.staying):
            return False
        return self.staying.is_better or all(stay.planned is None for stay in self.seen.stays)

    @property
    def changes_spreads(self) -> bool:
        return self.spreads not in (None, self.spreads_before)

    @property
    def changes_anything(self) -> bool:
        return self.changes_hours or self.changes_stays or self.changes_spreads


def learn(log: Log, rush_hours: tuple[RushSpan, ...], spreads: Spreads) -> Lessons:
    """`rush_hours` and `spreads` are those that plans have now."""
    seen = observe(log.rounds)
    hours = driving = stays = staying = None
    changes = {}
    if has_enough(seen.legs):
        # Beside a search, BLAS's threads wait for each other for longer than they work.
        with threadpool_limits(1, "blas"):
            hours = fit_hours(seen.legs, tables_for(seen.legs))
            driving = _try_hours(seen.legs, hours, rush_hours)
        changes["day"], changes["leg"] = _spreads_of_driving(driving)
    if len(seen.stays) >= LEAST_STAYS and len({stay.date for stay in seen.stays}) >= LEAST_DAYS:
        stays = fit_stays(seen.stays)
        staying = _try_stays(seen.stays, stays)
        changes["service"] = _spread(staying.took, staying.in_use)
    learnt = Spreads(**vars(spreads) | changes) if changes else None
    return Lessons(log, seen, hours, driving, stays, staying, learnt, spreads)


def _folds(timed: Sequence[_Timed], is_usual: Sequence[bool]) -> Iterator[list[list[_Timed]]]:
    """What to learn from, and the other days' to try it on. No plan could foresee an outlier."""
    days = sorted({each.date for each in timed})
    folds = min(_FOLDS, len(days))
    # Shuffled, or with five working days each fold would hold one weekday.
    order = np.random.default_rng(0).permutation(len(days))
    for fold in range(folds):
        out = {days[k] for k in order[fold::folds]}
        tried = (each for each, usual in zip(timed, is_usual, strict=True) if usual)
        yield [[e for e in timed if e.date not in out], [e for e in tried if e.date in out]]


def _try_hours(legs: Sequence[Leg], hours: Hours, present: tuple[RushSpan, ...]) -> Trial:
    rows = []
    for known, unseen in _folds(legs, hours.is_usual.tolist()):
        learnt = fit_hours(known, len(hours.factors)).spans
        for leg in unseen:
            speeds = (_speeds(spans, leg.date.weekday()) for spans in (present, learnt))
            ends = (each.arrive(leg.leaving, leg.drive) for each in speeds)
            rows.append((leg.date, [leg.took, *(end - leg.leaving for end in ends)]))
    return _trial(rows)


@lru_cache(maxsize=16)
def _speeds(spans: tuple[RushSpan, ...], weekday: int) -> Speeds:
    """From midnight, and through the next day for rounds that go on into it."""
    return speeds_of(rush_hours_between(spans, weekday, 0, 48 * HOUR))


def _try_stays(stays: Sequence[Stay], times: StayTimes) -> Trial:
    rows = []
    for known, unseen in _folds(stays, times.is_usual.tolist()):
        learnt = fit_stays(known)
        rows += [(s.date, [s.took, learnt.as_planned(s), learnt.as_learnt(s)]) for s in unseen]
    return _trial(rows)


def _trial(rows: Sequence[tuple[date, list[float]]]) -> Trial:
    return Trial([day for day, _ in rows], *np.array([times for _, times in rows]).T)


def _spreads_of_driving(trial: Trial) -> tuple[float, float]:
    """That which a day's legs share, and that of each leg beside it."""
    days = np.unique([day.toordinal() for day in trial.days], return_inverse=True)[1]
    planned = np.bincount(days, trial.in_use)
    paces = np.bincount(days, trial.took) / planned
    leg = _spread(trial.took, trial.in_use * paces[days])
    # A day of few legs differs from the others by their own noise too.
    chance = leg**2 * np.bincount(days, trial.in_use**2) / planned**2
    between = np.var(np.log(paces), ddof=1) - chance.mean() if len(paces) > 1 else 0.0
    return _rounded(math.sqrt(max(between, 0.0))), leg


def _spread(took: Floats, planned: Floats) -> float:
    """Of a lognormal factor that errs by as many minutes. Long times count for more."""
    variance = np.square(took - planned).sum() / max(np.square(planned).sum(), 1.0)
    return _rounded(math.sqrt(math.log1p(variance)))


def _rounded(spread: float) -> float:
    return round(min(spread, 2.0), 2)
