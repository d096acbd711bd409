"""Our own OSRM servers: one a network, on the loopback, started when asked and ended with us."""

import atexit
import http.client
import json
import socket
import subprocess
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from vrpce._model.errors import InputError
from vrpce._roads import cache, programs
from vrpce._roads.network import Network

_MOST_SERVERS = 6  # every profile on two maps
_MOST_POINTS = 11_000  # in one request
_TIMEOUT = 600  # seconds


class _Server(NamedTuple):
    process: subprocess.Popen[bytes]
    port: int


_servers: dict[Path, _Server] = {}  # the one that was used last comes last
_lock = threading.Lock()


def ask(network: Network, query: str, read: Callable[[bytes], Any] = json.loads) -> Any:
    """OSRM's answer, whatever its code. A server that has died is started again."""
    for _ in range(2):
        server = _running(network)
        connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=_TIMEOUT)
        try:
            connection.request("GET", f"/{query}")
            return read(connection.getresponse().read())
        except (OSError, ValueError, http.client.HTTPException):
            programs.stop(server.process)
        finally:
            connection.close()
    raise _broken(network)


def address(network: Network) -> str:
    return f"http://127.0.0.1:{_running(network).port}"


@atexit.register
def stop_all() -> None:
    while _servers:
        programs.stop(_servers.popitem()[1].process)


def _running(network: Network) -> _Server:
    with _lock:
        server = _servers.pop(network.folder, None)
        if server and server.process.poll() is not None:
            programs.stop(server.process)
            server = None
        _servers[network.folder] = server = server or _start(network)
        if len(_servers) > _MOST_SERVERS:
            programs.stop(_servers.pop(next(iter(_servers))).process)
        return server


def _start(network: Network) -> _Server:
    for _ in range(3):  # another program may take the port first
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            port = probe.getsockname()[1]
        options = f"--ip 127.0.0.1 --port {port} --verbosity NONE --max-table-size {_MOST_POINTS}"
        options += f" --max-viaroute-size {_MOST_POINTS}"
        base = network.folder / "roads.osrm"
        process = programs.start("osrm-routed", [base, *options.split()], None)
        deadline = time.monotonic() + _TIMEOUT
        while process.poll() is None and time.monotonic() < deadline:
            try:
                socket.create_connection(("127.0.0.1", port), timeout=1).close()
            except OSError:
                time.sleep(0.02)
            else:
                return _Server(process, port)
        programs.stop(process)
    raise _broken(network)


def _broken(network: Network) -> InputError:
    cache.discard(network.folder)
    return InputError(
        "OSRM stopped while it was finding the roads: its network is damaged, or memory ran out. "
        "Try again, which builds the network anew."
    )
