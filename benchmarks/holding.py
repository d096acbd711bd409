"""Plans that hold: reliability, tidy areas and rush hours, on made-up towns and one core.

python -m benchmarks.holding [reliability] [areas] [rush] [kayros]
"""

from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from benchmarks.generated import HOUR
from benchmarks.harness import Case, options, print_table, seeds_of, side_by_side
from benchmarks.towns import closed_early, town_day
from vrpce import Instance, NoPlanError, Plan, Result, RushHour, Settings, evaluate, solve
from vrpce._model.plan import schedules
from vrpce._model.replay import TRAFFIC, draw_days, replay_route
from vrpce._model.result import on_paper
from vrpce._planning.replanning.told_windows import told_windows

MARGINS = (0, 8, 15, 25)  # minutes
RUSH = (RushHour(0.5 * HOUR, 2 * HOUR, 1.5), RushHour(8.5 * HOUR, 10 * HOUR, 1.4))


def _solved(day: Instance, objectives: str, seconds: float, seed: int) -> Result:
    return solve(day, objectives, Settings(seconds=seconds, threads=1, seed=seed))


def _point(plan: Plan) -> tuple[float, float]:
    measures = plan.measures
    return measures["cost"], measures["expected-late"]


def reliability(stops: int, hours: int, seed: int, seconds: float) -> list[Any]:
    """The front beside plans whose windows were closed early, each left at its better departure."""
    day = town_day(stops, (hours,), seed)
    result = _solved(day, "cost,expected-late", seconds, seed)
    front, matched, on_time = np.array([_point(plan) for plan in result.plans]), [], []
    for margin in MARGINS:
        try:
            (padded,) = _solved(closed_early(day, margin), "cost", seconds / 4, seed).plans
        except NoPlanError:
            continue
        cost, late = _point(evaluate(day, padded.routes, padded.vehicles))
        matched.append(((front[:, 0] <= 1.005 * cost) & (front[:, 1] <= late)).any())
        on_time.append(cost)
    cheapest = min(on_time + [_point(plan)[0] for plan in filter(None, [on_paper(result)])])
    cost, late = _point(result.recommended)
    shares = [late / stops, cost / cheapest - 1, _inside_windows(day, result.recommended)]
    return [day.name, hours, sum(matched), len(matched), *(f"{share:.1%}" for share in shares)]


def _inside_windows(day: Instance, plan: Plan) -> float:
    """The windows that customers are told, on days that those were not made from."""
    windows, inside = told_windows(plan), []
    factors = next(draw_days(TRAFFIC["usual"], 1000, len(day.ids), seed=2))
    for route in schedules(day, plan):
        for visit, starts in zip(route.visits, replay_route(day, route, factors), strict=False):
            first, last = windows[day.ids[visit.row]]
            inside.append(((first <= starts) & (starts <= last)).mean())
    return float(np.mean(inside))


def areas(stops: int, seed: int, seconds: float) -> list[Any]:
    """Beside the cheapest plan of this run, or of one that weighs cost alone for as long."""
    day = replace(town_day(stops, (2, 3, 4), seed), max_late=0)
    front = [plan.measures for plan in _solved(day, "cost,overlap", seconds, seed).plans]
    alone = _solved(day, "cost", seconds, seed).plans[0].measures
    cheapest = min(front[0], alone, key=lambda measures: measures["cost"])
    near = [each["overlap"] for each in front if each["cost"] <= 1.05 * cheapest["cost"]]
    least = min(near, default=cheapest["overlap"])
    return [day.name, cheapest["overlap"], least, least / max(1, cheapest["overlap"])]


def rush(stops: int, seed: int, seconds: float) -> list[Any]:
    """Under hard windows, beside plans made for no rush hour and for the slowest all day."""
    calm = replace(town_day(stops, (2,), seed), max_late=0)
    day = replace(calm, rush_hours=RUSH)
    slow = replace(calm, travel_time=calm.travel_time * max(hour.factor for hour in RUSH))
    ours, blind, careful = (_solved(each, "cost", seconds, seed) for each in (day, calm, slow))
    lenient = replace(day, max_late=np.inf, due=np.r_[24 * HOUR, day.due[1:]])
    plans = (result.plans[0] for result in (ours, blind, careful))
    driven = [evaluate(lenient, plan.routes, plan.vehicles).measures for plan in plans]
    late, costs = ([each[name] for each in driven] for name in ("late-stops", "cost"))
    speed = (ours.evaluations / ours.seconds) / (blind.evaluations / blind.seconds)
    return [day.name, *late[:2], costs[0] / costs[2], speed]


def beside_kayros(stops: int, seed: int, seconds: float) -> list[Any]:
    """The hours of each solver's routes as we drive them, with rush hours and no break."""
    from benchmarks.peers.with_kayros import fewest_hours

    day = replace(town_day(stops, (2,), 2 * seed), max_late=0, rush_hours=RUSH, departure="latest")
    theirs = evaluate(day, fewest_hours(day, seconds, seed))
    plans = (_solved(day, "hours", seconds, seed).plans[0], theirs)
    return [day.name, *(plan.measures["hours"] / HOUR for plan in plans)]


def main() -> None:
    parser = options(__doc__, seeds=2)
    parser.add_argument("parts", nargs="*", default=["reliability", "areas", "rush"])
    parser.set_defaults(seconds=10)
    args = parser.parse_args()
    seeds = seeds_of(args)
    parts: dict[str, tuple[Any, Any, list[str]]] = {
        "reliability": (
            reliability,
            product((60, 150, 250), (1, 2), seeds),
            ["Hours", "Matched", "Of", "Recommended: late", "Dearer", "In their windows"],
        ),
        "areas": (areas, product((100, 150, 250), seeds), ["Overlap", "For 5% more", "Ratio"]),
        "kayros": (beside_kayros, product((100, 250), seeds), ["Our hours", "Its hours"]),
        "rush": (
            rush,
            product((100, 250), seeds),
            ["Late", "Late if ignored", "Cost ÷ the slowest speed's", "Steps/s ÷ without"],
        ),
    }
    for work, cases, header in (parts[name] for name in args.parts):
        print_table(["Day", *header], side_by_side([Case(work, (*c, args.seconds)) for c in cases]))


if __name__ == "__main__":
    main()
