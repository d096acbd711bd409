"""Laying the stops' windows on one working day, which may run past midnight."""

import math

from vrpce._model.windows import MAX_WINDOWS
from vrpce._readers.draft import Findings, Stop, some
from vrpce._readers.tables.cells.clock import Span, Time, Window, clock_text, day_offsets
from vrpce._readers.tables.cells.durations import DAY, HOUR
from vrpce._readers.tables.cells.times import read_times, settle_afternoons
from vrpce._readers.tables.sheets.table import Table, choose_hint
from vrpce._readers.text import quoted

WINDOW_FIELDS = ("ready", "due", "window")
CHOOSE_DAY = "Choose one day, or plan the week (on the command line: --day DATE, or --week)."

_USUAL_OPENING = 8 * HOUR
# 23:00 to 01:00 is a night's window, but 11:00 to 09:00 is a slip.
_LONGEST_NIGHT = 12 * HOUR


def read_windows(
    table: Table,
    fields: tuple[str, str, str],
    day_row: int | None = None,
    number: int = 0,
    hours: Span = (None, None),
) -> list[list[Window]]:
    """Each row's windows, from the `fields` of their starts, their ends, and both in one cell.

    `day_row` has the working day, or else `hours` may. With a `number`, only the columns of that
    number are read.
    """
    columns = [c for c in table.all(*fields) if number in (0, max(c.header.number, 1))]
    times = read_times(table, columns)
    paired: list[list[Window]] = [[] for _ in table.rows]
    for each in sorted({max(column.header.number, 1) for column in columns}):
        ends = [table.one(field, each) for field in fields[:2]]
        for row in table.rows:
            ready, due = (c and times[c.at][row] and times[c.at][row][0].ready for c in ends)
            paired[row] += [Window(ready or None, due or None)] if ready or due else []
    whole = [column for column in columns if column.field == fields[2]]
    if whole and len(whole) < len(columns) and whole[0].at >= 0:
        others = " and ".join(quoted(c.header.text) for c in columns if c not in whole)
        cause = f"{quoted(whole[0].header.text)} was taken as the window, and {others} where it is"
        table.doubt(whole[0], f"{cause} blank. If that is wrong, {table.way_out(whole[0])}.")
    rows = [[w for c in whole for w in times[c.at][row]] or paired[row] for row in table.rows]
    return (
        settle_afternoons(table, (whole or columns)[0], rows, day_row, hours) if columns else rows
    )


def set_windows(
    table: Table,
    stops: list[Stop],
    windows: list[list[Window]],
    shifts: list[Span],
    working_day: tuple[float, float] | None,
) -> None:
    """Fill in the windows of `stops`, as seconds after midnight.

    The depots come first, with one of `shifts` each: the hours of the vehicles that use it. These
    stand in for a window that is blank. `working_day` replaces the first depot's window.
    """
    findings, offsets, count = table.findings, _offsets(table, windows), len(shifts)
    if several_days := spans_several_days(windows):
        dates = some(sorted(offsets, key=offsets.__getitem__))
        cause = f"the windows have several dates ({dates}), which are planned as one trip."
        table.doubt((table.all("window", "due") or table.all("ready"))[0], f"{cause} {CHOOSE_DAY}")
    spans = [
        [span_of(stop.place, window, findings, offsets) for window in own or [Window()]]
        for stop, own in zip(stops, windows, strict=True)
    ]
    for depot, own, shift in zip(stops, spans, shifts, strict=False):
        if len(own) > 1:
            findings.warn(depot.place, "a depot has one window, so it is taken as open in between.")
        hours = _filled((own[0][0], own[-1][1]), shift)
        if depot is not stops[0]:
            hours = _filled(hours, (stops[0].ready, stops[0].due))
        elif working_day:
            if _filled(hours, working_day) != working_day:
                findings.note(depot.place, "the working day that you set replaces this window.")
            hours = working_day
        depot.ready, depot.due = _working_day(depot.place, hours, spans, findings)
    opens, closes = min(d.ready for d in stops[:count]), max(d.due for d in stops[:count])
    for stop, written, own in zip(stops[count:], windows[count:], spans[count:], strict=True):
        # A clock time without a date falls on whichever day the depot is open at that time.
        fixed = any(time.date or time.bare for time in _times([written]))
        placed = sorted(on_day(span, opens, closes, fixed) for span in own)
        if len(placed) > MAX_WINDOWS:
            findings.problem(
                stop.place, f"it has {len(placed)} windows. Give {MAX_WINDOWS} at most."
            )
        elif kept := [window for window in placed if window[1] >= opens]:
            stop.ready, stop.due = kept[0][0], max(end for _, end in kept)
            stop.windows = kept if len(kept) > 1 else []
        else:
            findings.problem(
                stop.place,
                f"the window closes at {clock_text(placed[-1][1])}, before the depot opens at "
                f"{clock_text(opens)}. Start the working day earlier or correct the window; "
                "for the afternoon, write 13:00 or 1 PM.",
            )
    # Test problems on a plane have days of any length, and several dates have been said already.
    if table.geographic and not several_days:
        _note_long_day(table, stops)


