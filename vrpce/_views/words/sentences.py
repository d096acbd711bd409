"""What the screen says about a plan: its price, its proofs, and the limits in its way."""

from collections.abc import Sequence

from vrpce._model.bounds import lower_bounds
from vrpce._model.instance import Instance
from vrpce._model.measures import FleetMeasure, Measure, Objective
from vrpce._model.objectives import TOLERANCE
from vrpce._model.plan import Plan, measures_of, plan_key, with_measures
from vrpce._model.prices import (
    EXPECTED_SHARE,
    LATE_SHARE,
    PREMIUM,
    Prices,
    grace,
    is_reliable,
    keeps_service_level,
    worst_lateness,
)
from vrpce._model.result import Result
from vrpce._model.route_changes import disturbed_drivers
from vrpce._model.standing_plan import undisturbed_plan
from vrpce._model.units import counted, duration, listed
from vrpce._planning.choice import CHEAPEST, RECOMMENDED, Choice, best_title, binding_limits
from vrpce._planning.questions import is_papers
from vrpce._planning.remedies.remedy import missed
from vrpce._views.words.measure_words import count_of, doing_better, mean_count
from vrpce._views.words.notation import Notation

_RELIABLE = f"at most {EXPECTED_SHARE:.0%} of stops late on a usual day"


def verdict(notation: Notation, result: Result, choice: Choice, plan: Plan) -> str:
    """What a plan of the front gives up, and what it gets for that."""
    own = undisturbed_plan(choice.instance)
    if plan == choice.suggestions[RECOMMENDED] and own and plan_key(own) == plan_key(plan):
        said = ["Nothing is new, so this is the plan that the drivers have."]
        said += [price(notation, choice, plan)]
    elif plan == choice.suggestions[RECOMMENDED]:
        said = [lone_plan(result, plan), recommendation(notation, choice)]
        said += [_drivers_spared(choice), service_levels_part(choice)]
    else:
        said = [price(notation, choice, plan)]
        said += (
            []
            if is_papers(choice.instance, choice.objectives)
            else [_as_planned(notation, choice, plan)]
        )
    said += [one_more_vehicle(notation, choice, plan), full_cost(notation, choice, plan)]
    return " ".join(filter(None, said))


def differences(notation: Notation, plan: Plan, other: Plan, measures: Sequence[Measure]) -> str:
    """How `plan` differs from `other`, losses first: "21.0 km more, 14 h less lateness"."""
    ours, theirs = (measures_of(with_measures(each, measures)) for each in (plan, other))
    changes = [(z, ours[z] - theirs[z]) for z in measures]
    changes.sort(key=lambda change: change[1] < 0)
    return ", ".join(notation.change(z, change) for z, change in changes if change)


def beaten(notation: Notation, choice: Choice, plan: Plan, better: Plan) -> str:
    """Whose plan is `better`, and by how much."""
    gain = differences(notation, better, plan, choice.objectives)
    if plan_key(better) in choice.plans:
        return f"A plan of this run beats it: {gain}."
    return f"No plan of this run beats it, but a best-known plan does: {gain}."


def price(notation: Notation, choice: Choice, plan: Plan) -> str:
    """The plan against the end of the front that it gives up."""
    for z in choice.criteria.axes:
        end = choice.suggestions.get(best_title(choice.instance, z))
        if end and measures_of(plan)[z] > measures_of(end)[z]:
            change = differences(notation, plan, end, choice.objectives)
            return f"Against {best_title(choice.instance, z)}: {change}."
    return ""


def recommendation(notation: Notation, choice: Choice) -> str:
    """What the recommended plan buys against the cheapest, or else the chart's left end."""
    plan, late = choice.suggestions[RECOMMENDED], FleetMeasure.LATE_STOPS
    if FleetMeasure.UNSERVED in choice.criteria.axes:
        return f"{lateness(notation, plan)} {_next_saving(notation, choice, plan)}".strip()
    if choice.on_paper and not choice.instance.pages:
        return against_paper(notation, plan, choice.on_paper)
    left_end = best_title(choice.instance, choice.criteria.axes[0])
    name = CHEAPEST if CHEAPEST in choice.suggestions else left_end
    base = choice.suggestions.get(name, plan)
    fewer = measures_of(base)[late] - measures_of(plan)[late]
    if base == plan or fewer <= 0 or FleetMeasure.EXPECTED_LATE in choice.objectives:
        return f"{price(notation, choice, plan)} {_as_planned(notation, choice, plan)}".strip()
    if notation.unit(FleetMeasure.COST) == "money" or (choice.criteria.prices and name == CHEAPEST):
        more = notation.money(choice.running_cost(plan) - choice.running_cost(base))
        paid = f"{more} more than {name}"
    else:
        paid = f"Against {name}: {differences(notation, plan, base, choice.criteria.axes[:1])}"
    if not measures_of(plan)[late]:
        those = {1: "its one late stop is", 2: "both its late stops are"}.get(
            round(fewer), f"all {fewer:,.0f} of its late stops are"
        )
        return f"{paid}, and {those} on time."
    worst = notation.duration(worst_lateness(notation.instance, plan))
    stops = "stop is" if fewer == 1 else "stops are"
    return f"{paid}, and {fewer:,.0f} fewer {stops} late; the worst by {worst}."


