"""How much may be sent, and how often. docs/service.md states the same figures."""

import math
import time
from collections.abc import Hashable
from typing import NamedTuple

from vrpce._files import MAX_FILE_BYTES, MEGABYTE

REPORT_BYTES = 8 * MEGABYTE
ORDERS_BYTES = 10 * MEGABYTE
PROBLEM_BYTES = MAX_FILE_BYTES
MAX_SECONDS = 300  # of a search
SPARE_REPORTS = 1000  # of a driver in a day, beyond ten a stop

_CALLERS_KEPT = 50_000


class Rate(NamedTuple):
    at_once: int
    a_second: float


# A phone that finds a signal again may have a whole day's reports to send.
DRIVER = Rate(300, 5)
CUSTOMER = Rate(60, 1)
KEY = Rate(600, 20)
STRANGER = Rate(60, 1)  # wrong links and keys, by the caller's address


class Allowances:
    """A token bucket for each caller. Only the event loop's thread may call."""

    def __init__(self) -> None:
        self._left: dict[Hashable, tuple[float, float]] = {}  # and when that was

    def take(self, caller: Hashable, rate: Rate) -> int:
        """0, or else the seconds for which the caller must wait."""
        now = time.monotonic()
        left, then = self._left.pop(caller, (rate.at_once, now))
        left = min(rate.at_once, left + (now - then) * rate.a_second)
        self._left[caller] = (left - (left >= 1), now)
        if len(self._left) > _CALLERS_KEPT:
            del self._left[next(iter(self._left))]
        return 0 if left >= 1 else math.ceil((1 - left) / rate.a_second)
