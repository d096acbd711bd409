"""How to search."""

import math
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Literal, get_args

from vrpce._model.errors import InputError

Method = Literal["hybrid", "paper"]

# Seconds at 50 customers. `effort_seconds` scales them.
EFFORTS = {"Quick": 3, "Standard": 10, "Thorough": 45}

_WHOLE_NUMBERS = {
    "loops": (1, 10**9),
    "seed": (0, 2**63 - 1),
    "threads": (1, 1024),
    "sample_size": (1, 100_000),
    "iterations": (1, 100_000),
}


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The method, its budget and its parameters.

    A run ends after `seconds` or `loops`, whichever comes first. With neither, `hybrid` takes the
    Standard effort and `paper` its 10 loops. One seed and `loops` alone always give one front.
    """

    method: Method = "hybrid"
    seconds: float | None = None
    loops: int | None = None  # the paper's N_m
    seed: int = 1
    threads: int | None = None  # None: all cores
    alpha: float = 0.9  # the share of a transition matrix that is learnt anew; 0 learns nothing
    sample_size: int = 2000  # N; `paper` only
    iterations: int = 25  # τ; `paper` only
    epsilon: float = 0.0001  # ε, as a share of the elite's means; `paper` only

    def __post_init__(self) -> None:
        if self.method not in get_args(Method):
            raise InputError(f"method: {self.method!r} is unknown. Use hybrid or paper.")
        for name, (least, most) in _WHOLE_NUMBERS.items():
            value = getattr(self, name)
            if value is None and name in ("loops", "threads"):
                continue
            if not isinstance(value, Integral) or not least <= int(value) <= most:
                raise InputError(f"{name} is {value!r}. Give a whole number, {least} to {most:,}.")
        for name in ("alpha", "epsilon"):
            value = getattr(self, name)
            if not isinstance(value, Real) or not 0 <= float(value) <= 1:
                raise InputError(f"{name} is {value!r}. Give a number from 0 to 1.")
        if self.seconds is not None and not (
            isinstance(self.seconds, Real) and 0 < float(self.seconds) < math.inf
        ):
            raise InputError(f"seconds is {self.seconds!r}. Give a number above 0.")


def effort_seconds(effort: str, customers: int) -> int:
    """How long one of `EFFORTS` takes: Standard is 10 s at 50 customers and 31 s at 250."""
    return max(1, round(EFFORTS[effort] * (max(customers, 10) / 50) ** 0.7))
