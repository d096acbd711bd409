"""Quotes for an order as people give it: against a plan, or against a day that is out."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from numbers import Real

import numpy as np

from vrpce._model.errors import InputError
from vrpce._model.instance import Instance
from vrpce._model.plan import Plan
from vrpce._model.windows import Window
from vrpce._planning.week import refuse_week
from vrpce._planning.what_if.quote import Quote, quotes, usual_slots
from vrpce._readers.added_orders import Order, typed_window, with_order


def quote(
    plan: Plan,
    place: str | tuple[float, float],
    amounts: float | Sequence[float] = (),
    *,
    service: float | None = None,
    needs: Iterable[str] = (),
    slots: Iterable[str] | None = None,
) -> list[Quote]:
    """What a new order would add to the cost of `plan`, in each delivery slot.

    `place` is a stop's id or name, coordinates, or an address. `amounts` has one for each load.
    `service` is in seconds, by default the day's usual. `slots` are such as "08:00-10:00", by
    default two hours each. No other stop moves to another vehicle, or becomes late or later.
    """
    refuse_week(plan._instance, "a quote")
    instance = plan._instance
    given = np.atleast_1d(np.array(amounts, dtype=float)).tolist() or [0.0] * len(instance.loads)
    if len(given) != len(instance.loads):
        loads = ", ".join(instance.loads) or "the demand"
        raise InputError(f"The order has {len(given)} amounts. Give one for each of: {loads}.")
    if service is None:
        service = float(np.median(instance.service[instance.depots :]))
    if not all(isinstance(x, Real) and 0 <= float(x) < np.inf for x in (*given, service)):
        raise InputError("The order's amounts and its service time must be numbers from 0.")
    where = place if isinstance(place, str) else ", ".join(f"{axis:.7f}" for axis in place)
    skills = [needs] if isinstance(needs, str) else list(needs)
    order = Order("", where, given, service, needs=skills)
    return quote_order(plan, lambda day: with_order(day, order), slots)


def quote_order(
    plan: Plan,
    add_order: Callable[[Instance], Instance],
    slots: Iterable[str] | None,
    told: Mapping[str, Window] | None = None,
) -> list[Quote]:
    """Without `slots`, an order that has a window of its own is quoted for that too, first."""
    instance = plan._instance
    grown = add_order(instance)
    if slots is not None:
        texts = [slots] if isinstance(slots, str) else slots
        return quotes(plan, grown, [_slot(instance, text) for text in texts], told)
    own = float(grown.ready[-1]), float(grown.due[-1])
    has_own = own[0] > 0 or own[1] < instance.closing
    return quotes(plan, grown, list(dict.fromkeys([own] * has_own + usual_slots(instance))), told)


def _slot(instance: Instance, text: str) -> Window:
    opens, _, closes = (part.strip() for part in text.replace("–", "-").partition("-"))
    if not (opens and closes):
        raise InputError(f"The slot {text!r} needs a start and an end, as in 08:00-10:00.")
    window = typed_window(instance, opens, closes, f"in the slot {text}")
    if window[0] > window[1]:
        raise InputError(f"The slot {text!r} closes before it opens. Swap the two times.")
    return window
