"""What makes an instance sound. It owns read-only copies, since runs and sessions share it."""

from collections import Counter
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np

from vrpce._model.arrays import Floats
from vrpce._model.errors import InputError
from vrpce._model.fleet import MAIN_DEPOT, MAX_VEHICLES, skill_set
from vrpce._model.matrices import are_equal, extremes, is_sealed, sealed
from vrpce._model.traffic import MAX_PROFILES, MAX_RUSH_HOURS, speeds_of
from vrpce._model.week import in_order, possible_days, sets_text
from vrpce._model.windows import merged

if TYPE_CHECKING:
    from vrpce._model.instance import Instance

MAX_CUSTOMERS = 10_000
MAX_DEPOTS = 500
MAX_LOADS = 8
MAX_PRIORITY = 1_000_000


def check_and_freeze(instance: "Instance") -> None:
    """Raise `InputError`, or put each field in its stored form. Changes `instance`."""
    for name in ("ids", "names", "warnings", "vehicles", "loads", "shipments", "rush_hours"):
        _set(instance, name, tuple(getattr(instance, name)))
    _check_sizes(instance)
    _freeze_arrays(instance)
    _freeze_mappings(instance)
    _check_week(instance)
    if instance.ready[0] != 0 or (instance.due < instance.ready).any():
        _refuse(instance, "the depot must open at 0, and no window may close before it opens")
    _check_rules(instance)
    _check_shipments(instance)
    _check_travel(instance)
    if instance.vehicles:
        _check_vehicles(instance)
    _check_past(instance)


def _refuse(instance: "Instance", cause: str) -> NoReturn:
    raise InputError(f"{instance.name}: {cause}.")


def _set(instance: "Instance", name: str, value: Any) -> None:
    object.__setattr__(instance, name, value)


def _check_sizes(instance: "Instance") -> None:
    stops, customers = len(instance.ids), max(instance.customers, 0)
    if not isinstance(instance.depots, int | np.integer) or not 1 <= instance.depots <= MAX_DEPOTS:
        _refuse(instance, f"it has {instance.depots} depots and homes; give 1 to {MAX_DEPOTS}")
    if not 1 <= customers <= MAX_CUSTOMERS:
        _refuse(instance, f"it has {customers:,} customers; give 1 to {MAX_CUSTOMERS:,}")
    if len(instance._rows) < stops or len(instance.names) != stops:
        _refuse(instance, "each stop needs an id of its own and one name")
    if not 1 <= len(instance.loads) <= MAX_LOADS:
        _refuse(instance, f"it has {len(instance.loads)} loads; give 1 to {MAX_LOADS}")


def _freeze_arrays(instance: "Instance") -> None:
    stops, loads = len(instance.ids), len(instance.loads)
    amounts = (stops,) if loads == 1 else (stops, loads)
    shapes = dict.fromkeys(("ready", "due", "service"), (stops,)) | {"demand": amounts}
    distance = _matrix(instance, "distance", instance.distance, [])
    _set(
        instance, "travel_time", _matrix(instance, "travel_time", instance.travel_time, [distance])
    )
    _set(instance, "distance", distance)
    optional = dict.fromkeys(("priority", "prize", "release", "setup"), (stops,))
    optional_shapes = {**optional, "pickup": amounts, "coordinates": (stops, 2)}
    for name, shape in (shapes | optional_shapes).items():
        if name in shapes or getattr(instance, name) is not None:
            _freeze(instance, name, getattr(instance, name), shape)
    for name in (*optional, "pickup"):
        values = getattr(instance, name)
        if values is not None and not values[instance.depots :].any():
            _set(instance, name, None)
    ranks = instance.priority
    if ranks is not None and ((ranks % 1).any() or ranks.max() > MAX_PRIORITY):
        _refuse(instance, f"a priority must be a whole number, 0 to {MAX_PRIORITY:,}")


def _freeze(instance: "Instance", name: str, given: Any, shape: tuple[int, ...]) -> None:
    _set(instance, name, _frozen(instance, name, given, shape))


