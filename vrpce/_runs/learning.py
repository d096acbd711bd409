"""Learning from a log or from the drivers' days, and putting what was learnt to use."""

from collections.abc import Iterator

from vrpce._files import Document
from vrpce._model.traffic import USUAL_SPREADS
from vrpce._model.units import counted
from vrpce._planning.learning.lessons import Lessons, learn
from vrpce._planning.learning.observations import MOST_DAYS, Log
from vrpce._planning.learning.reported import reported_log
from vrpce._planning.sent_day.day import SentDay
from vrpce._readers.customer_list import put_entries
from vrpce._readers.driven_log import read_log
from vrpce._readers.load import TableOptions, travel_choice
from vrpce._readers.tables.travel.travel_choice import TravelChoice
from vrpce._roads.map_file import kept_maps
from vrpce._roads.network import PROFILES
from vrpce._runs.dispatch import Dispatch
from vrpce._storage.customers import read_customers
from vrpce._storage.habits import SetUp, set_ups
from vrpce._storage.rush_hours import KeptRushHours, keep_rush_hours, read_rush_hours
from vrpce._storage.spreads import keep_spreads, read_spreads

PARTS = ("rush-hours", "stops", "spreads")


def lessons_of_file(log: Document, travel: TravelChoice) -> Lessons:
    return _lessons(read_log(log, travel, read_customers()))


def lessons_of_drivers(office: Dispatch) -> Lessons:
    return _lessons(reported_log(_real_days(office)))


def _real_days(office: Dispatch) -> Iterator[SentDay]:
    """The latest first, one at a time, since each holds its matrices."""
    real = [facts for facts in office.days() if facts.edition and not facts.is_demonstration]
    dates = sorted({facts.date for facts in real})[-MOST_DAYS:]
    for facts in sorted(real, key=lambda facts: facts.date, reverse=True):
        if facts.date in dates:
            yield office.day(facts.id)


def _lessons(log: Log) -> Lessons:
    spans = read_rush_hours().table.spans
    return learn(log, spans, read_spreads() or USUAL_SPREADS)


def last_travel() -> TravelChoice:
    """As it was last saved on the Data page."""
    last = [SetUp(), *(kept for kept, _ in set_ups().values() if kept.geographic)][-1]
    roads = next((path for path in kept_maps() if path.name == last.map), None)
    if last.travel == "map" and roads:
        profile = next((each for each in PROFILES if each == last.profile), None)
        return travel_choice(TableOptions(roads=roads, profile=profile))
    if last.travel == "estimate":
        return TravelChoice(last.speed)
    return travel_choice(TableOptions(speed=None if last.travel == "server" else last.speed))


def offered(lessons: Lessons) -> list[str]:
    """Those of `PARTS` that would do better than what plans have now."""
    changes = (lessons.changes_hours, lessons.changes_stays, lessons.changes_spreads)
    return [part for part, is_changed in zip(PARTS, changes, strict=True) if is_changed]


def accept(lessons: Lessons, part: str) -> str:
    """Store one of the parts that are offered. Returns what it is, in words."""
    if part == "rush-hours":
        assert lessons.hours
        keep_rush_hours(KeptRushHours(choice="own", spans=lessons.hours.spans))
        return "these rush hours"
    if part == "stops":
        assert lessons.stays
        known, entries = read_customers(), {}
        for own in lessons.stays.customers.values():
            key = own.who.number.casefold()
            new = {} if key in known else {"number": own.who.number, "name": own.who.name}
            entries[key] = new | {"service": float(own.seconds)}
        put_entries(entries)
        return f"the times at the stop of {counted(len(entries), 'customer')}"
    keep_spreads(lessons.spreads)
    return "these spreads"
