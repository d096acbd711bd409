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
from vrpce._model.bounds import quickest_times
from vrpce._model.day_log import ANOTHER_DAY
from vrpce._model.errors import InputError
from vrpce._model.formula import Formula, formula_of, matrix_of
from vrpce._model.instance import Instance, roster
from vrpce._model.matrices import bordered
from vrpce._model.rows import check_room, fields_of_rows, with_stops
from vrpce._model.shipments import Shipment
from vrpce._model.traffic import Profile
from vrpce._model.units import duration, listed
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
from vrpce._roads.road_table import FROM_SERVER, Part, RoadTable, table_from_map, table_from_server

_PAIR = re.compile(r"(-?\d{1,9}(?:\.\d+)?)\s*[,; ]\s*(-?\d{1,9}(?:\.\d+)?)")
_OFF_ROAD = 1000  # metres
_FAR = 5  # times as far from the depot as any other stop
_SAMPLE = 200  # stops, whose travel sets the detour and the speed of an estimate


class Pickup(NamedTuple):
    """Where a shipment is collected. The fields are as in `Order`."""

    place: int | str
    service: float
    window: tuple[float, float] = (0.0, math.inf)
    max_ride: float = math.inf


class Order(NamedTuple):
    name: str
    place: int | str  # a stop at the same place, by row, id or name; or coordinates, or an address
    amounts: Sequence[float]  # one a load
    service: float
    window: tuple[float, float] = (0.0, math.inf)
    needs: Sequence[str] = ()
    pickup: Pickup | None = None  # without one, the goods come from a depot


def with_order(instance: Instance, order: Order) -> Instance:
    """Each of its stops gets the first free id of N1, N2 and so on; the pickup comes first."""
    label, pickup = f"New order {order.name}".strip(), order.pickup
    check_room(instance, 1 + bool(pickup))
    if not pickup:
        return _with_stop(instance, order, label)
    if order.window[0] <= order.window[1] < pickup.window[0]:
        raise InputError(f"{label}: its delivery closes before its pickup opens. Correct a window.")
    delivery = order._replace(amounts=[0.0] * len(order.amounts))
    first = delivery._replace(place=pickup.place, service=pickup.service, window=pickup.window)
    instance = _with_stop(_with_stop(instance, first, f"{label}, pickup"), delivery, label)
    if (direct := quickest_times(instance).leaving(-2)[-1]) > pickup.max_ride:
        ride, longest = duration(instance, direct), duration(instance, pickup.max_ride)
        raise InputError(f"{label}: its ride takes {ride}, and may take {longest}. Allow longer.")
    shipment = Shipment(
        pickup=instance.ids[-2],
        delivery=instance.ids[-1],
        amount=tuple(order.amounts),
        max_ride=pickup.max_ride,
        name=order.name,
    )
    return replace(instance, shipments=(*instance.shipments, shipment))


def _with_stop(instance: Instance, order: Order, label: str) -> Instance:
    taken = {*instance.ids, *instance.baseline, *(event.stop for event in instance.log)}
    stop, place = next(f"N{n}" for n in count(1) if f"N{n}" not in taken), order.place
    if order.window[0] > order.window[1]:
        raise InputError(f"{label}: its window closes before it opens. Swap the two times.")
    if isinstance(place, str) and (row := _named_stop(instance, place)) is not None:
        place = row
    if isinstance(place, int):
        copied = fields_of_rows(instance, [*range(len(instance.ids)), place])
        matrices, profiles = [copied["distance"], copied["travel_time"]], copied["profiles"]
        position = None if instance.coordinates is None else instance.coordinates[place]
        known = instance.details.get(instance.ids[place], {})
        details = {key: text for key, text in known.items() if key != "notes"}
        order = order._replace(name=order.name or instance.names[place])
    else:
        position, doubts = _position(instance, place.strip(), label)
        matrices, notes = _travel(instance, np.array([position]), [label])
        profiles = _profiles_on_roads(instance, np.array([position]))
        instance = replace(instance, warnings=(*instance.warnings, *doubts, *notes))
        details = {} if _PAIR.fullmatch(place.strip()) else {"address": place.strip()}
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
        "profiles": profiles,
    }
    return with_stops(instance, more, *matrices)


