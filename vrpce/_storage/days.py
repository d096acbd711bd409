"""Days that go out to drivers, with their plans, reports and proofs. Any process may write."""

import json
import sqlite3
import threading
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Literal, NamedTuple

from vrpce._model.errors import InputError
from vrpce._model.instance import Instance
from vrpce._model.memory import give_way
from vrpce._model.plan import Plan
from vrpce._planning.sent_day.day import DayFacts, Report, SentDay
from vrpce._storage.access import add_links
from vrpce._storage.database import Database
from vrpce._storage.instance_file import instance_from_json, instance_to_json
from vrpce._storage.json_values import from_json, to_json
from vrpce._storage.packing import pack_json, unpack_json
from vrpce._storage.plan_data import kept_plan_to_json, plan_from_json
from vrpce._storage.versioned import damage_reported

Part = Literal["first", "sent", "orders"]
Parts = Mapping[Part, Plan | Instance | None]  # None takes a part away

_DAYS_IN_MEMORY = 8
_TABLES = ("day_parts", "reports", "proofs", "links")
_REPORTS = """
    SELECT number, body, (SELECT group_concat(kind) FROM proofs WHERE report = number)
    FROM reports WHERE day = ? AND number > ? ORDER BY number"""


class NoSuchDayError(InputError):
    """The store is sound, but does not have this day."""


class NotSentError(InputError):
    """The day has orders, but no routes have gone out."""


class ChangedMeanwhileError(InputError):
    """Somebody else has changed the day's plan or orders."""


class StoredDay(NamedTuple):
    facts: DayFacts
    parts: dict[Part, Plan | Instance]
    version: int  # of the facts and the parts
    part_versions: dict[Part, int]
    reports: tuple[Report, ...]
    last_report: int
    sent: SentDay | None


class DayStore:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._known: dict[str, StoredDay] = {}
        self._loading = threading.Lock()
        # Threads that wait here go on at once. SQLite would have them sleep and try again.
        self._writing = threading.Lock()
        give_way(self._forget_others)

    def _forget_others(self) -> None:
        """All but the day that was asked for last."""
        for day_id in list(self._known)[:-1]:
            self._known.pop(day_id, None)

    def add(self, facts: DayFacts, parts: Parts) -> None:
        rows = _part_rows(parts)
        with self._writing, self._database.writing() as db:
            db.execute("INSERT INTO days VALUES (?, 1, ?)", (facts.id, json.dumps(to_json(facts))))
            _write_parts(db, facts, 1, parts, rows)

    def change(self, day_id: str, change: Callable[[StoredDay], tuple[DayFacts, Parts]]) -> None:
        """`change` may be slow, so it runs outside the transaction, and again after a rival's."""
        for _ in range(5):
            stored = self.load(day_id)
            facts, parts = change(stored)
            rows, version = _part_rows(parts), stored.version + 1
            with self._writing, self._database.writing() as db:
                query = "UPDATE days SET version = ?, facts = ? WHERE id = ? AND version = ?"
                values = (version, json.dumps(to_json(facts)), day_id, stored.version)
                if db.execute(query, values).rowcount:
                    _write_parts(db, facts, version, parts, rows)
                    if facts.erasures > stored.facts.erasures:
                        db.execute("DELETE FROM proofs WHERE day = ?", (day_id,))
                    return
        raise ChangedMeanwhileError("Others keep changing this day. Try again in a moment.")

    def record(self, day_id: str, report: Report, proofs: Mapping[str, bytes]) -> bool:
        """Whether it is new. Either way it is on the disk when this returns."""
        row = (day_id, report.sender, report.id, json.dumps(to_json(report)))
        with self._writing, self._database.writing() as db:
            _found(db.execute("SELECT 1 FROM days WHERE id = ?", (day_id,)).fetchone())
            added = db.execute("INSERT OR IGNORE INTO reports VALUES (NULL, ?, ?, ?, ?)", row)
            if not added.rowcount:
                return False
            images = [(added.lastrowid, kind, day_id, data) for kind, data in proofs.items()]
            db.executemany("INSERT INTO proofs VALUES (?, ?, ?, ?)", images)
        return True

    def proof(self, day_id: str, report: Report, kind: str) -> bytes | None:
        query = """SELECT image FROM proofs JOIN reports ON report = number
                   WHERE reports.day = ? AND sender = ? AND id = ? AND kind = ?"""
        with self._database.reading() as db:
            row = db.execute(query, (day_id, report.sender, report.id, kind)).fetchone()
        return row[0] if row else None

    def with_proofs(self) -> set[str]:
        with self._database.reading() as db:
            return {day for (day,) in db.execute("SELECT DISTINCT day FROM proofs")}

    def all(self) -> list[DayFacts]:
        """The newest first."""
        with self._database.reading() as db:
            rows = db.execute("SELECT facts FROM days ORDER BY rowid DESC").fetchall()
        with damage_reported(str(self._database.path)):
            return [from_json(json.loads(facts), DayFacts) for (facts,) in rows]

    def facts(self, day_id: str) -> DayFacts:
        with self._database.reading() as db:
            (text,) = _found(
                db.execute("SELECT facts FROM days WHERE id = ?", (day_id,)).fetchone()
            )
        with damage_reported(self._place(day_id)):
            return _facts(text)

    def revision(self, day_id: str) -> tuple[int, int]:
        """It differs after every change and report, and is known without reading the day."""
        query = """SELECT version, (SELECT count(*) FROM reports WHERE day = days.id)
                   FROM days WHERE id = ?"""
        with self._database.reading() as db:
            version, reports = _found(db.execute(query, (day_id,)).fetchone())
        return version, reports

    def delete(self, day_id: str) -> None:
        with self._writing, self._database.writing() as db:
            db.execute("DELETE FROM days WHERE id = ?", (day_id,))
            for table in _TABLES:
                db.execute(f"DELETE FROM {table} WHERE day = ?", (day_id,))
        self._known.pop(day_id, None)

    def load(self, day_id: str) -> StoredDay:
        """Only what has changed since the last call is read."""
        with self._loading:
            stored = self._known[day_id] = self._read(day_id, self._known.pop(day_id, None))
            if len(self._known) > _DAYS_IN_MEMORY:
                del self._known[next(iter(self._known))]
            return stored

    def _read(self, day_id: str, known: StoredDay | None) -> StoredDay:
        place = self._place(day_id)
        with self._database.reading() as db, damage_reported(place):
            query = "SELECT version, facts FROM days WHERE id = ?"
            version, text = _found(db.execute(query, (day_id,)).fetchone())
            facts = _facts(text)
            if known and known.facts.erasures != facts.erasures:
                known = None
            fresh = db.execute(_REPORTS, (day_id, known.last_report if known else 0)).fetchall()
            if known and known.version == version and not fresh:
                return known
            query = "SELECT part, version FROM day_parts WHERE day = ?"
            versions = dict(db.execute(query, (day_id,)).fetchall())
            query = "SELECT instance, plan FROM day_parts WHERE day = ? AND part = ?"
            packed = {
                part: db.execute(query, (day_id, part)).fetchone()
                for part in versions
                if not known or known.part_versions.get(part) != versions[part]
            }
        with damage_reported(place):
            parts = {part: known.parts[part] for part in versions.keys() - packed if known}
            parts |= {part: _unpacked(body, plan, place) for part, (body, plan) in packed.items()}
            reports = (*(known.reports if known else ()), *(_report(*row[1:]) for row in fresh))
            last = fresh[-1][0] if fresh else known.last_report if known else 0
            sent = _sent_day(facts, parts, reports)
        return StoredDay(facts, parts, version, versions, reports, last, sent)

    def _place(self, day_id: str) -> str:
        return f"Day {day_id} in {self._database.path}"


