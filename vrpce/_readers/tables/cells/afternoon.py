"""Times on a 12-hour clock that do not say AM or PM: "9-5", "2:00 to 4:00 PM", "1:00-3:00"."""

from vrpce._readers.tables.cells.clock import Span, Time, Window, clock_text
from vrpce._readers.tables.cells.durations import DAY, HOUR
from vrpce._readers.tables.sheets.table import Column, Table

_HALF = 12 * HOUR
_NIGHT_ENDS, _DAY_STARTS, _LATEST_EVENING = 5 * HOUR, 7 * HOUR, 9 * HOUR
_FOR_NIGHT = "For the night, write 1 AM."


def settle_afternoons(
    table: Table, column: Column, rows: list[list[Window]], day_row: int | None, hours: Span
) -> list[list[Window]]:
    """The windows with those moved that can only mean the afternoon. `day_row` is the depot's."""
    times = [time for windows in rows for w in windows for time in w[:2] if isinstance(time, Time)]
    # One 14:00 or 08:30 shows a writer who uses the 24-hour clock.
    twelve = all(time.half or time.whole_day for time in times)
    by_day = any(_DAY_STARTS <= time.seconds < 19 * HOUR for time in times)
    day = None if hours[0] is None else (hours[0], hours[1] or DAY)
    if day_row is not None and rows[day_row]:
        ready, due, _ = _whole_day(_by_itself(rows[day_row][0], _DAY_STARTS, twelve), times)
        if ready:
            closes = due.seconds if due else DAY
            day = (ready.seconds, closes + DAY * (closes <= ready.seconds))
    opens = day[0] if day else _DAY_STARTS
    settled, moved, unsure, unclear = [], [], [], []
    for row, windows in enumerate(rows):
        own: list[Window] = []
        for written in windows:
            window = _by_itself(written, opens, twelve)
            window = _whole_day(window, times) if row == day_row else window
            ends = [time for time in (window.ready, window.due) if time]
            early = row != day_row and _is_loose(ends[0]) and ends[0].seconds < min(opens, 6 * HOUR)
            if all(map(_is_loose, ends)) and row != day_row and _is_later(ends, own, day):
                window = Window(_later(window.ready), _later(window.due), window.one_cell)
            elif early and not day and twelve and by_day and ends[-1].seconds <= _NIGHT_ENDS:
                unclear.append(row)
            elif early and (twelve or day) and by_day and not (day and day[1] > DAY + HOUR):
                unsure.append((row, ends[0]))
            if window != written and not (
                written.one_cell and written.due and written.due.half == "p"
            ):
                moved.append((row, window))
            own.append(window)
        settled.append(own)
    if moved:
        first = "-".join(clock_text(t.seconds) for t in moved[0][1][:2] if isinstance(t, Time))
        cause = f"times without AM or PM were read as the afternoon, as in {first}. {_FOR_NIGHT}"
        table.doubt(column, cause, [row for row, _ in moved])
    if unsure:
        cause = f"{clock_text(unsure[0][1].seconds)} is read as the morning."
        table.doubt(column, f"{cause} For the afternoon, add PM.", [row for row, _ in unsure])
    if unclear:
        table.findings.problem(
            table.place_of_rows(unclear),
            "on a 12-hour clock, this could be the night or the afternoon. Add AM or PM, or give "
            "the depot's hours.",
        )
    return settled


def _is_loose(time: Time | None) -> bool:
    return time is not None and time.half == "?" and time.seconds < _HALF


def _later(time: Time | None) -> Time | None:
    return time and time._replace(seconds=time.seconds + _HALF, half="p")


def _by_itself(window: Window, opens: float, twelve: bool) -> Window:
    """What a window's other end shows."""
    ready, due, one_cell = window
    if not (ready and due) or (ready.date != due.date):
        return window
    if _is_loose(ready) and due.half == "p" and ready.seconds + _HALF < due.seconds:
        if one_cell or ready.seconds < min(opens, 6 * HOUR):
            return window._replace(ready=_later(ready))
    elif _is_loose(due) and due.seconds < ready.seconds < due.seconds + _HALF:
        evening = due.seconds < (_LATEST_EVENING if twelve else min(opens, _DAY_STARTS))
        if ready.half == "p" or (ready.half and evening):
            return window._replace(due=_later(due))
    return window


def _whole_day(window: Window, times: list[Time]) -> Window:
    """A depot's "7-8" lasts until the evening, if its customers' times would not fit otherwise."""
    ready, due, _ = window
    if not (ready and due and _is_loose(due) and 0 <= due.seconds - ready.seconds <= 3 * HOUR):
        return window
    fits = all(ready.seconds <= time.seconds <= due.seconds for time in times)
    return window if fits and due != ready else window._replace(due=_later(due))


def _is_later(ends: list[Time], before: list[Window], day: tuple[float, float] | None) -> bool:
    """Whether only the afternoon puts it after the last window, or within the depot's day."""
    start, end = ends[0].seconds, ends[-1].seconds
    if (
        before
        and (last := before[-1].due)
        and last.seconds >= _HALF
        and start + _HALF > last.seconds
    ):
        return start < _DAY_STARTS
    if day is None or start > end or (len(ends) == 1 and start >= 6 * HOUR):
        return False
    return end < day[0] and start + DAY > day[1] and day[0] < end + _HALF and start + _HALF < day[1]
