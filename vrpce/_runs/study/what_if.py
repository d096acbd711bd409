"""A What if as a study: a run for each version of each day, in each round of each repeat.

Round 0 plans the days as they are. In round 1 every version starts from those plans, and in
round 2 from its own and from the best of all the others. A repeat gives every version the same
seeds, and shares no plan with another repeat, so that the repeats show how far a search can differ.
"""

import os
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from itertools import product
from numbers import Integral
from pathlib import Path
from typing import NamedTuple

from vrpce._model.current import current_plan
from vrpce._model.errors import InputError
from vrpce._model.instance import Instance
from vrpce._model.plan import Plan
from vrpce._model.rules import has_costs
from vrpce._model.settings import Settings, effort_seconds
from vrpce._model.units import counted
from vrpce._planning.carry_over import NamedRoutes, named_routes
from vrpce._planning.week import days_of
from vrpce._planning.what_if.changes import Change, change_title, changed
from vrpce._planning.what_if.effects import (
    OBJECTIVES,
    Effect,
    Reading,
    Version,
    WhatIf,
    effect_of,
    read_together,
    recommended,
)
from vrpce._readers.what_if import with_depot_at
from vrpce._runs.study.record import StudyRecord
from vrpce._runs.study.tasks import Task, perform, study_tasks
from vrpce._storage.instance_file import fingerprint
from vrpce._storage.result_file import read_result
from vrpce._storage.what_if_file import Question

AS_IT_IS = "As it is"
REPEATS, MAX_REPEATS = 3, 20
MAX_VERSIONS = 24

_ROUNDS = 3
_STARTS = 8  # plans of one front


class _Key(NamedTuple):
    round: int
    repeat: int
    day: int
    version: str  # its title


def what_if(
    days: Instance | Iterable[Instance],
    changes: Iterable[Change] = (),
    *,
    fleet_sizes: Iterable[int] = (),
    settings: Settings | None = None,
    repeats: int = REPEATS,
    start: Iterable[Plan] = (),
    out: str | os.PathLike[str] | None = None,
    scheduler: str | None = None,
) -> WhatIf:
    """What each of `changes`, and each of `fleet_sizes`, would do to the cost of these days.

    `settings` are those of one search; a repeat has two for each version of each day. `start` has
    plans of the days that are known already. With `out`, a study's CSV, the runs are kept and a
    second call goes on from them. `scheduler` is the address of a Dask cluster.

    A week stands for its days. Where its orders have a choice, `start` must have plans of it.
    """
    from vrpce._runs.study.workers import on_cluster

    asked = question_of(days, changes, fleet_sizes, settings, repeats, start)
    with ExitStack() as stack:
        path = Path(out or Path(stack.enter_context(tempfile.TemporaryDirectory())) / "runs.csv")
        study = WhatIfStudy(asked, path)
        for tasks in study.rounds():
            here = ((task, perform(task)) for task in tasks)
            for task, outcome in on_cluster(tasks, scheduler) if scheduler else here:
                study.record.add(task, outcome)
            study.record.flush()
        return study.answer()


def question_of(
    days: Instance | Iterable[Instance],
    changes: Iterable[Change],
    fleet_sizes: Iterable[int],
    settings: Settings | None,
    repeats: int,
    start: Iterable[Plan],
) -> Question:
    """Raises `InputError` for one that cannot be answered."""
    plans = [(fingerprint(plan._instance), plan) for plan in start]

    def plans_of(orders: Instance) -> list[Plan]:
        key = fingerprint(orders) if plans else ""
        return [plan for own, plan in plans if own == key and plan._instance.week == orders.week]

    every = [days] if isinstance(days, Instance) else days
    given = [day for orders in every for day in days_of(orders, plans_of(orders))]
    tried, sizes = list(changes), list(fleet_sizes)
    if not given or len({day.name for day in given}) < len(given):
        raise InputError("Give one or more days, each with a name of its own.")
    if len({(has_costs(day), day.metric) for day in given}) > 1:
        raise InputError("These days' costs are not in one unit. Ask about each kind on its own.")
    if not all(isinstance(change, Change) for change in tried):
        raise InputError("changes: give a list of vrpce.Change, such as Change(vehicles=1).")
    if not all(isinstance(size, Integral) and size >= 1 for size in sizes):
        raise InputError("A fleet's size is a whole number from 1.")
    if not 1 <= len({*tried, *sizes}) <= MAX_VERSIONS:
        raise InputError(f"Give 1 to {MAX_VERSIONS} changes and sizes of the fleet in all.")
    if not isinstance(repeats, Integral) or not 2 <= repeats <= MAX_REPEATS:
        raise InputError(f"repeats is {repeats!r}. A range takes 2 to {MAX_REPEATS}.")
    settings = replace(settings or Settings(), method="hybrid")
    if not (settings.seconds or settings.loops):
        settings = replace(settings, seconds=search_seconds("Quick", given))
    known = []
    for day in given:
        own = [*_spread(plans_of(day)), *filter(None, [current_plan(day)])]
        known.append([*map(named_routes, own), *filter(None, [day.starting_routes])])
    return Question(given, tried, sorted({*map(int, sizes)}), settings, int(repeats), known)


def search_seconds(effort: str, days: Sequence[Instance]) -> int:
    return effort_seconds(effort, max(day.customers for day in days))


