"""What the days that are out mean for a new plan, and for the next day's orders."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple

import numpy as np

from vrpce._model.instance import Instance, stop_name
from vrpce._model.plan import Plan
from vrpce._model.rows import fields_of_rows
from vrpce._model.week import DAYS
from vrpce._planning.replanning.orders import has_same_orders
from vrpce._planning.sent_day.day import DayFacts, SentDay, usual_date, with_other_ends
from vrpce._planning.sent_day.forecast import as_planned
from vrpce._planning.sent_day.state import DayState
from vrpce._planning.week import date_of
from vrpce._readers.added_orders import with_orders_of
from vrpce._runs.changed_days import week_of
from vrpce._runs.dispatch import Dispatch

KEPT_FOR = timedelta(days=7)

_SAME_AREA = 0.5  # degrees between two days' depots


class Kept(NamedTuple):
    """An order that failed or found no vehicle, and has not gone out again."""

    day: date
    orders: Instance
    id: str

    @property
    def name(self) -> str:
        return stop_name(self.orders, self.orders.row(self.id)) or f"No. {self.id}"

    @property
    def dated_id(self) -> str:
        """For a day on which another order has its id."""
        return f"{self.id} ({self.day})"

    def is_among(self, places: Mapping[str, list[float]]) -> bool:
        own = _place(self.orders, self.id)
        return any(places.get(each) == own for each in (self.id, self.dated_id))


class _Remains(NamedTuple):
    """What later days need to know of one that went out. It holds none of that day's matrices."""

    revision: tuple[int, int]
    date: str
    geographic: bool
    places: dict[str, list[float]]  # by id, the depot first
    undelivered: list[Kept]


# By day. The Data page asks at every click, and a week of large days would not fit in memory.
_remains: dict[str, _Remains] = {}


def day_with_orders(office: Dispatch, plan: Plan, on: date) -> SentDay | None:
    """The real day on that date for which `plan` would be new routes."""
    days = (office.day(facts.id) for facts in _real(office, on, on))
    return next((day for day in days if has_same_orders(day.instance, plan._instance)), None)


def likely_date(office: Dispatch, run_id: str, plan: Plan) -> date:
    """That of a day that the plan would continue, or else the next on which it can be driven."""
    today, own = date.today(), office.day_of_run(run_id)
    if own and not own.is_demonstration and own.date >= str(today):
        return date.fromisoformat(own.date)
    if plan._instance.now is not None:
        return today
    usual = max(usual_date(plan, datetime.now()), today)
    if of_week := week_of(office, run_id):
        week, _, day = of_week
        on = date_of(week.result.instance, day)
        coming = usual + timedelta((DAYS.index(day) - usual.weekday()) % len(DAYS))
        return on if on and on >= today else coming
    return usual


def unknown_reports(day: SentDay, plan: Plan) -> int:
    """How many of the day's reports `plan` was made without."""
    known = {event.id for event in plan._instance.log}
    told = ({event.id for event in report.events()} for report in day.standing)
    return sum(bool(ids) and known.isdisjoint(ids) for ids in told)


def kept_orders(office: Dispatch, orders: Instance, today: date) -> list[Kept]:
    """Those of the last days in the same area that are not among `orders`."""
    days = {f.id: _remains_of(office, f) for f in _real(office, today - KEPT_FOR, date.max)}
    for gone in _remains.keys() - days.keys():
        _remains.pop(gone, None)
    places, kept = _places(orders), []
    near = [day for day in days.values() if _is_near(day, orders)]
    for day in (day for day in near if day.date <= str(today)):
        later = [places, *(other.places for other in near if other.date > day.date)]
        kept += [order for order in day.undelivered if not any(map(order.is_among, later))]
    return kept


def _remains_of(office: Dispatch, facts: DayFacts) -> _Remains:
    revision = office.store.revision(facts.id)
    if (known := _remains.get(facts.id)) and known.revision == revision:
        return known
    day = office.day(facts.id)
    state, sources = DayState(day, as_planned(day.plan, 0), 0), {}
    for stop in with_other_ends(day.orders, _undelivered(state)):
        if state.stop(stop).state != "done" and (source := state.instance_with(stop)):
            sources[stop] = source
    parts = {
        source: _only(source, {stop: stop for stop, own in sources.items() if own is source})
        for source in set(sources.values())
    }
    on = date.fromisoformat(day.facts.date)
    left = [Kept(on, parts[source], stop) for stop, source in sources.items()]
    found = _Remains(revision, day.facts.date, day.orders.geographic, _places(day.orders), left)
    _remains[facts.id] = found
    return found


def _undelivered(state: DayState) -> Iterator[str]:
    """A stop that merely has no report may have been served by a driver who does not tick."""
    for stop in state.stops.values():
        van = state.vans.get(stop.vehicle)
        is_stranded = not van or van.is_broken or stop.retries
        if stop.state == "failed" or (is_stranded and not stop.is_finished):
            yield stop.id


def with_kept(orders: Instance, kept: Sequence[Kept]) -> Instance:
    for source in dict.fromkeys(each.orders for each in kept):
        own = [each for each in kept if each.orders is source]
        part = _only(source, {k.id: k.dated_id if k.id in orders._rows else k.id for k in own})
        orders = with_orders_of(orders, part, part.ids[part.depots :])
    return orders


def _only(source: Instance, new_ids: Mapping[str, str]) -> Instance:
    """These orders under their new ids, with nothing of the day on which they failed."""
    rows = [*range(source.depots), *map(source.row, new_ids)]
    fields = _renamed(fields_of_rows(source, rows), new_ids)
    for each in source.shipments:
        if each.delivery in new_ids and each.pickup not in new_ids:
            # Its goods were collected, and have come back to the depot.
            fields["demand"][rows.index(source.row(each.delivery))] = np.squeeze(each.amount)
    same = ("name", "depots", "loads", "geographic", "opens_at")
    fields |= {name: getattr(source, name) for name in same} | {"locks": {}}
    return Instance(**fields)


def _renamed(fields: dict[str, Any], new_ids: Mapping[str, str]) -> dict[str, Any]:
    def new(stop: str) -> str:
        return new_ids.get(stop, stop)

    def by_new(known: Mapping[str, Any]) -> dict[str, Any]:
        return {new(stop): value for stop, value in known.items()}

    changed: dict[str, Any] = {n: by_new(v) for n, v in fields.items() if isinstance(v, dict)}
    changed |= {"ids": list(map(new, fields["ids"])), "profiles": fields["profiles"]}
    changed["times_by_type"] = {kind: by_new(own) for kind, own in fields["times_by_type"].items()}
    changed["shipments"] = [
        replace(s, pickup=new(s.pickup), delivery=new(s.delivery)) for s in fields["shipments"]
    ]
    return fields | changed


def _real(office: Dispatch, first: date, last: date) -> list[DayFacts]:
    sent = (facts for facts in office.days() if facts.edition and not facts.is_demonstration)
    return [facts for facts in sent if str(first) <= facts.date <= str(last)]


def _place(orders: Instance, stop: str) -> list[float]:
    return [] if orders.coordinates is None else orders.coordinates[orders.row(stop)].tolist()


def _places(orders: Instance) -> dict[str, list[float]]:
    return {stop: _place(orders, stop) for stop in orders.ids}


def _is_near(day: _Remains, orders: Instance) -> bool:
    depot = next(iter(day.places.values()))
    if not depot or orders.coordinates is None or day.geographic != orders.geographic:
        return False
    return not day.geographic or np.abs(orders.coordinates[0] - depot).max() < _SAME_AREA
