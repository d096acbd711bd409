"""The rush hours that are in force, in a sentence."""

from vrpce._model.instance import Instance, roster
from vrpce._model.traffic import UNSLOWED, RushHour
from vrpce._model.units import listed, moment

_MOST_LISTED = 3


def rush_note(instance: Instance) -> str:
    """Empty where there are none."""
    if not instance.rush_hours:
        return ""
    vehicles = roster(instance)
    # The same hours of the next day are laid on too, in case a route overruns.
    ends = min(max(vehicle.shift[1] for vehicle in vehicles), instance.rush_hours[0].start + 86_400)
    hours = [rush for rush in instance.rush_hours if rush.start < ends] or instance.rush_hours[:1]

    def when(rush: RushHour) -> str:
        return f"from {moment(instance, rush.start)} to {moment(instance, rush.end)}"

    factors = sorted({round(rush.factor, 2) for rush in hours})
    if len(factors) == 1 and len(hours) <= _MOST_LISTED:
        effect = f"{factors[0]:g} times as long {listed([when(rush) for rush in hours])}"
    else:
        spread = " to ".join(dict.fromkeys(f"{f:g}" for f in (factors[0], factors[-1])))
        effect = f"{spread} times as long, and longest {when(max(hours, key=lambda r: r.factor))}"
    source = f" ({instance.rush_source})" * bool(instance.rush_source)
    spared = any(vehicle.profile in UNSLOWED for vehicle in vehicles)
    return (
        f"Rush hours{source}: driving takes {effect}{', but not by bicycle or on foot' * spared}."
    )
