"""The arrival windows that customers were told, and an instance that holds plans to them."""

import math
from collections.abc import Iterable
from dataclasses import replace

from vrpce._model.instance import Instance, served_rows, windows_of
from vrpce._model.objectives import TOLERANCE
from vrpce._model.plan import Plan, schedules
from vrpce._model.standing_plan import set_aside
from vrpce._model.windows import Window


def open_promises(instance: Instance) -> dict[str, Window]:
    """Those of the stops that are still to be served."""
    ahead = (
        set(instance.ids)
        - {instance.ids[row] for row in served_rows(instance)}
        - set_aside(instance)
    )
    return {stop: told for stop, told in instance.promises.items() if stop in ahead}


def planned_starts(plan: Plan) -> dict[str, float]:
    instance = plan._instance
    visits = (visit for route in schedules(instance, plan) for visit in route.visits)
    return {instance.ids[v.row]: v.start for v in visits if v.row >= instance.depots}


def broken_promises(plan: Plan) -> list[str]:
    """The stops that it leaves out, or starts outside the window that they were told."""
    starts = planned_starts(plan)
    told = open_promises(plan._instance).items()
    return [stop for stop, window in told if not is_within(window, starts.get(stop, math.inf))]


def is_within(window: Window, time: float) -> bool:
    return window[0] - TOLERANCE <= time <= window[1] + TOLERANCE


def holding_promises(instance: Instance, stops: Iterable[str]) -> Instance:
    """These stops' windows are cut to their promises, and all others have their own again."""
    windows = {stop: own for stop, own in instance.own_windows.items() if stop in instance._rows}
    replaced = {}
    for stop in set(stops) & instance.promises.keys() & instance._rows.keys():
        own = windows.get(stop) or windows_of(instance, instance.row(stop))
        opens, closes = instance.promises[stop]
        cut = [(max(a, opens), min(b, closes)) for a, b in own if a <= closes and opens <= b]
        windows[stop], replaced[stop] = tuple(cut) or own, own
    if not windows and not instance.own_windows:
        return instance
    return replace(instance, windows={**instance.windows, **windows}, own_windows=replaced)
