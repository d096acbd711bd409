"""Whether a vehicle drives, cycles or walks."""

import re

from vrpce._model.fleet import Vehicle
from vrpce._model.instance import Instance

_NAMES = {
    "car": r"car|van|auto|driv(e|ing)(car)?|coche|furgoneta|pkw",
    "bicycle": r"e?(cargo)?(bike|bicycle)|cycl(e|ing)(regular|road|electric|mountain)?"
    r"|bici(cleta)?|fahrrad|lastenrad|v[eé]lo|(bak)?fiets",
    "foot": r"(on)?foot(walking|hiking)?|walk(ing)?|pedestrian|apie|zufuss",
}


def way_named(profile: str) -> str:
    """ "car", "bicycle" or "foot", if a profile's name means one; or else ""."""
    letters = re.sub(r"[\W_]", "", profile.casefold())
    return next((way for way, names in _NAMES.items() if re.fullmatch(names, letters)), "")


def roads_of(instance: Instance, vehicle: Vehicle) -> str:
    """The label of its network. A profile without one has the instance's."""
    profile = instance.profiles.get(vehicle.profile)
    return (profile and profile.roads) or instance.roads


def way_of(instance: Instance, vehicle: Vehicle) -> str:
    on_roads = roads_of(instance, vehicle).partition(" ")[0]
    return way_named(vehicle.profile) or way_named(on_roads) or "car"
