"""A plan for maps and satnavs: GeoJSON and GPX."""

import json
import re
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from vrpce._exports.itinerary import Step, itinerary, tasks
from vrpce._exports.stops import (
    clock,
    is_simple,
    load_heading,
    profile_text,
    stop_records,
    vehicle_label,
)
from vrpce._exports.unplaced import unplaced_note
from vrpce._model.arrays import Floats
from vrpce._model.edited import warning_of
from vrpce._model.errors import InputError
from vrpce._model.instance import Instance, roster
from vrpce._model.plan import Plan, schedules
from vrpce._model.schedule import Schedule
from vrpce._model.units import duration, moment

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def plan_geojson(instance: Instance, plan: Plan) -> bytes:
    """A point for each depot, stop and reload, and a line for each vehicle."""
    from vrpce._roads.lines import credit_for, driven_lines  # requests is slow to import

    places, driven = _places(instance), schedules(instance, plan)
    features = []
    for row in range(instance.depots):
        depot = {"kind": "depot", "id": instance.ids[row], "name": instance.names[row]}
        features.append(_feature("Point", places[row, ::-1].tolist(), depot))
    for record in stop_records(instance, plan):
        point = [record.pop("longitude"), record.pop("latitude")]
        if None not in point:  # a break has no place
            features.append(_feature("Point", point, {"kind": "stop", **record}))
        elif record["kind"] == "left out":  # its address was not found
            features.append({"type": "Feature", "geometry": None, "properties": record})
    lines = driven_lines(instance, driven)
    for route, line in zip(driven, lines, strict=True):
        # A line needs two points, and a route may be a single stop.
        points = [[lon, lat] for lat, lon in (line if len(line) > 1 else [*line, *line])]
        features.append(_feature("LineString", points, _route_properties(instance, route)))
    credit = {"attribution": credit_for(instance)} if credit_for(instance) else {}
    return json.dumps({"type": "FeatureCollection", **credit, "features": features}).encode()


def _route_properties(instance: Instance, route: Schedule) -> dict[str, Any]:
    properties = {
        "kind": "route",
        "vehicle": vehicle_label(instance, route),
        "distance_km": round(route.distance, 6),
        **{load_heading(instance, "load", k): round(most, 6) for k, most in enumerate(route.peak)},
        "leaves": clock(instance, route.depart),
        "back": clock(instance, route.back),
    }
    if not is_simple(instance):
        breaks = ", ".join(str(clock(instance, rest.start)) for rest in route.rests)
        properties |= {"breaks": breaks, "cost": round(route.cost, 6)}
    if any(kind.profile for kind in instance.vehicles):
        properties["profile"] = profile_text(instance, route)
    return properties


def plan_gpx(instance: Instance, plan: Plan) -> bytes:
    """One GPX route a vehicle, for which the satnav finds the roads; and a track, if we did."""
    from vrpce._roads.lines import credit_for, driven_lines, on_roads  # requests is slow to import

    places, driven = _places(instance), schedules(instance, plan)
    warning = warning_of(plan)
    names = [roster(instance)[route.vehicle].name for route in driven]
    gpx = Element("gpx", version="1.1", creator="vrpce", xmlns="http://www.topografix.com/GPX/1/1")
    credit = credit_for(instance)
    if about := " ".join(filter(None, [unplaced_note(instance), credit and f"Map data {credit}"])):
        _add_text(SubElement(gpx, "metadata"), desc=about)
    for name, route in zip(names, driven, strict=True):
        element, notes = SubElement(gpx, "rte"), _notes(instance, route)
        _add_text(element, name=name, **({"desc": warning} if warning else {}))
        for rows, note in notes:
            point, ids = _point(element, "rtept", *places[rows[0]]), [instance.ids[r] for r in rows]
            _add_text(point, name=instance.names[rows[0]] or ids[0], cmt=", ".join(ids), desc=note)
    lines = driven_lines(instance, driven) if on_roads(instance) else []
    for name, line in zip(names, lines, strict=False):
        _add_text(track := SubElement(gpx, "trk"), name=name)
        segment = SubElement(track, "trkseg")
        for position in line:
            _point(segment, "trkpt", *position)
    indent(gpx)
    return tostring(gpx, encoding="utf-8", xml_declaration=True)


def _notes(instance: Instance, route: Schedule) -> list[tuple[list[int], str]]:
    """Each call's rows, and what to do. A break goes with the call before it, or the first."""
    notes: list[tuple[list[int], str]] = []
    words: list[str] = []
    for step in itinerary(instance, route):
        if step.kind == "Break" and notes:
            notes[-1] = (notes[-1][0], f"{notes[-1][1]}. {_note(instance, step)}")
        elif step.kind == "Break":
            words.append(_note(instance, step))
        elif step.row is not None:
            notes.append((step.rows, ". ".join([*words, _note(instance, step)])))
            words.clear()
    return notes


def _note(instance: Instance, step: Step) -> str:
    verb = {"Start": "Leave", "Stop": "Serve", "End": "Back"}.get(step.kind, step.kind)
    late = f", {duration(instance, step.delay)} late" if step.delay else ""
    if step.other_ends:
        verb = "; ".join(" ".join(filter(None, task)) for task in tasks(instance, step))
    return f"{verb} at {moment(instance, step.start)}{late}"


def _point(parent: Element, tag: str, latitude: float, longitude: float) -> Element:
    return SubElement(parent, tag, lat=f"{latitude:.7f}", lon=f"{longitude:.7f}")


def _add_text(parent: Element, **texts: str) -> None:
    for tag, text in texts.items():
        SubElement(parent, tag).text = _NOT_XML.sub(" ", text)


def _places(instance: Instance) -> Floats:
    if instance.coordinates is None or not instance.geographic:
        raise InputError(
            f"{instance.name} has no latitudes and longitudes, which GeoJSON and GPX need. "
            "Export it as CSV or XLSX."
        )
    return instance.coordinates


def _feature(kind: str, coordinates: list[Any], properties: dict[str, Any]) -> dict[str, Any]:
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}
