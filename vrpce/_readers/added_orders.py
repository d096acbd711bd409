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
from vrpce._model.errors import InputError
from vrpce._model.instance import Instance
from vrpce._model.rows import with_stops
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
        matrices, notes = _travel(instance, position, label)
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
        (placed,) = place_addresses([Address(label, text)], _map_of(instance), others)
        doubts = [f"{label}: {in_words(placed)}"] if placed.match.doubtful else []
        if placed.match.position:
            return np.array(placed.match.position), doubts
        if placed.match.doubt != NO_MAP:
            raise InputError(doubts[0])
    example = ", ".join(f"{number:g}" for number in instance.coordinates[0].round(4))
    raise InputError(
        f"{label}: its place is not known. Pick a stop, or type coordinates such as {example}."
    )


def _map_of(instance: Instance) -> MapFile | None:
    for path in kept_maps() if instance.roads else ():
        with suppress(InputError):
            if f"map-{(found := open_map(path)).digest}-" in instance.roads:
                return found
    return None


def _travel(instance: Instance, position: Floats, label: str) -> tuple[list[Floats], list[str]]:
    """Both matrices with one more stop, and a warning if that is less exact than the others."""
    assert instance.coordinates is not None
    places, ours = np.vstack([instance.coordinates, position]), slice(len(instance.ids))
    straight = (great_circle if instance.geographic else straight_lines)(places, places)
    reach = max(straight[0, ours].max(), 10 * instance.geographic)
    if straight[0, -1] > _FAR * reach or (
        instance.geographic and (abs(position) > (90, 180)).any()
    ):
        raise InputError(
            f"{label}: it lies far from all other stops. Check whether its coordinates are swapped."
        )
    own, notes = (instance.distance, instance.travel_time), []
    if not (matrices := _on_roads(instance, places, label)):
        sample = np.s_[: min(_SAMPLE, ours.stop), : min(_SAMPLE, ours.stop)]
        matrices = [straight * m[sample].sum() / (straight[sample].sum() or 1) for m in own]
        if instance.geographic and not is_estimated(instance):
            notes.append(f"{label}: the travel to it is estimated from straight lines.")
    for matrix, known in zip(matrices, own, strict=True):
        matrix.round(3, out=matrix)[ours, ours] = known
    return matrices, notes


def _on_roads(instance: Instance, places: Floats, label: str) -> list[Floats]:
    """Nothing, unless the roads that gave the other times are still at hand."""
    network, map_file = Network.labelled(instance.roads), _map_of(instance)
    if network and map_file:
        table = table_from_map(places, map_file, network.profile)
    elif instance.travel_source.startswith(FROM_SERVER) and is_configured():
        table = table_from_server(places)
    else:
        return []
    time = table.travel.time
    if table.off_road[-1] > _OFF_ROAD or np.isnan([time[-1], time[:, -1]]).any():
        raise InputError(f"{label}: no road leads there. Give the coordinates of its entrance.")
    return [table.travel.distance, time]
