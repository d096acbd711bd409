"""Addresses as people write them, against made-up maps."""

import pytest

from tests.roads.maps import Map, at, metres
from vrpce._roads.addresses.index import index_of
from vrpce._roads.addresses.match import Grade
from vrpce._roads.addresses.matching import match_all

# A house as the map has it, and ways to write it.
HABITS = {
    ("Mühlenstraße", "12a"): ["Muehlenstr. 12 A", "MUHLEN STRASSE 12a", "Mühlnestraße 12a, 2. OG"],
    ("Sankt-Anna-Gasse", "4-8"): ["St. Anna-G. 6", "Sankt Annagasse 4-8/2/14", "St.-Anna-Gasse 4"],
    ("Rue de l'Église", "4 bis"): [
        "4bis r. de l eglise",
        "Bât. B, 4 BIS RUE EGLISE",
        "4 bis r. ed l'Église",
    ],
    ("Avenue du 8 Mai 1945", "17"): ["17, av. du 8 mai 1945", "17 avenue du 8 Mai 1945 Oakton"],
    ("Boulevard Saint-Michel", "3"): ["3 bd St Michel", "3 Blvd. Saint Michell, 12345 Oakton"],
    ("Via Giuseppe Garibaldi", "21/A"): ["Via Garibaldi, 21a", "v. G. Garibaldi n. 21/A"],
    ("Piazza Venti Settembre", "2"): ["P.za XX Settembre 2", "P.zza 20 Settembre, 2"],
    ("Viale Fratelli Cervi", "14R"): ["V.le F.lli Cervi 14 rosso"],
    ("Rue Jean-Jacques Rousseau", "5 ter"): ["5 T rue JJ Rousseau BP 42 12345 Oakton"],
    ("Rond-Point du Quatre-Septembre", "1"): ["1 Rd-Pt du 4 Septembre"],
    ("Paseo de María Molina", "8"): ["Pº Mª Molina n.º 8, 3.º"],
    ("Plaza del Dos de Mayo", "6"): ["Pza. 2 de Mayo, 6"],
    ("Eerste van der Helststraat", "12-H"): ["1e v.d. Helststr. 12 hs"],
    ("Sankt Eriksgatan", "44"): ["c/o Berg, S:t Eriksg. 44 lgh 1102"],
    ("Maine Avenue Northwest", "16"): ["16 Maine Ave. N.W."],
    ("Calle de Alcalá", "45"): [
        "C/ Alcala 45, 3º B",
        "calle alcalá nº 45",
        "C. de Alcalá, 45 2 izq",
    ],
    ("Avenida Francisco Pizarro", "9"): ["Avda. Fco. Pizarro 9", "Av Pizarro, 9, bajo"],
    ("Rua São João", "110"): ["R. Sao Joao, 110 - 2º Esq", "Rua S. João 110"],
    ("Van Gogh straat", "7-2"): ["Van Goghstr. 7-2", "van goghstraat 7"],
    ("St John's Road", "221B"): ["Flat 3, 221b Saint Johns Rd", "221 B St. John’s Road, Oakton"],
    ("West 42nd Street", "1500"): ["1500 W 42 St #4", "1500 W. 42nd St., Apt 4B, Oakton, NY 12345"],
    ("Fifth Avenue", "350"): ["350 5th Ave", "350 Fifth Av Suite 200"],
    ("K Street Northwest", "1000"): ["1000 K St NW", "1000 K St. N.W., Oakton", "1000 K Street NW"],
    ("N Street Southeast", "7"): ["7 N St SE"],
    ("West North Avenue", "9"): ["9 W North Ave"],
    ("North Caroline Street", "601"): ["601 Nort Caroline Street", "601 Nroth Caroline St"],
    ("Thirteenth Street", "20"): ["20 13th St", "20 13 Street"],
    ("21st Street", "20"): ["20 Twenty-First St", "20 twenty first street"],
    ("Fortieth Avenue", "20"): ["20 40th Ave"],
    ("Queens Boulevard", "34-56"): ["34-56 Queens Blvd", "#34-56 Queens Blvd"],
    ("Avenue D", "12"): ["12 Ave D"],
    ("Åboulevarden", "8"): ["Aaboulevarden 8, 2. tv", "Aboulevarden 8"],
    ("Drottninggatan", "53"): ["Drottningg. 53", "Drottninggatan 53 123 45 Oakton"],
    ("Hämeentie", "12"): ["Hameentie 12 B 34", "Hämeent. 12", "Hämeentie 12 as. 5"],
    ("Marszałkowska", "10"): ["ul. Marszalkowska 10/4", "Marszałkowska 10 m. 4, 12-345 Oakton"],
    ("Vinohradská", "1523/7"): ["Vinohradska 7", "Vinohradská 1523", "Vinohradská 1523/7"],
    ("Kossuth Lajos utca", "5"): ["Oakton, Kossuth L. u. 5.", "12345 Oakton Kossuth Lajos u 5"],
    ("İstiklal Caddesi", "30"): ["ISTIKLAL CAD. No:30", "İstiklal Cd. No: 30 Daire 4"],
    ("Тверская улица", "12 к2"): ["ул. Тверская, д. 12, корп. 2, кв. 5", "Tverskaya ul 12k2"],
    ("1-я Садовая улица", "3"): ["1-я Садовая ул., 3", "улица 1-ая Садовая 3"],
    ("Невский проспект", "28"): ["Невский пр-т, 28", "пр. Невский 28"],
    ("Court Street", "40"): ["40 Court St", "40 Cuort Street"],
    ("Plac 3 Maja", "1"): ["pl. 3-go Maja 1"],
    ("Ερμού", "15"): ["ΕΡΜΟΥ 15", "Οδός Ερμού 15", "Ermou 15"],
    ("شارع النيل", "24"): ["٢٤ شارع النيل"],
    ("中山路", "100"): ["中山路100号"],
    ("Rue Haute - Hoogstraat", "6"): ["Hoogstraat 6 bus 2", "6 rue Haute"],
}
DECOYS = [
    ("Mühlenweg", "12a"),
    ("East 42nd Street", "1500"),
    ("West 43rd Street", "1500"),
    ("Avenue C", "12"),
    ("Tweede van der Helststraat", "12-H"),
    ("Piazza Quattro Settembre", "2"),
    ("Viale Giuseppe Garibaldi", "21/A"),
    ("Тверская улица", "12 к1"),
    ("2-я Садовая улица", "3"),
    ("K Street Northeast", "1000"),
    ("L Street Northwest", "1000"),
    ("South Caroline Street", "601"),
    ("East North Avenue", "9"),
    ("Thirtieth Street", "20"),
    ("First Street", "20"),
]


