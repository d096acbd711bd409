"""What is said of the days that were changed after a week was planned."""

from vrpce._model.edited import broken_rules
from vrpce._model.measures import FleetMeasure, Objective
from vrpce._model.rules import has_costs
from vrpce._model.units import duration, listed
from vrpce._planning.week import PlannedWeek, day_plans
from vrpce._views.words.notation import Notation
from vrpce._views.words.sentences import differences


def changed_days(notation: Notation, week: PlannedWeek) -> str:
    """As in "Tue was changed: 12 € more." Empty if none was."""
    first = FleetMeasure.COST if has_costs(week.instance) else Objective.DISTANCE
    measures, said = (first, FleetMeasure.LATE_STOPS, FleetMeasure.UNSERVED), []
    for day, plan in week.changed.items():
        change = differences(notation, plan, day_plans(week.plan)[day], measures)
        said.append(f"{day} was changed: {change}." if change else f"{day} was changed.")
    if broken := [day for day, plan in week.changed.items() if broken_rules(plan)]:
        said.append(f"{listed(broken)} {'break' if broken[1:] else 'breaks'} the rules.")
    return " ".join(said)


def overworked(week: PlannedWeek) -> str:
    """Empty unless the changed days together break a vehicle's hours a week."""
    said = [
        f"{vehicle.name} works {duration(week.instance, over)} more than its "
        f"{duration(week.instance, vehicle.max_week_hours)} a week"
        for vehicle, over in week.overworked.items()
    ]
    days = listed(list(week.changed)) if said else ""
    return days and f"With {days} as changed, {listed(said)}. Give some stops to another vehicle."