def _frozen(instance: "Instance", name: str, given: Any, shape: tuple[int, ...]) -> Any:
    array = np.ascontiguousarray(given, dtype=np.float64)
    if name in ("demand", "pickup") and array.shape == (*shape, 1):
        array = array[:, 0]
    _check_shape(instance, name, array, shape)
    _check_values(instance, name, array.min(), array.max())
    # Nobody can write to bytes, so copies of an instance can share an array that lies in them.
    owner = array
    while isinstance(owner.base, np.ndarray):
        owner = owner.base
    if not isinstance(owner.base, bytes) or array.flags.writeable or not array.flags.aligned:
        array = np.frombuffer(array.tobytes()).reshape(shape)
    return array


def _matrix(instance: "Instance", name: str, given: Any, others: list[Floats]) -> Floats:
    """One of `others` if it is equal. A sealed one is neither copied nor read again."""
    array = np.asarray(given, None if isinstance(given, np.ndarray) else np.float64)
    _check_shape(instance, name, array, (len(instance.ids),) * 2)
    if (same := next((other for other in others if are_equal(other, array)), None)) is not None:
        return same
    matrix = array if is_sealed(array) else sealed(array.astype(np.float64, order="C"))
    _check_values(instance, name, *extremes(matrix))
    return matrix


def _check_shape(instance: "Instance", name: str, array: Floats, shape: tuple[int, ...]) -> None:
    if array.shape != shape:
        _refuse(instance, f"{name} has the shape {array.shape}, not {shape}")


def _check_values(instance: "Instance", name: str, least: float, most: float) -> None:
    if np.isnan(least) or least == -np.inf or (np.isinf(most) and name != "due"):
        _refuse(instance, f"{name} holds a value that is not a finite number")
    if least < 0 and name != "coordinates":
        _refuse(instance, f"{name} holds a negative value")


def _freeze_mappings(instance: "Instance") -> None:
    for name in ("windows", "needs", "locks"):
        for stop in getattr(instance, name):
            if instance.row(stop) < instance.depots:
                _refuse(instance, f"{name} names {stop!r}, which is a depot")
    _set(instance, "needs", {i: skill_set(needs) for i, needs in instance.needs.items() if needs})
    _set(instance, "details", {i: dict(texts) for i, texts in instance.details.items() if texts})
    copied = ("baseline", "baseline_starts", "locks", "customer_numbers", "usual_drivers", "past")
    for name in (*copied, "sites"):
        _set(instance, name, dict(getattr(instance, name)))
    for name in ("locked_routes", "baseline_routes"):
        _set(instance, name, {v: tuple(route) for v, route in getattr(instance, name).items()})
    several, ready, due = {}, instance.ready.copy(), instance.due.copy()
    for stop, given in instance.windows.items():
        try:
            windows = merged(given)
        except (TypeError, ValueError) as cause:
            _refuse(instance, f"customer {stop} needs windows of (opens, closes): {cause}")
        ready[instance.row(stop)], due[instance.row(stop)] = windows[0][0], windows[-1][1]
        if len(windows) > 1:
            several[stop] = windows
    _set(instance, "windows", several)
    _freeze(instance, "ready", ready, ready.shape)
    _freeze(instance, "due", due, due.shape)


