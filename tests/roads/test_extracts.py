"""Against a stand-in for Geofabrik on the loopback."""

import json

import numpy as np
import pytest

from tests.loopback import serving
from tests.roads.maps import ORIGIN, Map, geofabrik
from vrpce._model.errors import InputError
from vrpce._roads import extracts
from vrpce._roads.map_file import keep_map, kept_maps, maps_folder


@pytest.fixture
def content(tmp_path):
    return Map().grid().save(tmp_path / "town.osm").path.read_bytes()


def test_the_smallest_region_is_offered_with_its_size_and_fetched_when_asked(content, monkeypatch):
    with geofabrik(content, monkeypatch) as asked:
        offers = [
            extracts.smallest_around(np.array([ORIGIN, ORIGIN + away]), extracts.regions())
            for away in (0.1, 1, 9)
        ]
        assert [offer and offer.name for offer in offers] == ["Shire (Land)", "Land", None]
        assert extracts.size_of(offers[0]) == len(content)
        assert asked == ["GET /index-v1.json", "HEAD /land/shire-latest.osm.pbf"]
        path = extracts.download(offers[0])
    assert (path.name, path.read_bytes()) == ("land-shire.osm.pbf", content)
    assert kept_maps() == [path]


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ({"checksum": "0" * 32}, "arrived damaged"),
        ({"promised": 10**6}, "broke off"),
        ({"promised": 10**18}, "more than is free"),
        ({"content": b"<html>Sign in</html>"}, "not a map"),
        ({"content": b'<osm version="0.6"><node id="1" lat="5'}, "not a whole one"),
    ],
)
def test_a_failed_download_leaves_the_earlier_map(content, monkeypatch, fault, cause):
    earlier = keep_map("land-shire.osm.pbf", content + b"\n")
    with (
        geofabrik(monkeypatch=monkeypatch, **{"content": content} | fault),
        pytest.raises(InputError, match=cause),
    ):
        extracts.download(extracts.regions()[1])
    assert list(maps_folder().iterdir()) == [earlier]
    assert earlier.read_bytes() == content + b"\n"


@pytest.mark.parametrize("reply", [(503, b"", {}), (200, b'{"features": [{}]}', {})])
def test_a_list_that_cannot_be_had_names_another_way(monkeypatch, reply):
    with serving(lambda _: reply) as (url, _):
        monkeypatch.setenv("VRPCE_MAPS_URL", url)
        with pytest.raises(InputError, match=r"fetch an \.osm\.pbf file yourself"):
            extracts.regions()


def test_an_upload_stays_in_the_folder_of_maps_whatever_its_name(content):
    assert keep_map("../up/<b>.osm", content).parent == maps_folder()


def test_an_upload_that_is_cut_short_leaves_the_stored_map(content, tmp_path):
    other = Map().grid(size=9).save(tmp_path / "other.osm").path.read_bytes()
    stored = keep_map("town.osm", content)
    for cut, cause in ((content[:-9], "only the start"), (other[:-9], "town.osm: .* cut short")):
        with pytest.raises(InputError, match=cause):
            keep_map("town.osm", cut)
        assert kept_maps() == [stored] and stored.read_bytes() == content
    assert keep_map("town.osm", other).read_bytes() == other


def test_a_state_of_the_us_has_its_name(monkeypatch):
    def region(key, name):
        facts = {"id": key, "name": name, "parent": "na", "urls": {"pbf": f"{url}/{key}"}}
        return {"properties": facts, "geometry": {"type": "Point", "coordinates": [0, 0]}}

    with serving(lambda _: (200, json.dumps({"features": listed}).encode(), {})) as (url, _):
        monkeypatch.setenv("VRPCE_MAPS_URL", url)
        states = ("us/new-york", "us/district-of-columbia")
        listed = [region("us", "USA"), *(region(state, state) for state in states)]
        names = [each.name for each in extracts.regions()]
    assert names == ["District of Columbia (USA)", "New York (USA)", "USA"]
