"""The schedules that were asked for lately.

A change by hand touches two routes of a plan, which is then checked, saved, drawn and listed.
"""

from collections.abc import Sequence
from weakref import WeakKeyDictionary

from vrpce._model.instance import Instance
from vrpce._model.replay import expected_late
from vrpce._model.rules import vehicle_kinds
from vrpce._model.schedule import Schedule, schedule

_KEPT = 300  # routes of an instance

_known: WeakKeyDictionary[Instance, dict[tuple[int, ...], Schedule]] = WeakKeyDictionary()
_late: WeakKeyDictionary[Instance, dict[tuple[int, ...], float]] = WeakKeyDictionary()


def known_schedule(instance: Instance, route: Sequence[int], number: int) -> Schedule:
    known, key = _known.setdefault(instance, {}), (number, *route)
    if (found := known.get(key)) is None:
        if len(known) >= _KEPT:
            known.clear()
        found = known[key] = schedule(instance, route, number)
    return found


def known_expected_late(instance: Instance, route: Sequence[int], number: int) -> float:
    known, key = _late.setdefault(instance, {}), (vehicle_kinds(instance)[number], *route)
    if (found := known.get(key)) is None:
        if len(known) >= 20 * _KEPT:
            known.clear()
        found = known[key] = expected_late(instance, known_schedule(instance, route, number))
    return found