def against_paper(notation: Notation, plan: Plan, paper: Plan) -> str:
    """What reliability costs, against the plan that a search without it would give."""
    name, expected = "the cheapest plan that is on time on paper", FleetMeasure.EXPECTED_LATE
    ours, theirs = (mean_count(measures_of(each)[expected]) for each in (plan, paper))
    more = measures_of(plan)[FleetMeasure.COST] - measures_of(paper)[FleetMeasure.COST]
    if plan == paper:
        paid = f"It is {name}."
    elif abs(more) <= TOLERANCE:
        paid = f"It costs the same as {name}."
    else:
        paid = f"{notation.change(FleetMeasure.COST, more)} than {name}."
    stops = "no late stop" if ours == "0" else f"{ours} late stop{'s' * (ours != '1')}"
    said = [paid, f"Expect {stops}." if ours == theirs else f"Expect {stops}, not {theirs}."]
    if measures_of(plan)[FleetMeasure.LATE_STOPS]:
        said.append(_on_paper(lateness(notation, plan)))
    return " ".join(said)


def _as_planned(notation: Notation, choice: Choice, plan: Plan) -> str:
    """`lateness`, told apart from the lateness to expect where both are on the screen."""
    said = lateness(notation, plan)
    return _on_paper(said) if FleetMeasure.EXPECTED_LATE in choice.objectives else said


def _on_paper(sentence: str) -> str:
    return f"On paper, {sentence[0].lower()}{sentence[1:]}"


def service_level(instance: Instance, prices: Prices | None = None) -> str:
    """With the part on reliability, if `prices` weigh that."""
    most = duration(instance, grace(instance))
    level = f"at most {LATE_SHARE:.0%} of stops late, none by over {most}"
    if prices and prices.expected_late:
        return f"{level}; and for up to {PREMIUM:.0%} more, {_RELIABLE}"
    return level


def _drivers_spared(choice: Choice) -> str:
    """On a day that is planned again, this is often what the extra cost buys."""
    plan = choice.suggestions[RECOMMENDED]
    cheapest = choice.suggestions.get(CHEAPEST, plan)
    spared = disturbed_drivers(cheapest) - disturbed_drivers(plan) if choice.instance.pages else 0
    return f"{CHEAPEST} would disturb {counted(spared, 'more driver')}." if spared > 0 else ""


def service_levels_part(choice: Choice) -> str:
    """Said where the service level overrules the prices, or could not be kept."""
    instance, plan = choice.instance, choice.suggestions[RECOMMENDED]
    if not choice.prices.service_level or len(choice.plans) < 2:
        return ""
    if not keeps_service_level(instance, plan):
        return f"It misses the service level: {service_level(instance)}."
    if (cheaper := choice.by_prices) and cheaper != plan:
        if keeps_service_level(instance, cheaper) and is_reliable(instance, plan):
            return f"The service level chose it: {_RELIABLE}."
        return f"The service level chose it: {service_level(instance)}."
    return ""


def _next_saving(notation: Notation, choice: Choice, plan: Plan) -> str:
    """What the plan that leaves out the next few stops gains on the chart's other axis."""
    (z,) = set(choice.criteria.axes) - {FleetMeasure.UNSERVED}
    gains = (choice.values - measures_of(plan))[:, [FleetMeasure.UNSERVED, z]].tolist()
    more, gain = min(((more, gain) for more, gain in gains if more > 0 > gain), default=(0, 0))
    stops = counted(more, "more stop" if measures_of(plan)[FleetMeasure.UNSERVED] else "stop")
    return f"With {stops} left out: {notation.change(z, gain)}." if more else ""


def lateness(notation: Notation, plan: Plan) -> str:
    if not (late := measures_of(plan)[FleetMeasure.LATE_STOPS]):
        return "No stop is late."
    worst = notation.duration(worst_lateness(notation.instance, plan))
    if late == 1:
        return f"One stop is late, by {worst}."
    return f"{late:,.0f} stops are late; the worst by {worst}."


def left_out(notation: Notation, plan: Plan) -> str:
    """The stops that should be served and are not, the highest priority first."""
    rows = missed(notation.instance, plan)
    names = [notation.stop(row)[:40] for row in rows[:2]]
    names += [f"{len(rows) - 2:,} more"] if rows[2:] else []
    return f"Left out: {listed(names)}." if rows else ""


