"""The latest forecast of each day, renewed in the background so that no page waits long for it."""

import threading
import time
from dataclasses import dataclass

from vrpce._model.memory import give_way
from vrpce._planning.sent_day.day import SentDay
from vrpce._planning.sent_day.forecast import Forecast, as_planned, forecast
from vrpce._runs.faults import note_fault

_HOLDS_FOR = 60  # seconds of the day, while nothing is reported
_QUICK = 0.25  # seconds of processor time. A dearer forecast is followed by a pause
_PAUSE = 4  # times as long as it took
_DAYS_KEPT = 16


@dataclass
class _Entry:
    day: SentDay
    forecast: Forecast
    is_provisional: bool = True
    took: float = 0.0  # seconds of processor time
    not_before: float = 0.0  # monotonic
    renewed: threading.Event | None = None  # there while one is being made


class Forecasts:
    def __init__(self) -> None:
        self._entries: dict[str, _Entry] = {}
        self._lock = threading.Lock()
        give_way(self._forget_others)

    def _forget_others(self) -> None:
        """All but the day that was asked for last."""
        for day_id in list(self._entries)[:-1]:
            self._entries.pop(day_id, None)

    def of(self, day: SentDay, now: float, patience: float) -> Forecast:
        deadline = time.monotonic() + patience
        # One that is being made may have missed the latest report, so a second may be needed.
        for _ in range(2):
            entry, renewed = self._entry(day, now)
            if not renewed or entry.took > patience:
                break
            if not renewed.wait(max(0.0, deadline - time.monotonic())):
                break
        return entry.forecast

    def _entry(self, day: SentDay, now: float) -> tuple[_Entry, threading.Event | None]:
        with self._lock:
            entry = self._entries.pop(day.facts.id, None)
            if not entry or entry.day.facts.edition < day.facts.edition:
                entry = _Entry(day, as_planned(day.plan, now))
            self._entries[day.facts.id] = entry
            if len(self._entries) > _DAYS_KEPT:
                del self._entries[next(iter(self._entries))]
            is_stale = entry.is_provisional or len(entry.day.reports) < len(day.reports)
            is_stale |= abs(max(now, 0) - max(entry.forecast.now, 0)) > _HOLDS_FOR
            if is_stale and not entry.renewed and time.monotonic() >= entry.not_before:
                entry.renewed = threading.Event()
                work = (entry, day, now, entry.renewed)
                threading.Thread(target=_renew, args=work, name="forecast", daemon=True).start()
            return entry, entry.renewed if is_stale else None


def _renew(entry: _Entry, day: SentDay, now: float, renewed: threading.Event) -> None:
    began = time.thread_time()
    try:
        entry.forecast = forecast(day, now)
    except Exception as error:
        note_fault(error, "Working out the arrival times")
    took = entry.took = time.thread_time() - began
    entry.not_before = time.monotonic() + _PAUSE * took * (took > _QUICK)
    entry.day, entry.is_provisional, entry.renewed = day, False, None
    renewed.set()
