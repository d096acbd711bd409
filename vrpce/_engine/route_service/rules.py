"""Every rule of an instance, as the records that kernels read. Times are the instance's."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Any, NamedTuple, Protocol, get_args

import numpy as np
from numpy.typing import NDArray

from vrpce._engine.jit import inlined
from vrpce._engine.problem import FAR, SLACK
from vrpce._engine.records import Long, new_record, new_records
from vrpce._engine.references import by_reference
from vrpce._model.arrays import Floats, Ints, Records, Row
from vrpce._model.fleet import HOUR, LIMITS, MAX_BREAKS, MAX_RELOADS, Vehicle
from vrpce._model.goods import from_depot, held_amounts, loads_first, shipped, unloads_last
from vrpce._model.instance import (
    Departure,
    Instance,
    column,
    deliveries,
    done_rows,
    pickups,
    roster,
    state_of,
)
from vrpce._model.instance_checks import MAX_LOADS
from vrpce._model.jobs import joint_jobs
from vrpce._model.measures import FleetMeasure
from vrpce._model.plan import baseline_ranks, noticed_shift, paid_anyway, route_measures
from vrpce._model.rules import carriers, locked_stops, may_serve, vehicle_kinds
from vrpce._model.schedule import (
    caution_of,
    past_leg_costs,
    ride_deadlines,
    schedule,
    site_of,
    times_at,
)
from vrpce._model.travel import travel_of
from vrpce._model.windows import Windows

OPENING, JUST_IN_TIME, LATEST, SAFE = range(4)  # in the order of `Departure`

# Values in `Rules.allowed`. At a depot, `ALLOWED` lets a vehicle reload.
FORBIDDEN, ALLOWED, AFTER_RELOAD, ON_BOARD = range(4)

# In place of a driver's number: the stop asks for none, or for a vehicle that the fleet lacks.
ANYBODY, MISSING = -1, -2

NO_DEPOT = -1

Loads = Annotated[Floats, "f8", MAX_LOADS]
BreakTimes = Annotated[Floats, "f8", MAX_BREAKS]
BreakNumbers = Annotated[Ints, "i4", MAX_BREAKS]


class Stop(Protocol):
    ready: float
    due: float
    deadline: float  # the latest start that the rules allow
    service: float  # as the instance has it; `Rules.times` has each vehicle's
    release: float
    prize: float
    priority: float
    bulk: float  # how much it takes of what the fleet is short of; 1 of each is typical
    baseline_start: float
    max_ride: float  # that ends here
    x: float  # where overlap is weighed
    y: float
    window: int  # where it has several: so many `windows` of `Rules.windows`, from this row on
    windows: int
    baseline: int  # a `Kind.driver`
    baseline_rank: int  # -1 where its order and time may change
    usual: int  # likewise
    site: int
    compulsory: bool
    from_depot: bool  # it gets goods from one
    to_depot: bool
    ships: bool  # its `pickup` or `delivery` is a shipment's
    first_of_job: int  # rows; the next is 0 after the last
    next_of_job: int
    first_day: int  # in a search, its order has so many `days` as stops, from this one on
    days: int
    first_set: int  # and so many `sets` of `SearchData.sets_of_days`
    sets: int
    delivery: Loads
    pickup: Loads


class Kind(Protocol):
    """Vehicles that could swap their routes. One that has left is a kind of its own."""

    opens: float  # when it can leave `start`
    closes: float
    fixed: float
    per_distance: float
    per_driving: float  # these three are for a unit of time
    per_service: float
    per_hour: float
    paid_hours: float
    overtime_after: float
    per_overtime: float
    pace: float
    fastest: float  # the least factor on driving in the day
    service_factor: float
    day_spread: float  # of times on a usual day
    leg_spread: float
    service_spread: float
    late_worth: float  # as `Caution.worth`
    rest_after: float
    reload_time: float
    max_stops: float
    max_distance: float
    max_driving: float
    max_hours: float
    max_week_hours: float
    set_back: float  # 1 where a vehicle that is too late is set back to the limit, or else 0
    number: int
    start: int  # rows
    end: int
    first: int  # of its vehicles
    driver: int  # the same, but in a week that vehicle's first day
    profile: int  # a layer of the matrices
    times: int  # a layer of `Rules.times`
    speeds: int  # so many `speed_changes` of `Rules.windows`, from this row on
    speed_changes: int
    load_at: int  # rows, where the route needs such a call
    unload_at: int
    departure: int
    breaks: int
    reloads: int
    frozen: bool  # its route is locked
    loaded: bool  # its first trip has what is `on_board`, and no more
    holds_pickups: bool
    limits_load: bool  # a break does
    has_left: bool  # if so, the fields that begin with `past` tell its day so far
    past_arriving: bool  # a stop at `start` needs its setup
    past_depart: float
    past_ready: float
    past_distance: float
    past_driving: float
    past_standing: float
    past_cost: float  # by its profile's legs
    past_stops: float
    past_delay: float
    past_late_stops: float
    past_changes: float
    past_unfamiliar: float
    capacity: Loads
    on_board: Loads
    riding: Loads  # shipments that it has collected
    rest_load: Annotated[Floats, "f8", (MAX_BREAKS, MAX_LOADS)]
    rest_length: BreakTimes
    rest_opens: BreakTimes
    rest_closes: BreakTimes
    rest_window: BreakNumbers
    rest_windows: BreakNumbers
    rest_always: BreakNumbers
    reload_at: Annotated[Ints, "i4", MAX_RELOADS]


class Policy(Protocol):
    time_per_distance: float  # makes too long a distance an amount of time warp
    noticed_shift: float
    paid_anyway: float
    evaluate: Long  # the address of the kernel behind `evaluation.evaluate`
    depots: int
    loads: int
    releases: bool  # whether any stop has one
    setups: bool
    pairs: bool  # whether shipments must be matched: for their rides, or as they may be parted
    depot_calls: bool  # whether any vehicle has a `load_at` or an `unload_at`
    weighs_risk: bool
    weighs_areas: bool
    weighs_weeks: bool  # the drivers' hours over several routes
    wishes: bool  # for a vehicle: by a baseline, or a usual driver
    exact_starts: bool  # whether a value depends on the stops' times after a later departure
    load_weight: Loads  # makes each load's excess a number of typical stops


class Rules(NamedTuple):
    """Row `len(stops)` stands for the open end of a route."""

    stops: Records
    kinds: Records
    kind_of: Ints  # (vehicles,)
    windows: Floats  # (any, 2): where stops or breaks have several; and `Speeds.changes`
    allowed: NDArray[np.uint8]  # (stops, kinds)
    policy: Policy
    spare_kind: Records  # working memory, so each thread needs its own
    times: Floats  # (types, stops, 2): service and setup
    matrix_rows: NDArray[np.uint16]  # (stops + 1,): where each lies in the matrices below
    distance: Floats  # (profiles, rows, rows); row = from
    travel_time: Floats
    leg_costs: Floats  # the same, or empty if no profile has any


def to_rules(instance: Instance, *, all_apart: bool = False) -> Rules:
    """With `all_apart`, each vehicle is a kind of its own."""
    vehicles = roster(instance)
    kind_of = np.array(range(len(vehicles)) if all_apart else vehicle_kinds(instance), np.int32)
    firsts = np.unique(kind_of, return_index=True)[1]
    windows: list[tuple[float, float]] = []
    kinds = new_records(Kind, len(firsts))
    kinds["number"], kinds["first"] = kind_of[firsts], firsts
    for kind, first in zip(kinds, firsts.tolist(), strict=True):
        _fill_kind(kind, instance, first, windows)
    drivers = {vehicle.id: number for number, vehicle in reversed([*enumerate(vehicles)])}
    kinds["driver"] = [drivers[vehicles[first].id] for first in firsts]
    stops = _stops(instance, drivers, windows)
    profiles, kinds["profile"] = _layers([vehicles[first] for first in firsts], "profile")
    types, kinds["times"] = _layers([vehicles[first] for first in firsts], "type")
    travels, rows = [travel_of(instance, vehicle) for vehicle in profiles], range(len(stops))
    types = [replace(vehicle, service_factor=1) for vehicle in types]
    times = [[times_at(instance, vehicle, row) for row in rows] for vehicle in types]
    priced = travels if any(each.costs is not None for each in travels) else []
    costs = [0 * each.times if each.costs is None else each.costs for each in priced]
    return Rules(
        stops=stops,
        kinds=kinds,
        kind_of=kind_of,
        windows=np.minimum(np.array(windows, dtype=np.float64).reshape(-1, 2), FAR),
        allowed=_allowed(instance, firsts).T.copy(),
        policy=_policy(instance),
        spare_kind=kinds[:1].copy(),
        times=np.array(times),
        matrix_rows=np.array([*rows, 0], dtype=np.uint16),
        distance=stacked([each.distances for each in travels]),
        travel_time=stacked([each.times for each in travels]),
        leg_costs=stacked(costs),
    )


def _layers(vehicles: list[Vehicle], name: str) -> tuple[list[Vehicle], list[int]]:
    """A vehicle for each value of a field, and each vehicle's place among those."""
    examples = {getattr(vehicle, name): vehicle for vehicle in vehicles}
    return list(examples.values()), [list(examples).index(getattr(v, name)) for v in vehicles]


