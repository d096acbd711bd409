"""What is suggested from a front, and what is said about it."""

import math
from dataclasses import replace

import pytest

import vrpce
from tests.views.samples import HOUR, PAIR, ladder, result_of, valued
from vrpce import Objective
from vrpce._model.measures import MEASURES
from vrpce._model.prices import Prices, default_prices
from vrpce._model.units import quantity
from vrpce._planning.choice import Criteria, better_plan, weigh
from vrpce._storage.best_known import paper_plans
from vrpce._views.words import sentences
from vrpce._views.words.notation import Notation, data_note
from vrpce._views.words.tiles import instance_tiles

INSTANCE = ladder().instance
NOTATION = Notation(INSTANCE)
SHORT, KNEE, LONG, PUNCTUAL = PLANS = valued(
    (5, 700, 7 * HOUR, 0, 16 * HOUR),
    (6, 721, 8 * HOUR, 0, 2 * HOUR),
    (6, 780, 6 * HOUR, 0, 1 * HOUR),
    (8, 800, 7 * HOUR, 0, 0),
)


def under(axes=PAIR, prices=None, **limits):
    most = tuple(limits.get(z.name.lower(), math.inf) for z in MEASURES)
    return weigh(INSTANCE, PLANS, axes, Criteria(axes, most, prices))


def test_the_ends_and_the_knee_are_suggested_among_the_plans_within_the_limits():
    assert under().suggestions == {
        "Recommended": PUNCTUAL,
        "Shortest": SHORT,
        "Balanced": KNEE,
        "Most punctual": PUNCTUAL,
    }
    limited = under(vehicles=6, delay=2 * HOUR)
    assert limited.allowed.tolist() == [False, True, True, False]
    assert (limited.suggestions["Shortest"], limited.suggestions["Most punctual"]) == (KNEE, LONG)


def test_a_plans_price_is_stated_against_the_end_that_it_gives_up():
    assert sentences.price(NOTATION, under(), KNEE) == (
        "Against Shortest: 21.0 km more, 14 h less lateness."
    )
    assert sentences.price(NOTATION, under(), SHORT) == (
        "Against Most punctual: 16 h more lateness, 100.0 km less."
    )


@pytest.mark.parametrize(
    ("plan", "said"),
    [
        (SHORT, "One more vehicle buys 15 h less lateness."),
        (LONG, "One more vehicle buys nothing; 2 more buy 1 h less lateness."),
        (PUNCTUAL, "More vehicles buy nothing in the plans found."),
    ],
)
def test_what_one_more_vehicle_buys(plan, said):
    fleets = under((Objective.VEHICLES, Objective.DELAY))
    assert sentences.one_more_vehicle(NOTATION, fleets, plan) == said


def test_prices_mark_the_cheapest_and_the_recommended_plan_within_the_limits():
    prices = Prices(100, 1, 0, 30, 0, 0, service_level=False)
    suggested = under(prices=prices).suggestions
    assert (suggested["Cheapest"], suggested["Recommended"]) == (SHORT, KNEE)
    assert sentences.full_cost(NOTATION._replace(currency="$"), under(prices=prices), SHORT) == (
        "At your prices it comes to $1,680, $299 more than Recommended."
    )
    assert under(prices=prices, delay=HOUR).suggestions["Recommended"] == LONG


def test_recommended_says_what_it_buys():
    plans, prices = ladder().plans, default_prices(INSTANCE)

    def said(prices):
        choice = weigh(INSTANCE, plans, PAIR, Criteria(PAIR, prices=prices))
        return sentences.recommendation(NOTATION._replace(currency="€"), choice)

    assert said(None) == "Against Shortest: 7.0 km more, and all 3 of its late stops are on time."
    assert said(prices._replace(distance=50)) == (
        "200 € more than Cheapest, and 1 fewer stop is late; the worst by 20 min."
    )


def test_two_late_stops_are_both_on_time():
    result = ladder(switches=2)
    choice = weigh(result.instance, result.plans, PAIR, Criteria(PAIR))
    assert sentences.recommendation(NOTATION, choice).endswith("both its late stops are on time.")