def find(address, map_file, known=()):
    return match_all([address], index_of(map_file), known)[0]


def is_at(match, grade, east, north, within=5):
    return match.grade is grade and metres(match.position, at(east, north)) < within


def test_the_habits_of_many_countries(tmp_path):
    town = Map().grid()
    for k, (street, number) in enumerate([*HABITS, *DECOYS]):
        town.house((150 * k, 0), street, number, addr_city="Oakton", addr_postcode="12345")
    town = town.save(tmp_path / "town.osm")
    missed = {
        address: match
        for k, addresses in enumerate(HABITS.values())
        for address in addresses
        if not is_at(match := find(address, town), Grade.HOUSE, 150 * k, 0)
    }
    assert not missed, "\n".join(map(str, missed.items()))


@pytest.fixture
def valley(tmp_path):
    """Ashby has a boundary, Birchley a point, and Cedarton only one house that names it."""
    valley = Map()
    edge = valley.way((-900, -900), (900, -900), (900, 900), (-900, 900), (-900, -900))
    boundary = {"boundary": "administrative", "admin_level": 8, "postal_code": "1111"}
    valley.relation([("way", edge, "outer")], name="Ashby", name_fr="Frêneville", **boundary)
    valley.node((6000, 300), place="village", name="Birchley")
    valley.house((12_000, 80), "Mill Lane", "1", addr_city="Cedarton", addr_postcode="3333")
    for east in (0, 6000, 12_000):
        valley.street("High Street", (east - 200, 0), (east + 400, 0))
        valley.house((east, 10), "High Street", "5")
    valley.house((200, 10), "High Street", "25")
    valley.street("Station Road", (0, 300), (100, 300), name_cy="Heol yr Orsaf")
    valley.house((50, 310), "Station Road", "2")
    valley.house((90, 310), "Station Road", "4", addr_city="4")
    valley.node((800, 800), addr_city="Ashby", addr_housenumber="1")
    valley.node((500, 500), addr_place="Overdale", addr_housenumber="7")
    house = valley.way(
        (0, -300), (20, -300), (20, -320), (0, -320), (0, -300), addr_housenumber="9"
    )
    valley.relation([("way", house, "house")], type="associatedStreet", name="Quarry Close")
    valley.house((0, -600), "Long Row", "2")
    valley.house((200, -600), "Long Row", "22")
    valley.way((0, -600), (200, -600), addr_interpolation="even")
    court = valley.way((-500, 0), (-460, 0), (-460, 40), (-500, 40), (-500, 0))
    tags = {"addr_street": "Abbey Yard", "addr_housenumber": "1;3"}
    valley.relation([("way", court, "outer")], type="multipolygon", **tags)
    return valley.save(tmp_path / "valley.osm")


