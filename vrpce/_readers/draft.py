"""What every reader builds: stops that know their place in the file, and what is wrong with them.

A reader notes a problem and goes on, so that the user hears of all of them at once.
"""

import math
from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from vrpce._model.arrays import Floats
from vrpce._model.errors import InputError, NoPlanError
from vrpce._model.goods import shipped
from vrpce._model.instance import MAX_CUSTOMERS, Instance, deliveries, pickups, roster
from vrpce._model.matrices import sealed
from vrpce._model.obstacles import obstacles
from vrpce._readers.addresses import Placed
from vrpce._readers.unplaced import with_addresses
from vrpce._roads.travel import Travel


@dataclass
class Stop:
    place: str  # "stops.xlsx, row 14 (Bar Central)"
    id: str
    name: str = ""
    position: tuple[float, float] | None = None
    demand: float = 0.0
    ready: float = 0.0  # on the file's own clock
    due: float = math.inf
    service: float = 0.0
    order: int = 0  # among the file's rows
    windows: list[tuple[float, float]] = field(default_factory=list)  # if it has several
    address: str = ""  # if that must give the position


class Reading(NamedTuple):
    """What was understood of one column."""

    place: str
    header: str
    meaning: str  # "service time, in minutes: 5 to 20"

    def __str__(self) -> str:
        return f'"{self.header[:60]}" → {self.meaning}'


@dataclass
class Findings:
    """Problems forbid solving. Warnings are doubts, and notes say what is routine."""

    problems: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    readings: list[Reading] = field(default_factory=list)
    beside: dict[str, tuple[str, str]] = field(default_factory=dict)  # a warning's place and header
    cause: type[InputError] | None = None  # to be raised, where a problem is not the file's fault

    def problem(self, place: str, cause: str) -> None:
        self.problems.append(f"{place}: {cause}")

    def warn(self, place: str, cause: str) -> None:
        self.warnings.append(f"{place}: {cause}")

    def note(self, place: str, cause: str) -> None:
        self.notes.append(f"{place}: {cause}")

    def copy(self) -> "Findings":
        return Findings(**{name: copy(value) for name, value in vars(self).items()})

    def take(self, other: "Findings") -> None:
        self.problems += other.problems
        self.warnings += other.warnings
        self.notes += other.notes

    def doubts_about(self, reading: Reading) -> list[str]:
        return [text for text, column in self.beside.items() if column == reading[:2]]

    def other_doubts(self) -> list[str]:
        shown = {text for reading in self.readings for text in self.doubts_about(reading)}
        return [text for text in self.warnings if text not in shown]

    def refuse_problems(self, error: type[InputError] = InputError) -> None:
        """The warnings go with the problems, since an assumption is often their cause."""
        if self.problems:
            said = [f"Note: {text}" for text in self.warnings + self.notes]
            raise (self.cause or error)("\n".join(self.problems + said))


@dataclass
class Draft:
    """A file as far as it was understood. With problems, `instance` holds the usable stops."""

    place: str
    stops: list[Stop]
    instance: Instance | None
    findings: Findings
    placed: list[Placed] = field(default_factory=list)  # the addresses that were looked up
    # Adds what depends on the vehicles. Its last argument says whether their number was given.
    assign: Callable[[Instance, Findings, bool], Instance] | None = None
    depot_is_guessed: bool = False  # nothing said where it is, so the first row was taken
    repeats_service: bool = False  # a customer's orders each carry the time of the whole call
    lacks_service: bool = False  # some stop has no time of its own
    weekday: int | None = None  # of the planned day, with Monday as 0, where its orders have dates
    # As `assign`, and after it: makes the week, where one is planned.
    as_week: Callable[[Instance, Findings, bool], Instance] | None = None

    @property
    def metric(self) -> bool:
        """As `Instance.metric`. Only a table can be left without an instance."""
        return self.instance is None or self.instance.metric

    def under(self, **rules: Any) -> "Draft":
        """This draft under the rules of `Instance.with_rules`, with what they make impossible."""
        if self.instance is None:
            return self
        instance = self.instance.with_rules(**rules)
        findings = self.findings.copy()
        instance = self._with_fleet(instance, findings, rules.get("vehicles") is not None)
        instance = with_addresses(instance, self.placed, findings.problems, findings.warnings)
        self._note_capacity(instance, findings)
        for row, cause in obstacles(instance):
            place = self.place if row is None else self.stops[row].place
            if not instance.allow_unserved:
                findings.problem(place, cause)
            else:
                left = "Some stops will" if row is None else "Otherwise it will"
                findings.warn(place, f"{cause} {left} be left out.")
        return replace(self, instance=instance, findings=findings, assign=None, as_week=None)

    def _with_fleet(self, instance: Instance, findings: Findings, counted: bool) -> Instance:
        for step in filter(None, (self.assign, self.as_week)):
            instance = step(instance, findings, counted)
        return instance

    def _note_capacity(self, instance: Instance, findings: Findings) -> None:
        carried = (deliveries(instance) + pickups(instance) + shipped(instance)).any(axis=0)
        limited = np.isfinite([vehicle.capacity for vehicle in roster(instance)]).any(axis=0)
        if limited.any() and not carried.any() and self.findings.readings:
            findings.warn(
                self.place,
                "a capacity is given, but there is no demand. If a column holds it, choose that "
                "column (on the command line: --column demand=HEADER).",
            )
        elif carried.any() and not limited.any():
            findings.warn(self.place, "no capacity is given, so a vehicle carries any load.")
        elif free := [instance.loads[k] for k in np.flatnonzero(carried & ~limited)]:
            remedy = f'To limit it, list the vehicles with a column "Capacity ({free[0]})".'
            findings.warn(self.place, f"no capacity is given for {some(free)}. {remedy}")

    def finish(self, error: type[InputError] = InputError) -> Instance:
        instance, findings = self.instance, self.findings.copy()
        instance = instance and self._with_fleet(instance, findings, False)
        findings.refuse_problems(error)
        assert instance is not None
        notes = tuple(findings.notes)
        return replace(instance, warnings=(*findings.warnings, *notes), notes=notes)

    def finish_under(self, **rules: Any) -> Instance:
        return self.under(**rules).finish(InputError if self.findings.problems else NoPlanError)


