"""`vrpce serve`."""

import argparse
import gc
import sys
import threading

from vrpce._storage.access import DEFAULT_PORT


def register(commands: argparse._SubParsersAction) -> None:
    parser = commands.add_parser("serve", help="answer drivers, customers and programs")
    parser.add_argument("--port", type=int, default=DEFAULT_PORT, help="default: %(default)s")
    parser.add_argument(
        "--host",
        default="127.0.0.1",
        help="the address to listen on; default: %(default)s, which only this computer reaches",
    )
    parser.add_argument(
        "--url",
        help="how links begin, such as https://vans.example.com; it is remembered; '' clears it",
    )
    parser.add_argument(
        "--keep-days",
        type=int,
        metavar="N",
        help="delete photos, signatures and phone numbers N days after their day; it is "
        "remembered; at first 90",
    )
    parser.add_argument(
        "--roads", metavar="MAP", help="an OpenStreetMap file, for travel times and addresses"
    )
    parser.set_defaults(run=_run)


def _run(args: argparse.Namespace) -> None:
    from vrpce._engine.compiling import USUAL, is_cached, warm_up
    from vrpce._roads.map_file import open_map
    from vrpce._runs.dispatch import dispatch
    from vrpce._service.listener import Listener

    office = dispatch()
    if args.roads:
        open_map(args.roads)
    given = {"public_url": args.url, "keep_days": args.keep_days}
    office.access.change_settings(**{k: value for k, value in given.items() if value is not None})
    listener = Listener(office, args.host, args.port, args.roads)
    print(f"Listening at {listener.url}. The API is described at {listener.url}/docs.")
    print(f"Links begin with {office.access.settings().public_url or listener.url}.", flush=True)
    if not listener.is_local:
        print(
            "Warning: other computers can reach it, and plain HTTP shows links and keys to the "
            "network. Put a proxy with HTTPS in front.",
            file=sys.stderr,
        )
    if not is_cached(*USUAL):
        print("The engine compiles first, so searches wait for up to a minute.", file=sys.stderr)
    threading.Thread(target=warm_up, name="compiling", daemon=True).start()
    gc.freeze()  # a collection need not walk all that was imported
    # An answer takes the interpreter's lock many times, and would wait 5 ms for a search each time.
    sys.setswitchinterval(0.0005)
    listener.run()
