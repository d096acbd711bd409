"""`vrpce app`."""

import argparse

from vrpce._paths import APP_ROOT


def register(commands: argparse._SubParsersAction) -> None:
    parser = commands.add_parser("app", help="open the dashboard")
    parser.add_argument("--port", type=int, help="default: the first free one from 8501")
    parser.set_defaults(run=_run)


def _run(args: argparse.Namespace) -> None:
    from streamlit.web.cli import main as streamlit

    port = ["--server.port", str(args.port)] if args.port else []
    streamlit(["run", str(APP_ROOT / "app.py"), *port], prog_name="streamlit")
