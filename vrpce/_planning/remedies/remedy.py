"""A change of the rules, with the plan that shows it to work."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from vrpce._model.instance import Instance, column
from vrpce._model.measures import FleetMeasure
from vrpce._model.objectives import TOLERANCE
from vrpce._model.plan import Plan, assess, measures_of
from vrpce._model.rules import has_costs
from vrpce._model.standing_plan import set_aside
from vrpce._model.units import duration, length, number_text
from vrpce._planning.remedies.changes import Change
from vrpce._planning.remedies.relaxed import relaxed
from vrpce._planning.remedies.words import offer


@dataclass(frozen=True, eq=False, kw_only=True)
class Remedy:
    """`plan` is feasible for `instance`. It serves `serves`, and every stop that was served."""

    words: str  # "One more Van serves all 6"
    serves: tuple[str, ...]  # the ids of stops that were left out
    cost: float  # added, by the measure "cost"
    lateness: float  # added
    instance: Instance = field(repr=False)
    plan: Plan = field(repr=False)
    _changes: tuple[Change, ...] = field(default=(), repr=False)

    def sentence(self, money: Callable[[float], str] | None = None) -> str:
        """As in "One more Van serves all 6, for 74 more." `money` writes an amount of it."""
        size = abs(self.cost)
        if not has_costs(self.instance):
            amount = length(self.instance, size) + ("" if self.instance.metric else " distance")
        else:
            amount = money(size) if money else number_text(size, 0 if size >= 10 else 2)
        price = f"for {amount} {'more' if self.cost > 0 else 'less'}"
        late = duration(self.instance, self.lateness)
        besides = f", with {late} more lateness" if self.lateness > TOLERANCE else ""
        return f"{self.words}, {price if size >= 0.005 else 'at no extra cost'}{besides}."

    def __str__(self) -> str:
        return self.sentence()


def missed(instance: Instance, plan: Plan) -> list[int]:
    """The rows of the required stops that are left out, the highest priority first."""
    prize, priority = column(instance, "prize"), column(instance, "priority")
    rows = (row for row in map(instance.row, plan.unserved) if not prize[row])
    return sorted(rows, key=lambda row: -priority[row])


def wanted(instance: Instance, plan: Plan) -> list[int]:
    """Those of `missed` that a remedy is sought for: not where a driver has tried in vain."""
    failed = set_aside(instance)
    return [row for row in missed(instance, plan) if instance.ids[row] not in failed]


def checked(
    instance: Instance,
    plan: Plan,
    changes: Sequence[Change],
    routes: Mapping[int, Sequence[int]],
    of: int,
) -> Remedy | None:
    """The remedy, if `routes` keep all rules after `changes`, and gain stops while losing none."""
    changed = relaxed(instance, changes)
    new, faults = assess(changed, list(routes.values()), list(routes))
    left = set(new.unserved)
    served = [row for row in missed(instance, plan) if instance.ids[row] not in left]
    if faults or not served or not left <= set(plan.unserved):
        return None
    return Remedy(
        words=offer(instance, changes, served, of),
        serves=tuple(instance.ids[row] for row in served),
        cost=measures_of(new)[FleetMeasure.COST] - measures_of(plan)[FleetMeasure.COST],
        lateness=new.values.delay - plan.values.delay,
        instance=changed,
        plan=new,
        _changes=tuple(changes),
    )
