"""Goods or people that go from one stop to another."""

import math
from dataclasses import dataclass
from numbers import Real

from vrpce._model.errors import InputError


@dataclass(frozen=True, kw_only=True)
class Shipment:
    """One vehicle serves both stops, the pickup first, or else neither is served.

    The `amount` is on board in between, across reloads too. The two stops have no other demand.
    """

    pickup: str  # a stop's id
    delivery: str
    amount: tuple[float, ...] = ()  # one for each of the instance's loads; none takes no room
    max_ride: float = math.inf  # from the end of the pickup's service to the delivery's start
    name: str = ""

    def __post_init__(self) -> None:
        amount = (self.amount,) if isinstance(self.amount, Real) else self.amount
        object.__setattr__(self, "amount", tuple(map(float, amount)))
        if not all(0 <= part < math.inf for part in self.amount) or not self.max_ride >= 0:
            raise InputError(
                f"The shipment from {self.pickup} to {self.delivery} has an amount or a longest "
                "ride below 0. Give 0 or more."
            )
