"""Starting the method that the settings name."""

import threading
from collections.abc import Callable

from vrpce._engine.crew import Crew
from vrpce._engine.paper.method import run_paper
from vrpce._engine.problem import to_problem
from vrpce._engine.progress import Progress
from vrpce._model.plan import Plan
from vrpce._model.result import Result


def run_method(
    origin: Result,
    near: Plan | None,
    on_progress: Callable[[Result], None] | None,
    stop: threading.Event,
) -> Result:
    """Search on from `origin`. The clock starts here."""
    progress = Progress(origin, on_progress, stop)
    problem = to_problem(origin.instance)
    with Crew(origin.settings.threads) as crew:
        return run_paper(problem, progress, crew)