def _filled(span: Span, other: Span) -> Span:
    return other[0] if span[0] is None else span[0], other[1] if span[1] is None else span[1]


def note_open_windows(table: Table, customers: list[int]) -> None:
    for column in (c for c in table.all("ready") if c.filled):
        ends = [table.one(field, max(column.header.number, 1)) for field in ("due", "window")]
        if not any(end and end.filled for end in ends):
            cause = f"{quoted(column.header.text)} opens a window, but no column closes it."
            table.doubt(column, f"{cause} If one has the closing time, {choose_hint('due')}.")
    # In some workbooks, a formula that failed or was never calculated looks like a blank.
    for column in [] if table.sheet.exact_blanks else table.all(*WINDOW_FIELDS):
        if column.filled and (rows := [row for row in customers if column.cells[row] == ""]):
            cause = "a window's time is blank, taken as no limit."
            return table.findings.note(table.place_of_rows(rows), cause)
    return None


def span_of(
    place: str, window: Window, findings: Findings, offsets: dict[str, int] | None = None
) -> Span:
    ready, due = (
        None if time is None else time.seconds + DAY * (offsets or {}).get(time.date, 0)
        for time in (window.ready, window.due)
    )
    if window.due and due is not None:
        if window.due.whole_day and not (ready is not None and ready < due):
            due += DAY
        elif due == 0 and not window.due.bare and not (ready and window.due.date):
            due = DAY  # "until 00:00"
        elif due == 0 and not ready:
            findings.warn(place, "the window closes at 00:00. For no limit, leave it blank, not 0.")
    if ready is None or due is None or due >= ready:
        return ready, due
    if 0 <= due + DAY - ready <= _LONGEST_NIGHT:
        findings.warn(place, f"the window ends the next day, at {clock_text(due)}.")
        return ready, due + DAY
    findings.problem(
        place,
        f"the window closes at {clock_text(due)}, before it opens at {clock_text(ready)}. Swap or "
        f"correct the times, or write {clock_text(due % DAY + DAY)} if it ends the next day.",
    )
    return None, None


def on_day(span: Span, opens: float, closes: float, fixed: bool = False) -> tuple[float, float]:
    """A span on the day before, the day itself or the day after: the first that meets the hours."""
    ready, due = span
    for shift in (0,) if fixed else (0, DAY, -DAY):
        start = opens if ready is None else ready + shift
        end = math.inf if due is None else due + shift
        last = DAY + shift if due is None and not fixed else end
        # "By 07:00" means tomorrow only where the depot is still open by then.
        same_day = ready is not None or shift == 0 or due is None or closes > DAY
        if last >= opens and start <= closes and same_day:
            return start, end
    return ready or 0.0, math.inf if due is None else due


def _times(rows: list[list[Window]]) -> list[Time]:
    return [time for windows in rows for w in windows for time in (w.ready, w.due) if time]


def _offsets(table: Table, rows: list[list[Window]]) -> dict[str, int]:
    offsets = day_offsets({time.date for time in _times(rows) if time.date})
    if offsets is None:
        cause = "a window's date does not exist. Write 2025-03-14 8:30, or 8:30."
        table.findings.problem(table.place, cause)
    return offsets or {}


def spans_several_days(rows: list[list[Window]]) -> bool:
    """Whether the dated windows lie further apart than one night's."""
    offsets = day_offsets({time.date for time in _times(rows) if time.date}) or {}
    moments = [DAY * offsets[t.date] + t.seconds for t in _times(rows) if t.date in offsets]
    return len(offsets) > 1 and max(moments) - min(moments) > 1.5 * _LONGEST_NIGHT


def _working_day(
    place: str, given: Span, spans: list[list[Span]], findings: Findings
) -> tuple[float, float]:
    """Where an end is not given, a day that leaves room for every customer's window."""
    opens, closes = given
    times = [time for own in spans for span in own for time in span if time is not None]
    if opens is None:
        first = min([*times, DAY if closes is None else closes])
        opens = max(0, min(_USUAL_OPENING, (first // HOUR - 1) * HOUR))
    if closes is None:
        last = max(times, default=0)
        closes = max(DAY, opens + _LONGEST_NIGHT, last + 3 * HOUR if last != DAY else 0)
    if None in given:
        findings.note(
            place,
            f"the depot's hours are not given in full, so the working day is taken as "
            f"{clock_text(opens)} to {'midnight' if closes == DAY else clock_text(closes)}.",
        )
    return opens, closes


def _note_long_day(table: Table, stops: list[Stop]) -> None:
    depot, advice = stops[0], "Check the times, and their unit in the header."
    if depot.due - depot.ready > 1.5 * DAY or depot.ready > 2 * DAY:
        hours = f"{clock_text(depot.ready)} to {clock_text(depot.due)}"
        table.findings.warn(depot.place, f"the working day, {hours}, takes days. {advice}")
    elif depot.due - depot.ready < HOUR:
        table.findings.warn(depot.place, f"the working day is shorter than an hour. {advice}")
    elif late := [stop for stop in stops if depot.due + DAY < stop.due < math.inf]:
        when = f"{clock_text(late[0].due)}, days after the depot"
        table.findings.warn(late[0].place, f"the window closes at {when}. {advice}")
