"""Where the user has said that an address lies. All else about a customer is in `customers`."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from vrpce import _paths
from vrpce._files import MAX_FILE_BYTES, read_bytes
from vrpce._model.errors import InputError
from vrpce._roads.addresses.match import Position
from vrpce._roads.addresses.words import plain
from vrpce._storage.versioned import (
    change_file,
    damage_reported,
    field,
    parse_versioned,
    revision_of,
)

VERSION = 1


class Entry(NamedTuple):
    address: str  # as it was typed
    name: str  # the customer's, since two may write the same address for different towns
    position: Position

    @property
    def key(self) -> tuple[str, str]:
        return plain(self.address), plain(self.name)


def book_path() -> Path:
    return _paths.home() / "addresses.json"


def book_revision() -> object:
    return revision_of(book_path())


def read_book() -> list[Entry]:
    """The oldest first."""
    path = book_path()
    if not path.exists():
        return []
    try:
        data = read_bytes(path, MAX_FILE_BYTES)
        document = parse_versioned(data, VERSION, str(path), "address book")
        with damage_reported(str(path)):
            return [_entry(each) for each in field(document, "addresses", list)]
    except InputError as error:
        raise InputError(f"{error} To start an empty address book, move it away.") from None


def remember(entry: Entry) -> None:
    _change(lambda entries: [*(each for each in entries if each.key != entry.key), entry])


def forget(entry: Entry) -> None:
    _change(lambda entries: [each for each in entries if each.key != entry.key])


def _entry(stored: dict[str, object]) -> Entry:
    latitude, longitude = map(float, field(stored, "position", list))
    if not (abs(latitude) <= 90 and abs(longitude) <= 180):
        raise ValueError("a position is not on the globe")
    return Entry(field(stored, "address", str), field(stored, "name", str), (latitude, longitude))


def _change(change: Callable[[list[Entry]], list[Entry]]) -> None:
    """A book that is damaged or newer cannot be read, and so is never written over."""

    def document() -> dict[str, object]:
        return {"format": VERSION, "addresses": [each._asdict() for each in change(read_book())]}

    change_file(book_path(), "address book", document)
