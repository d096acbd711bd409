"""Two plans side by side. Differences are those of the second from the first."""

from vrpce._model.objectives import TOLERANCE, Objective
from vrpce._model.plan import Plan, schedules
from vrpce._views.tables import Rows
from vrpce._views.words import Notation, title

Named = tuple[str, Plan]


def value_changes(notation: Notation, first: Named, second: Named) -> Rows:
    rows = []
    for z in Objective:
        change = second[1].values[z] - first[1].values[z]
        values = {name: notation.value(z, plan.values[z]) for name, plan in (first, second)}
        verdict = notation.change(z, change) if change else "the same"
        rows.append({"": title(z), **values, "Difference": verdict})
    return rows


def lateness_changes(notation: Notation, first: Named, second: Named) -> Rows:
    """The customers whose lateness differs, the largest change first."""

    def delays(plan: Plan) -> dict[int, float]:
        driven = schedules(notation.instance, plan)
        return {visit.row: visit.delay for route in driven for visit in route.visits}

    def lateness(delay: float) -> str:
        return f"{notation.duration(delay)} late" if delay > TOLERANCE else "on time"

    before, after = delays(first[1]), delays(second[1])
    changed = [row for row in sorted(before) if abs(after[row] - before[row]) > TOLERANCE]
    return [
        {
            "Customer": notation.stop(row),
            first[0]: lateness(before[row]),
            second[0]: lateness(after[row]),
        }
        for row in sorted(changed, key=lambda row: -abs(after[row] - before[row]))
    ]
