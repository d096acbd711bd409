"""What is proven impossible before a run starts."""

from collections import defaultdict
from collections.abc import Iterator
from functools import reduce
from typing import NamedTuple

import numpy as np

from vrpce._model.arrays import Flags, Floats
from vrpce._model.bounds import least_vehicles, quickest_service, quickest_times, reach
from vrpce._model.errors import NoPlanError
from vrpce._model.fleet import MAX_VEHICLES
from vrpce._model.goods import shipped
from vrpce._model.instance import (
    Instance,
    column,
    customer_rows,
    deliveries,
    pickups,
    roster,
    served_rows,
    stop_label,
)
from vrpce._model.lock_conflicts import lock_conflicts
from vrpce._model.objectives import TOLERANCE
from vrpce._model.rules import fleet_rules, locked_stops, may_serve
from vrpce._model.standing_plan import set_aside
from vrpce._model.units import duration, moment, quantity

_FAILED = "the driver could not serve it, so it waits for another day."


class Obstacle(NamedTuple):
    """Why no plan can exist."""

    row: int | None  # None where it is the fleet
    cause: str  # with its remedy, but without the customer's name


def obstacles(instance: Instance) -> list[Obstacle]:
    """Every proven reason why no plan serves all required stops."""
    prize = column(instance, "prize")
    found = [fault for fault in stop_obstacles(instance) if not prize[fault.row]]
    near = reach(instance)
    # A stop that is out of reach would inflate the total, or the count.
    if fleet_rules(instance):
        found = found or list(_lack_of_room(instance))
    elif near.back(instance)[1:].max() <= instance.closing + TOLERANCE:
        least = least_vehicles(instance, near.start)
        if least.value > MAX_VEHICLES:
            cause = f"it needs more than {MAX_VEHICLES:,} vehicles, which is the limit"
            found.append(Obstacle(None, f"{cause}: {least.reason}. Split the day by area."))
        elif least.value > instance.fleet:
            cause = (
                f"a fleet of {instance.fleet} is too small: {least.reason}. "
                f"At least {least.value:.0f} vehicles are needed."
            )
            found.append(Obstacle(None, cause))
    return found


def _lack_of_room(instance: Instance) -> Iterator[Obstacle]:
    """The loads of which there is more than the largest vehicles take in their one trip."""
    vehicles = roster(instance)
    if instance.now is not None or any(vehicle.reloads or vehicle.cargo for vehicle in vehicles):
        return
    room = np.sort([vehicle.capacity for vehicle in vehicles], axis=0)[-instance.fleet :].sum(0)
    prize = column(instance, "prize")
    required = [row for row in customer_rows(instance) if not prize[row]]
    for what, amounts in (("deliveries", deliveries(instance)), ("pickups", pickups(instance))):
        for total, most, load in zip(amounts[required].sum(0), room, instance.loads, strict=True):
            if total > most + TOLERANCE * len(vehicles):
                yield Obstacle(
                    None,
                    f"the fleet is too small: the {what} come to {quantity(total, load)}, "
                    f"and it has room for {quantity(most, load)}. Add a vehicle, or let one "
                    "reload.",
                )


def stop_obstacles(instance: Instance) -> Iterator[Obstacle]:
    """Why stops cannot be served even with all others left out."""
    near, vehicles = reach(instance), roster(instance)
    back, late = near.back(instance), np.nan_to_num(near.start) - instance.due
    capacity = np.array([vehicle.capacity for vehicle in vehicles])
    ends = np.array([vehicle.shift[1] for vehicle in vehicles])
    amounts = np.maximum(deliveries(instance), pickups(instance)) + shipped(instance).clip(0)
    failed = {instance.row(stop) for stop in set_aside(instance)}
    yield from (Obstacle(row, _FAILED) for row in sorted(failed))
    yield from _shipment_obstacles(instance)
    doubtful = _without_a_sure_vehicle(instance, amounts, back)
    doubtful |= late > instance.max_late + TOLERANCE
    doubtful[: instance.depots] = False
    for row in sorted(set(np.flatnonzero(doubtful).tolist()) - served_rows(instance) - failed):
        able = may_serve(instance)[:, row]
        if not able.any():
            yield Obstacle(row, _nobody(instance, row))
            continue
        if (amounts[row] > capacity[able] + TOLERANCE).any(axis=1).all():
            yield Obstacle(row, _too_heavy(instance, amounts[row], capacity[able].max(axis=0)))
        if back[row] > (last := ends[able].max()) + TOLERANCE:
            what = "the last shift ends" if instance.vehicles else "the depot closes"
            yield Obstacle(
                row,
                f"a vehicle that serves it is back at {moment(instance, back[row])} at the "
                f"earliest, after {what} at {moment(instance, last)}. "
                "Lengthen the working day or leave this stop out.",
            )
        if late[row] > instance.max_late + TOLERANCE:
            yield Obstacle(
                row,
                f"no vehicle can be there before {moment(instance, near.start[row])}, which is "
                f"{duration(instance, late[row])} late and above the lateness cap. "
                "Allow more lateness or widen its window.",
            )


