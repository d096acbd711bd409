"""Placing addresses: by the address book, then by the map, then by the operator's server."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from vrpce._model.errors import InputError
from vrpce._roads.addresses.match import Candidate, Grade, Match, Position
from vrpce._roads.addresses.words import plain
from vrpce._roads.map_file import MapFile
from vrpce._roads.progress import report
from vrpce._storage.address_book import Entry, read_book, remember

NO_MAP = "there is no map to look it up in"


class Address(NamedTuple):
    place: str  # "orders.csv, row 14 (Bar Central)"
    text: str
    name: str = ""
    id: str = ""  # of its stop


class Placed(NamedTuple):
    address: Address
    match: Match
    entry: Entry | None = None  # of the address book, if that was used
    other_half: Address | None = None  # of its shipment, which is not planned without it


def place_addresses(
    addresses: Sequence[Address], map_file: MapFile | None, known: Sequence[Position] = ()
) -> list[Placed]:
    """`known` are the day's other places, which decide between equal candidates."""
    # These are slow to import, and most tables hold no address.
    from vrpce._roads.addresses.index import index_of
    from vrpce._roads.addresses.matching import match_all

    entries = read_book()
    matches = [Match(Grade.NOT_FOUND, (), NO_MAP)] * len(addresses)
    if map_file:
        index = index_of(map_file)
        matches = match_all([address.text for address in addresses], index, known)
        elsewhere = {plain(each.address) for each in entries if not index.covers(each.position)}
        entries = [entry for entry in entries if index.covers(entry.position)]
        for k, match in enumerate(matches):
            if match.doubtful and plain(addresses[k].text) in elsewhere:
                doubt = f"{match.doubt}, and the place that is stored for it lies outside this map"
                matches[k] = match._replace(doubt=doubt)
    book = defaultdict(list)
    for entry in entries:
        book[plain(entry.address)].append(entry)
    placed = [
        _with_book(address, match, book[plain(address.text)])
        for address, match in zip(addresses, matches, strict=True)
    ]
    sure = [p.match.position for p in placed if p.match.position and not p.match.doubtful]
    middle = [index.middle] if map_file and index.middle else []
    return _with_server(placed, [*known, *sure] or middle)


def remember_place(map_file: MapFile | None, entry: Entry) -> None:
    """Put a choice into the address book, unless it would not be used with this map."""
    from vrpce._roads.addresses.index import index_of

    if map_file and not index_of(map_file).covers(entry.position):
        raise InputError(
            f"That place lies outside {map_file.name}, so it was not stored. Choose one within "
            "the map's streets, or add a map that covers it."
        )
    remember(entry)


def in_words(placed: Placed) -> str:
    """Why a match is doubtful, what was made of it, and what to do."""
    match, address = placed.match, f'"{placed.address.text[:100]}"'
    listed = [f"{c.label} ({c.position[0]:.5f}, {c.position[1]:.5f})" for c in match.candidates]
    if match.grade is Grade.NOT_FOUND:
        like = f" Like it: {'; '.join(listed[:3])}." if listed else ""
        return (
            f"{address} was not found: {match.doubt}.{like} Correct it, give its latitude and "
            "longitude, or place it on the Data page."
        )
    others = f" Other candidates: {'; '.join(listed[1:])}." if listed[1:] else ""
    remedy = "Add its town" if others else "Check it"
    return (
        f"{address} is doubtful: {match.doubt}. Taken as {listed[0]}.{others} "
        f"{remedy}, or place it on the Data page."
    )


def _with_book(address: Address, match: Match, entries: list[Entry]) -> Placed:
    if not entries:
        return Placed(address, match)
    name = plain(address.name)
    entry = next((each for each in reversed(entries) if plain(each.name) == name), entries[-1])
    booked = Candidate("The place in the address book", entry.position)
    if match.grade is Grade.SEVERAL and name and plain(entry.name) not in ("", name):
        doubt = f"the address book has it for {entry.name}, but {match.doubt}"
        return Placed(address, Match(Grade.SEVERAL, (booked, *match.candidates), doubt))
    return Placed(address, Match(Grade.CONFIRMED, (booked, *match.candidates)), entry)


def _with_server(placed: list[Placed], around: list[Position]) -> list[Placed]:
    """Only what the map cannot place is sent, and nothing more once the server has failed."""
    from vrpce._roads.addresses import online

    weak = (Grade.NOT_FOUND, Grade.STREET) if online.setting() else ()
    rows = [row for row, each in enumerate(placed) if each.match.grade in weak]
    failure = ""
    for done, row in enumerate(rows):
        report("Asking the address server", done / len(rows))
        ours = theirs = placed[row].match
        try:
            theirs = ours if failure else online.ask(placed[row].address.text, around)
        except InputError as error:
            failure = str(error)
        if failure:
            ours = ours._replace(doubt=f"{ours.doubt}, and {failure}")
        elif not theirs.doubtful or (
            not ours.position and (theirs.position or not ours.candidates)
        ):
            ours = theirs
        if not around and ours.position and not ours.doubtful:
            around = [ours.position]
        placed[row] = placed[row]._replace(match=ours)
    return placed
