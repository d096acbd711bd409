"""The places of a route in words, for maps, timelines and tables alike."""

from collections.abc import Iterator, Sequence

from vrpce._model.calls import CustomerCall, calls
from vrpce._model.day_log import ANOTHER_DAY
from vrpce._model.fleet import wages
from vrpce._model.handling import depot_work, is_pickup, other_end
from vrpce._model.instance import deliveries, pickups, roster, shipment_at, stop_name
from vrpce._model.objectives import TOLERANCE
from vrpce._model.plan import Plan, vehicle_numbers
from vrpce._model.schedule import Rest, Schedule
from vrpce._model.units import listed
from vrpce._views.words.notation import Notation


def places(notation: Notation, route: Schedule) -> Iterator[tuple[int, str]]:
    """Each visit's number among the stops, which one call's orders share, and its name.

    A reload has the number 0.
    """
    for call in calls(notation.instance, route):
        names = map(notation.stop, call.rows) if call.number else [call_name(notation, call)]
        yield from ((call.number, name) for name in names)


def call_name(notation: Notation, call: CustomerCall) -> str:
    """As "14 Bar Central", "Bar Central (2 orders: 14, 15)" or "Unload at Tip"."""
    if call.rows[0] < notation.instance.depots:
        several = notation.instance.depots > 1
        return f"{call.work} at {notation.depot(call.rows[0])}" if several else call.work
    if not call.rows[1:]:
        return notation.stop(call.rows[0])
    name = next(filter(None, (stop_name(notation.instance, row) for row in call.rows)), "")
    ids = ", ".join(notation.instance.ids[row] for row in call.rows)
    return f"{name} ({len(call.rows)} orders: {ids})".strip()


def call_window(notation: Notation, call: CustomerCall) -> str:
    return "; ".join(dict.fromkeys(map(notation.window, call.rows)))


def start_of(notation: Notation, route: Schedule) -> str:
    return _depot(notation, roster(notation.instance)[route.vehicle].start, "At the first stop")


def end_of(notation: Notation, route: Schedule) -> str:
    vehicle = roster(notation.instance)[route.vehicle]
    past = notation.instance.past.get(vehicle.id)
    return _depot(notation, vehicle.end, "Broken down" if past and past.broken else "Ends there")


def rest_text(notation: Notation, rest: Rest) -> str:
    begins, ends = notation.moment(rest.start), notation.moment(rest.start + rest.rule.length)
    return f"{rest.rule.name or 'Break'} {begins} to {ends}"


def goods(notation: Notation, *rows: int) -> str:
    """What stops get and give together: "40 kg, 3 crates; picks up 5 kg, 0 crates"."""
    given, taken = (of(notation.instance)[list(rows)].sum(axis=0) for of in (deliveries, pickups))
    shipped = shipment_lines(notation, rows)
    parts = [notation.loads(given.tolist())] if given.any() or not (taken.any() or shipped) else []
    parts += [f"picks up {notation.loads(taken.tolist())}"] * bool(taken.any())
    return "; ".join(parts + shipped)


def shipment_lines(notation: Notation, rows: Sequence[int]) -> list[str]:
    """One for each stop of a shipment: "Collect 2 parcels for Lab"."""
    instance, lines = notation.instance, []
    for row in rows:
        if (shipment := shipment_at(instance, row)) and (
            end := other_end(instance, row)
        ) is not None:
            verb, word = ("Collect", "for") if is_pickup(instance, row) else ("Deliver", "from")
            amount = notation.loads(shipment.amount) if any(shipment.amount) else ""
            name = stop_name(instance, end) or instance.ids[end]
            lines.append(" ".join(filter(None, (verb, amount, word, name))))
    return lines


def visit_lines(notation: Notation, route: Schedule, position: int) -> list[str]:
    """A visit in a few short lines."""
    call = CustomerCall(0, 0, (route.visits[position],))
    if call.rows[0] < notation.instance.depots:
        call = call._replace(work=depot_work(notation.instance, route, position))
    return call_lines(notation, call)


def call_lines(notation: Notation, call: CustomerCall) -> list[str]:
    arrives = f"Arrives {notation.moment(call.visits[0].arrival)}"
    if call.wait > TOLERANCE:
        arrives += f", waits {notation.duration(call.wait)}"
    if call.delay > TOLERANCE:
        arrives += f", {notation.duration(call.delay)} late"
    if call.rows[0] < notation.instance.depots:
        return [call_name(notation, call), arrives]
    name, window = call_name(notation, call), f"Window {call_window(notation, call)}"
    return [name, *shipment_lines(notation, call.rows), window, arrives]


def order_lines(notation: Notation, row: int) -> list[str]:
    """A stop that has no visit, in a few short lines."""
    needs = sorted(notation.instance.needs.get(notation.instance.ids[row], ()))
    what = shipment_lines(notation, [row]) or [f"Demand {goods(notation, row)}"]
    lines = [notation.stop(row), f"Window {notation.window(row)}", *what]
    if ANOTHER_DAY in needs:
        return [*lines, "Failed, and kept for another day"]
    return lines + ([f"Needs {', '.join(needs)}"] if needs else [])


def _depot(notation: Notation, depot: str | None, without: str) -> str:
    return without if depot is None else notation.depot(notation.instance.row(depot))


def paid_time(notation: Notation, route: Schedule) -> str:
    """The hours that are paid for, and how they differ from those worked."""
    vehicle, span = roster(notation.instance)[route.vehicle], notation.duration
    overtime = route.hours - vehicle.overtime_after if vehicle.overtime_per_hour else 0.0
    if overtime > TOLERANCE:
        usual = max(vehicle.overtime_after, vehicle.paid_hours)
        return f"{span(usual)} + {span(overtime)} overtime"
    if vehicle.paid_hours > route.hours + TOLERANCE:
        return f"{span(vehicle.paid_hours)}, for {span(route.hours)} of work"
    return span(route.hours)


def idle_wages(notation: Notation, plan: Plan) -> str:
    """The part of a plan's cost that is in no route. Empty if there is none."""
    vehicles, out = roster(notation.instance), set(vehicle_numbers(plan))
    idle = {k: pay for k, v in enumerate(vehicles) if k not in out and (pay := wages(v, 0))}
    if not idle:
        return ""
    who = listed(list(map(notation.vehicle, idle))) if len(idle) <= 4 else f"{len(idle):,} vehicles"
    stays = "stays in, and is" if len(idle) == 1 else "stay in, and are"
    return f"{who} {stays} paid {notation.money(sum(idle.values()))} all the same."
