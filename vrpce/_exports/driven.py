"""A day as it was planned against as it was driven, with the proofs of delivery."""

import io
import zipfile
from collections.abc import Callable

from vrpce._exports.tables import to_csv
from vrpce._files import safe_name
from vrpce._model.instance import detail, roster, windows_of
from vrpce._model.units import moment
from vrpce._planning.sent_day.day import Report
from vrpce._planning.sent_day.state import DayState, StopState, VanState

_ENDINGS = {"photo": "jpg", "signature": "png"}


def vans_in_order(state: DayState) -> list[VanState]:
    """As the fleet lists them."""
    places = {vehicle.id: k for k, vehicle in enumerate(roster(state.day.instance))}
    return sorted(state.vans.values(), key=lambda van: places.get(van.id, len(places)))


def driven_order(state: DayState) -> list[StopState]:
    """Van by van, and then the stops that have none."""
    routed = {stop.id: stop for van in vans_in_order(state) for stop in van.stops}
    return list((routed | state.stops).values())


def minutes_off(state: DayState, stop: StopState) -> int | None:
    """Its arrival against the time that was first planned. A wait for its window is not early."""
    if stop.arrived is None or stop.first_planned is None:
        return None
    first = state.day.first._instance
    start = max(stop.arrived, float(first.ready[first.row(stop.id)]))
    return round((start - stop.first_planned) / 60)


def driven_csv(state: DayState) -> bytes:
    """One row an order. Its proofs are named as in `driven_zip`."""
    rows = [_record(state, stop, k) for k, stop in enumerate(driven_order(state), 1)]
    return to_csv([rows[0].keys(), *(row.values() for row in rows)])


def driven_zip(state: DayState, proof: Callable[[Report, str], bytes | None]) -> bytes:
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        archive.writestr("driven.csv", driven_csv(state), zipfile.ZIP_DEFLATED)
        for number, stop in enumerate(driven_order(state), 1):
            for kind, name in _proof_files(stop, number).items():
                if stop.report and (image := proof(stop.report, kind)):
                    archive.writestr(name, image)
    return output.getvalue()


def _record(state: DayState, stop: StopState, number: int) -> dict[str, object]:
    day, report, orders = state.day, stop.report, state.instance_with(stop.id)

    def clock(time: float | None) -> str:
        return "" if time is None else moment(day.instance, time)

    row, off = orders.row(stop.id) if orders else 0, minutes_off(state, stop)
    windows = windows_of(orders, row) if orders else ()
    return {
        "date": "demonstration" if day.facts.is_demonstration else day.facts.date,
        "vehicle": state.vans[stop.vehicle].name if stop.vehicle in state.vans else "",
        "id": stop.id,
        "name": stop.name,
        "address": detail(orders, row, "address") if orders else "",
        "window": ", ".join(f"{clock(opens)}-{clock(closes)}" for opens, closes in windows),
        "state": stop.state,
        "planned": clock(stop.first_planned),
        "last_planned": clock(stop.planned),
        "arrived": clock(stop.arrived),
        "finished": clock(stop.finished),
        "against_plan_min": "" if off is None else off,
        "late_min": round(stop.late_by / 60) if stop.state in ("arrived", "done") else "",
        "retries": stop.retries,
        "reported_by": ("driver" if report.by_driver else "office") if report else "",
        "reason": report.reason if report else "",
        "note": report.note if report else "",
        **dict.fromkeys(_ENDINGS, ""),
        **_proof_files(stop, number),
    }


def _proof_files(stop: StopState, number: int) -> dict[str, str]:
    """The row's number keeps apart two ids that make the same name."""
    kinds = stop.report.proofs if stop.report else ()
    stem = f"{number:03} {safe_name(f'{stop.id} {stop.name}', 60)}".strip()
    return {kind: f"{stem} {kind}.{_ENDINGS[kind]}" for kind in kinds}
