"""An instance stop by stop, for comparing with the file that it came from."""

import math
from collections.abc import Callable, Iterable

from vrpce._model.arrays import Floats
from vrpce._model.instance import Instance, deliveries, pickups
from vrpce._model.units import duration, length, moment, number_text


def stop_list(instance: Instance) -> list[list[str]]:
    """A header, the depots, then the customers. A rule that is not in use has no column."""
    places = instance.coordinates
    axes = ("Latitude", "Longitude") if instance.geographic else ("x", "y")
    columns = {
        "Id": list(instance.ids),
        "Name": [_name(instance, row) for row in range(len(instance.ids))],
        **{
            axis: [""] * len(instance.ids) if places is None else _numbers(places[:, k], 6)
            for k, axis in enumerate(axes)
        },
        **_by_load(instance, "Demand", deliveries(instance)),
        "Ready": [moment(instance, time) for time in instance.ready],
        "Due": [moment(instance, time) for time in instance.due],
        "Service": [_service(instance, time) for time in instance.service],
        "From depot": [length(instance, distance) for distance in instance.distance[0]],
        "Drive": [duration(instance, time) for time in instance.travel_time[0]],
        **{title: cells for title, cells in _further_columns(instance).items() if any(cells)},
    }
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def _further_columns(instance: Instance) -> dict[str, list[str]]:
    def given(values: Floats | None, write: Callable[[float], str]) -> list[str]:
        return [] if values is None else [write(value) if value else "" for value in values]

    def hours(stop: str) -> str:
        windows = instance.windows.get(stop, ())
        return ", ".join(f"{moment(instance, a)}–{moment(instance, b)}" for a, b in windows)

    return {
        **({} if instance.pickup is None else _by_load(instance, "Pickup", pickups(instance))),
        "Windows": [hours(stop) for stop in instance.ids],
        "Needs": [", ".join(sorted(instance.needs.get(stop, ()))) for stop in instance.ids],
        "Priority": given(instance.priority, number_text),
        "Prize": given(instance.prize, lambda prize: number_text(prize, 3)),
        "Release": given(instance.release, lambda time: moment(instance, time)),
        "Setup": given(instance.setup, lambda time: _service(instance, time)),
        **{
            key.capitalize(): [instance.details.get(stop, {}).get(key, "") for stop in instance.ids]
            for key in ("address", "phone", "notes")
        },
    }


def _name(instance: Instance, row: int) -> str:
    unmarked_depot = row < instance.depots and instance.ids[row].lower() != "depot"
    return instance.names[row] or ("(depot)" if unmarked_depot else "")


def _by_load(instance: Instance, title: str, amounts: Floats) -> dict[str, list[str]]:
    return {
        f"{title} ({load})" if load else title: _numbers(amounts[:, k], 3)
        for k, load in enumerate(instance.loads)
    }


def _numbers(values: Iterable[float], decimals: int) -> list[str]:
    return ["" if math.isnan(value) else number_text(value, decimals) for value in values]


def _service(instance: Instance, time: float) -> str:
    """With its decimals, since the point is to compare it with the file."""
    return f"{number_text(time / 60, 2)} min" if instance.metric else number_text(time, 3)
