"""Orders and vehicles with their days, as a week. It is made once the fleet is known."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace

from vrpce._model.fleet import Vehicle, one_by_one
from vrpce._model.instance import Instance
from vrpce._model.units import counted, listed
from vrpce._model.week import DAYS, Days, in_order, sets_text
from vrpce._model.windows import Windows
from vrpce._readers.draft import Findings, Stop
from vrpce._readers.tables.cells.visits import Visits
from vrpce._readers.tables.cells.weekdays import weekdays_text
from vrpce._readers.tables.sheets.table import Table
from vrpce._readers.tables.week.opening_hours import OpeningHours
from vrpce._readers.tables.week.visits import usual_days

A_WEEK_OF = "A week of "  # how its description begins

_UNCOUNTED = 50  # vehicles, where nobody says how many there are

Sets = tuple[Days, ...]


@dataclass(frozen=True)
class Week:
    table: Table
    rows: Mapping[str, int]  # by the stops' ids
    visits: Mapping[int, Visits]  # by row, as all below
    hours: OpeningHours
    start: str  # its Monday
    opening: float  # the depot's, in seconds after midnight

    def __call__(self, instance: Instance, findings: Findings, is_counted: bool) -> Instance:
        """`is_counted`: the user gave a fleet's size."""
        table = replace(self.table, findings=findings)
        vehicles = self._with_days(table, instance, _vehicles(table, instance, is_counted))
        week = in_order(day for kind in vehicles for day in kind.days)
        said = (day for kind in instance.vehicles for day in kind.days)
        usual = self._open_days(instance.ids[0]) or usual_days((), *said)
        visit_days = self._visit_days(table, instance, vehicles, usual)
        self._note_weekend(table, [day for day in week if day not in usual])
        self._note(table, instance, week)
        return replace(
            instance,
            vehicles=tuple(replace(v, days=()) if v.days == week else v for v in vehicles),
            fleet=-1,
            capacity=instance.capacity if instance.vehicles else math.inf,
            week=week,
            week_start=self.start,
            visit_days=visit_days,
            windows_by_day=self._windows(set(instance.ids)),
            description=A_WEEK_OF + instance.description,
        )

    def _open_days(self, stop: str | None) -> Days | None:
        return self.hours.open_days.get(self.rows.get(stop or "", -1))

    def _with_days(self, table: Table, instance: Instance, kinds: list[Vehicle]) -> list[Vehicle]:
        """Those without days work whenever the depot opens, or else whenever there is work."""
        usual = usual_days(self.visits.values(), *(day for kind in kinds for day in kind.days))
        usual, vehicles = self._open_days(instance.ids[0]) or usual, []
        for kind in kinds:
            days = own = kind.days or usual
            for place in (kind.start, kind.end, kind.load_at, kind.unload_at, *kind.reloads):
                open_days = self._open_days(instance.ids[0] if place == "" else place)
                days = tuple(day for day in days if open_days is None or day in open_days)
            if closed := [day for day in own if day not in days and (kind.days or not days)]:
                (table.findings.warn if days else table.findings.problem)(
                    table.place,
                    f"{kind.name or 'a vehicle'} cannot work on {listed(closed)}, when its depot "
                    "is closed. Change its days, or the depot's hours.",
                )
            vehicles.append(replace(kind, days=days or own))
        return vehicles

    def _visit_days(
        self, table: Table, instance: Instance, kinds: list[Vehicle], usual: Days
    ) -> dict[str, Sets]:
        """An order that names no days keeps to the `usual` ones, if they are enough."""
        week = in_order(day for kind in kinds for day in kind.days)
        vehicles, paired = one_by_one(kinds), dict[str, tuple[str, ...]]()
        for each in instance.shipments:
            paired |= dict.fromkeys((each.pickup, each.delivery), (each.pickup, each.delivery))
        found: dict[str, Sets] = {}
        narrowed: dict[str, list[int]] = defaultdict(list)
        for stops in dict.fromkeys(paired.get(i, (i,)) for i in instance.ids[instance.depots :]):
            rows = list(dict.fromkeys(self.rows[stop] for stop in stops))
            reasons = self._idle_days(instance, stops, week, vehicles)
            possible = tuple(day for day in DAYS if day not in reasons)
            wishes = [self.visits[row] for row in rows if row in self.visits] or [Visits()]
            if not any(wish.is_named for wish in wishes):
                fewer = tuple(day for day in possible if day in usual)
                possible = fewer if all(wish.among(fewer) for wish in wishes) else possible
            first, *others = (wish.among(possible) for wish in wishes)
            sets = tuple(days for days in first if all(days in other for other in others))
            if not sets:
                table.findings.problem(table.place_of_rows(rows), _why_not(wishes, reasons))
                continue
            if lost := [d for w in wishes if w.is_named for d in w.days if d in reasons]:
                narrowed[_because(in_order(lost), reasons)] += rows
            if sets != tuple((day,) for day in week):
                found |= dict.fromkeys(stops, sets)
        for cause, rows in narrowed.items():
            table.findings.warn(table.place_of_rows(rows), f"{cause}, so it has its other days.")
        return found

    def _idle_days(
        self, instance: Instance, stops: tuple[str, ...], week: Days, vehicles: list[Vehicle]
    ) -> dict[str, str]:
        """The days on which these stops cannot be visited, each with the reason."""
        reasons: dict[str, str] = {}
        needs = {need for stop in stops for need in instance.needs.get(stop, ())}
        locks = {instance.locks[stop] for stop in stops if stop in instance.locks}
        # If no vehicle at all may serve them, that is said with the other obstacles.
        if (needs or locks) and (
            able := [v for v in vehicles if needs <= v.skills and locks <= {v.id}]
        ):
            skills = " and ".join(sorted(needs))
            cause = f"{able[0].name} does not work" if locks else f"no vehicle with {skills} works"
            reasons |= {day: cause for day in week if not any(day in v.days for v in able)}
        for open_days in map(self._open_days, stops):
            reasons |= {
                d: "it is closed" for d in DAYS if open_days is not None and d not in open_days
            }
        return reasons | {day: "no vehicle works" for day in DAYS if day not in week}

    def _windows(self, placed: set[str]) -> dict[str, dict[str, Windows]]:
        by_day: dict[str, dict[str, Windows]] = defaultdict(dict)
        for stop, days in self.hours.copies:
            spans = stop.windows or [(stop.ready, stop.due)]
            windows = tuple((max(a - self.opening, 0.0), b - self.opening) for a, b in spans)
            by_day[stop.id] |= dict.fromkeys(days, windows)
        return {stop: windows for stop, windows in by_day.items() if stop in placed}

    def _note_weekend(self, table: Table, days: list[str]) -> None:
        """`days` are worked only since orders ask for them, which may be a slip."""
        if rows := [row for row, v in self.visits.items() if {*days} & {*usual_days([v])}]:
            table.findings.warn(
                table.place_of_rows(rows),
                f"for this, the vehicles are taken to work on {listed(days)} too. To say when they "
                'work, list them with a column "Days".',
            )

    def _note(self, table: Table, instance: Instance, week: Days) -> None:
        if not instance.vehicles or not all(kind.days for kind in instance.vehicles):
            days = weekdays_text([DAYS.index(day) for day in week])
            table.findings.note(table.place, f'vehicles without "Days" work on {days}.')
        rows = [self.rows[stop] for stop in instance.ids[instance.depots :]]
        said = {i for each in instance.shipments for i in (each.pickup, each.delivery)}
        unsaid = [row for row in rows if row not in self.visits]
        if len(unsaid) == len(rows):
            table.findings.warn(
                table.place,
                "no order has a date or days, so each is visited once, on any day. To say when, "
                'add a column "Days" or "Visits a week".',
            )
        elif unsaid := [row for row in unsaid if row not in {self.rows[i] for i in said}]:
            cause = "there is no date or day, so this is visited once, on any day."
            table.findings.note(table.place_of_rows(unsaid), cause)


