"""The routes and the places in them that a job is tried in first, where all would take too long."""

from itertools import chain

import numpy as np

from vrpce._model.arrays import Floats, Ints, Records
from vrpce._model.instance import Instance, roster, state_of
from vrpce._model.jobs import Job
from vrpce._model.travel import travel_of
from vrpce._planning.routes import Routes

_FEWEST = 16  # places of a route
_UNNOTICED = 4_000_000  # visits; the route service drives them in about a quarter of a second


class NearestRoutes:
    def __init__(self, instance: Instance, routes: Routes) -> None:
        self._distance = instance.distance
        self.idle = [number for number, rows in routes.items() if not rows]
        self._used = np.array([number for number, rows in routes.items() if rows], dtype=int)
        self._rows = np.fromiter(chain(*routes.values()), dtype=int)
        self._starts = np.cumsum([0, *(len(rows) for rows in routes.values() if rows)])[:-1]

    def passing(self, job: Job) -> list[int]:
        """The vehicles with stops, by how close they pass the job."""
        away = np.minimum.reduceat(self._distance[job[0]][self._rows], self._starts)
        return list(self._used[away.argsort(kind="stable")].tolist())


class NearestPlaces:
    """For `insertions`: a route's `most` places with the least detour, those in time first."""

    def __init__(self, instance: Instance, job: Job, most: int | None = None) -> None:
        """Without `most`, as many as leave no noticeable wait if every route is tried."""
        self._instance, self._job = instance, job
        self._most = max(_FEWEST, _UNNOTICED // len(instance.ids) if most is None else most)
        self.cut_short: set[int] = set()  # the vehicles that had more

    def __call__(self, number: int, ahead: Ints, places: Records) -> Records:
        if len(places) <= self._most:
            return places
        self.cut_short.add(number)
        detours = self._detours(number, ahead, self._job[0])
        both = detours[places["first"]]
        if self._job[1:]:
            both += self._detours(number, ahead, self._job[-1])[places["last"]]
        return places[np.sort(np.argpartition(both, self._most)[: self._most])]

    def _detours(self, number: int, ahead: Ints, row: int) -> Floats:
        """For each gap. One that the windows on either side rule out comes after all others."""
        instance, vehicle = self._instance, roster(self._instance)[number]
        start, times = state_of(instance, number).place, travel_of(instance, vehicle).times
        end = row if vehicle.end is None else instance.row(vehicle.end)
        rows = np.concatenate([[row if start is None else start], ahead, [end]])
        away = times[row][rows]
        detours = away[:-1] + away[1:] - times[rows[:-1], rows[1:]]
        too_late = np.maximum.accumulate(instance.ready[rows[:-1]]) > instance.due[row]
        too_soon = np.minimum.accumulate(instance.due[rows[:0:-1]])[::-1] < instance.ready[row]
        return np.where(too_late | too_soon, detours + 2 * np.ptp(detours) + 1, detours)


def places_each(routes: Routes, visits: int) -> int:
    """How many places each of these routes can be tried with, if so many visits are driven."""
    return visits // (1 + len(routes) + sum(map(len, routes.values())))
