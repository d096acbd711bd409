"""The customers' links, as a table for a mail or SMS tool."""

from collections.abc import Iterator, Mapping

from vrpce._exports.driver_pages import phone_parts
from vrpce._exports.tables import to_csv
from vrpce._model.calls import same_call
from vrpce._model.instance import detail
from vrpce._planning.sent_day.state import DayState, StopState

_COLUMNS = ("id", "name", "phone", "address", "date", "from", "to", "state", "link", "orders")


def customer_links_csv(state: DayState, links: Mapping[str, str]) -> bytes:
    """One row a call that is still to come, so that a customer gets one message."""
    day, rows = state.day, []
    for stop, *others in _calls(state, links):
        instance = day.instance
        row = instance.row(stop.id)
        ends = [day.time_of_day(time) for time in stop.window or ()]
        phones = (detail(instance, instance.row(each.id), "phone") for each in (stop, *others))
        rows.append(
            [
                *(stop.id, instance.names[row], _dialled(next(filter(None, phones), ""))),
                detail(instance, row, "address"),
                str(ends[0].date()) if ends else day.facts.date,
                *([f"{end:%H:%M}" for end in ends] or ["", ""]),
                *(stop.state, links[stop.id], ", ".join(each.id for each in (stop, *others))),
            ]
        )
    return to_csv([_COLUMNS, *rows])


def _dialled(phones: str) -> str:
    """The first number, in digits. A spreadsheet would take "+41" for a formula, so it is 0041."""
    number = next((number for _, number in phone_parts(phones) if number), "")
    return number.replace("+", "00") or phones


def _calls(state: DayState, links: Mapping[str, str]) -> Iterator[list[StopState]]:
    instance = state.day.instance
    for van in state.vans.values():
        call: list[StopState] = []
        for stop in (stop for stop in van.stops if not stop.is_finished and stop.id in links):
            if call and not same_call(instance, instance.row(call[-1].id), instance.row(stop.id)):
                yield call
                call = []
            call.append(stop)
        if call:
            yield call
