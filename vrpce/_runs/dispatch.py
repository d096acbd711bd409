"""What the dashboard and the service do with days: send them out, follow them, plan them again."""

import secrets
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime
from functools import partial
from pathlib import Path

from vrpce._model.day_log import OF_A_STOP, Kind
from vrpce._model.errors import InputError
from vrpce._model.instance import Instance
from vrpce._model.objectives import parse_objectives
from vrpce._model.plan import Plan
from vrpce._model.result import Result
from vrpce._model.rows import fields_of_rows
from vrpce._model.settings import Settings, effort_seconds
from vrpce._model.units import moment
from vrpce._model.week import DAYS
from vrpce._paths import home
from vrpce._planning.replanning.orders import has_same_orders
from vrpce._planning.sent_day.day import (
    LINKS_LAST,
    Clock,
    DayFacts,
    Report,
    SentDay,
    clock_of,
    on_the_clock,
    usual_date,
    usual_opening,
    with_other_ends,
)
from vrpce._planning.sent_day.forecast import as_planned, forecast, start_from_reports
from vrpce._planning.sent_day.state import DayState
from vrpce._planning.week import refuse_week
from vrpce._runs.day_runs import WeekDay, kept_plan, week_day_of
from vrpce._runs.faults import note_fault
from vrpce._runs.forecasts import Forecasts
from vrpce._runs.live_runs import LiveRuns, Run, live_runs
from vrpce._storage.access import Access, Link
from vrpce._storage.database import Database
from vrpce._storage.days import (
    ChangedMeanwhileError,
    DayStore,
    NoSuchDayError,
    Parts,
    StoredDay,
    orders_of,
    sent_day,
)
from vrpce._storage.store import NoSuchRunError

_DAY = 86400
_SAVING_TAKES = 30  # seconds, at most, after a search of another process should have ended


class UnknownOrderError(InputError):
    """The day has never had it."""


