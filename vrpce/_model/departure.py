"""The departure rule of a table for which nobody has chosen one."""

from collections.abc import Sequence
from dataclasses import replace
from weakref import WeakKeyDictionary

from vrpce._model.instance import Departure, Instance
from vrpce._model.measures import Measure, Objective

_fallen_back: WeakKeyDictionary[Instance, Instance] = WeakKeyDictionary()


def safe_by_default(instance: Instance, fallback: Departure) -> Instance:
    return replace(instance, departure="safe", fallback_departure=fallback)


def suits_safe(objectives: Sequence[Measure], method: str) -> bool:
    """The paper's method and its measures of time have a meaning only under the other rules."""
    return method != "paper" and not {Objective.MAKESPAN, Objective.WAITING} & set(objectives)


def for_run(instance: Instance, objectives: Sequence[Measure], method: str) -> Instance:
    """`instance` under the rule that such a run takes. Runs that go on get the same object."""
    fallback = instance.fallback_departure
    if not fallback or instance.departure != "safe" or suits_safe(objectives, method):
        return instance
    if instance not in _fallen_back:
        _fallen_back[instance] = replace(instance, departure=fallback)
    return _fallen_back[instance]


def leaving_as(instance: Instance, earlier: Instance) -> Instance:
    """Unless it has a rule of its own, a day that is planned again keeps its drivers' times."""
    is_default = instance.fallback_departure and instance.departure == "safe"
    if is_default and earlier.departure != "safe":
        return instance.with_rules(departure=earlier.departure)
    return instance
