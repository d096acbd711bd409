"""A day that goes out to drivers: its date and clock, its plans, and the reports on it."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime, time, timedelta, timezone
from functools import cached_property
from typing import Literal

from vrpce._model.day_log import Event, Kind
from vrpce._model.errors import InputError
from vrpce._model.fleet import HOUR
from vrpce._model.instance import Instance
from vrpce._model.plan import Plan, assess, route_rows, schedules, vehicle_numbers

_DAY = 24 * HOUR
LINKS_LAST = timedelta(days=2)  # after the end of their day
_EARLIEST_REPORT = -3 * HOUR  # before the depot opens
_USUAL_OPENING = 8 * HOUR
_MOMENT = 0.001  # seconds: enough to set an order

ReportKind = Literal[Kind, "undo", "seen"]


@dataclass(frozen=True, kw_only=True)
class Clock:
    """Turns real times into the instance's, and back."""

    opening: float  # the timestamp of the instance's time 0
    utc_offset: float = 0.0  # seconds
    speed: float = 1.0  # above 1 in a demonstration

    def time_of(self, timestamp: float) -> float:
        return (timestamp - self.opening) * self.speed

    def datetime_of(self, time: float) -> datetime:
        return datetime.fromtimestamp(round(self.opening + time / self.speed), self.zone)

    @property
    def zone(self) -> timezone:
        return timezone(timedelta(seconds=self.utc_offset))


@dataclass(frozen=True)
class ToldStop:
    """A stop as a driver's page lists it."""

    stop: str
    start: float
    retries: int = 0


@dataclass(frozen=True, kw_only=True)
class Report:
    """Events of the day's log as they came in, with what was said beside them."""

    id: str  # unique among those of its sender
    kind: ReportKind
    at: float  # in the instance's time, corrected for a wrong clock
    vehicle: str = ""
    stops: tuple[str, ...] = ()  # several are the orders of one call
    by_driver: bool = False
    length: float = 0.0  # of a delay
    reason: str = ""
    note: str = ""
    undoes: str = ""  # the id of an earlier report of the same sender
    route: tuple[ToldStop, ...] = ()  # that was seen
    claimed: float | None = None  # the timestamp that the phone gave
    proofs: tuple[str, ...] = ()  # "photo" and "signature", while they are kept

    @property
    def sender(self) -> str:
        return f"driver {self.vehicle}" if self.by_driver else "office"

    def events(self) -> list[Event]:
        if self.kind == "undo" or self.kind == "seen":
            return []
        return [
            Event(
                kind=self.kind,
                at=self.at,
                vehicle=self.vehicle,
                stop=stop,
                length=self.length,
                by_driver=self.by_driver,
                id=f"{self.sender}/{self.id}/{stop}",
            )
            for stop in self.stops or ("",)
        ]


@dataclass(frozen=True, kw_only=True)
class DayFacts:
    """All of a day that is small, and that a list of days shows."""

    id: str
    title: str
    date: str = ""  # as in 2027-01-12; empty until it is sent, unless it was given
    clock: Clock | None = None  # set when it is sent
    created: float = 0.0  # a timestamp
    is_demonstration: bool = False
    from_key: str = ""  # the name of the key that brought its orders in
    edition: int = 0  # how often routes were sent out
    runs: tuple[str, ...] = ()  # every run that was made for it
    proposal: str = ""  # the run whose plans have not been sent yet
    sends_itself: bool = False  # the proposal goes out when its search ends
    objectives: str = ""
    assigned: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # ever, by vehicle
    erasures: int = 0  # how often personal data was deleted
    has_personal_data: bool = True

    @property
    def ends(self) -> float:
        """The timestamp of the midnight after its date."""
        if not self.date:
            return self.created + _DAY
        zone = self.clock.zone if self.clock else UTC
        midnight = datetime.combine(date.fromisoformat(self.date), time(), zone)
        return midnight.timestamp() + _DAY

    def has_lapsed(self, timestamp: float) -> bool:
        return timestamp > self.ends + LINKS_LAST.total_seconds()


