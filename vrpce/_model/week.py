"""The days of a week, and the sets of them on which an order may be visited."""

from collections.abc import Iterable, Sequence
from itertools import combinations, pairwise
from typing import TYPE_CHECKING

from vrpce._model.errors import InputError

if TYPE_CHECKING:
    from vrpce._model.instance import Instance

DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")

Days = tuple[str, ...]  # in the order of `DAYS`


def in_order(days: Iterable[str]) -> Days:
    given = {days} if isinstance(days, str) else set(days)
    if unknown := given.difference(DAYS):
        raise InputError(f"{min(map(repr, unknown))} is no day. Give one of {', '.join(DAYS)}.")
    return tuple(day for day in DAYS if day in given)


def spread_evenly(visits: int, days: Sequence[str]) -> tuple[Days, ...]:
    """The sets of so many of `days` that lie farthest apart, counting on into the next week."""

    def intervals(chosen: Days) -> list[int]:
        numbers = [DAYS.index(day) for day in chosen]
        return [later - earlier for earlier, later in pairwise([*numbers, numbers[0] + len(DAYS)])]

    unevenness = {
        chosen: sum(interval**2 for interval in intervals(chosen))
        for chosen in combinations(in_order(days), visits)
    }
    least = min(unevenness.values(), default=0)
    return tuple(chosen for chosen, value in unevenness.items() if value == least)


def day_of(instance: "Instance", number: int) -> str:
    """The day of the roster's entry with this number; "" unless a week is planned."""
    return instance._roster[number].days[0] if instance.week else ""


def sets_of_days(instance: "Instance", row: int) -> tuple[Days, ...]:
    """An order is visited on each day of one of these."""
    return instance.visit_days.get(instance.ids[row]) or tuple((day,) for day in instance.week)


def possible_days(instance: "Instance", row: int) -> Days:
    return in_order(day for days in sets_of_days(instance, row) for day in days)


def sets_text(sets: Iterable[Days]) -> str:
    """As a table has them: "Mon+Thu / Tue+Fri"."""
    return " / ".join(map("+".join, sets))
