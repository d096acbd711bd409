"""A dashboard in a process of its own, on a free port of the loopback."""

import os
import signal
import socket
import subprocess
import sys
import time
import urllib.request
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


class Server:
    """`Server(home, NAME="value")` keeps its data in `home`. A value of None unsets a variable."""

    def __init__(self, home, command=None, folder=ROOT, **environment):
        self.home, self.folder = Path(home), folder
        self.home.mkdir(parents=True, exist_ok=True)
        self.log = self.home.with_name(self.home.name + ".log")
        self.command = command or [sys.executable, "-m", "streamlit", "run", str(ROOT / "app.py")]
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self.port = probe.getsockname()[1]
        self.url = f"http://127.0.0.1:{self.port}"
        given = {
            **os.environ,
            "VRPCE_HOME": self.home,
            "STREAMLIT_SERVER_PORT": self.port,
            "STREAMLIT_SERVER_ADDRESS": "127.0.0.1",
            "STREAMLIT_SERVER_HEADLESS": "true",
            **environment,
        }
        self.environment = {name: str(value) for name, value in given.items() if value is not None}
        self.process = None

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.stop()

    def start(self):
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(
                self.command, cwd=self.folder, env=self.environment, stdout=log, stderr=log
            )
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        deadline = time.monotonic() + 120
        while time.monotonic() < deadline and self.process.poll() is None:
            try:
                direct.open(f"{self.url}/_stcore/health", timeout=5).close()
                return self
            except OSError:
                time.sleep(0.1)
        self.kill()
        raise RuntimeError(f"The dashboard did not start:\n{self.output()}")

    def kill(self):
        """End it as a power cut would."""
        self.process.kill()
        self.process.wait()

    def stop(self):
        """End it as Ctrl-C would."""
        self.process.send_signal(signal.SIGTERM if os.name == "nt" else signal.SIGINT)
        try:
            self.process.wait(15)
        except subprocess.TimeoutExpired:
            self.kill()

    def restart(self):
        """Kill it, and start it again with the same address and data."""
        self.kill()
        return self.start()

    def output(self):
        return self.log.read_text(encoding="utf-8", errors="replace")
