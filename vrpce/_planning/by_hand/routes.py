"""A plan as routes of rows by their vehicles' numbers, which is the form that changes work on."""

from collections.abc import Mapping, Sequence

from vrpce._model.instance import Instance, done_rows, roster
from vrpce._model.plan import Plan, assess, route_rows, vehicle_numbers

Routes = dict[int, list[int]]


def routes_of(plan: Plan) -> Routes:
    return dict(zip(vehicle_numbers(plan), route_rows(plan), strict=True))


def tidied(instance: Instance, number: int, rows: Sequence[int]) -> list[int]:
    """Without the reloads that start no trip."""
    done, has_left = len(done_rows(instance, number)), roster(instance)[number].cargo is not None
    kept = list(rows[:done])
    for row, following in zip(rows[done:], [*rows[done + 1 :], 0], strict=False):
        if row >= instance.depots or (following >= instance.depots and (kept or has_left)):
            kept.append(row)
    return kept


def assessed(instance: Instance, routes: Mapping[int, Sequence[int]]) -> tuple[Plan, list[str]]:
    """The plan and the rules that it breaks. A vehicle with no stop and no past stays in."""
    vehicles = roster(instance)
    numbers = sorted(n for n, rows in routes.items() if rows or vehicles[n].id in instance.past)
    return assess(instance, [routes[number] for number in numbers], numbers)
