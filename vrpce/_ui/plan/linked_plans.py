"""The plans that addresses have lately named, for all sessions.

A run keeps only its front, so a reload would lose a pick that the search has beaten since.
"""

import threading
from collections import OrderedDict

from vrpce._model.arrays import Tour
from vrpce._model.errors import InputError
from vrpce._model.plan import Plan, measures_of, pack, plan_key, tour_of
from vrpce._runs.live_runs import live_runs

KEPT = 500

# Tours and values by run and key, oldest first. A `Plan` would keep its whole instance in memory.
_plans: OrderedDict[tuple[str, str], tuple[Tour, tuple[float, ...]]] = OrderedDict()
_lock = threading.Lock()


def keep_linked(run_id: str, plan: Plan) -> None:
    link = (run_id, plan_key(plan))
    with _lock:
        _plans[link] = tour_of(plan), measures_of(plan)
        _plans.move_to_end(link)
        if len(_plans) > KEPT:
            _plans.popitem(last=False)


def linked_plan(run_id: str, key: str) -> Plan | None:
    with _lock:
        kept = _plans.get((run_id, key))
    try:
        return pack(live_runs().get(run_id).result.instance, *kept) if kept else None
    except InputError:  # the run was deleted in another tab
        return None
