"""The address book, and stand-ins for Nominatim and Photon."""

import json
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import parse_qs, urlsplit

import pytest

from tests.loopback import serving
from tests.roads.maps import Map, at
from vrpce._model.errors import InputError
from vrpce._readers.addresses import Address, in_words, place_addresses
from vrpce._roads import pacing
from vrpce._roads.addresses.match import Grade
from vrpce._storage.address_book import Entry, book_path, forget, read_book, remember


@pytest.fixture
def town(tmp_path):
    town = Map().grid()
    town.house((0, 10), "Row 0", "1")
    town.house((0, 700), "Twin Lane", "5")
    town.house((700, 0), "Twin Lane", "5")
    return town.save(tmp_path / "town.osm")


def place(text, map_file, name=""):
    return place_addresses([Address("row 2", text, name)], map_file)[0]


def test_a_correction_serves_later_days_until_it_is_forgotten(town):
    entry = Entry("The Old Mill, Überweg", "", at(300, 300))
    remember(entry._replace(position=at(0, 0)))
    remember(entry)
    for map_file in (town, None):
        match = place("THE OLD MILL  UBERWEG", map_file).match
        assert (match.position, match.doubtful) == (at(300, 300), False)
    forget(entry)
    assert place(entry.address, town).match.grade is Grade.NOT_FOUND


def test_a_correction_is_not_taken_for_another_region_or_another_customer(town):
    remember(Entry("1 Row 0", "", (40.0, 3.0)))
    assert place("1 Row 0", town).match.grade is Grade.HOUSE
    remember(Entry("The Mill", "", (40.0, 3.0)))
    assert "stored for it lies outside this map" in in_words(place("The Mill", town))
    remember(Entry("5 Twin Lane", "Bakery", at(700, 0)))
    assert place("5 Twin Lane", town, "bakery").match.grade is Grade.CONFIRMED
    assert "the address book has it for Bakery" in in_words(place("5 Twin Lane", town, "Garage"))


def test_writers_at_the_same_time_lose_nothing():
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(remember, [Entry(f"Lane {k}", "", (1, 2)) for k in range(8)]))
    assert len(read_book()) == 8


def test_the_first_format_is_read(home):
    home.mkdir()
    book_path().write_text(
        '{"format": 1, "addresses": [{"address": "Mill 1", "name": "Inn", "position": [47, 9.5]}]}'
    )
    assert read_book() == [Entry("Mill 1", "Inn", (47, 9.5))]


@pytest.mark.parametrize(
    "content",
    [
        '{"format": 1, "addr',
        '{"format": 99, "addresses": []}',
        '{"format": 1, "addresses": [{"address": "a", "name": "", "position": [NaN, 2]}]}',
        '{"format": 1, "addresses": [7]}',
    ],
)
def test_a_damaged_or_newer_book_is_named_and_left_alone(home, content):
    home.mkdir()
    book_path().write_text(content)
    with pytest.raises(InputError, match=r"addresses\.json.*move it away"):
        remember(Entry("Mill 1", "", (1, 2)))
    assert book_path().read_text() == content


def nominatim(street, number, town):
    address = {"road": street, "house_number": number, "town": town}
    return [{"lat": "50.003", "lon": "10.004", "address": address}]


def photon(street, number, town):
    facts = {"street": street, "housenumber": number, "city": town}
    return {"features": [{"geometry": {"coordinates": [10.004, 50.003]}, "properties": facts}]}