def stacked(matrices: Sequence[Floats]) -> Floats:
    """Read-only, as an instance's are: kernels are compiled for one type of array."""
    stack = matrices[0][None] if len(matrices) == 1 else np.array(matrices, ndmin=3)
    stack = stack if len(matrices) else np.zeros((0, 0, 0))
    stack.flags.writeable = False
    return stack


def for_one_thread(rules: Rules) -> Rules:
    """As kernels take them."""
    return by_reference(rules._replace(spare_kind=rules.spare_kind.copy()))


@inlined
def leg_of(rules: Rules, profile: Row, here: Row, there: Row) -> tuple[float, float]:
    """The distance and the usual time between two stops."""
    rows = rules.matrix_rows
    index = (np.uint32(profile), rows[np.uint32(here)], rows[np.uint32(there)])
    exists = max(here, there) < len(rules.stops)
    return rules.distance[index] * exists, rules.travel_time[index] * exists


@inlined
def leg_cost(rules: Rules, kind: Kind, here: Row, there: Row) -> float:
    if not len(rules.leg_costs) or max(here, there) >= len(rules.stops):
        return 0.0
    return rules.leg_costs[kind.profile, rules.matrix_rows[here], rules.matrix_rows[there]]


def _allowed(instance: Instance, numbers: np.ndarray) -> NDArray[np.uint8]:
    """(kinds, stops)"""
    allowed = may_serve(instance)[numbers].astype(np.uint8)
    allowed[:, : instance.depots] = FORBIDDEN
    has_goods = deliveries(instance).any(axis=1)
    for row, number in zip(allowed, numbers.tolist(), strict=True):
        vehicle = roster(instance)[number]
        if vehicle.cargo:
            carried = [instance.row(i) for i, by in carriers(instance).items() if by == number]
            on_board = ON_BOARD * row[carried]
            row[has_goods] *= AFTER_RELOAD * bool(vehicle.reloads)
            row[carried] = on_board
        if loads_first(vehicle):
            row[from_depot(instance)] *= AFTER_RELOAD
        row[[instance.row(depot) for depot in vehicle.reloads]] = ALLOWED
    return allowed


