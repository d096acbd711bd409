"""The columns that make up an address, under the headers of several countries."""

import pytest

from vrpce._files import Document
from vrpce._readers.tables.headers.columns import select_columns
from vrpce._readers.tables.orders.address_columns import address_of
from vrpce._readers.tables.sheets.book import read_book


def table_of(*lines):
    document = Document("orders.csv", "\n".join(lines).encode())
    return select_columns(read_book(document, None, None).orders, {})


@pytest.mark.parametrize(
    ("headers", "row", "address"),
    [
        ("Address 1,Address 2,City,Zip", "Mill,1 Row,Leeds,12345", "Mill, 1 Row, 12345 Leeds"),
        ("Address Line 1,Address Line 2,Town/City", "1 Row,,Leeds", "1 Row, Leeds"),
        ("Shipping Address1,Email address", "1 Row,a@b.example", "1 Row"),
        ("Location", "1 Row Leeds", "1 Row Leeds"),
        ("Straße,Nr.,PLZ,Ort", "Gasse,5,1010,Wien", "Gasse 5, 1010 Wien"),
        ("N°,Voie,CP,Commune", "2,rue Haute,75011,Paris", "rue Haute 2, 75011 Paris"),
        ("Via,N. civico,CAP,Città", "Via Po,5,10124,Torino", "Via Po 5, 10124 Torino"),
        ("Straat,Huisnummer,Toevoeging,Woonplaats", "Dijk,12,2,Ede", "Dijk 12-2, Ede"),
        ("Ulica,Nr domu,Miejscowość", "Długa,5,Kraków", "Długa 5, Kraków"),
        ("Ulice,Číslo popisné,PSČ", "Dlouhá,5,110 00", "Dlouhá 5, 110 00"),
        ("Katuosoite,Postinumero", "Katu 5,00100", "Katu 5, 00100"),
        ("Street,House no,Zip", "Row,5.9E+01,9494.0", "Row 59, 9494"),
        ("Adresse,Nr", "Gasse 5,17", "Gasse 5"),
    ],
)
def test_headers(headers, row, address):
    table = table_of(f"Name,{headers}", f"Yard,{row}", f"Bakery,{row}")
    assert address_of(table, 1) == address


def test_a_number_that_counts_the_rows_is_no_house_number():
    table = table_of("No,Street", "1,Mill Lane", "2,Park Row", "3,High Street")
    assert (table.text("id", 1), address_of(table, 1)) == ("2", "Park Row")