def sent_day(stored: StoredDay) -> SentDay:
    if not stored.sent:
        raise NotSentError(f"{stored.facts.title} has not been sent out yet. Send a plan first.")
    return stored.sent


def orders_of(stored: StoredDay) -> Instance:
    orders = stored.sent.orders if stored.sent else stored.parts["orders"]
    assert isinstance(orders, Instance)
    return orders


def _sent_day(
    facts: DayFacts, parts: Mapping[Part, Plan | Instance], reports: tuple[Report, ...]
) -> SentDay | None:
    first = parts.get("first")
    plan, orders = parts.get("sent", first), parts.get("orders")
    if not (facts.clock and isinstance(first, Plan) and isinstance(plan, Plan)):
        return None
    orders = orders if isinstance(orders, Instance) else plan._instance
    return SentDay(
        facts=facts, clock=facts.clock, first=first, plan=plan, orders=orders, reports=reports
    )


@lru_cache(maxsize=4 * _DAYS_IN_MEMORY)
def _facts(text: str) -> DayFacts:
    return from_json(json.loads(text), DayFacts)


def _report(body: str, proofs: str | None) -> Report:
    report = from_json(json.loads(body), Report)
    return replace(report, proofs=tuple(sorted(proofs.split(",")))) if proofs else report


def _part_rows(parts: Parts) -> dict[Part, tuple[bytes, str | None]]:
    return {
        part: (pack_json(instance_to_json(held._instance)), json.dumps(kept_plan_to_json(held)))
        if isinstance(held, Plan)
        else (pack_json(instance_to_json(held)), None)
        for part, held in parts.items()
        if held is not None
    }


def _unpacked(body: bytes, plan: str | None, place: str) -> Plan | Instance:
    instance = instance_from_json(unpack_json(body), place)
    return plan_from_json(json.loads(plan), instance, place, is_kept=True) if plan else instance


def _write_parts(
    db: sqlite3.Connection,
    facts: DayFacts,
    version: int,
    parts: Parts,
    rows: Mapping[Part, tuple[bytes, str | None]],
) -> None:
    """With links for whoever has none yet, once the day is out."""
    for part, held in parts.items():
        db.execute("DELETE FROM day_parts WHERE day = ? AND part = ?", (facts.id, part))
        if held is None:
            continue
        values = (facts.id, part, version, *rows[part])
        db.execute("INSERT INTO day_parts VALUES (?, ?, ?, ?, ?)", values)
        if facts.edition:
            instance = held._instance if isinstance(held, Plan) else held
            add_links(db, facts.id, "driver", facts.assigned)
            orders = (i for i in instance.ids[instance.depots :] if i not in instance.handovers)
            add_links(db, facts.id, "stop", orders)


def _found(row: tuple | None) -> tuple:
    if not row:
        raise NoSuchDayError("There is no such day: it may have been deleted.")
    return row