class Dispatch:
    """The days in the database at `path`. Their searches queue with all others in `runs`."""

    def __init__(self, path: Path, runs: LiveRuns) -> None:
        database = Database(path)
        self.runs, self.access, self.store = runs, Access(database), DayStore(database)
        self._forecasts = Forecasts()
        self._planning = threading.Lock()

    def days(self) -> list[DayFacts]:
        """The newest first. Those with no `edition` have not been sent out."""
        return self.store.all()

    def day(self, day_id: str) -> SentDay:
        return sent_day(self.store.load(day_id))

    def day_of_run(self, run_id: str) -> DayFacts | None:
        return next((facts for facts in self.days() if run_id in facts.runs), None)

    def state(self, day_id: str, *, patience: float = 5.0, now: float | None = None) -> DayState:
        """If the newest forecast takes more than `patience` seconds, an earlier one stands in."""
        day = self.day(day_id)
        now = day.now() if now is None else now
        return DayState(day, self._forecasts.of(day, now, patience), now)

    def linked(self, token: str) -> Link | None:
        """None for a link that is wrong, was withdrawn or has lapsed."""
        with suppress(NoSuchDayError):
            link = self.access.link(token)
            if link and not self.store.facts(link.day).has_lapsed(time.time()):
                return link
        return None

    def receive(self, start: Result, title: str, key: str, on: date | None = None) -> str:
        """Open a day for a program's orders, and search for its plans. Returns the day's id."""
        if on and date.today() - on > LINKS_LAST:
            raise InputError(f"date: {on} is over, so its links would not work. Give a later one.")
        run_id = self.runs.start_from(start, title)
        facts = replace(
            _new_facts(title, run_id, start), proposal=run_id, from_key=key, date=str(on or "")
        )
        try:
            self.runs.save(run_id)  # so that a service that is killed can take it up again
            self.store.add(facts, {"orders": start.instance})
        except InputError:
            self.runs.stop(run_id)
            raise
        return facts.id

    def send_out(
        self, run_id: str, plan: Plan, on: date | None = None, *, demonstration: float = 0.0
    ) -> str:
        """Make a new day of a run's plan, with links for its drivers and stops. Returns its id.

        A `demonstration` starts at once, and its clock runs so many times as fast.
        """
        refuse_week(plan._instance, "sending out")
        self.runs.keep(run_id)
        waiting = self.day_of_run(run_id)
        if waiting and not waiting.edition and not demonstration:
            self.send_routes(waiting.id, run_id, plan, on)
            return waiting.id
        facts = _new_facts(plan._instance.name, run_id, self.runs.get(run_id).result)
        facts, plan = _first_edition(facts, plan, date.today() if demonstration else on)
        if demonstration and facts.clock:
            leaves = min(
                visit.arrival - visit.drive for visit in as_planned(plan, 0).visits.values()
            )
            opening = time.time() - leaves / demonstration
            clock = Clock(opening=opening, utc_offset=facts.clock.utc_offset, speed=demonstration)
            facts = replace(facts, is_demonstration=True, clock=clock)
        self.store.add(_still_to_come(facts), {"first": plan})
        return facts.id

    def send_routes(self, day_id: str, run_id: str, plan: Plan, on: date | None = None) -> None:
        """Give a day's drivers this plan of a run. Their links and their reports stay."""
        refuse_week(plan._instance, "sending out")
        self.runs.keep(run_id)

        def sent(stored: StoredDay) -> tuple[DayFacts, Parts]:
            facts = _with_run(stored.facts, run_id, proposal="")
            if not (day := stored.sent):
                facts, first = _first_edition(facts, plan, on)
                orders = _if_more(orders_of(stored), first)
                return _still_to_come(facts), {"first": first, "orders": orders}
            new = _on_same_clock(day, plan)
            _refuse_overtaken(day, new)
            return _next_edition(facts, new), {"sent": new, "orders": _if_more(day.orders, new)}

        self.store.change(day_id, sent)

    def record(
        self,
        day_id: str,
        report: Report,
        proofs: Mapping[str, bytes] | None = None,
    ) -> bool:
        """Put a report on the disk. False if its sender had used its id before."""
        return self.store.record(day_id, report, proofs or {})

    def tell(
        self,
        day_id: str,
        kind: Kind,
        *,
        stops: Sequence[str] = (),
        vehicle: str = "",
        length: float = 0.0,
        reason: str = "",
    ) -> None:
        """What the office knows: of `stops`, or that a `vehicle` is "delayed" or "broken"."""
        state = self.state(day_id, patience=0)
        facts = state.day.facts
        if kind in (*OF_A_STOP, "cancelled"):
            stops = [stop for stop in stops if _is_news(state, kind, stop)]
        elif vehicle not in facts.assigned:
            raise InputError(f"{facts.title} has no vehicle {vehicle!r} on the road.")
        for stop in stops if kind in (*OF_A_STOP, "cancelled") else [""]:
            # It must follow what it corrects, also where a phone's clock was a little fast.
            at = max([state.now, *(r.at + 0.001 for r in state.day.by_stop.get(stop, ()))])
            report = Report(id=secrets.token_hex(8), kind=kind, at=at, reason=reason, length=length)
            whose = state.stop(stop).vehicle if stop else vehicle
            self.record(day_id, replace(report, stops=(stop,) if stop else (), vehicle=whose))

    def cancel(self, day_id: str, stops: Sequence[str]) -> None:
        """They leave their drivers' pages at once. A shipment goes whole."""
        stored = self.store.load(day_id)
        whole = with_other_ends(orders_of(stored), stops)
        if stored.sent:
            self.tell(day_id, "cancelled", stops=whole)
        else:
            self.change_orders(day_id, lambda orders: _without(orders, whole))

    def try_again(self, day_id: str, stops: Sequence[str]) -> None:
        """Failed stops get a route when the day is next planned again."""
        state = self.state(day_id, patience=0)
        ends = map(state.stop, with_other_ends(state.day.orders, stops))
        self.tell(
            day_id, "reopened", stops=[s.id for s in ends if s.state == "failed" and s.report]
        )

    def keep_for_tomorrow(self, day_id: str, stops: Sequence[str]) -> None:
        """As a failed stop is, until it is tried again."""
        self.tell(day_id, "failed", stops=stops, reason="Kept for another day")

    def change_orders(self, day_id: str, change: Callable[[Instance], Instance]) -> None:
        """Orders that `change` adds get a route when the day is next planned again."""

        def changed(day: StoredDay) -> tuple[DayFacts, Parts]:
            before = orders_of(day)
            after = change(before)
            had = {stop for report in day.reports for stop in report.stops} - set(before.ids)
            if again := sorted(had & set(after.ids)):
                raise InputError(f"{again[0]} was cancelled today. Add it under another id.")
            return replace(day.facts, has_personal_data=True), {"orders": after}

        self.store.change(day_id, changed)

    def plan_again(self, day_id: str, seconds: float | None = None, *, send: bool = False) -> str:
        """Search for the rest of the day, from the reports. The run becomes its `proposal`.

        With `send`, its recommended plan goes out as it ends, unless that drops an order.
        """
        # Of two searches that start together, the later must know the orders of both.
        with self._planning:
            stored = self.store.load(day_id)
            run_id = self.runs.start_from(*_next_search(stored, seconds))
            self.runs.save(run_id)  # another process may look for it at once
            self.store.change(
                day_id, lambda day: (_with_run(day.facts, run_id, run_id, sends_itself=send), {})
            )
        self.runs.stop(stored.facts.proposal)
        if send:
            work = (day_id, run_id)
            threading.Thread(target=self._send_at_end, args=work, name="send", daemon=True).start()
        return run_id

    def _send_at_end(self, day_id: str, run_id: str) -> None:
        try:
            while (run := self.runs.get(run_id)).live:
                time.sleep(0.1)
            try:
                with self._planning:
                    if run.result.plans and self.store.facts(day_id).proposal == run_id:
                        self._send_unless_it_drops(day_id, run_id, run.result.recommended)
            except ChangedMeanwhileError:
                self.plan_again(day_id, run.result.settings.seconds, send=True)
        except (NoSuchDayError, NoSuchRunError):
            pass
        except InputError as error:
            note_fault(error, "Sending new routes")
            self._hold_back(day_id)

    def _hold_back(self, day_id: str) -> None:
        self.store.change(day_id, lambda day: (replace(day.facts, sends_itself=False), {}))

    def _send_unless_it_drops(self, day_id: str, run_id: str, plan: Plan) -> None:
        """Somebody must decide that an order which has a route is not to be served after all."""
        if self.store.facts(day_id).edition:
            stops = map(self.state(day_id, patience=0).stop, plan.unserved)
            if any(stop.vehicle and not stop.is_finished for stop in stops):
                self._hold_back(day_id)
                return
        self.send_routes(day_id, run_id, plan)

    def resume_searches(self) -> None:
        """Start those of programs again that were cut short when the service last ended."""
        for facts in self.days():
            is_awaited = facts.sends_itself or not facts.edition
            if not (facts.proposal and is_awaited) or facts.has_lapsed(time.time()):
                continue
            with suppress(NoSuchRunError):
                run = self.runs.get(facts.proposal)
                is_cut_short = run.result.status == "running" or not run.result.plans
                if not run.live and (is_cut_short or facts.sends_itself):
                    self.plan_again(facts.id, run.result.settings.seconds, send=facts.sends_itself)

    def preview(self, day_id: str, plan: Plan) -> DayState:
        """How a day that is not out yet would stand with this plan."""
        stored = self.store.load(day_id)
        facts, plan = _first_edition(stored.facts, plan, None)
        assert facts.clock
        day = SentDay(
            facts=facts, clock=facts.clock, first=plan, plan=plan, orders=plan._instance, reports=()
        )
        return DayState(day, forecast(day, 0.0), 0.0)

    def proposal(self, day_id: str) -> Run | None:
        """The run whose plans wait to be sent. It is `live` also where another process has it."""
        try:
            run = self.runs.get(self.store.facts(day_id).proposal)
        except NoSuchRunError:
            return None
        ends = run.created.timestamp() + (run.result.settings.seconds or 0) + _SAVING_TAKES
        if not run.live and run.result.status == "running" and time.time() < ends:
            return replace(run, state="running", error=None)
        return run

    def discard_proposal(self, day_id: str) -> None:
        self.runs.stop(self.store.facts(day_id).proposal)
        self.store.change(day_id, lambda day: (replace(day.facts, proposal=""), {}))

    def proof(self, day_id: str, report: Report, kind: str) -> bytes | None:
        """A "photo" as JPEG, or a "signature" as PNG."""
        return self.store.proof(day_id, report, kind)

    def delete_personal_data(self, day_id: str) -> None:
        """The day's photos and signatures, and the phone numbers in it, its runs and its week."""
        facts, refusals = self.store.facts(day_id), list[InputError]()
        runs = () if facts.is_demonstration else facts.runs
        changes: dict[str, Callable[[Instance], Instance]] = dict.fromkeys(runs, _without_phones)
        is_put_off = False
        for own in filter(None, set(map(week_day_of, runs))):
            stops, needed = set(self.day(day_id).orders.ids), self._still_to_visit(facts, own)
            changes[own.week_run] = partial(_without_phones, stops=stops - needed)
            is_put_off |= bool(stops & needed)
        for run_id, change in changes.items():
            try:
                self.runs.revise_instance(run_id, change)
            except NoSuchRunError:
                pass
            except InputError as error:  # which must not hold up the rest
                refusals.append(error)

        def erased(day: StoredDay) -> tuple[DayFacts, Parts]:
            count, remain = day.facts.erasures + 1, is_put_off or bool(refusals)
            return replace(day.facts, erasures=count, has_personal_data=remain), {
                part: replace(held, _instance=_without_phones(held._instance))
                if isinstance(held, Plan)
                else _without_phones(held)
                for part, held in day.parts.items()
            }

        self.store.change(day_id, erased)
        if refusals:
            raise ChangedMeanwhileError(f"A run of this day still has phone numbers. {refusals[0]}")

    def _still_to_visit(self, sent: DayFacts, own: WeekDay) -> set[str]:
        """The orders on those other days of its week that are neither over nor erased."""
        try:
            plan = kept_plan(self.runs.get(own.week_run), own.plan_key)
        except NoSuchRunError:
            return set()
        erased = {week_day_of(run) for day in self.days() if day.erasures for run in day.runs}
        today = DAYS.index(own.day) + (date.today() - date.fromisoformat(sent.date)).days
        to_come = {d for d in DAYS[max(today, 0) :] if own._replace(day=d) not in {own, *erased}}
        routes = zip(plan.days, plan.routes, strict=True) if plan else ()
        return {stop for day, route in routes if day in to_come for stop in route}

    def delete_old_personal_data(self) -> None:
        """Of the days that are older than the setting allows."""
        oldest = time.time() - self.access.settings().keep_days * _DAY
        with_proofs = self.store.with_proofs()
        for facts in self.days():
            if facts.ends < oldest and (facts.has_personal_data or facts.id in with_proofs):
                self.delete_personal_data(facts.id)

    def delete(self, day_id: str) -> None:
        """With its links, reports and proofs. Its runs stay."""
        self.store.delete(day_id)


