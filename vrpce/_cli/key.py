"""`vrpce key`."""

import argparse

from vrpce._model.units import counted
from vrpce._paths import home
from vrpce._storage.access import Access
from vrpce._storage.database import Database


def register(commands: argparse._SubParsersAction) -> None:
    parser = commands.add_parser("key", help="add, list or remove the keys of the service's API")
    parser.set_defaults(run=_list)
    actions = parser.add_subparsers(title="actions", metavar="ACTION")
    action = actions.add_parser("add", help="make a key, and print it")
    action.add_argument("name", metavar="NAME", help="who it is for")
    action.set_defaults(run=_add)
    actions.add_parser("list", help="name the keys").set_defaults(run=_list)
    action = actions.add_parser("remove", help="end a key at once")
    action.add_argument("name", metavar="NAME")
    action.set_defaults(run=lambda args: _access().remove_key(args.name))


def _access() -> Access:
    return Access(Database(home() / "runs.sqlite"))


def _add(args: argparse.Namespace) -> None:
    key = _access().add_key(args.name)
    print(f"The key for {args.name}. Copy it now, since it cannot be shown again:", key, sep="\n")


def _list(_: argparse.Namespace) -> None:
    keys = _access().keys()
    for key in keys:
        print(f"{key.created.astimezone():%Y-%m-%d}  {key.name}")
    print(f"The service has {counted(len(keys), 'key')}.")