def with_orders_of(instance: Instance, other: Instance, stops: Sequence[str]) -> Instance:
    """With these orders of `other`, under their own ids and at the same times of day."""
    rows = [other.row(stop) for stop in stops]
    labels = [f"Order {stop}" for stop in stops]
    check_room(instance, len(stops))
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
    more["profiles"] = _profiles_on_roads(instance, more["coordinates"])
    carried = np.reshape(
        [s.amount or (0,) * len(other.loads) for s in more["shipments"]], (-1, len(other.loads))
    )
    amounts = _in_loads_of(instance, other, carried).reshape(-1, len(instance.loads))
    more["shipments"] = [
        replace(s, amount=a) for s, a in zip(more["shipments"], amounts, strict=True)
    ]
    return with_stops(instance, more, *matrices)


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
    lines = Formula(places, instance.geographic)
    from_depot = lines.between(places[:1], places)[0]
    reach = max(from_depot[ours].max(), 10 * instance.geographic)
    for label, position, away in zip(labels, positions, from_depot[ours.stop :], strict=True):
        if away > _FAR * reach or (instance.geographic and (abs(position) > (90, 180)).any()):
            cause = "it lies far from all other stops. Check whether its coordinates are swapped."
            raise InputError(f"{label}: {cause}")
    own = (instance.distance, instance.travel_time)
    if legs := _on_roads(instance, places, labels):
        return _with_legs(own, legs), []
    sample = places[: min(_SAMPLE, ours.stop)]

    def estimated(known: Floats) -> Floats:
        if formula := formula_of(known):
            return matrix_of(formula._replace(points=np.vstack([formula.points, positions])))
        usual, straight = known[: len(sample), : len(sample)], lines.between(sample, sample)
        out = (lines.between(positions, places) * usual.sum() / (straight.sum() or 1)).round(3)
        return bordered(known, out, out[:, ours].T)

    is_rougher = instance.geographic and not is_estimated(instance)
    notes = [f"{x}: the travel to it is estimated from straight lines." for x in labels]
    distance = estimated(own[0])
    return [distance, distance if own[1] is own[0] else estimated(own[1])], notes * is_rougher


def _on_roads(instance: Instance, places: Floats, labels: Sequence[str]) -> list[RoadTable]:
    """Nothing, unless the roads that gave the other times are still at hand."""
    network, map_file, ours = Network.labelled(instance.roads), map_of(instance), len(instance.ids)
    if network and map_file:
        legs = [table_from_map(places, map_file, network.profile, p) for p in _parts(ours)]
    elif instance.travel_source.startswith(FROM_SERVER) and is_configured():
        legs = [table_from_server(places, part) for part in _parts(ours)]
    else:
        return []
    out, back = (table.travel.time for table in legs)
    for new, label in enumerate(labels):
        ways = (out[new, : ours + new], back[:, new], out[:new, ours + new])
        if legs[0].off_road[new] > _OFF_ROAD or np.isnan(np.concatenate(ways)).any():
            raise InputError(f"{label}: no road leads there. Give the coordinates of its entrance.")
    return legs


def _parts(ours: int) -> list[Part]:
    """From the new stops to all, and from the others to the new ones."""
    return [Part(slice(ours, None), slice(None)), Part(slice(ours), slice(ours, None))]


def _with_legs(own: Sequence[Floats], legs: list[RoadTable]) -> list[Floats]:
    out, back = ((t.travel.distance.round(3), t.travel.time.round(3)) for t in legs)
    return list(map(bordered, own, out, back))


def _profiles_on_roads(instance: Instance, positions: Floats) -> dict[str, Profile]:
    """With more stops, for the profiles whose roads lead there. The others are estimated."""
    assert instance.coordinates is not None
    places, found = np.vstack([instance.coordinates, positions]), {}
    for name, profile in instance.profiles.items():
        if profile.distance is None or profile.travel_time is None:
            continue
        if (network := Network.labelled(profile.roads)) and (map_file := map_of(instance)):
            parts = _parts(len(instance.ids))
            legs = [table_from_map(places, map_file, network.profile, part) for part in parts]
            if all(np.isfinite(t.travel.distance + t.travel.time).all() for t in legs):
                distance, time = _with_legs((profile.distance, profile.travel_time), legs)
                found[name] = Profile(distance=distance, travel_time=time)
    return found
