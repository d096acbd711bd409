"""Why a plan leaves each stop out."""

import math
from collections import Counter

from vrpce._model.faults import route_faults
from vrpce._model.fleet import LIMITS
from vrpce._model.instance import Instance, column, roster
from vrpce._model.obstacles import stop_obstacles
from vrpce._model.plan import Plan
from vrpce._model.rules import may_serve
from vrpce._model.schedule import schedule
from vrpce._model.units import number_text
from vrpce._planning.remedies.gaps import Estimate, Gaps
from vrpce._planning.remedies.insertion import insertion_as_is
from vrpce._planning.remedies.relaxed import alike
from vrpce._planning.remedies.words import joined, skill_words


def reasons(instance: Instance, plan: Plan) -> dict[str, str]:
    """A sentence for each stop that is left out, by its id."""
    if not plan.unserved:
        return {}
    proven = dict(reversed(list(stop_obstacles(instance))))
    gaps, groups, found = Gaps(instance, plan), alike(instance), {}
    for stop in plan.unserved:
        row = instance.row(stop)
        cause = _no_skill(instance, stop) or proven.get(row) or _in_this_plan(gaps, groups, row)
        found[stop] = cause[0].upper() + cause[1:]
    return found


def _no_skill(instance: Instance, stop: str) -> str:
    needs, vehicles = instance.needs.get(stop, frozenset()), roster(instance)
    if any(needs <= vehicle.skills for vehicle in vehicles):
        return ""
    lacking = needs.difference(*(vehicle.skills for vehicle in vehicles))
    skills = joined([skill_words(skill) for skill in sorted(lacking or needs)])
    return f"no {'' if lacking else 'one '}vehicle has {skills}, which it needs."


def _in_this_plan(gaps: Gaps, groups: list[list[int]], row: int) -> str:
    instance, estimate = gaps.instance, gaps.estimate(row)
    if fit := insertion_as_is(gaps, row, estimate):
        prize = column(instance, "prize")[row]
        if prize and fit.cost >= prize:
            cost, worth = number_text(fit.cost, 2), number_text(prize, 2)
            return f"it is optional: serving it would cost {cost}, and its prize is {worth}."
        return (
            f"this plan does without it, but it fits on {roster(instance)[fit.route.vehicle].name}."
        )
    able, faults = [], []
    for group in groups:
        if members := [number for number in group if may_serve(instance)[number, row]]:
            if fault := _fault_alone(instance, row, members[0]):
                faults.append(f"{roster(instance)[members[0]].name} {fault}")
            else:
                able += members
    if not able:
        return f"no vehicle can serve it, even with no other stop: {faults[0]}."
    return _no_room(gaps, estimate, able)


def _fault_alone(instance: Instance, row: int, number: int) -> str:
    vehicle = roster(instance)[number]
    for way in ([], *([instance.row(depot)] for depot in vehicle.reloads if vehicle.cargo)):
        if not (fault := next(route_faults(instance, schedule(instance, [*way, row], number)), "")):
            break
    return fault


def _no_room(gaps: Gaps, estimate: Estimate, able: list[int]) -> str:
    vehicles, working = roster(gaps.instance), [n for n in able if n in gaps.routes]
    if not working:
        return f"no room left: the number of vehicles is limited to {gaps.instance.fleet}."
    have_room = set(gaps.vehicle[estimate.load == 0])
    may_go_on = set(gaps.vehicle[estimate.load + estimate.limits == 0])

    def state(number: int) -> tuple[str, str]:
        """Of one vehicle, and of several."""
        if number not in have_room:
            return "is full", "are full"
        if number in may_go_on:
            return "has no time for it", "have no time for it"
        held = (name for name in LIMITS if getattr(vehicles[number], name) < math.inf)
        limit = "limit of " + " or ".join(name.removeprefix("max_") for name in held)
        return f"would pass its {limit}", f"would pass their {limit}"

    states = Counter(map(state, working))
    one, several = next(iter(states))
    if len(working) == 1:
        name = vehicles[working[0]].name
        return f"no room left: {name}, the only vehicle that could take it, {one}."
    subject = f"the {len(working)} vehicles that could take it"
    if len(states) == 1:
        return f"no room left: {subject} {several}."
    parts = [f"{count} {words[count > 1]}" for words, count in states.most_common()]
    return f"no room left: of {subject}, {joined(parts)}."
