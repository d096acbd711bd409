"""An instance with changes made. Its vehicles keep their ids, names and numbers."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import count

import numpy as np

from vrpce._model.fleet import LIMITS, MAX_VEHICLES, Vehicle
from vrpce._model.goods import shipped
from vrpce._model.instance import Instance, deliveries, pickups, roster, windows_of
from vrpce._planning.remedies.changes import ALL, Change
from vrpce._planning.replanning.under_way import starting_at

_OF_A_VEHICLE = ("shift", "capacity", "skill", *LIMITS)
_KINDS_TRIED = 3


def relaxed(instance: Instance, changes: Sequence[Change]) -> Instance:
    own = [change for change in changes if change.rule in _OF_A_VEHICLE and change.who != ALL]
    if own:
        instance = _with_vehicles_changed(instance, own)
    for change in changes:
        if change not in own:
            instance = _with_change(instance, change)
    return instance


def _with_change(instance: Instance, change: Change) -> Instance:
    rule, who, amount, part, _ = change
    if rule == "vehicles":
        added = () if who == ALL else _copies(instance, who, int(amount))
        vehicles = (*instance.vehicles, *added)
        return replace(instance, vehicles=vehicles, fleet=instance.fleet + int(amount))
    if rule == "max_late":
        return replace(instance, max_late=instance.max_late + amount)
    if rule == "capacity":
        return replace(instance, capacity=instance.capacity + amount)
    if rule == "shift":
        due = instance.due.copy()
        due[0] += amount
        return replace(instance, due=due)
    if rule == "ride":
        shipments = (
            replace(s, max_ride=s.max_ride + amount) if s.delivery == instance.ids[who] else s
            for s in instance.shipments
        )
        return replace(instance, shipments=tuple(shipments))
    windows = list(windows_of(instance, who))
    part = min(part, len(windows) - 1)  # an earlier change may have joined two
    opens, closes = windows[part]
    windows[part] = (opens - amount, closes) if rule == "opens" else (opens, closes + amount)
    return replace(instance, windows={**instance.windows, instance.ids[who]: tuple(windows)})


def _with_vehicles_changed(instance: Instance, changes: list[Change]) -> Instance:
    """Where a depot's hours or the common capacity stand in the way, the others keep them."""
    singles, due = roster(instance), instance.due.copy()
    for change in changes:
        if change.rule == "shift" and (end := singles[change.who].end) is not None:
            row = instance.row(end)
            due[row] = max(due[row], singles[change.who].shift[1] + change.amount)
    more_room = any(change.rule == "capacity" for change in changes)
    kinds, changed = [], {change.who for change in changes}
    for kind, numbers in numbered_kinds(instance):
        full = singles[numbers[0]]
        if (due != instance.due).any():
            kind = replace(kind, shift=(kind.shift[0], full.shift[1]))
        if more_room:
            kind = replace(kind, capacity=full.capacity)
        if changed.isdisjoint(numbers):
            kinds.append(kind)
            continue
        for number in numbers:
            single = replace(kind, count=1, id=singles[number].id, name=singles[number].name)
            for change in changes:
                if change.who == number:
                    single = _changed_vehicle(single, singles[number], change)
            kinds.append(single)
    capacity = math.inf if more_room else instance.capacity
    fleet = min(instance.fleet, len(singles))
    return replace(instance, vehicles=tuple(kinds), fleet=fleet, due=due, capacity=capacity)


def _changed_vehicle(vehicle: Vehicle, full: Vehicle, change: Change) -> Vehicle:
    if change.rule == "skill":
        return replace(vehicle, skills=vehicle.skills | {change.skill})
    if change.rule == "shift":
        return replace(vehicle, shift=(vehicle.shift[0], full.shift[1] + change.amount))
    if change.rule == "capacity":
        room = list(vehicle.capacity)
        room[change.part] += change.amount
        return replace(vehicle, capacity=tuple(room))
    return replace(vehicle, **{change.rule: getattr(vehicle, change.rule) + change.amount})


def numbered_kinds(instance: Instance) -> list[tuple[Vehicle, range]]:
    """The fleet as it was given, with each kind's places in the roster."""
    kinds, first = [], 0
    for kind in instance.vehicles or (Vehicle(count=len(roster(instance))),):
        kinds.append((kind, range(first, first + kind.count)))
        first += kind.count
    return kinds


def alike(instance: Instance) -> list[list[int]]:
    """The vehicles' numbers, grouped by equal rules, whatever they have on board."""
    groups: dict[Vehicle, list[int]] = {}
    for kind, numbers in numbered_kinds(instance):
        groups.setdefault(replace(kind, count=1, id="", name="", cargo=None), []).extend(numbers)
    return list(groups.values())


def family_name(vehicle: Vehicle) -> str:
    """As "Van" is of "Van 2"."""
    return vehicle.name.rstrip("0123456789").strip() or "Vehicle"


def worth_adding(instance: Instance, stops: Sequence[int]) -> list[int]:
    """The vehicles to copy: those that could take most of `stops`, and then the cheapest."""
    vehicles = roster(instance)
    if len(vehicles) >= MAX_VEHICLES:
        return []
    if not instance.vehicles or instance.fleet < len(vehicles):
        return [ALL]
    amounts = (np.maximum(deliveries(instance), pickups(instance)) + abs(shipped(instance)))[
        list(stops)
    ]
    needs = [instance.needs.get(instance.ids[row], frozenset()) for row in stops]
    takes = {}
    for number, *_ in alike(instance):
        skilled = np.array([need <= vehicles[number].skills for need in needs])
        takes[number] = (skilled & (amounts <= vehicles[number].capacity).all(axis=1)).sum()
    useful = (number for number in takes if takes[number] and _unused(instance, number))
    return sorted(useful, key=lambda n: (-takes[n], vehicles[n].fixed_cost))[:_KINDS_TRIED]


def _unused(instance: Instance, number: int) -> Vehicle | None:
    """One like it that has not left yet. None if it is too late for that."""
    kind = next(kind for kind, numbers in numbered_kinds(instance) if number in numbers)
    if instance.now is None:
        return None if kind.cargo else kind
    return starting_at(replace(kind, cargo=None), roster(instance)[number], instance.now)


def _copies(instance: Instance, number: int, copies: int) -> list[Vehicle]:
    singles, kind = roster(instance), _unused(instance, number)
    assert kind, "only vehicles that are worth adding are copied"
    taken = {vehicle.name for vehicle in singles} | {vehicle.id for vehicle in singles}
    numbered = (f"{family_name(singles[number])} {n}" for n in count(2))
    names = (name for name in numbered if name not in taken)
    # Some formats know vehicles by whole numbers only.
    by_number = all(vehicle.id.isdecimal() for vehicle in singles)
    ids = (str(n) if by_number else "" for n in count(len(singles) + 1) if str(n) not in taken)
    return [replace(kind, count=1, id=next(ids), name=next(names)) for _ in range(copies)]
