"""Starting the method that the settings name."""

import threading
from collections.abc import Callable

from vrpce._engine import exact
from vrpce._engine.elite import blank_plans
from vrpce._engine.hybrid.method import run_hybrid
from vrpce._engine.paper.method import run_paper
from vrpce._engine.problem import to_problem
from vrpce._engine.progress import Progress
from vrpce._engine.thread_pool import ThreadPool
from vrpce._model.instance import served_rows
from vrpce._model.plan import Plan
from vrpce._model.result import Result


def run_method(
    origin: Result,
    near: Plan | None,
    on_progress: Callable[[Result], None] | None,
    stop: threading.Event,
) -> Result:
    """Search on from `origin`. The clock starts here."""
    progress, instance = Progress(origin, on_progress, stop), origin.instance
    if len(served_rows(instance)) == instance.customers:
        return progress.finish(blank_plans(1, 1), optimal=True)  # everybody drives home
    with ThreadPool(origin.settings.threads) as pool:
        if origin.settings.method == "paper":
            return run_paper(to_problem(instance), progress, pool)
        if exact.applies(instance, origin.objectives):
            result = exact.run_exact(to_problem(instance), progress)
            if result.plans or not instance.allow_unserved:
                return result
        return run_hybrid(progress, pool, near)
