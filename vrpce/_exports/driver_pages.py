"""A page for each driver's phone: one file that opens without a network."""

import hashlib
import io
import re
import zipfile
from base64 import b64encode
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

from vrpce._exports.itinerary import (
    amounts,
    details,
    itinerary,
    on_board,
    opening_hours,
    order_task,
    shared_hours,
    small_print,
    tasks,
)
from vrpce._exports.unplaced import unplaced_note
from vrpce._files import distinct_names
from vrpce._model.edited import warning_of
from vrpce._model.errors import InputError
from vrpce._model.instance import (
    Instance,
    deliveries,
    detail,
    done_rows,
    roster,
    vehicle_number,
)
from vrpce._model.plan import Plan, route_rows, schedules, vehicle_numbers
from vrpce._model.route_changes import route_changes
from vrpce._model.schedule import Schedule, schedule
from vrpce._model.units import duration, length, moment
from vrpce._roads.ways import way_of

# Phones hand this address to their map app, or else to the browser.
_DIRECTIONS = "https://www.google.com/maps/dir/?api=1&destination="
_MODES = {"car": "driving", "bicycle": "bicycling", "foot": "walking"}

# " / " parts two numbers, but "030/123456" is one.
_PHONE = re.compile(r"(\+?\(?[0-9](?:[0-9().\-\u00a0 ]|/(?=[0-9])){4,30}[0-9])")


def driver_page(instance: Instance, plan: Plan, vehicle: str) -> bytes:
    """The page of the vehicle with this id or name."""
    number = vehicle_number(instance, vehicle)
    routes = dict(zip(vehicle_numbers(plan), route_rows(plan), strict=True))
    if number not in routes:
        in_use = ", ".join(roster(instance)[other].name for other in routes) or "none"
        raise InputError(f"{vehicle} has no route in this plan. These have one: {in_use}.")
    return _page(instance, schedule(instance, routes[number], number), warning_of(plan))


def page_names(instance: Instance, plan: Plan) -> dict[str, str]:
    """A file name for each vehicle in use, by its id."""
    vehicles = [roster(instance)[number] for number in vehicle_numbers(plan)]
    names = distinct_names([vehicle.name for vehicle in vehicles])
    return {vehicle.id: f"{name}.html" for vehicle, name in zip(vehicles, names, strict=True)}


def driver_pages_zip(instance: Instance, plan: Plan, *, changed_only: bool = False) -> bytes:
    """Of every driver, or of those whose route is not the baseline's."""
    wanted = [c.vehicle for c in route_changes(plan) if c.drives] if changed_only else plan.vehicles
    output, names, warning = io.BytesIO(), page_names(instance, plan), warning_of(plan)
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for vehicle, route in zip(plan.vehicles, schedules(instance, plan), strict=True):
            if vehicle in wanted:
                archive.writestr(names[vehicle], _page(instance, route, warning))
        if note := unplaced_note(instance):
            archive.writestr("Not planned.txt", note.encode(errors="replace"))
    return output.getvalue()


def _page(instance: Instance, route: Schedule, warning: str) -> bytes:
    names = route_names(instance, route) | {"warning": warning, "script": _script()}
    return templates().get_template("driver_page.html").render(names).encode(errors="replace")


def route_names(instance: Instance, route: Schedule) -> dict[str, Any]:
    """What driver_page.html needs to list a route."""
    words: tuple[Callable[..., object], ...] = (
        amounts,
        details,
        duration,
        length,
        moment,
        opening_hours,
        shared_hours,
    )
    words += (tasks, order_task, on_board)
    vehicle = roster(instance)[route.vehicle]
    known_by = repr((instance.name, route, instance.ids)).encode(errors="replace")
    return dict(
        {function.__name__: partial(function, instance) for function in words},
        instance=instance,
        vehicle=vehicle,
        directions=partial(directions, instance, way=way_of(instance, vehicle)),
        route=route,
        route_key=hashlib.blake2b(known_by, digest_size=8).hexdigest(),
        done=done_rows(instance, route.vehicle),
        steps=itinerary(instance, route),
        deliveries=deliveries(instance),
        phone_parts=phone_parts,
        small_print=small_print(instance),
    )


def directions(instance: Instance, row: int | None, way: str = "car") -> str:
    """A link to the position that was planned with, or else to the address, or else ""."""
    if row is not None and instance.geographic and instance.coordinates is not None:
        place = "{:.6f}%2C{:.6f}".format(*instance.coordinates[row])
    else:
        place = quote(detail(instance, row, "address"), safe="", errors="replace")
    return place and f"{_DIRECTIONS}{place}&travelmode={_MODES[way]}"


def phone_parts(text: str) -> list[tuple[str, str]]:
    """The text in pieces, each with the number that it dials, or with "" if it is none."""
    parts = []
    for position, piece in enumerate(_PHONE.split(text)):
        # In "+41 (0)79", the 0 is dialled only without the country's code.
        digits = re.sub("[^0-9+]", "", piece.replace("(0)", "") if "+" in piece else piece)
        parts.append((piece, digits if position % 2 and 6 <= len(digits) <= 16 else ""))
    return [part for part in parts if part[0]]


class Script(NamedTuple):
    """One that stands in its page."""

    text: str

    @property
    def source(self) -> str:
        """What lets it run, and no other, in a content security policy."""
        return f"'sha256-{b64encode(hashlib.sha256(self.text.encode()).digest()).decode()}'"


@cache
def _script() -> Script:
    return Script(Path(__file__).with_name("driver_page.js").read_text(encoding="utf-8"))


@cache
def templates(*folders: Path) -> Any:
    """Jinja's environment for the page here, and for those in `folders` that extend it."""
    import jinja2  # slow to import, and most commands never need it

    return jinja2.Environment(
        loader=jinja2.FileSystemLoader([*folders, Path(__file__).parent]),
        autoescape=True,
        auto_reload=False,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
