"""The connection, and the migrations that bring any older file up to date."""

import contextlib
import os
import sqlite3
import threading
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from pathlib import Path

from faultcast.errors import FaultcastError
from faultcast.web.problems import Refusal

_APPLICATION_ID = int.from_bytes(b"Fcst")

MIGRATIONS: Sequence[Sequence[str]] = (
    (
        # Large columns come last, so that listing never reads past them.
        """CREATE TABLE results (
            number INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, kind TEXT NOT NULL, created TEXT NOT NULL,
            status TEXT NOT NULL, seconds REAL, error BLOB, suffix TEXT NOT NULL, options BLOB NOT NULL,
            model BLOB, result BLOB)""",
        "CREATE INDEX unfinished ON results (number) WHERE status = 'queued'",
        """CREATE TABLE drawings (
            id TEXT PRIMARY KEY, kind TEXT NOT NULL, name TEXT NOT NULL, revision INTEGER NOT NULL,
            updated TEXT NOT NULL, document BLOB NOT NULL)""",
    ),
    ("ALTER TABLE drawings ADD COLUMN deleted TEXT",),
)
"""Step n turns schema version n into n + 1. Append steps; never change a released one."""


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="milliseconds").replace("+00:00", "Z")


class Database:
    def __init__(self, path: Path, migrations: Sequence[Sequence[str]] = MIGRATIONS) -> None:
        self._path, self._lock = path, threading.Lock()
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            os.close(os.open(path, os.O_CREAT | os.O_RDWR, 0o600))
            self._connection = sqlite3.connect(
                path, timeout=10, isolation_level=None, check_same_thread=False
            )
        except (OSError, sqlite3.Error) as error:
            raise self._unusable(getattr(error, "strerror", None) or error) from error
        try:
            self._migrate(migrations)
            self._connection.execute("PRAGMA journal_mode = WAL")
            self._connection.execute("PRAGMA synchronous = FULL")
        except (sqlite3.Error, FaultcastError) as error:
            self._connection.close()
            raise self._unusable(error) from error

    @contextlib.contextmanager
    def connection(self) -> Iterator[sqlite3.Connection]:
        """Each statement is a transaction of its own, on disk by the time it returns."""
        with self._lock:
            try:
                yield self._connection
            except sqlite3.Error as error:
                raise Refusal("storage", f"The database failed: {error}. Check its disk.") from error

    def close(self) -> None:
        with self._lock:
            self._connection.close()

    def _migrate(self, migrations: Sequence[Sequence[str]]) -> None:
        """All steps or none."""
        connection = self._connection
        with connection:
            connection.execute("BEGIN IMMEDIATE")
            (owner,) = connection.execute("PRAGMA application_id").fetchone()
            (version,) = connection.execute("PRAGMA user_version").fetchone()
            if owner != _APPLICATION_ID and (
                version or connection.execute("SELECT 1 FROM sqlite_master").fetchall()
            ):
                raise FaultcastError("it belongs to another program")
            if version > len(migrations):
                raise FaultcastError(
                    f"it has schema version {version}, and this Faultcast reads up to {len(migrations)}. "
                    "Upgrade Faultcast"
                )
            for step in migrations[version:]:
                for statement in step:
                    connection.execute(statement)
            connection.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
            connection.execute(f"PRAGMA user_version = {len(migrations)}")

    def _unusable(self, reason: object) -> FaultcastError:
        return FaultcastError(
            f"Cannot use the database {self._path}: {reason}. --database names another file."
        )
