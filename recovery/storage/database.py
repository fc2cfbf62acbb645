"""A SQLite file that is ours, is up to date, and is changed only in whole transactions."""

import os
import sqlite3
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from recovery.storage.schema import APPLICATION_ID, MIGRATIONS, Migration
from recovery.text.errors import InputError

BUSY_SECONDS = 30.0
"""How long to wait for another process's write."""
FOREIGN = "this is not a database of recover's runs. Name another file with --db."
_PRIVATE_INDEX = "mode=ro&vfs=unix-none"
"""With an exclusive lock that is never really taken, SQLite indexes the log in memory."""


class DatabaseError(InputError):
    """The file is at fault, and not what was asked of it."""


class Database:
    """Threads may share it."""

    def __init__(
        self,
        path: Path,
        migrations: Sequence[Migration] = MIGRATIONS,
        *,
        is_for_reading: bool = False,
    ) -> None:
        """If it `is_for_reading`, it may lie on a disk that cannot be written to."""
        self.path, self._migrations, self._lock = path, migrations, threading.Lock()
        with self._clear_errors():
            # SQLite would take a file of one byte for an empty one, and write over it.
            if path.exists() and (not path.is_file() or path.stat().st_size == 1):
                raise DatabaseError(str(path), FOREIGN)
            path.parent.mkdir(parents=True, exist_ok=True)
            options = _read_only_options(path.resolve()) if is_for_reading else ""
            self._connection = sqlite3.connect(
                f"{path.absolute().as_uri()}?{options}",
                BUSY_SECONDS,
                isolation_level=None,
                check_same_thread=False,
                uri=True,
            )
            try:
                self._prepare(options)
            except BaseException:
                self.close()
                raise

    def close(self) -> None:
        with self._lock:
            self._connection.close()

    @contextmanager
    def transaction(self, *, writes: bool = False) -> Iterator[sqlite3.Connection]:
        """A writer takes its lock at once: SQLite does not wait for one that is taken later."""
        with self._lock, self._clear_errors(), self._connection:
            self._connection.execute("BEGIN IMMEDIATE" if writes else "BEGIN")
            yield self._connection

    def _prepare(self, options: str) -> None:
        """Nothing is written before the file is known to be ours."""
        if options == _PRIVATE_INDEX:
            self._connection.execute("PRAGMA locking_mode = EXCLUSIVE")
        with self.transaction():
            is_behind = self._version() < len(self._migrations)
        if is_behind and options:
            self._move_into_memory()
        if is_behind:
            self._migrate()
        if not options:
            self._log_ahead()
        self._connection.execute("PRAGMA foreign_keys = ON")
        self._connection.row_factory = sqlite3.Row

    def _version(self) -> int:
        owner, version, tables = (
            int(self._connection.execute(query).fetchone()[0])
            for query in (
                "PRAGMA application_id",
                "PRAGMA user_version",
                "SELECT count(*) FROM sqlite_master",
            )
        )
        if version < 0 or (owner != APPLICATION_ID and (owner or version or tables)):
            raise DatabaseError(str(self.path), FOREIGN)
        if version > (known := len(self._migrations)):
            problem = f"it has version {version}, and this recover knows only up to {known}."
            raise DatabaseError(str(self.path), f"{problem} Upgrade recover, or name another file.")
        return version

    def _move_into_memory(self) -> None:
        """A file that cannot be written to is migrated as a copy."""
        copy = sqlite3.connect(":memory:", isolation_level=None, check_same_thread=False)
        self._connection.backup(copy)
        self._connection.close()
        self._connection = copy

    def _migrate(self) -> None:
        """The version is read again under the lock, since another process may have been first."""
        with self.transaction(writes=True) as connection:
            for migration in self._migrations[self._version() :]:
                for statement in migration:
                    connection.execute(statement)
            connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
            connection.execute(f"PRAGMA user_version = {len(self._migrations)}")

    def _log_ahead(self) -> None:
        """Readers then never wait for a writer. This one statement ignores the busy timeout."""
        deadline = time.monotonic() + BUSY_SECONDS
        while True:
            try:
                self._connection.execute("PRAGMA journal_mode = WAL")
                return
            except sqlite3.OperationalError as error:
                if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                    raise
                time.sleep(0.01)

    @contextmanager
    def _clear_errors(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, OSError) as error:
            cause = getattr(error, "strerror", None) or error
            problem = f"the database cannot be used ({cause}). Put that right, or name another."
            is_foreign = getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_NOTADB
            raise DatabaseError(str(self.path), FOREIGN if is_foreign else problem) from None


def _read_only_options(path: Path) -> str:
    """SQLite's, for a file beside which it could not make the log and its index. Else none."""
    if os.access(path, os.W_OK) and os.access(path.parent, os.W_OK):
        return ""
    if not Path(f"{path}-wal").exists():
        return "immutable=1"
    return "mode=ro" if Path(f"{path}-shm").exists() else _PRIVATE_INDEX
