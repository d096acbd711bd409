"""The five objectives, all minimised."""

from collections.abc import Iterable
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from vrpce._model.arrays import Floats
from vrpce._model.errors import InputError

DECIMALS = 6

# How far rounding error may carry a sum past a hard limit.
TOLERANCE = 10.0**-DECIMALS


class Objective(IntEnum):
    """An objective. As a number, it is its position in `Values`."""

    VEHICLES = 0
    DISTANCE = 1
    MAKESPAN = 2
    WAITING = 3
    DELAY = 4

    @property
    def label(self) -> str:
        """The paper's label, Z1 to Z5."""
        return f"Z{self + 1}"


class Values(NamedTuple):
    """What a plan costs, in km and seconds or a planar file's own units."""

    vehicles: int
    distance: float
    makespan: float
    waiting: float
    delay: float


PAPER_PAIRS = (
    (Objective.VEHICLES, Objective.MAKESPAN),
    (Objective.VEHICLES, Objective.DELAY),
    (Objective.DISTANCE, Objective.MAKESPAN),
    (Objective.DISTANCE, Objective.DELAY),
    (Objective.WAITING, Objective.MAKESPAN),
    (Objective.WAITING, Objective.DELAY),
)

_SPELLINGS = {
    **{objective.label.lower(): objective for objective in Objective},
    **{objective.name.lower(): objective for objective in Objective},
    "lateness": Objective.DELAY,
}


def rounded(values: ArrayLike) -> Floats:
    """Objective values without rounding error, so that 749.7 and 749.7000000001 are one point."""
    return np.asarray(values, dtype=np.float64).round(DECIMALS)


def to_values(five: ArrayLike) -> Values:
    """Five raw numbers as rounded `Values`."""
    vehicles, *others = rounded(five).tolist()
    return Values(int(vehicles), *others)


def parse_objectives(given: str | Iterable[str | Objective]) -> tuple[Objective, ...]:
    """Two to five objectives from labels or names, as in "Z2,Z5" or "distance,delay"."""
    objectives: list[Objective] = []
    for word in given.split(",") if isinstance(given, str) else given:
        found = word if isinstance(word, Objective) else _SPELLINGS.get(str(word).strip().lower())
        if found is None:
            known = ", ".join(f"{z.label} ({z.name.lower()})" for z in Objective)
            raise InputError(f"objectives: {word!r} is not an objective. Choose from {known}.")
        if found in objectives:
            raise InputError(f"objectives: {found.name.lower()} is given twice. Name each once.")
        objectives.append(found)
    if len(objectives) < 2:
        raise InputError("objectives: a trade-off needs at least two, such as distance,delay.")
    return tuple(objectives)