def one_more_vehicle(notation: Notation, choice: Choice, plan: Plan) -> str:
    """What a larger fleet buys, where the chart sets vehicles against something else."""
    if Objective.VEHICLES not in choice.criteria.axes or len(choice.plans) < 2:
        return ""
    (z,) = set(choice.criteria.axes) - {Objective.VEHICLES}
    fleets, values = choice.values[:, Objective.VEHICLES], choice.values[:, z]
    # What a better plan of the same fleet would gain is not the extra vehicle's merit.
    best_now = values[fleets <= plan.values.vehicles].min(initial=measures_of(plan)[z])
    vehicle = "route" if notation.counts_routes(Objective.VEHICLES) else "vehicle"
    if not (values < best_now).any():
        return f"More {vehicle}s buy nothing in the plans found."
    fleet = fleets[values < best_now].min()
    gain = notation.change(z, values[fleets == fleet].min() - best_now)
    gain = gain.replace("back ", "a finish ")
    if fleet == plan.values.vehicles + 1:
        return f"One more {vehicle} buys {gain}."
    return f"One more {vehicle} buys nothing; {fleet - plan.values.vehicles:.0f} more buy {gain}."


def full_cost(notation: Notation, choice: Choice, plan: Plan) -> str:
    """Only once the user has set a price."""
    if not choice.criteria.prices:
        return ""
    total = choice.full_cost(plan)
    extra = total - choice.full_cost(choice.suggestions[RECOMMENDED])
    more = f", {notation.money(extra)} more than Recommended" if extra >= 0.005 else ""
    return f"At your prices it comes to {notation.money(total)}{more}."


def proofs(choice: Choice, plan: Plan) -> list[str]:
    """A sentence for each value that meets its proven lower bound.

    A fleet has no bounds but the obvious ones, and none holds where stops may be left out.
    """
    if not is_papers(choice.instance, choice.objectives):
        return []
    bounds = lower_bounds(choice.instance)
    return [
        f"No plan can {doing_better(z)}: {bounds[z].reason}."
        for z in Objective
        if plan.values[z] <= bounds[z].value + TOLERANCE
    ]


def lone_plan(result: Result, plan: Plan) -> str:
    """A front of one point is good news."""
    is_searched = result.evaluations or result.status == "optimal"
    if result.plans != (plan,) or result.status == "running" or not is_searched:
        return ""
    if measures_of(plan)[FleetMeasure.UNSERVED]:
        return ""
    if len(result.objectives) == 1:
        return "No better plan can exist." if result.status == "optimal" else ""
    counts = "both counts" if len(result.objectives) == 2 else "every count"
    if result.status == "optimal":
        return f"Good news: one plan is best on {counts}, and no better one can exist."
    return f"Good news: of all the plans found, one is best on {counts}. Nothing is given up."


def limit_text(notation: Notation, measure: Measure, limit: float) -> str:
    """A limit as the user would say it: "at most 6 vehicles", "back by 15:30"."""
    if notation.counts_routes(measure):
        return f"at most {counted(limit, 'route')}"
    if measure is FleetMeasure.LONGEST_WEEK:
        return f"at most {notation.value(measure, limit)} for the busiest driver"
    if measure.unit in ("count", "mean count"):
        return f"at most {count_of(measure, limit)}"
    if measure.unit == "moment":
        early = notation.duration(-limit) if limit < 0 else ""
        return f"back {early} before opening" if early else f"back by {notation.moment(limit)}"
    if measure.is_largest:
        return f"a {measure.title.lower()} of at most {notation.value(measure, limit)}"
    return f"at most {notation.value(measure, limit)} of {measure.title.lower()}"


def limits_verdict(notation: Notation, choice: Choice, plan: Plan) -> str:
    """Which limit leaves no plan, or else which ones `plan` breaks."""

    def said(limits: Sequence[Measure]) -> str:
        return listed([f"“{limit_text(notation, z, choice.criteria.limits[z])}”" for z in limits])

    if choice.allowed.any():
        broken = choice.criteria.broken_by(plan)
        return f"This plan breaks your limit of {said(broken)}." if broken else ""
    reasons = []
    for limits in binding_limits(choice):
        if len(limits) > 1:
            return f"No plan keeps {said(limits)} together. Loosen one of them."
        (z,) = limits
        best = choice.values[:, z].min()
        miss = notation.amount(z, best - choice.criteria.limits[z])
        reason = (
            f"No plan keeps {said(limits)}: the best is {notation.value(z, best)}, {miss} over."
        )
        if z not in choice.objectives:
            name = notation.title(z).lower()
            reason += f" This run did not aim at that: try a trade-off with {name}."
        reasons.append(reason)
    return " ".join(reasons)
