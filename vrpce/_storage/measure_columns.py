"""Stored values of plans, whose measures need not be today's. One that is lacking is NaN."""

from collections.abc import Sequence

import numpy as np

from vrpce._model.arrays import Floats
from vrpce._model.measures import MEASURES, FleetMeasure

LABELS = tuple(measure.label for measure in MEASURES)

# Before version 3, values were stored in this order and without names.
UNNAMED = (
    *("Z1", "Z2", "Z3", "Z4", "Z5", "cost", "hours", "longest-day", "late-stops", "unserved"),
    *("lost-priority", "changes"),
)


def in_todays_order(values: Floats, labels: Sequence[str]) -> Floats:
    """(plans, `MEASURES`) from (plans, `labels`)."""
    if values.shape[1:] != (len(labels),) or not set(UNNAMED[:5]) <= set(labels):
        raise ValueError("its values do not match its measures")
    columns = dict(zip(labels, values.T, strict=True))
    if (day := columns.get(FleetMeasure.LONGEST_DAY.label)) is not None:
        columns.setdefault(FleetMeasure.LONGEST_WEEK.label, day)  # from before there were weeks
    return np.column_stack([columns.get(z, np.full(len(values), np.nan)) for z in LABELS])