def _new_facts(title: str, run_id: str, result: Result) -> DayFacts:
    return DayFacts(
        id=secrets.token_hex(8),
        title=title,
        created=time.time(),
        runs=(run_id,),
        objectives=",".join(z.label for z in result.objectives),
    )


def _with_run(facts: DayFacts, run_id: str, proposal: str, sends_itself: bool = False) -> DayFacts:
    runs = tuple(dict.fromkeys((*facts.runs, run_id)))
    facts = replace(facts, runs=runs, has_personal_data=True)
    return replace(facts, proposal=proposal, sends_itself=sends_itself)


def _next_search(stored: StoredDay, seconds: float | None) -> tuple[Result, str]:
    """Its start and its title."""
    orders, title = orders_of(stored), stored.facts.title
    settings = Settings(seconds=seconds or effort_seconds("Quick", orders.customers))
    if not stored.sent:
        aims = parse_objectives(stored.facts.objectives)
        return Result(instance=orders, objectives=aims, settings=settings, plans=()), title
    start = start_from_reports(stored.sent, stored.sent.now(), settings)
    return start, f"{title}: planned again at {moment(orders, start.instance.now or 0)}"


def _first_edition(facts: DayFacts, plan: Plan, on: date | None) -> tuple[DayFacts, Plan]:
    now = datetime.now()
    on = on or (date.fromisoformat(facts.date) if facts.date else usual_date(plan, now))
    plan = on_the_clock(plan, usual_opening(on, now))
    facts = replace(facts, date=str(on), clock=clock_of(on, plan._instance.opens_at or 0))
    return _next_edition(facts, plan), plan


