"""The orders of a day that is planned again, beside those of its baseline."""

from collections import defaultdict
from collections.abc import Hashable, Set
from dataclasses import replace
from typing import Any

import numpy as np

from vrpce._model.arrays import Floats
from vrpce._model.day_log import ANOTHER_DAY, failed_stops, named_in
from vrpce._model.errors import InputError
from vrpce._model.formula import formula_of, matrix_of
from vrpce._model.instance import Instance, customer_rows, detail, stop_label
from vrpce._model.matrices import bordered
from vrpce._model.promises import holding_promises
from vrpce._model.rows import fields_of_rows, with_stops
from vrpce._model.traffic import Profile, RushHour
from vrpce._model.units import listed

_MATRICES = ("distance", "travel_time", "cost")
_SAME_PLACE = 4  # decimals of a degree: about ten metres


def as_logged(old: Instance, new: Instance, is_same_day: bool) -> Instance:
    """`new` with the orders that its log adds, cancels, or keeps for another day."""
    cancelled = named_in(new.log, "cancelled")
    if lacking := (named_in(new.log, "added") & set(old.ids)) - cancelled - set(new.ids):
        labels = listed([stop_label(old, row) for row in sorted(map(old.row, lacking))])
        note = f"Added earlier today, and kept although the orders lack it: {labels}."
        new = with_stops_of(old, new, lacking)
        new = replace(new, warnings=(*new.warnings, f"{note} To drop one, cancel it."))
    if old.handovers and is_same_day:
        new = _with_handovers_of(old, new)
    rows = [row for row, stop in enumerate(new.ids) if stop not in cancelled]
    if len(rows) == new.depots:
        raise InputError(f"{new.name}: every order is cancelled, so nothing is left to plan.")
    fields = fields_of_rows(new, rows) if len(rows) < len(new.ids) else {}
    stops, failed = {new.ids[row] for row in rows}, failed_stops(new.log)
    failed |= {shipment.delivery for shipment in new.shipments if shipment.pickup in failed}
    needs = {i: skills - {ANOTHER_DAY} for i, skills in new.needs.items() if i in stops}
    fields["needs"] = needs | {i: needs.get(i, frozenset()) | {ANOTHER_DAY} for i in failed & stops}
    fields["vehicles"] = tuple(
        replace(v, cargo=replace(v.cargo, stops=tuple(i for i in v.cargo.stops if i in stops)))
        if v.cargo
        else v
        for v in new.vehicles
    )
    return replace(new, **fields, allow_unserved=new.allow_unserved or bool(failed & stops))


def _with_handovers_of(old: Instance, new: Instance) -> Instance:
    """Orders that are read again lack the pickups at broken vehicles."""
    pickups = {s.delivery: s.pickup for s in old.shipments if s.pickup in old.handovers}
    shipments = [replace(s, pickup=pickups.get(s.delivery, s.pickup)) for s in new.shipments]
    new = with_stops_of(old, new, {shipment.pickup for shipment in shipments})
    return replace(new, shipments=tuple(shipments), handovers=old.handovers)


def with_stops_of(old: Instance, new: Instance, stops: Set[str]) -> Instance:
    """`new` with those of these stops of `old` that it lacks."""
    known, shift = new._rows, clock_shift(old, new)
    missing = sorted(old.row(stop) for stop in stops if stop not in known)
    if not missing:
        return new
    more: dict[str, Any] = fields_of_rows(holding_promises(old, ()), missing) | {"locks": {}}
    for name in {"ready", "due", "release"} & more.keys():
        more[name] = np.maximum(more[name] + shift, 0)
    more["windows"] = {i: np.maximum(np.add(w, shift), 0) for i, w in more["windows"].items()}
    shared = [row for row, stop in enumerate(old.ids) if stop in known and row]
    there, here = [0, *shared], [0, *(known[old.ids[row]] for row in shared)]

    def joined(theirs: Floats, ours: Floats) -> Floats:
        """Between such a stop and a new one, the way is taken to pass a stop that both know."""
        then, now = formula_of(theirs), formula_of(ours)
        if then and now and then[1:] == now[1:]:
            return matrix_of(now._replace(points=np.vstack([now.points, then.points[missing]])))
        leaving, reaching = theirs[np.ix_(missing, there)], theirs[np.ix_(there, missing)]
        out, back = np.empty((len(missing), len(ours))), np.empty((len(ours), len(missing)))
        out[:, here], back[here] = leaving, reaching
        for row in sorted(set(range(len(ours))) - set(here)):
            out[:, row] = (leaving + ours[here, row]).min(axis=1)
            back[row] = (ours[row, here][:, None] + reaching).min(axis=0)
        return bordered(ours, np.hstack([out, theirs[np.ix_(missing, missing)]]), back)

    def matrices(theirs: Instance | Profile, ours: Instance | Profile) -> dict[str, Any]:
        pairs = {n: [getattr(each, n, None) for each in (theirs, ours)] for n in _MATRICES}
        return {n: joined(a, b) for n, (a, b) in pairs.items() if a is not None and b is not None}

    both = old.profiles.keys() & new.profiles.keys()
    more["profiles"] = {n: Profile(**matrices(old.profiles[n], new.profiles[n])) for n in both}
    return with_stops(new, more, *matrices(old, new).values())


