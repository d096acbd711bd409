"""An instance that is read already, with a map's roads in place of its travel."""

from dataclasses import replace

from vrpce._model.instance import Instance
from vrpce._model.matrices import sealed
from vrpce._model.traffic import Profile
from vrpce._readers.draft import Findings, Stop
from vrpce._readers.tables.travel.profiles import ESTIMATED, OWN_ROADS, on_own_roads
from vrpce._readers.tables.travel.road_checks import check_roads
from vrpce._roads.map_file import MapFile
from vrpce._roads.network import PROFILES
from vrpce._roads.road_table import table_from_map


def moved_to_roads(instance: Instance, map_file: MapFile, profile: str) -> Instance:
    """Raises `InputError` with every stop that the roads do not reach."""
    assert instance.geographic and instance.coordinates is not None
    stops = [
        Stop(f"Stop {stop_id}" + f" ({name})" * bool(name), stop_id, position=(a, b))
        for stop_id, name, (a, b) in zip(
            instance.ids, instance.names, instance.coordinates.tolist(), strict=True
        )
    ]
    table, findings = table_from_map(instance.coordinates, map_file, profile), Findings()
    check_roads(stops, table, "the map", findings)
    profiles, source = dict(instance.profiles), table.travel.source
    # A profile with a name of its own keeps its matrices.
    for name in (name for name in instance.profiles if name in PROFILES):
        profiles[name] = Profile()
        if name != profile:
            profiles[name] = on_own_roads(name, stops, map_file, findings)
            source += f". {name.capitalize()}: {OWN_ROADS}"
    findings.refuse_problems()
    return replace(
        instance,
        distance=sealed(table.travel.distance),
        travel_time=sealed(table.travel.time),
        travel_source=source,
        profiles=profiles,
        roads=table.travel.roads,
        warnings=(
            *(text for text in instance.warnings if ESTIMATED not in text),
            *findings.warnings,
        ),
    )