def most_runs(days: int, versions: int, repeats: int) -> int:
    """For so many versions besides the days as they are."""
    return days * repeats * (1 + (_ROUNDS - 1) * (versions + 1))


class WhatIfStudy:
    def __init__(self, question: Question, path: Path) -> None:
        self.question = question
        self._versions = [_versions_of(question, day) for day in question.days]
        self._tasks: dict[_Key, Task] = {}
        self._plans: dict[_Key, tuple[Plan, ...]] = {}
        turns, first = list(product(range(question.repeats), range(_ROUNDS))), question.settings
        settings = [replace(first, seed=first.seed + k) for k in range(len(turns))]
        for day, versions in enumerate(self._versions):
            for title, version in versions.items():
                tasks = study_tasks([version.instance], [OBJECTIVES], settings)
                for (repeat, number), task in zip(turns, tasks, strict=True):
                    if number or title == AS_IT_IS:
                        self._tasks[_Key(number, repeat, day, title)] = task
        self._keys = {task.row.run: key for key, task in self._tasks.items()}
        self.record = StudyRecord(path)

    @property
    def tasks(self) -> list[Task]:
        """Round by round. Each needs `with_starts` once those before it are done."""
        return sorted(self._tasks.values(), key=lambda task: self._keys[task.row.run][:3])

    def rounds(self) -> Iterator[list[Task]]:
        """What remains of each. A round's runs must be on record before the next is asked for."""
        for number in range(_ROUNDS):
            own = [task for key, task in self._tasks.items() if key.round == number]
            if remaining := self.record.remaining(own):
                yield [self.with_starts(task) for task in remaining]

    def with_starts(self, task: Task) -> Task:
        key = self._keys[task.row.run]
        # With nothing known, the orders are put in one by one, so that a short run has a plan too.
        starts: list[NamedRoutes] = self.question.known[key.day] or [{}]
        if key.round == 1:
            plans = self._found(key._replace(round=0, version=AS_IT_IS))
            starts = [named_routes(plan) for plan in self._best(plans)]
        elif key.round:
            earlier = key._replace(round=key.round - 1)
            others = (self._found(earlier._replace(version=v)) for v in self._versions[key.day])
            best = [*self._best(self._found(earlier)), *(self._best(own)[0] for own in others)]
            starts = [named_routes(plan) for plan in dict.fromkeys(best)]
        return task._replace(starts=tuple(starts))

    def answer(self) -> WhatIf:
        """Once all runs are done."""
        days, repeats = self.question.days, range(self.question.repeats)
        read = [[self._read(day, repeat) for repeat in repeats] for day in range(len(days))]

        def effect(title: str, titles: Sequence[str]) -> Effect:
            """`titles` are those of each day's version."""
            both = (
                {d.name: [r[t] for r in own] for d, own, t in zip(days, read, each, strict=True)}
                for each in (titles, [AS_IT_IS] * len(days))
            )
            return effect_of(title, *both)

        return WhatIf(
            days=tuple(days),
            repeats=len(repeats),
            as_it_is=effect(AS_IT_IS, [AS_IT_IS] * len(days)),
            effects=tuple(
                effect(change_title(days[0], change), [change_title(d, change) for d in days])
                for change in self.question.changes
            ),
            fleet_sizes={
                size: effect(counted(size, "vehicle"), [_size_title(d, size) for d in days])
                for size in self.question.fleet_sizes
            },
        )

    def _read(self, day: int, repeat: int) -> dict[str, Reading]:
        versions = self._versions[day]
        keys = [
            [_Key(number, repeat, day, title) for number in range(_ROUNDS)] for title in versions
        ]
        found = [[p for key in own if key in self._tasks for p in self._found(key)] for own in keys]
        return dict(zip(versions, read_together(list(versions.values()), found), strict=True))

    def _found(self, key: _Key) -> tuple[Plan, ...]:
        if key not in self._plans:
            row = self._tasks[key].row
            if failed := [r for r in self.record.rows if r.run == row.run and r.failed]:
                raise InputError(f"A search for {row.instance} failed: {failed[0].error}")
            self._plans[key] = read_result(self.record.result_path(row)).plans
        return self._plans[key]

    @staticmethod
    def _best(plans: Sequence[Plan]) -> list[Plan]:
        """The recommended one first."""
        return [recommended(plans[0]._instance, plans), *_spread(plans)]


def _spread(plans: Sequence[Plan]) -> list[Plan]:
    """A few, from the last on: that is the reliable end of a front."""
    return list(plans[:: -(len(plans) // _STARTS + 1)])


def _size_title(day: Instance, size: int) -> str:
    return AS_IT_IS if size == day.fleet else change_title(day, Change(vehicles=size - day.fleet))


def _versions_of(question: Question, day: Instance) -> dict[str, Version]:
    """By title. The first is the day as it is."""
    sizes = [
        Change(vehicles=size - day.fleet) for size in question.fleet_sizes if size != day.fleet
    ]
    changes = {AS_IT_IS: Change()}
    for change in (*question.changes, *sizes):
        if changes.setdefault(title := change_title(day, change), change) != change:
            raise InputError(f"Two changes come to {title!r}. Leave one out.")
    versions = {}
    for title, change in changes.items():
        after = changed(with_depot_at(day, change.depot) if change.depot else day, change)
        versions[title] = Version(change, replace(after, name=f"{day.name}: {title}"))
    return versions
