"""What drivers and customers can do with their links, and what they cannot."""

import base64
import http.client
import io
import re
import sqlite3
import time
from contextlib import closing
from datetime import UTC, datetime
from urllib.parse import urlsplit

import pytest
from PIL import Image

from tests.service.days import MINUTE, plan_again_and_send, send, set_clock
from vrpce._service import limits
from vrpce._storage import database as database_module


@pytest.fixture
def day(office, service):
    return send(office, minutes=60)


@pytest.fixture
def links(office, day):
    return office.access.links(day)


@pytest.fixture
def ana(web, links):
    def post(kind, stop, **more):
        event = {"id": f"{kind} {stop}", "kind": kind, "stop": stop} | more
        return web.post(f"{links.drivers['Ana']}/events", json=event)

    return post


def iso(minutes_from_now):
    return datetime.fromtimestamp(time.time() + MINUTE * minutes_from_now, UTC).isoformat()


def test_a_driver_reaches_his_own_route_only(web, links, ana, office, day):
    answer = web.get(links.drivers["Ana"])
    assert "Bakery" in answer.text and "Café &lt;b&gt;Nord" in answer.text
    assert not re.search("Dairy|A4|Ben|<b>Nord", answer.text)
    assert "A4" not in web.get(f"{links.drivers['Ana']}/state").text
    assert ana("done", "A4").status_code == ana("done", ["A1", "A4"]).status_code == 403
    ana("done", "A1", id="mine")
    web.post(f"{links.drivers['Ben']}/events", json={"id": "1", "kind": "undo", "undoes": "mine"})
    web.post(f"{links.drivers['Ben']}/events", json={"id": "2", "kind": "undo", "stop": "A1"})
    assert [s.id for s in office.state(day).stops.values() if s.state != "open"] == ["A1"]
    assert ana("undo", "A1").ok and office.state(day).stop("A1").state == "open"


def test_a_customer_sees_one_order_and_writes_nothing(web, links, ana, office, day):
    link = links.stops["A2"]
    assert not re.search(r"A1|A3|Bakery|Ana\b|47\.|423", web.get(link).text)
    event = {"id": "1", "kind": "done", "stop": "A2"}
    for url in (link, f"{link}/events", f"{link}/events".replace("/c/", "/d/")):
        assert web.post(url, json=event).status_code in (404, 405)
    assert office.day(day).reports == ()
    ana("failed", "A2", reason="Rude dog")
    text = web.get(link).text
    assert "Not delivered" in text and "dog" not in text


def test_a_customers_window_narrows_as_the_van_reports(web, links, ana, office, day):
    def window():
        office.state(day, patience=60)
        hours = re.search(r"(\d\d):(\d\d)\D*–.*?(\d\d):(\d\d)", web.get(links.stops["A3"]).text)
        return [60 * int(hours[k]) + int(hours[k + 1]) for k in (1, 3)]

    set_clock(office, day, 0)
    morning = window()
    set_clock(office, day, 95)
    ana("done", "A1", at=iso(-20))
    ana("done", "A2")
    later = window()
    assert later[1] - later[0] < morning[1] - morning[0]
    assert morning[1] < later[0] <= 8 * 60 + 95 + 9 <= later[1]


def test_no_answer_is_cached_or_passes_its_link_on(web, links, service, caplog):
    caplog.set_level("DEBUG", logger="uvicorn")
    for url in (links.drivers["Ana"], links.stops["A1"], f"{service}/d/wrong"):
        headers = web.get(url).headers
        assert (headers["Cache-Control"], headers["Referrer-Policy"]) == ("no-store", "no-referrer")
        assert "default-src 'none'" in headers["Content-Security-Policy"]
        assert url.rpartition("/")[2] not in caplog.text


def test_a_withdrawn_link_is_like_a_wrong_one(web, api, links, day, service):
    assert api("DELETE", f"/v1/days/{day}/links?vehicle=Ana").json() == {"withdrawn": 1}
    gone, wrong = web.get(links.drivers["Ana"]), web.get(f"{service}/d/{'x' * 22}")
    assert (gone.status_code, gone.text) == (404, wrong.text)
    assert web.get(links.drivers["Ben"]).ok and web.get(links.stops["A1"]).ok


@pytest.mark.parametrize(
    ("times", "minutes"),
    [
        (lambda: {"at": iso(-25)}, 35),
        (dict, 60),
        (lambda: {"at": iso(600)}, 60),
        (lambda: {"at": "1970-01-01T00:00:00Z"}, 60),
        (lambda: {"at": "9999-12-31T23:59:59-23:00"}, 60),
        (lambda: {"at": iso(-70), "sent": iso(-60)}, 50),
        (lambda: {"at": iso(170), "sent": iso(180)}, 50),
    ],
    ids=["late", "no time", "fast", "reset", "absurd", "slow, and says so", "fast, and says so"],
)
def test_a_wrong_clock_gives_a_sensible_time(ana, office, day, times, minutes):
    assert ana("done", "A1", **times()).ok
    assert office.state(day).stop("A1").finished / MINUTE == pytest.approx(minutes, abs=2)


