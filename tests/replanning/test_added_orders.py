"""Orders that are typed in during the day."""

import math
from dataclasses import replace

import pytest

import vrpce
from tests.replanning.days import street, van
from vrpce import InputError
from vrpce._readers.added_orders import Order, typed_window, with_order


@pytest.fixture(scope="module")
def day():
    return vrpce.load("example-day")


def order(place, **fields):
    return Order("Late", place, (40, 2), 600, **fields)


def test_an_order_by_coordinates_travels_as_the_others_do(day):
    place = "{}, {}".format(*day.coordinates[7])
    added = with_order(day, order(place, window=(3600, 7200), needs=["fridge"]))
    assert (added.ids[-1], added.due[-1], added.needs["N1"]) == ("N1", 7200, {"fridge"})
    assert added.distance[-1, :-1] == pytest.approx(day.distance[7], abs=0.01)
    assert added.travel_time[:-1, -1] == pytest.approx(day.travel_time[:, 7], abs=1)
    assert (added.distance[:-1, :-1] == day.distance).all() and added.warnings == day.warnings
    exact = replace(day, travel_source="Your own distances")
    assert "estimated from straight lines" in with_order(exact, order(place)).warnings[-1]


def test_a_place_may_be_typed_as_a_customers_name(day):
    added = with_order(day, Order("", f" {day.names[7].upper()}", (40, 2), 600))
    assert added.names[-1] == day.names[7] and added.distance[-1, 7] == 0


def test_an_order_at_another_stop_needs_no_coordinates():
    day = street([10, 20], [van("A")])
    added = with_order(with_order(day, Order("", 2, [1], 0)), Order("", 1, [1], 0))
    assert added.ids[-2:] == ("N1", "N2")
    assert added.distance[-2].tolist() == [20, 10, 0, 0, 10]
    with pytest.raises(InputError, match="have no coordinates"):
        with_order(day, Order("", "1, 2", [1], 0))


@pytest.mark.parametrize(
    ("wrong", "words"),
    [
        (order(""), "its place is not known"),
        (order("Main Street 1"), "type coordinates such as 28.336, -16.374"),
        (order("-16.5, 28.4"), "swapped"),
        (order(3, window=(7200, 3600)), "closes before it opens"),
    ],
)
def test_a_wrong_order_is_refused(day, wrong, words):
    with pytest.raises(InputError, match=f"New order Late: .*{words}"):
        with_order(day, wrong)


@pytest.mark.parametrize(
    ("opens", "closes", "hours"),
    [
        ("1:00", "3:00", (13, 15)),
        ("11", "2", (11, 14)),
        ("", "2 PM", (6.5, 14)),
        ("9:30", "", (9.5, math.inf)),
        ("5:00", "8.30", (6.5, 8.5)),
    ],
)
def test_a_window_is_read_as_in_a_table(day, opens, closes, hours):
    assert [(time + day.opens_at) / 3600 for time in typed_window(day, opens, closes)] == [*hours]


@pytest.mark.parametrize(
    ("opens", "closes", "words"),
    [
        ("01:00", "03:00", "outside the working day"),
        ("22:00", "", "outside the working day"),
        ("", "25:00", "after 24:00"),
        ("soon", "", "is not a time"),
    ],
)
def test_a_window_that_cannot_be_meant_is_refused(day, opens, closes, words):
    with pytest.raises(InputError, match=f"New order Late: .*{words}"):
        typed_window(day, opens, closes, "Late")


def test_a_cancelled_orders_id_is_not_given_again():
    day = with_order(street([10, 20], [van("A")]), Order("", 2, [1], 0))
    plan = vrpce.evaluate(day, [["1", "2", "N1"]])
    for cancelled in (["N1"], []):
        day = vrpce.replan(day, plan, cancelled=cancelled)
        plan = vrpce.evaluate(day, [["1", "2"]])
    assert with_order(day, Order("", 1, [1], 0)).ids[-1] == "N2"
