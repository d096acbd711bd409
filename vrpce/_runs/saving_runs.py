"""The dashboard's runs that today's routes are compared with."""

from vrpce._model.instance import Instance, roster
from vrpce._model.result import Result
from vrpce._model.settings import Settings
from vrpce._planning.what_if.saving import OBJECTIVES, as_lenient_as_today
from vrpce._readers.catalogue import revision
from vrpce._runs.live_runs import Run, live_runs
from vrpce._storage.instance_file import fingerprint


def start_comparison(day: Instance, earlier: Run | None = None) -> None:
    """It starts from the plans of an `earlier` one, so the saving can only grow."""
    instance = earlier.result.instance if earlier else as_lenient_as_today(day)
    settings = Settings(seed=earlier.result.settings.seed + 1 if earlier else 1)
    plans = earlier.result.plans if earlier else ()
    start = Result(instance=instance, objectives=OBJECTIVES, settings=settings, plans=plans)
    live_runs().start_from(start, f"{day.name}: what would I save?")


def latest_comparison(day: Instance) -> Run | None:
    """Not one from before the day was saved with other orders, vehicles or routes."""
    for summary in live_runs().saved():
        if (summary.instance_name, summary.objectives) == (day.name, OBJECTIVES):
            run = live_runs().get(summary.id)
            then = run.result.instance
            is_same = fingerprint(then) == fingerprint(day) and roster(then) == roster(day)
            if day.current_routes and revision(day.name) > run.created.timestamp() * 1e9:
                is_same &= then.current_routes == day.current_routes
            if then.current_routes and not then.baseline and is_same:
                return run
    return None