def test_the_service_level_is_named_where_it_decides_or_is_missed():
    plans, usual = ladder().plans, default_prices(INSTANCE)

    def said(plans, prices):
        return sentences.service_levels_part(
            weigh(INSTANCE, plans, PAIR, Criteria(PAIR, prices=prices))
        )

    level, dear = "at most 10% of stops late, none by over 30 min.", usual._replace(distance=50)
    assert said(plans, dear) == f"The service level chose it: {level}"
    assert said(plans[:2], dear) == f"It misses the service level: {level}"
    assert said(plans, usual) == said(plans, dear._replace(service_level=False)) == ""


@pytest.mark.parametrize(
    ("load", "one"),
    [
        *[("crates", "crate"), ("Boxes", "Box"), ("cases", "case"), ("batteries", "battery")],
        *[("cookies", "cookie"), ("loaves", "loaf"), ("bags of ice", "bag of ice")],
        *[(name, name) for name in ("kg", "lbs", "glass", "colis", "Kisten", "load 2")],
    ],
)
def test_one_of_a_load_is_singular(load, one):
    assert [quantity(n, load) for n in (1, 1.5, 2)] == [f"1 {one}", f"1.5 {load}", f"2 {load}"]


@pytest.mark.parametrize(
    ("limits", "said"),
    [
        ({"vehicles": 6}, ""),
        ({"distance": 720}, "This plan breaks your limit of “at most 720.0 km of distance”."),
        ({"vehicles": 6, "distance": 690}, "No plan keeps “at most 690.0 km of distance”: the"),
        ({"makespan": 5.5 * HOUR}, "No plan keeps “back by 13:30”: the best is 14:00, 30 min over"),
        ({"vehicles": 5, "delay": 0}, "No plan keeps “at most 5 vehicles” and “at most 0 min of"),
    ],
)
def test_the_limit_that_binds_is_named(limits, said):
    verdict = sentences.limits_verdict(NOTATION, under(**limits), KNEE)
    assert verdict.startswith(said) if said else not verdict


@pytest.mark.usefixtures("shared_data")
def test_a_value_at_its_lower_bound_is_proven_with_the_reason():
    instance = vrpce.load("50_d1_tw4")
    choice = weigh(instance, (), PAIR, Criteria(PAIR))
    assert sentences.proofs(choice, paper_plans(instance)["A"]) == [
        "No plan can finish earlier: customer 2138 opens at 6:20."
    ]


def test_good_news_is_only_told_of_the_one_plan_of_an_ended_run():
    lone = result_of(INSTANCE, [KNEE])
    assert sentences.lone_plan(lone, KNEE) == "", "nothing has been searched"
    lone = replace(lone, evaluations=500)
    assert sentences.lone_plan(lone, KNEE).startswith("Good news")
    assert "no better one can exist" in sentences.lone_plan(replace(lone, status="optimal"), KNEE)
    assert not sentences.lone_plan(lone, SHORT)
    assert not sentences.lone_plan(replace(lone, status="running"), KNEE)


def test_a_plan_is_only_beaten_by_one_that_breaks_no_further_limit():
    (beaten,) = valued((5, 790, 0, 0, 1.5 * HOUR))
    assert better_plan(beaten, PLANS, under()) == LONG
    assert better_plan(beaten, PLANS, under(vehicles=5)) is None


def test_times_follow_the_clock_the_opening_or_the_files_units():
    no_clock, planar = replace(INSTANCE, opens_at=None), replace(INSTANCE, metric=False)
    notations = (NOTATION, Notation(no_clock), Notation(no_clock, raw=True), Notation(planar))
    written = [notation.value(Objective.MAKESPAN, 27720) for notation in notations]
    assert written == ["15:42", "7:42", "27,720 s", "27,720"]
    assert data_note(no_clock) == "Travel: made up for the tests. The depot opens at 0:00."
    assert [instance_tiles(i)[-1].value for i in (INSTANCE, no_clock)] == [
        "08:00–18:00",
        "10 h",
    ]
