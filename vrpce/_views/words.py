"""The objectives and their values in a manager's words."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from vrpce._model.instance import Instance
from vrpce._model.objectives import Objective
from vrpce._model.units import duration, length, moment, plain


class _Words(NamedTuple):
    title: str
    meaning: str
    best: str  # the plan at this end of a front
    better: str  # completes "No plan can ..."


_WORDS = {
    Objective.VEHICLES: _Words(
        "Vehicles", "How many vehicles leave the depot", "Fewest vehicles", "use fewer vehicles"
    ),
    Objective.DISTANCE: _Words(
        "Distance", "Driven by all vehicles together", "Shortest", "be shorter"
    ),
    Objective.MAKESPAN: _Words(
        "Last vehicle back",
        "When the last vehicle is back at the depot: the makespan",
        "Earliest finish",
        "finish earlier",
    ),
    Objective.WAITING: _Words(
        "Waiting",
        "Time spent waiting for customers to open, by all vehicles together",
        "Least waiting",
        "wait less",
    ),
    Objective.DELAY: _Words(
        "Lateness",
        "How long after their windows close customers are served, added up: the delay",
        "Most punctual",
        "be more punctual",
    ),
}


def title(objective: Objective) -> str:
    return _WORDS[objective].title


def meaning(objective: Objective) -> str:
    return f"{_WORDS[objective].meaning} ({objective.label})."


def best_title(objective: Objective) -> str:
    """What the plan with the least of `objective` is called."""
    return _WORDS[objective].best


def doing_better(objective: Objective) -> str:
    return _WORDS[objective].better


def trade_off(objectives: Sequence[Objective]) -> str:
    """What a run trades off, as in "Distance vs lateness"."""
    if len(objectives) == len(Objective):
        return "All five at once"
    return " vs ".join(title(objective) for objective in objectives).capitalize()


def counted(number: float, noun: str) -> str:
    """As in "1 plan" and "2,000 plans"."""
    return f"{number:,.0f} {noun}{'' if number == 1 else 's'}"


def time_span(seconds: float) -> str:
    """A span of computing time: "45 s", "2 min 20 s"."""
    minutes, rest = divmod(round(seconds), 60)
    if not minutes:
        return f"{plain(seconds, 1 if seconds < 1 else 0)} s"
    return f"{minutes:,} min {rest} s" if rest else f"{minutes:,} min"


def listed(parts: Sequence[str]) -> str:
    """As in "a, b and c"."""
    return " and ".join(filter(None, (", ".join(parts[:-1]), parts[-1])))


def value_text(instance: Instance, objective: Objective, value: float) -> str:
    """A value with its unit: "749.7 km", "2 h 56 min"."""
    return Notation(instance).value(objective, value)


class Notation(NamedTuple):
    """How the numbers of an instance are written: in hours and minutes, or in raw seconds."""

    instance: Instance
    raw: bool = False

    @property
    def in_hours(self) -> bool:
        return self.instance.metric and not self.raw

    def duration(self, time: float) -> str:
        if self.raw and self.instance.metric:
            return f"{plain(time)} s"
        return duration(self.instance, time)

    def moment(self, time: float) -> str:
        if self.raw and time < float("inf"):
            return self.duration(time)
        return moment(self.instance, time)

    def window(self, row: int) -> str:
        ready, due = self.instance.ready[row], self.instance.due[row]
        if due == float("inf"):
            return f"from {self.moment(ready)}" if ready else "any time"
        return f"{self.moment(ready)} to {self.moment(due)}"

    def stop(self, row: int) -> str:
        """A stop by id and name: "14 Bar Central"."""
        return f"{self.instance.ids[row]} {self.instance.names[row]}".strip()

    def value(self, objective: Objective, value: float) -> str:
        if objective is Objective.MAKESPAN:
            return self.moment(value)
        return self.amount(objective, value)

    def amount(self, objective: Objective, amount: float) -> str:
        """A difference between two values, without its sign."""
        if objective is Objective.VEHICLES:
            return plain(abs(amount))
        if objective is not Objective.DISTANCE:
            return self.duration(abs(amount))
        if self.instance.metric and 0 < abs(amount) < 0.05:
            return f"{max(1, round(abs(amount) * 1000))} m"
        return length(self.instance, abs(amount))

    def change(self, objective: Objective, change: float) -> str:
        """A difference as a phrase: "21.0 km more", "14 h less lateness"."""
        amount = self.amount(objective, change)
        more = "more" if change > 0 else "less"
        if objective is Objective.VEHICLES:
            return counted(abs(change), "more vehicle" if change > 0 else "fewer vehicle")
        if objective is Objective.MAKESPAN:
            return f"back {amount} {'later' if change > 0 else 'earlier'}"
        if objective is Objective.DISTANCE and self.instance.metric:
            return f"{amount} {more}"
        return f"{amount} {more} {title(objective).lower()}"


def data_note(instance: Instance) -> str:
    """Where the travel times come from, and how to read the times."""
    source = instance.travel_source.rstrip(".") or "as given with the data"
    # "An estimate" goes on from the colon, but "OSRM" keeps its capital.
    source = source if source[1:2].isupper() else source[0].lower() + source[1:]
    if not instance.metric:
        return f"Travel: {source}. All values are in the file's own units."
    clock = " The depot opens at 0:00." if instance.opens_at is None else ""
    return f"Travel: {source}.{clock}"


def instance_facts(instance: Instance) -> dict[str, str]:
    """An instance in five figures, by their titles."""
    if math.isinf(instance.closing):
        day = "No end"
    elif instance.opens_at is None:
        day = duration(instance, instance.closing)
    else:
        day = f"{moment(instance, 0)}–{moment(instance, instance.closing)[:5]}"
    capacity = "Any load" if math.isinf(instance.capacity) else plain(instance.capacity, 3)
    return {
        "Customers": f"{instance.customers:,}",
        "Total demand": plain(instance.demand[1:].sum()),
        "Vehicles available": f"{instance.fleet:,}",
        "A vehicle carries": capacity,
        "Working day": day,
    }


def rules_note(instance: Instance) -> str:
    """The hard limits and the departure rule, in a sentence."""
    load = "any load" if instance.capacity == float("inf") else plain(instance.capacity, 3)
    if instance.max_late == float("inf"):
        late = "stops may be late"
    elif instance.max_late:
        late = f"no stop more than {duration(instance, instance.max_late)} late"
    else:
        late = "no stop may be late"
    leave = "when the depot opens" if instance.departure == "opening" else "just in time"
    return f"Up to {counted(instance.fleet, 'vehicle')} carrying {load}, leaving {leave}; {late}."
