"""Changes in a manager's words."""

from collections.abc import Sequence
from itertools import groupby

from vrpce._model.instance import Instance, roster, stop_label, windows_of
from vrpce._model.units import duration, length, listed, moment, number_text, quantity
from vrpce._planning.remedies.changes import ALL, OF_A_STOP, Change, once_a_call
from vrpce._planning.remedies.relaxed import alike, family_name
from vrpce._planning.routes import is_call


def offer(instance: Instance, changes: Sequence[Change], served: Sequence[int], of: int) -> str:
    """As in "One more Van serves all 6". `served` has the rows gained, `of` so many left out."""
    gained = min(len(served), of)
    share = f"{gained} of the {of}" if gained < of else "both" if of == 2 else f"all {of}"
    if changes and changes[0].rule == "vehicles":
        verb = "serves" if changes[0].amount == 1 else "serve"
        return f"{_more_vehicles(instance, changes[0])} {verb} {'it' if of == 1 else share}"
    fit = "Fits" if of == 1 else f"{share.capitalize()} {'fits' if gained == 1 else 'fit'}"
    by_rule = groupby(sorted(once_a_call(instance, changes), key=_sort), key=_sort)
    alone = served if of == 1 and is_call(instance, served) else ()
    said = [_clause(instance, list(group), alone) for _, group in by_rule]
    clauses = [
        f"{subject} {listed([what for _, what in group])}"
        for subject, group in groupby(said, key=lambda clause: clause[0])
    ]
    return f"{fit} if {listed(clauses)}" if clauses else f"{fit} with no change to the rules"


def _sort(change: Change) -> tuple[bool, str, int, int, str]:
    """Equal for changes that share a clause."""
    is_window = change.rule in OF_A_STOP
    return is_window, change.rule, change.who if is_window else 0, change.part, change.skill


def _more_vehicles(instance: Instance, change: Change) -> str:
    one, groups = change.amount == 1, alike(instance)
    some = "One more vehicle" if one else f"{change.amount:.0f} more vehicles"
    if change.who == ALL:
        return some
    vehicles = roster(instance)
    family = family_name(vehicles[change.who])
    namesakes = [n for n, vehicle in enumerate(vehicles) if family_name(vehicle) == family]
    if one and namesakes[1:] and namesakes in groups and family != "Vehicle":
        return f"One more {family}"
    return some if len(groups) == 1 else f"{some} like {vehicles[change.who].name}"


def _clause(instance: Instance, changes: list[Change], alone: Sequence[int]) -> tuple[str, str]:
    """Who, and what changes for them."""
    rule, who, amount, part, skill = max(changes, key=lambda change: change.amount)
    time = duration(instance, amount)
    if rule in ("opens", "closes"):
        was = windows_of(instance, who)[part][rule == "closes"]
        now = moment(instance, was - amount if rule == "opens" else was + amount)
        stop = "it" if who in alone else instance.names[who] or stop_label(instance, who)
        return stop, f"{rule} {time} {'earlier' if rule == 'opens' else 'later'} (at {now})"
    if rule == "ride":
        return (
            f"the ride to {instance.names[who] or stop_label(instance, who)}",
            f"may take {time} longer",
        )
    if rule == "max_late":
        return "stops", f"may be up to {duration(instance, instance.max_late + amount)} late"
    if who == ALL and rule == "shift":
        return "the depot", f"closes {time} later"
    names = ["each vehicle" if c.who == ALL else roster(instance)[c.who].name for c in changes]
    subject = listed(names) if len(names) <= 2 else f"{len(names)} vehicles"
    most = "up to " if len({change.amount for change in changes}) > 1 else ""
    unit = instance.loads[part]
    load = f"{quantity(amount, unit)} more"
    if unit[-1:].isdigit():
        load = f"{number_text(amount, 3)} more of {unit}"
    stops = f"{amount:.0f} more stop{'s' if amount > 1 else ''}"
    allowed = {
        "skill": f"{'get' if names[1:] else 'gets'} {skill_words(skill)}",
        "capacity": f"may carry {most}{load}",
        "shift": f"may end {most}{time} later",
        "max_stops": f"may make {most}{stops}",
        "max_distance": f"may drive {most}{length(instance, amount)} further",
        "max_driving": f"may drive {most}{time} longer",
        "max_hours": f"may work {most}{time} longer",
    }
    return subject, allowed[rule]


def skill_words(skill: str) -> str:
    return f"skill {skill}" if skill.isdecimal() else f"the skill “{skill}”"
