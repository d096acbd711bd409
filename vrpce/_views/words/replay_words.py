"""Whether a plan will hold, in a manager's words."""

from vrpce._model.instance import Instance, roster, windows_of
from vrpce._model.objectives import TOLERANCE
from vrpce._model.plan import Plan, schedules
from vrpce._model.replay import traffic_of
from vrpce._model.units import counted, duration, moment
from vrpce._planning.replay import Replay
from vrpce._views.words.measure_words import mean_count
from vrpce._views.words.notation import Notation


def chance(share: float) -> str:
    """As in "83%". Only never and always are 0% and 100%."""
    if 0 < share < 0.01:
        return "under 1%"
    return "over 99%" if 0.99 < share < 1 else f"{share:.0%}"


def verdict(instance: Instance, replayed: Replay) -> str:
    """The late stops to expect, and the chance of overtime."""
    late, stops = replayed.late_stops, counted(len(replayed.on_time), "stop")
    expected = f"{mean_count(late)} of {stops}" if late else "no stop"
    opening = f"In {replayed.traffic} traffic, expect {expected} to be late."
    return f"{opening} {overtime(instance, replayed)}"


def overtime(instance: Instance, replayed: Replay) -> str:
    if not replayed.overtime:
        return "No vehicle runs into overtime."
    worst = max(roster(instance), key=lambda vehicle: replayed.overtime_of.get(vehicle.id, 0))
    who = f", most of all for {worst.name}" if len(replayed.overtime_of) > 1 else ""
    return f"The chance of overtime is {chance(replayed.overtime)}{who}."


def basis(instance: Instance) -> str:
    """What the late stops to expect rest on, in short."""
    spread = "the spread that was learnt" if instance.spreads else "an assumed spread"
    return f"For usual traffic, by {spread}."


def assumption(instance: Instance, replayed: Replay) -> str:
    """What the figures rest on."""
    traffic = traffic_of(instance.spreads, replayed.traffic)
    source = "An assumed spread, not a forecast"
    if instance.spreads:
        scaled = "" if replayed.traffic == "usual" else f", scaled for {replayed.traffic} traffic"
        source = f"The spread that was learnt from your own rounds{scaled}"
    slower = f"is {traffic.pace - 1:.0%} slower and " if traffic.pace > 1 else ""
    return (
        f"{source}: over {counted(replayed.days, 'made-up day')}, driving "
        f"{slower}varies by about {traffic.day:.0%} from day to day and {traffic.leg:.0%} from leg "
        f"to leg, and the time at a stop by {traffic.service:.0%}."
    )


def risk_heading(replayed: Replay, shown: int) -> str:
    """What a table of the first `shown` stops at risk holds."""
    risky = len(replayed.at_risk)
    part = f"The {shown:,} worst of " if shown < risky else ""
    return f"{part}{counted(risky, 'stop')} at risk: late on more than one day in ten."


def risk_table(instance: Instance, plan: Plan, replayed: Replay, most: int = 5) -> list[list[str]]:
    """A header, and the stops most at risk. Empty if none is."""
    visits = {
        instance.ids[visit.row]: (roster(instance)[route.vehicle].name, visit)
        for route in schedules(instance, plan)
        for visit in route.visits
    }
    rows = [["Stop", "Vehicle", "Planned", "Closes", "On time", "If late, by"]]
    for stop in replayed.at_risk[:most]:
        vehicle, visit = visits[stop]
        closings = (closes for _, closes in windows_of(instance, visit.row))
        ahead = (closes for closes in closings if closes + TOLERANCE >= visit.start)
        rows.append(
            [
                Notation(instance).stop(visit.row),
                vehicle,
                moment(instance, visit.start),
                moment(instance, next(ahead, instance.due[visit.row])),
                chance(replayed.on_time[stop]),
                duration(instance, replayed.late_by[stop]),
            ]
        )
    return rows if rows[1:] else []
