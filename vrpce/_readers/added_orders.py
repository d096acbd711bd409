"""Orders that come in after a day was planned, with the travel to and from them."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from vrpce._model.arrays import Floats
from vrpce._model.day_log import ANOTHER_DAY
from vrpce._model.errors import InputError
from vrpce._model.instance import Instance, roster
from vrpce._model.rows import fields_of_rows, with_stops
from vrpce._model.units import listed
from vrpce._readers.addresses import NO_MAP, Address, in_words, place_addresses
from vrpce._readers.numbers import CellError, parse_number
from vrpce._readers.tables.cells.clock import Window, clock_text, parse_clock
from vrpce._readers.tables.cells.durations import DAY
from vrpce._readers.tables.cells.times import settle_afternoon
from vrpce._readers.tables.orders.windows import on_day
from vrpce._roads.lines import is_estimated
from vrpce._roads.map_file import MapFile, kept_maps, open_map
from vrpce._roads.network import Network
from vrpce._roads.osrm_server import is_configured
from vrpce._roads.road_table import FROM_SERVER, table_from_map, table_from_server
from vrpce._roads.travel import great_circle, straight_lines

_PAIR = re.compile(r"(-?\d{1,9}(?:\.\d+)?)\s*[,; ]\s*(-?\d{1,9}(?:\.\d+)?)")
_OFF_ROAD = 1000  # metres
_FAR = 5  # times as far from the depot as any other stop
_SAMPLE = 200  # stops, whose travel sets the detour and the speed of an estimate


class Order(NamedTuple):
    name: str
    place: int | str  # a stop at the same place, by row, id or name; or coordinates, or an address
    amounts: Sequence[float]  # one a load
    service: float
    window: tuple[float, float] = (0.0, math.inf)
    needs: Sequence[str] = ()


def with_order(instance: Instance, order: Order) -> Instance:
    """The order gets the first free id of N1, N2 and so on."""
    taken = {*instance.ids, *instance.baseline, *(event.stop for event in instance.log)}
    stop = next(f"N{n}" for n in count(1) if f"N{n}" not in taken)
    label, details = f"New order {order.name}".strip(), {}
    if order.window[0] > order.window[1]:
        raise InputError(f"{label}: its window closes before it opens. Swap the two times.")
    if isinstance(order.place, str) and (row := _named_stop(instance, order.place)) is not None:
        order = order._replace(name=order.name or instance.names[row], place=row)
    if isinstance(order.place, int):
        rows = [*range(len(instance.ids)), order.place]
        matrices = [m[np.ix_(rows, rows)] for m in (instance.distance, instance.travel_time)]
        position = None if instance.coordinates is None else instance.coordinates[order.place]
        known = instance.details.get(instance.ids[order.place], {})
        details = {key: text for key, text in known.items() if key != "notes"}
    else:
        position, doubts = _position(instance, order.place.strip(), label)
        matrices, notes = _travel(instance, np.array([position]), [label])
        instance = replace(instance, warnings=(*instance.warnings, *doubts, *notes))
        details = {} if _PAIR.fullmatch(order.place.strip()) else {"address": order.place.strip()}
    more: dict[str, Any] = {
        "ids": [stop],
        "names": [order.name],
        "demand": np.reshape(order.amounts, (1, *instance.demand.shape[1:])),
        "ready": order.window[:1],
        "due": order.window[1:],
        "service": [order.service],
        "coordinates": None if position is None else [position],
        "needs": {stop: order.needs} if order.needs else {},
        "details": {stop: details},
    }
    return with_stops(instance, more, *matrices)


def with_orders_of(instance: Instance, other: Instance, stops: Sequence[str]) -> Instance:
    """With these orders of `other`, under their own ids and at the same times of day."""
    rows = [other.row(stop) for stop in stops]
    labels = [f"Order {stop}" for stop in stops]
    if taken := [stop for stop in stops if stop in instance.ids]:
        raise InputError(f"{instance.name} has an order {taken[0]} already. Give it another id.")
    if any(each.coordinates is None for each in (instance, other)) or (
        instance.geographic != other.geographic
    ):
        raise InputError(f"{labels[0]}: {instance.name} gives its places in another way.")
    more, shift = fields_of_rows(other, rows), (other.opens_at or 0) - (instance.opens_at or 0)
    for label, due in zip(labels, more["due"], strict=True):
        if due + shift < 0:
            raise InputError(f"{label}: its window closes before the depot opens. Correct it.")
    for name in {"ready", "due", "release"} & more.keys():
        more[name] = np.maximum(more[name] + shift, 0)
    more["windows"] = {i: np.maximum(np.add(w, shift), 0) for i, w in more["windows"].items()}
    for name in {"demand", "pickup"} & more.keys():
        more[name] = _in_loads_of(instance, other, more[name].reshape(len(rows), -1))
    fleet = {vehicle.id for vehicle in roster(instance)}
    for name in ("locks", "usual_drivers"):
        more[name] = {stop: vehicle for stop, vehicle in more[name].items() if vehicle in fleet}
    more["needs"] = {i: left for i, had in more["needs"].items() if (left := had - {ANOTHER_DAY})}
    matrices, notes = _travel(instance, more["coordinates"], labels)
    instance = replace(instance, warnings=(*instance.warnings, *notes))
    return with_stops(instance, more | {"profiles": {}}, *matrices)


def _in_loads_of(instance: Instance, other: Instance, amounts: Floats) -> Floats:
    """Loads go by name, unless each has only one."""
    names = [name.casefold() for name in instance.loads]
    moved = np.zeros((len(amounts), len(names)))
    used = [k for k in range(len(other.loads)) if amounts[:, k].any()]
    for k in used:
        name = other.loads[k].casefold()
        if name not in names and not (len(names) == len(used) == 1 and not (name and names[0])):
            raise InputError(
                f"{instance.name} has no load called {other.loads[k]!r}. "
                f"Give the amounts in {listed([repr(load) for load in instance.loads])}."
            )
        moved[:, names.index(name) if name in names else 0] = amounts[:, k]
    return moved.reshape(len(amounts), *instance.demand.shape[1:])


def typed_window(
    instance: Instance, opens: str, closes: str, name: str = ""
) -> tuple[float, float]:
    """A window in the instance's time, from two times that are read as a table's are."""
    label, start = f"New order {name}".strip(), instance.opens_at
    day = (start or 0, (start or 0) + min(instance.closing, DAY))
    try:
        if not instance.metric:
            until = parse_number(closes, ".") if closes else math.inf
            return parse_number(opens or "0", "."), until
        window = Window(parse_clock(opens or "any"), parse_clock(closes or "any"))
        # With no clock, times count from the opening and have no afternoon.
        window = settle_afternoon(window, (0, DAY) if start is None else day)
    except CellError as error:
        raise InputError(f"{label}: {error}") from None
    ready, due = (time.seconds if time else None for time in (window.ready, window.due))
    if start is not None and max(ready or 0, due or 0) > max(DAY, day[1]):
        raise InputError(f"{label}: its window has a time after 24:00. Write a time such as 14:30.")
    if ready is not None and due is not None and due < ready and due + DAY <= day[1]:
        due += DAY
    ready, due = on_day((ready, due), *day)
    if start is not None and (due < day[0] or ready > day[1]):
        raise InputError(
            f"{label}: its window lies outside the working day, {clock_text(day[0])} to "
            f"{clock_text(day[1])}. Correct it; for the afternoon, write 13:00 or 1 PM."
        )
    return max(0.0, ready - day[0]), due - day[0]


def _named_stop(instance: Instance, text: str) -> int | None:
    """The stop with this id, or with this name if all that have it are at one place."""
    wanted = text.strip().casefold()
    for labels in (instance.ids, instance.names):
        rows = [row for row, label in enumerate(labels) if wanted and label.casefold() == wanted]
        if rows and not instance.distance[rows[0], rows].any():
            return rows[0]
    return None


def _position(instance: Instance, text: str, label: str) -> tuple[Floats, list[str]]:
    """And the doubts about it."""
    if instance.coordinates is None:
        raise InputError(
            f"{label}: these deliveries have no coordinates. Pick a stop as its place."
        )
    if pair := _PAIR.fullmatch(text):
        return np.array(pair.groups(), dtype=float), []
    if instance.geographic and text:
        others = list(map(tuple, instance.coordinates.tolist()))
        (placed,) = place_addresses([Address(label, text)], map_of(instance), others)
        doubts = [f"{label}: {in_words(placed)}"] if placed.match.doubtful else []
        if placed.match.position:
            return np.array(placed.match.position), doubts
        if placed.match.doubt != NO_MAP:
            raise InputError(doubts[0])
    example = ", ".join(f"{number:g}" for number in instance.coordinates[0].round(4))
    raise InputError(
        f"{label}: its place is not known. Pick a stop, or type coordinates such as {example}."
    )


def map_of(instance: Instance) -> MapFile | None:
    for path in kept_maps() if instance.roads else ():
        with suppress(InputError):
            if f"map-{(found := open_map(path)).digest}-" in instance.roads:
                return found
    return None


def _travel(
    instance: Instance, positions: Floats, labels: Sequence[str]
) -> tuple[list[Floats], list[str]]:
    """Both matrices with more stops, and warnings if those are less exact than the others."""
    assert instance.coordinates is not None
    places, ours = np.vstack([instance.coordinates, positions]), slice(len(instance.ids))
    straight = (great_circle if instance.geographic else straight_lines)(places, places)
    reach = max(straight[0, ours].max(), 10 * instance.geographic)
    for label, position, away in zip(labels, positions, straight[0, ours.stop :], strict=True):
        if away > _FAR * reach or (instance.geographic and (abs(position) > (90, 180)).any()):
            cause = "it lies far from all other stops. Check whether its coordinates are swapped."
            raise InputError(f"{label}: {cause}")
    own, notes = (instance.distance, instance.travel_time), []
    if not (matrices := _on_roads(instance, places, labels)):
        sample = np.s_[: min(_SAMPLE, ours.stop), : min(_SAMPLE, ours.stop)]
        matrices = [straight * m[sample].sum() / (straight[sample].sum() or 1) for m in own]
        if instance.geographic and not is_estimated(instance):
            notes = [f"{x}: the travel to it is estimated from straight lines." for x in labels]
    for matrix, known in zip(matrices, own, strict=True):
        matrix.round(3, out=matrix)[ours, ours] = known
    return matrices, notes


def _on_roads(instance: Instance, places: Floats, labels: Sequence[str]) -> list[Floats]:
    """Nothing, unless the roads that gave the other times are still at hand."""
    network, map_file = Network.labelled(instance.roads), map_of(instance)
    if network and map_file:
        table = table_from_map(places, map_file, network.profile)
    elif instance.travel_source.startswith(FROM_SERVER) and is_configured():
        table = table_from_server(places)
    else:
        return []
    time, ours = table.travel.time, len(instance.ids)
    for row, label in enumerate(labels, ours):
        if table.off_road[row] > _OFF_ROAD or np.isnan([time[row, :row], time[:row, row]]).any():
            raise InputError(f"{label}: no road leads there. Give the coordinates of its entrance.")
    return [table.travel.distance, time]
