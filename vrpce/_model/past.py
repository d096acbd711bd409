"""What a vehicle has done by the time that its day is planned again."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from vrpce._model.fleet import Break, Cargo

Stop = TypeVar("Stop", int, str)


@dataclass(frozen=True)
class PastVisit:
    """A `Visit` that knows its stop by id."""

    stop: str
    arrival: float
    wait: float
    start: float
    delay: float
    leave: float
    drive: float
    on_board: tuple[float, ...]


@dataclass(frozen=True)
class PastRest:
    rule: Break
    start: float
    before: int


@dataclass(frozen=True, kw_only=True)
class Past:
    """No plan can change this. A leg, service or break that has begun is part of it.

    What the vehicle has on board is its `Vehicle.cargo`.
    """

    depart: float
    loaded: tuple[float, ...]
    visits: tuple[PastVisit, ...]
    rests: tuple[PastRest, ...]
    distance: float  # up to `place`, as is `driving`
    driving: float
    place: str  # where it goes on from: its last visit, or where its present leg ends
    approach: float  # the driving from its last visit to there
    arrival: float  # there
    ready: float  # when it is there with nothing left to finish, which may be before now
    breaks: tuple[Break, ...] = ()  # those still to come
    broken: bool = False
    drop_offs: tuple[str, ...] = ()  # the shipments' deliveries that it must make, in a fit order

    @property
    def stops(self) -> list[str]:
        """Reloads too."""
        return [visit.stop for visit in self.visits]

    @property
    def is_arriving(self) -> bool:
        """Whether a stop at `place` would need its setup."""
        return self.approach > 0 or not self.visits


class VehicleState(NamedTuple):
    """How a vehicle sets out on what it has yet to do: from its start, or from where it is."""

    place: int | None  # a row; None where its route begins at its first stop
    clock: float  # when it can leave
    breaks: tuple[Break, ...]  # those still to come
    cargo: Cargo | None  # None if it is loaded for its first trip as it leaves
    past: Past | None


def still_to_do(route: Sequence[Stop], done: Sequence[Stop]) -> list[Stop]:
    """`route` without the visits that are `done`."""
    behind, ahead = 0, []
    for stop in route:
        if behind < len(done) and stop == done[behind]:
            behind += 1
        else:
            ahead.append(stop)
    return ahead
