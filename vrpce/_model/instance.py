"""A routing problem: stops, travel matrices, fleet and rules."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, get_args

import numpy as np

from vrpce._model.arrays import Floats
from vrpce._model.errors import InputError

MAX_CUSTOMERS = 2000

Departure = Literal["opening", "just-in-time"]


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Instance:
    """A problem to solve. Row 0 of every array is the depot.

    Times count from the depot's opening. An open-ended `due`, `capacity` or `max_late` is
    `math.inf`. The matrices (row = from) may be asymmetric and break the triangle inequality.
    """

    name: str
    ids: tuple[str, ...]
    names: tuple[str, ...]  # "" where a stop has none
    demand: Floats
    ready: Floats
    due: Floats  # the depot's is its closing time
    service: Floats
    distance: Floats
    travel_time: Floats
    capacity: float
    fleet: int
    coordinates: Floats | None = None  # (stops, 2): latitude and longitude, or x and y
    geographic: bool = False
    metric: bool = True  # km and seconds; otherwise the file's own units
    opens_at: float | None = None  # seconds after midnight, where the day has clock times
    max_late: float = math.inf  # per stop; 0 makes the windows hard
    departure: Departure = "opening"
    travel_source: str = ""  # where the matrices come from, in words
    description: str = ""
    warnings: tuple[str, ...] = field(default=())

    def __post_init__(self) -> None:
        stops = len(self.ids)
        if not 1 <= stops - 1 <= MAX_CUSTOMERS:
            self._refuse(f"it has {max(stops - 1, 0):,} customers; give 1 to {MAX_CUSTOMERS:,}")
        if len(self._rows) < stops or len(self.names) != stops:
            self._refuse("each stop needs an id of its own and one name")
        for name in ("demand", "ready", "due", "service"):
            self._freeze(name, (stops,))
        for name in ("distance", "travel_time"):
            self._freeze(name, (stops, stops))
        if self.coordinates is not None:
            self._freeze("coordinates", (stops, 2))
        if self.ready[0] != 0 or (self.due < self.ready).any():
            self._refuse("the depot must open at 0, and no window may close before it opens")
        if not self.capacity > 0:
            self._refuse(f"the capacity is {self.capacity:g}; give a number above 0")
        if not isinstance(self.fleet, int | np.integer) or self.fleet < 1:
            self._refuse(f"the fleet has {self.fleet} vehicles; give a whole number from 1")
        if not self.max_late >= 0:
            self._refuse(f"the lateness cap is {self.max_late:g}; give 0 or more")
        if self.departure not in get_args(Departure):
            self._refuse(f"{self.departure!r} is no departure rule; use opening or just-in-time")

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {self.customers} customers>"

    @property
    def customers(self) -> int:
        return len(self.ids) - 1

    @property
    def closing(self) -> float:
        """When every vehicle must be back."""
        return float(self.due[0])

    def row(self, stop_id: str) -> int:
        """The row of a stop in the arrays."""
        try:
            return self._rows[stop_id]
        except KeyError:
            raise InputError(f"{self.name} has no stop with the id {stop_id!r}.") from None

    def with_rules(
        self,
        *,
        vehicles: int | None = None,
        capacity: float | None = None,
        max_late: float | None = None,
        departure: Departure | None = None,
    ) -> "Instance":
        """A copy under other rules. What is left out stays as it is."""
        return replace(
            self,
            fleet=self.fleet if vehicles is None else vehicles,
            capacity=self.capacity if capacity is None else capacity,
            max_late=self.max_late if max_late is None else max_late,
            departure=departure or self.departure,
        )

    @cached_property
    def _rows(self) -> dict[str, int]:
        return {stop_id: row for row, stop_id in enumerate(self.ids)}

    def _refuse(self, cause: str) -> None:
        raise InputError(f"{self.name}: {cause}.")

    def _freeze(self, name: str, shape: tuple[int, ...]) -> None:
        """Check one array and make it read-only, since runs and sessions share it."""
        array = np.ascontiguousarray(getattr(self, name), dtype=np.float64).view()
        if array.shape != shape:
            self._refuse(f"{name} has the shape {array.shape}, not {shape}")
        least, most = array.min(), array.max()
        if np.isnan(least) or least == -np.inf or (np.isinf(most) and name != "due"):
            self._refuse(f"{name} holds a value that is not a finite number")
        if least < 0 and name != "coordinates":
            self._refuse(f"{name} holds a negative value")
        array.flags.writeable = False
        object.__setattr__(self, name, array)


def stop_label(instance: Instance, row: int) -> str:
    """A customer as a message names it: "customer 14 (Bar Central)"."""
    name = instance.names[row]
    return f"customer {instance.ids[row]}" + (f" ({name})" if name else "")
