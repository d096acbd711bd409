"""A customer's orders at one place are one call, which is what a driver knows as a stop."""

from collections import defaultdict
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

from vrpce._model.handling import DepotWork, depot_work
from vrpce._model.instance import Instance, customer_rows
from vrpce._model.schedule import Schedule, Visit


class CustomerCall(NamedTuple):
    """Visits that follow each other with no drive or break between them; or one reload."""

    number: int  # on its route, from 1; 0 for a reload
    position: int  # of its first visit in the schedule
    visits: tuple[Visit, ...]
    work: DepotWork = "Reload"  # of a call at a depot

    @property
    def rows(self) -> list[int]:
        return [visit.row for visit in self.visits]

    @property
    def wait(self) -> float:
        return sum(visit.wait for visit in self.visits)

    @property
    def delay(self) -> float:
        """Of the order that is latest."""
        return max(visit.delay for visit in self.visits)


def calls(instance: Instance, route: Schedule) -> list[CustomerCall]:
    """Every visit of `route` is in one of them, in order."""
    found: list[CustomerCall] = []
    after_break, number = {rest.before for rest in route.rests}, 0
    for position, visit in enumerate(route.visits):
        if (
            found
            and position not in after_break
            and same_call(instance, found[-1].visits[-1].row, visit.row)
        ):
            found[-1] = found[-1]._replace(visits=(*found[-1].visits, visit))
        else:
            is_stop = visit.row >= instance.depots
            number += is_stop
            found.append(CustomerCall(number if is_stop else 0, position, (visit,)))
            if not is_stop:
                found[-1] = found[-1]._replace(work=depot_work(instance, route, position))
    return found


def same_call(instance: Instance, row: int, other: int) -> bool:
    """Whether two orders are for one customer, by number or else by name, at one place."""
    if min(row, other) < instance.depots:
        return False
    ours, theirs = _number(instance, row), _number(instance, other)
    if not (ours and theirs):
        ours, theirs = _name(instance, row), _name(instance, other)
    if not ours or ours != theirs:
        return False
    if instance.coordinates is not None:
        return bool((instance.coordinates[row] == instance.coordinates[other]).all())
    matrices = (instance.distance, instance.travel_time)
    return not any(matrix[row, other] or matrix[other, row] for matrix in matrices)


@lru_cache(maxsize=4)
def shares_calls(instance: Instance) -> bool:
    """Whether some customer has several orders at one place."""
    alike = defaultdict(list)
    for row in customer_rows(instance):
        place = () if instance.coordinates is None else instance.coordinates[row].tolist()
        for who in filter(None, {_number(instance, row), _name(instance, row)}):
            alike[who, *place].append(row)
    pairs = (pair for rows in alike.values() for pair in combinations(rows, 2))
    return any(same_call(instance, *pair) for pair in pairs)


def _number(instance: Instance, row: int) -> str:
    return instance.customer_numbers.get(instance.ids[row], "")


def _name(instance: Instance, row: int) -> str:
    return " ".join(instance.names[row].casefold().split())
