"""How an instance's values, stops and rules are written for a manager."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from vrpce._model.instance import Instance, roster, stop_name, windows_of
from vrpce._model.measures import FleetMeasure, Measure, Objective
from vrpce._model.rules import has_costs
from vrpce._model.units import counted, duration, length, moment, money, number_text, quantity
from vrpce._planning.questions import QUESTIONS
from vrpce._views.words.measure_words import count_of, mean_count
from vrpce._views.words.rush_words import rush_note

DEPARTURES = {
    "opening": "when the depot opens",
    "just-in-time": "just in time",
    "latest": "as late as they can",
    "safe": "with time to spare",
}


def trade_off(objectives: Sequence[Measure]) -> str:
    """What a run trades off, as in "Distance vs lateness"."""
    if set(objectives) == set(Objective):
        return "All five at once"
    if len(objectives) == 1:
        return f"{objectives[0].title} alone"
    return QUESTIONS.get(tuple(objectives)) or " vs ".join(z.title for z in objectives).capitalize()


def time_span(seconds: float) -> str:
    """A span of computing time: "45 s", "2 min 20 s"."""
    minutes, rest = divmod(round(seconds), 60)
    if not minutes:
        return f"{number_text(seconds, 1 if seconds < 1 else 0)} s"
    return f"{minutes:,} min {rest} s" if rest else f"{minutes:,} min"


class Notation(NamedTuple):
    """How the numbers of an instance are written: in hours and minutes, or in raw seconds."""

    instance: Instance
    raw: bool = False
    currency: str = ""

    @property
    def in_hours(self) -> bool:
        return self.instance.metric and not self.raw

    def unit(self, measure: Measure) -> str:
        """Where no costs are given, cost is a distance."""
        is_distance = measure.unit == "money" and not has_costs(self.instance)
        return "distance" if is_distance else measure.unit

    def title(self, measure: Measure) -> str:
        return "Routes" if self.counts_routes(measure) else measure.title

    def counts_routes(self, measure: Measure) -> bool:
        """In a week, a vehicle counts once for each day on which it drives."""
        return measure is Objective.VEHICLES and bool(self.instance.week)

    def money(self, amount: float) -> str:
        return money(amount, self.currency)

    def duration(self, time: float) -> str:
        if self.raw and self.instance.metric:
            return f"{number_text(time)} s"
        return duration(self.instance, time)

    def moment(self, time: float) -> str:
        if self.raw and time < float("inf"):
            return self.duration(time)
        return moment(self.instance, time)

    def window(self, row: int) -> str:
        return ", ".join(self._span(*window) for window in windows_of(self.instance, row))

    def _span(self, opens: float, closes: float) -> str:
        if closes == float("inf"):
            return f"from {self.moment(opens)}" if opens else "any time"
        return f"{self.moment(opens)} to {self.moment(closes)}"

    def stop(self, row: int) -> str:
        """A stop by id and name: "14 Bar Central"."""
        return f"{self.instance.ids[row]} {stop_name(self.instance, row)}".strip()

    def depot(self, row: int) -> str:
        several = self.instance.depots > 1
        return (self.instance.names[row] or self.instance.ids[row]) if several else "Depot"

    def vehicle(self, number: int) -> str:
        """By its place in the roster. The paper's vehicles have no names: they are V1, V2 ..."""
        return roster(self.instance)[number].name if self.instance.vehicles else f"V{number + 1}"

    def loads(self, amounts: Sequence[float], room: Sequence[float] = ()) -> str:
        """As in "420 kg, 12 crates"; or with `room`, "420 of 800 kg, 12 of 40 crates"."""
        parts = zip(amounts, room or [math.inf] * len(amounts), self.instance.loads, strict=True)
        return ", ".join(
            f"{number_text(amount, 3)} of {quantity(most, name)}"
            if most < math.inf
            else quantity(amount, name)
            for amount, most, name in parts
        )

    def value(self, measure: Measure, value: float) -> str:
        return self.moment(value) if measure.unit == "moment" else self.amount(measure, value)

    def amount(self, measure: Measure, amount: float) -> str:
        """A difference between two values, without its sign."""
        unit, amount = self.unit(measure), abs(amount)
        if unit == "count":
            return number_text(amount)
        if unit == "mean count":
            return mean_count(amount)
        if unit == "money":
            return self.money(amount)
        if unit != "distance":
            return self.duration(amount)
        if self.instance.metric and 0 < amount < 0.05:
            return f"{max(1, round(amount * 1000))} m"
        return length(self.instance, amount)

    def change(self, measure: Measure, change: float) -> str:
        """A difference as a phrase: "21.0 km more", "14 h less lateness"."""
        unit, amount = self.unit(measure), self.amount(measure, change)
        more = "more" if change > 0 else "less"
        if self.counts_routes(measure):
            return counted(abs(change), "more route" if change > 0 else "fewer route")
        if unit in ("count", "mean count"):
            return count_of(measure, abs(change), "more" if change > 0 else "fewer")
        if unit == "moment":
            return f"back {amount} {'later' if change > 0 else 'earlier'}"
        if measure is FleetMeasure.HOURS:
            return f"{amount} {more} work"
        if measure is FleetMeasure.LONGEST_WEEK:
            return f"{amount} {more} for the busiest driver"
        if measure.is_largest:
            return f"a {measure.title.lower()} {amount} {'longer' if change > 0 else 'shorter'}"
        if (unit == "distance" and self.instance.metric) or (unit == "money" and self.currency):
            return f"{amount} {more}"
        return f"{amount} {more} {measure.title.lower()}"


def doubts_and_notes(instance: Instance) -> tuple[list[str], list[str]]:
    """Its warnings: those to look into, and the routine ones."""
    said, routine = instance.warnings, set(instance.notes)
    return [text for text in said if text not in routine], [t for t in said if t in routine]


def data_note(instance: Instance) -> str:
    """Where the travel times come from, and how to read the times."""
    source = instance.travel_source.rstrip(".") or "as given with the data"
    # "An estimate" goes on from the colon, but "OSRM" keeps its capital.
    source = source if source[1:2].isupper() else source[0].lower() + source[1:]
    if not instance.metric:
        return f"Travel: {source}. All values are in the file's own units."
    clock = " The depot opens at 0:00." if instance.opens_at is None else ""
    return f"Travel: {source}.{clock} {rush_note(instance)}".rstrip()


def rules_note(instance: Instance) -> str:
    """The fleet, the hard limits and the departure rule, in a sentence."""
    if instance.max_late == float("inf"):
        late = "stops may be late"
    elif instance.max_late:
        late = f"no stop more than {duration(instance, instance.max_late)} late"
    else:
        late = "no stop may be late"
    return f"{_fleet(instance)}, leaving {DEPARTURES[instance.departure]}; {late}."


def fleet_size(instance: Instance) -> int:
    """A week's `fleet` counts each vehicle's days."""
    return len({vehicle.id for vehicle in roster(instance)}) if instance.week else instance.fleet


def _fleet(instance: Instance) -> str:
    kinds, most = instance.vehicles, f"Up to {counted(fleet_size(instance), 'vehicle')}"
    if instance.week:
        most = f"A week of {', '.join(instance.week)}, with {most.lower()}"
    if not kinds:
        load = (
            "any load" if instance.capacity == float("inf") else number_text(instance.capacity, 3)
        )
        return f"{most} carrying {load}"
    if len(kinds) > 5 or not all(kind.name for kind in kinds):
        return most
    named = [f"{kind.count} × {kind.name}" if kind.count > 1 else kind.name for kind in kinds]
    return f"{most} ({', '.join(named)})"