def test_reports_out_of_order_from_a_fast_clock_keep_their_order(ana, office, day):
    ana("failed", "A1", at=iso(300))
    ana("arrived", "A1", at=iso(295))
    assert office.state(day).stop("A1").state == "failed"
    assert ana("done", "A1", id="failed A1").json() == {"id": "failed A1", "new": False}
    assert office.state(day).stop("A1").state == "failed"


def test_a_report_counts_for_a_stop_that_has_gone_to_another_van(web, links, ana, office, day):
    set_clock(office, day, 1)
    ana("arrived", "A1")
    web.post(f"{links.drivers['Ana']}/seen", json={"route": "1.0"})
    office.tell(day, "broken", vehicle="Ana")
    plan_again_and_send(office, day)
    assert office.state(day).stop("A2").vehicle != "Ana"
    standing = web.get(f"{links.drivers['Ana']}/state").json()
    assert standing["news"] == ["No longer yours: Butcher and Café <b>Nord</b>."]
    assert web.post(f"{links.drivers['Ana']}/seen", json={"route": "1.0"}).json() == {"seen": False}
    assert web.get(links.drivers["Ana"]).ok and ana("done", "A2").ok
    stop = office.state(day).stop("A2")
    assert (stop.state, stop.vehicle) == ("done", "Ana")


def test_a_photo_is_checked_turned_upright_made_small_and_stripped(ana, api, day):
    tags, file = Image.Exif(), io.BytesIO()
    tags[0x0112], tags[0x010F] = 6, "Secret maker"  # it lies on its side
    Image.new("RGB", (4000, 3000), "red").save(file, "JPEG", exif=tags, comment="Secret words")
    photo = base64.b64encode(file.getvalue()).decode()
    for bad in (base64.b64encode(b"<svg onload=x>").decode(), photo[:400], "ü"):
        assert ana("done", "A1", photo=bad).status_code == 422
    assert ana("done", "A1", photo=f"data:image/jpeg;base64,{photo}").json()["new"]
    kept = api("GET", f"/v1/days/{day}/proofs/photo/A1").content
    assert Image.open(io.BytesIO(kept)).size == (960, 1280) and b"Secret" not in kept
    assert api("DELETE", f"/v1/days/{day}/personal-data").ok
    assert api("GET", f"/v1/days/{day}/proofs/photo/A1").status_code == 404
    assert "555" not in re.sub(r"http\S+", "", api("GET", f"/v1/days/{day}/links.csv").text)


@pytest.mark.parametrize(
    "change",
    [{"kind": "cancelled"}, {"id": ""}, {"stop": None}, {"at": "noon"}, {"note": "\ud800"}],
    ids=ascii,
)
def test_a_misshapen_report_is_refused(web, links, office, day, change):
    event = {"id": "1", "kind": "done", "stop": "A1"} | change
    assert web.post(f"{links.drivers['Ana']}/events", json=event).status_code == 422
    assert office.day(day).reports == ()


def test_a_large_body_is_refused_unread_or_where_it_passes_the_limit(web, links, monkeypatch):
    url = urlsplit(f"{links.drivers['Ana']}/events")
    with closing(http.client.HTTPConnection(url.netloc, timeout=60)) as connection:
        connection.request("POST", url.path, headers={"Content-Length": str(10**9)})
        assert connection.getresponse().status == 413
    monkeypatch.setattr(limits, "REPORT_BYTES", 1000)
    assert web.post(url.geturl(), data=iter([b" " * 600] * 2)).status_code == 413


def test_one_busy_caller_holds_back_no_other(web, links, service, monkeypatch):
    for name in ("CUSTOMER", "STRANGER"):
        monkeypatch.setattr(limits, name, limits.Rate(2, 0.01))
    for url, usual in ((links.stops["A1"], 200), (f"{service}/c/wrong", 404)):
        answers = [web.get(url) for _ in range(3)]
        assert [answer.status_code for answer in answers] == [usual, usual, 429]
        assert 0 < int(answers[2].headers["Retry-After"]) <= 100
    assert web.get(links.stops["A2"]).ok


def test_a_report_that_cannot_be_stored_is_not_acknowledged(ana, database, monkeypatch):
    monkeypatch.setattr(database_module, "PATIENCE", 0.05)
    with closing(sqlite3.connect(database)) as other:
        other.execute("BEGIN IMMEDIATE")
        refused = ana("done", "A1")
    assert refused.status_code == 503 and str(database) not in refused.text
    assert ana("done", "A1").json()["new"]
