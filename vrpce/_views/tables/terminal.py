"""A result as text for a terminal."""

from collections.abc import Iterator, Sequence

from vrpce._exports.stops import is_simple
from vrpce._model.bounds import is_proven_best
from vrpce._model.calls import calls
from vrpce._model.instance import Instance, roster
from vrpce._model.measures import FleetMeasure, Measure, Objective
from vrpce._model.plan import Plan, measures_of, schedules
from vrpce._model.result import Result, on_paper
from vrpce._model.rules import has_costs
from vrpce._model.units import counted, length, moment, number_text
from vrpce._planning.week import PlannedWeek
from vrpce._views.tables.week_tables import week_rows
from vrpce._views.words.notation import Notation
from vrpce._views.words.route_words import idle_wages
from vrpce._views.words.rush_words import rush_note
from vrpce._views.words.sentences import against_paper


def front_lines(result: Result) -> Iterator[str]:
    """A row a plan, and how the search ended."""
    instance, measures = result.instance, _shown_measures(result)
    marks = {"balanced": result.knee} if len(result.plans) > 2 else {}
    marks |= {"recommended": result.recommended} if len(result.plans) > 1 else {}
    rows = [
        [
            str(number),
            *(Notation(instance).value(z, measures_of(plan)[z]) for z in measures),
            ", ".join(mark for mark, marked in marks.items() if marked is plan),
        ]
        for number, plan in enumerate(result.plans, 1)
    ]
    yield from aligned([["Plan", *map(Notation(instance).title, measures), ""], *rows], left=[-1])
    ending = ", stopped early" if result.status == "stopped" else ""
    best = measures_of(result.plans[0])
    if result.status == "optimal" or is_proven_best(instance, best, result.objectives):
        ending = ", proven optimal"
    effort = f"{counted(result.evaluations, 'evaluation')} in {result.seconds:.1f} s"
    yield f"{counted(len(result.plans), 'plan')} from {effort}{ending}."
    if instance.travel_source:
        yield f"Travel times: {instance.travel_source}"
    if instance.rush_hours:
        yield rush_note(instance)


def reliability_lines(result: Result) -> Iterator[str]:
    """What the recommended plan buys, where the run has weighed reliability."""
    if (paper := on_paper(result)) and not result.instance.pages:
        plan = result.recommended
        said = against_paper(Notation(result.instance), plan, paper)
        yield f"\n{plan_title(result, plan)} is recommended. {said}"


def _shown_measures(result: Result) -> list[Measure]:
    """The objectives, and what else a reader of this kind of instance looks for."""
    instance, shown = result.instance, list[Measure](Objective)
    if not is_simple(instance):
        priced = has_costs(instance) or instance.prize is not None
        shown = [FleetMeasure.COST] if priced else []
        longest = FleetMeasure.LONGEST_WEEK if instance.week else FleetMeasure.LONGEST_DAY
        shown += [Objective.VEHICLES, Objective.DISTANCE, longest]
        troubles = (FleetMeasure.LATE_STOPS, Objective.DELAY, FleetMeasure.UNSERVED)
        shown += [z for z in troubles if any(measures_of(plan)[z] for plan in result.plans)]
    return list(dict.fromkeys([*shown, *result.objectives]))


def fleet_lines(result: Result) -> Iterator[str]:
    """Who does what in the recommended plan. Nothing where the vehicles are all alike."""
    instance, plan = result.instance, result.recommended
    if is_simple(instance):
        return
    if instance.week:
        vehicles = counted(len({*plan.vehicles}), "vehicle")
        routes = f"{counted(plan.values.vehicles, 'route')} for {vehicles}"
        yield f"\n{plan_title(result, plan)} has {routes}. A route is one vehicle's day."
        yield from aligned(week_rows(PlannedWeek(instance, plan)), left=[0])
        return
    used = f"{plan.values.vehicles} of {counted(instance.fleet, 'vehicle')}"
    yield f"\n{plan_title(result, plan)} uses {used}."
    if plan.routes:
        yield from aligned(_vehicle_rows(instance, plan), left=[0])
    yield from filter(None, [idle_wages(Notation(instance), plan)])


def plan_title(result: Result, plan: Plan) -> str:
    """With no news, the recommended plan is the drivers', which may be off the front."""
    return f"Plan {result.plans.index(plan) + 1}" if plan in result.plans else "The drivers' plan"


def _vehicle_rows(instance: Instance, plan: Plan) -> list[list[str]]:
    """Without the columns that are empty."""
    rows, loads = [], " / ".join(name or "load" for name in instance.loads)
    for route in schedules(instance, plan):
        stops = sum(visit.row >= instance.depots for visit in route.visits)
        cost = Notation(instance).value(FleetMeasure.COST, route.cost)
        rows.append(
            {
                "Vehicle": roster(instance)[route.vehicle].name,
                "Stops": str(stops),
                "Leaves": moment(instance, route.depart),
                "Ends": moment(instance, route.back),
                Objective.DISTANCE.title: length(instance, route.distance),
                f"Peak {loads}": " / ".join(number_text(most, 3) for most in route.peak),
                "Breaks": ", ".join(moment(instance, rest.start) for rest in route.rests),
                "Reloads": str(
                    sum(not c.number and c.work == "Reload" for c in calls(instance, route)) or ""
                ),
                "Late": str(route.late_stops or ""),
                "Cost": cost if has_costs(instance) else "",
            }
        )
    headings = [heading for heading in rows[0] if any(row[heading] for row in rows)]
    return [headings, *([row[heading] for heading in headings] for row in rows)]


def aligned(rows: Sequence[Sequence[str]], left: Sequence[int] = ()) -> Iterator[str]:
    """In columns, of which those in `left` are flush left."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    texts = {column % len(widths) for column in left}
    for row in rows:
        cells = enumerate(zip(row, widths, strict=True))
        yield "  ".join(c.ljust(w) if k in texts else c.rjust(w) for k, (c, w) in cells).rstrip()
