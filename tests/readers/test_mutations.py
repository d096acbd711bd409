"""A damaged file gives an instance or a message that names it, and never a traceback."""

import io
import random
import re
import zipfile

import pytest

from tests.readers import samples
from tests.readers.samples import MATRIX, SOLOMON, TABLE, THREE_FILES, VRPLIB, document, read
from tests.readers.test_exported_orders import VANS, WEEK, YARD
from tests.readers.test_fleets import FLEET, ORDERS
from vrpce import InputError
from vrpce._readers import catalogue
from vrpce._readers.formats import read_standard
from vrpce._readers.tables.travel.travel_choice import TravelChoice

WORDS = [
    *(b"", b" ", b"\n", b"\r", b"\t", b",", b";", b'"', b":", b"\0", b"\xff", b"\xef\xbb\xbf"),
    *(b"0", b"-1", b"1.5", b"1,000", b"1e308", b"1e-320", b"nan", b"inf", b"null", b"9" * 400),
    *(b"depot", b"Total", b"window", b"x", b"EOF", b"24:00", b"999:59", b"12 AM", b"[]", b"{}"),
    *(b"31/02/2025 8:00", b"9999-12-31 8:00", "²".encode(), "٣".encode(), b"DEMAND_SECTION"),
]
EXPLICIT = VRPLIB.replace(
    "EUC_2D", "EXPLICIT\nEDGE_WEIGHT_FORMAT : LOWER_ROW\nEDGE_WEIGHT_SECTION\n5\n6 7"
)


def mutate(data, chance):
    for _ in range(chance.randint(1, 3)):
        parts = re.split(chance.choice([rb"([\s,;]+)", rb"([^\w.]+)", rb"(?<=\n)"]), data)
        here, there = chance.randrange(len(parts)), chance.randrange(len(parts))
        match chance.randrange(8):
            case 0:
                parts = parts[: here + 1]
            case 1:
                parts[here], parts[there] = parts[there], parts[here]
            case 2:
                parts.insert(here, parts[there])
            case 3:
                parts[here] = chance.randbytes(2)
            case _:
                parts[here] = chance.choice(WORDS)
        data = b"".join(parts)
    return data


def mutate_inside(data, chance):
    """Most damage to a zip only breaks its checksum, so this damages a sheet before packing."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as book, zipfile.ZipFile(buffer, "w") as copy:
        for name in book.namelist():
            part = book.read(name)
            copy.writestr(
                name, mutate(part, chance) if re.search("sheet1|^content", name) else part
            )
    return buffer.getvalue()


def survive(reader, data, rounds, damage=mutate):
    for seed in range(rounds):
        try:
            assert reader(damage(data, random.Random(seed))).customers >= 1
        except InputError as error:
            assert re.search(r"stops|tiny|fleet", str(error)), f"seed {seed} names no file"


def with_matrix(data):
    file = document(data, "tiny.csv")
    return read(TABLE, choice=TravelChoice(None, file, file))


def with_other_two(name):
    def reader(data):
        files = {**THREE_FILES, name: data}
        return read_standard([document(v, key) for key, v in files.items()]).finish_under()

    return reader


READERS = {
    "csv": (read, TABLE),
    "semicolons": (read, TABLE.replace(",", ";").replace(".", ",")),
    "plane": (read, "x (m),y (m),window,service\n0,0,,\n30,40,9:00-10:00,5\n1,2,23:00-1:00,1\n"),
    "orders": (lambda data: read(data, fleet=FLEET, allow_unserved=True), ORDERS),
    "vehicles": (lambda data: read(ORDERS, fleet=data, allow_unserved=True), FLEET),
    "week": (lambda data: read(data, depot=YARD, day="2027-01-12", fleet=VANS), WEEK),
    "records": (
        lambda data: read(data, depot=YARD),
        '[{"id": 1, "a": {"b": 1}, "gps": [47.1, 9.5]}]',
    ),
    "pairs": (with_matrix, "from,to,km\ndepot,007,21\ndepot,8,22\n007,8,9\nA9,depot,31\n"),
    "matrix": (with_matrix, MATRIX),
    "solomon": (read, SOLOMON),
    "vrplib": (read, VRPLIB),
    "explicit": (read, EXPLICIT),
    **{name: (with_other_two(name), text) for name, text in THREE_FILES.items()},
}

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("name", READERS)
def test_text_files(name):
    reader, text = READERS[name]
    survive(reader, text.encode(), 150)


@pytest.mark.parametrize(
    ("write", "damage"),
    [(samples.xlsx, mutate_inside), (samples.ods, mutate_inside), (samples.xls, mutate)],
)
def test_workbooks(write, damage):
    survive(read, write(samples.typed_rows()), 8, damage)


def test_saved_instances(home):
    catalogue.save_as(read(TABLE), "tiny")
    (path,) = home.rglob("*.jsonl")

    def reader(data):
        path.write_bytes(data)
        catalogue.entries()
        return catalogue.load_named("tiny")

    survive(reader, path.read_bytes(), 250)
