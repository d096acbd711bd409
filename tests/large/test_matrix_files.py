"""The files that can hold the matrices of the largest days."""

import gzip
import io
import json

import numpy as np
import pytest

import vrpce
from tests.readers.samples import MATRIX, TABLE, VRPLIB, document, facts, notes, read, refusal
from vrpce._readers.tables.travel import matrix_bytes
from vrpce._readers.tables.travel.travel_choice import TravelChoice

pytestmark = pytest.mark.usefixtures("as_if_large")

KM = np.array([line.split(",")[1:] for line in MATRIX.splitlines()[1:]], dtype=float)


def npy(cells):
    np.save(file := io.BytesIO(), cells)
    return file.getvalue()


def distances(content, name="matrix.npy"):
    return TravelChoice(distances=document(content, name))


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (npy(KM), "matrix.npy"),
        (npy(np.asfortranarray(KM.astype(">f4"))), "matrix.npy"),
        (npy((KM * 1000).astype(np.uint16)), "distances-metres.npy"),
        (gzip.compress(npy(KM), mtime=0), "matrix.npy.gz"),
        (gzip.compress(MATRIX.encode(), mtime=0), "matrix.csv.gz"),
    ],
    ids=["doubles", "by columns", "metres", "packed array", "packed text"],
)
def test_an_array_or_a_packed_file_is_read(content, name):
    assert read(TABLE, choice=distances(content, name)).distance == pytest.approx(KM, abs=1e-12)


def test_an_array_follows_the_rows_of_the_table_and_says_so():
    header, depot, *others = TABLE.splitlines()
    order = [1, 2, 0, 3]
    text = "\n".join([header, *others[:2], depot, others[2]])
    day = read(text, choice=distances(npy(KM[np.ix_(order, order)])))
    assert day.distance.tolist() == KM.tolist()
    assert "in the order of the table's rows, in km" in notes(day)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (npy(KM[:3]), "the shape (3, 4). Give 4 rows of 4 numbers"),
        (npy(KM.astype(object)), "it holds object values"),
        (npy(KM)[:-1], "cut short"),
        (npy(KM)[:20], "damaged"),
        (npy(np.where(KM == 9, -1, KM)), "the value from 007 to 8 is missing, negative"),
        (gzip.compress(npy(KM))[:-9], "cut short or damaged"),
        (gzip.compress(bytes(2**21)), "unpacked: the file is above the limit of 1 MB"),
    ],
    ids=["shape", "objects", "short", "header", "negative", "packed", "vast"],
)
def test_a_bad_one_is_refused(content, words, monkeypatch):
    monkeypatch.setattr(matrix_bytes, "MAX_MATRIX_BYTES", 2**20)
    assert words in refusal(TABLE, choice=distances(content))


def test_a_turned_matrix_and_a_triangle_are_read_across_tiles():
    turned = read(TABLE, choice=distances("To \\ From" + MATRIX, "km.csv"))
    assert turned.distance.tolist() == KM.T.tolist()
    half = read(TABLE, choice=distances(npy(np.tril(KM))))
    assert half.distance.tolist() == (np.tril(KM) + np.tril(KM).T).tolist()


def vroom(**changes):
    jobs = [{"id": k, "location_index": k} for k in (3, 1, 2)]
    both = {"durations": (KM * 8).tolist(), "distances": (KM * 1000).tolist()} | changes
    problem = {"matrices": {"car": both}, "vehicles": [{"id": 1, "start_index": 0}], "jobs": jobs}
    return json.dumps(problem, indent=1)


def test_a_large_vroom_file_is_read_a_row_at_a_time(monkeypatch):
    whole = facts_without_places(read(vroom(), "day.json"))
    broken = vroom().replace('"jobs"', "jobs")
    said = refusal(broken, "day.json")
    monkeypatch.setattr("vrpce._readers.vroom.large_file.MAX_FILE_BYTES", 10)
    assert facts_without_places(read(vroom(), "day.json")) == whole
    assert "line" in said and refusal(broken, "day.json") == said
    assert "row 0 of a matrix is not valid" in refusal(vroom().replace("172.0", "1 7"), "day.json")
    assert "not a list of 4 numbers" in refusal(vroom(durations=[[0, 1]] * 4), "day.json")
    assert "no number from 0 up" in refusal(vroom().replace("172.0", "null"), "day.json")


def facts_without_places(day):
    return day.ids, day.distance.tolist(), day.travel_time.tolist()


def test_only_a_file_with_a_matrix_may_be_larger(tmp_path, monkeypatch):
    weights = "EXPLICIT\nEDGE_WEIGHT_FORMAT : LOWER_ROW\nEDGE_WEIGHT_SECTION\n5\n6 7"
    (explicit := tmp_path / "explicit.vrp").write_text(VRPLIB.replace("EUC_2D", weights))
    (planar := tmp_path / "planar.vrp").write_text(VRPLIB)
    expected = facts(vrpce.load(explicit))
    monkeypatch.setattr("vrpce._readers.formats.MAX_FILE_BYTES", 100)
    assert facts(vrpce.load(explicit)) == expected
    with pytest.raises(vrpce.InputError, match="above the limit"):
        vrpce.load(planar)
