"""Numbers as a reader wants them: with units, and hours and minutes rather than 27720."""

import math
import re
from collections.abc import Sequence

from vrpce._model.instance import Instance

_ENDINGS = (
    (r"(?<=\w\w[dlrt])ies$", "y"),
    (r"(x|ch|sh|ss)es$", r"\1"),
    (r"(loa|shel|hal)ves$", r"\1f"),
    (r"(?<=\w\w[^isu])s$", ""),
)


def number_text(number: float, decimals: int = 1) -> str:
    """1234.50 as "1,234.5", and 12.0 as "12"."""
    text = f"{number:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def length(instance: Instance, distance: float) -> str:
    """A distance: "749.7 km"."""
    return f"{distance:,.1f} km" if instance.metric else number_text(distance)


def money(amount: float, currency: str = "") -> str:
    """An amount: "612 €", "$8.50". From 10 up, cents tell a reader nothing."""
    number = f"{amount:,.0f}" if abs(amount) >= 10 else f"{amount:.2f}".removesuffix(".00")
    return f"{currency}{number}" if currency[-1:] in set("$£¥₹") else f"{number} {currency}".strip()


def duration(instance: Instance, time: float) -> str:
    """A span of time: "2 h 56 min"."""
    if not instance.metric:
        return number_text(time)
    if 0 < time < 59.5:
        return f"{max(1, round(time))} s"
    hours, minutes = divmod(round(time / 60), 60)
    if not hours:
        return f"{minutes} min"
    return f"{hours:,} h {minutes:02} min" if minutes else f"{hours:,} h"


def moment(instance: Instance, time: float) -> str:
    """A time of the day: by the clock where the instance has one, else from the opening."""
    if math.isinf(time):
        return "no limit"
    if not instance.metric:
        return number_text(time)
    hours, minutes = divmod(round(((instance.opens_at or 0) + time) / 60), 60)
    if instance.opens_at is None:
        return f"{hours}:{minutes:02}"
    days, hours = divmod(hours, 24)
    return f"{hours:02}:{minutes:02}" + (f" +{days} d" if days else "")


def counted(number: float, noun: str) -> str:
    """As in "1 plan" and "2,000 plans"."""
    return f"{number:,.0f} {noun}{'' if number == 1 else 's'}"


def listed(parts: Sequence[str]) -> str:
    """As in "a, b and c"."""
    return " and ".join(filter(None, (", ".join(parts[:-1]), parts[-1])))


def quantity(amount: float, load: str, decimals: int = 3) -> str:
    """An amount of a load, under the name that its column has: "12 crates", "1 crate", "1 kg"."""
    number = number_text(amount, decimals)
    return f"{number} {_singular(load) if number == '1' else load}".strip()


def _singular(name: str) -> str:
    """Of an English plural, also before "of". Other names, and units such as "lbs", stay."""
    noun, of, rest = name.partition(" of ")
    for plural, singular in _ENDINGS:
        if re.search(plural, noun):
            return re.sub(plural, singular, noun) + of + rest
    return name