def _check_week(instance: "Instance") -> None:
    _set(instance, "week", in_order(instance.week))
    if not instance.week:
        if instance.visit_days or instance.windows_by_day:
            _refuse(instance, "its orders have days, but it has no week; give the days to plan")
        return
    if not instance.vehicles:
        _refuse(instance, "a week needs its vehicles; list them")
    if instance.past or instance.baseline or instance.locked_routes or instance.starting_routes:
        _refuse(instance, "only a single day can go on from earlier routes; open one of its days")
    worked = {day for kind in instance.vehicles for day in kind.days or instance.week}
    if not worked.intersection(instance.week):
        _refuse(instance, "no vehicle works on any of its days")
    every = {
        i: tuple(dict.fromkeys(map(in_order, sets))) for i, sets in instance.visit_days.items()
    }
    for stop, sets in every.items():
        if instance.row(stop) < instance.depots or not sets or not all(sets):
            _refuse(instance, f"visit_days needs sets of days, and {stop!r} must be a customer")
        if idle := {day for days in sets for day in days} - worked.intersection(instance.week):
            cause = f"no vehicle works on {', '.join(in_order(idle))}"
            _refuse(instance, f"customer {stop} has the days {sets_text(sets)}, but {cause}")
    _set(instance, "visit_days", every)
    for each in instance.shipments:
        if {*every.get(each.pickup, ())} != {*every.get(each.delivery, ())}:
            _refuse(instance, f"{each.pickup} and its delivery {each.delivery} need the same days")
    rows = range(instance.depots, len(instance.ids))
    if (visits := sum(len(possible_days(instance, row)) for row in rows)) > MAX_CUSTOMERS:
        cause = f"counted once for each day that they may have, its orders come to {visits:,}"
        _refuse(instance, f"{cause}; give at most {MAX_CUSTOMERS:,}, or fewer days to choose from")
    _freeze_windows_by_day(instance)


def _freeze_windows_by_day(instance: "Instance") -> None:
    """Such a stop gets windows for every day, and `ready` and `due` then span them all."""
    by_day, usual = {}, dict(instance.windows)
    ready, due = instance.ready.copy(), instance.due.copy()
    for stop, given in instance.windows_by_day.items():
        if (row := instance.row(stop)) < instance.depots:
            _refuse(instance, f"windows_by_day names {stop!r}, which is a depot")
        others, days = usual.pop(stop, ((ready[row], due[row]),)), possible_days(instance, row)
        try:
            by_day[stop] = {day: merged(given.get(day, others)) for day in days}
        except (TypeError, ValueError) as cause:
            _refuse(instance, f"customer {stop} needs windows of (opens, closes): {cause}")
        ready[row] = min(windows[0][0] for windows in by_day[stop].values())
        due[row] = max(windows[-1][1] for windows in by_day[stop].values())
    _set(instance, "windows_by_day", by_day)
    _set(instance, "windows", usual)
    _freeze(instance, "ready", ready, ready.shape)
    _freeze(instance, "due", due, due.shape)


def _check_rules(instance: "Instance") -> None:
    week = set(instance.week)
    days = (len(week.intersection(kind.days or week)) if week else 1 for kind in instance.vehicles)
    whole = sum(kind.count * count for kind, count in zip(instance.vehicles, days, strict=True))
    if whole > MAX_VEHICLES:
        what = "days of vehicles" if week else "vehicles"
        _refuse(instance, f"it has {whole:,} {what}; give at most {MAX_VEHICLES:,}")
    if instance.fleet == -1 or week:
        _set(instance, "fleet", whole or min(instance.customers, MAX_VEHICLES))
    if not instance.capacity > 0:
        _refuse(instance, f"the capacity is {instance.capacity:g}; give a number above 0")
    if not isinstance(instance.fleet, int | np.integer) or instance.fleet < 1:
        _refuse(instance, f"the fleet has {instance.fleet} vehicles; give a whole number from 1")
    if whole and instance.fleet > whole:
        _refuse(instance, f"it lists {whole} vehicles, not {instance.fleet}; add to the list")
    if not instance.max_late >= 0:
        _refuse(instance, f"the lateness cap is {instance.max_late:g}; give 0 or more")
    if instance.departure not in ("opening", "just-in-time", "latest", "safe"):
        rule = repr(instance.departure)
        _refuse(instance, f"{rule} is no departure rule; use opening, just-in-time, latest or safe")


def _check_shipments(instance: "Instance") -> None:
    seen: set[str] = set()
    for shipment in instance.shipments:
        which = f"the shipment from {shipment.pickup} to {shipment.delivery}"
        rows = [instance.row(stop) for stop in (shipment.pickup, shipment.delivery)]
        if min(rows) < instance.depots:
            _refuse(instance, f"{which} names a depot; give it a stop of its own there")
        if rows[0] == rows[1] or seen & {shipment.pickup, shipment.delivery}:
            _refuse(instance, f"{which} uses a stop twice; give each pickup and delivery its own")
        if len(shipment.amount) not in (0, len(instance.loads)):
            _refuse(
                instance,
                f"{which} has {len(shipment.amount)} amounts for {len(instance.loads)} loads",
            )
        if any(own is not None and own[rows].any() for own in (instance.demand, instance.pickup)):
            _refuse(instance, f"a stop of {which} has a demand too; give that as its amount")
        if instance.prize is not None and np.count_nonzero(instance.prize[rows]) == 1:
            _refuse(instance, f"only one stop of {which} has a prize; share it between the two")
        seen |= {shipment.pickup, shipment.delivery}


