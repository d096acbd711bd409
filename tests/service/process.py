"""`vrpce serve` in a process of its own, on a free port of the loopback."""

import os
import re
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


class Service:
    def __init__(self, home, *flags):
        self.flags = flags
        self.home, self.port, self.said = home, 0, ""

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.stop()

    def start(self):
        """After an earlier start, on the same port."""
        self.process = subprocess.Popen(
            [sys.executable, "-m", "vrpce", "serve", "--port", str(self.port), *self.flags],
            cwd=ROOT,
            env={**os.environ, "VRPCE_HOME": str(self.home)},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        first = self.process.stdout.readline()
        if not (found := re.match(r"Listening at (http://127.0.0.1:(\d+))", first)):
            self.kill()
            raise RuntimeError(f"The service did not start:\n{first}{self.said}")
        self.url, self.port = found[1], int(found[2])
        return self

    def kill(self):
        """End it as a power cut would."""
        self.process.kill()
        self.said += self.process.communicate()[0]

    def stop(self):
        """End it as Ctrl-C would."""
        if self.process.returncode is None:
            self.process.send_signal(signal.SIGTERM if os.name == "nt" else signal.SIGINT)
            try:
                self.said += self.process.communicate(timeout=15)[0]
            except subprocess.TimeoutExpired:
                self.kill()
