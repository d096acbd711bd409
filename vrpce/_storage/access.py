"""Who may reach the service: links, keys, and the settings that go with them."""

import hashlib
import json
import re
import secrets
import sqlite3
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import Any, Literal, NamedTuple
from urllib.parse import urlsplit

from vrpce._model.errors import InputError
from vrpce._storage.database import Database
from vrpce._storage.json_values import from_json, to_json
from vrpce._storage.versioned import damage_reported

Role = Literal["driver", "stop"]

PATHS: dict[Role, str] = {"driver": "d", "stop": "c"}
DEFAULT_PORT = 8600
MAX_KEEP_DAYS = 3650

_LINK_BYTES = 16
_KEY_BYTES = 32


class Link(NamedTuple):
    day: str
    role: Role
    subject: str  # the id of the vehicle or the stop


class Links(NamedTuple):
    """Whole URLs by id. One that was withdrawn is missing."""

    drivers: dict[str, str]
    stops: dict[str, str]


class Key(NamedTuple):
    name: str
    created: datetime


@dataclass(frozen=True, kw_only=True)
class ServiceSettings:
    public_url: str = ""  # under which phones reach the service
    listening_at: str = f"http://127.0.0.1:{DEFAULT_PORT}"  # when it last ran
    keep_days: int = 90  # photos, signatures and phone numbers, after their day


def add_links(db: sqlite3.Connection, day: str, role: Role, subjects: Iterable[str]) -> None:
    """A link that was withdrawn keeps its row, and so gets no successor here."""
    rows = ((day, role, subject, secrets.token_urlsafe(_LINK_BYTES)) for subject in subjects)
    db.executemany("INSERT OR IGNORE INTO links VALUES (?, ?, ?, ?)", rows)


class Access:
    def __init__(self, database: Database) -> None:
        self._database = database

    def links(self, day: str, base: str = "") -> Links:
        """They begin with the public URL; or else with `base`, or where the service listens."""
        settings = self.settings()
        base = settings.public_url or base.rstrip("/") or settings.listening_at
        query = "SELECT role, subject, token FROM links WHERE day = ? AND token IS NOT NULL"
        with self._database.reading() as db:
            rows = db.execute(query, (day,)).fetchall()
        return Links(
            *(
                {who: f"{base}/{path}/{token}" for of, who, token in rows if of == role}
                for role, path in PATHS.items()
            )
        )

    def link(self, token: str) -> Link | None:
        query = "SELECT day, role, subject FROM links WHERE token = ?"
        with self._database.reading() as db:
            row = db.execute(query, (token,)).fetchone()
        return Link(*row) if row else None

    def withdraw(self, day: str, role: Role | None = None, subject: str | None = None) -> int:
        """One link, all of a role, or all of the day. Returns how many still worked."""
        query = """UPDATE links SET token = NULL WHERE day = ? AND token IS NOT NULL
                   AND role = coalesce(?, role) AND subject = coalesce(?, subject)"""
        with self._database.writing() as db:
            return db.execute(query, (day, role, subject)).rowcount

    def renew(self, day: str, role: Role, subject: str) -> None:
        """A new link, which ends the old one."""
        query = "UPDATE links SET token = ? WHERE day = ? AND role = ? AND subject = ?"
        with self._database.writing() as db:
            token = secrets.token_urlsafe(_LINK_BYTES)
            if not db.execute(query, (token, day, role, subject)).rowcount:
                raise InputError(f"This day has no {role} {subject!r} to give a link to.")

    def add_key(self, name: str) -> str:
        """The key, which is not stored and cannot be shown again."""
        if not re.fullmatch(r"\w[\w .-]{0,59}", name):
            raise InputError(
                f"{name!r} cannot name a key. Use up to 60 letters, digits, spaces, dots or dashes."
            )
        key = f"vrpce_{secrets.token_urlsafe(_KEY_BYTES)}"
        row = (name, _digest(key), datetime.now(UTC).isoformat(timespec="seconds"))
        with self._database.writing() as db:
            if not db.execute("INSERT OR IGNORE INTO keys VALUES (?, ?, ?)", row).rowcount:
                raise InputError(
                    f"There is a key called {name!r} already. Choose another name, or remove it."
                )
        return key

    def keys(self) -> list[Key]:
        with self._database.reading() as db:
            rows = db.execute("SELECT name, created FROM keys ORDER BY name").fetchall()
        with damage_reported(str(self._database.path)):
            return [Key(name, datetime.fromisoformat(created)) for name, created in rows]

    def remove_key(self, name: str) -> None:
        with self._database.writing() as db:
            if not db.execute("DELETE FROM keys WHERE name = ?", (name,)).rowcount:
                raise InputError(f"There is no key called {name!r}. See `vrpce key list`.")

    def key_name(self, key: str) -> str | None:
        with self._database.reading() as db:
            row = db.execute("SELECT name FROM keys WHERE digest = ?", (_digest(key),)).fetchone()
        return row[0] if row else None

    def settings(self) -> ServiceSettings:
        with self._database.reading() as db:
            return self._settings(db)

    def change_settings(self, **changes: Any) -> None:
        if changes.get("public_url"):
            changes["public_url"] = _checked_url(changes["public_url"])
        if not 0 <= changes.get("keep_days", 0) <= MAX_KEEP_DAYS:
            raise InputError(f"Personal data can be kept for 0 to {MAX_KEEP_DAYS:,} days.")
        with self._database.writing() as db:
            body = json.dumps(to_json(replace(self._settings(db), **changes)))
            db.execute("INSERT OR REPLACE INTO settings VALUES ('service', ?)", (body,))

    def _settings(self, db: sqlite3.Connection) -> ServiceSettings:
        row = db.execute("SELECT body FROM settings WHERE name = 'service'").fetchone()
        with damage_reported(str(self._database.path)):
            return from_json(json.loads(row[0]), ServiceSettings) if row else ServiceSettings()


def _digest(key: str) -> str:
    """A key is too random to be guessed, so it needs no salt and no slow hash."""
    return hashlib.sha256(key.encode(errors="replace")).hexdigest()


def _checked_url(url: str) -> str:
    url = url.strip().rstrip("/")
    try:
        parts = urlsplit(url)
        is_sound = parts.scheme in ("http", "https") and bool(parts.hostname) and parts.port != 0
    except ValueError:
        is_sound = False
    if not is_sound or re.search(r"[\s?#@\"'<>\\]", url):
        raise InputError(
            f"{url!r} is no address for links. Give one such as https://vans.example.com."
        )
    return url
