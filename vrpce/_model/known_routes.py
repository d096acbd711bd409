"""The schedules that were asked for lately.

A change by hand touches two routes of a plan, which is then checked, saved, drawn and listed.
"""

from collections.abc import Sequence
from weakref import WeakKeyDictionary

import numpy as np

from vrpce._model.instance import Instance
from vrpce._model.replay import expected_late
from vrpce._model.rules import vehicle_kinds
from vrpce._model.schedule import Schedule, schedule

# An instance keeps so many routes, or as many as hold the stops of so many plans.
_KEPT, _PLANS = 300, 3

_known: WeakKeyDictionary[Instance, dict[tuple[int, ...], Schedule]] = WeakKeyDictionary()
_late: WeakKeyDictionary[Instance, dict[tuple[int, ...], float]] = WeakKeyDictionary()


def known_schedule(instance: Instance, route: Sequence[int], number: int) -> Schedule:
    known, key = _known.setdefault(instance, {}), (number, *route)
    if (found := known.pop(key, None)) is None:
        found = schedule(instance, route, number)
        if len(known) > _KEPT and len(known) % 100 == 0:
            _forget_oldest(known, _PLANS * len(instance.ids))
    known[key] = found
    return found


def _forget_oldest(known: dict[tuple[int, ...], Schedule], room: int) -> None:
    for age, key in enumerate(reversed(list(known))):
        room -= len(key)
        if room < 0 and age >= _KEPT:
            known.pop(key, None)


def known_expected_late(instance: Instance, route: Sequence[int], number: int) -> float:
    has_windows = instance.windows or instance.windows_by_day
    if not has_windows and np.isinf(instance.due[list(route)]).all():
        return 0.0
    known, key = _late.setdefault(instance, {}), (vehicle_kinds(instance)[number], *route)
    if (found := known.get(key)) is None:
        if len(known) >= 20 * _KEPT:
            known.clear()
        found = known[key] = expected_late(instance, known_schedule(instance, route, number))
    return found