def check_count(place: str, stops: int) -> None:
    """Refuse too many stops. Readers call this as they count, before any matrix exists."""
    if stops - 1 > MAX_CUSTOMERS:
        raise InputError(
            f"{place}: there are more than {MAX_CUSTOMERS:,} customers, which is the limit. "
            "Split them by area or by day."
        )


def check_stops(place: str, stops: list[Stop], findings: Findings) -> None:
    """Note what no format allows, and put a harmless value in its place. Changes `stops`."""
    if len(stops) < 2:
        findings.problem(place, "there is no customer. List the depot and at least one customer.")
        findings.refuse_problems()
    seen: dict[str, Stop] = {}
    for row, stop in enumerate(stops):
        if (first := seen.setdefault(stop.id, stop)) is not stop:
            where = first.place.removeprefix(f"{place}, ")
            findings.problem(
                stop.place, f"the id {stop.id} is also on {where}. Give each stop its own id."
            )
            stop.id += f"\n{row}"
        for amount, words in (("demand", "demand"), ("service", "service time")):
            if getattr(stop, amount) < 0:
                findings.problem(stop.place, f"the {words} is negative. Give 0 or more.")
                setattr(stop, amount, 0.0)
            elif row == 0 and getattr(stop, amount) > 0:
                findings.warn(stop.place, f"the depot's {words} is not used.")
                setattr(stop, amount, 0.0)
        if stop.due < max(stop.ready, stops[0].ready):
            opens = "it" if stop.due < stop.ready else "the depot"
            findings.problem(
                stop.place,
                f"the window closes at {stop.due:g}, before {opens} opens at "
                f"{stop.ready if opens == 'it' else stops[0].ready:g}. Correct one of the two.",
            )
            stop.ready, stop.due = 0.0, math.inf


def assemble(stops: list[Stop], travel: Travel, **fields: Any) -> Instance:
    """An instance from checked stops, depot first, with times counted from its opening.

    It takes the matrices of `travel` over.
    """
    opening = stops[0].ready
    located = all(stop.position is not None for stop in stops)
    several = {
        stop.id: [(max(ready - opening, 0.0), due - opening) for ready, due in stop.windows]
        for stop in stops
        if stop.windows
    }
    fields.setdefault("demand", np.array([stop.demand for stop in stops]))
    fields.setdefault("windows", several)
    return Instance(
        ids=tuple(stop.id for stop in stops),
        names=tuple(stop.name for stop in stops),
        coordinates=np.array([stop.position for stop in stops]) if located else None,
        ready=np.array([max(stop.ready - opening, 0.0) for stop in stops]),
        due=np.array([stop.due - opening for stop in stops]),
        service=np.array([stop.service for stop in stops]),
        distance=sealed(travel.distance),
        travel_time=sealed(travel.time),
        travel_source=travel.source,
        roads=travel.roads,
        **fields,
    )


def check_matrix(place: str, matrix: Floats, stops: list[Stop], findings: Findings) -> None:
    """Note the cells that could not be read (NaN), a line a stop, and zero them in `matrix`."""
    np.fill_diagonal(matrix, 0)  # never driven, so files hold anything there
    ids = np.array([stop.id for stop in stops], dtype=object)
    for row in np.flatnonzero(np.isnan(matrix.min(axis=1))):
        gaps = np.isnan(matrix[row])
        matrix[row, gaps], targets = 0, some(ids[gaps].tolist())
        findings.problem(
            stops[row].place,
            f"in {place}, the value from {stops[row].id} to {targets} is missing, negative or not "
            "a clear number. Give a number from 0 up, without thousands separators.",
        )


def some(items: Sequence[object], most: int = 5) -> str:
    """A list short enough for a message: "3, 4, 9 and 12 more"."""
    shown = ", ".join(" ".join(str(item).split())[:40] for item in items[:most])
    return shown + (f" and {len(items) - most:,} more" if len(items) > most else "")