def _still_to_come(facts: DayFacts) -> DayFacts:
    if facts.has_lapsed(time.time()):
        raise InputError(f"{facts.date} is over, so its links would not work. Choose a later date.")
    return facts


def _next_edition(facts: DayFacts, plan: Plan) -> DayFacts:
    assigned, instance = dict(facts.assigned), plan._instance
    for vehicle, route in zip(plan.vehicles, plan.routes, strict=True):
        stops = (stop for stop in route if instance.row(stop) >= instance.depots)
        assigned[vehicle] = tuple(dict.fromkeys((*assigned.get(vehicle, ()), *stops)))
    return replace(facts, edition=facts.edition + 1, assigned=assigned)


def _on_same_clock(day: SentDay, plan: Plan) -> Plan:
    plan = on_the_clock(plan, day.instance.opens_at or 0)
    if plan._instance.opens_at != day.instance.opens_at or not has_same_orders(
        day.instance, plan._instance
    ):
        raise InputError(
            f"This plan is for other orders or hours than {day.facts.title}. "
            "Send it out as a day of its own."
        )
    return plan


def _refuse_overtaken(day: SentDay, plan: Plan) -> None:
    """A driver who has reached a stop since the search must not lose it at the door."""
    state, known = DayState(day, as_planned(day.plan, 0), 0), {e.id for e in plan._instance.log}
    routes = dict(zip(plan.vehicles, plan.routes, strict=True))
    for report in (r for r in day.standing if r.kind == "arrived" and r.by_driver):
        for event in report.events():
            is_lost = event.id not in known and event.stop not in routes.get(event.vehicle, ())
            if is_lost and (stop := state.stop(event.stop)).state == "arrived":
                raise ChangedMeanwhileError(
                    f"{state.van(event.vehicle).name} has meanwhile arrived at {stop.name}, "
                    "which this plan takes away. Plan again."
                )