def _stops(instance: Instance, drivers: dict[str, int], windows: list[Any]) -> Records:
    stops, loads, ids = new_records(Stop, len(instance.ids)), len(instance.loads), instance.ids
    grace = np.where(np.arange(len(ids)) < instance.depots, 0, instance.max_late)
    stops["ready"], stops["due"] = instance.ready, np.minimum(instance.due, FAR)
    stops["deadline"], stops["service"] = np.minimum(instance.due + grace, FAR), instance.service
    for name in ("release", "prize", "priority"):
        stops[name] = column(instance, name)
    stops["delivery"][:, :loads] = deliveries(instance) - shipped(instance).clip(max=0)
    stops["pickup"][:, :loads] = pickups(instance) + shipped(instance).clip(min=0)
    stops["from_depot"], stops["to_depot"] = from_depot(instance), pickups(instance).any(axis=1)
    stops["max_ride"] = FAR
    for shipment in instance.shipments:
        first, second = instance.row(shipment.pickup), instance.row(shipment.delivery)
        stops["ships"][[first, second]], stops["max_ride"][second] = (
            True,
            min(shipment.max_ride, FAR),
        )
    for row, deadline in ride_deadlines(instance).items():
        stops["deadline"][row] = min(stops["deadline"][row], deadline)
    stops["compulsory"] = (stops["prize"] == 0) & (not instance.allow_unserved)
    stops["compulsory"][[instance.row(stop) for stop in locked_stops(instance)]] = True
    stops["bulk"] = _bulk(instance)
    sites = [site_of(instance, row) for row in range(len(ids))]
    stops["site"] = np.unique(sites, return_inverse=True)[1]
    for name, wish in (("baseline", instance.baseline), ("usual", instance.usual_drivers)):
        stops[name] = [drivers.get(wish[i], MISSING) if i in wish else ANYBODY for i in ids]
    ranks = {i: n for v in instance.baseline_routes for i, n in baseline_ranks(instance, v).items()}
    stops["baseline_rank"] = [ranks.get(stop, -1) for stop in ids]
    stops["baseline_start"] = [instance.baseline_starts.get(stop, 0) for stop in ids]
    stops["first_of_job"] = np.arange(len(ids))
    for job in joint_jobs(instance):
        stops["first_of_job"][list(job)], stops["next_of_job"][list(job[:-1])] = job[0], job[1:]
    for stop, several in instance.windows.items():
        row = instance.row(stop)
        stops["window"][row], stops["windows"][row] = _listed(several, windows)
    return stops


