"""The stops that a plan leaves out, as `vrpce solve` prints them."""

from vrpce._model.instance import Instance, column
from vrpce._model.plan import Plan
from vrpce._model.units import counted
from vrpce._planning.remedies.advice import advise
from vrpce._planning.week import PlannedWeek
from vrpce._views.words.notation import Notation

_SHOWN = 12


def print_left_out(instance: Instance, plan: Plan, name: str) -> None:
    """Reasons and remedies for the plan that is called `name`. Nothing if it serves every stop."""
    prize, priority = column(instance, "prize"), column(instance, "priority")
    rows = sorted(map(instance.row, plan.unserved), key=lambda r: (prize[r] > 0, -priority[r]))
    if not rows:
        return
    optional = sum(prize[rows] > 0)
    of_them = f", {optional:,} of them optional" if optional else ""
    print(f"\n{name} leaves out {counted(len(rows), 'stop')}{of_them}:", flush=True)
    if instance.week:
        _print_for_week(PlannedWeek(instance, plan))
        return
    advice = advise(instance, plan)
    for row in rows[:_SHOWN]:
        stop = instance.ids[row]
        print(f"  {Notation(instance).stop(row)}: {advice.reasons[stop]}")
        if remedy := advice.remedy_for(stop):
            print(f"    {remedy}")
    if rows[_SHOWN:]:
        print(f"  And {len(rows) - _SHOWN:,} more.")
    if advice.remedies:
        print("For the day as a whole:", *advice.remedies, sep="\n  ")


def _print_for_week(week: PlannedWeek) -> None:
    """Remedies are for single days."""
    every = list(week.left_out())
    for day, instance, row, reason in every[:_SHOWN]:
        print(f"  {Notation(instance).stop(row)}{f' on {day}' * bool(day)}: {reason}")
    if every[_SHOWN:]:
        print(f"  And {len(every) - _SHOWN:,} more.")
