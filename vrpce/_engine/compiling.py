"""Getting the kernels ready without freezing the caller."""

import contextlib
import os
import subprocess
import sys
import threading
from dataclasses import replace
from pathlib import Path
from typing import Literal

import numpy as np

from vrpce._engine.hybrid.elite import Elite
from vrpce._engine.hybrid.search import Search
from vrpce._engine.hybrid.search_data import prepare
from vrpce._engine.jit import CACHE
from vrpce._engine.kernel_cache import COMPILED
from vrpce._engine.methods import run_method
from vrpce._engine.route_service.service import RouteService
from vrpce._engine.transitions import learn
from vrpce._model.instance import Instance
from vrpce._model.objectives import Objective
from vrpce._model.result import Result
from vrpce._model.settings import Settings
from vrpce._model.shipments import Shipment

_COMPILED = CACHE / COMPILED

_lock = threading.Lock()
_loaded: set[str] = set()


def is_warm() -> bool:
    return _loaded.issuperset(_EXERCISES)


def is_cached() -> bool:
    """Whether `warm_up` will only load, in about a second, and not compile."""
    return _COMPILED.exists()


def warm_up(method: str | None = None) -> None:
    """Return when the kernels are loaded. If the cache lacks them, all are compiled first."""
    with _lock:
        wanted = [method] if method and is_cached() else list(_EXERCISES)
        if _loaded.issuperset(wanted):
            return
        # The compiler holds the interpreter's lock for seconds on end, which would starve the
        # other threads of a server. Should the child fail, this process compiles after all.
        if not is_cached() and threading.current_thread() is not threading.main_thread():
            _compile_in_child()
        for part in wanted:
            if part not in _loaded:
                _EXERCISES[part]()
                _loaded.add(part)
        with contextlib.suppress(OSError):
            _COMPILED.touch()


def _compile_in_child() -> None:
    path = os.pathsep.join([str(Path(__file__).parents[2]), *sys.path])
    with contextlib.suppress(OSError):
        subprocess.run(
            [sys.executable, "-c", f"from {__name__} import warm_up; warm_up()"],
            env=os.environ | {"PYTHONPATH": path, "VRPCE_CACHE": str(CACHE.parents[1])},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            check=False,
        )


def _toy(method: Literal["paper", "hybrid"]) -> Result:
    """The start of a tiny run, which calls a method's kernels with their real types."""
    places = np.arange(10, dtype=np.float64)
    apart = abs(places[:, None] - places)
    toy = Instance(
        name="toy",
        ids=tuple("0123456789"),
        names=("",) * 10,
        demand=np.ones(10),
        ready=places * 3 % 7,
        due=np.r_[99, places[1:] + 7],
        service=np.ones(10),
        distance=apart,
        travel_time=apart,
        capacity=4,
        fleet=9,
    )
    settings = Settings(method=method, loops=1, sample_size=9, threads=1)
    pair = (Objective.DISTANCE, Objective.DELAY)
    return Result(instance=toy, objectives=pair, settings=settings, plans=())


def _exercise_paper() -> None:
    run_method(_toy("paper"), None, None, threading.Event())


def _exercise_hybrid() -> None:
    origin = _toy("hybrid")
    prepared = prepare(origin.instance, origin.objectives)
    search = Search(prepared, Elite(origin, prepared), [1], origin.settings.alpha)
    sub = search.subproblem(distance=1)
    search.begin(sub, np.zeros(0, dtype=np.int16))
    next(search.cool(sub, 1, 1, 1))
    tours = search.tour()[None]
    search.inherit(sub, tours)
    learn(search.transitions, tours, search.alpha)


def _exercise_fleet() -> None:
    origin = _toy("hybrid")
    instance = replace(
        origin.instance, demand=np.zeros(10), shipments=(Shipment(pickup="1", delivery="2"),)
    )
    prepared = prepare(instance, origin.objectives)
    Search(prepared, Elite(replace(origin, instance=instance), prepared), [1], 1)
    RouteService(instance).evaluate(0, [1])


_EXERCISES = {"hybrid": _exercise_hybrid, "fleet": _exercise_fleet, "paper": _exercise_paper}
