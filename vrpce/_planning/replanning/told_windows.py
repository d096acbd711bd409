"""What customers are told when a plan goes out."""

import math
from functools import lru_cache

from vrpce._model.instance import Instance, hour_length, served_rows
from vrpce._model.objectives import TOLERANCE
from vrpce._model.plan import Plan
from vrpce._model.promises import broken_promises, planned_starts
from vrpce._model.windows import Window
from vrpce._planning.replay import shared_replay


def told_windows(plan: Plan) -> dict[str, Window]:
    """By id, for each stop that is still to come: nine days in ten, in whole five minutes.

    A window that was told earlier lasts for as long as the plans that go out keep it.
    """
    return dict(_told(plan._instance, plan))


@lru_cache(maxsize=4)
def _told(instance: Instance, plan: Plan) -> dict[str, Window]:
    served = served_rows(instance)
    starts = {i: at for i, at in planned_starts(plan).items() if instance.row(i) not in served}
    kept = instance.promises.keys() - broken_promises(plan)
    likely = shared_replay(instance, plan, "usual").windows if starts.keys() - kept else {}
    return {
        stop: instance.promises[stop]
        if stop in kept
        else rounded_window(instance, at, *likely[stop])
        for stop, at in starts.items()
    }


def rounded_window(instance: Instance, *times: float) -> Window:
    """The whole five minutes on the clock that hold all of these times."""
    step, midnight = hour_length(instance) / 12, -(instance.opens_at or 0)
    first = math.floor((min(times) - midnight + TOLERANCE / 2) / step)
    last = max(first + 1, math.ceil((max(times) - midnight - TOLERANCE / 2) / step))
    return max(0.0, midnight + first * step), midnight + last * step
