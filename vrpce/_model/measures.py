"""The one list of what is measured of a plan. Less is better, and any may be an objective."""

from enum import IntEnum
from typing import Literal, NamedTuple

# A "moment" is a time of the day, and a "duration" a span of time.
Unit = Literal["count", "mean count", "distance", "moment", "duration", "money"]


class _Entry(NamedTuple):
    label: str  # in files, flags and `Plan.measures`
    title: str  # on screen
    unit: Unit
    largest: bool = False  # a plan has the largest of its vehicles' values, not their sum


class Measure(IntEnum):
    """As a number, a measure is its column in an array of plans."""

    @property
    def label(self) -> str:
        """The name in files and flags: the paper's Z1 to Z5, or a word such as "cost"."""
        return _ENTRIES[self].label

    @property
    def title(self) -> str:
        return _ENTRIES[self].title

    @property
    def unit(self) -> Unit:
        return _ENTRIES[self].unit

    @property
    def is_largest(self) -> bool:
        return _ENTRIES[self].largest


class Objective(Measure):
    """One of the paper's five measures. As a number, it is its position in `Values`."""

    VEHICLES = 0
    DISTANCE = 1
    MAKESPAN = 2
    WAITING = 3
    DELAY = 4


class FleetMeasure(Measure):
    COST = 5
    HOURS = 6
    LONGEST_DAY = 7
    LATE_STOPS = 8
    UNSERVED = 9
    LOST_PRIORITY = 10
    CHANGES = 11
    UNFAMILIAR = 12
    EXPECTED_LATE = 13
    OVERLAP = 14
    LONGEST_WEEK = 15


MEASURES: tuple[Measure, ...] = (*Objective, *FleetMeasure)

_ENTRIES: dict[Measure, _Entry] = {
    Objective.VEHICLES: _Entry("Z1", "Vehicles", "count"),
    Objective.DISTANCE: _Entry("Z2", "Distance", "distance"),
    Objective.MAKESPAN: _Entry("Z3", "Last vehicle back", "moment", largest=True),
    Objective.WAITING: _Entry("Z4", "Waiting", "duration"),
    Objective.DELAY: _Entry("Z5", "Lateness", "duration"),
    FleetMeasure.COST: _Entry("cost", "Cost", "money"),
    FleetMeasure.HOURS: _Entry("hours", "Hours worked", "duration"),
    FleetMeasure.LONGEST_DAY: _Entry("longest-day", "Longest day", "duration", largest=True),
    FleetMeasure.LATE_STOPS: _Entry("late-stops", "Late stops", "count"),
    FleetMeasure.UNSERVED: _Entry("unserved", "Left out", "count"),
    FleetMeasure.LOST_PRIORITY: _Entry("lost-priority", "Lost priority", "count"),
    FleetMeasure.CHANGES: _Entry("changes", "Stops changed", "count"),
    FleetMeasure.UNFAMILIAR: _Entry("unfamiliar", "Not with their usual driver", "count"),
    FleetMeasure.EXPECTED_LATE: _Entry("expected-late", "Late stops to expect", "mean count"),
    FleetMeasure.OVERLAP: _Entry("overlap", "Stops in another's area", "count"),
    FleetMeasure.LONGEST_WEEK: _Entry(
        "longest-week", "Busiest driver's week", "duration", largest=True
    ),
}

# These are worked out only as objectives, or when they are asked for. Until then they are NaN.
DEAR = (FleetMeasure.EXPECTED_LATE, FleetMeasure.OVERLAP)

# Unless one of these is an objective, they come before all objectives, in this order.
SHORTFALL = (FleetMeasure.LOST_PRIORITY, FleetMeasure.UNSERVED)
