"""What a day's plans can trade off, and the rules and measures that go with each question."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from vrpce._model.departure import suits_safe
from vrpce._model.instance import Departure, Instance
from vrpce._model.measures import DEAR, MEASURES, FleetMeasure, Measure, Objective
from vrpce._model.result import Result
from vrpce._model.rules import fleet_rules, has_costs
from vrpce._model.settings import Settings

Question = tuple[Measure, ...]


QUESTIONS: dict[Question, str] = {
    (FleetMeasure.COST, FleetMeasure.EXPECTED_LATE): "Cost or reliability",
    (FleetMeasure.COST, Objective.DELAY): "Cost or punctuality",
    (FleetMeasure.COST, FleetMeasure.OVERLAP): "Cost or tidy areas",
    (FleetMeasure.COST, FleetMeasure.LONGEST_DAY): "Cost or a shorter longest day",
    (FleetMeasure.COST, FleetMeasure.UNSERVED): "Cost or stops left out",
    (FleetMeasure.COST, FleetMeasure.UNFAMILIAR): "Cost or usual drivers",
    (FleetMeasure.COST, FleetMeasure.LONGEST_WEEK): "Cost or the busiest driver's week",
}

_FIRST_IN_A_WEEK = (FleetMeasure.UNFAMILIAR, FleetMeasure.LONGEST_WEEK)


def possible_measures(instance: Instance) -> list[Measure]:
    """Those that can say something of this instance, whatever its rules."""
    needs: dict[Measure, object] = {
        FleetMeasure.OVERLAP: instance.coordinates is not None and not instance.week,
        FleetMeasure.LONGEST_WEEK: instance.week,
        FleetMeasure.CHANGES: instance.baseline,
        FleetMeasure.UNFAMILIAR: instance.usual_drivers,
    }
    return [z for z in MEASURES if z not in needs or needs[z]]


def possible_questions(instance: Instance) -> list[Question]:
    """A week's own come first."""
    possible = [question for question in QUESTIONS if {*question} <= {*possible_measures(instance)}]
    return sorted(possible, key=lambda q: bool(instance.week) and q[1] not in _FIRST_IN_A_WEEK)


def first_question(instance: Instance) -> Question:
    """A fleet and the paper's problem each start on a question of their own."""
    # The paper's vehicles leave at the opening, which those of a table do only if told to.
    papers = is_papers(instance) and instance.departure == "opening"
    return (Objective.DISTANCE, Objective.DELAY) if papers else possible_questions(instance)[0]


def usual_objectives(instance: Instance, earlier: Sequence[Measure] = ()) -> Question:
    """For a caller who names none, and whose rules are settled.

    `earlier` are those of the baseline's run, whose reliability and tidy areas still count.
    """
    late = (Objective.DELAY,) if instance.max_late else ()
    if instance.baseline:
        kept = [z for z in DEAR if z in earlier and z in possible_measures(instance)]
        late = () if weighs_lateness(kept) else late
        return FleetMeasure.COST, *late, *kept, FleetMeasure.CHANGES
    if instance.week:
        cost, other = first_question(instance)
        has_windows = (instance.due[instance.depots :] < instance.closing).any()
        return cost, *(late if has_windows else ()), other
    if has_costs(instance) or instance.prize is not None:
        return FleetMeasure.COST, *late
    return Objective.DISTANCE, Objective.DELAY


def ignores_lateness(objectives: Sequence[Measure]) -> bool:
    """Whether this is a manager's question that would buy everything with lateness."""
    return tuple(objectives) in QUESTIONS and not weighs_lateness(objectives)


def weighs_lateness(objectives: Sequence[Measure]) -> bool:
    lateness = (Objective.DELAY, FleetMeasure.LATE_STOPS, FleetMeasure.EXPECTED_LATE)
    return any(z in objectives for z in lateness)


def lateness_cap(
    instance: Instance, objectives: Sequence[Measure], earlier: Result | None = None
) -> float:
    """The `max_late` to propose: that of an `earlier` run, if its question was of the same kind."""
    if earlier and ignores_lateness(earlier.objectives) == ignores_lateness(objectives):
        return earlier.instance.max_late
    unchecked = ignores_lateness(objectives) and math.isinf(instance.max_late)
    return 0.0 if unchecked else instance.max_late


def usual_departure(instance: Instance, objectives: Sequence[Measure], method: str) -> Departure:
    """The rule to propose: the one that was chosen, or else the default for such a run."""
    if not instance.fallback_departure:
        return instance.departure
    return "safe" if suits_safe(objectives, method) else instance.fallback_departure


def day_to_run(
    instance: Instance, rules: Mapping[str, Any], objectives: Sequence[Measure], method: str
) -> Instance:
    """Under `rules`, which are arguments of `with_rules`; the usual departure unless they say."""
    day = instance.with_rules(**rules)
    return replace(day, departure=usual_departure(day, objectives, method))


def is_papers(instance: Instance, objectives: Sequence[Measure] = ()) -> bool:
    """Whether this is the paper's problem, which is shown in the paper's five values."""
    own = all(isinstance(z, Objective) for z in objectives)
    return own and not instance.allow_unserved and not fleet_rules(instance)


def shown_measures(instance: Instance, objectives: Sequence[Measure]) -> list[Measure]:
    """The objectives, and the other measures that say something about this instance."""
    if is_papers(instance, objectives):
        return list(Objective)
    idle: dict[Measure, bool] = {
        Objective.MAKESPAN: True,
        Objective.WAITING: True,
        Objective.DELAY: instance.max_late == 0,
        FleetMeasure.COST: not has_costs(instance),
        FleetMeasure.LATE_STOPS: instance.max_late == 0,
        FleetMeasure.UNSERVED: not instance.allow_unserved,
        FleetMeasure.LOST_PRIORITY: True,
        **dict.fromkeys(DEAR, True),
    }
    telling = [z for z in possible_measures(instance) if not idle.get(z)]
    shown = [z for z in MEASURES if z in objectives or z in telling]
    return sorted(shown, key=lambda z: z.unit != "money")


def changes_since(
    run: Result,
    rules: Mapping[str, Any],
    objectives: Sequence[Measure],
    settings: Mapping[str, Any],
) -> list[str]:
    """What only a new run can take up: a search that goes on keeps its question and its rules.

    `rules` are arguments of `with_rules`, and `settings` of `Settings`.
    """
    earlier, usual = run.instance, Settings()
    departure = rules["departure"] or usual_departure(earlier, objectives, settings["method"])
    numbers = {
        "vehicles": earlier.fleet,
        "capacity": earlier.capacity,
        "max_late": earlier.max_late,
    }
    same = {
        "the trade-off": set(objectives) == set(run.objectives),
        "the rules": all(math.isclose(rules[name], was) for name, was in numbers.items())
        and departure == earlier.departure
        and rules["allow_unserved"] == earlier.allow_unserved,
        "the method": settings["method"] == run.settings.method,
        "the method's settings": all(
            value in (getattr(run.settings, name), getattr(usual, name))
            for name, value in settings.items()
            if name not in ("method", "seconds", "loops")
        ),
    }
    return [name for name, is_same in same.items() if not is_same]
