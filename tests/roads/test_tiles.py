import pytest

from tests.results import shops
from vrpce._views.maps.map_page import map_page
from vrpce._views.maps.pin_map import pin_map

OWN = "http://localhost:8080/{z}/{x}/{y}.png?key=1"


@pytest.mark.parametrize("url", ["", OWN, "none", "http://localhost/{{7*7}}/{z}/{x}/{y}", "tiles"])
def test_both_maps_ask_only_the_server_that_is_set(monkeypatch, caplog, url):
    monkeypatch.setenv("VRPCE_TILE_URL", url)
    monkeypatch.setenv("VRPCE_TILE_CREDIT", "<b>Ours {{7*7}}")
    for page in (map_page(shops(), str), pin_map([], [], [], str).get_root().render()):
        assert ("tile.openstreetmap.org" in page) == (url == "")
        assert ("L.tileLayer" in page) == (url in ("", OWN))
        assert (OWN in page) == ("Ours" in page) == (url == OWN)
        assert "Ours 49" not in page
    assert ("VRPCE_TILE_URL" in caplog.text) == (url not in ("", OWN, "none"))