@pytest.mark.parametrize(
    ("setting", "path", "answer"),
    [("VRPCE_NOMINATIM_URL", "/search", nominatim), ("VRPCE_PHOTON_URL", "/api", photon)],
)
def test_a_server_gets_only_what_the_map_lacks_and_is_not_taken_at_its_word(
    town, monkeypatch, setting, path, answer
):
    body = json.dumps(answer("Quay Street", "8", "Oakton")).encode()
    texts = ["1 Row 0", "8 Quay St, Oakton", "8 Quay St, Elmham", "9 Quay St & more"]
    addresses = [Address("row", text, "Mrs Private") for text in texts]
    monkeypatch.setattr(pacing.time, "sleep", (pauses := []).append)
    monkeypatch.setenv("VRPCE_ADDRESS_RATE", "0.01")
    with serving(lambda _: (200, body, {})) as (url, asked):
        assert place_addresses(addresses, town)[1].match.grade is Grade.NOT_FOUND
        monkeypatch.setenv(setting, url)
        for _ in range(2):
            matches = [each.match for each in place_addresses(addresses, town)]
    assert [m.grade for m in matches] == [Grade.HOUSE, Grade.HOUSE, Grade.SEVERAL, Grade.SEVERAL]
    assert matches[1].position == (50.003, 10.004)
    assert [parse_qs(urlsplit(each).query)["q"] for each in asked] == [[t] for t in texts[1:]]
    assert {urlsplit(each).path for each in asked} == {path}
    assert len(pauses) == 2 and "Private" not in "".join(asked)


@pytest.mark.parametrize("reply", [(429, b"", {}), (200, b"<html>", {}), (200, b"[{}]", {})])
def test_a_server_that_fails_is_named_and_not_asked_again(town, monkeypatch, reply):
    with serving(lambda _: reply) as (url, asked):
        monkeypatch.setenv("VRPCE_NOMINATIM_URL", url)
        placed = place_addresses([Address("row", "Row 0"), Address("row", "8 Quay St")], town)
    assert [each.match.grade for each in placed] == [Grade.STREET, Grade.NOT_FOUND]
    assert all("VRPCE_NOMINATIM_URL" in in_words(each) for each in placed)
    assert len(asked) == 1


ALBANY = {
    "house_number": "87",
    "road": "Quay Street",
    "city": "Albany",
    "county": "Kings County",
    "state": "New York",
    "postcode": "12207",
    "country": "United States",
}
HAMLET = {"house_number": "7", "hamlet": "Unterdorf", "village": "Au", "postcode": "1234"}


@pytest.mark.parametrize(
    ("text", "answer", "grade"),
    [
        ("87 Quay St, Albany, Kings County, New York", ALBANY, Grade.HOUSE),
        ("87 Quay St, Albany, Oldshire, 12207", ALBANY, Grade.HOUSE),
        ("87 Quay St Apt 401, Albany", ALBANY, Grade.HOUSE),
        ("Flat 3, 2nd floor, 87 Quay St, Albany", ALBANY, Grade.HOUSE),
        ("87 Quay St #401, Albany, NY 12207-1234, USA", ALBANY, Grade.HOUSE),
        ("U12/87 Quay St, Albany", ALBANY, Grade.HOUSE),
        ("87/12 Quay St, Albany", ALBANY, Grade.SEVERAL),
        ("87 Quay St, Albany 12999-1234", ALBANY, Grade.SEVERAL),
        ("87 Quay St, Troy 12207", ALBANY, Grade.SEVERAL),
        ("Unterdorf 7, 1234 Au", HAMLET, Grade.HOUSE),
        ("Au 7", HAMLET, Grade.HOUSE),
        ("Oberdorf 7, 1234 Au", HAMLET, Grade.SEVERAL),
        ("Kirchweg 7, Au", HAMLET, Grade.SEVERAL),
    ],
)
def test_what_nominatim_answers_is_compared_with_the_whole_address(
    monkeypatch, text, answer, grade
):
    body = json.dumps([{"lat": "50.1", "lon": "10.2", "address": answer}]).encode()
    with serving(lambda _: (200, body, {})) as (url, asked):
        monkeypatch.setenv("VRPCE_NOMINATIM_URL", url)
        (placed,) = place_addresses([Address("row", text)], None, [(50.213, 10.268)])
    assert (placed.match.grade, placed.match.position) == (grade, (50.1, 10.2))
    assert parse_qs(urlsplit(asked[0]).query)["viewbox"] == ["10,50.5,10.5,50"]
