"""Giving a position to the stops that have only an address, and saying how sure it is."""

from collections import Counter

from vrpce._readers.addresses import NO_MAP, Address, Placed, in_words, place_addresses
from vrpce._readers.draft import Findings, Stop
from vrpce._readers.unplaced import refusal_of
from vrpce._roads.addresses.match import Grade
from vrpce._roads.map_file import MapFile

_FEW = 3  # addresses, which may all be wrong on the right map


def place_stops(
    file: str, stops: list[Stop], map_file: MapFile | None, findings: Findings
) -> list[Placed]:
    """Changes `stops`."""
    wanting = [stop for stop in stops if stop.address]
    if not wanting:
        return []
    addresses = [Address(stop.place, stop.address, stop.name, stop.id) for stop in wanting]
    placed = place_addresses(addresses, map_file, [s.position for s in stops if s.position])
    for stop, each in zip(wanting, placed, strict=True):
        stop.position = each.match.position
    grades = Counter(each.match.grade for each in placed)
    if unmapped := [each for each in placed if each.match.doubt == NO_MAP]:
        findings.problem(
            file if unmapped[1:] else unmapped[0].address.place,
            f"{len(unmapped):,} stop{'s have' if unmapped[1:] else ' has'} an address and no "
            "coordinates. Give a map of the area to look addresses up in (on the command line: "
            "--roads FILE.osm.pbf), or fill in latitude and longitude.",
        )
        return placed
    found = grades[Grade.HOUSE] + grades[Grade.CONFIRMED]
    if map_file and not found and grades[Grade.NOT_FOUND] > max(_FEW, len(placed) / 2):
        findings.problem(
            file,
            f"{grades[Grade.NOT_FOUND]:,} of {len(placed):,} addresses are not on {map_file.name}, "
            "so it seems to be a map of another place. Use one that covers them.",
        )
        return placed
    for each in placed:
        if not each.match.position:
            findings.problems.append(refusal_of(each))
        elif each.match.doubtful:
            findings.warn(each.address.place, in_words(each))
    counts = ", ".join(f"{grade} ({grades[grade]:,})" for grade in Grade if grades[grade])
    findings.note(
        file, f"the addresses were graded: {counts}. Places © OpenStreetMap contributors."
    )
    return placed
