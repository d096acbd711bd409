"""The numbers by which the search is tuned. Prices and heats are in typical legs."""

from dataclasses import dataclass, field, replace

Range = tuple[float, float]  # from which a number is drawn


@dataclass(frozen=True)
class Stage:
    share: float  # of the budget, at most
    hot: float


# These are compiled into the kernels.
ADAPT_EVERY = 100  # steps between two changes of the penalties
BLINK = 0.02  # the chance of overlooking the best gap, which keeps the greedy choice from repeating
MAX_PRICED = 6  # gaps that the fast path prices exactly
MAX_DRIVEN = 16  # options that a subproblem may have the route service drive
RISK_SHARE = 0.8  # of a rough figure for the added risk, that an estimate counts
HOURLY = 0.35  # the share of ruins whose neighbours are close in time as well as in place
# Each step draws a factor for the subproblem's figure. A mix does better than any one value.
REMOVED = (0.32, 0.56, 0.8, 1.12, 1.6)
LONGEST = (0.25, 0.5, 0.9, 1.5)
NEAR = (0.35, 0.6, 1.0, 2.0)
# How often removed customers are put back in each order.
ORDERS = {"random": 2, "heaviest": 4, "farthest": 5, "nearest": 1, "tightest": 1, "last to open": 2}

# Fields of a `Subproblem`, unless a task says otherwise.
USUAL = {"overload": 3.0, "warp": 10.0, "least_overload": 0.2, "least_warp": 0.5, "adapt": 1.12}
USUAL |= {"feasible": 0.5, "longest": 10, "scatter": 0.08, "swaps": 0.1, "near": 15}
USUAL |= {"driven": 6, "close": 0.02, "filled": 0, "new_days": 0.4}
# Waiting is saved by long legs, so small exchanges between any routes pay. One route fewer saves
# hours of it, which the penalties must outweigh from the start.
FOR_WAITING = {"overload": 30.0, "warp": 200.0, "feasible": 0.95, "removed": 4.5, "longest": 3}
FOR_WAITING |= {"scatter": 0.5, "swaps": 0.2}

# Placing breaks takes half of a step's time, so most steps leave it until they are complete. Such
# days also do as well with smaller steps.
WITH_BREAKS = {"rough": 0.9, "removed": 7, "near": 10, "close": 0.3}


@dataclass(frozen=True, kw_only=True)
class Tuning:
    """What the tasks read. The defaults are for the fast path."""

    heat: float = 1.0  # a factor on every temperature
    removed: float = 10  # stops a step, on average
    hot: float = 2.0
    cold: float = 0.012
    brief: int = 40  # steps a customer
    patience: int = 100  # steps a customer, for one attempt to pack a day
    opening_steps: int = 200_000  # at most: the front hardly moves while one plan is annealed
    opening_steps_a_customer: int = 150  # or so many, where that is more
    outline: Stage = Stage(share=0.03, hot=0.3)  # the first sweep along a bound on time
    sweep: Stage = Stage(share=0.33, hot=0.3)  # the second
    middle: Stage = Stage(share=0.32, hot=2.0)  # the long descent; half of that beside a sweep
    middle_tilt: float = 0.35  # its prices, as a share of the slope from end to end
    tilts: tuple[Range, ...] = ((0.2, 0.02), (5, 50))  # and those that lead on to each end
    tilting: Stage = Stage(share=0.064, hot=0.075)
    on_paper: Stage = Stage(share=0.24, hot=2.0)  # where reliability is an objective
    # Heat favours many routes, and few of those close again. Where wide windows make them needless,
    # a hot descent charges so many temperatures for each.
    per_route: float = 6
    wide_windows: Range = (0.2, 0.5)  # of the day, on average: none of that, and all of it
    rough_from: int = 200  # steps a customer. A briefer search gains more by placing breaks at once
    teachers: int = 6  # the best so many runners-up
    faint: float = 0.001  # a price of distance that only breaks ties
    left_out: float = 1e5  # more than any one stop can cost
    room: float = 10  # temperatures, for leaving out a typical stop's bulk in a fleet that is full
    outweighing: float = 200  # a fixed cost above this is first cut by dropping vehicles
    few_stops: int = 160  # up to so many, screening all gaps is as quick as listing the near ones
    openings: float = 0.0
    prize_openings: float = 0.02
    compactness: Range = (0.03, 0.6)  # times the price of overlap, for a stop at a typical radius
    reliability: Range = (1.0, 150.0)  # for a late stop to expect, within the plans worth driving
    # Descents after the one on paper: the price of a late stop, the budget's share and the heat.
    towards_reliable: tuple[tuple[float, float, float], ...] = (
        (4, 0.2, 0.8),
        (15, 0.14, 0.8),
        (60, 0.08, 0.6),
    )
    ejecting: float = 0.55  # of the budget, where vehicles count first
    earlier: Range = (0.01, 0.2)  # by which a bound on time is lowered
    refining: Range = (0.035, 0.2)  # heats
    recombining: Range = (0.05, 0.25)
    roaming: Range = (0.1, 0.5)
    exploring: Range = (0.25, 2.0)
    restarting: Range = (1, 4)  # times the first descent's heat
    packing_adapt: float = 1.0
    packing_feasible: float = 0.5
    # Off the fast path only much more heat leads to other vehicles, and only several tries to the
    # right ones. On it, one long descent does best, with a heat that it has time to cool from.
    one_descent: bool = True
    restarts_packing: float = 0.0  # the chance that a first plan is sought by heat instead
    inherits: bool = True  # whether any vehicle can take over any route
    for_ejecting: dict[str, float] = field(default_factory=lambda: {"removed": 12, "swaps": 0.05})

    def __post_init__(self) -> None:
        if not 0 < self.cold < self.hot:
            raise ValueError("a search must cool from a heat above 0")


CLASSIC = Tuning()
FLEET = replace(
    CLASSIC,
    few_stops=30,
    openings=0.05,
    prize_openings=0.05,
    earlier=(0.01, 2),
    exploring=(0.7, 6.0),
    restarting=(1, 2),
    packing_adapt=1.02,
    packing_feasible=0.1,
    one_descent=False,
    restarts_packing=0.5,
    inherits=False,
)
# A shipment's stops lie apart, so a step must remove more to make room, and is disorder enough.
SHIPMENTS = replace(FLEET, heat=0.3, removed=18)
