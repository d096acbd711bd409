"""How searches leave the cores to the pages. Only Linux offers the means."""

import os
import sys
import threading
from contextlib import suppress
from pathlib import Path

_NICENESS = 10  # a ninth of the pages' share of a contested core

_CONTESTED = 0.5  # seconds spent waiting for a core, for each second spent on it
_REST = 3  # times as long as the contested stretch
_LONGEST_REST = 1.0  # seconds

_SCHEDULER = Path("/proc/thread-self/schedstat")


def give_way_to_pages() -> None:
    """Lower the priority of this thread, and of those it starts, so that clicks come first."""
    if sys.platform == "linux":
        with suppress(OSError):
            server = os.getpriority(os.PRIO_PROCESS, os.getpid())
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), server + _NICENESS)


class Courtesy:
    """Tells one thread how long to rest, so that a browser on the same machine gets its turn.

    A priority counts only within one login session or control group, and the browser is in another.
    """

    def __init__(self) -> None:
        self._ran, self._waited = _scheduled()

    def rest(self) -> float:
        """The seconds to rest, after the work since the last call."""
        ran, waited = _scheduled()
        running, waiting = ran - self._ran, waited - self._waited
        self._ran, self._waited = ran, waited
        contested = waiting > _CONTESTED * running
        return min(_REST * (running + waiting), _LONGEST_REST) if contested else 0.0


def _scheduled() -> tuple[float, float]:
    """The seconds that this thread has spent on a core, and waiting for one."""
    try:
        ran, waited, *_ = _SCHEDULER.read_bytes().split()
    except OSError:
        return 0.0, 0.0
    return int(ran) / 1e9, int(waited) / 1e9
