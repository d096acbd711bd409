"""Too much is refused before a matrix exists."""

import io
import zipfile
from dataclasses import replace

import pytest

import vrpce
from tests.readers.samples import SOLOMON, VRPLIB, read, refusal
from vrpce._files import MAX_FILE_BYTES
from vrpce._model.formula import no_travel
from vrpce._roads.travel import Travel


def table(customers):
    return "x,y\n" + "".join(f"{k % 50},{k // 50}\n" for k in range(customers + 1))


def test_10000_customers_are_read(monkeypatch):
    monkeypatch.setattr("vrpce._readers.solomon.planar_travel", without_distances)
    text = SOLOMON + "".join(f"{k} 1 1 0 0 900 0\n" for k in range(3, 10_001))
    assert read(text).customers == 10_000


def without_distances(places, _):
    zeros = no_travel(len(places))  # which take no memory
    return Travel(zeros, zeros, "")


@pytest.mark.parametrize(
    "text",
    [
        table(10_001),
        SOLOMON + "".join(f"{k} 1 1 1 0 900 1\n" for k in range(3, 10_002)),
        VRPLIB.replace("DIMENSION : 3", "DIMENSION : 10002"),
        VRPLIB.replace("DIMENSION : 3", "DIMENSION : 1e9"),
    ],
    ids=["table", "solomon", "vrplib", "vast"],
)
def test_one_more_is_refused(text, monkeypatch):
    for allocator in ("numpy.empty", "numpy.zeros"):
        monkeypatch.setattr(allocator, lambda *_: pytest.fail("a matrix was allocated"))
    assert "more than 10,000 customers" in refusal(text)


def test_a_large_file_is_refused(tmp_path):
    with (tmp_path / "large.csv").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(vrpce.InputError, match="above the limit of 50 MB"):
        vrpce.load(tmp_path / "large.csv")


def test_a_workbook_that_unpacks_too_far_is_refused():
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as book:
        book.writestr("xl/worksheets/sheet1.xml", "")
        book.infolist()[0].file_size = 2**30
    assert "unpacks to 1,024 MB" in refusal(buffer.getvalue(), "stops.xlsx")


def test_a_day_beyond_the_papers_method_or_any_fleet_is_refused(monkeypatch):
    monkeypatch.setattr("vrpce._readers.solomon.planar_travel", without_distances)
    day = read(SOLOMON + "".join(f"{k} 1 1 0 0 900 0\n" for k in range(3, 2002)))
    with pytest.raises(vrpce.InputError, match="at most 2,000 customers"):
        vrpce.solve(day, "Z2,Z5", vrpce.Settings(method="paper"))
    heavy = replace(day, demand=[0] + [200] * 2001, fleet=-1)
    assert heavy.fleet == 2000
    with pytest.raises(vrpce.NoPlanError, match="needs more than 2,000 vehicles"):
        vrpce.solve(heavy.with_rules(vehicles=5000), "Z2")