@dataclass(frozen=True, eq=False, kw_only=True)
class SentDay:
    """A snapshot."""

    facts: DayFacts
    clock: Clock
    first: Plan  # as it was first sent out
    plan: Plan  # that the drivers have
    orders: Instance  # the plan's own, with those that were added since
    reports: tuple[Report, ...]  # in the order of their arrival

    @property
    def instance(self) -> Instance:
        return self.plan._instance

    def now(self) -> float:
        """Below 0 before the depot opens."""
        return self.clock.time_of(datetime.now(UTC).timestamp())

    def time_of_day(self, at: float) -> datetime:
        """As the plan has it, which in a demonstration is not the real time."""
        midnight = datetime.combine(date.fromisoformat(self.facts.date), time(), self.clock.zone)
        return midnight + timedelta(seconds=round((self.instance.opens_at or 0) + at))

    @cached_property
    def undone(self) -> dict[tuple[str, str], Report]:
        """By the sender and the id of what they undo. An undo may arrive before its report."""
        return {(r.sender, r.undoes): r for r in self.reports if r.kind == "undo"}

    @cached_property
    def standing(self) -> list[Report]:
        """The reports that were not undone."""
        undone = self.undone
        return [r for r in self.reports if r.kind != "undo" and not (undone and _key(r) in undone)]

    @cached_property
    def by_stop(self) -> Mapping[str, list[Report]]:
        found = defaultdict(list)
        for report in self.standing:
            for stop in report.stops:
                found[stop].append(report)
        return dict(found)

    @cached_property
    def by_vehicle(self) -> Mapping[str, list[Report]]:
        found = defaultdict(list)
        for report in self.standing:
            found[report.vehicle].append(report)
        return dict(found)

    @cached_property
    def by_driver(self) -> Mapping[str, list[Report]]:
        """All that each vehicle's driver has sent, undone or not."""
        found = defaultdict(list)
        for report in self.reports:
            if report.by_driver:
                found[report.vehicle].append(report)
        return dict(found)

    @cached_property
    def planned_for(self) -> frozenset[str]:
        """The ids of the events that the drivers' plan has taken in."""
        return frozenset(event.id for event in self.instance.log)

    def is_planned_for(self, report: Report) -> bool:
        return any(event.id in self.planned_for for event in report.events())

    def events(self, *, with_retries: bool) -> list[Event]:
        """What `after_events` is to be told. A retry has no route until the next plan."""
        events: list[Event] = []
        latest = max((report.at for report in self.reports), default=0.0)
        for report in self.reports:
            own = report.events()
            if undo := self.undone.get(_key(report)):
                for event in (e for e in own if e.stop and e.id in self.planned_for):
                    events += self._taken_back(event, max(undo.at, report.at))
            elif report.kind == "cancelled":
                for event in own:
                    end = self._last_end(event.stop)
                    if not (end and end.kind == "done"):  # which has crossed with it
                        # The schedule, or an arrival, would have the stop served already.
                        events += [_reopened(event, latest + _MOMENT), event]
            elif with_retries or not self.is_retry(report):
                events += own
        return events

    def _taken_back(self, event: Event, at: float) -> list[Event]:
        """A plan's log cannot forget, so the stop is opened, and what still holds is said again."""
        end = self._last_end(event.stop)
        if end and end.at > (event.at or 0):
            return []
        again = [e for e in end.events() if e.stop == event.stop] if end else []
        later = (replace(e, at=at + _MOMENT, id=f"{event.id}/instead") for e in again)
        return [_reopened(event, at), *later]

    def _last_end(self, stop: str) -> Report | None:
        """The report that it is done or has failed, unless it was opened again since."""
        said = (r for r in self.by_stop.get(stop, ()) if r.kind in ("done", "failed", "reopened"))
        last = max(reversed(list(said)), key=lambda report: report.at, default=None)
        return None if last and last.kind == "reopened" else last

    def is_retry(self, report: Report) -> bool:
        """Whether it asks for another call at a stop that has failed."""
        if report.kind != "reopened":
            return False
        said = [r for r in self.by_stop.get(report.stops[0], ()) if r.at <= report.at]
        ends = [r for r in sorted(said, key=lambda r: r.at) if r.kind in ("done", "failed")]
        return bool(ends) and ends[-1].kind == "failed"

    def time_of_report(self, report: Report, received: float, skew: float = 0.0) -> float:
        """When it happened, by a phone whose clock is `skew` seconds slow, or else may be wrong.

        A time that cannot be true gives way to that of its arrival. The reports on a stop keep the
        order that their phone gave them.
        """
        now = self.clock.time_of(received)
        if report.claimed is None:
            return now
        at = self.clock.time_of(report.claimed + skew)
        if _EARLIEST_REPORT <= at <= now:
            return at
        others = (r for stop in report.stops for r in self.by_stop.get(stop, ()))
        later = (
            r for r in others if r.sender == report.sender and (r.claimed or 0) > report.claimed
        )
        return min([now, *(r.at - _MOMENT for r in later)])


def _key(report: Report) -> tuple[str, str]:
    return report.sender, report.id


def _reopened(event: Event, at: float) -> Event:
    return Event(kind="reopened", at=at, stop=event.stop, id=f"{event.id}/reopened")


def with_other_ends(instance: Instance, stops: Iterable[str]) -> list[str]:
    """`stops`, and the pickup or the delivery that goes with any of them."""
    given = list(stops)
    pairs = ((each.pickup, each.delivery) for each in instance.shipments)
    return list(dict.fromkeys([*given, *(i for pair in pairs if {*pair} & {*given} for i in pair)]))


def usual_date(plan: Plan, now: datetime) -> date:
    """The date that the orders give; or today, unless the plan's last route would be over."""
    instance = plan._instance
    if instance.opens_at is None:
        return now.date()
    if instance.epoch > 365 * _DAY:
        return datetime.fromtimestamp(instance.epoch, UTC).date()
    ends = instance.opens_at + max((route.back for route in schedules(instance, plan)), default=0)
    is_over = ends < (now - now.replace(hour=0, minute=0, second=0)).total_seconds()
    return now.date() + timedelta(days=is_over)


def on_the_clock(plan: Plan, opens_at: float) -> Plan:
    """`plan` with times of day. Where it has none, the depot opens at `opens_at`."""
    instance = plan._instance
    if not instance.metric:
        raise InputError(
            f"{instance.name}: its times are in the file's own units, so drivers cannot follow "
            "them by a clock. Send out a plan for a table of orders."
        )
    if not plan.vehicles:
        raise InputError(f"{instance.name}: this plan has no route to send out. Choose another.")
    if instance.opens_at is not None:
        return plan
    return assess(replace(instance, opens_at=opens_at), route_rows(plan), vehicle_numbers(plan))[0]


def usual_opening(day: date, now: datetime) -> float:
    """For orders without times of day: today they start at once, on another day at 08:00."""
    return now.hour * HOUR + now.minute * 60 if day == now.date() else _USUAL_OPENING


def clock_of(day: date, opens_at: float) -> Clock:
    """In this computer's time zone."""
    opening = (datetime.combine(day, time()) + timedelta(seconds=opens_at)).astimezone()
    offset = opening.utcoffset() or timedelta()
    return Clock(opening=opening.timestamp(), utc_offset=offset.total_seconds())
