"""Weights and bounds of one subproblem: most measures get a price, and plateaus get a bound."""

from typing import Any, Protocol

from vrpce._engine.jit import inlined
from vrpce._engine.records import Long
from vrpce._engine.route_service.evaluation import Totals
from vrpce._model.measures import MEASURES, FleetMeasure, Measure, Objective

# The field that bounds a measure, or else the one that prices it.
BOUNDS: dict[Measure, str] = {
    Objective.VEHICLES: "fleet",
    Objective.MAKESPAN: "closing",
    FleetMeasure.LONGEST_DAY: "longest_day",
    FleetMeasure.LONGEST_WEEK: "longest_week",
}
PRICED = {measure: measure.name.lower() for measure in MEASURES if measure not in BOUNDS}


class Subproblem(Protocol):
    """Prices are in typical legs for a unit of each measure. The search changes the penalties."""

    distance: float
    waiting: float
    delay: float
    cost: float
    hours: float
    late_stops: float
    unserved: float
    lost_priority: float
    changes: float
    unfamiliar: float
    expected_late: float
    overlap: float
    compactness: float  # the price of `scatter`, which leads insertions towards less overlap
    vehicles: float  # below 0, it takes back a fixed cost that a bound on the fleet stands for
    duration: float  # of all routes together: no objective, but it guides the packing of a day
    fleet: Long
    closing: float
    longest_day: float
    longest_week: float
    # A vehicle that is back before this is charged as if it waited until then. Otherwise hours of
    # waiting could be saved by sending one home early and overloading the rest.
    charged_until: float
    overload: float  # the two penalties
    warp: float
    least_overload: float
    least_warp: float
    adapt: float  # the most that a penalty changes in a round, as a factor
    feasible: float  # the share of steps that should keep each limit
    may_leave_out: bool  # required stops come and go; otherwise those that are served stay served
    ejects: bool  # even compulsory ones do, and a plan is judged by how long they have been out
    # Two guides, which fade as the search cools. Where the fleet is full, a bulky stop should
    # make way for a small one. And a route saves its trip only with its last stop, so one that is
    # less than `full` is let off a share of its price, or none would ever be emptied.
    bulk_left_out: float
    discount: float
    full: float  # a load; off the fast path, a number of stops
    removed: float  # customers a step, on average
    longest: float  # string
    scatter: float  # the share of steps that ruin anywhere, and not among neighbours
    swaps: float  # the share of steps that first swap two routes' tails
    changes_of_vehicle: float  # the share that first give a route to another kind of vehicle
    openings: float  # the share that open a route whatever it costs
    new_days: float  # the share of orders that get their days anew when they lose a visit
    rough: float  # the share of steps that place breaks only once they are complete
    near: Long  # how many neighbours' gaps are screened
    wide: float  # the share of steps that screen all gaps
    driven: Long  # how many of a job's options the route service drives at most
    close: float  # an option that costs no more above its estimate ends the search for a better one
    filled: float  # the share of a route's waiting that an estimate takes an insertion to fill
    patience: float  # a step is given up once it costs this much more than can be accepted

    def __getitem__(self, name: str) -> Any: ...

    def __setitem__(self, name: str, value: float) -> None: ...


@inlined
def cost_of(total: Totals, sub: Subproblem) -> float:
    """What `sub` charges for a route or a plan."""
    return (
        (sub.distance * total.distance + sub.cost * total.cost)
        + (
            sub.waiting * (total.waiting + total.idle)
            + sub.duration * (total.duration + total.idle)
        )
        + (sub.delay * total.delay + sub.late_stops * total.late_stops)
        + (sub.hours * total.hours + sub.changes * total.changes)
        + (sub.unserved * total.unserved + sub.lost_priority * total.lost_priority)
        + (sub.unfamiliar * total.unfamiliar + sub.expected_late * total.expected_late)
        + (sub.overlap * total.overlap + sub.compactness * total.scatter)
        + sub.vehicles * total.vehicles
        + (sub.overload * total.overload if total.overloaded else 0.0)
        + (sub.warp * total.warp if total.warped else 0.0)
    )


@inlined
def guided_cost(plan: Totals, sub: Subproblem) -> float:
    """What the annealing minimises."""
    guides = sub.bulk_left_out * plan.bulk_left_out + sub.discount * plan.discount
    return cost_of(plan, sub) - guides


@inlined
def discount_of(price: float, content: float, sub: Subproblem) -> float:
    return price * (1 - content / sub.full) ** 2 if content < sub.full else 0.0