def test_a_town_or_a_postcode_tells_namesakes_apart_though_the_houses_name_neither(valley):
    for address, east in {
        "5 High Street, Ashby": 0,
        "5 High St 1111": 0,
        "5 High Street, Freneville": 0,
        "High Street 5 Birchly": 6000,
        "5 High Street, Cedarton": 12_000,
        "The Bakery, 5 High Street, 3333": 12_000,
    }.items():
        assert is_at(find(address, valley), Grade.HOUSE, east, 10), address


def test_every_way_in_which_a_map_gives_a_house(valley):
    for address, point in {
        "Overdale 7": (500, 500),
        "Station Road 4, Ashby": (90, 310),
        "9 Quarry Close": (10, -310),
        "12 Long Row": (100, -600),
        "3 Abbey Yard": (-480, 20),
        "2 Heol yr Orsaf": (50, 310),
    }.items():
        assert is_at(find(address, valley), Grade.HOUSE, *point), address


def test_namesakes_are_all_offered_and_the_nearest_to_the_other_stops_comes_first(valley):
    match = find("5 High Street", valley, known=[at(6100, 0)])
    assert is_at(match, Grade.SEVERAL, 6000, 10)
    assert {each.label for each in match.candidates} == {
        f"5 High Street, {town}" for town in ("Ashby", "Birchley", "Cedarton")
    }


