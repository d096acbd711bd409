"""The tables of a plan and of a front. Those in HTML escape all text, and serve the report too."""

from collections.abc import Mapping, Sequence
from functools import cache
from itertools import zip_longest
from typing import Any, NamedTuple

import numpy as np

from vrpce._model.calls import calls
from vrpce._model.handling import is_pickup
from vrpce._model.instance import done_rows, roster, stop_name
from vrpce._model.measures import Measure
from vrpce._model.objectives import TOLERANCE
from vrpce._model.plan import Plan, measures_of, plan_key, schedules
from vrpce._model.rules import fleet_rules, has_costs, locked_stops
from vrpce._model.schedule import Schedule
from vrpce._model.units import length, listed, number_text, quantity
from vrpce._model.windows import Window
from vrpce._planning.choice import Choice
from vrpce._planning.replanning.told_windows import told_windows
from vrpce._planning.replay import Replay
from vrpce._views.assets import TEMPLATES
from vrpce._views.palette import ink_on, vehicle_colour
from vrpce._views.words.notation import Notation
from vrpce._views.words.replay_words import chance
from vrpce._views.words.route_words import (
    call_name,
    call_window,
    end_of,
    goods,
    idle_wages,
    paid_time,
    rest_text,
    start_of,
)

Rows = list[dict[str, Any]]  # each by column heading


class _Cell(NamedTuple):
    stop_id: str
    name: str
    late: str = ""
    before: Sequence[str] = ()  # the breaks and reloads on the way there
    row: int | None = None  # of a stop that can still be moved
    mark: str = ""


def vehicle_table(notation: Notation, plan: Plan, routes: range) -> str:
    """The paper's table: a column a vehicle, from its start to its end."""
    instance = notation.instance
    driven = schedules(instance, plan)[routes.start : routes.stop]
    totals = {
        "Load": [_load(notation, route) for route in driven],
        "Distance": [length(instance, route.distance) for route in driven],
    }
    if fleet_rules(instance) or instance.departure == "safe":
        totals["Day"] = [
            f"{notation.moment(r.depart)} to {notation.moment(r.back)}" for r in driven
        ]
    else:
        totals["Back"] = [notation.moment(route.back) for route in driven]
    if any(vehicle.paid_hours or vehicle.overtime_per_hour for vehicle in roster(instance)):
        totals["Paid for"] = [paid_time(notation, route) for route in driven]
    if has_costs(instance):
        totals["Cost"] = [notation.money(route.cost) for route in driven]
    return macros().vehicle_table(
        heads=[(route.vehicle, *_badge(notation, route)) for route in driven],
        totals=totals,
        rows=_side_by_side([_column(notation, route) for route in driven]),
        note="" if routes.start else idle_wages(notation, plan),
    )


def _load(notation: Notation, route: Schedule) -> str:
    """The most on board. Of several loads, the one that fills the vehicle most is named."""
    room = roster(notation.instance)[route.vehicle].capacity
    if not notation.instance.vehicles or not any(0 < most < np.inf for most in room):
        return notation.loads(route.peak, room)
    shares = [amount / most if most else 0 for amount, most in zip(route.peak, room, strict=True)]
    k, whole = int(np.argmax(shares)), notation.loads(route.peak, room)
    fullest = f"{number_text(route.peak[k], 3)} of {quantity(room[k], notation.instance.loads[k])}"
    return macros().fullness(min(shares[k], 1), fullest, whole)


def _column(notation: Notation, route: Schedule) -> list[list[_Cell]]:
    """The start, each call and the end. An order has a cell of its own, to be moved by."""
    instance, before = notation.instance, list[str]()
    cells = [[_Cell("", start_of(notation, route))]]
    done, locked = len(done_rows(instance, route.vehicle)), locked_stops(instance)
    for call in calls(instance, route):
        before += _rests_before(notation, route, call.position)
        if not call.number:
            before.append(f"{call_name(notation, call)} {notation.moment(call.visits[0].start)}")
            continue
        cells.append([])
        for k, visit in enumerate(call.visits, call.position):
            stop, late = instance.ids[visit.row], _if_any(notation, visit.delay)
            state = (None, "done") if k < done else (visit.row, "locked" * (stop in locked))
            name = "(same call)" if cells[-1] else stop_name(instance, visit.row)
            name += " (pickup)" * (is_pickup(instance, visit.row) and "pickup" not in stop)
            cells[-1].append(_Cell(stop, name, late, before, *state))
            before = []
    before += _rests_before(notation, route, len(route.visits))
    return [*cells, [_Cell("", end_of(notation, route), "", before)]]