def _bulk(instance: Instance) -> Floats:
    vehicles, first = roster(instance), instance.depots
    takes = np.c_[np.maximum(deliveries(instance), pickups(instance)), instance.service]
    has = np.sum([[*v.capacity, v.shift[1] - v.shift[0]] for v in vehicles], axis=0)
    has[-1] /= 2  # the rest of a day goes on driving
    strain = takes[first:].sum(axis=0) / np.maximum(has, SLACK)
    typical = np.maximum(takes[first:].mean(axis=0), SLACK)
    return takes / typical @ np.clip(4 * strain - 3, 0, 1)


def _fill_kind(kind: Any, instance: Instance, number: int, windows: list[Any]) -> None:
    vehicle, state = roster(instance)[number], state_of(instance, number)
    nowhere, loads = len(instance.ids), len(instance.loads)
    kind["start"] = nowhere if state.place is None else state.place
    kind["end"] = nowhere if vehicle.end is None else instance.row(vehicle.end)
    kind["opens"], kind["closes"] = state.clock, min(vehicle.shift[1], FAR)
    kind["fixed"], kind["per_distance"] = vehicle.fixed_cost, vehicle.cost_per_km
    kind["per_driving"] = vehicle.cost_per_driving_hour / HOUR
    kind["per_service"] = vehicle.cost_per_service_hour / HOUR
    kind["per_hour"] = vehicle.cost_per_hour / HOUR
    kind["paid_hours"], kind["per_overtime"] = vehicle.paid_hours, vehicle.overtime_per_hour / HOUR
    kind["overtime_after"] = min(vehicle.overtime_after, FAR) if vehicle.overtime_per_hour else FAR
    kind["pace"], kind["reload_time"] = 1 / vehicle.speed, vehicle.reload_time
    speeds, (spreads, kind["late_worth"]) = (
        travel_of(instance, vehicle).speeds,
        caution_of(instance, vehicle),
    )
    kind["speeds"], kind["speed_changes"] = _listed(speeds.changes, windows)
    kind["fastest"], kind["service_factor"] = speeds.fastest, vehicle.service_factor
    for name in ("day", "leg", "service"):
        kind[f"{name}_spread"] = getattr(spreads, name)
    unloads = unloads_last(vehicle) and not (state.past and state.past.broken)
    kind["load_at"] = instance.row(vehicle.load_at or "") if loads_first(vehicle) else NO_DEPOT
    kind["unload_at"] = instance.row(vehicle.unload_at or "") if unloads else NO_DEPOT
    kind["rest_after"] = min([FAR, *(rest.after for rest in state.breaks)])
    kind["departure"] = OPENING if state.past else get_args(Departure).index(instance.departure)
    for limit in LIMITS:
        kind[limit] = min(getattr(vehicle, limit) + SLACK, FAR)
    kind["max_week_hours"] = min(vehicle.max_week_hours, FAR)
    kind["capacity"][:loads] = np.minimum(np.array(vehicle.capacity) + SLACK, FAR)
    kind["reloads"], kind["breaks"] = len(vehicle.reloads), len(state.breaks)
    kind["reload_at"][: len(vehicle.reloads)] = [instance.row(at) for at in vehicle.reloads]
    kind["frozen"] = bool({vehicle.id, vehicle.name} & set(instance.locked_routes))
    if state.cargo:
        kind["loaded"], kind["holds_pickups"] = True, any(state.cargo.pickups)
        kind["on_board"][:loads], kind["riding"][:loads] = held_amounts(instance, number)
    if state.past:
        _fill_past(kind, instance, number)
    for k, rest in enumerate(state.breaks):
        kind["rest_length"][k], kind["rest_always"][k] = rest.length, rest.always
        kind["rest_opens"][k], kind["rest_closes"][k] = rest.windows[0][0], min(rest.closes, FAR)
        kind["rest_load"][k, :loads] = np.minimum(rest.max_load or FAR, FAR)
        kind["limits_load"] |= bool(rest.max_load)
        if len(rest.windows) > 1:
            kind["rest_window"][k], kind["rest_windows"][k] = _listed(rest.windows, windows)