@pytest.mark.parametrize(
    ("address", "grade", "doubt"),
    [
        ("25 High Street", Grade.SEVERAL, "several streets"),  # the others' 25 may be unmapped
        ("25 High Street, Birchley", Grade.STREET, "no number 25"),
        ("2a Station Road", Grade.STREET, "no number 2a"),
        ("13 Long Row", Grade.STREET, "no number 13"),
        ("Station Road", Grade.STREET, "no house number"),
        ("2 Station Road, Elmham", Grade.SEVERAL, 'does not know "Elmham"'),
        ("2 Station Road, 9999", Grade.SEVERAL, "postcode 9999"),
        ("2 Old Station Road", Grade.SEVERAL, "quite that name"),
        ("2 Station Road, Cedarton", Grade.NOT_FOUND, "in Cedarton"),
        ("2 Station Road, 3333", Grade.NOT_FOUND, "postcode 3333"),
        ("2 Station Road, 9999 Elmham", Grade.NOT_FOUND, "9999 Elmham"),
        ("2 Station Lane", Grade.SEVERAL, "quite that name"),
        ("Birchley", Grade.NOT_FOUND, "no street"),
        ("Nowhere 6, Ashby", Grade.NOT_FOUND, "no street"),
        ("'; DROP TABLE spots; -- {{7*7}} " * 99, Grade.NOT_FOUND, "no street"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_doubt_is_never_silent(valley, address, grade, doubt):
    match = find(address, valley)
    assert (match.grade, match.doubtful) == (grade, True)
    assert doubt in match.doubt


def test_a_missing_number_goes_between_its_neighbours(valley):
    assert is_at(find("15 High Street, Ashby", valley), Grade.STREET, 100, 10)


@pytest.fixture
def suburb(tmp_path):
    suburb = Map()
    suburb.street("Smith Street", *((east, 0) for east in range(0, 1000, 100)))
    for number in (3, 12, 14, 15, 87):
        suburb.house((10 * number, 10), "Smith Street", number, addr_city="Oakton")
    suburb.node((500, 30), addr_housename="Rose Cottage")
    suburb.node((600, -20), shop="bakery", name="Miller & Sons", addr_street="Smith Street")
    suburb.node((700, 20), tourism="hotel", name="Kulm")
    suburb.node((300, 20), amenity="parking", name="Town Hall")
    suburb.node((300, 300), building="train_station", name="Oakton")
    suburb.way(
        (0, 300), (20, 300), (20, 320), (0, 320), (0, 300), building="yes", name="The Maltings"
    )
    suburb.house((9000, 0), "Far Lane", 1, addr_city="Elmham")
    for east in (200, 9100):
        suburb.node((east, 50), shop="supermarket", name="Coop")
    return suburb.save(tmp_path / "suburb.osm")


@pytest.mark.parametrize(
    ("number", "grade", "house"),
    [
        *((f"{mark}12/87", Grade.HOUSE, 87) for mark in ("U", "Unit ", "Shop ", "#", "Acme, U")),
        *((flat, Grade.HOUSE, 87) for flat in ("#12-87", "Apt 12B-87", "Unit A/87", "Flat 12, 87")),
        *((both, Grade.SEVERAL, 87) for both in ("12/87", "12-87", "12 / 87", "5/87", "G01/87")),
        ("12/15", Grade.SEVERAL, 15),
        ("12/90", Grade.SEVERAL, 12),
        ("3/12-14", Grade.SEVERAL, 12),
        ("Unit 12/89", Grade.STREET, 87),
        ("12-14", Grade.HOUSE, 12),
    ],
)
def test_a_flat_before_the_house_number(suburb, number, grade, house):
    assert is_at(find(f"{number} Smith St, Oakton", suburb), grade, 10 * house, 10)


def test_both_readings_of_a_number_are_offered_and_one_after_the_street_has_only_one(suburb):
    labels = [each.label for each in find("12/15 Smith St", suburb).candidates]
    assert labels == ["15 Smith Street, Oakton", "12 Smith Street, Oakton"]
    for address in ("Smith Street 12/87 Oakton", "Smith Street, 12-87, Oakton"):
        assert is_at(find(address, suburb), Grade.HOUSE, 120, 10)


@pytest.mark.parametrize(
    ("address", "grade", "point"),
    [
        ("Rose Cottage, Smith Street, Oakton", Grade.HOUSE, (500, 30)),
        ("rose cottage smith st", Grade.HOUSE, (500, 30)),
        ("Rose Cotage, Oakton", Grade.HOUSE, (500, 30)),
        ("Miller and Sons, 60 Smith Street", Grade.HOUSE, (600, -20)),
        ("Hotel Kulm Oakton", Grade.HOUSE, (700, 20)),
        ("Maltings, Oakton", Grade.HOUSE, (10, 310)),
        ("Coop, Elmham", Grade.HOUSE, (9100, 50)),
        ("Coop, 87 Smith St, Oakton", Grade.HOUSE, (870, 10)),  # a number outranks a name
        ("Coop", Grade.SEVERAL, (9100, 50)),
        ("Miller & Sons Ltd, Oakton", Grade.HOUSE, (600, -20)),
        ("Miller, Oakton", Grade.SEVERAL, (600, -20)),
        ("Rose Cottage", Grade.SEVERAL, (500, 30)),
        ("Rose Cottage, Nowhere Road, Oakton", Grade.SEVERAL, (500, 30)),
        ("Rose Cottage, Elmham", Grade.NOT_FOUND, None),
        ("Town Hall, Oakton", Grade.NOT_FOUND, None),
        ("Oakton", Grade.NOT_FOUND, None),
    ],
)
def test_houses_and_shops_by_their_names(suburb, address, grade, point):
    match = find(address, suburb, known=[at(8000, 0)])
    assert is_at(match, grade, *point) if point else match.grade is grade
