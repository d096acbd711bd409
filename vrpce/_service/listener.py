"""Starting and stopping the service: in its own process, or in a thread of the dashboard's."""

import ipaddress
import logging
import socket
import threading
from contextlib import suppress

import uvicorn
from filelock import FileLock, Timeout

from vrpce._model.errors import InputError
from vrpce._paths import home
from vrpce._runs.dispatch import Dispatch, dispatch
from vrpce._runs.faults import note_fault
from vrpce._storage.access import DEFAULT_PORT

LOOPBACK = "127.0.0.1"

_TIDY_EVERY = 3600  # seconds
_LAST_ANSWERS = 3  # seconds for the requests in hand, once it is told to stop


class Listener:
    """It has its port from the start, so that requests wait for `run` and are not refused."""

    def __init__(
        self,
        office: Dispatch,
        host: str = LOOPBACK,
        port: int = DEFAULT_PORT,
        roads: str | None = None,
    ) -> None:
        # FastAPI is slow to import, and most of the dashboard's sessions never start the service.
        from vrpce._service.app import create_app
        from vrpce._service.arguments import Setup

        # Paths are links. Another server in this process may give that logger a handler.
        logging.getLogger("uvicorn.access").disabled = True
        config = uvicorn.Config(
            create_app(Setup(office, roads)),
            access_log=False,
            log_config=None,
            server_header=False,
            ws="none",
            lifespan="off",
            timeout_keep_alive=30,
            timeout_graceful_shutdown=_LAST_ANSWERS,
        )
        self._office, self._server = office, uvicorn.Server(config)
        self._socket = _bound(host, port)
        address, port = self._socket.getsockname()[:2]
        self.is_local = ipaddress.ip_address(address).is_loopback
        name = socket.gethostname() if ipaddress.ip_address(address).is_unspecified else host
        self.url = f"http://{f'[{name}]' if ':' in name else name}:{port}"
        self._ended, self._lock = threading.Event(), _lock()
        try:
            office.access.change_settings(listening_at=self.url)
        except InputError:
            self._socket.close()
            raise
        with suppress(Timeout):  # another service on the same folder shows that one is running
            self._lock.acquire(timeout=1)

    def run(self) -> None:
        """Until `stop` is called, or in the main thread until Ctrl-C."""
        threading.Thread(target=self._keep_tidy, name="tidying", daemon=True).start()
        try:
            self._server.run([self._socket])
        finally:
            self._lock.release()
            self._ended.set()

    def start(self) -> None:
        threading.Thread(target=self.run, name="service", daemon=True).start()

    def stop(self) -> None:
        self._server.should_exit = True
        self._ended.wait(2 * _LAST_ANSWERS)

    def _keep_tidy(self) -> None:
        chores = [self._office.resume_searches, self._office.delete_old_personal_data]
        while not self._ended.is_set():
            for chore in chores:
                try:
                    chore()
                except Exception as error:
                    note_fault(error, "Tidying the days")
            chores = chores[-1:]
            self._ended.wait(_TIDY_EVERY)


def _bound(host: str, port: int) -> socket.socket:
    if not 0 <= port <= 65535:
        raise InputError(f"The port is {port}. Give a number up to 65535.")
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        bound = socket.create_server((host or LOOPBACK, port), family=family, backlog=2048)
        # Or else the body of an answer waits 40 ms behind its headers.
        bound.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        return bound
    except (OSError, UnicodeError) as error:
        cause = str(getattr(error, "strerror", None) or error).partition(" (while")[0]
        raise InputError(
            f"The service cannot listen on {host}, port {port}: {cause}. "
            "Choose another port, or an address that this computer has."
        ) from None


def _lock() -> FileLock:
    """Held while a service runs. The system releases it even if its process is killed."""
    return FileLock(home() / "service.lock", thread_local=False)


def running_at() -> str | None:
    """Where a service of any process listens for this VRPCE_HOME."""
    if not (home() / "service.lock").exists():
        return None
    try:
        with _lock().acquire(blocking=False):
            return None
    except Timeout:
        return dispatch().access.settings().listening_at


_in_background: list[Listener] = []
_switching = threading.Lock()


def start_in_background(
    host: str = LOOPBACK, port: int = DEFAULT_PORT, roads: str | None = None
) -> str:
    """Returns its URL. It ends with this process."""
    with _switching:
        if not _in_background:
            _in_background.append(Listener(dispatch(), host, port, roads))
            _in_background[0].start()
        return _in_background[0].url


def stop_in_background() -> None:
    with _switching:
        if _in_background:
            _in_background.pop().stop()


def is_in_background() -> bool:
    return bool(_in_background)
