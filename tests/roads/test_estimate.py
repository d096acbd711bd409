import pytest

from tests.readers.samples import read, refusal
from vrpce._readers.tables.travel.travel_choice import TravelChoice


def test_the_estimate_is_the_great_circle_with_a_detour_and_says_so():
    # A degree of the equator is 111.195 km, also across the date line.
    instance = read("lat,lon\n0,179.5\n0,-179.5", choice=TravelChoice(speed=50))
    assert instance.distance[0, 1] == pytest.approx(111.195 * 1.3, abs=0.001)
    assert instance.travel_time[0, 1] == round(instance.distance[0, 1] / 50 * 3600)
    assert "estimate" in instance.travel_source and "50 km/h" in instance.travel_source


@pytest.mark.parametrize("speed", [0, -5, float("nan")])
def test_an_impossible_speed_is_refused(speed):
    assert "The speed is" in refusal("x,y\n0,0\n3,4", choice=TravelChoice(speed))