def _check_travel(instance: "Instance") -> None:
    known, profiles = [instance.distance, instance.travel_time], {}
    if len(instance.profiles) > MAX_PROFILES or len(instance.rush_hours) > MAX_RUSH_HOURS:
        _refuse(instance, f"give at most {MAX_PROFILES} profiles and {MAX_RUSH_HOURS} rush hours")
    for name, profile in instance.profiles.items():
        frozen: dict[str, Any] = {}
        for n in ("distance", "travel_time", "cost"):
            if (given := getattr(profile, n)) is not None:
                frozen[n] = _matrix(instance, f"{name}'s {n}", given, known)
                known.append(frozen[n])
        profiles[name] = replace(profile, **frozen)
    _set(instance, "profiles", profiles)
    try:
        for day in instance.week or ("",):
            speeds_of(instance.rush_hours, day)
    except ValueError as cause:
        _refuse(instance, str(cause))
    by_type = {
        kind: {stop: tuple(map(float, both)) for stop, both in times.items()}
        for kind, times in instance.times_by_type.items()
    }
    for stop, both in (entry for times in by_type.values() for entry in times.items()):
        if (
            instance.row(stop) < instance.depots
            or len(both) != 2
            or not 0 <= min(both) <= max(both) < np.inf
        ):
            _refuse(instance, f"times_by_type needs a service and a setup from 0 for {stop!r}")
    _set(instance, "times_by_type", by_type)


def _check_vehicles(instance: "Instance") -> None:
    depots, loads = instance.ids[: instance.depots], len(instance.loads)
    for kind in instance.vehicles:
        who = kind.name or f"vehicle {kind.id}".strip()
        if kind.profile and kind.profile not in instance.profiles:
            known = ", ".join(instance.profiles) or "none"
            _refuse(instance, f"{who} has the profile {kind.profile!r}; the day has {known}")
        places = {kind.start, kind.end, kind.load_at, kind.unload_at}
        for place in places - {None, MAIN_DEPOT} | {*kind.reloads}:
            if place not in depots:
                _refuse(instance, f"{who} starts, ends or reloads at {place!r}, which is no depot")
        carried = kind.cargo.pickups if kind.cargo else ()
        for amounts in (kind.capacity, carried, *(rest.max_load for rest in kind.breaks)):
            if len(amounts) not in (0, loads):
                _refuse(instance, f"{who} has {len(amounts)} amounts for {loads} loads")
        for stop in kind.cargo.stops if kind.cargo else ():
            instance.row(stop)
    try:
        (known_as, _), count = Counter(
            (vehicle.id, instance.week and vehicle.days) for vehicle in instance._roster
        ).most_common(1)[0]
    except InputError as fault:
        _refuse(instance, f"within its depot's hours, {str(fault).rstrip('.')}")
    if count > 1:
        _refuse(instance, f"{count} vehicles are called {known_as!r}; give each its own name")


def _check_past(instance: "Instance") -> None:
    if instance.now is not None and not 0 <= instance.now < np.inf:
        _refuse(instance, "it is planned again at a time that is not in the day")
    under_way = {v.id for v in instance._roster if v.cargo} if instance.past else set()
    for vehicle, past in instance.past.items():
        if instance.now is None or vehicle not in under_way:
            _refuse(instance, f"{vehicle} has left, so it must stay in the fleet as it is")
        for stop in (past.place, *past.stops):
            instance.row(stop)
        if {len(past.loaded), *(len(v.on_board) for v in past.visits)} != {len(instance.loads)}:
            _refuse(instance, f"what {vehicle} has carried does not match the loads")