def with_rush_hours_of(old: Instance, new: Instance) -> Instance:
    """Orders of the same day that bring none of their own meet the baseline's traffic."""
    shift = clock_shift(old, new)
    if new.rush_hours or not old.rush_hours:
        return new
    lasting = (rush for rush in old.rush_hours if rush.end + shift > 0)
    moved = tuple(RushHour(max(0.0, r.start + shift), r.end + shift, r.factor) for r in lasting)
    note = "The baseline's rush hours still hold. To lift them, give one with the factor 1."
    warnings = (*new.warnings, note)
    return replace(new, rush_hours=moved, rush_source=old.rush_source, warnings=warnings)


def clock_shift(old: Instance, new: Instance) -> float:
    """What turns a time of `old` into the same time of day in `new`."""
    return (old.opens_at or 0) - (new.opens_at or 0)


def has_same_orders(old: Instance, new: Instance) -> bool:
    """Whether most ids of the shorter list of orders mean the same customer in the other."""
    same = sum(_is_same_order(old, new, row) for row in customer_rows(new))
    return 2 * same > min(old.customers, new.customers)


def successors(old: Instance, new: Instance) -> dict[str, list[str]]:
    """For each stop of an earlier day, the orders of `new` that take its place.

    An order is matched by id if that is the same customer's, and else by its customer alone.
    """
    by_number = bool(old.customer_numbers and new.customer_numbers)
    first: dict[Hashable, str] = {}
    for row in customer_rows(old):
        for key in _customer_keys(old, row, by_number):
            first.setdefault(key, old.ids[row])
    found = defaultdict(list)
    for row in customer_rows(new):
        # A customer with a number of his own is not somebody else at that address.
        keys, stop = _customer_keys(new, row, by_number)[:1], new.ids[row]
        if earlier := stop if _is_same_order(old, new, row) else keys and first.get(keys[0]):
            found[earlier].append(stop)
    return found


def _is_same_order(old: Instance, new: Instance, row: int) -> bool:
    """A name or a place may have been corrected, but not both. Ids can be mere row numbers."""
    stop = new.ids[row]
    if stop not in old._rows:
        return False
    numbers = [each.customer_numbers.get(stop) for each in (old, new)]
    if all(numbers):
        return numbers[0] == numbers[1]
    both = zip(_name_and_place(old, old.row(stop)), _name_and_place(new, row), strict=True)
    alike = [before == after for before, after in both if before and after]
    return any(alike) or not alike


def _customer_keys(instance: Instance, row: int, by_number: bool) -> list[Hashable]:
    """What tells who a stop's customer is, the surest first."""
    number, who = instance.customer_numbers.get(instance.ids[row]), _name_and_place(instance, row)
    return [*([number] if number and by_number else []), *([who] if any(who) else [])]


def _name_and_place(instance: Instance, row: int) -> tuple[str, Hashable]:
    name = " ".join(instance.names[row].casefold().split())
    if instance.coordinates is None:
        return name, " ".join(detail(instance, row, "address").casefold().split())
    return name, tuple(instance.coordinates[row].round(_SAME_PLACE).tolist())
