"""An instance that is read already, with a map's roads in place of its travel."""

from dataclasses import replace

from vrpce._model.instance import Instance
from vrpce._readers.draft import Findings, Stop
from vrpce._readers.tables.travel.road_checks import check_roads
from vrpce._roads.map_file import MapFile
from vrpce._roads.road_table import table_from_map


def moved_to_roads(instance: Instance, map_file: MapFile, profile: str) -> Instance:
    """Raises `InputError` with every stop that the roads do not reach."""
    assert instance.geographic and instance.coordinates is not None
    stops = [
        Stop(f"Stop {stop_id}" + f" ({name})" * bool(name), stop_id)
        for stop_id, name in zip(instance.ids, instance.names, strict=True)
    ]
    table, findings = table_from_map(instance.coordinates, map_file, profile), Findings()
    check_roads(stops, table, "the map", findings)
    findings.refuse_problems()
    return replace(
        instance,
        distance=table.travel.distance,
        travel_time=table.travel.time,
        travel_source=table.travel.source,
        roads=table.travel.roads,
        warnings=(*instance.warnings, *findings.warnings),
    )
