"""The factor on driving through one day, as bars."""

from collections.abc import Sequence

from vrpce._model.fleet import HOUR
from vrpce._model.rush_table import RushSpan, rush_hours_between
from vrpce._model.traffic import RushHour

_DAY = 24 * HOUR


def rush_chart(spans: Sequence[RushSpan], weekday: int) -> str:
    """HTML for `page.css`."""
    bars, clock = [], 0.0
    for rush in rush_hours_between(spans, weekday, 0, _DAY):
        bars += [RushHour(clock, rush.start, 1)] if clock < rush.start else []
        clock = min(rush.end, _DAY)
        bars.append(RushHour(rush.start, clock, rush.factor))
    bars += [RushHour(clock, _DAY, 1)] if clock < _DAY else []
    top = max(bar.factor for bar in bars)
    labels = [f"{_clock(bar.start)} to {_clock(bar.end)}: × {bar.factor:g}" for bar in bars]
    shapes = "".join(
        f'<i class="{"slow" * (bar.factor > 1)}" title="{label}" style="height: '
        f'{bar.factor / top:.1%}; width: {(bar.end - bar.start) / _DAY:.3%}"></i>'
        for bar, label in zip(bars, labels, strict=True)
    )
    ticks = "".join(f"<span>{hour}:00</span>" for hour in range(0, 25, 6))
    return (
        f'<div class="vrpce-rush" role="img" aria-label="Time to drive. {"; ".join(labels)}">'
        f"<span>× {top:g}</span><div>{shapes}</div><p>{ticks}</p></div>"
    )


def _clock(seconds: float) -> str:
    return f"{seconds // HOUR:.0f}:{seconds % HOUR // 60:02.0f}"
