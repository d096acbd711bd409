"""Two plans side by side. Differences are those of the second from the first."""

from collections.abc import Mapping, Sequence

from vrpce._model.instance import customer_rows
from vrpce._model.measures import Measure
from vrpce._model.objectives import TOLERANCE
from vrpce._model.plan import Plan, measures_of, schedules, with_measures
from vrpce._planning.replay import Replay
from vrpce._views.tables.plan_tables import Rows
from vrpce._views.words.measure_words import mean_count
from vrpce._views.words.notation import Notation
from vrpce._views.words.replay_words import chance

Named = tuple[str, Plan]

_SAME = "the same"
_LEFT_OUT = 1e300  # as a delay: worse than any


def value_changes(
    notation: Notation, measures: Sequence[Measure], first: Named, second: Named
) -> Rows:
    known = {name: measures_of(with_measures(plan, measures)) for name, plan in (first, second)}
    rows = []
    for z in measures:
        change = known[second[0]][z] - known[first[0]][z]
        values = {name: notation.value(z, each[z]) for name, each in known.items()}
        verdict = notation.change(z, change) if change else _SAME
        rows.append({"": notation.title(z), **values, "Difference": verdict})
    return rows


def chance_changes(replays: Mapping[str, Replay]) -> Rows:
    """More rows for `value_changes`: how the two plans, by name, fare on the same days."""
    first, second = replays.values()
    late = round(second.late_stops - first.late_stops, 6)
    overtime = round(second.overtime, 2) - round(first.overtime, 2)
    return [
        {
            "": f"Late stops in {first.traffic} traffic",
            **{name: mean_count(held.late_stops) for name, held in replays.items()},
            "Difference": f"{mean_count(abs(late))} {'more' if late > 0 else 'fewer'}"
            if late
            else _SAME,
        },
        {
            "": "Chance of overtime",
            **{name: chance(held.overtime) for name, held in replays.items()},
            "Difference": ("higher" if overtime > 0 else "lower") if overtime else _SAME,
        },
    ]


def lateness_changes(notation: Notation, first: Named, second: Named) -> Rows:
    """The customers whose lateness differs, or that one plan leaves out; the largest first."""
    rows = customer_rows(notation.instance)

    def delays(plan: Plan) -> dict[int, float]:
        driven = schedules(notation.instance, plan)
        served = {visit.row: visit.delay for route in driven for visit in route.visits}
        return dict.fromkeys(rows, _LEFT_OUT) | served

    def lateness(delay: float) -> str:
        if delay == _LEFT_OUT:
            return "left out"
        return f"{notation.duration(delay)} late" if delay > TOLERANCE else "on time"

    before, after = delays(first[1]), delays(second[1])
    changed = [row for row in rows if abs(after[row] - before[row]) > TOLERANCE]
    return [
        {
            "Customer": notation.stop(row),
            first[0]: lateness(before[row]),
            second[0]: lateness(after[row]),
        }
        for row in sorted(changed, key=lambda row: -abs(after[row] - before[row]))
    ]
