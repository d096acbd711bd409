"""Each hour's factor on the travel source, by a robust regression of the legs' logarithms.

    log(took / drive) = level + length of the leg + its hours + its day + its two ends + noise

Long legs are faster than short ones, some roads are slow at any hour, and some days are. Without
those terms they would pass for rush hours, since rounds repeat and begin with a long leg.
"""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrpce._model.arrays import Floats
from vrpce._model.rush_table import WORKING_DAYS, RushSpan
from vrpce._model.traffic import LEAST_FACTOR, MOST_FACTOR
from vrpce._planning.learning.observations import Leg

HOURS = 24
LEAST_DAYS, LEAST_LEGS = 4, 60

_HOUR, _WEEKEND = 3600, (5, 6)
# What is expected before any leg is seen, as spreads of logarithms.
_HOUR_TO_HOUR, _AMONG_HOURS, _AMONG_DAYS, _BY_LENGTH = 0.08, 0.3, 0.1, 0.5
_LEAST_NOISE = 0.03
_LEAST_IN_AN_HOUR = 3  # legs
_HUBER, _TUKEY = 1.345, 4.685  # in spreads; each keeps 95% of the efficiency on normal noise
_ROUNDS = 4  # of reweighting, with each of the two


class Hours(NamedTuple):
    factors: Floats  # (tables, 24). A second table is the weekend's
    legs: Floats  # as `factors`: how many were driven then
    short_to_long: float  # the factor of the shortest quarter of the legs over that of the longest
    is_usual: NDArray[np.bool_]  # for each leg that was fitted: it is no outlier

    @property
    def spans(self) -> tuple[RushSpan, ...]:
        """The whole day, with equal hours joined."""
        spans = []
        weeks = [()] if len(self.factors) == 1 else [WORKING_DAYS, _WEEKEND]
        for days, factors in zip(weeks, self.factors.tolist(), strict=True):
            for factor, alike in groupby(range(HOURS), factors.__getitem__):
                hours = list(alike)
                spans.append(RushSpan(hours[0] * _HOUR, (hours[-1] + 1) * _HOUR, factor, days))
        return tuple(spans)


def has_enough(legs: Sequence[Leg]) -> bool:
    return len(legs) >= LEAST_LEGS and len({leg.date for leg in legs}) >= LEAST_DAYS


def tables_for(legs: Sequence[Leg]) -> int:
    """Two where both the weekend and the working days have enough legs for one of their own."""
    parts = ([leg for leg in legs if _table_of(leg.date, 2) == table] for table in (0, 1))
    return 2 if all(map(has_enough, parts)) else 1


def fit_hours(legs: Sequence[Leg], tables: int = 1) -> Hours:
    leaving, drive, took = np.array([(leg.leaving, leg.drive, leg.took) for leg in legs]).T
    table = np.array([_table_of(leg.date, tables) for leg in legs])
    days, ends = _numbered([leg.date for leg in legs]), _numbered([leg.ends for leg in legs])
    length = np.log(drive) - np.log(drive).mean()
    by_length = np.column_stack([np.ones(len(legs)), length, length**2])
    others = np.hstack([by_length, np.eye(days.max() + 1)[days]])
    prior, slots = _prior(tables, days.max() + 1), tables * HOURS
    observed = np.log(took / drive)
    fitted = np.full(len(legs), np.median(observed))
    for round_ in range(2 * _ROUNDS):
        # By its expected end. By its real one, a leg that was held up would blame the next hour.
        shares = _shares(leaving, drive * np.exp(fitted), table, tables)
        spread = _noise(observed - fitted, drive)
        weights = _weights((observed - fitted) / spread, is_strict=round_ >= _ROUNDS)
        shared = _shared_by_ends((observed - fitted) / spread, weights, ends)
        terms = np.hstack([shares, others])
        rows = np.column_stack([terms, observed]) / spread[:, None]
        effects = _least_squares(rows, weights, ends, shared, prior)
        fitted = terms @ effects
    is_usual, shape = weights > 0, np.exp(effects[:slots])
    # Plans know nothing of a leg's length, so the level is the one that gets their sum right.
    level = took[is_usual].sum() / (drive / (shares @ (1 / shape)))[is_usual].sum()
    counts = shares[is_usual].sum(axis=0).reshape(tables, HOURS)
    factors = (level * shape).reshape(tables, HOURS)
    for own, count in zip(factors, counts, strict=True):
        own[count < _LEAST_IN_AN_HOUR] = np.average(own, weights=count + 1e-9)
    pace = by_length @ effects[slots : slots + by_length.shape[1]]
    short, long = (pace[part].mean() for part in np.array_split(np.argsort(drive), 4)[::3])
    factors = factors.clip(LEAST_FACTOR, MOST_FACTOR).round(2)
    counts[counts < _LEAST_IN_AN_HOUR] = 0
    return Hours(factors, counts.round(), float(np.exp(short - long)), is_usual)


