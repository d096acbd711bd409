"""The measures in a manager's words, and which of them a screen shows."""

from collections.abc import Sequence
from typing import NamedTuple

from vrpce._model.instance import Instance
from vrpce._model.measures import MEASURES, FleetMeasure, Measure, Objective
from vrpce._model.rules import fleet_rules, has_costs


class _Words(NamedTuple):
    meaning: str
    best: str  # the plan at this end of a front
    better: str  # completes "No plan can ..."
    one: str = ""  # of a count: completes "1 ..."
    many: str = ""


_WORDS: dict[Measure, _Words] = {
    Objective.VEHICLES: _Words(
        "How many vehicles leave the depot",
        "Fewest vehicles",
        "use fewer vehicles",
        "vehicle",
        "vehicles",
    ),
    Objective.DISTANCE: _Words("Driven by all vehicles together", "Shortest", "be shorter"),
    Objective.MAKESPAN: _Words(
        "When the last vehicle is back at the depot: the makespan",
        "Earliest finish",
        "finish earlier",
    ),
    Objective.WAITING: _Words(
        "Time spent waiting for customers to open, by all vehicles together",
        "Least waiting",
        "wait less",
    ),
    Objective.DELAY: _Words(
        "How long after their windows close customers are served, added up: the delay",
        "Most punctual",
        "be more punctual",
    ),
    FleetMeasure.COST: _Words(
        "The vehicles' costs, and the prizes of optional stops that are left out",
        "Cheapest",
        "be cheaper",
    ),
    FleetMeasure.HOURS: _Words(
        "From departure to return, of all vehicles together", "Fewest hours", "take fewer hours"
    ),
    FleetMeasure.LONGEST_DAY: _Words(
        "From departure to return, of the vehicle that is out longest",
        "Shortest day",
        "have a shorter longest day",
    ),
    FleetMeasure.LATE_STOPS: _Words(
        "Stops that are served after their last window closes",
        "Fewest late",
        "have fewer late stops",
        "late stop",
        "late stops",
    ),
    FleetMeasure.UNSERVED: _Words(
        "Stops that should be served, and are not",
        "Most served",
        "leave out fewer stops",
        "stop left out",
        "stops left out",
    ),
    FleetMeasure.LOST_PRIORITY: _Words(
        "The priorities of the stops left out, added up",
        "Least priority lost",
        "lose less priority",
        "point of priority lost",
        "points of priority lost",
    ),
    FleetMeasure.CHANGES: _Words(
        "Stops on another vehicle than in the earlier plan",
        "Fewest moved",
        "move fewer stops",
        "stop moved",
        "stops moved",
    ),
}

# A manager's trade-offs.
QUESTIONS: dict[tuple[Measure, ...], str] = {
    (FleetMeasure.COST, Objective.DELAY): "Cost or punctuality",
    (FleetMeasure.COST, FleetMeasure.LONGEST_DAY): "Cost or a shorter longest day",
    (FleetMeasure.COST, FleetMeasure.UNSERVED): "Cost or stops left out",
}


def meaning(measure: Measure) -> str:
    label = f" ({measure.label})" if isinstance(measure, Objective) else ""
    return f"{_WORDS[measure].meaning}{label}."


def best_title(measure: Measure) -> str:
    """What the plan with the least of `measure` is called."""
    return _WORDS[measure].best


def doing_better(measure: Measure) -> str:
    return _WORDS[measure].better


def count_of(measure: Measure, number: float, between: str = "") -> str:
    """As in "6 vehicles" and "1 more late stop"."""
    noun = _WORDS[measure].one if number == 1 else _WORDS[measure].many
    return " ".join(filter(None, (f"{number:,.0f}", between, noun)))


def is_papers(instance: Instance, objectives: Sequence[Measure] = ()) -> bool:
    """Whether this is the paper's problem, which is shown in the paper's five values."""
    own = all(isinstance(z, Objective) for z in objectives)
    return own and not instance.allow_unserved and not fleet_rules(instance)


def shown_measures(instance: Instance, objectives: Sequence[Measure]) -> list[Measure]:
    """The objectives, and the other measures that say something about this instance."""
    if is_papers(instance, objectives):
        return list(Objective)
    idle = {
        Objective.MAKESPAN: True,
        Objective.WAITING: True,
        Objective.DELAY: instance.max_late == 0,
        FleetMeasure.COST: not has_costs(instance),
        FleetMeasure.LATE_STOPS: instance.max_late == 0,
        FleetMeasure.UNSERVED: not instance.allow_unserved,
        FleetMeasure.LOST_PRIORITY: True,
        FleetMeasure.CHANGES: not instance.baseline,
    }
    shown = [z for z in MEASURES if z in objectives or not idle.get(z)]
    return sorted(shown, key=lambda z: z.unit != "money")