def tell_days_apart(
    table: Table, stops: list[Stop], visits: Mapping[int, Visits]
) -> dict[str, str]:
    """An id that comes again on other days gets those days after it. Changes `stops`.

    Returns the ids as they were written, by the new ones.
    """

    def days_of(stop: Stop) -> Days:
        return visits[stop.order].days if stop.order in visits else DAYS

    days = defaultdict(set)
    for stop in stops:
        days[stop.id].add(days_of(stop))
    written, taken = {}, set(days)
    for stop in (stop for stop in stops if stop.id and len(days[stop.id]) > 1):
        if stop.order in visits and (new := f"{stop.id} {'+'.join(days_of(stop))}") not in taken:
            written[new], stop.id = stop.id, new
    if written:
        cause = f"an id that is on several days gets the day after it, as in {next(iter(written))}."
        table.findings.note(table.place, cause)
    return written


def _vehicles(table: Table, instance: Instance, is_counted: bool) -> list[Vehicle]:
    if whole := sum(kind.count for kind in instance.vehicles):
        if instance.fleet < whole:
            table.findings.problem(
                table.place,
                f"a week may use all {whole} vehicles that are listed. For fewer, lower their "
                '"Count" in place of giving a number (on the command line: --vehicles).',
            )
        return list(instance.vehicles)
    if not is_counted and instance.customers > _UNCOUNTED:
        table.findings.note(
            table.place,
            f"no number of vehicles is given, so up to {_UNCOUNTED} are used a day. For another "
            "number, give it (on the command line: --vehicles K).",
        )
    count = min(instance.fleet, instance.customers if is_counted else _UNCOUNTED)
    capacity = (instance.capacity, *[math.inf] * (len(instance.loads) - 1))
    return [Vehicle(count=count, capacity=capacity)]


def _because(days: Days, reasons: Mapping[str, str]) -> str:
    by_reason = defaultdict(list)
    for day in days:
        by_reason[reasons[day]].append(day)
    return ", and ".join(f"{reason} on {listed(own)}" for reason, own in by_reason.items())


def _why_not(wishes: list[Visits], reasons: Mapping[str, str]) -> str:
    possible = tuple(day for day in DAYS if day not in reasons)
    wish = next((wish for wish in wishes if not wish.among(possible)), None)
    if wish is None:
        days = " and ".join(sets_text(each.among(possible)) for each in wishes)
        return f"a pickup and its delivery are on the same day, but these have {days}. Clear one."
    idle = tuple(day for day in wish.days if day in reasons)
    is_closed = any(reasons[day] == "it is closed" for day in idle)
    remedy = "its hours" if is_closed else 'the vehicles\' "Days"'
    if wish.a_week > 1:
        left = max(len(set(days) - set(idle)) for days in wish.sets)
        return (
            f"it has more visits than days: {wish.a_week} visits a week, on "
            f"{counted(left, 'day')}, since {_because(idle, reasons)}. Give fewer visits, or "
            f"change {remedy}."
        )
    asked = f"it is due on {sets_text(wish.sets)}" if wish.is_named else "it has no day left"
    return f"{asked}, but {_because(idle, reasons)}. Change its days, or {remedy}."
