"""The measures in a manager's words."""

from typing import NamedTuple

from vrpce._model.measures import FleetMeasure, Measure, Objective
from vrpce._model.units import number_text


class _Words(NamedTuple):
    meaning: str
    better: str  # completes "No plan can ..."
    one: str = ""  # of a count: completes "1 ..."
    many: str = ""


_WORDS: dict[Measure, _Words] = {
    Objective.VEHICLES: _Words(
        "How many vehicles leave the depot", "use fewer vehicles", "vehicle", "vehicles"
    ),
    Objective.DISTANCE: _Words("Driven by all vehicles together", "be shorter"),
    Objective.MAKESPAN: _Words(
        "When the last vehicle is back at the depot: the makespan", "finish earlier"
    ),
    Objective.WAITING: _Words(
        "Time spent waiting for customers to open, by all vehicles together", "wait less"
    ),
    Objective.DELAY: _Words(
        "How long after their windows close customers are served, added up: the delay",
        "be more punctual",
    ),
    FleetMeasure.COST: _Words(
        "The vehicles' costs, and the prizes of optional stops that are left out", "be cheaper"
    ),
    FleetMeasure.HOURS: _Words(
        "From departure to return, of all vehicles together", "take fewer hours"
    ),
    FleetMeasure.LONGEST_DAY: _Words(
        "From departure to return, of the vehicle that is out longest", "have a shorter longest day"
    ),
    FleetMeasure.LONGEST_WEEK: _Words(
        "The most hours that one vehicle works in the week", "ask less of the busiest driver"
    ),
    FleetMeasure.LATE_STOPS: _Words(
        "Stops that are served after their last window closes",
        "have fewer late stops",
        "late stop",
        "late stops",
    ),
    FleetMeasure.UNSERVED: _Words(
        "Stops that should be served, and are not",
        "leave out fewer stops",
        "stop left out",
        "stops left out",
    ),
    FleetMeasure.LOST_PRIORITY: _Words(
        "The priorities of the stops left out, added up",
        "lose less priority",
        "point of priority lost",
        "points of priority lost",
    ),
    FleetMeasure.CHANGES: _Words(
        "Stops with another vehicle, order or time than in the earlier plan",
        "change fewer stops",
        "stop changed",
        "stops changed",
    ),
    FleetMeasure.UNFAMILIAR: _Words(
        "Stops that have a usual driver, and get another",
        "keep more stops with their usual driver",
        "stop with another driver",
        "stops with another driver",
    ),
    FleetMeasure.EXPECTED_LATE: _Words(
        "How many stops are late on an average day, when driving and service times vary as usual",
        "be more reliable",
        "late stop to expect",
        "late stops to expect",
    ),
    FleetMeasure.OVERLAP: _Words(
        "Stops that lie inside the outline of another vehicle's stops",
        "have tidier areas",
        "stop in another's area",
        "stops in another's area",
    ),
}


def meaning(measure: Measure) -> str:
    label = f" ({measure.label})" if isinstance(measure, Objective) else ""
    return f"{_WORDS[measure].meaning}{label}."


def doing_better(measure: Measure) -> str:
    return _WORDS[measure].better


def count_of(measure: Measure, number: float, between: str = "") -> str:
    """As in "6 vehicles" and "1 more late stop"."""
    text = mean_count(number) if measure.unit == "mean count" else f"{number:,.0f}"
    noun = _WORDS[measure].one if text == "1" else _WORDS[measure].many
    return " ".join(filter(None, (text, between, noun)))


def mean_count(number: float) -> str:
    """As in "12", "5.8" and "0.04". Only none is "0"."""
    return number_text(number, 0 if number >= 10 else 1 if number >= 0.1 else 2 + (number < 0.01))