def _if_more(orders: Instance, plan: Plan) -> Instance | None:
    """The day's orders, if some came in after the search for `plan` had begun."""
    known = {*plan._instance.ids, *(event.stop for event in plan._instance.log)}
    return None if known >= set(orders.ids) else replace(orders, opens_at=plan._instance.opens_at)


def _is_news(state: DayState, kind: Kind, stop_id: str) -> bool:
    """Raises `InputError` where the office cannot say this of the stop."""
    if not (state.instance_with(stop_id) or stop_id in state.day.by_stop):
        raise UnknownOrderError(f"{state.day.facts.title} has no order with the id {stop_id!r}.")
    stop, orders = state.stop(stop_id), state.day.orders
    if stop_id in orders.ids[: orders.depots]:
        raise UnknownOrderError(f"{stop_id} is a depot, not an order.")
    if stop.state == "cancelled" and kind != "cancelled":
        raise InputError(f"{stop.name} was cancelled. Add it as a new order.")
    if stop.state == "done" and kind == "cancelled":
        raise InputError(f"It is too late to cancel {stop.name}: it is done.")
    return stop.state != kind


def _without(orders: Instance, stops: Sequence[str]) -> Instance:
    if unknown := [stop for stop in stops if stop not in orders.ids[orders.depots :]]:
        raise UnknownOrderError(f"{orders.name} has no order with the id {unknown[0]!r}.")
    if len(stops) == orders.customers:
        raise InputError(f"{orders.name} would have no order left. Delete the day.")
    rows = [row for row, stop in enumerate(orders.ids) if stop not in stops]
    return replace(orders, **fields_of_rows(orders, rows))


def _without_phones(instance: Instance, stops: set[str] | None = None) -> Instance:
    """Those of `stops`, or else all."""

    def cleared(details: Mapping[str, Mapping[str, str]]) -> dict[str, dict[str, str]]:
        return {
            stop: {key: text for key, text in texts.items() if key != "phone"}
            if stops is None or stop in stops
            else dict(texts)
            for stop, texts in details.items()
        }

    return replace(instance, details=cleared(instance.details), unplaced=cleared(instance.unplaced))


_opened: dict[Path, Dispatch] = {}
_opening = threading.Lock()


def dispatch() -> Dispatch:
    """The days of this process's VRPCE_HOME."""
    path = home() / "runs.sqlite"
    with _opening:
        if path not in _opened:
            _opened[path] = Dispatch(path, live_runs())
        return _opened[path]