def _fill_past(kind: Any, instance: Instance, number: int) -> None:
    past, done = instance.past[roster(instance)[number].id], done_rows(instance, number)
    so_far = route_measures(instance, route := schedule(instance, done, number))
    kind["has_left"], kind["past_arriving"] = True, past.is_arriving
    for name in ("depart", "ready", "distance", "driving"):
        kind[f"past_{name}"] = getattr(past, name)
    kind["past_cost"] = past_leg_costs(instance, number)
    rested = sum(rest.rule.length for rest in past.rests)
    kind["past_standing"] = rested + sum(visit.leave - visit.start for visit in past.visits)
    kind["past_stops"], kind["past_delay"] = sum(r >= instance.depots for r in done), route.delay
    for measure in (FleetMeasure.LATE_STOPS, FleetMeasure.CHANGES, FleetMeasure.UNFAMILIAR):
        kind[f"past_{measure.name.lower()}"] = so_far[measure]


def _listed(more: Windows, windows: list[Any]) -> tuple[int, int]:
    """Where `more` starts, and its length. Changes `windows`."""
    windows.extend(more)
    return len(windows) - len(more), len(more)


def _policy(instance: Instance) -> Policy:
    amounts = np.maximum(deliveries(instance), pickups(instance)) + abs(shipped(instance))
    typical = amounts[instance.depots :].mean(axis=0)
    time, distance = (matrix[-1].sum() or 1 for matrix in (instance.travel_time, instance.distance))
    return new_record(
        Policy,
        time_per_distance=time / distance,
        noticed_shift=noticed_shift(instance),
        depots=instance.depots,
        loads=len(instance.loads),
        releases=instance.release is not None,
        setups=instance.setup is not None or bool(instance.times_by_type),
        paid_anyway=paid_anyway(instance),
        pairs=any(shipment.max_ride < FAR for shipment in instance.shipments),
        depot_calls=any(loads_first(v) or unloads_last(v) for v in roster(instance)),
        weighs_weeks=any(v.max_week_hours < FAR for v in roster(instance) if instance.week),
        wishes=bool(instance.baseline or instance.usual_drivers),
        exact_starts=bool(instance.baseline_starts),
        load_weight=np.resize(1 / np.where(typical > 0, typical, 1), MAX_LOADS),
    )
