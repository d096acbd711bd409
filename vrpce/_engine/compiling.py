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

from vrpce._engine import jit
from vrpce._engine.hybrid.elite import Elite
from vrpce._engine.hybrid.search import Search
from vrpce._engine.hybrid.search_data import prepare
from vrpce._engine.kernel_cache import COMPILED, KERNELS, locked
from vrpce._engine.methods import run_method
from vrpce._engine.route_service.service import RouteService
from vrpce._model.instance import Instance
from vrpce._model.objectives import Objective
from vrpce._model.result import Result
from vrpce._model.settings import Settings
from vrpce._model.shipments import Shipment

# The parts of a stage are compiled side by side. The first stage is what most runs need.
USUAL = ("hybrid", "fleet")
_STAGES = (USUAL, ("pairs", "paper"))

_compiling = {part: threading.Lock() for stage in _STAGES for part in stage}
_loading = threading.Lock()
_loaded: set[str] = set()


def is_warm(*parts: str) -> bool:
    return _loaded.issuperset(parts or _EXERCISES)


def is_cached(*parts: str) -> bool:
    """Whether `warm_up` will only load, in about a second, and not compile."""
    marks = (jit.CACHE / f"{COMPILED}-{part}" for part in parts or _EXERCISES)
    return (jit.CACHE / COMPILED).exists() or all(mark.exists() for mark in marks)


def warm_up(*parts: str) -> None:
    """Return when these parts of the kernels are loaded, or all if none is named."""
    for stage in _STAGES:
        wanted = [part for part in stage if part in (parts or stage) and part not in _loaded]
        fill_cache(*wanted, behind=not parts and stage != USUAL)
        for part in wanted:
            with _loading:
                if part not in _loaded:
                    _EXERCISES[part]()
                    _loaded.add(part)


def fill_cache(*parts: str, behind: bool = False) -> None:
    """Compile those that it lacks. If they are `behind`, the pages come first.

    Each has a process of its own: the compiler holds the interpreter's lock for seconds on end,
    which would starve the other threads of a server. Where that fails, this process compiles.
    """
    missing = [part for part in _compiling if part in parts and not is_cached(part)]
    with contextlib.ExitStack() as held:
        for part in missing:
            held.enter_context(_compiling[part])
        missing = [part for part in missing if not is_cached(part)]
        for child in [_compiler_of(part, behind) for part in missing]:
            if child:
                child.wait()
        for part in missing:
            compile_here(part)


def compile_here(part: str, behind: bool = False) -> None:
    """If another process is at it, this one waits for that."""
    if behind and hasattr(os, "nice"):
        os.nice(10)  # any lower, and a run that needs the part would starve on a busy machine
    with locked(jit.CACHE / part):
        if not is_cached(part):
            _EXERCISES[part]()
        with contextlib.suppress(OSError):
            (jit.CACHE / f"{COMPILED}-{part}").touch()
            if is_cached():
                (jit.CACHE / COMPILED).touch()


def _compiler_of(part: str, behind: bool) -> subprocess.Popen[bytes] | None:
    """None where no process can be started, or where it would not share this one's cache."""
    if jit.CACHE.parent.name != KERNELS:
        return None
    path = os.pathsep.join([str(Path(__file__).parents[2]), *sys.path])
    program = f"from {__name__} import compile_here; compile_here({part!r}, {behind})"
    try:
        return subprocess.Popen(
            [sys.executable, "-P", "-c", program],
            env=os.environ | {"PYTHONPATH": path, "VRPCE_CACHE": str(jit.CACHE.parents[1])},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
    except OSError:
        return None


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


def _exercise_fleet() -> None:
    origin = _toy("hybrid")
    _link(origin, replace(origin.instance, setup=np.ones(10)))
    RouteService(origin.instance).evaluate(0, [1])


def _exercise_pairs() -> None:
    origin, pair = _toy("hybrid"), Shipment(pickup="1", delivery="2")
    _link(origin, replace(origin.instance, demand=np.zeros(10), shipments=(pair,)))


def _link(origin: Result, instance: Instance) -> None:
    """A search off the fast path takes the addresses of its kernels as it is set up."""
    prepared = prepare(instance, origin.objectives)
    Search(prepared, Elite(replace(origin, instance=instance), prepared), [1], 1)


_EXERCISES = {
    "hybrid": _exercise_hybrid,
    "fleet": _exercise_fleet,
    "pairs": _exercise_pairs,
    "paper": _exercise_paper,
}