def _table_of(day: date, tables: int) -> int:
    return int(tables > 1 and day.weekday() in _WEEKEND)


def _numbered(labels: Sequence[object]) -> NDArray[np.intp]:
    numbers = {label: number for number, label in enumerate(Counter(labels))}
    return np.array([numbers[label] for label in labels])


def _shares(leaving: Floats, lasts: Floats, table: NDArray[np.intp], tables: int) -> Floats:
    """(legs, tables * 24): the share of each leg's time that falls in each hour."""

    def spent_by(time: Floats) -> Floats:
        days, rest = np.divmod(time[:, None], HOURS * _HOUR)
        return days * _HOUR + (rest - np.arange(HOURS) * _HOUR).clip(0, _HOUR)

    shares = np.zeros((len(leaving), tables, HOURS))
    shares[np.arange(len(leaving)), table] = spent_by(leaving + lasts) - spent_by(leaving)
    return shares.reshape(len(leaving), -1) / lasts[:, None]


def _prior(tables: int, days: int) -> Floats:
    """The precision of the effects: hours, then level and length, then days."""
    steps = np.eye(HOURS) - np.roll(np.eye(HOURS), 1, axis=1)
    spreads = [*[_AMONG_HOURS] * tables * HOURS, 1e3, _BY_LENGTH, _BY_LENGTH, *[_AMONG_DAYS] * days]
    precision = np.diag(1 / np.square(spreads))
    smooth = np.kron(np.eye(tables), steps.T @ steps) / _HOUR_TO_HOUR**2
    precision[: len(smooth), : len(smooth)] += smooth
    return precision


def _noise(residuals: Floats, drive: Floats) -> Floats:
    """Each leg's spread, from the legs of about its length. Short ones vary more."""
    parts = np.array_split(np.argsort(drive), np.clip(len(drive) // 50, 1, 6))
    lengths = [np.median(np.log(drive[part])) for part in parts]
    spreads = [1.4826 * np.median(np.abs(residuals[part])) for part in parts]
    return np.maximum(np.interp(np.log(drive), lengths, spreads), _LEAST_NOISE)


def _weights(standard: Floats, *, is_strict: bool) -> Floats:
    """Tukey's drop an outlier altogether, such as a leg with lunch in it, but need a good start."""
    if is_strict:
        return np.square(1 - np.square(np.minimum(np.abs(standard) / _TUKEY, 1)))
    return _HUBER / np.maximum(np.abs(standard), _HUBER)


def _shared_by_ends(standard: Floats, weights: Floats, ends: NDArray[np.intp]) -> float:
    """The correlation between two drives of the same leg."""
    values, counts = standard * weights, np.bincount(ends)
    products = np.square(np.bincount(ends, values)).sum() - np.square(values).sum()
    pairs = (counts * (counts - 1)).sum()
    return float(np.clip(products / (pairs * np.square(values).mean() + 1e-9), 0, 0.9))


def _least_squares(
    rows: Floats, weights: Floats, ends: NDArray[np.intp], shared: float, prior: Floats
) -> Floats:
    """The last column on the others, where rows with the same `ends` have `shared` noise."""
    weights = weights / (1 - shared)
    weighted = rows * weights[:, None]
    sums = np.zeros((ends.max() + 1, rows.shape[1]))
    np.add.at(sums, ends, weighted)
    common = shared / (1 + shared * np.bincount(ends, weights))
    products = rows.T @ weighted - sums.T @ (sums * common[:, None])
    return np.linalg.solve(products[:-1, :-1] + prior, products[:-1, -1]).astype(np.float64)
