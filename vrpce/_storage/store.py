"""Saved runs."""

import json
import secrets
import sqlite3
from dataclasses import replace
from datetime import datetime
from functools import lru_cache
from pathlib import Path
from weakref import WeakKeyDictionary, WeakValueDictionary

from vrpce._model.errors import InputError
from vrpce._model.front import filter_dominated
from vrpce._model.instance import Instance
from vrpce._model.objectives import parse_objectives
from vrpce._model.result import Result
from vrpce._storage.course import course_from_json, course_to_json
from vrpce._storage.database import Database
from vrpce._storage.instance_file import (
    fingerprint,
    instance_from_json,
    instance_key,
    instance_to_json,
)
from vrpce._storage.packing import pack_front, pack_json, unpack_front, unpack_json
from vrpce._storage.result_file import (
    shortlist_from_json,
    shortlist_to_json,
)
from vrpce._storage.run import Run, RunSummary
from vrpce._storage.versioned import damage_reported

_SAVE = """
    INSERT INTO runs VALUES (:id, :title, :created, :instance, :objectives, :method, :plans,
                             :seconds, :error, :revision, :shortlist, :course, :front)
    ON CONFLICT (id) DO UPDATE SET plans = :plans, seconds = :seconds, error = :error,
                                   revision = :revision, course = :course, front = :front,
                                   instance = :instance"""

_DROP_UNUSED = "DELETE FROM instances WHERE key NOT IN (SELECT instance FROM runs)"

_LIST = """
    SELECT id, title, name, objectives, method, plans, seconds, created, error
    FROM runs JOIN instances ON instance = key WHERE ? IN ('', fingerprint)"""


# Runs that stay in memory after they were last looked at.
RECENT = 12


class NoSuchRunError(InputError):
    """The store is sound, but does not have this run."""


class Store:
    def __init__(self, path: Path) -> None:
        self._database = Database(path)
        self._keys: WeakKeyDictionary[Instance, str] = WeakKeyDictionary()
        self._instances: WeakValueDictionary[str, Instance] = WeakValueDictionary()
        # Pages ask for a run at every click. A revision never changes, so this cannot go stale.
        self._result = lru_cache(maxsize=RECENT)(self._read_result)
        self._writer = secrets.token_hex(4)
        self._contested: set[str] = set()

    def save(self, run: Run) -> None:
        """Add a run, or bring its front up to date. Its title and shortlist stay as saved."""
        result, key = run.result, self._key(run.result.instance)
        with self._database.reading() as db:
            known = _one(db, "SELECT 1 FROM instances WHERE key = ?", key)
        # Packing large matrices takes seconds, which other writers should not wait for.
        new_instance = None if known else _instance_row(result.instance)
        with self._database.writing() as db, damage_reported(self._place(run.id)):
            if not _one(db, "SELECT 1 FROM instances WHERE key = ?", key):
                row = new_instance or _instance_row(result.instance)
                db.execute("INSERT INTO instances VALUES (?, ?, ?, ?)", (key, *row))
            result = self._with_rival_plans(db, run)
            columns = {
                "id": run.id,
                "title": run.title,
                "created": run.created.isoformat(),
                "instance": key,
                "objectives": ",".join(z.label for z in result.objectives),
                "method": result.settings.method,
                "plans": len(result.plans),
                "seconds": result.seconds,
                "error": run.error,
                "revision": f"{self._writer}-{secrets.token_hex(4)}",
                "shortlist": json.dumps(shortlist_to_json(run.shortlist)),
                "course": pack_json(course_to_json(result)),
                "front": pack_front(result.plans),
            }
            db.execute(_SAVE, columns)
            db.execute(_DROP_UNUSED)  # the run may have had its instance under another key

    def save_labels(self, run: Run) -> None:
        """Save the title and the shortlist of a saved run."""
        labels = (run.title, json.dumps(shortlist_to_json(run.shortlist)), run.id)
        with self._database.writing() as db:
            db.execute("UPDATE runs SET title = ?, shortlist = ? WHERE id = ?", labels)

    def load(self, run_id: str) -> Run:
        query = "SELECT title, created, error, revision, shortlist FROM runs WHERE id = ?"
        with self._database.reading() as db:
            title, created, error, revision, pins = _found(_one(db, query, run_id))
        result = self._result(run_id, revision)
        if not result.plans and not error:
            error = "This run ended before it had found a plan. Run it again."
        with damage_reported(self._place(run_id)):
            return Run(
                id=run_id,
                title=title,
                created=datetime.fromisoformat(created),
                result=result,
                state="failed" if error else "done",
                error=error,
                revision=revision,
                shortlist=shortlist_from_json(json.loads(pins), result.instance),
            )

    def summaries(self, of_fingerprint: str | None = None) -> list[RunSummary]:
        with self._database.reading() as db:
            rows = db.execute(_LIST, (of_fingerprint or "",)).fetchall()
        with damage_reported(str(self._database.path)):
            return [
                RunSummary(
                    *(run_id, title, name, parse_objectives(objectives), method, plans, seconds),
                    created=datetime.fromisoformat(created),
                    state="failed" if error or not plans else "done",
                )
                for run_id, title, name, objectives, method, plans, seconds, created, error in rows
            ]

    def delete(self, run_id: str) -> None:
        with self._database.writing() as db:
            db.execute("DELETE FROM runs WHERE id = ?", (run_id,))
            db.execute(_DROP_UNUSED)

    def _with_rival_plans(self, db: sqlite3.Connection, run: Run) -> Result:
        """Where another process has written this run too, keep what either has found."""
        run_id, result = run.id, run.result
        saved = _one(db, "SELECT revision FROM runs WHERE id = ?", run_id)
        if saved and saved[0] != run.revision and not saved[0].startswith(self._writer):
            self._contested.add(run_id)
        if not saved or run_id not in self._contested:
            return result
        (front,) = _found(_one(db, "SELECT front FROM runs WHERE id = ?", run_id))
        plans = result.plans + unpack_front(front, result.instance)
        return replace(result, plans=tuple(filter_dominated(plans, result.objectives)))

    def _read_result(self, run_id: str, _revision: str) -> Result:
        with self._database.reading() as db:
            query = "SELECT instance, course, front FROM runs WHERE id = ?"
            key, course, front = _found(_one(db, query, run_id))
            instance = self._instances.get(key)
            body = () if instance else _one(db, "SELECT body FROM instances WHERE key = ?", key)
        place = self._place(run_id)
        with damage_reported(place):
            if instance is None:
                instance = self._instances[key] = instance_from_json(unpack_json(*body), place)
            result = course_from_json(unpack_json(course), instance)
            return replace(result, plans=unpack_front(front, instance))

    def _key(self, instance: Instance) -> str:
        """A digest of all of an instance, so that its runs share one saved copy."""
        if instance not in self._keys:
            self._keys[instance] = instance_key(instance)
        self._instances[self._keys[instance]] = instance
        return self._keys[instance]

    def _place(self, run_id: str) -> str:
        return f"Run {run_id} in {self._database.path}"


def _instance_row(instance: Instance) -> tuple[str, str, bytes]:
    return instance.name, fingerprint(instance), pack_json(instance_to_json(instance))


def _one(db: sqlite3.Connection, query: str, key: str) -> tuple:
    return db.execute(query, (key,)).fetchone() or ()


def _found(row: tuple) -> tuple:
    if not row:
        raise NoSuchRunError("There is no such run: it may have been deleted. See the Runs page.")
    return row