def _without_a_sure_vehicle(instance: Instance, amounts: Floats, back: Floats) -> Flags:
    """For each stop, whether no one vehicle may serve it, has room, and is back in time."""
    alike = defaultdict(list)
    for number, vehicle in enumerate(roster(instance)):
        alike[vehicle.capacity, vehicle.shift[1]].append(number)
    sure, allowed = np.zeros(len(back), dtype=bool), may_serve(instance)
    for (capacity, end), numbers in alike.items():
        fits = (amounts <= np.add(capacity, TOLERANCE)).all(axis=1) & (back <= end + TOLERANCE)
        sure |= fits & reduce(np.logical_or, (allowed[number] for number in numbers))
        if sure[instance.depots :].all():
            break
    return ~sure


def _shipment_obstacles(instance: Instance) -> Iterator[Obstacle]:
    """The way between its two stops is taken to be direct, or by one other stop."""
    served = served_rows(instance)
    waiting = [each for each in instance.shipments if instance.row(each.pickup) not in served]
    if not waiting:
        return
    times, near, service = quickest_times(instance), reach(instance), quickest_service(instance)
    for shipment in waiting:
        first, second = instance.row(shipment.pickup), instance.row(shipment.delivery)
        direct = float((times.leaving(first) + times.reaching(second)).min())
        other = stop_label(instance, first)
        soonest = near.start[first] + service[first] + direct
        last_call = instance.due[first] + instance.max_late + instance.service[first]
        if not may_serve(instance)[:, [first, second]].all(axis=1).any():
            yield Obstacle(second, f"no one vehicle may serve both it and its pickup, {other}.")
        elif direct > shipment.max_ride + TOLERANCE:
            yield Obstacle(
                second,
                f"the ride from {other} takes {duration(instance, direct)}, and may take "
                f"{duration(instance, shipment.max_ride)}. Allow a longer ride.",
            )
        elif instance.due[second] + instance.max_late + TOLERANCE < soonest < np.inf:
            yield Obstacle(
                second,
                f"what is collected at {other} cannot be there before {moment(instance, soonest)}, "
                "after its window has closed. Move one of the two windows.",
            )
        elif instance.ready[second] > last_call + shipment.max_ride + TOLERANCE and not (
            instance.setup is not None
            or instance.times_by_type
            or any(v.service_factor > 1 for v in roster(instance))
        ):
            yield Obstacle(
                second,
                f"it opens so long after its pickup, {other}, has closed that the ride would be "
                "too long. Move one of the two windows, or allow a longer ride.",
            )


def _nobody(instance: Instance, row: int) -> str:
    needs = instance.needs.get(instance.ids[row], frozenset())
    skills = " and ".join(sorted(needs))
    if not any(needs <= vehicle.skills for vehicle in roster(instance)):
        return f"it needs {skills}, and no vehicle has that. Give one the skill."
    holder = locked_stops(instance).get(instance.ids[row])
    if holder is not None and not needs <= roster(instance)[holder].skills:
        return f"it needs {skills}, and is locked to {roster(instance)[holder].name}. Unlock it."
    return "the locks leave no vehicle that may serve it. Unlock it or a route."


def _too_heavy(instance: Instance, amounts: np.ndarray, most: np.ndarray) -> str:
    load = int((amounts - most).argmax())
    if amounts[load] <= most[load]:
        return "no one vehicle has room for all its loads. Split the order or raise a capacity."
    unit = instance.loads[load]
    return (
        f"the demand of {quantity(amounts[load], unit)} is above a vehicle's capacity of "
        f"{quantity(most[load], unit)}. Split the order or raise the capacity."
    )


def refuse_impossible(instance: Instance) -> None:
    """Raise `NoPlanError`, with one obstacle a line, if there are any."""
    if conflicts := lock_conflicts(instance):
        raise NoPlanError("\n".join(f"{instance.name}: {conflict}" for conflict in conflicts))
    locked = {instance.row(stop) for stop in locked_stops(instance)}
    found = [fault for fault in stop_obstacles(instance) if fault.row in locked] if locked else []
    if not instance.allow_unserved:
        found += [fault for fault in obstacles(instance) if fault.row not in locked]
    lines = []
    for row, cause in found:
        who = "" if row is None else f", {stop_label(instance, row)}"
        lines.append(f"{instance.name}{who}: {cause}")
    if lines:
        raise NoPlanError("\n".join(lines))
