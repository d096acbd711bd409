"""Where a study's tasks are done: on this machine's cores, or on a Dask cluster."""

import multiprocessing.connection
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool

from vrpce._engine.compiling import warm_up
from vrpce._model.errors import InputError
from vrpce._runs.study.tasks import Outcome, Task, perform

Outcomes = Generator[tuple[Task, Outcome], None, None]

CONNECT_SECONDS = 10

# Each process has its own matrices. This allows two for the largest day, and nine at 5,000 stops.
_MOST_CELLS = 15_100**2


def on_cores(tasks: Sequence[Task], processes: int) -> Outcomes:
    """Each task with its outcome, as they finish."""
    warm_up()  # compile once, not in every process
    cells = max((task.stops for task in tasks), default=0) ** 2
    waiting, processes = deque(tasks), min(processes, _MOST_CELLS // max(cells, 1))
    context = multiprocessing.get_context("spawn")
    while waiting:
        # The pool breaks when the system kills a process. A new one takes the remaining tasks.
        lifeline, held_end = context.Pipe(duplex=False)
        pool = ProcessPoolExecutor(processes, context, _follow, (lifeline,))
        with pool, held_end:
            yield from _outcomes(pool, waiting, lambda: processes)


def on_cluster(tasks: Sequence[Task], address: str) -> Outcomes:
    """The same through a Dask scheduler, which repeats the tasks of a worker that dies."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "--scheduler needs Dask. Install vrpce with its cluster extra, here and on the workers."
        ) from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"--scheduler {address}: no Dask scheduler answers there ({error}). "
            "Start one with `dask scheduler`, and give the address that it prints."
        ) from None
    lost = InputError(
        f"--scheduler {address}: the connection was lost. Repeat the command to resume the study."
    )
    with client:
        executor = client.get_executor(pure=False)
        try:
            for task, outcome in _outcomes(
                executor, deque(tasks), lambda: 8 + 2 * sum(client.nthreads().values())
            ):
                if client.status != "running":
                    raise lost
                yield task, outcome
        except OSError:
            raise lost from None


def _outcomes(executor: Executor, waiting: deque[Task], room: Callable[[], int]) -> Outcomes:
    """Hand over only as many tasks as keep the workers busy: each carries its instance."""
    pending: dict[Future[Outcome], Task] = {}
    broken = False
    while pending or (waiting and not broken):
        try:
            for _ in range(0 if broken else min(len(waiting), room() - len(pending))):
                future = executor.submit(perform, waiting[0])
                pending[future] = waiting.popleft()
        except BrokenProcessPool:
            broken = True
        # The timeout lets Ctrl-C through on Windows, and finds workers that have joined.
        for future in wait(pending, 1, FIRST_COMPLETED).done:
            try:
                outcome = future.result()
            except Exception as error:
                outcome = f"The worker failed ({type(error).__name__}: {error})."
            yield pending.pop(future), outcome


def _follow(lifeline: multiprocessing.connection.Connection) -> None:
    """End this worker when its study ends, however that happens, even in mid-run."""

    def watch() -> None:
        multiprocessing.connection.wait([lifeline])
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
