"""An instance stop by stop, for comparing with the file that it came from."""

import math

from vrpce._model.instance import Instance
from vrpce._model.units import length, plain
from vrpce._views.words import Notation


def stop_list(instance: Instance) -> list[list[str]]:
    """A header, the depot, then the customers."""
    notation = Notation(instance)
    axes = ["Latitude", "Longitude"] if instance.geographic else ["x", "y"]
    rows = [["Id", "Name", *axes, "Demand", "Ready", "Due", "Service", "From depot", "Drive"]]
    for row, stop_id in enumerate(instance.ids):
        position = (math.nan,) * 2 if instance.coordinates is None else instance.coordinates[row]
        rows.append(
            [
                stop_id,
                instance.names[row] or ("" if row or stop_id.lower() == "depot" else "(depot)"),
                *("" if math.isnan(value) else plain(value, 6) for value in position),
                plain(instance.demand[row], 3),
                notation.moment(instance.ready[row]),
                notation.moment(instance.due[row]),
                _service(instance, instance.service[row]),
                length(instance, instance.distance[0, row]),
                notation.duration(instance.travel_time[0, row]),
            ]
        )
    return rows


def _service(instance: Instance, time: float) -> str:
    """With its decimals, since the point is to compare it with the file."""
    return f"{plain(time / 60, 2)} min" if instance.metric else plain(time, 3)
