"""The drivers' reports as a log to learn from."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import pairwise

from vrpce._model.calls import same_call
from vrpce._model.instance import Instance, roster, stop_name, windows_of
from vrpce._model.plan import Plan, schedules
from vrpce._model.schedule import times_at
from vrpce._model.traffic import UNSLOWED
from vrpce._model.travel import travel_of
from vrpce._model.units import counted
from vrpce._planning.learning.observations import Log, LoggedCall, Round, Who
from vrpce._planning.sent_day.day import Report, SentDay


def reported_log(days: Iterable[SentDay]) -> Log:
    """`days` come newest first. Factors fit one travel source, and that is the newest day's."""
    rounds, source, others = list[Round](), "", 0
    for day in days:
        if day.facts.is_demonstration or not (own := list(_rounds(day))):
            continue
        source = source or day.instance.travel_source
        has_other_source = day.instance.travel_source != source
        rounds += _rounds(day, with_legs=False) if has_other_source else own
        others += has_other_source
    note = f"The driving of {counted(others, 'day')} is left out: it had other travel times."
    return Log(rounds, source, [note] * bool(others))


def _rounds(day: SentDay, *, with_legs: bool = True) -> Iterator[Round]:
    instance, paused = day.orders, _after_pauses(day.first) | _after_pauses(day.plan)
    opening = instance.opens_at or day.instance.opens_at or 0.0
    for vehicle in roster(instance):
        reports = day.by_vehicle.get(vehicle.id, [])
        calls, here, travel = [], None, travel_of(instance, vehicle)
        for rows, said in _calls(instance, reports):
            stop, first = instance.ids[rows[0]], rows[0]
            arrivals = [report.at for report in said if report.kind == "arrived"]
            ends = [report for report in said if report.kind != "arrived"]
            is_drive = with_legs and vehicle.profile not in UNSLOWED and stop not in paused
            services, setups = zip(*(times_at(instance, vehicle, row) for row in rows), strict=True)
            place = () if instance.coordinates is None else instance.coordinates[first].tolist()
            number = instance.customer_numbers.get(stop, "")
            calls.append(
                LoggedCall(
                    who=Who(number, stop_name(instance, first), tuple(place)),
                    arrival=opening + arrivals[0] if arrivals else None,
                    departure=opening + ends[-1].at if ends else None,
                    drive=travel.drive(here, first) if is_drive and here is not None else None,
                    is_served=all(report.kind == "done" for report in ends),
                    opens=opening + _opening(instance, first, said[0].at),
                    planned=(sum(services) + setups[0]) / vehicle.service_factor,
                    service_factor=vehicle.service_factor,
                )
            )
            here = first
        if calls:
            yield Round(date.fromisoformat(day.facts.date), calls)


def _calls(instance: Instance, reports: Sequence[Report]) -> list[tuple[list[int], list[Report]]]:
    """The rows of each call with the driver's own reports on it, in the order of their times."""
    found: list[tuple[list[int], list[Report]]] = []
    for report in sorted(reports, key=lambda report: report.at):
        rows = [instance.row(stop) for stop in report.stops if stop in instance._rows]
        if not (rows and report.by_driver and report.kind in ("arrived", "done", "failed")):
            continue
        last = found[-1][0] if found else []
        if not (last and (rows[0] in last or same_call(instance, last[0], rows[0]))):
            found.append(([], []))
        found[-1][0].extend(row for row in rows if row not in found[-1][0])
        found[-1][1].append(report)
    return found


def _after_pauses(plan: Plan) -> set[str]:
    """The stops that a break or a reload comes before."""
    instance, stops = plan._instance, set()
    for route in schedules(instance, plan):
        rested = {rest.before for rest in route.rests}
        for position, (last, visit) in enumerate(pairwise(route.visits), 1):
            if position in rested or last.row < instance.depots:
                stops.add(instance.ids[visit.row])
    return stops


def _opening(instance: Instance, row: int, arrival: float) -> float:
    return next((opens for opens, closes in windows_of(instance, row) if arrival <= closes), 0.0)
