"""The SQLite file of runs and days: its schema, its transactions and its faults in words."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from vrpce._model.errors import InputError
from vrpce._storage.versioned import refuse_newer

# Rows say their own format, and so stay as they are. Version 4 added the tables of days.
VERSION = 4
APPLICATION_ID = int.from_bytes(b"VRPC")

# Seconds to wait for another process's write.
PATIENCE = 10

_MARK_VERSION = f"PRAGMA user_version = {VERSION}"

_SCHEMA = (
    """CREATE TABLE instances (
        key TEXT PRIMARY KEY,
        name TEXT NOT NULL,
        fingerprint TEXT NOT NULL,
        body BLOB NOT NULL
    )""",
    """CREATE TABLE runs (
        id TEXT PRIMARY KEY,
        title TEXT NOT NULL,
        created TEXT NOT NULL,
        instance TEXT NOT NULL REFERENCES instances,
        objectives TEXT NOT NULL,
        method TEXT NOT NULL,
        plans INTEGER NOT NULL,
        seconds REAL NOT NULL,
        error TEXT,
        revision TEXT NOT NULL,
        shortlist TEXT NOT NULL,
        course BLOB NOT NULL,
        front BLOB NOT NULL
    )""",
    f"PRAGMA application_id = {APPLICATION_ID}",
    _MARK_VERSION,
)

_DAY_TABLES = (
    "days (id TEXT PRIMARY KEY, version INTEGER NOT NULL, facts TEXT NOT NULL)",
    """day_parts (
        day TEXT NOT NULL,
        part TEXT NOT NULL,
        version INTEGER NOT NULL,
        instance BLOB NOT NULL,
        plan TEXT,
        PRIMARY KEY (day, part)
    )""",
    """reports (
        number INTEGER PRIMARY KEY AUTOINCREMENT,
        day TEXT NOT NULL,
        sender TEXT NOT NULL,
        id TEXT NOT NULL,
        body TEXT NOT NULL,
        UNIQUE (day, sender, id),
        UNIQUE (day, number)
    )""",
    """proofs (
        report INTEGER NOT NULL,
        kind TEXT NOT NULL,
        day TEXT NOT NULL,
        image BLOB NOT NULL,
        PRIMARY KEY (report, kind)
    )""",
    """links (
        day TEXT NOT NULL,
        role TEXT NOT NULL,
        subject TEXT NOT NULL,
        token TEXT UNIQUE,
        PRIMARY KEY (day, role, subject)
    )""",
    "keys (name TEXT PRIMARY KEY, digest TEXT NOT NULL UNIQUE, created TEXT NOT NULL)",
    "settings (name TEXT PRIMARY KEY, body TEXT NOT NULL)",
)


class DatabaseError(InputError):
    """The file cannot be used at present. What was asked for may be sound."""


class Database:
    """Each transaction has a connection of its own, so any thread or process may call."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._sound = False

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        """One consistent view. Reading creates no file: a missing one reads as empty."""
        with self._faults_reported():
            if self.path.exists():
                with closing(self._connect()) as connection:
                    connection.execute("BEGIN")
                    if version := self._version(connection):
                        if version < 4:
                            _add_day_tables(connection, "temp")
                        yield connection
                        return
            with closing(sqlite3.connect(":memory:")) as empty:
                _create_schema(empty)
                yield empty

    @contextmanager
    def writing(self) -> Iterator[sqlite3.Connection]:
        """All of the changes or none. A damaged, foreign or newer file is never written to."""
        with self._faults_reported():
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with closing(self._connect()) as connection:
                # Customers' names and places should not linger in the file's free pages.
                connection.execute("PRAGMA secure_delete = ON")
                connection.execute("BEGIN IMMEDIATE")
                if not (version := self._version(connection)):
                    _create_schema(connection)
                elif version < 4:
                    _add_day_tables(connection, "main")
                if not self._sound:
                    if connection.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
                        raise self._damaged()
                    self._sound = True
                connection.execute(_MARK_VERSION)
                yield connection
                connection.execute("COMMIT")

    def _connect(self) -> sqlite3.Connection:
        return sqlite3.connect(self.path, timeout=PATIENCE, isolation_level=None)

    def _version(self, connection: sqlite3.Connection) -> int:
        """0 for a file that has no tables yet."""
        (owner,) = connection.execute("PRAGMA application_id").fetchone()
        (version,) = connection.execute("PRAGMA user_version").fetchone()
        (tables,) = connection.execute("SELECT count(*) FROM sqlite_master").fetchone()
        refuse_newer(version, VERSION, str(self.path))
        if tables and (owner != APPLICATION_ID or version < 1):
            raise self._damaged()
        return version if tables else 0

    def _damaged(self) -> DatabaseError:
        self._sound = False
        return DatabaseError(
            f"{self.path} is damaged, or is not a database of runs. It was left as it is. "
            "Put a backup in its place, or move it away to start an empty one."
        )

    @contextmanager
    def _faults_reported(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise self._unusable(error.strerror or str(error)) from None
        except UnicodeDecodeError:
            raise self._damaged() from None
        except sqlite3.Error as error:
            code = getattr(error, "sqlite_errorcode", 0) & 0xFF
            if code == sqlite3.SQLITE_FULL:
                raise self._unusable("the disk is full") from None
            if code == sqlite3.SQLITE_TOOBIG:
                raise DatabaseError(
                    f"{self.path} takes no day of over 1 GB, and these matrices need more. Round "
                    "them to three decimals, or download the run."
                ) from None
            if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
                raise DatabaseError(
                    f"{self.path} is locked by another program. Close that and try again."
                ) from None
            if code in (sqlite3.SQLITE_IOERR, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_READONLY):
                raise self._unusable(str(error)) from None
            raise self._damaged() from None

    def _unusable(self, cause: str) -> DatabaseError:
        return DatabaseError(
            f"{self.path} cannot be used: {cause}. Nothing in it was changed. "
            "Free some space, or set VRPCE_HOME to a folder that you can write to."
        )


def _create_schema(connection: sqlite3.Connection) -> None:
    for statement in _SCHEMA:
        connection.execute(statement)
    _add_day_tables(connection, "main")


def _add_day_tables(connection: sqlite3.Connection, schema: str) -> None:
    """In "temp" they last for one connection, so that reading an older file does not change it."""
    for table in _DAY_TABLES:
        connection.execute(f"CREATE TABLE IF NOT EXISTS {schema}.{table}")
