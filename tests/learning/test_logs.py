"""Reading a log, and `vrpce learn` and its page."""

from datetime import date

import pytest

from benchmarks.learning import made_up_log
from tests.service.days import DEPOT, ORDERS
from tests.ui.test_today_page import press, today_page
from vrpce import InputError, load
from vrpce._cli import main
from vrpce._files import Document
from vrpce._readers.driven_log import read_log
from vrpce._readers.tables.travel.travel_choice import TravelChoice
from vrpce._storage.customers import read_customers
from vrpce._storage.rush_hours import read_rush_hours
from vrpce._storage.spreads import read_spreads

HEADER = "date,vehicle,id,latitude,longitude,arrival,departure\n"


def rounds(text):
    return read_log(Document("log.csv", text.encode()), TravelChoice(), {}).rounds


def test_rows_in_any_order_make_a_round_that_may_pass_midnight():
    ((day, calls),) = rounds(
        "Datum;Driver;Customer no;Lat;Lon;Arrived;Left\n"
        "13.01.2027;Ana;K2;47,2;9,5;00:20;00:25\n"
        "13.01.2027;ana;K1;47,1;9,5;11:55 PM;12:05 AM\n"
    )
    assert day == date(2027, 1, 13)
    assert [(c.who.number, c.arrival / 60, c.departure / 60) for c in calls] == [
        ("K1", 1435, 1445),
        ("K2", 1460, 1465),
    ]
    assert [call.drive for call in calls] == [None, 1301]


def test_an_id_that_moves_is_no_customer():
    rows = (
        f"2027-01-1{k},V,1,47.{k},9.5,8:00,8:10\n2027-01-1{k},V,2,46,9.5,9:00,9:10\n"
        for k in (1, 2)
    )
    assert [call.who.number for call in rounds(HEADER + "".join(rows))[0].calls] == ["", "2"]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (HEADER.replace(",departure", "") + "2027-01-12,V,1,47,9,8:00", "holds the departure"),
        (HEADER + "2027-01-12,,1,47,9,8:00,8:10", "every row is left out"),
        (HEADER, "no stop under its header"),
        (HEADER + "2027-01-12,V,1,47,9,soon,8:10", "row 2: the arrival .soon. is not a time"),
        (HEADER + "2027-01-12,V,1,47,9,8:20,8:10", "row 2: the departure is before"),
        (HEADER + "2027-13-45,V,1,47,9,8:00,8:10", "row 2: the date"),
        (HEADER + "2027-01-12,V,1,470,9,8:00,8:10", "row 2: .* not on the globe"),
    ],
)
def test_what_is_wrong_is_named(text, said):
    with pytest.raises(InputError, match=said):
        rounds(text)


def test_nothing_changes_until_it_is_accepted(tmp_path, capsys):
    log, out = tmp_path / "log.csv", tmp_path / "rush.csv"
    log.write_bytes(made_up_log(days=8))
    assert main(["learn", str(log), "--out", str(out)]) == 0
    assert "Nothing has changed" in capsys.readouterr().out
    assert (read_spreads(), read_customers(), read_rush_hours().spans) == (None, {}, ())

    assert main(["learn", str(log), "--accept", "spreads"]) == 0
    assert load(ORDERS, depot=DEPOT).spreads == read_spreads() is not None
    assert (read_customers(), load("example-50").spreads) == ({}, None)

    assert main(["learn", str(log), "--accept"]) == 0
    order = {"Customer no": "K5", "Latitude": 47.1, "Longitude": 9.5, "Window": "8:00-12:00"}
    assert load([order], depot=DEPOT).setup[1] == read_customers()["k5"].service > 600
    written, kept = (load(ORDERS, depot=DEPOT, rush_hours=each) for each in (out, "remembered"))
    assert written.rush_hours == kept.rush_hours != ()


def test_too_little_writes_no_file(tmp_path, capsys):
    assert main(["learn", "--out", str(tmp_path / "rush.csv")]) == 2
    assert "too little to go on" in capsys.readouterr().err
    assert not (tmp_path / "rush.csv").exists()


def test_a_newer_file_of_spreads_is_refused_and_kept(home):
    home.mkdir()
    (home / "spreads.json").write_text('{"format": 99}')
    with pytest.raises(InputError, match=r"newer vrpce.*move it away"):
        load(ORDERS, depot=DEPOT)


def test_the_page_accepts_what_is_ticked():
    app = today_page(learn="1")
    assert "Accept" not in [button.label for button in app.button]
    app.file_uploader[0].upload("log.csv", made_up_log(days=8)).run()
    app.main.checkbox[1].uncheck().run()
    assert read_spreads() is None
    press(app, "Accept")
    assert read_spreads() and read_rush_hours().table.spans and not read_customers()
    press(app, "Back to the assumed spreads")
    assert read_spreads() is None