def _side_by_side(columns: list[list[list[_Cell]]]) -> list[tuple[str, Sequence[_Cell | None]]]:
    """Rows with their headings. A call's further orders go on rows without one."""
    rows: list[tuple[str, Sequence[_Cell | None]]] = []
    last = max(map(len, columns), default=0) - 1
    for number, level in enumerate(zip_longest(*columns, fillvalue=())):
        heading = "Start" if not number else "" if number == last else f"Stop {number}"
        rows += [("" if k else heading, cells) for k, cells in enumerate(zip_longest(*level))]
    return rows


def stop_table(notation: Notation, plan: Plan, routes: range, held: Replay | None = None) -> str:
    """A row for each call, reload and break of `routes`, in driving order."""
    driven = schedules(notation.instance, plan)[routes.start : routes.stop]
    windows = told_windows(plan) if held else {}
    return html_table([row for r in driven for row in _stop_rows(notation, r, held, windows)])


def _stop_rows(
    notation: Notation, route: Schedule, held: Replay | None, windows: Mapping[str, Window]
) -> Rows:
    chip, rows = macros().chip(*_badge(notation, route)), list[dict[str, Any]]()
    every = calls(notation.instance, route)
    for call in every:
        order, first, name = call.number, call.visits[0], call_name(notation, call)
        rows.append(
            {
                "Vehicle": chip,
                "Stop": order or "",
                "Customer": name if order else macros().pause(name),
                "Window": call_window(notation, call) if order else "",
                "Arrives": notation.moment(first.arrival),
                "Waits": _if_any(notation, call.wait),
                "Service starts": notation.moment(first.start),
                "Late by": macros().late(_if_any(notation, call.delay)),
                "Demand": goods(notation, *call.rows) if order else "",
            }
        )
        if notation.instance.usual_drivers:
            rows[-1]["Usual driver"] = _usual_driver(notation, route, call.rows)
        if held:
            chances = (held.on_time[notation.instance.ids[row]] for row in call.rows)
            rows[-1]["Chance on time"] = chance(min(chances)) if order else ""
            expected = windows.get(notation.instance.ids[first.row])
            heading = "Time told" if notation.instance.promises else "On 9 days in 10"
            rows[-1][heading] = " to ".join(map(notation.moment, expected or ()))
    for rest in reversed(route.rests) if rows else ():
        filled = {"Vehicle": chip, "Customer": macros().pause(rest_text(notation, rest))}
        at = sum(call.position < rest.before for call in every)
        rows.insert(at, dict.fromkeys(rows[0], "") | filled)
    return rows


def _usual_driver(notation: Notation, route: Schedule, rows: Sequence[int]) -> str:
    """Whether a call has its usual driver, and else who that is. Empty where it has none."""
    instance, ours = notation.instance, roster(notation.instance)[route.vehicle].id
    usual = [driver for row in rows if (driver := instance.usual_drivers.get(instance.ids[row]))]
    names = {vehicle.id: vehicle.name for vehicle in roster(instance)}
    others = [names.get(driver, driver) for driver in dict.fromkeys(usual) if driver != ours]
    return macros().other_driver(listed(others)) if others else "yes" if usual else ""


def _rests_before(notation: Notation, route: Schedule, visit: int) -> list[str]:
    return [rest_text(notation, rest) for rest in route.rests if rest.before == visit]


def plan_table(notation: Notation, choice: Choice, pins: Mapping[str, Plan], order: Measure) -> str:
    """The front with the best on `order` first, and a radio button a plan for the keyboard."""
    marks = {plan: choice.titles(plan) for plan in choice.named.values()}
    for letter, plan in pins.items():
        marks.setdefault(plan, []).append(f"Pin {letter}")
    measures, priced = choice.measures, bool(choice.criteria.prices)
    numbers: dict[Plan, int | str] = {plan: k for k, plan in enumerate(choice.plans.values(), 1)}
    if choice.on_paper:
        numbers.setdefault(choice.on_paper, "")
    rows = []
    for plan in sorted(numbers, key=lambda plan: measures_of(plan)[order]):
        cells = [notation.value(z, measures_of(plan)[z]) for z in measures]
        cells += [notation.money(choice.full_cost(plan))] if priced else []
        allowed = not choice.criteria.broken_by(plan)
        notes = marks.get(plan, []) + ([] if allowed else ["over a limit"])
        rows.append((plan_key(plan), numbers[plan], allowed, [*cells, ", ".join(notes)]))
    headings = [*map(notation.title, measures), *(["At your prices"] if priced else []), ""]
    return macros().plan_table(headings, rows)


def html_table(rows: Sequence[Mapping[str, Any]]) -> str:
    return macros().html_table(rows)


def _badge(notation: Notation, route: Schedule) -> tuple[str, str, str]:
    """A vehicle's name, its colour and that of text on it."""
    colour = vehicle_colour(route.vehicle)
    return notation.vehicle(route.vehicle), colour, ink_on(colour)


def _if_any(notation: Notation, time: float) -> str:
    return notation.duration(time) if time > TOLERANCE else ""


@cache
def macros() -> Any:
    return TEMPLATES.get_template("tables.html").module
