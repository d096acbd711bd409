"""Private. The `vrpce` command: one module a subcommand."""

import argparse
import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from vrpce import __version__
from vrpce._model.errors import InputError

_COMMANDS = (
    "app",
    "instances",
    "check",
    "solve",
    "export",
    "replay",
    "costs",
    "what_if",
    "study",
    "customers",
    "learn",
    "serve",
    "key",
)


def main(argv: Sequence[str] | None = None) -> int:
    # Importing numba makes many objects and no garbage. Collecting would only slow the start.
    gc.set_threshold(100_000)
    parser = argparse.ArgumentParser(
        prog="vrpce",
        description="Find and compare delivery plans that trade one aim against another.",
    )
    parser.add_argument("--version", action="version", version=f"vrpce {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name in _COMMANDS:
        import_module(f"{__name__}.{name}").register(commands)
    args = parser.parse_args(argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A customer's name may not exist in the console's code page.
            stream.reconfigure(errors="replace")
    try:
        status = args.run(args) or 0
        sys.stdout.flush()
    except InputError as error:
        print(error, file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough. Python flushes once more as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    return status
