import re

import numpy as np
import pytest

from tests.readers.samples import MATRIX, TABLE, document, notes, read, refusal, xlsx
from vrpce._readers.tables.travel.travel_choice import TravelChoice

CELLS = [line.split(",") for line in MATRIX.splitlines()]
VALUES = np.array([row[1:] for row in CELLS[1:]], dtype=float)


def own(distances=None, times=None, speed=None):
    files = (m and document(m, name) for m, name in ((distances, "km.csv"), (times, "min.csv")))
    return TravelChoice(speed, *files)


FORMS = {
    "plain": MATRIX,
    "decimal commas": MATRIX.replace(",", ";").replace(".", ","),
    "another order": "\n".join(",".join([r[0], *r[:0:-1]]) for r in [CELLS[0], *CELLS[:0:-1]]),
    "more stops than needed": MATRIX.replace("\n", ",77\n") + "77,1,1,1,1,0\n",
    "no corner cell": MATRIX[1:],
    "a title": "Distances\n\n" + MATRIX,
    "a blank diagonal": re.sub(r",0(?=[,\n])", ",", MATRIX),
    "a workbook": xlsx([CELLS[0], *([row[0], *map(float, row[1:])] for row in CELLS[1:])]),
}


@pytest.mark.parametrize("form", FORMS)
def test_matrices_are_matched_by_id_with_decimals_and_asymmetry(form):
    instance = read(TABLE, choice=own(FORMS[form], FORMS[form]))
    assert instance.distance.tolist() == VALUES.tolist()
    assert instance.travel_time.tolist() == (VALUES * 60).tolist()
    assert re.search("own distances .km.csv.*own times .min.csv", instance.travel_source)


def test_the_corner_cell_names_the_unit():
    instance = read(TABLE, choice=own("miles" + MATRIX, "seconds" + MATRIX))
    assert (instance.distance[1, 2], instance.travel_time[1, 2]) == (9 * 1.609344, 9)
    assert "the matrices imply" in notes(instance)


def test_a_time_may_be_written_as_a_clock():
    assert read(TABLE, choice=own(times=MATRIX.replace(",33", ",1:05"))).travel_time[1, 3] == 3900


def test_distances_alone_give_times_by_the_speed():
    instance = read(TABLE, choice=own(MATRIX, speed=30))
    assert instance.travel_time[1, 2] == 18 * 60
    assert "times estimated at 30 km/h" in instance.travel_source


def test_an_unlikely_unit_is_noted():
    assert "times the straight lines" in notes(read(TABLE, choice=own("metres" + MATRIX)))


@pytest.mark.parametrize("cell", ["", "null", "-1", "nan", "inf", "far", '"33,125"'])
def test_a_bad_cell_is_named_by_its_stops(cell):
    message = refusal(TABLE, choice=own(MATRIX.replace(",33", f",{cell}")))
    assert "row 3 (Bar Central): in km.csv, the value from 007 to A9 is missing" in message


def test_a_missing_id_is_named():
    assert "has no column for the id 007" in refusal(
        TABLE, choice=own(MATRIX.replace("007", "7", 1))
    )


def test_an_unreadable_matrix_does_not_hide_the_problems_of_the_table():
    message = refusal(TABLE, choice=own(b"\0\xff\0\xfe\xff" * 3), capacity=100)
    assert "km.csv: " in message
    assert "above a vehicle's capacity" in message


@pytest.mark.parametrize("title", ["Minutes at 40 km/h", "Times at 25 miles an hour", "At 40km/h"])
def test_a_speed_in_the_title_is_no_unit(title):
    choice = TravelChoice(times=document(f"{title}\n{MATRIX}", "times.csv"))
    assert read(TABLE, choice=choice).travel_time[0, 1] == 21.5 * 60
